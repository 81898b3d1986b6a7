import assert from "node:assert/strict";
import { assertNear, eventually, gesture, scene } from "./harness.js";

const arcs = (page) => page.locator(".arc title").allTextContents();

gesture("the button adds a variable with a node, a lane and a matrix", async (play) => {
  await play.button("Add variable").click();
  assert.ok(await play.node("A").isVisible());
  assert.equal(await play.labelled("Rate of A from a0 to a1").inputValue(), "1");
  assert.equal(await play.probability("A = a0"), (0.5 + Math.exp(-2 * 3) / 2).toFixed(4));
});

gesture("a new arc copies the rates, and opposite arcs curve apart", async (play, page) => {
  const before = await play.probability("Weather = rain");
  await play.drawArc("Street", "Weather");
  assert.deepEqual(await arcs(page), ["Street → Weather", "Weather → Street"]);
  for (const street of ["dry", "wet"]) {
    assert.equal(
      await play.labelled(`Rate of Weather from clear to rain given Street = ${street}`).inputValue(),
      "0.15",
    );
  }
  assert.equal(await play.probability("Weather = rain"), before);
  const [one, other] = await Promise.all([0, 1].map((index) => page.locator(".arc .head").nth(index).boundingBox()));
  assert.ok(Math.abs(one.y - other.y) > 0.19 * (await play.node("Street").boundingBox()).height);
});

gesture("an arc that is there already is refused, and one dropped on nothing is not made", async (play, page) => {
  await play.drag(await play.spot(play.node("Street"), 1), await play.spot(play.labelled("Network"), 0.5, 0.9));
  await play.drawArc("Weather", "Street");
  assert.match(await page.getByRole("alert").textContent(), /Weather is already a parent of Street/);
  assert.deepEqual(await arcs(page), ["Weather → Street"]);
  assert.ok(await play.button("Undo").isDisabled());
});

gesture("a selected arc or variable is deleted, and undo brings back all that went with it", async (play, page) => {
  const before = await play.probability("Weather = rain");
  await play.click(await play.spot(page.locator(".arc .head")));
  await play.button("Remove arc").click();
  assert.deepEqual(await arcs(page), []);
  assert.equal(await play.labelled("Rate of Street from wet to dry").inputValue(), "1.5");

  await play.click(await play.spot(play.node("Street")));
  await page.keyboard.press("Delete");
  assert.equal(await play.lane("Street").count(), 0);
  await play.button("Delete Weather").click();
  assert.equal(await page.locator(".node").count(), 0);

  for (let step = 0; step < 3; step++) await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await play.probability("Weather = rain"), before);
  await page.keyboard.press("ControlOrMeta+Shift+z");
  assert.deepEqual(await arcs(page), []);
});

scene("a node follows the pointer and the arrow keys, and its drag is one undo step", async (play, page) => {
  // A drag selects the node, and the thicker outline would round its box differently.
  await play.click(await play.spot(play.node("Weather")));
  await play.settled();
  const start = await play.spot(play.node("Weather"));
  await play.drag(start, { x: start.x + 60, y: start.y + 50 });
  const moved = await play.spot(play.node("Weather"));
  assertNear(moved.x, start.x + 60, 1.5);
  assertNear(moved.y, start.y + 50, 1.5);
  await play.button("Undo").click();
  assert.deepEqual(await play.spot(play.node("Weather")), start);
  assert.ok(await play.button("Undo").isDisabled());
  await play.button("Redo").click();

  await play.button("Variable Weather").focus();
  await page.keyboard.press("ArrowUp");
  assert.ok((await play.spot(play.node("Weather"))).y < moved.y - 5);
  await play.button("Lay out automatically").click();
  assertNear((await play.spot(play.node("Weather"))).y, (await play.spot(play.node("Street"))).y, 1);
});

scene("the canvas pans, zooms only with a modifier, and fits again", async (play, page) => {
  const box = () => play.node("Weather").boundingBox();
  const fitted = await box();
  const background = await play.spot(play.labelled("Network"), 0.5, 0.9);
  await play.drag(background, { x: background.x + 40, y: background.y });
  assertNear((await box()).x, fitted.x + 40, 1);

  await page.mouse.wheel(0, -100);
  assertNear((await box()).width, fitted.width, 0.1);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -100);
  await page.keyboard.up("Control");
  await page.waitForFunction(
    (width) => document.querySelector(".card").getBoundingClientRect().width > width,
    fitted.width * 1.1,
  );

  await play.button("Fit to view").click();
  assert.deepEqual(await box(), fitted);
  await play.button("Zoom out").click();
  assertNear((await box()).width, fitted.width * 0.8, 1);
  await play.button("Zoom in").click();
  assertNear((await box()).width, fitted.width, 1);
});

gesture("a double-click names a new variable, or renames an old one", async (play, page) => {
  for (const [{ x, y }, name] of [
    [await play.spot(play.labelled("Network"), 0.5, 0.85), "Umbrella"],
    [await play.spot(play.node("Street")), "Road"],
  ]) {
    await page.mouse.dblclick(x, y);
    await page.locator(".name input:focus").waitFor();
    await page.keyboard.type(`${name}\n`);
  }
  assert.deepEqual(await page.locator(".node .name").allTextContents(), ["Weather", "Road", "Umbrella"]);
});

scene("Delete and undo wait until a drag is over", async (play, page) => {
  await play.type("Title", "Edited");
  const start = await play.spot(play.node("Street"));
  await play.press(start);
  await play.moveTo({ x: start.x + 20, y: start.y });
  for (const key of ["Delete", "ControlOrMeta+z", "ControlOrMeta+z"]) await page.keyboard.press(key);
  await play.moveTo({ x: start.x + 40, y: start.y });
  await page.mouse.up();
  assertNear((await play.spot(play.node("Street"))).x, start.x + 40, 1.5);
  assert.equal(await play.labelled("Title").inputValue(), "Edited");
});

scene("dragging the divider gives the lanes more room", async (play, page) => {
  const [grip, before] = [await play.spot(page.locator(".resize")), await play.lane("Street").boundingBox()];
  await play.drag(grip, { x: grip.x, y: grip.y - 100 });
  await eventually(async () => assertNear((await play.lane("Street").boundingBox()).height, before.height + 50, 1));
});

scene("what is typed after the button names the new variable", async (play, page) => {
  await play.button("Add variable").click();
  await page.locator(".inspector input:focus").waitFor();
  await page.keyboard.type("Machine\n");
  await play.node("Machine").waitFor();
  assert.equal(await page.locator(".node").count(), 3);
});
