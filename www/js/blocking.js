// The last resort for the deferred module. It is fetched at the first sign of a user, but a tap can come sooner, and
// its handler cannot be put off: the browser lets it move the focus or open a file only during the event.

const base = SCRIPT_URL;
/** Before version 115, Chrome compiles no more than this on the page's thread. */
const OLD_LIMIT_BYTES = 4096;

/**
 * Whether the page will open on its first example, and can wait for the deferred module if it must.
 * @returns {boolean}
 */
export function mayDefer() {
  try {
    const hasWork = Object.keys({ ...localStorage, ...sessionStorage }).some((key) => key.startsWith("ctbn-playground/"));
    // An empty module, padded with a custom section.
    const padded = new Uint8Array(11 + OLD_LIMIT_BYTES);
    padded.set([0, 97, 115, 109, 1, 0, 0, 0, 0, 0x80, OLD_LIMIT_BYTES >> 7]);
    new WebAssembly.Module(padded);
    // A frame's host may forbid a request that blocks.
    return parent === window && !location.search && !location.hash && !hasWork;
  } catch {
    return false;
  }
}

/**
 * @param {Part} part
 * @returns {BufferSource}
 */
export function readAtOnce(part) {
  const request = new XMLHttpRequest();
  request.open("GET", new URL(PART_NAMES[part], base), false);
  // A request that blocks can give only text. In this encoding, each character's low byte is the file's.
  request.overrideMimeType("text/plain; charset=x-user-defined");
  request.send();
  if (request.status !== 200) throw new Error(`${request.responseURL} gave status ${request.status}`);
  const text = request.responseText;
  return new Uint8Array(text.length).map((_, index) => text.charCodeAt(index));
}
