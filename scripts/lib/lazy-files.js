// Merges the many pieces that wasm-split writes into few files.

import { execFileSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DEFERRED } from "./split-points.js";
import { FEATURES, SECTION, encode, findSection, list, readSections, sized, writeSections } from "./wasm.js";

/** Code that several modules share has a file of its own from this size on. The smaller pieces go into one. */
const MIN_FILE_BYTES = 24_000;
/** What wasm-split's pieces call the first module. */
const HOST = "__wasm_split";
/** All that a piece imports from it: the table, the memory and the stack pointer, each with wasm's number for its kind. */
const SHARED = { __indirect_function_table: 1, memory: 2, __wasm_split_shared0: 3 };

/** @typedef {{ modules: string[], bytes: Buffer }} Piece Code, with the modules that need it. */

/**
 * @param {string} folder Where wasm-split has written.
 * @returns {Piece[]}
 */
export function readPieces(folder) {
  // Only its loader, which is not used otherwise, tells which modules need a chunk.
  const loader = readFileSync(join(folder, "__wasm_split.js"), "utf8");
  const chunks = [...loader.matchAll(/\/\* (.*) \*\/\nconst __(chunk_\d+)/g)].map(([, modules, file]) => ({ modules, file }));
  const own = [...loader.matchAll(/"\.\/(split_(\w+))\.wasm"/g)].map(([, file, modules]) => ({ modules, file }));
  return [...chunks, ...own].map(({ modules, file }) => ({
    modules: modules.split(", "),
    bytes: stripped(readFileSync(join(folder, `${file}.wasm`))),
  }));
}

/**
 * @param {Buffer} module
 * @returns {Buffer}
 */
const stripped = (module) => writeSections(readSections(module).filter(({ name }) => name === undefined));

/**
 * Each file is one wasm module, since a browser takes far longer over many small ones.
 * @param {Piece[]} pieces
 * @param {string} folder For temporary files.
 * @returns {{ files: Record<string, Buffer>, needs: Record<string, string[]> }} `needs` has the files of each module.
 */
export function mergePieces(pieces, folder) {
  /** @type {Record<string, Buffer[]>} */
  const contents = {};
  /** @type {Record<string, string[]>} */
  const needs = {};
  for (const { modules, bytes } of pieces) {
    const isSmallAndShared = modules.length > 1 && bytes.length < MIN_FILE_BYTES;
    const file = modules.includes(DEFERRED) ? DEFERRED : `rest-${isSmallAndShared ? "shared" : modules.join("-")}`;
    (contents[file] ??= []).push(bytes);
    for (const module of modules) needs[module] = [...new Set([DEFERRED, ...(needs[module] ?? []), file])];
  }
  const files = Object.entries(contents).map(([file, own]) => [file, merge(hostFor(contents[DEFERRED][0]), own, folder)]);
  return { files: Object.fromEntries(files), needs };
}

/**
 * A module that imports from "first" what the piece imports, and exports it again. Merged without it, the pieces would
 * each keep a memory of their own, which not every browser allows.
 * @param {Buffer} piece
 * @returns {Buffer}
 */
function hostFor(piece) {
  const imports = findSection(readSections(piece), SECTION.import).content.toString("latin1");
  const renamed = imports.replaceAll(sized(HOST).toString("latin1"), sized("first").toString("latin1"));
  const exports = Object.entries(SHARED).map(([name, kind]) => encode([sized(name), kind, 0]));
  return writeSections([
    { id: SECTION.import, content: Buffer.from(renamed, "latin1") },
    { id: SECTION.export, content: list(exports) },
  ]);
}

/**
 * @param {Buffer} host
 * @param {Buffer[]} pieces
 * @param {string} folder
 * @returns {Buffer}
 */
function merge(host, pieces, folder) {
  const pathsAndNames = [host, ...pieces].flatMap((module, index) => {
    const name = index === 0 ? HOST : `piece_${index}`;
    writeFileSync(join(folder, `${name}.wasm`), module);
    return [join(folder, `${name}.wasm`), name];
  });
  const merged = join(folder, "merged.wasm");
  execFileSync("node_modules/.bin/wasm-merge", [...pathsAndNames, ...FEATURES, "--output", merged]);
  return readFileSync(merged);
}
