import assert from "node:assert/strict";
import { assertNear, eventually, gesture, scene } from "./harness.js";

const ticks = async (page) => (await page.locator(".ruler .tick").allTextContents()).map(Number);
const ends = async (page) => ticks(page).then((all) => [all[0], all.at(-1)]);
const sees = (page, expected) => eventually(async () => assert.deepEqual(await ends(page), expected));

scene("the buttons zoom about the playhead, the slider pans, and marks keep their times", async (play, page) => {
  await play.type("Time", "4");
  const whole = await play.pixels("Street");
  await play.button("Zoom in on the timeline").click();
  await sees(page, [2, 7]);
  await play.settled();
  assert.notEqual(await play.pixels("Street"), whole);
  const plot = play.lane("Street").locator(".plot");
  assertNear((await play.spot(play.button("Street = wet at 2.5"))).x, (await play.spot(plot, 0.1)).x, 1);
  assertNear((await play.spot(play.button("Street = dry from 5.5 to 7.5"), 1)).x, (await play.spot(plot, 1)).x, 1);
  await play.click(await play.spot(play.lane("Weather").locator(".plot"), 0.5, 0.75));
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 4.5"]);

  await play.labelled("Part of the timeline in view").press("End");
  await sees(page, [5, 10]);
  assert.deepEqual(await play.evidence("Street"), ["Street = dry from 5.5 to 7.5"]);
  await play.type("Time", "1");
  await sees(page, [0, 5]);
  await play.button("Zoom out of the timeline").click();
  await sees(page, [0, 10]);
  assert.equal(await page.locator(":focus").getAttribute("aria-label"), "Zoom in on the timeline");
});

scene("the wheel zooms only with Ctrl, about the pointer, and pans sideways", async (play, page) => {
  const { x, y } = await play.laneSpot("Weather", 8, 0);
  await page.mouse.move(x, y);
  await page.mouse.wheel(0, -150);
  await sees(page, [0, 10]);
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -150);
  await page.keyboard.up("Control");
  await eventually(async () => assertNear((await ends(page))[0], 4.25, 0.25));
  await page.mouse.wheel(-2000, 0);
  await sees(page, [0, 5]);
});

scene("close up, the curves are computed at finer times, and not stretched", async (play, page) => {
  await play.type("Time", "0");
  await play.labelled("Playhead").focus();
  for (let presses = 0; presses < 10; presses++) await page.keyboard.press("+");
  await page.keyboard.press("ArrowRight");
  const time = Number(await play.labelled("Time").inputValue());
  assert.ok(time > 0 && time < 0.001, `${time}`);
  assert.equal(await play.probability("Weather = rain"), (1 / 3 - (1 / 3 - 0.1) * Math.exp(-0.45 * time)).toFixed(4));
  await play.example("Two variables");
  await sees(page, [0, 1]);
});

gesture("the playhead is dragged, and the wheel zooms about the pointer", async (play, page) => {
  const ruler = play.labelled("Playhead");
  const pixel = 10 / (await ruler.boundingBox()).width;
  await play.drag(await play.spot(ruler, 0.3), await play.spot(ruler, 0.6));
  assertNear(await play.labelled("Time").inputValue(), 6, pixel);
  const width = async () => (await play.button("Street = dry from 5.5 to 7.5").boundingBox()).width;
  const whole = await width();
  await play.moveTo(await play.laneSpot("Weather", 6.5, 0));
  await page.keyboard.down("Control");
  await page.mouse.wheel(0, -150);
  await page.keyboard.up("Control");
  await eventually(async () => assert.ok((await width()) > 1.8 * whole));
});
