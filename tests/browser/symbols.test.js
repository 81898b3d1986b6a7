// Parameters, rules, counters and the state diagram.

import assert from "node:assert/strict";
import { assertNear, eventually, readJson, scene } from "./harness.js";

const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };
const wetting = "Rate of Street from dry to wet given Weather = clear";
const tab = (play, name) => play.labelled("Table").getByRole("button", { name, exact: true }).click();
const valueOf = (play, name) => play.labelled(`Value of ${name}`).inputValue();

/** Each step is one gesture: a click, with any typing that follows it. */
async function perform(limit, gestures) {
  assert.ok(gestures.length <= limit, `${gestures.length} gestures`);
  for (const gesture of gestures) await gesture();
}

async function newVariable(play) {
  await play.button("New").click();
  await play.button("Add variable").click();
}

async function newCounter(play, highest) {
  await play.button("New").click();
  await play.button("Add counter").click();
  await play.type("Highest count", highest);
}

scene("a queue with room for five takes at most 8 gestures", async (play) => {
  await perform(8, [
    () => play.button("New").click(),
    () => play.button("Add counter").click(),
    () => play.type("Highest count", "5"),
    () => play.type("Value of λ", "3"),
    () => play.type("Value of μ", "4"),
    () => play.type("Time", "1"),
  ]);
  assert.equal(await play.probability("N = 0"), "0.4024");
});

scene("three machines that strain one another take at most 20 gestures", async (play) => {
  const strain = (name, first, second) => [
    () => play.node(name).click(),
    () => play.type(`Rate of rule 1 of ${name}`, `if(${first} = down or ${second} = down, 0.2, 0.1)`),
  ];
  const seeUp = (name) => async () => play.click(await play.laneSpot(name, 9.99, 0));
  await perform(20, [
    () => play.button("New").click(),
    () => play.button("Add variable").click(),
    () => play.type("Name of state 1", "up"),
    () => play.type("Name of state 2", "down"),
    () => play.button("Duplicate A").click(),
    () => play.button("Duplicate B").click(),
    () => tab(play, "Rules"),
    ...strain("C", "A", "B"),
    ...strain("B", "A", "C"),
    ...strain("A", "B", "C"),
    () => play.type("End of the timeline", "10"),
    () => play.type("Time", "10"),
    ...["A", "B", "C"].map(seeUp),
  ]);
  assert.equal(await play.page.locator(".arc").count(), 6);
  assertNear(Math.exp(await play.reading("Log-likelihood, exact")), 0.7332, 4e-4);
});

scene("a name in a cell makes a slider, whose drag moves every rate as one undo step", async (play, page) => {
  assert.equal(await page.getByRole("slider", { name: /^Slider of/ }).count(), 0);
  await play.type(wetting, "lambda");
  await play.type("Rate of Street from wet to dry given Weather = clear", "2λ");
  assert.equal(await page.getByRole("slider", { name: /^Slider of/ }).count(), 1);
  const [start, before] = [await valueOf(play, "λ"), await play.probability("Street = wet")];

  const slider = play.labelled("Slider of λ");
  await play.press(await play.spot(slider, 0.4));
  await play.moveTo(await play.spot(slider, 0.6));
  const halfway = await play.probability("Street = wet");
  await play.moveTo(await play.spot(slider, 0.9));
  await page.mouse.up();
  assert.equal(new Set([before, halfway, await play.probability("Street = wet")]).size, 3);
  const value = Number(await valueOf(play, "λ"));
  await page.getByText(`= ${2 * value}`, { exact: true }).waitFor();

  await play.button("Undo").click();
  assert.deepEqual([await valueOf(play, "λ"), await play.probability("Street = wet")], [start, before]);
});

scene("a cell does arithmetic, and renaming a parameter rewrites its formulas", async (play) => {
  await play.type(wetting, "3*0.1");
  await play.page.getByText("stays about 3.3 hours").waitFor();
  await play.type(wetting, "2μ");
  await play.button("Options of μ").click();
  await play.type("Parameter name", "rho");
  assert.equal(await play.labelled(wetting).inputValue(), "2ρ");
});

scene("a fault is marked in place, and the last good curves stay", async (play, page) => {
  await tab(play, "Rules");
  const before = await play.probability("Street = wet");
  await play.type("Rate of rule 1 of Street", "if(Weather = rian, 3, 0.1)");
  assert.equal(await page.getByRole("alert").locator("mark").textContent(), "rian");
  assert.match(await page.getByRole("alert").textContent(), /did you mean "rain"/);
  assert.equal(await play.probability("Street = wet"), before);
});

scene("a name completes as it is typed, and naming a variable draws the arc", async (play, page) => {
  await play.node("Weather").click();
  await tab(play, "Rules");
  const rate = play.labelled("Rate of rule 1 of Weather");
  await rate.click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.type("1 + (Str");
  await page.keyboard.press("ArrowDown");
  await page.keyboard.press("Enter");
  await page.keyboard.type(" = we");
  await page.locator(".completions").getByText("wet", { exact: true }).click();
  await page.keyboard.type(")");
  await page.keyboard.press("Enter");
  assert.equal(await rate.inputValue(), "1 + (Street = wet)");
  assert.deepEqual(await page.locator(".arc title").allTextContents(), ["Street → Weather", "Weather → Street"]);
});

scene("in the diagram, a drag adds a transition and its rate is typed on the arrow", async (play, page) => {
  await newVariable(play);
  await play.button("Add state").click();
  await play.drag(await play.spot(play.button("State a0")), await play.spot(play.button("State a2")));
  await play.drawn();
  await page.keyboard.type("3");
  await page.keyboard.press("Enter");
  assert.equal(await play.labelled("Rate of A from a0 to a2").inputValue(), "3");

  await play.labelled("Arrow of A from a0 to a1").click();
  await page.keyboard.press("ControlOrMeta+a");
  await page.keyboard.press("Delete");
  await page.keyboard.press("Enter");
  assert.equal(await play.labelled("Arrow of A from a0 to a1").count(), 0);
  await play.type("Time", "1");
  assert.equal(await play.probability("A = a0"), Math.exp(-3).toFixed(4));
});

scene("the keyboard adds a transition too", async (play, page) => {
  await newVariable(play);
  await play.button("Add state").click();
  for (const state of ["a2", "a1"]) {
    await play.button(`State ${state}`).focus();
    await page.keyboard.press("Enter");
  }
  await page.keyboard.type("0.5");
  await page.keyboard.press("Enter");
  assert.equal(await play.labelled("Rate of A from a2 to a1").inputValue(), "0.5");
});

scene("a long counter is a heat strip with its mean, and a chain", async (play) => {
  await newCounter(play, "60");
  await play.type("Value of λ", "3");
  await play.type("Value of μ", "0");
  await play.type("Time", "2");
  assertNear(await play.reading("Mean of N, exact"), 6, 1e-3);
  const [first, second] = [await play.spot(play.button("State 0")), await play.spot(play.button("State 1"))];
  assert.ok(first.y === second.y && first.x < second.x);
  await play.click(await play.spot(play.lane("N").locator(".plot"), 0.5, 1 - 20.5 / 61));
  assert.deepEqual(await play.evidence("N"), ["N = 20 at 1"]);
  await play.page.mouse.move(0, 0);
  assertNear(await play.reading("Mean of N, exact"), 23, 1e-2);
});

scene("a counter that is too large is refused in its form", async (play, page) => {
  await newCounter(play, "1e9");
  assert.match(await play.labelled("New counter").getByRole("alert").textContent(), /more than the limit of 256/);
  assert.equal(await page.locator(".lane").count(), 0);
});

scene(
  "a copied variable takes its parameters to another scenario",
  async (play, page) => {
    await play.example("An epidemic");
    await play.node("Ada").click();
    await page.keyboard.press("ControlOrMeta+c");
    await play.example("Rain and the street");
    await play.node("Street").click();
    await page.keyboard.press("ControlOrMeta+v");
    await play.node("Ada").waitFor();
    assert.equal(await valueOf(play, "γ"), "0.15");
  },
  clipboard,
);

scene(
  "a pasted matrix in symbols asks for the value that it lacks",
  async (play, page) => {
    const latex = String.raw`$\lambda = 2$, \begin{pmatrix} -\lambda & \lambda \\ \mu & -\mu \end{pmatrix}`;
    await page.evaluate((text) => navigator.clipboard.writeText(text), latex);
    await page.keyboard.press("ControlOrMeta+v");
    await play.labelled("μ =").fill("6");
    await play.button("Use these values").click();
    await play.button("Make it a new scenario").click();
    assert.deepEqual([await valueOf(play, "λ"), await valueOf(play, "μ")], ["2", "6"]);
  },
  clipboard,
);

scene("τ and β of a toroid are live", async (play) => {
  await play.openToroid(3, 3);
  const before = await play.reading("Log-likelihood, exact");
  await play.type("Value of β", "0.1");
  await eventually(async () => assert.notEqual(await play.reading("Log-likelihood, exact"), before));
});

scene(
  "work that was stored as version 2 opens whole",
  async (play, page) => {
    const download = page.waitForEvent("download");
    await play.button("Save").click();
    const saved = JSON.parse(Buffer.concat(await (await (await download).createReadStream()).toArray()));
    const { parameters, sensors, evidence, questions } = readJson("frozen/version-2.json");
    assert.deepEqual([saved.parameters, saved.sensors, saved.evidence, saved.questions], [parameters, sensors, evidence, questions]);
  },
  { prepare: (page) => page.addInitScript((items) => Object.assign(localStorage, items), readJson("frozen/storage-2.json")) },
);
