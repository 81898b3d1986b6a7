// Gives each test a page of its own, and fails it if the page logs an error or asks any other site for anything.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { after, before, test } from "node:test";
import { Playground } from "./playground.js";
import { startSite } from "./site.js";

let site;
before(async () => (site = await startSite()));
after(() => site.close());

/** `options` are Playwright's for a context, with `prepare(page)` to run first and `expectsErrors`. */
export function scene(name, run, { prepare, expectsErrors, ...options } = {}) {
  test(name, async () => {
    const playground = await Playground.open(site, options, prepare);
    try {
      await run(playground, playground.page);
      assert.deepEqual(expectsErrors ? [] : playground.errors, []);
      assert.deepEqual(
        playground.requests.filter((url) => !url.startsWith(site.url) && !url.startsWith("blob:")),
        [],
      );
    } finally {
      await playground.page.context().close();
    }
  });
}

/** A scene that must also hold in an element, and in a frame of 750 × 450. */
export function gesture(name, run, options) {
  scene(name, run, options);
  for (const embedding of ["element", "frame"]) scene(`${name}, in the ${embedding}`, run, { ...options, embedding });
}

export function readJson(path) {
  return JSON.parse(readFileSync(new URL(`../${path}`, import.meta.url)));
}

export function frozen(name) {
  return readFileSync(new URL(`../frozen/${name}`, import.meta.url), "utf8");
}

/** Waits for a part of a page, a frame or an element to show a text. */
export function says(scope, pattern, part = ".lesson-reply") {
  return eventually(async () => assert.match(await scope.locator(part).innerText(), pattern));
}

/** A reference probability from tests/cases, as the legend writes it. */
export function reference(file, { command = "filter", method = "exact", ...options }, variable, time, state = 0) {
  const matches = (run) =>
    run.command === command &&
    run.options.method === method &&
    Boolean(run.options.clusters) === Boolean(options.clusters);
  const { expected } = readJson(`cases/${file}.json`).runs.find(matches);
  return expected.marginals[variable][expected.times.indexOf(time)][state].toFixed(4);
}

export function assertNear(found, expected, within) {
  assert.ok(Math.abs(found - expected) <= within, `${found} is not within ${within} of ${expected}`);
}

/** Retries an assertion about something that takes a few frames to appear. */
export async function eventually(check) {
  for (const deadline = Date.now() + 30_000; ; ) {
    try {
      return await check();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
}
