import assert from "node:assert/strict";
import { assertNear, eventually, reference, scene } from "./harness.js";

scene("the paper's example is built from an empty canvas, by pointer and keys", async (play, page) => {
  await play.button("New").click();
  const canvas = play.labelled("Network");
  for (const across of [0.25, 0.7]) {
    const { x, y } = await play.spot(canvas, across);
    await page.mouse.dblclick(x, y);
  }
  await play.drawArc("A", "B");

  await play.labelled("Rate of B from b0 to b1 given A = a0").click();
  for (const rate of ["3", "4", "5", "6"]) {
    await page.keyboard.type(rate);
    await page.keyboard.press("Tab");
  }
  await play.click(await play.spot(play.node("A")));
  await play.type("Rate of A from a0 to a1", "1");
  await play.type("Rate of A from a1 to a0", "2");
  await play.button("Start").click();
  await play.type("Initial probability of A = a0", "0.6");

  await play.click(await play.spot(play.node("B")));
  await play.labelled("Add parent").focus();
  await page.keyboard.press("ArrowDown");
  await play.type("Initial probability of B = b0 given A = a0", "2/3");
  await play.type("Initial probability of B = b0 given A = a1", "0.25");

  await play.drag(await play.laneSpot("B", 0.5, 0), await play.laneSpot("B", 1, 0));
  assert.deepEqual(await play.evidence("B"), ["B = b0 from 0.5 to 1"]);
  await page.keyboard.press("Escape");
  await play.click(await play.spot(play.labelled("Playhead"), 0.5));
  assert.equal(await play.labelled("Time").inputValue(), "1");
  assert.equal(await play.probability("A = a0", "exact"), "0.7646");
  await page.getByRole("checkbox", { name: "factored" }).check();
  assert.equal(await play.probability("A = a0", "factored"), "0.7634");
  assertNear(await play.reading("Log-likelihood, exact"), -2.348377, 5e-4);
});

scene("the first screen shows the network, a matrix and two lanes in which the methods part", async (play, page) => {
  const parts = [play.node("Weather"), play.labelled("Rates of Street given Weather = clear"), play.lane("Weather")];
  for (const part of [...parts, play.lane("Street"), play.labelled("Error against exact")]) {
    const { y, height } = await part.boundingBox();
    assert.ok(y >= 0 && y + height <= 768);
  }
  assert.equal(await page.evaluate(() => document.documentElement.scrollHeight), 768);
  const [p, q] = [await play.probability("Weather = rain"), await play.probability("Weather = rain", "factored")];
  assert.ok(p - q > 0.3);
  await play.labelled("Variable whose error is shown").selectOption("Weather");
  assertNear(await play.reading("KL of factored"), p * Math.log(p / q) + (1 - p) * Math.log((1 - p) / (1 - q)), 1e-3);
  await play.labelled("Variable whose error is shown").selectOption("Street");
  assert.ok((await play.reading("KL of factored")) < 0.1);
});

scene("the drug network follows a dragged observation before it is released", async (play, page) => {
  await play.example("Drug effect");
  await play.type("Time", "3");
  const atRest = reference("drug-effect", {}, "Stomach", 3);
  assert.equal(await play.probability("Stomach = empty"), atRest);

  const [values, pictures] = [new Set([atRest]), new Set([await play.pixels("Stomach")])];
  await play.press(await play.spot(play.button("Hungry = no at 1")));
  for (const time of [1.5, 2, 2.5]) {
    await play.moveTo(await play.laneSpot("Hungry", time, 0));
    assert.deepEqual(await play.evidence("Hungry"), [`Hungry = no at ${time}`]);
    values.add(await play.probability("Stomach = empty"));
    pictures.add(await play.pixels("Stomach"));
  }
  await page.mouse.up();
  assert.deepEqual([values.size, pictures.size], [4, 4]);

  await play.button("Undo").click();
  assert.equal(await play.probability("Stomach = empty"), atRest);
});

scene("the toroid shows factored curves at once, and answers while exact fills in", async (play) => {
  await play.example("Ising toroid");
  const factored = (time) => reference("toroid-20", { method: "factored-uniformization" }, "x2", time);
  const progress = play.labelled("Progress of exact");
  await eventually(async () => assert.equal(await play.legend("x2 = 0", "factored").textContent(), factored(1)));
  assert.equal(await play.legend("x2 = 0").textContent(), "–");

  await play.click(await play.spot(play.labelled("Playhead"), 0.25));
  assert.equal(await play.legend("x2 = 0", "factored").textContent(), factored(0.25));
  await eventually(async () =>
    assert.equal(await play.legend("x2 = 0").textContent(), reference("toroid-20", {}, "x2", 0.25)),
  );
  assert.ok((await progress.getAttribute("aria-valuenow")) < 100);

  await play.click(await play.spot(play.labelled("Playhead"), 0.999));
  assert.equal(await play.probability("x2 = 0"), reference("toroid-20", {}, "x2", 1));
  assert.equal(await progress.count(), 0);
});

scene("every example in the gallery opens and gives probabilities", async (play, page) => {
  await play.button("Examples").click();
  await page.locator(".gallery").waitFor();
  const names = await page.locator(".example > button").allTextContents();
  await page.keyboard.press("Escape");
  assert.ok(names.length >= 10 && names.includes("An imagined life course"));
  for (const name of names.filter((name) => !name.startsWith("Ising"))) {
    await play.example(name);
    if (name === "A simulated cohort") await play.button("Curves").click();
    await play.settled();
    assert.equal(await play.labelled("Title").inputValue(), name);
    const exact = await page
      .locator(".lanes .legend")
      .first()
      .getByLabel(/^P\(.*, exact$/)
      .allTextContents();
    // A heat strip lists only its likeliest states.
    if (await page.getByLabel(/^Mean of/).count()) continue;
    assertNear(
      exact.reduce((sum, text) => sum + Number(text), 0),
      1,
      3e-4,
    );
  }
});

scene("an Ising network takes its size, τ and β from the gallery", async (play, page) => {
  await play.button("Examples").click();
  await play.type("Ising ring: size", "2");
  assert.match(await page.getByRole("alert").textContent(), /at least 3/);
  await play.type("Ising ring: size", "5");
  await play.type("Ising ring: τ", "6");
  await play.type("Ising ring: β", "0");
  await play.button("Ising ring").click();
  assert.equal(await page.locator(".node").count(), 5);
  await play.button("Matrix").click();
  assert.match(await play.labelled("Rate of x0 from 0 to 1 given x4 = 1, x1 = 1").getAttribute("aria-description"), /^= 3$/);
});

scene("a network too large for exact says so, and still shows the factored curves", async (play, page) => {
  await play.button("Examples").click();
  await play.type("Ising ring: size", "400");
  await play.button("Ising ring").click();
  await play.showMethod("Exact");
  assert.equal(await play.probability("x0 = 1", "factored RKF"), "1.0000");
  assert.match(await page.locator(".method-notes").first().textContent(), /too large for exact.*4,194,304/);
  assert.match(await play.labelled("Error against sampling").textContent(), /Sampling stands in for exact/);
  await play.button("Heat map").click();
  await play.moveTo(await play.laneSpot("x1", 0.2, 0));
  await page.mouse.wheel(0, 100_000);
  assert.match(await play.probability("x399 = 1", "factored RKF"), /^0\.\d{4}$/);
});
