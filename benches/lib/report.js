// Prints a figure beside its target, as measure.py does.

/**
 * @param {string} what
 * @param {number} figure
 * @param {{ atLeast?: number, atMost?: number }} [target]
 * @returns {void}
 */
export function report(what, figure, { atLeast, atMost } = {}) {
  const verdict = (/** @type {string} */ target, /** @type {boolean} */ isMet) => `(${target})  ${isMet ? "ok" : "MISSED"}`;
  let remark = "";
  if (atLeast !== undefined) remark = verdict(`at least ${atLeast}`, figure >= atLeast);
  if (atMost !== undefined) remark = verdict(`at most ${atMost}`, figure <= atMost);
  console.log(`${what.padEnd(84)} ${String(Number(figure.toPrecision(3))).padStart(9)}  ${remark}`.trimEnd());
}

/**
 * @param {number[]} values
 * @returns {number}
 */
export function median(values) {
  return [...values].sort((a, b) => a - b)[Math.floor(values.length / 2)];
}
