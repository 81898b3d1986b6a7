import assert from "node:assert/strict";
import { assertNear, eventually, reference, scene } from "./harness.js";

scene("the cluster slider goes from single variables to exact, with hulls, in one step of undo", async (play, page) => {
  await play.example("Drug effect");
  await play.type("Time", "3");
  const [slider, hulls] = [play.labelled("Clusters"), page.locator(".hull")];
  const factored = () => play.probability("Stomach = empty", "factored");
  const single = reference("drug-effect", { method: "factored-uniformization" }, "Stomach", 3);
  const exact = reference("drug-effect", {}, "Stomach", 3);
  assert.deepEqual([await slider.getAttribute("aria-valuetext"), await factored()], ["single variables", single]);

  await play.press(await play.spot(slider, 0.05));
  await play.moveTo(await play.spot(slider, 0.5));
  assert.ok(Math.abs((await factored()) - exact) < Math.abs(single - exact) / 2);
  assert.match(await slider.getAttribute("aria-valuetext"), /^≤ \d+ states$/);
  assert.ok((await hulls.count()) > 1);
  await play.moveTo(await play.spot(slider, 1));
  await page.mouse.up();
  assert.deepEqual([await slider.getAttribute("aria-valuetext"), await factored()], ["exact", exact]);
  assert.equal(await hulls.count(), 1);

  await page.keyboard.press("ArrowLeft");
  assert.equal(await slider.getAttribute("aria-valuetext"), "≤ 512 states");
  await play.button("Undo").click();
  await play.button("Undo").click();
  assert.deepEqual([await factored(), await hulls.count(), await slider.inputValue()], [single, 0, "0"]);
});

scene("automatic clusters outlast the removal of a variable", async (play, page) => {
  await play.methods();
  await play.labelled("Size of automatic clusters").press("End");
  await play.button("Curves").click();
  assert.equal(await play.probability("Weather = rain", "factored"), await play.probability("Weather = rain"));
  assert.equal(await page.locator(".hull").count(), 1);
  await play.click(await play.spot(play.node("Street")));
  await page.keyboard.press("Delete");
  await play.settled();
  assert.deepEqual([await play.node("Street").count(), await page.locator(".hull").count()], [0, 0]);
});

scene("sampling shows its effective sample size, follows its settings, and warns of a collapse", async (play, page) => {
  await play.showMethod("Importance sampling");
  const sampled = () => play.probability("Weather = rain", "sampling");
  const first = await sampled();
  assertNear(first, await play.probability("Weather = rain"), 0.03);
  await play.click(await play.spot(play.node("Weather")));
  await play.methods();
  const least = async () => {
    await play.settled();
    const [, size] = (await play.labelled("Settings").textContent()).match(/particles are worth ([\d,]+)/);
    return Number(size.replaceAll(",", ""));
  };
  const usual = await least();
  assert.ok(usual > 500 && usual < 10_000 && (await play.reading("effective sample size")) >= usual);
  await play.type("seed of sampling", "5");
  assert.notEqual(await sampled(), first);
  assert.equal(await page.locator(".cautions").textContent(), "");
  await play.type("particles of sampling", "100");
  assert.ok((await least()) < 50);
  assert.match(await page.locator(".cautions").textContent(), /effective sample size has collapsed to .* of 100 particles/);
});

scene("Compare measures against sampling where exact is out of reach, and shows the noise floor", async (play) => {
  await play.button("Examples").click();
  await play.type("Ising ring: size", "26");
  await play.button("Ising ring").click();
  await play.methods("Compare");
  await play.labelled("Variable to compare").selectOption("x2");
  for (const title of ["Figure 1. Error over time", "Figure 2. Error against running time"]) {
    const figure = play.labelled(title);
    await figure.getByRole("button", { name: "Table" }).click();
    const peak = async (line) => Number((await figure.textContent()).match(`${line} peaks at (\\S+),`)[1].replace("−", "-"));
    await play.settled();
    await eventually(async () => assert.ok((await peak("factored")) > 100 * (await peak("noise floor"))));
    assert.ok((await peak("noise floor")) > 0);
    assert.match(await figure.textContent(), /Measured against sampling/);
  }
});

scene("a chart has a summary and a table, and an exact reference has no noise floor", async (play) => {
  await play.methods("Compare");
  const figure = play.labelled("Figure 1. Error over time");
  await figure.getByRole("group", { name: /^KL of Weather against t.*: factored peaks at [\d.]+, at 2.5,/ }).waitFor();
  await figure.getByRole("button", { name: "Table" }).press("Enter");
  assert.match(await figure.getByRole("table").innerText(), /factored\s+2.5\s+0\.\d+/);
  assert.doesNotMatch(await figure.textContent(), /noise floor/);
});

scene("a cluster that other nodes cut into islands is numbered, and covers none of them", async (play, page) => {
  await play.openToroid(4, 3);
  await page.keyboard.down("Shift");
  for (const name of ["x0", "x9"]) await play.click(await play.spot(play.node(name)));
  await page.keyboard.up("Shift");
  await play.button("Group these 2").click();
  assert.deepEqual(await page.locator(".hull-tag").allTextContents(), ["1", "1"]);
  assert.equal(await page.locator(".hull > *:not(title)").count(), 2);
});
