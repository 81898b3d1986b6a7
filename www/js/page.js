// Starts the playground as a whole page. This is a classic script, since a sandboxed frame may not load a module.

import { Playground } from "ctbn:glue";
import { mayDefer, readAtOnce } from "./blocking.js";
import { start } from "./program.js";
import { addStyles, checkBrowser, say } from "./styles.js";

const ONE_FILE = "ctbn-playground.html";
const root = /** @type {HTMLElement} */ (document.getElementById("playground"));
// Only the one-file page has this tag.
const builtIn = /** @type {HTMLMetaElement | null} */ (document.querySelector("meta[name=ctbn-link]"));
const ownSource = builtIn && `<!doctype html>\n${document.documentElement.outerHTML}`;

/**
 * @param {string} fragment
 * @returns {Promise<string>}
 */
async function oneFile(fragment) {
  const response = ownSource ? new Response(ownSource) : await fetch(ONE_FILE);
  if (!response.ok) throw new Error(`${response.url} gave status ${response.status}`);
  return (await response.text()).replace(/(<meta name="ctbn-link" content=")[^"]*/, (_, tag) => tag + fragment);
}

/**
 * No work can be lost if this fails, since every edit needs the deferred module.
 * @param {Part} part
 * @returns {BufferSource}
 */
function readOrFail(part) {
  try {
    return readAtOnce(part);
  } catch (error) {
    fail("Part of the playground could not be downloaded. The connection may be down.", () => location.reload());
    throw error;
  }
}

/** @returns {Promise<void>} */
async function boot() {
  checkBrowser();
  addStyles(document);
  await start({ readAtOnce: !builtIn && mayDefer() ? readOrFail : undefined });
  root.replaceChildren();
  const fragment = () => [location.search.slice(1), location.hash.slice(1) || builtIn?.content].join("&");
  const playground = Playground.page(root, fragment(), { address: location.href.replace(/[?#].*/, ""), oneFile, notify });
  addEventListener("popstate", () => (root.querySelector(".playground") ? playground.follow(fragment()) : location.reload()));

  /** @type {import("ctbn:glue").Surroundings["notify"]} */
  function notify(type, detail) {
    // Rust is in the middle of a call.
    if (type === "error") queueMicrotask(() => (playground.free(), fail(String(detail))));
    else if (parent !== window) parent.postMessage({ type: `ctbn-${type}`, detail }, "*");
  }
}

/**
 * @param {string} message
 * @param {() => void} [retry]
 * @returns {void}
 */
function fail(message, retry) {
  say(root, message, retry);
  if (parent !== window) parent.postMessage({ type: "ctbn-error", detail: message }, "*");
}

boot().catch((/** @type {Error} */ error) => {
  // In a sandbox, or from a disk, even the page's own files are another origin's and may be refused.
  if (!builtIn && origin === "null" && error.cause instanceof TypeError) {
    location.replace(ONE_FILE + location.search + location.hash);
  } else {
    fail(error.message, error.cause ? () => location.reload() : undefined);
  }
});
