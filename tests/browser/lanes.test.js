import assert from "node:assert/strict";
import { eventually, scene } from "./harness.js";

const METHOD = "factored RKF";
const laneNames = (page) => page.locator(".lanes .name").allTextContents();

scene("a thousand variables open on a heat map, which leads to lanes and shows evidence", async (play, page) => {
  await play.openToroid(25, 40);
  assert.match(await play.probability("x0 = 1", METHOD), /^[01]\.\d{4}$/);
  const map = play.labelled("All variables");
  const colourAtStart = (down) =>
    map.getByRole("img").evaluate((canvas, down) => {
      const [red, , blue] = canvas.getContext("2d").getImageData(0, down * canvas.height, 1, 1).data;
      return red > blue ? "orange" : "blue";
    }, down);
  // The toroid's first row starts in state 0, and the rest in state 1.
  assert.deepEqual([await colourAtStart(0.02), await colourAtStart(0.5)], ["blue", "orange"]);

  const picker = play.labelled("Variable under the map");
  await play.click(await play.spot(picker, 0.3, 0.5));
  const [picked] = await laneNames(page);
  assert.ok(Math.abs(picked.slice(1) - 500) < 12, picked);
  await page.keyboard.press("End");
  await page.keyboard.press("ArrowUp");
  await play.button("Pin x998").click();
  await picker.press("Home");
  assert.deepEqual(await laneNames(page), ["x0", "x998"]);
  await play.drag(await play.laneSpot("x998", 0.8, 0), await play.laneSpot("x998", 1, 0));
  assert.equal(await play.probability("x998 = 0", METHOD), "1.0000");
  assert.equal(await picker.locator(".seen").count(), 3);
});

scene("only the lanes in view exist, and a pinned one stays while the others scroll", async (play, page) => {
  await play.openToroid(25, 40);
  await play.button("Heat map").click();
  await play.button("Pin x1").click();
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Unpin x1");
  const { y } = await play.lane("x1").boundingBox();
  await page.mouse.wheel(0, 38_000);
  await eventually(async () => assert.ok((await laneNames(page)).includes("x501")));
  assert.ok((await laneNames(page)).length < 8);
  assert.ok(Math.abs((await play.lane("x1").boundingBox()).y - y) <= 4);
  await play.button("Unpin x1").click();
  assert.ok(!(await laneNames(page)).includes("x1"));
});

scene("ten thousand variables open and are filtered", async (play) => {
  await play.openToroid(100, 100);
  await play.labelled("Variable under the map").press("End");
  await play.type("Time", "0.01");
  // Both parents of x9999 start in its own state, so at first it leaves at the rate 4 / (1 + e⁴).
  assert.equal(await play.probability("x9999 = 0", METHOD), "0.0007");
});
