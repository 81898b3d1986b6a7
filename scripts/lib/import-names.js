// Shortens the names under which a wasm module imports from wasm-bindgen's glue.
//
// Each ends in a hash that gzip cannot shrink, and a first visit downloads each three times: in the module, in the
// page's glue and in the workers'. wasm-opt shortens only the imports from a module named "env".

const HEADER_BYTES = 8;
const IMPORT_SECTION = 2;
const HASHED_NAME = /__wbg_\w+_[0-9a-f]{16}/g;

/**
 * @param {Buffer} bytes
 * @param {number} start
 * @returns {{ value: number, end: number }}
 */
function readLeb128(bytes, start) {
  let value = 0;
  for (let place = start; ; place++) {
    value += (bytes[place] & 0x7f) * 128 ** (place - start);
    if (bytes[place] < 0x80) return { value, end: place + 1 };
  }
}

/**
 * @param {number} value
 * @returns {number[]}
 */
const leb128 = (value) => (value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...leb128(value >>> 7)]);

/**
 * @param {Buffer} module
 * @param {string} glue
 * @returns {{ module: Buffer, glue: string }}
 */
export function shortenImportNames(module, glue) {
  let start = HEADER_BYTES;
  let size = readLeb128(module, start + 1);
  while (module[start] !== IMPORT_SECTION) {
    start = size.end + size.value;
    size = readLeb128(module, start + 1);
  }
  const end = size.end + size.value;

  const shortNames = new Map([...new Set(glue.match(HASHED_NAME))].map((name, index) => [name, `_${index.toString(36)}`]));
  // In the section, a name follows its length.
  const stored = (/** @type {string} */ name) => String.fromCharCode(...leb128(name.length)) + name;
  let imports = module.toString("latin1", size.end, end);
  for (const [name, short] of shortNames) imports = imports.replaceAll(stored(name), () => stored(short));

  const section = Buffer.concat([Buffer.from([IMPORT_SECTION, ...leb128(imports.length)]), Buffer.from(imports, "latin1")]);
  return {
    module: Buffer.concat([module.subarray(0, start), section, module.subarray(end)]),
    glue: glue.replace(HASHED_NAME, (name) => shortNames.get(name) ?? name),
  };
}
