// The entry of dist/ctbn.js, whose types are in ctbn.d.ts.

import { Call } from "ctbn:glue";
import { defineElement } from "./element.js";
import { load } from "./lazy.js";
import { start } from "./program.js";
import { unpackCall } from "./result.js";

const SPARE_WORKER_MS = 2000;

/** @typedef {import("./ctbn").Scenario | import("./ctbn").SymbolicScenario | string} Given */

/**
 * @param {"filter" | "smooth" | "ask" | "fit" | "learn" | "sample"} name
 * @param {Given} scenario
 * @param {{signal?: AbortSignal} & Record<string, unknown>} options
 * @returns {Promise<import("ctbn:glue").CallReply>}
 */
async function call(name, scenario, { signal, ...options }) {
  const text = typeof scenario === "string" ? scenario : (JSON.stringify(scenario) ?? "");
  const chosen = JSON.stringify(options, (_, value) => (ArrayBuffer.isView(value) ? Object.values(value) : value));
  // Rust enters the module of reports for any other function, and to read a table of evidence (src/app/call).
  const isPlain = ["filter", "smooth"].includes(name) && !chosen.includes('"evidence"');
  const modules = isPlain ? ["calls"] : ["calls", "reports"];
  signal?.throwIfAborted();
  /** @type {Call | undefined} */
  let running;
  let abort = () => {};
  try {
    return await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", (abort = () => reject(signal.reason)));
      const begin = () => (running = signal?.aborted ? undefined : new Call(text, chosen, name, resolve));
      start({ modules }).then(() => Promise.all(modules.map(load))).then(begin).catch(reject);
    });
  } finally {
    signal?.removeEventListener("abort", abort);
    if (signal?.aborted) running?.free();
    else if (running) keepWorker(running);
  }
}

/**
 * A script's calls often come in a row, and each would otherwise start a worker and fill its memory anew.
 * @param {Call} finished
 * @returns {void}
 */
function keepWorker(finished) {
  finished.release();
  // In Node, the timer must not delay the exit.
  Object(setTimeout(() => finished.free(), SPARE_WORKER_MS)).unref?.();
}

/**
 * Returns the result, or throws the reply's error with it.
 * @template T
 * @param {import("ctbn:glue").CallReply} reply
 * @param {T} result
 * @returns {T}
 */
function settle({ error }, result) {
  if (error) throw Object.assign(new Error(error.message), error, { time: error.time ?? null, result });
  return result;
}

/** @param {import("ctbn:glue").CallReply} reply */
const curves = (reply) => settle(reply, unpackCall(reply));

/** @type {typeof import("./ctbn").filter} */
export const filter = async (scenario, options = {}) => curves(await call("filter", scenario, { ...options }));

/** @type {typeof import("./ctbn").smooth} */
export const smooth = async (scenario, options = {}) => curves(await call("smooth", scenario, { ...options }));

/** @type {typeof import("./ctbn").ask} */
export const ask = async (scenario, questions = [], { sweep, ...options } = {}) => {
  // As pairs, the sweeps keep their order.
  const reply = await call("ask", scenario, { ...options, questions: [questions].flat(), sweep: sweep && Object.entries(sweep) });
  return settle(reply, { answers: [], ...JSON.parse(reply.report ?? "{}"), warnings: reply.warnings });
};

/**
 * A report that has warnings of its own, which follow those from reading.
 * @param {import("ctbn:glue").CallReply} reply
 */
function report(reply) {
  const found = JSON.parse(reply.report ?? "{}");
  return settle(reply, { ...found, warnings: [...reply.warnings, ...(found.warnings ?? [])] });
}

/** @type {typeof import("./ctbn").fit} */
export const fit = async (model, data, options = {}) => report(await call("fit", model, { ...options, data }));

/** @type {typeof import("./ctbn").learn} */
export const learn = async (data, { model = "", ...options } = {}) => report(await call("learn", model, { ...options, data }));

/** @type {typeof import("./ctbn").sample} */
export const sample = async (scenario, options = {}) => {
  const reply = await call("sample", scenario, { ...options });
  return settle(reply, reply.report ?? "");
};

if (globalThis.customElements && !customElements.get("ctbn-playground")) defineElement();
