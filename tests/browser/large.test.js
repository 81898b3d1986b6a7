import assert from "node:assert/strict";
import { assertNear, eventually, scene } from "./harness.js";

const strips = (page) =>
  page.locator(".overview path[fill]").evaluateAll((paths) => {
    const byColour = Object.values(Object.groupBy(paths, (path) => path.getAttribute("fill")));
    return byColour.map((own) => own.map((path) => path.getAttribute("d")).join(""));
  });

async function find(play, name) {
  await play.button("Find a variable").click();
  await play.labelled("Name to find").fill(name);
  await play.page.keyboard.press("Enter");
}

scene("a thousand variables show as strips that play, and as cards when one is found", async (play, page) => {
  await play.example("Ising toroid, large");
  await play.type("Time", "0");
  await page.locator(".overview").waitFor();
  await play.settled();
  // At the start, the first row of 40 is in one state and the rest in the other.
  const atStart = await strips(page);
  assert.deepEqual(atStart.map((path) => path.split("M").length - 1), [40, 960]);
  assert.equal(await page.locator(".node").count(), 1);
  await play.button("Play").click();
  await eventually(async () => assert.notDeepEqual(await strips(page), atStart));
  await play.button("Pause").click();

  await find(play, "X77");
  assert.equal(await play.labelled("Variable name").inputValue(), "x77");
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Variable x77");
  const [middle, found] = [await play.spot(play.labelled("Network")), await play.spot(play.node("x77"))];
  assertNear(Math.hypot(found.x - middle.x, found.y - middle.y), 0, 2);
  assert.ok((await page.locator(".node").count()) < 50);

  assert.equal(await play.node("x73").count(), 0);
  await play.drag({ x: middle.x - 55, y: middle.y + 39 }, { x: middle.x + 330, y: middle.y + 39 });
  await play.node("x73").click();
  assert.equal(await play.labelled("Variable name").inputValue(), "x73");

  await page.keyboard.press("a");
  await find(play, "x999");
  await play.button("Remove parent x73").waitFor();
  await play.button("Fit to view").click();
  await page.mouse.dblclick(middle.x, middle.y);
  await page.locator(".overview").waitFor({ state: "detached" });
});

scene("ten thousand variables open and are filtered, and the last can be found", async (play, page) => {
  await play.button("Examples").click();
  await play.type("Ising toroid, large: rows", "100");
  await play.type("Ising toroid, large: columns", "100");
  await play.button("Ising toroid, large").click();
  await page.getByText("Zoom in for names").waitFor();
  await play.settled();
  assert.equal((await strips(page)).length, 2, "both states have their colour");
  await find(play, "x9999");
  await play.node("x9999").waitFor();
  assert.equal(await play.labelled("Variable name").inputValue(), "x9999");
});
