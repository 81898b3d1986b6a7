// The release build in Chromium: the weight of a first visit, and `filter` from request to result against SciPy.

import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Playground } from "../tests/browser/playground.js";
import { startSite } from "../tests/browser/site.js";
import { median, report } from "./lib/report.js";

const AGREEMENT = 1e-8;
const VISITS = 5;
const read = (/** @type {string} */ name) => readFileSync(`target/bench/${name}.json`, "utf8");

/**
 * The seconds of each call, and the last beliefs of the last.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 * @param {string} method
 * @param {number} repeats
 * @returns {Promise<{ seconds: number[], last: Record<string, number[]> }>}
 */
function timeCalls(page, name, method, repeats) {
  return page.evaluate(
    async ({ scenario, method, repeats }) => {
      /** @type {typeof import("../www/js/ctbn")} */
      const { filter } = await import(new URL("ctbn.js", location.href).href);
      const [seconds, last] = [[], /** @type {Record<string, number[]>} */ ({})];
      while (seconds.length < repeats) {
        const began = performance.now();
        const { marginals } = await filter(scenario, { method, steps: 199 });
        seconds.push((performance.now() - began) / 1000);
        Object.entries(marginals).forEach(([variable, rows]) => (last[variable] = rows[rows.length - 1]));
      }
      return { seconds, last };
    },
    { scenario: read(name), method, repeats },
  );
}

const site = await startSite();
const { page, requests } = await Playground.open(site);

/**
 * The seconds of a first call in a new page, with the loading and compiling of the library.
 * @param {string} name
 * @returns {Promise<number>}
 */
async function timeFirstRun(name) {
  const { page } = await Playground.open(site);
  const { seconds } = await timeCalls(page, name, "exact", 1);
  await page.context().close();
  return seconds[0];
}

await page.waitForLoadState("networkidle");
const files = new Set(requests.filter((url) => url.startsWith(site.url)).map((url) => url.slice(site.url.length)));
const weights = [...files].map((name) => gzipSync(readFileSync(`dist/${name || "index.html"}`)).length);
report("first load, gzipped: kB", weights.reduce((sum, weight) => sum + weight) / 1000, { atMost: 400 });

for (const [name, atLeast] of Object.entries({ "ring-20": 12, "toroid-20": 12, mixed: 7 })) {
  const baseline = JSON.parse(read(`${name}.baseline`));
  const firstRuns = [];
  while (firstRuns.length < VISITS) firstRuns.push(await timeFirstRun(name));
  const { seconds, last } = await timeCalls(page, name, "exact", 7);
  const gaps = Object.entries(last).flatMap(([variable, belief]) =>
    belief.map((value, state) => Math.abs(value - baseline.marginals[variable][state])),
  );
  if (!(Math.max(...gaps) <= AGREEMENT)) throw new Error(`${name}: exact and SciPy differ by ${Math.max(...gaps)}`);
  const what = `exact, ${name}, browser, ${median(seconds).toFixed(2)} s: times as fast as SciPy`;
  report(what, baseline.seconds / median(seconds), { atLeast });
  const first = `the same as a page's first run, ${median(firstRuns).toFixed(2)} s`;
  report(first, baseline.seconds / median(firstRuns), name === "mixed" ? {} : { atLeast: 8 });
}

const { seconds } = await timeCalls(page, "toroid-20", "factored-uniformization", 101);
const what = `factored-uniformization, toroid-20, browser, ${(1000 * median(seconds)).toFixed(1)} ms: times as fast as SciPy`;
report(what, JSON.parse(read("toroid-20.baseline")).seconds / median(seconds), { atLeast: 2000 });
report("the first of those calls: ms", 1000 * seconds[0]);
await site.close();
