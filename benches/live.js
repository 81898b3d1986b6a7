// How live the page is, in headless Chromium: new curves during a drag, the time of the page's thread beside that of an
// earlier commit, and edits while exact runs on a million states.

import { setTimeout as pause } from "node:timers/promises";
import { Playground } from "../tests/browser/playground.js";
import { startSite } from "../tests/browser/site.js";
import { median, report } from "./lib/report.js";

const SPELL_MS = 2000;
const SPELLS = 5;
/** A mouse reports about twice a frame. */
const MOVE_EVERY_MS = 8;
const EDITS = 10;
/** The page of an earlier commit, which scripts/bench builds. */
const BASELINE = "6b5b780";

/** Sums up each canvas's solid and dashed lines as they are drawn, which is far cheaper than reading pixels. */
function watchCurves() {
  const context = CanvasRenderingContext2D.prototype;
  const { clearRect, setLineDash, lineTo } = context;
  context.clearRect = function (...area) {
    [this.sums, this.style] = [[0, 0, 0], 2];
    clearRect.apply(this, area);
  };
  context.setLineDash = function (dashes) {
    this.style = Math.min(dashes.length, 1);
    setLineDash.call(this, dashes);
  };
  context.lineTo = function (x, y) {
    // A sum that is linear in y would never change, since the probabilities of the states add up to 1.
    this.sums[this.style] += x * y * y;
    lineTo.call(this, x, y);
  };
}

/** Counts the frames of a spell, and those in which a variable's lane has new curves of each method that it draws. */
function countFrames(lane) {
  return lane.locator("canvas").evaluate(async (canvas, duration) => {
    const [lane, counts] = [canvas.getContext("2d"), { all: 0, fresh: 0 }];
    for (const start = await new Promise(requestAnimationFrame); ; counts.all++) {
      const before = lane.sums.slice(0, 2);
      if ((await new Promise(requestAnimationFrame)) > start + duration) return counts;
      counts.fresh += before.some((sum) => sum !== 0) && before.every((sum, style) => sum === 0 || sum !== lane.sums[style]);
    }
  }, SPELL_MS);
}

/** Counts the frames of a spell, with the milliseconds of processor time that the page's thread takes for each. */
async function timeFrames(session, lane) {
  const busySeconds = async () =>
    (await session.send("Performance.getMetrics")).metrics.find(({ name }) => name === "TaskDuration").value;
  const before = await busySeconds();
  const counts = await countFrames(lane);
  return { ...counts, milliseconds: (1000 * ((await busySeconds()) - before)) / counts.all };
}

async function openPage(site) {
  const play = await Playground.open(site, {}, (page) => page.addInitScript(watchCurves));
  const session = await play.page.context().newCDPSession(play.page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  return { play, session };
}

/** Drags from `start` in a sawtooth, which unlike a turning hand never rests on one value for two frames. */
async function dragSpell({ play, session }, lane, start, reach, pixelsPerSecond) {
  const idle = await countFrames(lane);
  await play.press(start);
  const began = performance.now();
  // Playwright's own moves each run a script in the page, to look out for drag and drop.
  const move = () => {
    const along = (((performance.now() - began) * pixelsPerSecond) / 1000) % Math.abs(reach);
    const x = start.x + Math.sign(reach) * (10 + along);
    session.send("Input.dispatchMouseEvent", { type: "mouseMoved", x, y: start.y, button: "left", buttons: 1 });
  };
  const hand = setInterval(move, MOVE_EVERY_MS);
  await pause(300);
  const { fresh, milliseconds } = await timeFrames(session, lane);
  clearInterval(hand);
  await play.page.keyboard.press("Escape");
  await play.page.mouse.up();
  await play.settled();
  return { share: fresh / idle.all, milliseconds };
}

/** Plays as soon as the curves are there, while sampling still works on the error lane. */
async function playSpell(site) {
  const { play, session } = await openPage(site);
  const idle = await countFrames(play.lane("Weather"));
  await play.openToroid(25, 40);
  await play.settled();
  await play.button("Play").click();
  await pause(300);
  const { all, milliseconds } = await timeFrames(session, play.lane("x0"));
  await play.page.context().close();
  return { share: all / idle.all, milliseconds };
}

/** Runs a spell on each page in turn, several times over. Returns each page's medians. */
async function sideBySide(pages, spell) {
  const results = pages.map(() => []);
  for (let round = 0; round < SPELLS; round++) {
    for (const [index, page] of pages.entries()) results[index].push(await spell(page));
  }
  return results.map((own) => ({
    share: median(own.map(({ share }) => share)),
    milliseconds: median(own.map(({ milliseconds }) => milliseconds)),
  }));
}

function reportFrames(what, [own, baseline]) {
  report(what, 100 * own.share, { atLeast: 95 });
  if (!baseline) return;
  const times = `${own.milliseconds.toFixed(1)} ms against ${baseline.milliseconds.toFixed(1)} ms`;
  report(`the same: the page's thread in a frame, ${times}: % of ${BASELINE}'s`, (100 * own.milliseconds) / baseline.milliseconds, {
    atMost: 50,
  });
}

const closePages = (pages) => Promise.all(pages.map(({ play }) => play.page.context().close()));

async function measureDrags(sites) {
  const pages = await Promise.all(sites.map(openPage));
  for (const { play } of pages) {
    await play.example("Drug effect");
    await play.click(await play.spot(play.node("Stomach")));
    await play.settled();
  }
  const rate = (play) => play.labelled("Rate of Stomach from empty to average given Eating = yes");
  const drags = [
    ["scrubbing a rate", "Stomach", rate, -200, 500],
    ["dragging evidence", "Hungry", (play) => play.button("Hungry = no at 1"), 300, 800],
  ];
  for (const [what, variable, handle, reach, speed] of drags) {
    const spell = async (page) => dragSpell(page, page.play.lane(variable), await page.play.spot(handle(page.play)), reach, speed);
    reportFrames(`${what} in the drug network: % of an idle page's frames with new curves`, await sideBySide(pages, spell));
  }
  await closePages(pages);
}

/** Times each edit until exact's first reply, which a worker sends only after dropping the old run. */
function watchWorkers() {
  const watch = (globalThis.watch = { delays: [], longTasks: 0 });
  addEventListener("keydown", (event) => (watch.editedAt = event.timeStamp), true);
  const { postMessage } = Worker.prototype;
  Worker.prototype.postMessage = function (message, ...rest) {
    const job = message[1]?.Job;
    if (job?.computation.Method === "exact" && watch.editedAt) {
      const [channel] = message;
      const since = watch.editedAt;
      const listen = ({ data }) => {
        if (data[0] !== channel || data[1].job !== job.id) return;
        watch.delays.push(performance.now() - since);
        this.removeEventListener("message", listen);
      };
      this.addEventListener("message", listen);
    }
    postMessage.call(this, message, ...rest);
  };
  new PerformanceObserver((tasks) => {
    watch.longTasks += tasks.getEntries().filter((task) => task.startTime >= watch.from).length;
  }).observe({ type: "longtask" });
}

async function measureEdits(site) {
  const play = await Playground.open({ ...site, url: `${site.url}#example=toroid` }, {}, (page) =>
    page.addInitScript(watchWorkers),
  );
  const { page } = play;
  await play.labelled("Value of β").click();
  await page.evaluate(() => (globalThis.watch.from = performance.now()));
  for (let edit = 0; edit < EDITS; edit++) {
    await page.keyboard.press("ControlOrMeta+a");
    await page.keyboard.type(["0.9", "1.1"][edit % 2]);
    await page.keyboard.press("Enter");
    await pause(250 + 17 * edit);
    if (!(await page.locator('.playground[aria-busy="true"]').count())) throw new Error("exact was not running");
  }
  await play.settled();
  const { delays, longTasks } = await page.evaluate(() => globalThis.watch);
  if (delays.length < EDITS) throw new Error(`only ${delays.length} of ${EDITS} edits reached exact`);
  // The browser reports only the tasks that are over 50 ms.
  report("editing while exact runs on toroid-20: main-thread tasks over 50 ms", longTasks, { atMost: 0 });
  report("the same: most ms from a key to the new run's first reply", Math.max(...delays), { atMost: 100 });
  await page.context().close();
}

/** The baseline has no parameters. */
async function measureSlider(site, what, variable, open) {
  const page = await openPage(site);
  const { play } = page;
  await open(play);
  await play.settled();
  const start = await play.spot(play.labelled("Slider of β"), 0.1);
  // A slower hand would leave some frames with curves that differ by less than a canvas can show.
  const results = await sideBySide([page], () => dragSpell(page, play.lane(variable), start, 150, 300));
  reportFrames(`dragging β of ${what}: % of an idle page's frames with new curves`, results);
  await closePages([page]);
}

const sites = [await startSite(), await startSite(`target/bench/${BASELINE}/dist`)];
try {
  await measureDrags(sites);
  await measureEdits(sites[0]);
  reportFrames("playing a toroid of 1,000 variables: % of an idle page's frames", await sideBySide(sites, playSpell));
  await measureSlider(sites[0], "the epidemic", "Ben", (play) => play.example("An epidemic"));
  await measureSlider(sites[0], "a toroid of 1,000 variables", "x0", (play) => play.openToroid(25, 40));
} finally {
  await Promise.all(sites.map((site) => site.close()));
}
