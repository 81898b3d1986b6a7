// Nothing is clipped, overprinted or out of reach, in any tab, menu, example or step, with every method on.

import assert from "node:assert/strict";
import { scene } from "./harness.js";
import { controlCount, layoutFaults } from "./layout.js";

const SIZES = [
  { width: 1366, height: 768 },
  { width: 750, height: 450 },
  { width: 390, height: 844 },
];
/** What the first screen had at each size before it was given its four tabs. */
const MAX_CONTROLS = [67, 67, 64];
/** The largest examples would keep all the methods busy for minutes. They are looked at as they work. */
const PATIENCE_MS = 1000;

/** Collects the faults of each view at every size. One that shows in many views is named once. */
function inspector(play, page) {
  const found = new Map();
  const look = async (view) => {
    await play.drawn();
    await page.waitForFunction(() => !document.querySelector(".later"));
    const isIdle = () => !document.querySelector('[aria-busy="true"]');
    await page.waitForFunction(isIdle, null, { timeout: PATIENCE_MS }).catch(() => {});
    for (const size of SIZES.toReversed()) {
      await page.setViewportSize(size);
      // Sizes are measured in one frame, and drawn in the next.
      await page.evaluate(() => new Promise((drawn) => requestAnimationFrame(() => requestAnimationFrame(drawn))));
      await play.drawn();
      for (const fault of await page.evaluate(layoutFaults)) {
        const key = `${size.width}: ${fault}`;
        if (!found.has(key)) found.set(key, `${view}, ${key}`);
      }
    }
  };
  return { look, assertClean: () => assert.ok(found.size === 0, [...found.values()].join("\n")) };
}

async function switchAllMethodsOn(play, page) {
  await play.methods();
  for (const box of await page.locator(".method-list [type=checkbox]").all()) await box.check();
}

async function lookAtEveryTab(play, look, name) {
  await switchAllMethodsOn(play, play.page);
  for (const tab of ["Curves", "Ask", "Data"]) {
    await play.labelled("Results").getByRole("button", { name: tab }).click();
    await look(`${name}: ${tab}`);
  }
  for (const view of ["Settings", "Compare", "Bounds", "Under the hood"]) {
    await play.methods(view);
    await look(`${name}: ${view}`);
  }
}

const still = { reducedMotion: "reduce" };

scene("the check finds each kind of fault that is planted", async (play, page) => {
  assert.deepEqual(await page.evaluate(layoutFaults), []);
  await page.addStyleTag({
    content: `.hint p { flex: none !important; width: 80px; overflow: hidden; white-space: nowrap }
      .heads .value { width: 20px !important; white-space: nowrap !important }
      .tabs { pointer-events: none }`,
  });
  const found = (await page.evaluate(layoutFaults)).join("\n");
  for (const kind of [/clipped: p.*Drag the/, /overprinted: .*exact.*factored/, /out of reach: .*Curves/]) assert.match(found, kind);
});

scene("the first screen has no more controls than before, and says what the page is", async (play, page) => {
  for (const [index, size] of SIZES.entries()) {
    await page.setViewportSize(size);
    await play.settled();
    assert.ok((await page.evaluate(controlCount)) <= MAX_CONTROLS[index]);
    assert.ok(await page.getByText("Markov chains and continuous-time Bayesian networks").isVisible());
    assert.deepEqual(await play.labelled("Results").getByRole("button").allTextContents(), ["Curves", "Ask", "Data", "Methods"]);
  }
});

scene(
  "every tab of every example",
  async (play, page) => {
    const { look, assertClean } = inspector(play, page);
    await play.button("Examples").click();
    await page.locator(".example > button").first().waitFor();
    const examples = await page.locator(".example > button").allTextContents();
    await page.keyboard.press("Escape");
    assert.ok(examples.length >= 15);
    for (const name of examples) {
      await play.button("Examples").click();
      await page.locator(".gallery > .example").getByRole("button", { name, exact: true }).click();
      await lookAtEveryTab(play, look, name);
    }
    assertClean();
  },
  still,
);

scene(
  "every menu, and the views within the tabs",
  async (play, page) => {
    const { look, assertClean } = inspector(play, page);
    const lookAtEach = async (selector) => {
      await page.locator(selector).first().waitFor();
      for (const button of await page.locator(selector).all()) {
        await button.click();
        await look(await button.textContent());
      }
    };
    await switchAllMethodsOn(play, page);
    await play.button("Curves").click();
    for (const button of await page.locator(".popover > button").all()) {
      await button.click();
      await look(await button.getAttribute("aria-label"));
      await page.keyboard.press("Escape");
    }
    await play.button("Street = dry from 5.5 to 7.5").click();
    await play.button("Zoom in on the timeline").click();
    await play.button("Simulate").click();
    await look("a selected observation and a hidden truth, zoomed in");
    await lookAtEach(".inspector .switch button");
    await play.methods("Under the hood");
    await lookAtEach(".hood-bar .switch button");
    await play.example("An M/M/s/K queue");
    await play.button("Ask").click();
    await lookAtEach(".details-choice button");
    await play.example("A simulated cohort");
    await play.button("Fit").click();
    await page.getByText("Fit 1").waitFor();
    await look("a fit");
    assertClean();
  },
  still,
);

scene(
  "in a frame of 750 × 450, both lanes show without scrolling",
  async (play, page) => {
    for (const address of ["", "#embed&example=rain"]) {
      const site = page.url().split("#")[0];
      await page.goto("about:blank");
      await page.goto(site + address);
      await play.settled();
      for (const name of ["Weather", "Street"]) {
        const { y, height } = await play.lane(name).locator(".plot").boundingBox();
        assert.ok(y >= 0 && height >= 50 && y + height <= 450, `${name} is at ${y}, ${height} high, in "${address}"`);
      }
    }
  },
  { viewport: SIZES[1] },
);
