// The Ask tab: sentences, answers, sweeps and the tables of a small chain.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { assertNear, eventually, scene } from "./harness.js";

const row = (play, number) => play.labelled(`Question ${number}`);
const formula = (play, number) => play.labelled(`Formula of question ${number}`).inputValue();

async function answer(play, number) {
  await play.settled();
  return play.labelled(`Answer ${number}`).and(play.page.locator("output")).textContent();
}

/** Picks a sentence, and fills its blanks in turn: a menu by its words, and a field by typing. */
async function ask(play, topic, blanks = {}) {
  await play.button(topic).click();
  await fill(play, await play.page.locator(".question-row").count(), blanks);
}

async function fill(play, number, blanks) {
  for (const [label, text] of Object.entries(blanks)) {
    const blank = row(play, number).getByLabel(label, { exact: true });
    if (await blank.evaluate((element) => element.tagName === "SELECT")) {
      await blank.selectOption({ label: text });
    } else {
      await blank.click();
      await play.page.keyboard.press("ControlOrMeta+a");
      await play.page.keyboard.type(text);
      await play.page.keyboard.press("Enter");
    }
    await play.drawn();
  }
}

async function newCounter(play, { highest, up = "λ", down = "μ", values }) {
  await play.button("New").click();
  await play.button("Add counter").click();
  await play.labelled("Rate up").fill(up);
  await play.labelled("Rate down").fill(down);
  await play.type("Highest count", highest);
  for (const [name, value] of Object.entries(values)) await play.type(`Value of ${name}`, value);
  await play.button("Ask").click();
}

const coldSpare = (play) => newCounter(play, { highest: "2", values: { λ: "0.01", μ: "0.1" } });

async function cells(play, label) {
  await play.settled();
  const texts = await play.labelled(label).and(play.page.locator("table")).getByRole("row").allInnerTexts();
  return texts.map((text) => text.trim().replaceAll(/\s+/g, " "));
}

async function download(play, name) {
  const started = play.page.waitForEvent("download");
  await play.button(name).click();
  return readFileSync(await (await started).path(), "utf8");
}

const twoClasses = {
  format: "ctbn-scenario",
  version: 1,
  horizon: 2,
  variables: [
    {
      name: "X",
      states: [1, 2, 3, 4],
      initial: [0, 0, 1, 0],
      rates: [
        {
          matrix: [
            [-2, 2, 0, 0],
            [1, -1, 0, 0],
            [1, 2, -4, 1],
            [0, 0, 0, 0],
          ],
        },
      ],
    },
  ],
};

scene("the barber: a mean, a share, and the customers gained at double speed", async (play) => {
  await newCounter(play, { highest: "2", values: { λ: "3", μ: "4" } });
  await ask(play, "What is the mean of …?", { When: "in the long run" });
  const room = { "Condition: relation": "is below", When: "in the long run" };
  await ask(play, "How likely is …?", room);
  await ask(play, "How likely is …?", { ...room, "What if": "μ has another value", "Other value of μ": "8" });
  await ask(play, "Combine answers …");
  await ask(play, "Combine answers …", { Operation: "times", "Second operand": "λ" });
  assert.equal(await formula(play, 3), "with(μ = 8, P(N < 2, inf))");
  assert.deepEqual([await answer(play, 1), await answer(play, 2), await answer(play, 5)], ["0.810811", "0.756757", "0.451379"]);

  // The arithmetic follows a change to the answer that it works on.
  await fill(play, 3, { "Other value of μ": "4" });
  assert.equal(await answer(play, 5), "0");
});

scene("a counter's jumps are counted from any state, or from one", async (play) => {
  await newCounter(play, { highest: "2", values: { λ: "3", μ: "4" } });
  await ask(play, "How often does it jump …?", { When: "in the long run" });
  // The long run is (16, 12, 9) / 37.
  assert.deepEqual([await formula(play, 1), await answer(play, 1)], ["flow(N, any, +1, inf)", "2.27027"]);
  await fill(play, 1, { Step: "one lower" });
  assert.deepEqual([await formula(play, 1), await answer(play, 1)], ["flow(N, any, -1, inf)", "2.27027"]);
  await fill(play, 1, { "State left": "2" });
  assert.deepEqual([await formula(play, 1), await answer(play, 1)], ["flow(N, 2, 1, inf)", "0.972973"]);
  await fill(play, 1, { "State entered": "2" });
  assert.equal(await formula(play, 1), "flow(N, 1, 2, inf)");
  await fill(play, 1, { "State left": "any state", "What if": "μ has another value", "Other value of μ": "8" });
  assert.equal(await answer(play, 1), "2.72165");
});

scene("the phone lines: the share that is lost, swept over the number of lines", async (play) => {
  await newCounter(play, { highest: "5", up: "λ (N < s)", down: "μ N", values: { λ: "2", μ: "3", s: "1" } });
  await ask(play, "How likely is …?", { "Condition: value": "s", When: "in the long run" });
  assert.equal(await answer(play, 1), "0.4");
  await play.button("Sweep").click();
  await play.settled();
  assert.deepEqual(await play.page.locator(".sweep .point title").allTextContents(), [
    "exact: 0.4 at 1",
    "exact: 0.117647 at 2",
    "exact: 0.0254777 at 3",
    "exact: 0.00422833 at 4",
    "exact: 0.00056346 at 5",
  ]);

  await play.labelled("Parameter with a curve for each value").selectOption({ label: "a curve for each λ" });
  await play.type("Curves: from", "1");
  await play.type("Curves: to", "4");
  await play.settled();
  assert.deepEqual(await play.page.locator(".sweep .keys li").allTextContents(), [1, 2, 3, 4].map((λ) => `exact at λ = ${λ}`));
  const table = (await download(play, "Download the sweep as CSV")).trim().split("\n");
  assert.match(table[0], /^s,"P\(N = s, inf\) at λ = 1",/);
  assert.equal(table.length, 6);
  assertNear(table[2].split(",")[2], 2 / 17, 1e-12);
  assert.match(await download(play, "Download the sweep as SVG"), /^<svg[^]*P\(N = s, inf\)[^]*λ = 4/);
});

scene("the cold spare: time to failure, its variance, availability and survival", async (play) => {
  await coldSpare(play);
  await ask(play, "How long until …?");
  await ask(play, "How long until …?", { "What is asked": "The variance" });
  await ask(play, "How likely is …?", { "Condition: relation": "is below", When: "in the long run" });
  await ask(play, "Will it reach …?", { "What is asked": "The chance that at no point", "Time asked about": "1000" });
  const answers = async () => Promise.all([1, 2, 3, 4].map((number) => answer(play, number)));
  assert.deepEqual(await answers(), ["1200", "1420000", "0.990991", "0.435119"]);

  await play.type("Value of λ", "0.02");
  assert.equal(await answer(play, 1), "350");
  await play.page.waitForTimeout(1200);
  await play.page.reload();
  await play.button("Ask").click();
  await row(play, 4).waitFor();
  assert.equal(await answer(play, 1), "350");
});

scene("the boat: how long until two of three devices are down", async (play) => {
  await play.button("New").click();
  await play.button("Add variable").click();
  await play.type("Name of state 1", "up");
  await play.type("Name of state 2", "down");
  await play.type("Rate of A from down to up", "0");
  await play.button("Duplicate A").click();
  await play.type("Rate of B from up to down", "1/1.5");
  await play.button("Duplicate B").click();
  await play.type("Rate of C from up to down", "1/3");
  await play.button("Ask").click();
  const twoDown = { "Condition: subject": "the number that are down", "Condition: value": "2" };
  await ask(play, "How long until …?", twoDown);
  await ask(play, "Will it reach …?", { "What is asked": "The chance that at no point", ...twoDown, "Time asked about": "1" });
  assert.deepEqual([await answer(play, 1), await answer(play, 2)], ["1.35", "0.549682"]);

  await ask(play, "How long until …?");
  await row(play, 3).getByRole("button", { name: "Condition: add “and” or “or”" }).click();
  await fill(play, 3, { "Condition: joint 2": "or" });
  assert.deepEqual([await formula(play, 3), await answer(play, 3)], ["mean_time_to(C = down or A = down)", "0.75"]);
  await play.button("Remove question 1").click();
  assert.equal(await answer(play, 2), "0.75");
});

scene("an answer follows a slider as it is dragged, and a renaming rewrites its question", async (play, page) => {
  await play.example("An M/M/s/K queue");
  await play.button("Ask").click();
  const seen = [await answer(play, 1)];
  const slider = play.labelled("Slider of λ");
  await play.press(await play.spot(slider, 0.3));
  for (const across of [0.62, 0.9]) {
    await play.moveTo(await play.spot(slider, across));
    seen.push(await answer(play, 1));
  }
  await page.mouse.up();
  assert.equal(new Set(seen).size, 3);
  await play.button("Options of s").click();
  await play.type("Parameter name", "servers");
  assert.equal(await formula(play, 2), "P(N >= servers, inf)");
});

scene("an answer says what it is given, and a typed formula is checked in place", async (play, page) => {
  await play.button("Ask").click();
  await ask(play, "How likely is …?", { "Condition: subject": "Weather" });
  assert.match(await row(play, 1).textContent(), /given the evidence up to then/);
  assertNear(await answer(play, 1), 0.658, 1e-4);
  await fill(play, 1, { Given: "given all the evidence" });
  assert.equal(await formula(play, 1), "P(Weather = rain, 3, smooth)");
  assert.match(await row(play, 1).locator(".remarks").textContent(), /given all the evidence/);

  await play.type("Formula of question 1", "60 P(Wether = rain, 3)");
  assert.match(await page.getByRole("alert").textContent(), /did you mean "Weather"/);
  await play.type("Formula of question 1", "60 P(Weather = rain, 3)");
  assertNear(await answer(play, 1), 60 * 0.658, 1e-2);
});

scene("a question with a free time is a lane", async (play) => {
  await coldSpare(play);
  await play.type("End of the timeline", "2000");
  await ask(play, "Will it reach …?", { "What is asked": "The chance that at no point", When: "up to each time t" });
  await play.button("See its curve").click();
  await play.type("Time", "1000");
  const question = "1 - reaches(N = 2, t)";
  await play.lane(question).waitFor();
  assert.equal(await play.reading(question), 0.4351);
  assert.match(await play.lane(question).getByRole("img").getAttribute("aria-label"), /starts at 1 and ends at 0.188/);
  const before = await play.pixels(question);
  await play.type("Value of λ", "0.02");
  await play.settled();
  assert.notEqual(await play.pixels(question), before);
});

scene("a student's formula is drawn over the sweep, and tested at other values", async (play, page) => {
  await coldSpare(play);
  await ask(play, "How long until …?");
  await play.button("Check my formula").click();
  const verdictOn = async (text) => {
    await play.type("Your formula", text);
    await play.settled();
    return play.labelled("Verdict").textContent();
  };
  assert.match(await verdictOn("(λ + μ)/λ^2"), /^Not quite\. At the present values it gives 1100, and the exact answer is 1200\./);
  assert.match(await verdictOn("12/λ"), /^Not quite\. It fits the present values, but at λ = /);
  assert.match(await verdictOn("(2 lambda + mu)/λ²"), /^Right\./);
  const [own, exact] = await page.locator(".sweep .series .line").evaluateAll((lines) => lines.map((line) => line.getAttribute("d")));
  assert.equal(own, exact);
  await play.type("Your formula", "mean_time_to(N = 2)");
  assert.match(await page.getByRole("alert").textContent(), /in the parameters alone/);
});

scene("the working has the model's own symbols", async (play) => {
  await coldSpare(play);
  await ask(play, "How long until …?");
  await play.button("Show the working").click();
  assert.deepEqual(await cells(play, "First-step equations"), [
    "λ m(0) = 1 + λ m(1) m(0) = 1200",
    "(μ + λ) m(1) = 1 + μ m(0) + λ m(2) m(1) = 1100",
    "m(2) = 0 m(2) = 0",
  ]);
  await ask(play, "How likely is …?", { When: "in the long run" });
  assert.equal((await cells(play, "Balance equations"))[1], "(μ + λ) π(1) = λ π(0) + μ π(2) π(1) = 0.0900901");
});

scene("a small chain shows its matrices and classes, and an infinite answer is explained", async (play, page) => {
  await play.openFile("classes.json", twoClasses);
  await play.lane("X").waitFor();
  await play.button("Ask").click();
  await play.button("P(t)").click();
  await play.type("Time", "0.5");
  assert.equal((await cells(play, "P(t)"))[1], "1 0.4821 0.5179 0 0");
  await play.button("Jump chain").click();
  assert.deepEqual((await cells(play, "Jump chain")).slice(3), ["3 0.2500 0.5000 0 0.2500 4 0.25", "4 0 0 0 1.0000 0 ∞"]);
  await play.button("Classes").click();
  assert.deepEqual(await page.locator(".classes li").allTextContents(), [
    "Class 1 {1; 2}: closed, so recurrent",
    "Class 2 {3}: left for good sooner or later, so transient",
    "Class 3 {4}: absorbing",
  ]);
  assert.equal(await page.locator(".classes .member.closed").count(), 3);
  await play.button("Stationary distribution").click();
  assert.match((await cells(play, "Long run of X"))[2], /^2 0\.5000/);
  await ask(play, "How long until …?");
  assert.equal(await answer(play, 1), "∞");
  assert.match(await row(play, 1).textContent(), /The chance that it ever does is 0\.25/);
});

scene("many runs pile up beside the exact answer", async (play, page) => {
  await coldSpare(play);
  await ask(play, "How long until …?");
  await play.button("Simulate").click();
  const first = await play.reading("Estimate from the runs");
  assertNear(first, 1200, 150);
  assert.ok((await page.locator(".bins .bin").count()) > 10);
  assert.match(await play.labelled("Simulated runs").textContent(), /exactly it is 1200/);
  await play.button("Run again").click();
  assert.notEqual(await play.reading("Estimate from the runs"), first);
  await play.button("10,000").click();
  assertNear(await play.reading("Estimate from the runs"), 1200, 50);
});

scene("past exact's limit, sampling is offered with its band", async (play) => {
  const coin = (_, index) => ({ name: `C${index}`, states: [0, 1], initial: [1, 0], rules: [{ by: 1, rate: 1 }] });
  const variables = Array.from({ length: 40 }, coin);
  const questions = ["P(C0 + C1 = 2, 1)", "P(C0 = 1, inf)"];
  await play.openFile("coins.json", { format: "ctbn-scenario", version: 2, horizon: 1, variables, questions });
  await play.node("C0").waitFor();
  await play.button("Ask").click();
  await eventually(async () => assert.match(await row(play, 2).textContent(), /too large for exact/));
  await play.settled();
  await play.button("Estimate it by sampling").click();
  await eventually(async () => assertNear((await answer(play, 1)).replace("≈", ""), (1 - Math.exp(-1)) ** 2, 0.02));
  assert.match(await row(play, 1).textContent(), /95% band 0\.\d+ to 0\.\d+/);
});

scene("a history that fits the evidence agrees with it, whatever the seed", async (play, page) => {
  await play.button("Simulate").click();
  await page.getByLabel("fit the evidence").check();
  const pictures = new Set();
  for (let draw = 0; draw < 5; draw++) {
    for (const [time, state] of [["2.5", /^wet/], ["6", /^dry/]]) {
      await play.type("Time", time);
      await play.settled();
      await eventually(async () => assert.match(await play.lane("Street").locator(".legend-row.true").textContent(), state));
    }
    pictures.add(await play.pixels("Weather"));
    await play.button("Another").click();
  }
  assert.ok(pictures.size > 2);
  assert.equal((await play.evidence("Street")).length, 2);
});
