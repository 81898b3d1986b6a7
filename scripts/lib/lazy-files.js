// Packs the many pieces that wasm-split writes into few files.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { DEFERRED } from "./split-points.js";
import { SECTION, writeSections } from "./wasm.js";

/** Code that several modules share has a file of its own from this size on. The smaller pieces go into one. */
const MIN_FILE_BYTES = 24_000;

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
    bytes: readFileSync(join(folder, `${file}.wasm`)),
  }));
}

/**
 * Each file is a wasm module whose custom sections are the pieces.
 * @param {Piece[]} pieces
 * @returns {{ files: Record<string, Buffer>, needs: Record<string, string[]> }} `needs` has the files of each module.
 */
export function packPieces(pieces) {
  /** @type {Record<string, import("./wasm.js").Section[]>} */
  const sections = {};
  /** @type {Record<string, string[]>} */
  const needs = {};
  for (const { modules, bytes } of pieces) {
    const isSmallAndShared = modules.length > 1 && bytes.length < MIN_FILE_BYTES;
    const file = modules.includes(DEFERRED) ? DEFERRED : `rest-${isSmallAndShared ? "shared" : modules.join("-")}`;
    (sections[file] ??= []).push({ id: SECTION.custom, name: "piece", content: bytes });
    for (const module of modules) needs[module] = [...new Set([DEFERRED, ...(needs[module] ?? []), file])];
  }
  return { files: Object.fromEntries(Object.entries(sections).map(([file, own]) => [file, writeSections(own)])), needs };
}
