/**
 * Builds a result from Rust's two halves of it: the long lists of numbers laid flat, and the rest as JSON.
 * @param {import("ctbn:glue").Message} message
 * @returns {{ result: import("./ctbn").Result, error?: { message: string } }}
 */
export function unpack([, numbers, text]) {
  const nothing = { variables: [], times: [], states: {}, log_likelihood: [], warnings: [] };
  const { error, summary = nothing, warnings = [] } = JSON.parse(text);
  const { variables, ...result } = summary;
  result.warnings = [...warnings, ...result.warnings];
  const { times, states } = result;
  const width = variables.reduce((/** @type {number} */ sum, /** @type {string} */ name) => sum + states[name].length, 0);
  const bandsStart = times.length * width;

  /** @param {(index: number) => unknown} entry */
  const curves = (entry) => {
    let offset = 0;
    const curve = (/** @type {string} */ name) => {
      const count = states[name].length;
      const rows = [];
      for (let start = offset; start < bandsStart; start += width) {
        const row = new Array(count);
        for (let state = 0; state < count; state++) row[state] = entry(start + state);
        rows.push(row);
      }
      offset += count;
      return [name, rows];
    };
    return Object.fromEntries(variables.map(curve));
  };
  result.marginals = curves((index) => numbers[index]);
  if (numbers.length > bandsStart) {
    result.bands = curves((index) => [numbers[bandsStart + 2 * index], numbers[bandsStart + 2 * index + 1]]);
  }
  return { result, error };
}
