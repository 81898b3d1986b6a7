// Turns the entries of src/split.rs into the split points of wasm-split.
//
// That tool cuts a program where it calls an import that is paired, by name, with an export. Its macro writes such a
// pair only for a function that is not generic, and calls it only asynchronously. So the pairs are added after linking.

import { reachableFunctions, readSymbols, renumberSymbols, rewriteSubsection } from "./linking.js";
import { Reader, SECTION, encode, findSection, list, readSections, sized, writeSections } from "./wasm.js";

const ENTRY = /^_(?:ZN|RI\w+?_)15ctbn_playground5split5entry\d+([a-z]+)/;
const FUNCTION = 0;
const FUNCTION_NAMES = 1;
export const DEFERRED = "deferred";

/** @typedef {import("./wasm.js").Section} Section */

/**
 * @param {Buffer} linked
 * @returns {Buffer}
 */
export function addSplitPoints(linked) {
  const sections = readSections(linked);
  const importSection = findSection(sections, SECTION.import);
  const exportSection = findSection(sections, SECTION.export);
  const imports = new Reader(importSection.content);
  // The program imports nothing but functions.
  const imported = imports.number();
  const exports = new Reader(exportSection.content).list((reader) => ({
    name: reader.sized().toString(),
    kind: reader.number(),
    index: reader.number(),
  }));
  const roots = exports.filter(({ kind }) => kind === FUNCTION).map(({ index }) => index);
  const points = choosePoints(sections, imported, roots);

  const types = new Reader(findSection(sections, SECTION.function).content).list((reader) => reader.number());
  const nameOf = (/** @type {number} */ place, /** @type {string} */ side) =>
    sized(`__wasm_split_00${points[place].module}00_${side}_${place.toString(16).padStart(32, "0")}`);
  const newImports = points.map(({ index }, place) =>
    encode([sized("__wasm_split_placeholder__"), nameOf(place, "import"), FUNCTION, types[index - imported]]),
  );
  importSection.content = encode([imported + points.length, imports.rest(), ...newImports]);

  // Imports are numbered first, so every defined function moves up. wasm-split rewrites the calls from the symbols.
  const moved = (/** @type {number} */ index) => (index < imported ? index : index + points.length);
  exportSection.content = list([
    ...exports.map(({ name, kind, index }) => encode([sized(name), kind, kind === FUNCTION ? moved(index) : index])),
    ...points.map(({ index }, place) => encode([nameOf(place, "export"), FUNCTION, moved(index)])),
  ]);
  const importFor = new Map(points.map(({ index }, place) => [index, imported + place]));
  renumberSymbols(sections, (index) => importFor.get(index) ?? moved(index));
  renumberTableAndNames(sections, moved);
  return writeSections(sections);
}

/**
 * @param {Section[]} sections
 * @param {number} imported
 * @param {number[]} roots
 * @returns {{ index: number, module: string }[]}
 */
function choosePoints(sections, imported, roots) {
  /** @type {Map<number, string>} */
  const entries = new Map();
  for (const { name, index } of readSymbols(sections)) {
    const module = name?.match(ENTRY)?.[1];
    if (module && index !== undefined) entries.set(index, module);
  }
  if (entries.size === 0) throw new Error("the program has no symbol that looks like an entry of src/split.rs");
  const inFirst = reachableFunctions(sections, imported, roots, entries);
  const modules = [...new Set(entries.values())];
  return [...entries].flatMap(([index, module]) => {
    if (module !== DEFERRED) return [{ index, module }];
    // What only a lazy module defers stays with that module. The rest is declared part of them all, which keeps it in
    // one piece: wasm-split writes a file for each set of modules that share code.
    return inFirst.has(index) ? modules.map((module) => ({ index, module })) : [];
  });
}

/**
 * @param {Section[]} sections
 * @param {(index: number) => number} moved
 * @returns {void}
 */
function renumberTableAndNames(sections, moved) {
  const table = findSection(sections, SECTION.element);
  const segments = new Reader(table.content).list((reader) => {
    // Its flags, and then its offset as `i32.const`, a number and `end`.
    const head = [reader.number(), reader.number(), reader.number(), reader.number()];
    return encode([...head, list(reader.list(() => moved(reader.number())))]);
  });
  table.content = list(segments);

  const names = findSection(sections, "name");
  const renumber = (/** @type {Reader} */ reader) => list(reader.list(() => encode([moved(reader.number()), sized(reader.sized())])));
  names.content = rewriteSubsection(new Reader(names.content), FUNCTION_NAMES, renumber);
}
