import assert from "node:assert/strict";
import { eventually, reference, scene } from "./harness.js";

const kill = (page, how) => Promise.all(page.workers().map((worker) => worker.evaluate(how).catch(() => {})));
const vanish = () => self.close();
const crash = () => void setTimeout(() => reportError(new Error("crashed for a test")));

for (const [name, how] of Object.entries({ vanish, crash })) {
  scene(
    `workers that ${name} while idle are replaced`,
    async (play, page) => {
      const before = page.workers();
      assert.equal(before.length, 2);
      await kill(page, how);
      await play.click(await play.laneSpot("Weather", 3, 1));
      assert.equal(await play.probability("Weather = rain", "exact"), "1.0000");
      assert.equal(await play.probability("Weather = rain", "factored"), "1.0000");
      await eventually(() => assert.ok(!page.workers().some((worker) => before.includes(worker))));
    },
    { expectsErrors: true },
  );
}

scene("a worker that dies in mid-run is replaced, and the run is finished", async (play, page) => {
  await play.example("Ising toroid");
  await eventually(async () => assert.ok((await play.labelled("Progress of exact").getAttribute("aria-valuenow")) > 0));
  await kill(page, vanish);
  assert.equal(await play.probability("x2 = 0"), reference("toroid-20", {}, "x2", 1));
});

scene("an edit retires a long run, and stale numbers are faded until they are replaced", async (play) => {
  await play.type("Time", "10");
  const before = await play.probability("Weather = rain", "factored");
  // This rate needs tens of millions of terms, and is about the largest that runs without being asked.
  await play.labelled("Rate of Street from dry to wet given Weather = rain").click();
  await play.page.keyboard.insertText("6e5");
  await play.labelled("Progress of factored").waitFor();
  assert.equal(await play.legend("Weather = rain", "factored").textContent(), before);
  await eventually(async () =>
    assert.ok(
      (await play.legend("Weather = rain", "factored").evaluate((value) => getComputedStyle(value).opacity)) < 0.5,
    ),
  );
  const opacityOf = (part) =>
    play.page
      .locator(`.node ${part}`)
      .first()
      .evaluate((mark) => getComputedStyle(mark).opacity);
  assert.ok((await opacityOf(".tick")) < 0.5);
  await play.button("Undo").click();
  await eventually(async () => assert.equal(await play.labelled("Progress of factored").count(), 0));
  assert.equal(await play.probability("Weather = rain", "factored"), before);
});

scene("work that would take hours is refused, and the other methods go on", async (play, page) => {
  await play.type("Rate of Street from dry to wet given Weather = rain", "1e40");
  await play.settled();
  assert.match(await page.locator(".method-notes p", { hasText: "factored" }).last().textContent(), /would take hours/);
  assert.match(await play.probability("Weather = rain"), /^0\.\d{4}$/);
});

scene(
  "where workers are forbidden, the page does the work itself",
  async (play, page) => {
    await play.example("Two variables");
    assert.equal(await play.probability("A = a0"), reference("two-variables", {}, "A", 1));
    assert.equal(page.workers().length, 0);
  },
  {
    prepare: (page) =>
      page.addInitScript(
        () =>
          (window.Worker = class {
            constructor() {
              throw new Error("denied");
            }
          }),
      ),
  },
);

scene("exact fetches its wide numbers for evidence that is too unlikely for floating point", async (play, page) => {
  const matrix = [
    [-1, 1],
    [0, 0],
  ];
  const scenario = {
    format: "ctbn-scenario",
    version: 1,
    horizon: 800,
    variables: [{ name: "Lamp", states: ["lit", "dead"], initial: [1, 0], rates: [{ matrix }] }],
    evidence: [{ variable: "Lamp", state: "lit", at: 799 }],
    view: { playhead: 800 },
  };
  await play.openFile("lamp.json", JSON.stringify(scenario));
  await play.type("Rate of Lamp from lit to dead", "2");
  assert.equal(await play.probability("Lamp = lit"), Math.exp(-2).toFixed(4));
  // After a reload, nothing has asked for the other methods yet.
  await page.reload();
  await eventually(async () => assert.equal(await play.probability("Lamp = lit"), Math.exp(-2).toFixed(4)));
});
