// Gives the lists that Rust sends the shape that ctbn.d.ts declares. src/app/api_result.rs describes the lists.

/**
 * A plain list, with null for a number that is not finite, as in the command's JSON.
 * @param {Float64Array} numbers
 * @returns {(number | null)[]}
 */
const list = (numbers) => Array.from(numbers, (number) => (Number.isFinite(number) ? number : null));

/**
 * @param {import("ctbn:glue").FlatResult} flat
 * @returns {import("./ctbn").Result}
 */
export function unpack({ method, task, times, states, numbers, log_likelihood }) {
  const width = states.reduce((sum, [, names]) => sum + names.length, 0);
  const bandsStart = times.length * width;

  /** @param {(index: number) => unknown} entry */
  const curves = (entry) => {
    let offset = 0;
    const curve = (/** @type {[string, string[]]} */ [name, { length: count }]) => {
      const rows = [];
      for (let start = offset; start < bandsStart; start += width) {
        const row = new Array(count);
        for (let state = 0; state < count; state++) row[state] = entry(start + state);
        rows.push(row);
      }
      offset += count;
      return [name, rows];
    };
    return Object.fromEntries(states.map(curve));
  };
  const band = (/** @type {number} */ index) => [numbers[bandsStart + 2 * index], numbers[bandsStart + 2 * index + 1]];
  return {
    method,
    task,
    times: Array.from(times),
    states: Object.fromEntries(states),
    marginals: curves((index) => numbers[index]),
    ...(numbers.length > bandsStart && { bands: curves(band) }),
    log_likelihood: /** @type {number[]} */ (list(log_likelihood)),
    warnings: [],
  };
}

/**
 * The result of a call. If the call was refused before it began, the result is empty.
 * @param {import("ctbn:glue").CallReply} reply
 * @returns {import("./ctbn").Result}
 */
export function unpackCall({ result, details, warnings }) {
  if (!result || !details) {
    return /** @type {import("./ctbn").Result} */ (
      /** @type {unknown} */ ({ times: [], states: {}, marginals: {}, log_likelihood: [], warnings })
    );
  }
  const { reference, kl, noise_floor, gauges, clusters, free_energy, parameters } = details;
  const byVariable = (/** @type {Float64Array[]} */ curves) =>
    Object.fromEntries(result.states.map(([name], variable) => [name, list(curves[variable])]));
  const byGauge = Object.fromEntries(gauges.map(([name, values]) => [name, /** @type {number[]} */ (list(values))]));
  return {
    ...unpack(result),
    ...(kl && { reference, kl: byVariable(kl) }),
    ...(noise_floor && { noise_floor: byVariable(noise_floor) }),
    ...(gauges.length > 0 && { gauges: byGauge }),
    ...(parameters.length > 0 && { parameters: Object.fromEntries(parameters) }),
    ...(clusters && { clusters }),
    ...(free_energy.length > 0 && { free_energy }),
    warnings,
  };
}
