import assert from "node:assert/strict";
import { assertNear, eventually, scene } from "./harness.js";

async function openHood(play, example, view) {
  await play.example(example);
  await play.methods("Under the hood");
  await play.button(view).click();
  await play.settled();
}

function says(page, part, pattern) {
  return eventually(async () => assert.match((await page.locator(part).allTextContents()).join(" "), pattern));
}

scene("an entry of the paper's Q lights its variable and its cell, and the reverse", async (play, page) => {
  await openHood(play, "Two variables", "Joint matrix");
  await play.moveTo(await play.spot(page.locator(".hood-map .backdrop"), 7 / 8, 3 / 8));
  await says(page, ".hood-entry", /\(a1, b0\) → \(a1, b1\): 5 B jumps from b0 to b1, given A = a1/);
  const lit = await page.locator(".inspector .lit input").getAttribute("aria-label");
  assert.equal(lit,  "Rate of B from b0 to b1 given A = a1");
  assert.equal(await page.locator(".network .lit").count(), 1);

  await play.node("A").click();
  await play.labelled("Rate of A from a0 to a1").hover();
  await eventually(async () => assert.equal(await page.locator(".lit-entry").count(), 2));

  await play.button("Chances M").click();
  await page.locator(".hood-map").focus();
  for (const key of ["ArrowDown", "ArrowRight", "ArrowRight"]) await page.keyboard.press(key);
  await says(page, ".hood-entry", /\(a0, b0\) → \(a0, b1\): 0\.375/);
  await play.button("As a table").click();
  assert.equal(await page.locator(".hood-numbers tr").count(), 1 + 11);
});

scene("the series closes in on the curves' own value, and follows l and θ", async (play, page) => {
  await openHood(play, "Two variables", "Series");
  await play.button("Previous piece").click();
  await says(page, ".hood-canvas svg", /0\.5618/);
  await play.labelled("l, the last term").fill("2");
  await says(page, ".hood-readings", /0\.762/);
  await play.labelled("θ, the ticks expected in a piece").fill("3");
  await says(page, ".hood-readings", /0\.323/);
  await play.button("Undo").click();
  await says(page, ".hood-readings", /0\.762/);
});

scene("a factored step shows the paper's numbers in Eq. 2", async (play, page) => {
  await openHood(play, "Two variables", "Factored step");
  await play.type("Time", "0");
  const numbers = "0.5 0.5 0.6 0.625 0.375 0.5 0.5 0.4 0.375 0.625 0.75 0.25 0.5625 0.4375";
  await says(page, ".hood-equation mn", new RegExp(`^${numbers}$`));
  assertNear(await play.reading("KL lost"), 2.1e-5, 1e-6);
});

scene("a finer tolerance takes more steps of RKF, and some are rejected", async (play, page) => {
  await openHood(play, "Rain and the street", "Runge–Kutta steps");
  const drawn = async (stop) => {
    await play.labelled("The error allowed in one step").fill(stop);
    await play.settled();
    return Promise.all([".weight", ".rejected"].map((kind) => page.locator(`.hood-canvas ${kind}`).count()));
  };
  const [[few, rejected], [many]] = [await drawn("4"), await drawn("0")];
  assert.ok(rejected > 0 && many > 3 * few, `${few}, ${rejected}, ${many}`);
  await says(page, ".hood-readings", new RegExp(`Accepted${many}`));
});

scene("a large network gets a block of Q, and a way to the factored series", async (play, page) => {
  await openHood(play, "Ising ring", "Joint matrix");
  await says(page, ".hood-side .caution", /1,048,576 rows.*block of x0, x1, x19/);
  await play.button("Series").click();
  await play.button("Follow the factored belief").click();
  await says(page, ".hood-canvas svg", /projected ticks/);
});
