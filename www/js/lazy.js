// Joins the program's lazy modules to its first one, when Rust asks for them. src/split.rs lists them.

import instantiate from "ctbn:glue";

/** @typedef {WebAssembly.Module | undefined} Code A part's, unless it is the styles. */
/** @typedef {(part: Part) => Promise<Code>} Compile */
/** @typedef {(part: Part) => BufferSource} Read */

/** @type {WebAssembly.Imports} */
let imports;
/** @type {Compile | undefined} */
let compilePart;
/** @type {Read | undefined} */
let readAtOnce;
/** @type {Map<Part, Promise<void>>} */
const joining = new Map();
/** The parts that have been joined, in order. @type {Map<Part, Code>} */
export const joined = new Map();

/**
 * A worker loads nothing by itself, and so gives only the module.
 * @param {WebAssembly.Module} module
 * @param {Compile} [compile]
 * @param {Read} [read]
 * @returns {Promise<void>}
 */
export async function begin(module, compile, read) {
  [compilePart, readAtOnce] = [compile, read];
  imports = { first: await instantiate({ module_or_path: module }) };
}

/**
 * @param {Part} part
 * @param {Code} code
 * @returns {Promise<void>}
 */
export async function join(part, code) {
  // To join a part again would reset its variables. So where `requireDeferred` may cut in, this does not pause.
  if (joined.has(part)) return;
  if (code && readAtOnce) new WebAssembly.Instance(code, imports);
  else if (code) await WebAssembly.instantiate(code, imports);
  joined.set(part, code);
}

/**
 * A failed download may be tried again.
 * @param {string} module
 * @returns {Promise<unknown>}
 */
export function load(module) {
  const loadPart = async (/** @type {Part} */ part) => {
    try {
      await join(part, await compilePart?.(part));
    } finally {
      joining.delete(part);
    }
  };
  const missing = (MODULE_FILES[module] ?? []).filter((part) => !joined.has(part));
  for (const part of missing) if (!joining.has(part)) joining.set(part, loadPart(part));
  return Promise.all(missing.map((part) => joining.get(part)));
}

/**
 * @param {string} module
 * @returns {boolean}
 */
export function isLoaded(module) {
  return (MODULE_FILES[module] ?? []).every((part) => joined.has(part));
}

/** @returns {void} */
export function requireDeferred() {
  if (joined.has("deferred")) return;
  if (!readAtOnce) throw new Error("the deferred module was needed before it was joined");
  join("deferred", new WebAssembly.Module(readAtOnce("deferred")));
}
