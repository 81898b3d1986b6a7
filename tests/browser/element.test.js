import assert from "node:assert/strict";
import { assertNear, eventually } from "./harness.js";
import { hostedTests } from "./hosts.js";
import { assertSeenAt, assertWorks, dragEvidence, lamp, linkTo, onAtEnd } from "./lamp.js";

const hosted = hostedTests();
const SCRIPT = '<script type="module" src="ctbn.js"></script>';
const inline = (attributes = "") =>
  `<ctbn-playground ${attributes}><script type="application/json">${JSON.stringify(lamp())}</script></ctbn-playground>`;

const HOSTILE = `<style>
  html { font-size: 62.5%; direction: rtl; --ink: red; --paper: black }
  * { box-sizing: content-box; line-height: 3; letter-spacing: 4px; color: hotpink; font: italic 30px cursive }
  * { text-transform: uppercase; white-space: pre; cursor: wait; text-align: center; text-indent: 3em }
  div, span, button, canvas, svg, input { display: none !important }
  .playground, .lane, .plot { position: fixed !important }
</style>`;

hosted("ten elements share a download and a pool, and keep to themselves", async ({ page, host }) => {
  const elements = `<ctbn-playground link="${linkTo(lamp())}"></ctbn-playground>`.repeat(10);
  const text = `<!doctype html><title>Ten</title>${HOSTILE}${SCRIPT}<textarea autofocus></textarea>${elements}`;
  const site = await host({ pages: { "ten.html": text } });
  const globals = () => page.evaluate(() => Object.keys(window));
  await page.goto(`${site.url}ten.html`);
  const each = await page.locator("ctbn-playground").all();
  const untouched = () => page.evaluate(() => [document.activeElement.tagName, scrollY]);

  await assertSeenAt(each[0], 1);
  assert.deepEqual(await untouched(), ["TEXTAREA", 0]);
  assert.equal(await each[9].locator(".playground").count(), 0, "an element far below has started");
  for (const element of each) {
    await element.scrollIntoViewIfNeeded();
    const before = await untouched();
    await assertSeenAt(element, 1);
    assert.deepEqual(await untouched(), before);
  }
  assert.equal(site.served.filter((name) => name.startsWith("first-")).length, 1);
  assert.ok(page.workers().length >= 2 && page.workers().length <= 4, `${page.workers().length} workers`);
  assert.deepEqual((await globals()).filter((name) => /ctbn|wasm|playground|yew/i.test(name)), []);

  const style = await each[9].locator("h2").evaluate((heading) => {
    const { fontStyle, letterSpacing, textTransform, direction, textIndent } = getComputedStyle(heading);
    return [fontStyle, letterSpacing, textTransform, direction, textIndent];
  });
  assert.deepEqual(style, ["normal", "normal", "none", "ltr", "0px"]);

  await assertWorks(page, each[4]);
  await assertSeenAt(each[3], 1);
  await assertWorks(page, each[5]);
  await page.keyboard.press("ControlOrMeta+z");
  await assertSeenAt(each[5], 1);
  await assertSeenAt(each[4], 3);

  for (const part of [".network", ".plot"]) {
    await each[4].locator(part).first().hover();
    const top = await page.evaluate(() => scrollY);
    await page.mouse.wheel(0, -60);
    await eventually(async () => assert.ok((await page.evaluate(() => scrollY)) < top, `${part} traps the wheel`));
  }

  await page.evaluate(() => document.querySelectorAll("ctbn-playground").forEach((element) => element.remove()));
  await eventually(() => assert.equal(page.workers().length, 0));
});

hosted("an element takes a file, an example or JSON of its own", async ({ page, visit }) => {
  const elements = `<ctbn-playground src="lamp.json"></ctbn-playground>${inline()}
    <ctbn-playground example="two-variables"></ctbn-playground>`;
  await visit(SCRIPT + elements, { pages: { "lamp.json": JSON.stringify(lamp(2)) } });
  const [file, own, example] = await page.locator("ctbn-playground").all();
  await assertSeenAt(file, 2);
  await own.scrollIntoViewIfNeeded();
  await assertSeenAt(own, 1);
  assert.equal(await own.locator("h2").textContent(), lamp().title);
  await example.scrollIntoViewIfNeeded();
  await example.getByLabel("Lane of B", { exact: true }).waitFor();
});

hosted(
  "an element says why it has nothing to show",
  async ({ page, visit }) => {
    await visit(`${SCRIPT}<ctbn-playground src="gone.json"></ctbn-playground>`);
    await page.getByText("gone.json could not be fetched: status 404").waitFor();
    await page.locator("ctbn-playground").evaluate((element, broken) => (element.scenario = broken), { ...lamp(), horizon: -1 });
    await page.getByText(/not opened: horizon/).waitFor();
    await page.locator("ctbn-playground").evaluate((element, scenario) => (element.scenario = scenario), lamp());
    await assertSeenAt(page, 1);
  },
  { expectsErrors: true },
);

hosted("a course page sets a scenario, and checks the student's answer by its events", async ({ page, visit }) => {
  await visit(`<ctbn-playground></ctbn-playground><output></output><p></p>
    <script>
      const playground = document.querySelector("ctbn-playground");
      playground.scenario = ${JSON.stringify(lamp())};
      playground.addEventListener("change", ({ detail }) => (document.querySelector("p").textContent = detail.evidence[0].at));
      playground.addEventListener("result", ({ detail }) => (document.querySelector("output").value = detail.marginals.Lamp.at(-1)[0]));
    </script>${SCRIPT}`);
  const element = page.locator("ctbn-playground");
  const answer = async () => Number(await page.locator("body > output").textContent());
  await eventually(async () => assertNear(await answer(), onAtEnd(1), 1e-9));
  assert.equal(await page.locator("body > p").textContent(), "");
  await dragEvidence(page, element, 3);
  await eventually(async () => assertNear(await answer(), onAtEnd(3), 1e-9));
  assert.equal(await page.locator("body > p").textContent(), "3");

  await element.evaluate((playground) => (playground.time = 3.123));
  const atPlayhead = (playground) => {
    const result = playground.resultOf("factored-uniformization");
    return result?.marginals.Lamp[result.times.indexOf(playground.time)]?.[0];
  };
  await eventually(async () => assertNear(await element.evaluate(atPlayhead), onAtEnd(4 - 0.123), 1e-4));
});

hosted("the element exposes its answers, whichever tab shows", async ({ page, visit }) => {
  const scenario = { ...lamp(), version: 2, questions: ["P(Lamp = on, 4)", "P(Lump = on, 4)"] };
  await visit(`<output></output><ctbn-playground><script type="application/json">${JSON.stringify(scenario)}</script></ctbn-playground>
    <script>addEventListener("answers", ({ detail }) => (document.querySelector("output").value = detail?.[0].value))</script>${SCRIPT}`);
  const element = page.locator("ctbn-playground");
  const answer = async () => Number(await page.locator("body > output").textContent());
  await eventually(async () => assertNear(await answer(), onAtEnd(1), 1e-9));
  await dragEvidence(page, element, 3);
  await eventually(async () => assertNear(await answer(), onAtEnd(3), 1e-9));
  assert.match((await element.evaluate((playground) => playground.answers))[1].error, /did you mean "Lamp"/);
});

hosted("attributes choose the parts, and the element sizes itself to them", async ({ page, visit }) => {
  await visit(SCRIPT + inline());
  const element = page.locator("ctbn-playground");
  await assertWorks(page, element);
  const whole = (await element.boundingBox()).height;
  await element.evaluate((playground) => {
    Object.entries({ panels: "curves", theme: "dark", methods: "exact factored-uniformization sparse-uniformization" }).forEach(
      ([name, value]) => playground.setAttribute(name, value),
    );
  });
  await element.locator(".legend").getByLabel("P(Lamp = on), sparse", { exact: true }).waitFor();
  await assertSeenAt(element, 3);
  assert.equal(await element.locator(".network, .inspector, .transport").count(), 0);
  assert.ok((await element.boundingBox()).height < whole / 2);
  assert.equal(await element.locator(".ctbn").evaluate((root) => getComputedStyle(root).colorScheme), "dark");
});

hosted("an element that is taken out and put back keeps the student's changes", async ({ page, visit }) => {
  await visit(SCRIPT + inline());
  await assertWorks(page, page.locator("ctbn-playground"));
  const element = await page.locator("ctbn-playground").elementHandle();
  await element.evaluate((playground) => playground.remove());
  await eventually(() => assert.equal(page.workers().length, 0));
  await element.evaluate((playground) => document.body.append(playground));
  await assertSeenAt(page, 3);
  assert.equal(await page.evaluate(() => localStorage.length), 0);
});

hosted("the sample course page shows all three ways, and marks its exercise", async ({ page, host }) => {
  await page.goto(`${(await host()).url}course.html`);
  await page.frameLocator("iframe").getByLabel("Lane of Street", { exact: true }).waitFor();
  const element = page.locator("ctbn-playground");
  await element.scrollIntoViewIfNeeded();
  await page.getByText("Not yet").waitFor();
  await dragEvidence(page, element, 3);
  await page.getByText("That does it").waitFor();
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Download the playground" }).click();
  assert.equal((await download).suggestedFilename(), "ctbn-playground.html");
});
