// Loads the program once, however many playgrounds and calls there are, and starts its workers.

import { read } from "ctbn:files";
import { set_up } from "ctbn:glue";
import workerText from "ctbn:worker";
import { begin, join, joined } from "./lazy.js";
import { serve } from "./serve.js";
import { completeStyles } from "./styles.js";

/** @typedef {import("ctbn:glue").Message} Message */
/** @typedef {import("ctbn:glue").Link} Link */

/** @type {Promise<void> | undefined} */
let started;
/** @type {WebAssembly.Module} */
let first;
/** @type {string | undefined} */
let workerUrl;
let mayUseWorkers = typeof Worker !== "undefined";

/**
 * Compiling from bytes works whatever MIME type the server gives the file.
 * @param {Part} part
 * @returns {Promise<WebAssembly.Module>}
 */
const compile = async (part) => WebAssembly.compile(await read(part));

/**
 * @param {Part} part
 * @returns {Promise<import("./lazy.js").Code>}
 */
async function compilePart(part) {
  if (part !== "styles") return compile(part);
  completeStyles(await read(part));
  return undefined;
}

/**
 * @param {object} [options] Only those of the call that starts the program count.
 * @param {string[]} [options.modules] Lazy modules to download beside the first, not after it.
 * @param {(part: Part) => BufferSource} [options.readAtOnce] With this, the deferred module is left until it is needed.
 * @returns {Promise<void>}
 */
export function start({ modules = ["deferred"], readAtOnce } = {}) {
  started ??= (async () => {
    const early = readAtOnce ? [] : [...new Set(modules.flatMap((module) => MODULE_FILES[module] ?? []))];
    const [main, ...lazy] = await Promise.all([compile("first"), ...early.map(compilePart)]);
    await begin((first = main), compilePart, readAtOnce);
    await Promise.all(early.map((part, index) => join(part, lazy[index])));
    set_up(connect, globalThis.navigator?.hardwareConcurrency ?? 2);
  })().catch((/** @type {unknown} */ error) => {
    started = undefined;
    throw new Error(explain(error), { cause: error });
  });
  return started;
}

/**
 * @param {unknown} error
 * @returns {string}
 */
function explain(error) {
  if (/security policy|CSP|unsafe-eval/i.test(String(error))) {
    return "This site's content policy forbids WebAssembly. The playground needs 'wasm-unsafe-eval' in script-src.";
  }
  return typeof WebAssembly === "undefined" || error instanceof WebAssembly.CompileError
    ? "This browser is too old for the playground, or has WebAssembly turned off. It needs WebAssembly SIMD."
    : `The playground could not start. ${error}`;
}

/**
 * Starts a worker. If none may start here, the same server runs on this thread, and gets the messages sent so far.
 * @param {(reply: Message) => void} onReply
 * @param {() => void} onCrash
 * @returns {Link}
 */
function connect(onReply, onCrash) {
  /** @type {Message[] | undefined} */
  let unconfirmed = [];
  /** @type {Link} */
  let link;
  let isOpen = true;
  const reply = (/** @type {Message} */ message) => isOpen && onReply(message);
  const fallBack = () => {
    mayUseWorkers = false;
    // Rust is in the middle of a call when the server replies.
    link = serve((message) => queueMicrotask(() => reply(message)));
    unconfirmed?.forEach(link.send);
    unconfirmed = undefined;
  };
  try {
    if (!mayUseWorkers) throw new Error("no workers");
    const worker = spawn();
    worker.onmessage = ({ data }) => (data === "ready" ? (unconfirmed = undefined) : reply(data));
    worker.onerror = () => {
      link.close();
      if (isOpen) (unconfirmed ? fallBack : onCrash)();
    };
    link = linkTo(worker);
  } catch {
    fallBack();
  }
  return {
    send(message) {
      unconfirmed?.push(message);
      link.send(message);
    },
    close() {
      isOpen = false;
      link.close();
    },
  };
}

/**
 * A blob may be a worker's source on any origin, and cannot be of another version than the page.
 * @returns {Worker}
 */
function spawn() {
  workerUrl ??= URL.createObjectURL(new Blob([workerText], { type: "text/javascript" }));
  return new Worker(workerUrl);
}

/**
 * @param {Worker} worker
 * @returns {Link}
 */
function linkTo(worker) {
  worker.postMessage(first);
  let partsSent = 0;
  return {
    send(message) {
      for (const [part, code] of [...joined].slice(partsSent)) worker.postMessage({ part, code });
      partsSent = joined.size;
      worker.postMessage(message);
    },
    close() {
      worker.onerror = null;
      worker.terminate();
    },
  };
}
