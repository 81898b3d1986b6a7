import assert from "node:assert/strict";
import { assertNear } from "./harness.js";
import { hostedTests } from "./hosts.js";
import { Playground } from "./playground.js";

const hosted = hostedTests();
const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };
const wetting = "Rate of Street from dry to wet given Weather = clear";
const structural = /^(Add variable|Add arc|Add state|Group|Lay out|Remove|Delete (Street|Weather))/;

async function embed({ page, visit }, edit, style = "") {
  const element = `<ctbn-playground example="rain" edit="${edit}"></ctbn-playground>`;
  await visit(`<script type="module" src="ctbn.js"></script><div style="margin: 90px 40px; ${style}">${element}</div>`);
  const play = new Playground(page);
  await play.node("Street").click();
  return play;
}

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+v");
}

hosted("where nothing may be changed, no control offers to", async (context) => {
  const [play, { page }] = [await embed(context, "nothing"), context];
  assert.equal(await page.getByRole("button", { name: structural }).count(), 0);
  assert.equal(await page.locator(".inspector :is(input:read-write, select)").count(), 0);

  const [weather, street] = [await play.spot(play.node("Weather")), await play.spot(play.node("Street"))];
  await play.drag(street, { x: street.x + 30, y: street.y });
  assertNear((await play.spot(play.node("Weather"))).x, weather.x + 30, 1);
  await play.node("Weather").dblclick();
  for (const key of ["n", "a", "g", "Delete"]) await page.keyboard.press(key);
  assert.deepEqual([await page.locator(".node").count(), await page.getByRole("alert").count()], [2, 0]);

  await play.button("Data").click();
  await play.labelled("Start of observation 1").waitFor();
  assert.equal(await page.locator(".evidence-table :is(button, tbody input:read-write, tbody select:enabled)").count(), 0);
});

hosted(
  "where rates may be changed, a matrix can be pasted but not a scenario",
  async (context) => {
    const [play, { page }] = [await embed(context, "rates"), context];
    assert.equal(await page.getByRole("button", { name: structural }).count(), 0);
    await play.labelled(wetting).click();
    await paste(page, "0\t7\n8\t0");
    await page.getByText("stays about 0.14 hours").waitFor();
    await play.node("Street").click();
    await paste(page, JSON.stringify(await page.locator("ctbn-playground").evaluate((element) => element.scenario)));
    assert.match(await page.getByRole("alert").textContent(), /does not take a whole network/);
  },
  clipboard,
);

hosted("in a scaled element, a refusal lies under its field and a menu closes when it is left", async (context) => {
  const [play, { page }] = [await embed(context, "everything", "transform: scale(0.8)"), context];
  await play.type(wetting, "-1");
  const [cell, message] = [await play.labelled(wetting).boundingBox(), await page.getByRole("alert").boundingBox()];
  assertNear(message.x, cell.x, 2);
  assertNear(message.y, cell.y + cell.height + 5, 2);

  await page.keyboard.press("Escape");
  await play.button("What is this?").click();
  await page.getByText("Start an arc").click();
  assert.equal(await page.getByRole("dialog").count(), 1);
  await play.button("Variable Street").focus();
  assert.equal(await page.getByRole("dialog").count(), 0);
});

hosted("where parameters may be changed, the sliders move and nothing else does", async ({ page, visit }) => {
  await visit('<script type="module" src="ctbn.js"></script><ctbn-playground example="noisy-diagnosis" edit="parameters"></ctbn-playground>');
  const play = new Playground(page);
  const element = page.locator("ctbn-playground");
  const ill = (text) => play.legend("Health = ill").filter({ hasText: text }).waitFor();
  await ill("0.4412");
  await play.click(await play.spot(play.labelled("Slider of spec"), 0.3));
  await ill(/^0\.[01]/);
  const { spec } = await element.evaluate((element) => element.parameters);
  assert.equal(String(spec), await play.labelled("Value of spec").inputValue());

  await play.click(await play.laneSpot("Test", 8, 0));
  assert.equal((await play.evidence("Test")).length, 4);
  assert.equal(await page.locator(".inspector :is(input:read-write, select:enabled)").count(), 0);

  await element.evaluate((element) => (element.parameters = { spec: 0.95 }));
  await ill("0.4412");
  await assert.rejects(element.evaluate((element) => (element.parameters = { spek: 1 })), /did you mean "spec"/);
});
