// msm's fit of cav with exact deaths, in a page: from the table's text to the estimates and their intervals.

import { readFileSync } from "node:fs";
import { Playground } from "../tests/browser/playground.js";
import { startSite } from "../tests/browser/site.js";
import { median, report } from "./lib/report.js";

const REPEATS = 16;

/**
 * @param {string} name
 * @returns {string}
 */
function read(name) {
  return readFileSync(new URL(`../target/bench/${name}`, import.meta.url), "utf8");
}

/**
 * @param {{ model: string, table: string, repeats: number }} work
 * @returns {Promise<{ seconds: number, logLikelihood: number }[]>}
 */
async function timeFits({ model, table, repeats }) {
  const { fit } = await import(new URL("ctbn.js", location.href).href);
  const runs = [];
  while (runs.length < repeats) {
    const began = performance.now();
    const result = await fit(model, table, { entered: [["Stage", 4]] });
    runs.push({ seconds: (performance.now() - began) / 1000, logLikelihood: result.log_likelihood });
  }
  return runs;
}

const msm = JSON.parse(read("msm.json"));
const site = await startSite();
const { page } = await Playground.open(site);
const [first, ...later] = await page.evaluate(timeFits, { model: read("cav.json"), table: read("cav.csv"), repeats: REPEATS });
await site.close();
if (Math.abs(first.logLikelihood - msm.log_likelihood) > 1e-3) throw new Error(`the fit reached ${first.logLikelihood}`);
const seconds = median(later.map((run) => run.seconds));
report(`cav with exact deaths, in Chromium: × as fast as msm (${msm.seconds.toFixed(2)} s)`, msm.seconds / seconds, { atLeast: 10 });
report("  the first call, which also loads the library", msm.seconds / first.seconds);
