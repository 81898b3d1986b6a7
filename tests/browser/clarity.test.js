// The page says what its numbers are, shows only what is in use, and says why when it will not do something.

import assert from "node:assert/strict";
import { eventually, scene } from "./harness.js";

const text = (locator) => locator.innerText().then((words) => words.replace(/\s+/g, " "));
const reads = (locator, pattern) => eventually(async () => assert.match(await text(locator), pattern));

scene("the numbers' heading says what they are given", async (play, page) => {
  const heading = page.locator(".ruler .given");
  await reads(heading, /^probability, given evidence up to t$/);
  await play.button("smooth").click();
  await reads(heading, /^probability, given all the evidence$/);
  await play.button("Table of Weather").click();
  await page.getByRole("heading", { name: "Probabilities of Weather, given all the evidence" }).waitFor();
  await page.keyboard.press("Escape");
  await play.example("An M/M/s/K queue");
  await reads(heading, /^probability, given no evidence$/);
});

scene("a new model has exact alone, smooths without a word, and is one click from factored", async (play, page) => {
  await play.button("New").click();
  await play.button("Add variable").click();
  await play.button("smooth").click();
  await play.settled();
  assert.deepEqual(await page.locator(".ruler .value").allTextContents(), ["exact"]);
  assert.equal(await page.locator(".method-notes p").count(), 0);
  // The row under the lanes keeps its place for the likelihood, and has nothing to say yet.
  assert.equal(await page.locator(".error-lane").innerHTML(), "");
  await play.button("filter").click();
  await page.getByRole("checkbox", { name: "factored" }).check();
  assert.equal(await play.probability("A = a0", "factored"), await play.probability("A = a0"));
  // The two agree but for rounding, which must not be blown up to fill the lane.
  assert.equal(await page.locator(".error-lane .scale.top").textContent(), "1e−6");
  assert.equal(await play.labelled("KL of factored").textContent(), "≈0");
});

scene("the settings name the methods in words, and explain each setting where it stands", async (play) => {
  await play.methods();
  const list = await text(play.labelled("Settings").locator(".method-list"));
  assert.doesNotMatch(list, /-rkf|-uniformization|mean-field|importance-sampling/);
  assert.match(list, /θ The length of a piece of time.* l The most ticks/);
  await reads(play.page.locator(".method-views"), /“The paper” is Celikkaya/);
});

scene("with every method on, the curves keep their room and the largest error names no one variable", async (play, page) => {
  const height = async () => (await play.lane("Weather").locator(".plot").boundingBox()).height;
  const before = await height();
  await reads(page.locator(".error-lane"), /largest of all.*At the playhead, Weather is furthest/);
  await play.methods();
  for (const box of await page.locator(".method-list [type=checkbox]").all()) await box.check();
  await play.labelled("sparse: states kept").waitFor();
  await play.button("Curves").click();
  await play.settled();
  assert.ok((await height()) > 0.85 * before);
  await page.setViewportSize({ width: 390, height: 844 });
  await reads(page.locator(".unlisted"), /^\+\d more$/);
});

scene("Figure 2 has a colour for each method, and a key sets its line off", async (play, page) => {
  await play.methods("Compare");
  const figure = play.labelled("Figure 2. Error against running time");
  await figure.locator(".point").first().waitFor();
  const styles = (property) => figure.locator(".series").evaluateAll((all, key) => all.map((own) => getComputedStyle(own)[key]), property);
  const colours = await styles("color");
  assert.ok(colours.length >= 6 && new Set(colours).size === colours.length);
  await figure.getByRole("listitem").first().hover();
  await eventually(async () => assert.deepEqual((await styles("opacity")).map((own) => own === "1"), colours.map((_, index) => index === 0)));
  await page.mouse.move(0, 0);
});

scene("an example opens on its curves, and its hint follows a new name", async (play, page) => {
  await play.button("Start").click();
  await play.methods("Bounds");
  await play.example("Drug effect");
  await play.lane("Hungry").waitFor();
  assert.equal(await play.button("Matrix").getAttribute("aria-pressed"), "true");
  await play.click(await play.spot(play.node("Hungry")));
  await play.type("Variable name", "Appetite");
  await reads(page.locator(".hint"), /on the Appetite lane/);
  await play.button("Delete Appetite").click();
  await eventually(async () => assert.doesNotMatch(await text(page.locator(".hint")), /Appetite/));
});

scene("a new state or reading takes the typing, even on a later page", async (play, page) => {
  await play.button("Add state").click();
  await page.keyboard.type("icy");
  await page.keyboard.press("Enter");
  assert.equal(await play.probability("Street = icy"), "0.0000");
  for (let states = 3; states < 13; states++) await play.button("Add state").click();
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Name of state 13");
  await play.example("A noisy diagnosis");
  await play.button("Sensors").click();
  await play.button("Add reading").click();
  await page.keyboard.type("unclear");
  await page.keyboard.press("Enter");
  await reads(play.lane("Test"), /unclear/);
});

scene("a time past the end lengthens the timeline, in one step of undo", async (play) => {
  await play.type("Time", "40");
  assert.equal(await play.labelled("End of the timeline").inputValue(), "40");
  assert.equal(await play.probability("Weather = rain"), "0.3333");
  await play.button("Undo").click();
  assert.equal(await play.labelled("End of the timeline").inputValue(), "10");
});

scene("the row under the pointer names the state that a click will observe", async (play, page) => {
  for (const [row, state] of ["clear", "rain"].entries()) {
    const { x, y } = await play.laneSpot("Weather", 8, row);
    await page.mouse.move(x, y);
    await reads(play.lane("Weather").locator(".state-rows"), new RegExp(`^◇ observe ${state}$`));
  }
});

scene("an observation that cannot move says why, and its fields cover no lane", async (play, page) => {
  const plots = () => page.locator(".plot").evaluateAll((all) => all.map((plot) => plot.getBoundingClientRect().bottom));
  const before = await plots();
  await play.drag(await play.laneSpot("Street", 2.5, 1), await play.laneSpot("Street", 6.5, 1));
  await reads(page.getByRole("alert"), /It cannot go there, since you have seen Street = dry from 5.5 to 7.5/);
  assert.deepEqual(await plots(), before);
  assert.ok((await play.labelled("Selected observation").boundingBox()).y >= Math.max(...before));
  await play.type("Observed from", "10");
  await play.button("Street = wet at 10").press("ArrowRight");
  await reads(page.getByRole("alert"), /The timeline runs from 0 to 10/);
});

scene("an embed without the lower half keeps a menu of the methods", async (play, page) => {
  await page.goto(`${page.url()}?bare#embed&example=rain&panels=network,controls`);
  await play.button("Methods and settings").click();
  await page.getByRole("checkbox", { name: "Mean field" }).check();
  await page.keyboard.press("Escape");
  assert.ok(await page.getByRole("checkbox", { name: "mean field" }).isChecked());
});

scene("the first observation moves no lane, and a share of time has its sentence", async (play, page) => {
  await play.button("New").click();
  await play.button("Add variable").click();
  await play.settled();
  const plot = play.lane("A").locator(".plot");
  const before = await plot.boundingBox();
  await play.click(await play.spot(plot, 0.5, 0.25));
  await page.getByText("log-likelihood").waitFor();
  assert.deepEqual(await plot.boundingBox(), before);

  await play.button("Ask").click();
  await play.button("How much time in …?").click();
  await page.locator(".answer-value").filter({ hasText: /^0\.5$/ }).waitFor();
});
