// A scenario whose answer is known in closed form, and a student who drags its evidence wherever it is shown.

import assert from "node:assert/strict";
import { deflateSync } from "node:zlib";

const [FAILING, REPAIR, HORIZON] = [0.5, 0.25, 4];

export const lamp = (seenAt = 1) => ({
  format: "ctbn-scenario",
  version: 1,
  title: 'The <b>"lamp"</b>',
  horizon: HORIZON,
  variables: [
    {
      name: "Lamp",
      states: ["on", "off"],
      rates: [{ matrix: [[-FAILING, FAILING], [REPAIR, -REPAIR]] }],
    },
  ],
  evidence: [{ variable: "Lamp", state: "on", at: seenAt }],
});

/** The probability that the lamp is on at the end, having been seen on. */
export function onAtEnd(seenAt) {
  const longRun = REPAIR / (FAILING + REPAIR);
  return longRun + (1 - longRun) * Math.exp(-(FAILING + REPAIR) * (HORIZON - seenAt));
}

/** Packed as docs/embedding.md says, by other code than the page's. */
export function linkTo(scenario) {
  const data = deflateSync(JSON.stringify(scenario)).toString("base64url");
  return `ctbn1.${data.length}.${data}`;
}

/** `scope` is a page, a frame or an element. */
export async function assertSeenAt(scope, time) {
  for (const method of ["exact", "factored"]) {
    const value = scope.locator(".legend").getByLabel(`P(Lamp = on), ${method}`, { exact: true });
    await value
      .filter({ hasText: onAtEnd(time).toFixed(4) })
      .waitFor()
      .catch(async () => assert.equal(await value.textContent({ timeout: 100 }), onAtEnd(time).toFixed(4)));
  }
}

export async function dragEvidence(page, scope, time) {
  const lane = scope.getByLabel("Lane of Lamp", { exact: true });
  await lane.scrollIntoViewIfNeeded();
  const [mark, plot] = [await lane.locator(".marks .mark").boundingBox(), await lane.locator(".plot").boundingBox()];
  const y = mark.y + mark.height / 2;
  await page.mouse.move(mark.x + mark.width / 2, y);
  await page.mouse.down();
  await page.mouse.move(plot.x + (time / HORIZON) * plot.width, y, { steps: 5 });
  await page.mouse.up();
}

export async function assertWorks(page, scope) {
  await assertSeenAt(scope, 1);
  await dragEvidence(page, scope, 3);
  await assertSeenAt(scope, 3);
}
