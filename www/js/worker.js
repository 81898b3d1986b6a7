// A worker. It is posted the compiled modules of the program, the lazy ones before any job that needs it.

import { begin, join } from "./lazy.js";
import { serve } from "./serve.js";

/** @type {import("ctbn:glue").Link | undefined} */
let server;
let queue = Promise.resolve();

/**
 * @param {WebAssembly.Module | { part: Part, code: import("./lazy.js").Code } | import("ctbn:glue").Message} message
 * @returns {Promise<void>}
 */
async function handle(message) {
  if (Array.isArray(message)) return server?.send(/** @type {import("ctbn:glue").Message} */ (message));
  if ("part" in message) return join(message.part, message.code);
  await begin(message);
  server = serve((reply) => {
    // The curves are handed over rather than copied.
    const numbers = (reply[1].readings ?? reply[1].result)?.numbers;
    postMessage(reply, { transfer: numbers ? [numbers.buffer] : [] });
  }, true);
  postMessage("ready");
}

// A rejected promise would never reach the page.
onmessage = (event) => (queue = queue.then(() => handle(event.data)).catch(reportError));
