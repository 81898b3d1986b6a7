// Reads and writes the sections of a wasm module.

export const HEADER = Buffer.from("\0asm\x01\0\0\0", "latin1");
export const SECTION = { custom: 0, import: 2, function: 3, export: 7, element: 9, code: 10, data: 11 };
/** Binaryen's flags for what the program uses. */
export const FEATURES = ["simd", "bulk-memory", "nontrapping-float-to-int", "sign-ext", "reference-types", "multivalue"].map(
  (feature) => `--enable-${feature}`,
);

/** @typedef {{ id: number, name?: string, content: Buffer }} Section */

export class Reader {
  /** @param {Buffer} bytes */
  constructor(bytes) {
    this.bytes = bytes;
    this.place = 0;
  }

  get isDone() {
    return this.place >= this.bytes.length;
  }

  /** An unsigned LEB128. It also skips a signed one. */
  number() {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.bytes[this.place++];
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
  }

  /** Bytes that follow their length. */
  sized() {
    const length = this.number();
    this.place += length;
    return this.bytes.subarray(this.place - length, this.place);
  }

  rest() {
    return this.bytes.subarray(this.place);
  }

  /**
   * Items that follow their count.
   * @template T
   * @param {(reader: Reader) => T} read
   * @returns {T[]}
   */
  list(read) {
    return Array.from({ length: this.number() }, () => read(this));
  }
}

/**
 * @param {number} value
 * @returns {number[]}
 */
const leb128 = (value) => (value < 0x80 ? [value] : [0x80 | (value & 0x7f), ...leb128(value >>> 7)]);

/**
 * Joins numbers, as LEB128, and bytes.
 * @param {(number | Buffer)[]} parts
 */
export const encode = (parts) => Buffer.concat(parts.map((part) => (typeof part === "number" ? Buffer.from(leb128(part)) : part)));

/** @param {Buffer | string} bytes */
export const sized = (bytes) => encode([Buffer.byteLength(bytes), Buffer.from(bytes)]);

/** @param {(number | Buffer)[]} items */
export const list = (items) => encode([items.length, ...items]);

/**
 * @param {Buffer} module
 * @returns {Section[]}
 */
export function readSections(module) {
  const sections = [];
  for (const reader = new Reader(module.subarray(HEADER.length)); !reader.isDone; ) {
    const id = reader.number();
    const inside = new Reader(reader.sized());
    const name = id === SECTION.custom ? inside.sized().toString() : undefined;
    sections.push({ id, name, content: inside.rest() });
  }
  return sections;
}

/**
 * @param {Section[]} sections
 * @returns {Buffer}
 */
export function writeSections(sections) {
  const write = (/** @type {Section} */ { id, name, content }) =>
    encode([id, sized(name === undefined ? content : encode([sized(name), content]))]);
  return Buffer.concat([HEADER, ...sections.map(write)]);
}

/**
 * @param {Section[]} sections
 * @param {number | string} key A section's id, or a custom section's name.
 * @returns {Section}
 */
export function findSection(sections, key) {
  const found = sections.find(({ id, name }) => id === key || name === key);
  if (!found) throw new Error(`the wasm module has no section ${key}`);
  return found;
}
