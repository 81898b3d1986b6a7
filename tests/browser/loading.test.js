// What a visit downloads: little at first, and then only what is opened.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { assertNear, eventually, reference, says, scene } from "./harness.js";
import { lamp, onAtEnd } from "./lamp.js";

const MAX_FIRST_LOAD_BYTES = 400_000;
const TABS = { ask: "Ask", data: "Data", methods: "Methods", lessons: "Lessons" };

const filesFetched = (play) =>
  [...new Set(play.requests.filter((url) => url.startsWith("http")))].map((url) => url.split("/").pop() || "index.html");
const weight = (name) => gzipSync(readFileSync(new URL(`../../dist/${name}`, import.meta.url))).length;

/** Lets only a request that blocks have the deferred module, as if the early one were still on its way. */
const delayDeferred = (page) =>
  page.route("**/deferred-*.wasm", (route) => route.request().resourceType() === "xhr" && route.continue());

async function assertFirstCurves(play, page, isCounted = () => true) {
  for (const method of ["exact", "factored"]) assert.match(await play.probability("Weather = rain", method), /^0\.\d{4}$/);
  assert.match(await play.lane("Weather").locator("canvas").getAttribute("aria-label"), /factored stays within/);
  assert.equal(await page.locator(".later").count(), 0);
  // This outlasts the timers of the autosave and of the report to screen readers.
  await page.waitForTimeout(1500);
  // A headless browser asks for no icon.
  const icon = (await page.locator("link[rel=icon]").getAttribute("href")).split("/").pop();
  const files = [...new Set([...filesFetched(play), icon])].filter(isCounted);
  const total = files.map(weight).reduce((sum, bytes) => sum + bytes);
  assert.ok(total <= MAX_FIRST_LOAD_BYTES, `${files.join(", ")} come to ${total} bytes`);
}

scene("a first visit shows its curves from at most 400 kB, gzipped", assertFirstCurves);

scene(
  "so does one on a dark phone, which then gets ready for a tap by itself",
  async (play, page) => {
    const isDeferred = (name) => name.startsWith("deferred-");
    await assertFirstCurves(play, page, (name) => !isDeferred(name));
    await eventually(() => assert.ok(filesFetched(play).some(isDeferred)));
  },
  { prepare: delayDeferred, viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true, colorScheme: "dark" },
);

for (const [module, label] of Object.entries(TABS)) {
  scene(`opening ${label} fetches no other tab's code`, async (play) => {
    await play.button(label).click();
    await play.settled();
    // A file's name lists the modules that need it.
    const owners = filesFetched(play).flatMap((name) => name.match(/^rest-(.*)-\w+\.wasm$/)?.[1] ?? []);
    assert.ok(owners.includes(module), owners.join(", "));
    const ofOthers = owners.filter((owner) => owner !== module && [...Object.keys(TABS), "import", "export", "fitting"].includes(owner));
    assert.deepEqual(ofOthers, []);
  });
}

/** Calls a function of ctbn.js, which the page itself does not load. */
const call = (page, name, ...given) =>
  page.evaluate(async ([name, given]) => (await import(new URL("ctbn.js", location.href).href))[name](...given), [name, given]);

scene("a first call of filter fetches no code for reports, until it is given a table", async (play, page) => {
  const hasReports = () => filesFetched(play).some((name) => name.startsWith("rest-reports-"));
  const atEnd = async (options) => (await call(page, "filter", lamp(), { times: [4], ...options })).marginals.Lamp[0][0];
  assertNear(await atEnd({}), onAtEnd(1), 1e-9);
  assert.equal(hasReports(), false);
  assertNear(await atEnd({ evidence: "time,variable,state\n3,Lamp,on" }), onAtEnd(3), 1e-9);
  assert.equal(hasReports(), true);
});

scene("a first call of ask fetches all that it needs", async (_, page) => {
  const { answers } = await call(page, "ask", lamp(), "P(Lamp = on, 4)");
  assertNear(answers[0].value, onAtEnd(1), 1e-9);
});

scene(
  "a tap that comes before the deferred module is not lost",
  async (play, page) => {
    const { x, y } = await play.laneSpot("Weather", 3, 1);
    await page.touchscreen.tap(x, y);
    assert.equal(await play.probability("Weather = rain"), "1.0000");
    await play.example("Two variables");
    assert.equal(await play.probability("A = a0"), reference("two-variables", {}, "A", 1));
  },
  { prepare: delayDeferred, hasTouch: true },
);

scene(
  "if the deferred module cannot be had, the page says so and can be tried again",
  async (play, page) => {
    await play.button("smooth").click();
    await says(page, /could not be downloaded/, ".loading");
    await page.unroute("**/deferred-*.wasm");
    await play.button("Try again").click();
    await play.settled();
    await play.click(await play.laneSpot("Weather", 3, 1));
    assert.equal(await play.probability("Weather = rain"), "1.0000");
  },
  { prepare: (page) => page.route("**/deferred-*.wasm", (route) => route.abort()), expectsErrors: true },
);

scene(
  "a key that comes between a paste and its dialog deletes nothing",
  async (play, page) => {
    await play.click(await play.spot(play.node("Weather")));
    await page.evaluate(() => navigator.clipboard.writeText("0,1\n2,0"));
    await page.keyboard.press("ControlOrMeta+v");
    await says(page, /Loading/, ".playground > .later");
    await page.keyboard.press("Delete");
    assert.equal(await play.node("Weather").count(), 1);
  },
  { prepare: (page) => page.route("**/rest-import-*.wasm", () => {}), permissions: ["clipboard-read", "clipboard-write"] },
);
