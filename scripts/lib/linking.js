// The linker's symbols and relocations in a wasm module, and what they say about which function can reach which.
// The format is in WebAssembly/tool-conventions, Linking.md.

import { Reader, SECTION, encode, findSection, list, sized } from "./wasm.js";

const SYMBOL_TABLE = 8;
const [FUNCTION, DATA, SECTION_SYMBOL] = [0, 1, 3];
const [UNDEFINED, EXPLICIT_NAME] = [0x10, 0x40];
const TYPE_RELOCATION = 6;
const RELOCATIONS_WITH_ADDEND = [3, 4, 5, 8, 9, 11, 14, 15, 16, 17, 21, 22, 23, 25];

/**
 * A function's symbol has its `index`, and a defined data symbol its `place`: segment, offset and size.
 * @typedef {{ kind: number, flags: number, name?: string, index?: number, place?: number[] }} Symbol
 * @typedef {import("./wasm.js").Section} Section
 */

/**
 * @param {Reader} reader
 * @returns {Symbol}
 */
function readSymbol(reader) {
  const [kind, flags] = [reader.number(), reader.number()];
  const isDefined = !(flags & UNDEFINED);
  if (kind === DATA) {
    const name = reader.sized().toString();
    return { kind, flags, name, place: isDefined ? [reader.number(), reader.number(), reader.number()] : undefined };
  }
  const index = reader.number();
  const hasName = kind !== SECTION_SYMBOL && (isDefined || flags & EXPLICIT_NAME);
  return { kind, flags, index, name: hasName ? reader.sized().toString() : undefined };
}

/** @param {Symbol} symbol */
function writeSymbol({ kind, flags, index, name, place = [] }) {
  return encode([kind, flags, ...(index === undefined ? [] : [index]), ...(name === undefined ? [] : [sized(name)]), ...place]);
}

/**
 * Rewrites one of the subsections that a reader has left.
 * @param {Reader} reader
 * @param {number} wanted
 * @param {(reader: Reader) => Buffer} rewrite
 * @returns {Buffer}
 */
export function rewriteSubsection(reader, wanted, rewrite) {
  const parts = [];
  while (!reader.isDone) {
    const [id, content] = [reader.number(), reader.sized()];
    parts.push(id, sized(id === wanted ? rewrite(new Reader(content)) : content));
  }
  return encode(parts);
}

/**
 * @param {Section[]} sections
 * @returns {Symbol[]}
 */
export function readSymbols(sections) {
  const reader = new Reader(findSection(sections, "linking").content);
  reader.number();
  while (reader.number() !== SYMBOL_TABLE) reader.sized();
  return new Reader(reader.sized()).list(readSymbol);
}

/**
 * Gives each function's symbol a new index.
 * @param {Section[]} sections
 * @param {(index: number) => number} renumber
 * @returns {void}
 */
export function renumberSymbols(sections, renumber) {
  const section = findSection(sections, "linking");
  const reader = new Reader(section.content);
  const version = reader.number();
  const renumbered = (/** @type {Symbol} */ symbol) =>
    writeSymbol(symbol.kind === FUNCTION ? { ...symbol, index: renumber(Number(symbol.index)) } : symbol);
  const table = (/** @type {Reader} */ symbols) => list(symbols.list(readSymbol).map(renumbered));
  section.content = encode([version, rewriteSubsection(reader, SYMBOL_TABLE, table)]);
}

/**
 * The symbol that each relocation of a section refers to, by its offset.
 * @param {Section} section
 * @returns {{ offset: number, symbol: number }[]}
 */
function readRelocations(section) {
  const reader = new Reader(section.content);
  reader.number();
  const relocations = reader.list(() => {
    const [type, offset, symbol] = [reader.number(), reader.number(), reader.number()];
    if (RELOCATIONS_WITH_ADDEND.includes(type)) reader.number();
    return { type, offset, symbol };
  });
  return relocations.filter(({ type }) => type !== TYPE_RELOCATION).sort((a, b) => a.offset - b.offset);
}

/**
 * @param {{ offset: number, symbol: number }[]} relocations
 * @param {number} start
 * @param {number} size
 * @returns {number[]}
 */
function symbolsWithin(relocations, start, size) {
  const firstFrom = (/** @type {number} */ offset) => {
    let [low, high] = [0, relocations.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (relocations[middle].offset < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  };
  return relocations.slice(firstFrom(start), firstFrom(start + size)).map(({ symbol }) => symbol);
}

/**
 * The functions that `roots` can reach by calls and through data. Those in `ends` are reached, but not followed.
 * @param {Section[]} sections
 * @param {number} imported How many functions are imported.
 * @param {number[]} roots
 * @param {{ has(index: number): boolean }} ends
 * @returns {Set<number>}
 */
export function reachableFunctions(sections, imported, roots, ends) {
  const symbols = readSymbols(sections);
  const [inCode, inData] = ["reloc.CODE", "reloc.DATA"].map((name) => readRelocations(findSection(sections, name)));
  const readExtent = (/** @type {Reader} */ reader) => {
    const size = reader.sized().length;
    return { start: reader.place - size, size };
  };
  const bodies = new Reader(findSection(sections, SECTION.code).content).list(readExtent);
  const segments = new Reader(findSection(sections, SECTION.data).content).list((reader) => {
    // Its flags, and then its address as `i32.const`, a number and `end`.
    for (let field = 0; field < 4; field++) reader.number();
    return readExtent(reader);
  });

  const functions = new Set();
  const usedSymbols = new Set();
  const visit = (/** @type {number} */ index) => {
    const body = !functions.has(index) && !ends.has(index) && bodies[index - imported];
    functions.add(index);
    if (body) symbolsWithin(inCode, body.start, body.size).forEach((symbol) => usedSymbols.add(symbol));
  };
  roots.forEach(visit);
  // A set's loop also comes to what is added on the way.
  for (const used of usedSymbols) {
    const { kind, index, place } = symbols[used];
    if (kind === FUNCTION) visit(Number(index));
    if (!place || !segments[place[0]]) continue;
    const [segment, offset, size] = place;
    symbolsWithin(inData, segments[segment].start + offset, size).forEach((symbol) => usedSymbols.add(symbol));
  }
  return functions;
}
