import assert from "node:assert/strict";
import { assertNear, eventually, scene } from "./harness.js";

const phone = { viewport: { width: 360, height: 740 }, hasTouch: true, isMobile: true };

/** Puts fingers down, moves each along its line, and lifts them. */
async function swipe(page, ...lines) {
  const session = await page.context().newCDPSession(page);
  const send = (type, touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  const at = (share) => lines.map(([a, b], id) => ({ id, x: a.x + (b.x - a.x) * share, y: a.y + (b.y - a.y) * share }));
  await send("touchStart", at(0));
  for (const share of [0.25, 0.5, 0.75, 1]) await send("touchMove", at(share));
  await send("touchEnd", []);
}

scene(
  "a pinch zooms about the fingers, even if one began on a node",
  async (play, page) => {
    const [before, { x, y }] = [await play.node("Weather").boundingBox(), await play.spot(play.node("Weather"))];
    const other = { x: x + 30, y };
    await swipe(page, [{ x, y }, { x, y }], [other, { x: x + 45, y }]);
    await eventually(async () => assertNear((await play.node("Weather").boundingBox()).width, 1.5 * before.width, 6));
    assertNear((await play.spot(play.node("Weather"))).x, x, 2);
    assert.ok(await play.button("Undo").isDisabled());
  },
  phone,
);

scene(
  "taps alone draw an arc and make a group, and a finger moves a node",
  async (play, page) => {
    await play.node("Street").tap();
    await play.button("Add arc").tap();
    await play.node("Weather").tap();
    assert.deepEqual(await page.locator(".arc title").allTextContents(), ["Street → Weather", "Weather → Street"]);
    await play.button("Group").tap();
    for (const name of ["Street", "Weather"]) await play.node(name).tap();
    await play.button("Group these 2").tap();
    assert.equal(await page.locator(".hull").count(), 1);

    const start = await play.spot(play.node("Weather"));
    await swipe(page, [start, { x: start.x + 30, y: start.y + 20 }]);
    await eventually(async () => assertNear((await play.spot(play.node("Weather"))).y, start.y + 20, 2));
  },
  phone,
);

scene(
  "a phone's header takes two rows, and keeps the files' commands in a menu",
  async (play, page) => {
    assert.ok((await page.locator("header").boundingBox()).height < 90);
    await play.button("More options").tap();
    await play.openFile("rates.csv", "0,1\n2,0");
    await play.button("Make it a new scenario").tap();
    assert.equal(await play.labelled("Title").inputValue(), "rates");
  },
  phone,
);

scene(
  "a tap adds a variable and stays with the network, and another leads to its rates",
  async (play, page) => {
    const rate = play.labelled("Rate of A from a0 to a1");
    await play.button("Add variable").tap();
    await play.settled();
    assert.ok((await rate.boundingBox()).y > phone.viewport.height);
    assert.equal(await page.locator("input:focus").count(), 0);
    await play.button("Go to the rates").tap();
    assert.ok((await rate.boundingBox()).y < phone.viewport.height - 30);
  },
  phone,
);
