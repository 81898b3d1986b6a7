import assert from "node:assert/strict";
import { assertNear, scene } from "./harness.js";

const arcs = (page) => page.locator(".arc title").allTextContents();
const focused = (page) => page.locator(":focus").getAttribute("aria-label");

async function press(page, keys) {
  for (const key of keys.split(" ")) await page.keyboard.press(key);
}

async function tabTo(page, label, key = "Tab") {
  for (let presses = 0; presses < 60; presses++) {
    await page.keyboard.press(key);
    if ((await focused(page)) === label) return;
  }
  assert.fail(`${key} does not reach ${label}`);
}

scene("keys alone add, rename, link, unlink and delete variables", async (play, page) => {
  await tabTo(page, "Variable Street");
  await press(page, "n");
  assert.equal(await focused(page), "Variable A");
  await press(page, "F2");
  await page.locator(".name input:focus").waitFor();
  await page.keyboard.type("Hat\n");

  await tabTo(page, "Variable Weather", "Shift+Tab");
  await press(page, "a Escape Tab Enter");
  assert.deepEqual(await arcs(page), ["Weather → Street"]);
  await press(page, "a PageDown Enter");
  assert.deepEqual(await arcs(page), ["Weather → Street", "Street → Hat"]);
  assert.equal(await play.labelled("Rate of Hat from a0 to a1 given Street = wet").inputValue(), "1");

  await press(page, "PageDown a Tab Enter Delete");
  assert.deepEqual(await arcs(page), ["Street → Hat"]);
  await press(page, "Delete");
  assert.deepEqual(await page.locator(".node .name").allTextContents(), ["Weather", "Hat"]);
  assert.equal(await focused(page), "Network");
});

scene("keys alone group and ungroup", async (play, page) => {
  const apart = await play.probability("Weather = rain", "factored");
  await tabTo(page, "Variable Weather");
  await press(page, "Enter Tab Shift+Enter g");
  assert.equal(await play.probability("Weather = rain", "factored"), await play.probability("Weather = rain"));
  await press(page, "Enter g");
  assert.equal(await play.probability("Weather = rain", "factored"), apart);
});

scene("keys pan and zoom, and the view follows the focus", async (play, page) => {
  const box = () => play.node("Weather").boundingBox();
  const fitted = await box();
  await tabTo(page, "Variable Weather");
  await press(page, "Shift+ArrowLeft");
  assertNear((await box()).x, fitted.x + 60, 1);
  await press(page, "-");
  assertNear((await box()).width, 0.8 * fitted.width, 1.5);
  await press(page, "0 = = = = Tab Shift+Tab");
  const [frame, centre] = [await play.labelled("Network").boundingBox(), await play.spot(play.node("Weather"))];
  assert.ok(centre.x > frame.x && centre.x < frame.x + frame.width);
  assert.ok(await play.button("Undo").isDisabled());
});

scene("a menu closes on Escape or when the focus leaves, and one lists the shortcuts", async (play, page) => {
  await tabTo(page, "More options");
  await press(page, "Enter");
  await page.getByText("Start an arc").waitFor();
  await press(page, "Tab Escape");
  assert.deepEqual([await page.getByRole("dialog").count(), await focused(page)], [0, "More options"]);
  await press(page, "Enter");
  await tabTo(page, "What is this?");
  assert.equal(await page.getByRole("dialog").count(), 0);
});
