// Finds an order of a wasm module's functions that gzip packs well. It finds repeats only within the last 32 kB.

import { Reader, SECTION, encode, findSection, list, readSections, sized, writeSections } from "./wasm.js";

const WINDOW_BYTES = 24_000;
const GRAM_BYTES = 8;
/** A run of bytes that more functions have is in every window anyway. */
const MAX_HOLDERS = 200;
const FUNCTION_NAMES = 1;

/**
 * Greedily takes the function of which the largest share is in the window already.
 * @param {Buffer[]} bodies
 * @returns {number[]}
 */
function orderBySimilarity(bodies) {
  /** @type {Map<string, { holders: number[], inWindow: number }>} */
  const grams = new Map();
  const gramsOf = bodies.map((body, index) => {
    const text = body.toString("latin1");
    const own = new Set(Array.from({ length: text.length - GRAM_BYTES + 1 }, (_, start) => text.slice(start, start + GRAM_BYTES)));
    return [...own].map((key) => {
      const gram = grams.get(key) ?? { holders: [], inWindow: 0 };
      gram.holders.push(index);
      grams.set(key, gram);
      return gram;
    });
  });
  const weight = (/** @type {{ holders: number[] }} */ { holders }) => (holders.length > MAX_HOLDERS ? 0 : holders.length ** -0.5);
  const totals = gramsOf.map((own) => own.reduce((sum, gram) => sum + weight(gram), 0));
  const shares = new Float64Array(bodies.length);
  const count = (/** @type {number} */ index, /** @type {1 | -1} */ change) => {
    for (const gram of gramsOf[index]) {
      gram.inWindow += change;
      if (gram.inWindow !== Math.max(change, 0) || weight(gram) === 0) continue;
      for (const holder of gram.holders) shares[holder] += (change * weight(gram)) / totals[holder];
    }
  };

  const order = [];
  for (let [oldest, bytes] = [0, 0]; order.length < bodies.length; ) {
    const next = shares.reduce((best, share, index) => (share > shares[best] ? index : best), 0);
    order.push(next);
    shares[next] = -Infinity;
    count(next, 1);
    for (bytes += bodies[next].length; bytes > WINDOW_BYTES; oldest++) {
      bytes -= bodies[order[oldest]].length;
      count(order[oldest], -1);
    }
  }
  return order;
}

/**
 * Names each function after its place in that order, for wasm-opt to sort by.
 * @param {Buffer} module One without names.
 * @returns {Buffer}
 */
export function nameFunctionsInOrder(module) {
  const sections = readSections(module);
  const imported = new Reader(findSection(sections, SECTION.import).content).number();
  const bodies = new Reader(findSection(sections, SECTION.code).content).list((reader) => reader.sized());
  const names = new Array(bodies.length);
  orderBySimilarity(bodies).forEach((index, place) => {
    names[index] = encode([imported + index, sized(`g${String(place).padStart(6, "0")}`)]);
  });
  const content = encode([FUNCTION_NAMES, sized(list(names))]);
  return writeSections([...sections, { id: SECTION.custom, name: "name", content }]);
}
