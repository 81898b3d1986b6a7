// Drives the Rust server in slices, in a worker or, where there can be none, on the page's own thread.

import { Server } from "ctbn:glue";

/**
 * Calls back once waiting events have had their turn, without the delay of a timer.
 * @param {() => void} callback
 * @returns {() => void}
 */
function reminder(callback) {
  // An open channel would keep Node from exiting.
  const setImmediate = Reflect.get(globalThis, "setImmediate");
  if (setImmediate) return () => setImmediate(callback);
  const { port1, port2 } = new MessageChannel();
  port1.onmessage = callback;
  return () => port2.postMessage(null);
}

/**
 * @param {(message: import("ctbn:glue").Message) => void} reply
 * @param {boolean} [hasOwnThread] If so, a job is begun as it arrives, and a quick one is done before the next replaces it.
 * @returns {import("ctbn:glue").Link}
 */
export function serve(reply, hasOwnThread = false) {
  /** @type {Server | undefined} */
  let server = new Server(reply);
  let isDue = false;
  const remind = reminder(() => {
    isDue = server?.work() ?? false;
    if (isDue) remind();
  });
  return {
    send(message) {
      server?.receive(message);
      if (isDue || (hasOwnThread && !server?.work())) return;
      remind();
      isDue = true;
    },
    close() {
      server?.free();
      server = undefined;
    },
  };
}
