// Shortens the names under which a wasm module imports from wasm-bindgen's glue.
//
// Each ends in a hash that gzip cannot shrink, and a first visit downloads each three times: in the module, in the
// page's glue and in the workers'. wasm-opt shortens only the imports from a module named "env".

import { SECTION, findSection, readSections, sized, writeSections } from "./wasm.js";

const HASHED_NAME = /__wbg_\w+_[0-9a-f]{16}/g;

/**
 * @param {Buffer} module
 * @param {string} glue
 * @returns {{ module: Buffer, glue: string }}
 */
export function shortenImportNames(module, glue) {
  const sections = readSections(module);
  const section = findSection(sections, SECTION.import);
  const shortNames = new Map([...new Set(glue.match(HASHED_NAME))].map((name, index) => [name, `_${index.toString(36)}`]));
  const stored = (/** @type {string} */ name) => sized(name).toString("latin1");
  let imports = section.content.toString("latin1");
  for (const [name, short] of shortNames) imports = imports.replaceAll(stored(name), () => stored(short));
  section.content = Buffer.from(imports, "latin1");
  return { module: writeSections(sections), glue: glue.replace(HASHED_NAME, (name) => shortNames.get(name) ?? name) };
}
