// Joins the program's lazy module to its main one, when Rust asks for it. src/web/lazy.rs says what lies in which.

import instantiate from "ctbn:glue";

/** @type {WebAssembly.Exports} */
let first;
/** @type {() => Promise<WebAssembly.Module>} */
let getRest;
/** @type {Promise<unknown> | undefined} */
let joining;

/**
 * @param {WebAssembly.Module} module
 * @param {() => Promise<WebAssembly.Module>} rest
 * @returns {Promise<void>}
 */
export async function begin(module, rest) {
  getRest = rest;
  first = await instantiate({ module_or_path: module });
}

/**
 * The import that wasm-split leaves in the main module. A failed download may be tried again.
 * @param {number} callback
 * @param {number} data
 * @returns {Promise<void>}
 */
export async function __wasm_split_load_rest(callback, data) {
  joining ??= getRest().then((module) => WebAssembly.instantiate(module, { __wasm_split: first }));
  const isJoined = await joining.then(
    () => true,
    () => false,
  );
  if (!isJoined) joining = undefined;
  /** @type {WebAssembly.Table} */ (first.__indirect_function_table).get(callback)(data, isJoined);
}
