// The entry of dist/ctbn.js, whose types are in ctbn.d.ts.

import { Call, load_engine } from "ctbn:glue";
import { defineElement } from "./element.js";
import { start } from "./program.js";
import { unpackCall } from "./result.js";

/**
 * @param {import("./ctbn").Scenario | import("./ctbn").SymbolicScenario | string} scenario
 * @param {import("./ctbn").Options} options
 * @param {boolean} smooths
 * @returns {Promise<import("./ctbn").Result>}
 */
async function solve(scenario, { signal, ...options }, smooths) {
  const text = typeof scenario === "string" ? scenario : (JSON.stringify(scenario) ?? "");
  const chosen = JSON.stringify(ArrayBuffer.isView(options.times) ? { ...options, times: [...options.times] } : options);
  signal?.throwIfAborted();
  /** @type {Call | undefined} */
  let call;
  let abort = () => {};
  try {
    /** @type {import("ctbn:glue").CallReply} */
    const reply = await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", (abort = () => reject(signal.reason)));
      const begin = () => (call = signal?.aborted ? undefined : new Call(text, chosen, smooths, resolve));
      start().then(load_engine).then(begin).catch(reject);
    });
    const result = unpackCall(reply);
    const { error } = reply;
    if (error) throw Object.assign(new Error(error.message), error, { time: error.time ?? null, result });
    return result;
  } finally {
    signal?.removeEventListener("abort", abort);
    call?.free();
  }
}

/** @type {typeof import("./ctbn").filter} */
export const filter = (scenario, options = {}) => solve(scenario, options, false);

/** @type {typeof import("./ctbn").smooth} */
export const smooth = (scenario, options = {}) => solve(scenario, options, true);

if (globalThis.customElements && !customElements.get("ctbn-playground")) defineElement();
