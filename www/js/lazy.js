// Joins the program's lazy modules to its first one, when Rust asks for them. src/split.rs lists them.

import instantiate from "ctbn:glue";

/** @typedef {(part: Part) => Promise<WebAssembly.Module[]>} Compile */
/** @typedef {(part: Part) => BufferSource} Read */

/** @type {WebAssembly.Imports} */
let imports;
/** @type {Compile | undefined} */
let compilePieces;
/** @type {Read | undefined} */
let readAtOnce;
/** @type {Map<Part, Promise<void>>} */
const joining = new Map();
/** The pieces of each part that has been joined, in order. @type {Map<Part, WebAssembly.Module[]>} */
export const joined = new Map();

/**
 * A worker loads nothing by itself, and so gives only the module.
 * @param {WebAssembly.Module} module
 * @param {Compile} [compile]
 * @param {Read} [read]
 * @returns {Promise<void>}
 */
export async function begin(module, compile, read) {
  [compilePieces, readAtOnce] = [compile, read];
  imports = { __wasm_split: await instantiate({ module_or_path: module }) };
}

/** @param {WebAssembly.Module} file */
export const piecesOf = (file) => WebAssembly.Module.customSections(file, "piece");

/**
 * @param {Part} part
 * @param {WebAssembly.Module[]} pieces
 * @returns {Promise<void>}
 */
export async function join(part, pieces) {
  // To join a piece again would reset its variables. So where `requireDeferred` may cut in, this does not pause.
  if (joined.has(part)) return;
  if (readAtOnce) pieces.forEach((piece) => new WebAssembly.Instance(piece, imports));
  else await Promise.all(pieces.map((piece) => WebAssembly.instantiate(piece, imports)));
  joined.set(part, pieces);
}

/**
 * A failed download may be tried again.
 * @param {string} module
 * @returns {Promise<unknown>}
 */
export function load(module) {
  const loadPart = async (/** @type {Part} */ part) => {
    try {
      await join(part, (await compilePieces?.(part)) ?? []);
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
  const file = new WebAssembly.Module(readAtOnce("deferred"));
  join("deferred", piecesOf(file).map((piece) => new WebAssembly.Module(piece)));
}
