// The timeline by keys alone, by touch alone, by screen reader, and inside an embed.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, scene } from "./harness.js";

const PHONE = { viewport: { width: 360, height: 780 }, hasTouch: true, isMobile: true };
const focused = (page) => page.locator(":focus").evaluate((element) => element.ariaLabel ?? element.textContent);

async function keys(page, ...presses) {
  for (const key of presses) await page.keyboard.press(key);
}

async function swipe(page, from, to) {
  const session = await page.context().newCDPSession(page);
  const touch = (type, ...touchPoints) => session.send("Input.dispatchTouchEvent", { type, touchPoints });
  await touch("touchStart", from);
  for (const share of [0.25, 0.5, 0.75, 1]) {
    await touch("touchMove", { x: from.x + share * (to.x - from.x), y: from.y + share * (to.y - from.y) });
  }
  // A finger that lifts in motion flings, and the next tap would only stop that.
  await page.waitForTimeout(150);
  await touch("touchEnd");
}

async function embed(play, parameters) {
  await play.page.goto(`${play.page.url().split("#")[0]}?${parameters.length}#embed&example=rain&${parameters}`);
  await play.settled();
}

async function assertAccessible(page) {
  await page.evaluate(readFileSync(new URL(import.meta.resolve("axe-core/axe.min.js")), "utf8"));
  const faults = await page.evaluate(async () => {
    const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa"];
    const { violations } = await globalThis.axe.run([".results", ".transport"], { runOnly });
    return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.target} ${node.failureSummary}`));
  });
  assert.deepEqual(faults, []);
}

scene("keys alone place, restate, move, stretch, retype, pass between and delete evidence", async (play, page) => {
  await play.button("Observe Street at the playhead").focus();
  await keys(page, "Enter");
  await keys(page, "ArrowDown", "ArrowLeft", "Shift+ArrowRight", "Shift+ArrowRight");
  assert.equal(await focused(page), "Street = wet from 2.95 to 3.05");
  await keys(page, "Enter", "Tab", "4", "Enter", "Escape");
  assert.equal(await focused(page), "Street = wet from 2.95 to 4");
  await keys(page, "PageDown");
  assert.equal(await focused(page), "Street = dry from 5.5 to 7.5");
  await keys(page, "PageUp", "PageUp", "Delete");
  assert.deepEqual(await play.evidence("Street"), ["Street = dry from 5.5 to 7.5", "Street = wet from 2.95 to 4"]);
  assert.equal(await focused(page), "Street");
});

scene("the divider is moved by keys", async (play, page) => {
  const height = async () => (await page.locator(".model").boundingBox()).height;
  const before = await height();
  await play.labelled("Height of the model").press("ArrowUp");
  assert.equal(Math.round(before - (await height())), 24);
});

scene(
  "touch alone places, moves, stretches, restates and deletes evidence",
  async (play, page) => {
    const drag = async ([t0, s0], [t1, s1]) =>
      swipe(page, await play.laneSpot("Weather", t0, s0), await play.laneSpot("Weather", t1, s1));
    const sees = (...labels) => eventually(async () => assert.deepEqual(await play.evidence("Weather"), labels));
    await drag([2, 0], [5, 0]);
    await sees("Weather = clear from 2 to 5");
    await drag([3.5, 0], [5.5, 0]);
    await sees("Weather = clear from 4 to 7");
    await drag([7, 0], [9, 0]);
    await sees("Weather = clear from 4 to 9");
    await drag([6, 0], [6, 1]);
    await sees("Weather = rain from 4 to 9");
    await play.button("Delete observation").tap();
    await sees();
  },
  PHONE,
);

scene("a plot has a sentence, a table and labelled curves", async (play, page) => {
  await play.type("Time", "10");
  const clear = await play.probability("Weather = clear");
  const sentence = await play.lane("Weather").getByRole("img").getAttribute("aria-label");
  const percent = Math.round(100 * clear);
  assert.match(sentence, new RegExp(`clear \\(${percent}%\\) at last; factored stays within \\d+ points`));
  const labels = play.lane("Weather").locator(".curve-labels");
  const heightOf = async (state) => (await labels.getByText(state).boundingBox()).y;
  assert.ok(clear > 0.5 && (await heightOf("clear")) + 12 <= (await heightOf("rain")));

  await play.button("Table of Weather").press("Enter");
  const lastRow = page.getByRole("dialog").getByRole("row").last();
  assert.deepEqual((await lastRow.innerText()).split("\t").slice(0, 3), ["10", "–", clear]);
  await keys(page, "Escape");
  assert.equal(await focused(page), "Table of Weather");
  const error = await play.labelled("KL of factored").textContent();
  await play.button("Table of the error").press("Enter");
  assert.equal(await lastRow.innerText(), `10\t${error}`);
});

for (const [name, options] of [
  ["a desktop", {}],
  ["a dark phone", { ...PHONE, colorScheme: "dark" }],
  ["a laptop at 200%", { viewport: { width: 683, height: 384 } }],
]) {
  scene(
    `axe finds no fault with the timeline on ${name}, and nothing overflows`,
    async (play, page) => {
      await play.showMethod("Importance sampling");
      await play.button("Simulate").click();
      await play.button("Replace with the truth").waitFor();
      await play.button("Street = wet at 2.5").press("Enter");
      await play.settled();
      // To axe, a lane that is scrolled halfway under the ruler has buttons that are too small.
      await play.labelled("Lane of Weather").evaluate((lane) => {
        for (let outer = lane.parentElement; outer; outer = outer.parentElement) outer.scrollTop = 0;
      });
      await assertAccessible(page);
      assert.ok(await page.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
      await play.button("Table of Weather").press("Enter");
      await page.getByRole("dialog").waitFor();
      await assertAccessible(page);
      await keys(page, "Escape");
      await play.showMethod("Importance sampling", false);
      await play.openToroid(11, 11);
      await play.settled();
      await assertAccessible(page);
    },
    options,
  );
}

scene("an embed offers only the parts and gestures that it allows", async (play, page) => {
  await embed(play, "edit=nothing&panels=controls,curves");
  await play.drag(await play.laneSpot("Street", 6.5, 0), await play.laneSpot("Street", 4, 1));
  assert.deepEqual(await play.evidence("Street"), ["Street = wet at 2.5", "Street = dry from 5.5 to 7.5"]);
  assert.match(await page.getByRole("alert").textContent(), /This page lets you change nothing/);
  const offered = page.getByRole("button", { name: /Simulate|Observe|Street =/ });
  assert.equal(await offered.or(page.locator(".error-lane, .resize, .evidence-dock, .state-rows")).count(), 0);

  await embed(play, "edit=evidence");
  await play.click(await play.laneSpot("Weather", 4, 1));
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 4"]);
  assert.ok(await play.button("Simulate").isVisible());
  assert.ok(!(await play.labelled("End of the timeline").isEditable()));
});

scene("an edit is announced with its result", async (play, page) => {
  await play.click(await play.laneSpot("Weather", 3, 0));
  await play.type("Time", "10");
  const likelihood = (await play.reading("Log-likelihood, exact")).toPrecision(3).replace("-", "−");
  const report = page.locator('[aria-live="polite"]', { hasText: "New exact curves" });
  const text = await report.textContent();
  assert.ok(text.startsWith(`Weather = clear at 3. New exact curves, log-likelihood ${likelihood}`), text);
});
