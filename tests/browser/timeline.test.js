import assert from "node:assert/strict";
import { assertNear, eventually, gesture, scene } from "./harness.js";

gesture("a click observes an instant and a drag an interval, in the state of their row", async (play) => {
  await play.click(await play.laneSpot("Weather", 3, 0));
  assert.equal(await play.probability("Weather = clear"), "1.0000");
  await play.drag(await play.laneSpot("Weather", 9, 1), await play.laneSpot("Weather", 8, 1));
  assert.deepEqual(await play.evidence("Weather"), ["Weather = clear at 3", "Weather = rain from 8 to 9"]);
  await play.button("Undo").click();
  assert.deepEqual(await play.evidence("Weather"), ["Weather = clear at 3"]);
});

gesture("an interval is moved, stretched, restated and deleted", async (play, page) => {
  const interval = async () => (await play.evidence("Street"))[1];
  const drag = async (...[[t0, s0], [t1, s1]]) =>
    play.drag(await play.laneSpot("Street", t0, s0), await play.laneSpot("Street", t1, s1));
  await drag([6.5, 0], [7.5, 0]);
  assert.equal(await interval(), "Street = dry from 6.5 to 8.5");
  await drag([8.5, 0], [9, 0]);
  await drag([6.5, 0], [4, 0]);
  assert.equal(await interval(), "Street = dry from 4 to 9");
  await drag([7, 0], [7, 1]);
  assert.equal(await interval(), "Street = wet from 4 to 9");
  await page.keyboard.press("Delete");
  assert.deepEqual(await play.evidence("Street"), ["Street = wet at 2.5"]);
});

gesture("Escape takes a drag back", async (play, page) => {
  await play.press(await play.spot(play.button("Street = wet at 2.5")));
  await play.moveTo(await play.laneSpot("Street", 4, 1));
  await page.keyboard.press("Escape");
  await page.mouse.up();
  assert.equal((await play.evidence("Street"))[0], "Street = wet at 2.5");
  assert.ok(await play.button("Undo").isDisabled());
});

gesture("an observation's times and state are typed, and a bad time is refused at its field", async (play, page) => {
  const first = async () => (await play.evidence("Street"))[0];
  await play.button("Street = wet at 2.5").click();
  await play.type("Observed from", "1.234");
  await play.type("Observed until", "2");
  await play.labelled("Observed state").selectOption("dry");
  assert.equal(await first(), "Street = dry from 1.234 to 2");
  await play.type("Observed until", "11");
  assert.match(await page.getByRole("alert").textContent(), /past the horizon/);
  assert.equal(await first(), "Street = dry from 1.234 to 2");
  await play.button("Delete observation").click();
  assert.equal(await first(), "Street = dry from 5.5 to 7.5");
});

gesture("evidence is added and moved by keys alone", async (play, page) => {
  await play.button("Observe Weather at the playhead").press("Enter");
  await play.button("Weather = clear at 3").focus();
  for (const key of ["ArrowDown", "ArrowLeft", "Shift+ArrowRight", "Shift+ArrowRight"]) await page.keyboard.press(key);
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain from 2.95 to 3.05"]);
});

gesture("ends snap into an observed transition, which informs the parent", async (play) => {
  await play.type("Time", "7.5");
  const clear = Number(await play.probability("Weather = clear"));
  await play.drag(await play.laneSpot("Street", 7.56, 1), await play.laneSpot("Street", 9, 1));
  assert.equal((await play.evidence("Street"))[2], "Street = wet from 7.5 to 9");
  // Bayes' rule with the two rates of getting wet.
  assertNear(await play.probability("Weather = clear"), (0.1 * clear) / (0.1 * clear + 3 * (1 - clear)), 1e-3);
});

scene("a variable cannot be put in two states at once", async (play, page) => {
  await play.drag(await play.laneSpot("Street", 4, 1), await play.laneSpot("Street", 7, 1));
  assert.equal((await play.evidence("Street"))[2], "Street = wet from 4 to 5.5");
  await play.click(await play.laneSpot("Street", 6.5, 1));
  assert.match(await play.lane("Street").getByRole("alert").textContent(), /two states at once/);
  assert.equal(await page.locator(".marks .mark").count(), 3);
});

scene("impossible evidence is marked with its reason, and the curves before it stay", async (play, page) => {
  await play.example("After a heart transplant");
  await play.click(await play.laneSpot("Vasculopathy", 3, 3));
  await play.click(await play.laneSpot("Vasculopathy", 6, 1));
  assert.equal(await play.probability("Vasculopathy = mild"), "–");
  const reason = await play.lane("Vasculopathy").getByRole("alert").textContent();
  assert.match(reason, /Impossible evidence at t = 6.*no path.*Vasculopathy = death at 3/);
  assert.equal(await page.locator(".mark.at-fault").getAttribute("aria-label"), "Vasculopathy = mild at 6");
  await play.type("Time", "5");
  assert.equal(await play.probability("Vasculopathy = death"), "1.0000");
});

scene("the ruler leads to impossible evidence in a lane that is out of view", async (play) => {
  await play.example("Drug effect");
  await play.click(await play.spot(play.node("Drowsy")));
  await play.type("Rate of Drowsy from yes to no given Concentration = low", "0");
  await play.type("Rate of Drowsy from yes to no given Concentration = medium", "0");
  await play.type("Rate of Drowsy from yes to no given Concentration = high", "0");
  await play.click(await play.spot(play.node("Eating")));
  await play.button("Show why the curves end, in the lane of Drowsy").click();
  const reason = play.lane("Drowsy").getByRole("alert");
  assert.match(await reason.textContent(), /Drowsy jumps from yes to no, but the rate of that jump is 0/);
  assert.ok((await reason.boundingBox()).y < (await play.labelled("Error against exact").boundingBox()).y);
});

gesture("hovering reads the values under the pointer", async (play) => {
  await play.moveTo(await play.laneSpot("Weather", 6, 1));
  const tooltip = await play.lane("Weather").locator(".tooltip").textContent();
  await play.type("Time", "6");
  assert.ok(tooltip.startsWith("t = 6"));
  assert.ok(
    tooltip.endsWith(
      `rain${await play.probability("Weather = rain")}${await play.probability("Weather = rain", "factored")}`,
    ),
  );
});

scene("the playhead is dragged, keyed and played, and the nodes' bars follow it", async (play, page) => {
  const time = async () => Number(await play.labelled("Time").inputValue());
  const bar = async (part) => (await play.button("Variable Street").locator(part).first().boundingBox()).width;
  const ruler = play.labelled("Playhead");
  await play.drag(await play.spot(ruler, 0.3), await play.spot(ruler, 0.6));
  assert.equal(await time(), 6);
  assertNear(await bar(".bar"), await bar(".track"), 0.2);
  await page.keyboard.press("Home");
  await page.keyboard.press("ArrowRight");
  assert.equal(await time(), 0.1);

  await play.button("Play").click();
  await eventually(async () => assert.ok((await time()) > 1));
  await play.button("Pause").click();
  assertNear((await bar(".bar")) / (await bar(".track")), await play.probability("Street = dry"), 0.01);
  await play.type("Time", "9.9");
  await play.button("Play").click();
  await eventually(async () => assert.equal(await time(), 10));
  assert.ok(await play.button("Play").isVisible());
});

scene("the timeline is lengthened, but not cut short of its evidence", async (play, page) => {
  await play.type("End of the timeline", "6");
  assert.match(await page.getByRole("alert").textContent(), /Street = dry from 5.5 to 7.5 lies past the horizon/);
  await play.type("End of the timeline", "200");
  await play.type("Unit of time", "days");
  await play.type("Time", "200");
  // The long-run share of rain is 0.15 / (0.15 + 0.3).
  assert.equal(await play.probability("Weather = rain"), "0.3333");
  assert.match(await play.labelled("Selected variable").textContent(), /Jumps per day/);
});

scene(
  "a jump at evidence is drawn vertically, on a canvas as sharp as the screen",
  async (play) => {
    const inked = await play
      .lane("Street")
      .locator("canvas")
      .evaluate(async (canvas) => {
        await new Promise(requestAnimationFrame);
        const x = 2 * (3 + 0.55 * (canvas.clientWidth - 6));
        const column = canvas.getContext("2d").getImageData(x, 0, 1, canvas.height).data;
        const share = column.filter((alpha, index) => index % 4 === 3 && alpha > 200).length / canvas.height;
        return { share, density: canvas.width / canvas.clientWidth };
      });
    assert.equal(inked.density, 2);
    assert.ok(inked.share > 0.85);
  },
  { deviceScaleFactor: 2 },
);

scene(
  "on a phone nothing overflows, and a tap adds evidence",
  async (play, page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const { x, y } = await play.laneSpot("Weather", 4, 1);
    await page.touchscreen.tap(x, y);
    assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 4"]);
    const [bar, lane] = [await page.locator(".evidence-bar").boundingBox(), await play.lane("Weather").boundingBox()];
    assert.ok(bar.y >= lane.y + lane.height, "the observation's editor covers its lane");
    await play.button("Delete observation").tap();
    assert.deepEqual(await play.evidence("Weather"), []);
    await play.labelled("Rate of Street from dry to wet given Weather = rain").tap();
    await page.keyboard.type("7\n");
    assert.equal(
      await play.labelled("Rates of Street given Weather = rain").locator(".diagonal").first().textContent(),
      "−7",
    );
  },
  { viewport: { width: 360, height: 780 }, hasTouch: true, isMobile: true },
);

scene("curves follow a drag, and end as fine as if the time had been typed", async (play, page) => {
  const before = await play.probability("Weather = rain");
  await play.press(await play.spot(play.button("Street = wet at 2.5")));
  for (const time of [2.3, 2.1, 1.9, 1.7, 1.5]) await play.moveTo(await play.laneSpot("Street", time, 1));
  assert.notEqual(await play.probability("Weather = rain"), before);
  await page.mouse.up();
  const dragged = await play.pixels("Weather");
  await play.button("Undo").click();
  await play.button("Street = wet at 2.5").click();
  await play.type("Observed from", "1.5");
  await play.settled();
  assert.ok((await play.pixels("Weather")) === dragged);
});
