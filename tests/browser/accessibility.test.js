import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { assertNear, eventually, scene } from "./harness.js";

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/** What axe-core finds against WCAG 2.2 AA in both themes, and whatever sticks out at the sides. */
function faults(page) {
  return page.evaluate(async () => {
    const root = document.querySelector(".ctbn");
    const run = async (theme, runOnly) => {
      root.dataset.theme = theme;
      const { violations } = await window.axe.run({ runOnly, iframes: false, resultTypes: ["violations"] });
      return violations.flatMap(({ id, nodes }) => nodes.map(({ target }) => `${theme}: ${id} at ${target}`));
    };
    const dark = await run("dark", ["color-contrast", "link-in-text-block"]);
    const light = await run("light", ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"]);
    const isOutside = ({ left, right }) => left < 0 || right > innerWidth;
    const panels = [...document.querySelectorAll(".popover-panel, dialog")];
    const isCut = panels.some((panel) => isOutside(panel.getBoundingClientRect()) || panel.scrollWidth > panel.clientWidth);
    return [...light, ...dark, ...(isCut || document.documentElement.scrollWidth > innerWidth ? ["too wide"] : [])];
  });
}

/** Shows each view in turn, and yields its name. Popovers and panels are found in the page, so a new one is covered. */
async function* views(play, page) {
  yield "the first screen";
  for (const button of await page.locator(".popover > button").all()) {
    await button.click();
    yield await button.getAttribute("aria-label");
    await page.keyboard.press("Escape");
  }
  await play.button("Data").click();
  yield "Data";
  for (const name of ["Settings", "Compare", "Bounds", "Under the hood"]) {
    await play.methods(name);
    yield name;
  }
  for (const tab of (await page.locator(".hood-bar .switch button").all()).slice(1)) {
    await tab.click();
    yield `Under the hood: ${await tab.textContent()}`;
  }
  await play.button("Curves").click();
  await play.button("Street = wet at 2.5").click();
  await play.button("Zoom in on the timeline").click();
  await play.button("Start").click();
  await play.type("Initial probability of Street = dry", "2");
  yield "the start, a refusal and a selected observation";

  const files = [
    ["a matrix", "wet,icy\n0,4\n5,0"],
    ["evidence", "time,Street\n1,wet\n2,dry"],
    ["subjects", "id,time,Street\n1,0,wet\n1,2,dry\n2,0,dry"],
    ["a refused file", "time,Street\n1,wte"],
  ];
  for (const [name, text] of files) {
    await page.locator("header input[type=file]").setInputFiles({ name, mimeType: "text/csv", buffer: Buffer.from(text) });
    await play.labelled("Import").waitFor();
    yield `the preview of ${name}`;
    await page.keyboard.press("Escape");
  }

  await play.button("Data").click();
  await play.button("Subjects").click();
  yield "the subjects, before there are any";
  await play.button("Simulate a study").click();
  yield "the form for a study";
  await play.button("Simulate").click();
  await play.button("Fit").click();
  await page.getByText("Fit 1").waitFor();
  yield "a fit";
  await play.button("Find arcs").click();
  await play.labelled("Arcs").waitFor();
  yield "the arcs that were found";

  await play.example("An M/M/s/K queue");
  await play.button("Ask").click();
  await play.button("Will it reach …?").click();
  await play.labelled("Question 3").getByLabel("When").selectOption("up to each time t");
  for (const button of await page.locator(".details-choice button").all()) {
    await button.click();
    yield `Ask: ${await button.textContent()}`;
  }
  await play.button("Curves").click();
  yield "a question's lane";

  await play.example("Ising toroid, large");
  await play.button("Find a variable").click();
  await play.labelled("Name to find").fill("x5");
  yield "a large network, and the search";
  await play.example("Two variables");
  await play.button("Lessons").click();
  yield "the lessons";
  await play.button("Rates and waiting times").click();
  await page.getByRole("button", { name: /^100%/ }).click();
  yield "a wrong answer";
  await page.getByRole("button", { name: "Step 2" }).click();
  yield "a task";
  await play.button("All lessons").click();
  await play.button("Uniformization").click();
  await play.type("Your answer", "6");
  yield "a wrong answer and the joint matrix";
  await play.button("Show me").click();
  yield "an explanation";
  await play.button("Edit a copy").click();
  await play.labelled("The lesson's text").press("ControlOrMeta+End");
  await play.page.keyboard.type("\n## Next\n{{ nothing }}");
  await play.page.getByText("1 mistake").waitFor();
  yield "the lesson editor";
  await play.button("All lessons").click();
  await play.button("Write a lesson").click();
  await play.button("Share").click();
  await play.button("SCORM").click();
  yield "sharing a lesson";
}

for (const viewport of [
  { width: 1366, height: 768 },
  { width: 360, height: 740 },
]) {
  scene(
    `at ${viewport.width} px, every view fits and meets WCAG 2.2 AA in both themes`,
    async (play, page) => {
      await page.evaluate(axeSource);
      // A fault that shows in many views is named once.
      const found = new Map();
      for await (const view of views(play, page)) {
        await play.settled();
        for (const fault of await faults(page)) found.set(fault, found.get(fault) ?? `${view}, ${fault}`);
      }
      assert.ok(found.size === 0, [...found.values()].join("\n"));
    },
    { viewport, reducedMotion: "reduce" },
  );
}

scene("a screen reader gets the network as text, and hears of edits", async (play, page) => {
  const text = () => play.labelled("The network as text").getByRole("listitem").allTextContents();
  assert.deepEqual(await text(), [
    "Variables: 2. Arcs: 1.",
    "Weather. States: clear, rain. Parents: none.",
    "Street. States: dry, wet. Parents: Weather.",
  ]);
  await play.drawArc("Street", "Weather");
  assert.equal(await page.locator(".announcer").textContent(), "Added an arc from Street to Weather.");
  assert.equal((await text())[1], "Weather. States: clear, rain. Parents: Street.");
});

scene(
  "at 200% zoom on a laptop, nothing scrolls sideways and a menu opens by its button",
  async (play, page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 683);
    await play.button("Examples").click();
    await play.settled();
    const button = await play.button("Examples").boundingBox();
    const panel = await page.getByRole("dialog").boundingBox();
    assertNear(panel.y, button.y + button.height, 12);
    assert.ok(panel.height < 384 && panel.height > 200);
  },
  { viewport: { width: 683, height: 384 }, deviceScaleFactor: 2 },
);

scene("projector mode enlarges all, stays sharp, and keeps drags and messages in place", async (play, page) => {
  const rate = "Rate of Street from dry to wet given Weather = clear";
  const before = await play.labelled("Title").boundingBox();
  await play.button("More options").click();
  await play.button("Projector mode").click();
  assertNear((await play.labelled("Title").boundingBox()).height, 1.3 * before.height, 0.5);
  assert.deepEqual(await page.locator("html").evaluate((html) => [html.scrollWidth, html.scrollHeight]), [1366, 768]);
  const canvas = play.lane("Weather").locator("canvas").first();
  const pixels = () => canvas.evaluate(({ width }) => width);
  await eventually(async () => assertNear(await pixels(), (await canvas.boundingBox()).width, 3));

  await play.type(rate, "-1");
  const [cell, message] = [await play.labelled(rate).boundingBox(), await page.getByRole("alert").boundingBox()];
  assertNear(message.x, cell.x, 1);
  assertNear(message.y, cell.y + cell.height + 8, 2);
  const start = await play.spot(play.node("Weather"));
  await play.drag(start, { x: start.x + 60, y: start.y });
  assertNear((await play.spot(play.node("Weather"))).x, start.x + 60, 2);

  await play.button("More options").click();
  await play.button("Leave projector mode").click();
  assertNear((await play.labelled("Title").boundingBox()).height, before.height, 0.1);
});
