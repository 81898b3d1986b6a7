// The places that break embedded pages. In each, the numbers must be right before and after a drag.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { OPEN_TO_ALL, hostedTests } from "./hosts.js";
import { assertSeenAt, assertWorks, dragEvidence, lamp, linkTo } from "./lamp.js";

const hosted = hostedTests();
const link = linkTo(lamp());
const frame = (url, more = "") =>
  `<iframe title="Lamp" width="100%" height="700" ${more} src="${url}#embed&amp;${link}"></iframe>`;
const element = (url) =>
  `<script type="module" src="${url}ctbn.js"></script><ctbn-playground link="${link}"></ctbn-playground>`;

hosted("a frame from another origin works, and leaves the focus alone", async ({ page, host, visit }) => {
  await visit(`<input autofocus>${frame((await host()).url)}`);
  await assertSeenAt(page.frameLocator("iframe"), 1);
  assert.equal(await page.evaluate(() => document.activeElement.tagName), "INPUT");
  await assertWorks(page, page.frameLocator("iframe"));
});

hosted("a drag that is released outside its frame ends there", async ({ page, host, visit }) => {
  await visit(`<div style="width: 900px">${frame((await host()).url)}</div>`);
  const inside = page.frameLocator("iframe");
  await assertSeenAt(inside, 1);
  await dragEvidence(page, inside, 5);
  await page.mouse.move(500, 500, { steps: 3 });
  await assertSeenAt(inside, 4);
});

for (const [name, headers] of Object.entries({ "shares its files": OPEN_TO_ALL, "shares nothing": {} })) {
  hosted(
    `a frame that may only run scripts works, from a host that ${name}`,
    async ({ page, host, visit }) => {
      await visit(frame((await host({ headers })).url, 'sandbox="allow-scripts"'));
      await assertWorks(page, page.frameLocator("iframe"));
    },
    { expectsErrors: headers !== OPEN_TO_ALL },
  );
}

hosted("the element works from another origin, in workers", async ({ page, host, visit }) => {
  await visit(element((await host({ headers: OPEN_TO_ALL })).url), { folder: import.meta.url });
  await assertWorks(page, page.locator("ctbn-playground"));
  assert.equal(page.workers().length, 2);
});

hosted("the one-file page works from a disk, offline, in workers", async ({ page }) => {
  await page.context().setOffline(true);
  await page.goto(new URL(`../../dist/ctbn-playground.html#${link}`, import.meta.url).href);
  await assertWorks(page, page);
  assert.equal(page.workers().length, 2);
  await page.getByRole("button", { name: "smooth", exact: true }).or(page.getByRole("radio", { name: "smooth" })).click();
  await page.getByRole("button", { name: "Examples", exact: true }).click();
  await page.getByRole("button", { name: "Ising toroid", exact: true }).waitFor();
});

hosted(
  "index.html, opened from a disk, hands over to the one-file page",
  async ({ page }) => {
    await page.goto(new URL(`../../dist/index.html#${link}`, import.meta.url).href);
    await assertWorks(page, page);
  },
  { expectsErrors: true },
);

const guide = readFileSync(new URL("../../docs/embedding.md", import.meta.url), "utf8");
const policy = guide.match(/Content-Security-Policy: (.*)/)[1];
const under = (policy) => ({ headers: { "content-security-policy": policy } });

hosted("the page and the element work under the content policy in the docs", async ({ page, host, visit }) => {
  assert.doesNotMatch(policy, /'unsafe-/);
  await page.goto(`${(await host(under(policy))).url}#${link}`);
  await assertWorks(page, page);
  await visit(element("./"), under(policy));
  await assertWorks(page, page.locator("ctbn-playground"));
  assert.equal(page.workers().length, 2);
});

hosted(
  "a policy that forbids workers moves the work to the page's thread",
  async ({ page, visit }) => {
    await visit(element("./"), under(policy.replace("worker-src blob:", "worker-src 'none'")));
    await assertWorks(page, page.locator("ctbn-playground"));
    assert.equal(page.workers().length, 0);
  },
  { expectsErrors: true },
);

hosted(
  "a policy that forbids wasm is named",
  async ({ page, visit }) => {
    await visit(element("./"), under(policy.replace("'wasm-unsafe-eval'", "")));
    await page.getByText("needs 'wasm-unsafe-eval' in script-src").waitFor();
  },
  { expectsErrors: true },
);

hosted("a host with the wrong type for wasm works", async ({ page, host }) => {
  const { url } = await host({ wasmType: "text/plain", headers: { "x-content-type-options": "nosniff" } });
  await page.goto(`${url}#${link}`);
  await assertWorks(page, page);
});

for (const [name, embed, find] of [
  ["an element", element, (page) => page.locator("ctbn-playground")],
  ["a frame", frame, (page) => page.frameLocator("iframe")],
]) {
  hosted(`${name} works in a scaled reveal.js deck`, async ({ page, host, visit }) => {
    const { url } = await host({ headers: OPEN_TO_ALL });
    const deck = `<link rel="stylesheet" href="reveal.css"><script src="reveal.js"></script>
      <div class="reveal"><div class="slides">
        <section>Week 3</section><section>${embed(url)}</section><section>The end</section>
      </div></div>
      <script>Reveal.initialize({ width: 1600, height: 900, transition: "none" })</script>`;
    await visit(deck, { folder: new URL("../../node_modules/reveal.js/dist/", import.meta.url) });
    await page.locator(".reveal.ready").waitFor();
    await page.keyboard.press("ArrowRight");
    assert.ok((await page.evaluate("Reveal.getScale()")) < 0.8);
    await assertWorks(page, find(page));

    await find(page).getByLabel("Rate of Lamp from on to off", { exact: true }).click();
    await page.keyboard.press("ArrowRight");
    await page.keyboard.type("n");
    assert.equal(await page.evaluate("Reveal.getIndices().h"), 1, "keys typed into the playground turned the slide");
  });
}

hosted("a frame in a column of text shows the rates and every lane without scrolling", async ({ page, host, visit }) => {
  const source = `${(await host()).url}#embed&amp;example=rain`;
  await visit(`<iframe title="Rain" width="740" height="702" style="border: 0" src="${source}"></iframe>`);
  const inside = page.frameLocator("iframe");
  for (const label of ["Rate of Street from dry to wet given Weather = clear", "Lane of Street", "Error against exact"]) {
    const { y, height } = await inside.getByLabel(label, { exact: true }).boundingBox();
    assert.ok(y + height <= 8 + 702, label);
  }
});
