import assert from "node:assert/strict";
import { eventually, scene } from "./harness.js";

async function simulate(play) {
  await play.button("Simulate").click();
  await play.button("Clear evidence").click();
}

/** The state whose row is set off in a lane's legend. */
async function trueState(play, name, time) {
  await play.type("Time", String(time));
  return play.lane(name).locator(".legend .true .state").getAttribute("title");
}

const spans = (labels) => labels.map((label) => label.match(/= (\S+) (?:at|from) (\S+)(?: to (\S+))?/).slice(1));

scene("the truth is drawn from its seed, and a click in any row reveals it", async (play) => {
  await simulate(play);
  await play.settled();
  const first = await play.pixels("Weather");
  await play.button("Another").click();
  assert.notEqual(await play.pixels("Weather"), first);
  await play.type("Seed of the truth", "1");
  assert.equal(await play.pixels("Weather"), first);

  const state = await trueState(play, "Weather", 4);
  await play.click(await play.laneSpot("Weather", 4, state === "clear" ? 1 : 0));
  assert.deepEqual(await play.evidence("Weather"), [`Weather = ${state} at 4`]);
  assert.equal(await play.probability(`Weather = ${state}`), "1.0000");
  await play.button("Simulate").click();
  assert.equal(await play.page.locator(".true, .truth-bar").count(), 0);
  assert.equal((await play.evidence("Weather")).length, 1);
});

scene("brushing reveals a stretch with its jumps, and another truth is seen at the same times", async (play) => {
  await simulate(play);
  await play.drag(await play.laneSpot("Street", 1, 0), await play.laneSpot("Street", 9, 0));
  const check = async () => {
    const stays = spans(await play.evidence("Street"));
    assert.deepEqual([stays[0][1], stays.at(-1)[2]], ["1", "9"]);
    stays.slice(1).forEach(([state, from], index) => assert.ok(from === stays[index][2] && state !== stays[index][0]));
    const [state, from, to] = stays.at(-1);
    assert.equal(await trueState(play, "Street", (Number(from) + Number(to)) / 2), state);
    return stays;
  };
  const first = await check();
  assert.ok(first.length > 1);
  await play.button("Another").click();
  assert.notDeepEqual(await check(), first);
  await play.button("Undo").click();
  assert.deepEqual(await check(), first);
});

scene("a variable is seen at a fixed period, and a period that cannot be is refused", async (play, page) => {
  await simulate(play);
  await play.labelled("Variable to see").selectOption("Street");
  await play.type("Time between looks", "0");
  assert.match(await page.getByRole("alert").textContent(), /must be above 0/);
  await play.type("Time between looks", "0.5");
  await play.button("Reveal").click();
  const looks = spans(await play.evidence("Street"));
  assert.deepEqual(
    looks.map(([, time]) => Number(time)),
    Array.from({ length: 21 }, (_, look) => look / 2),
  );
  assert.equal(await trueState(play, "Street", 3.5), looks[7][0]);
});

scene("evidence that the truth belies is counted, and can be looked at again", async (play) => {
  await play.click(await play.laneSpot("Weather", 4, 0));
  await play.button("Simulate").click();
  if ((await trueState(play, "Weather", 4)) === "clear") {
    await play.button("Simulate").click();
    await play.button("Weather = clear at 4").press("ArrowDown");
    await play.button("Simulate").click();
  }
  const status = play.labelled("Hidden truth").getByRole("status");
  assert.match(await status.textContent(), /^\d observations? (is|are) untrue/);
  await play.button("Replace with the truth").click();
  assert.deepEqual(await play.evidence("Weather"), [`Weather = ${await trueState(play, "Weather", 4)} at 4`]);
  assert.match(await status.textContent(), /^Click or brush/);
});

scene("keys alone reveal a stretch", async (play, page) => {
  await simulate(play);
  await play.button("Observe Street at the playhead").press("Enter");
  await page.keyboard.press("Enter");
  for (const key of ["Tab", "9", "Enter"]) await page.keyboard.press(key);
  const stays = spans(await play.evidence("Street"));
  assert.deepEqual([stays[0][1], stays.at(-1)[2]], ["3", "9"]);
});

scene("a truth with too many jumps is refused, and the curves go on", async (play, page) => {
  await simulate(play);
  await play.type("End of the timeline", "1e6");
  await eventually(async () => assert.match(await page.locator(".truth-bar").textContent(), /too many jumps/));
  assert.equal(await page.locator(".true").count(), 0);
});
