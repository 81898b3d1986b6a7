// The time from a press of Sweep until all 100 values are drawn, on models of 100 joint states.

import { Playground } from "../tests/browser/playground.js";
import { startSite } from "../tests/browser/site.js";
import { median, report } from "./lib/report.js";

const REPEATS = 5;

/**
 * @param {string} name
 * @param {number} states
 * @param {string} up
 * @returns {object}
 */
function counter(name, states, up) {
  const all = Array.from({ length: states }, (_, state) => state);
  const rules = [
    { by: 1, rate: up },
    { by: -1, rate: "μ" },
  ];
  return { name, states: all, initial: all.map((state) => Number(state === 0)), rules };
}

const models = {
  "a queue": [counter("N", 100, "λ")],
  "two queues": [counter("M", 10, "λ"), counter("N", 10, "μ (M > 0)")],
};
const questions = ["E(N, inf)", "mean_time_to(N = 9)", "P(N > 2, 10)", "reaches(N = 9, 10)", "quantile_time_to(N = 9, 0.5)", "integral(N, 10)"];

/**
 * Presses the button, and waits for the frame that has the whole curve.
 * @param {Element} button
 * @returns {Promise<number>}
 */
async function timeSweep(button) {
  const began = performance.now();
  /** @type {HTMLElement} */ (button).click();
  const points = () => document.querySelector(".sweep .series .line")?.getAttribute("d")?.split("L").length;
  do await new Promise(requestAnimationFrame);
  while (points() !== 100);
  return performance.now() - began;
}

const site = await startSite();
const play = await Playground.open(site);
for (const [name, variables] of Object.entries(models)) {
  for (const question of questions) {
    const parameters = [
      { name: "λ", value: 1 },
      { name: "μ", value: 1.5 },
    ];
    await play.openFile("model.json", { format: "ctbn-scenario", version: 2, horizon: 10, parameters, variables, questions: [question] });
    await play.lane("N").waitFor();
    await play.button("Ask").click();
    await play.page.locator(`.question-formula[data-text="${question}"]`).waitFor();
    const times = [];
    while (times.length < REPEATS) {
      await play.settled();
      times.push(await play.button("Sweep").evaluate(timeSweep));
      await play.button("Sweep").click();
    }
    report(`${name}, ${question}: ms for 100 values`, median(times), { atMost: 100 });
  }
}
await site.close();
