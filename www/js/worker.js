// A worker. It is posted the compiled modules of the program, the lazy one before any job that needs it.

import { load_engine } from "ctbn:glue";
import { begin } from "./lazy.js";
import { serve } from "./serve.js";

/** @type {WebAssembly.Module} */
let rest;
/** @type {import("ctbn:glue").Link | undefined} */
let server;
let queue = Promise.resolve();

/**
 * @param {WebAssembly.Module | import("ctbn:glue").Message} message
 * @returns {Promise<void>}
 */
async function handle(message) {
  if (Array.isArray(message)) return server?.send(/** @type {import("ctbn:glue").Message} */ (message));
  rest = message;
  if (server) return load_engine();
  await begin(message, async () => rest);
  server = serve((reply) => {
    // The curves are handed over rather than copied.
    const numbers = (reply[1].readings ?? reply[1].result)?.numbers;
    postMessage(reply, { transfer: numbers ? [numbers.buffer] : [] });
  });
  postMessage("ready");
}

// A rejected promise would never reach the page.
onmessage = (event) => (queue = queue.then(() => handle(event.data)).catch(reportError));
