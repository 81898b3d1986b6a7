// The Data tab: dropping a table of subjects, fitting it, finding arcs, and simulating a study.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, readJson, scene } from "./harness.js";

const cohort = readFileSync(new URL("../../assets/data/simulated-cohort.csv", import.meta.url), "utf8");

/** Each subject starts well and is seen again at 1, when 20 of the 100 are ill. So the rate is −ln 0.8. */
const looks = `id,time,state\n${Array.from({ length: 100 }, (_, id) => `${id},0,well\n${id},1,${id < 20 ? "ill" : "well"}\n`).join("")}`;

async function drop(play, name, text) {
  const dataTransfer = await play.page.evaluateHandle(
    ([name, text]) => {
      const data = new DataTransfer();
      data.items.add(new File([text], name));
      return data;
    },
    [name, text],
  );
  await play.page.locator(".results").dispatchEvent("drop", { dataTransfer });
}

async function showSubjects(play) {
  await play.button("Data").click();
  await play.button("Subjects").click();
}

async function openCohort(play) {
  await showSubjects(play);
  await play.button("Try an example").click();
}

async function fit(play, number = 1) {
  await play.button("Fit").click();
  await play.labelled("Estimates").getByText(`Fit ${number}`).waitFor();
}

/** The cells of a row of a table, after its heading. */
function cells(play, heading, table = "Estimates") {
  const row = play.labelled(table).getByRole("row").filter({ has: play.page.locator("th", { hasText: heading }) });
  return row.locator("td").allTextContents();
}

scene("a dropped table makes a network, and its fit gives the rate with an interval", async (play, page) => {
  await drop(play, "visits.csv", looks);
  await play.button("Make a network from the table").click();
  await page.getByText("100 subjects and 200 observations").waitFor();
  await play.button("Make the network").click();
  await fit(play);
  // The standard error of the rate is √(0.2 × 0.8 / 100) / 0.8, and the interval is normal in its logarithm.
  assert.deepEqual(await cells(play, "X: well → ill"), ["0.2231 (0.144 to 0.346)"]);
  assert.deepEqual(await cells(play, "Log-likelihood"), [`−${(-20 * Math.log(0.2) - 80 * Math.log(0.8)).toFixed(2)}`]);
  await page.getByText("X: observed (dots) and expected (lines)").waitFor();
});

scene("a fit moves the sliders and the expected shares, and is one step to undo", async (play, page) => {
  await play.openFile("model.json", readJson("../assets/examples/12-simulated-cohort.json"));
  await play.labelled("Value of onset").waitFor();
  await drop(play, "cohort.csv", cohort);
  await play.button("Use as the data set").click();
  const onset = () => play.labelled("Value of onset").inputValue();
  const expected = () => page.locator(".prevalence .series .line").first().getAttribute("d");
  await play.settled();
  const before = [await onset(), await expected()];
  const seen = await play.labelled("Value of onset").evaluateHandle((field) => {
    const values = new Set();
    (function watch() {
      values.add(field.value);
      requestAnimationFrame(watch);
    })();
    return values;
  });
  await fit(play);
  assert.deepEqual(await cells(play, "onset"), ["0.4252 (0.356 to 0.508)"]);
  assert.ok((await seen.evaluate((values) => values.size)) > 3);
  await eventually(async () => assert.notEqual(await expected(), before[1]));
  await play.button("Undo").click();
  await eventually(async () => assert.deepEqual([await onset(), await expected()], before));
});

scene("a fit can be stopped, and EM goes a step at a time", async (play, page) => {
  await openCohort(play);
  await play.button("Fit").dblclick();
  await play.settled();
  assert.deepEqual([await play.button("Fit").count(), await page.getByText("Fit 1").count()], [1, 0]);
  const heights = [];
  for (const step of [1, 2]) {
    await play.button("One step of EM").click();
    const text = await page.getByText(`step ${step}: log-likelihood`).textContent();
    heights.push(text.match(/\d+\.\d+/g).map((height) => -height));
  }
  assert.ok(heights[0][0] < heights[0][1] && heights[0][1] === heights[1][0] && heights[1][0] < heights[1][1], String(heights));
});

scene("two fits stand side by side with their likelihood ratio", async (play, page) => {
  await openCohort(play);
  await play.labelled("Fit β").uncheck();
  await fit(play);
  await play.labelled("Fit β").check();
  await fit(play, 2);
  assert.deepEqual(await cells(play, "β"), ["0 (fixed)", "−0.8041 (−1.09 to −0.516)"]);
  const [without, withIt] = (await cells(play, "Log-likelihood")).map((text) => Number(text.replace("−", "-")));
  const [, statistic] = (await page.locator(".ratio").textContent()).match(/gain is ([\d.]+) for the 1 extra value of fit 2, so p = /);
  assert.ok(Math.abs(statistic - 2 * (withIt - without)) < 0.03 && statistic > 20, statistic);
});

scene("choosing a subject puts it on the timeline", async (play) => {
  await drop(play, "streets.csv", "id,time,Street\nHigh,3,dry\nHigh,4.5,wet\nMill,0,wet\nMill,2,wet");
  await play.button("Use as the data set").click();
  await play.button("Put subject High on the timeline").click();
  assert.deepEqual(await play.evidence("Street"), ["Street = dry at 0", "Street = wet at 1.5"]);
});

scene("an impossible subject is named with its lines, and can be left out", async (play, page) => {
  await openCohort(play);
  await drop(play, "more.csv", `${cohort}Lazarus,Health,dead,0\nLazarus,Health,well,1\n`);
  await play.button("Use as the data set").click();
  await play.button("Fit").click();
  const line = cohort.split("\n").length;
  assert.match(await page.locator(".data-refusal").textContent(), new RegExp(`Subject Lazarus, lines ${line} and ${line + 1}`));
  await play.button("Leave them out").click();
  await eventually(async () => assert.deepEqual(await cells(play, "onset"), ["0.4252 (0.356 to 0.508)"]));
});

scene("another example opens on its curves, not on the subjects of the last", async (play) => {
  await play.example("A simulated cohort");
  await play.button("Put subject 1 on the timeline").waitFor();
  await play.example("Rain and the street");
  await play.lane("Street").waitFor();
});

scene("a simulated study hides the truth until it is revealed", async (play, page) => {
  await showSubjects(play);
  await play.button("Simulate a study").click();
  await play.type("Number of subjects", "1000");
  await play.button("watched throughout").click();
  await play.button("Simulate").click();
  await page.getByText("subjects 1–50 of 1,000").waitFor();
  const name = "Street: dry → wet given Weather = rain";
  assert.deepEqual(await cells(play, name), ["0.1"]);
  await fit(play);
  await play.button("Reveal the truth").click();
  const [estimate, truth] = (await cells(play, name)).map(parseFloat);
  assert.ok(truth === 3 && Math.abs(estimate - 3) < 0.6, `${estimate} for ${truth}`);
});

scene("a learned arc is rejected and accepted on the canvas", async (play, page) => {
  await showSubjects(play);
  await play.button("Simulate a study").click();
  await play.button("watched throughout").click();
  await play.button("Simulate").click();
  await play.button("Remove parent Weather").click();
  await play.button("Find arcs").click();
  const verdict = page.locator(".verdict");
  assert.ok(Number(await verdict.locator("text").textContent()) > 100);
  await verdict.locator(".reject").click();
  await verdict.waitFor({ state: "detached" });
  await play.button("Restore Weather → Street").click();
  await verdict.locator(".accept").click();
  await play.button("Remove parent Weather").waitFor();
  assert.equal((await cells(play, "Weather → Street", "Arcs"))[1], "drawn");
});

scene("a data set is not stored or shared, and is not lost without a word", async (play, page) => {
  await play.button("Share").click();
  const link = await play.labelled("The link").inputValue();
  await page.keyboard.press("Escape");
  await drop(play, "streets.csv", "id,time,Street\nSecretLane,0,dry\nSecretLane,1,wet\nMill,0,wet");
  await play.button("Use as the data set").click();
  await play.button("Share").click();
  assert.equal(await play.labelled("The link").inputValue(), link);
  await page.keyboard.press("Escape");

  await play.button("Close the data set").click();
  await play.button("Bring back streets.csv").click();
  await play.button("Put subject SecretLane on the timeline").waitFor();
  assert.doesNotMatch(await page.evaluate(() => JSON.stringify([localStorage, sessionStorage])), /SecretLane/);
  await page.reload();
  await page.getByText("It was streets.csv. Data are never autosaved").waitFor();
});
