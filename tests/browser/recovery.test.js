// Nothing is lost to the address bar, a reload, a removal or a download that fails.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { eventually, says, scene } from "./harness.js";
import { hostedTests } from "./hosts.js";
import { assertSeenAt, assertWorks, dragEvidence, lamp, linkTo } from "./lamp.js";

const hosted = hostedTests();
const isTitled = (play, title) => eventually(async () => assert.equal(await play.labelled("Title").inputValue(), title));
const block = (page, pattern = "**/rest-*.wasm") => page.route(pattern, (route) => route.abort());
const remedy = (scope, name) => scope.locator(".notice").getByRole("button", { name });

scene("the address leads to what was opened, and a reload keeps the edits", async (play, page) => {
  const link = `${page.url()}#${linkTo(lamp())}`;
  await page.goto(link);
  await assertWorks(page, page);
  assert.equal(page.url(), link);
  await page.reload();
  await assertSeenAt(page, 3);

  const other = await page.context().newPage();
  await other.goto(page.url());
  await assertSeenAt(other, 1);
  await other.close();

  await play.openFile("lamp.json", lamp(2));
  await page.waitForURL((address) => address.href !== link);
  const copied = page.url();
  await page.goto("about:blank");
  await page.goto(copied);
  await assertSeenAt(page, 2);
});

scene("Back and Forward move between models and steps, each as it was left", async (play, page) => {
  await play.type("Title", "Mine");
  await play.example("Two variables");
  await page.waitForURL(/#example=two-variables$/);
  await play.type("Title", "Mine too");
  await play.button("Lessons").click();
  await page.waitForURL(/#lesson=$/);
  await play.button("Rates and waiting times").click();
  await page.waitForURL(/#lesson=rates/);
  await play.button("Next").click();
  await page.waitForURL(/the-half-life$/);

  await page.goBack();
  await play.button("About 63%").waitFor();
  await page.goBack();
  await page.goBack();
  await page.locator(".lessons").waitFor({ state: "detached" });
  await isTitled(play, "Mine too");
  await page.goBack();
  await isTitled(play, "Mine");
  await page.goForward();
  await isTitled(play, "Mine too");
  await page.reload();
  await isTitled(play, "Mine too");
  await page.goBack();
  await isTitled(play, "Mine");
  await page.goForward();
  await isTitled(play, "Mine too");
});

scene("text that is being typed outlasts a reload", async (play, page) => {
  await play.labelled("Title").fill("Half a tit");
  await page.reload();
  await isTitled(play, "Half a tit");
  await play.button("What is this?").click();
  await page.getByLabel("Hint").fill("Drag the <b>wet</b> mark.");
  await page.reload();
  await says(page, /^Drag the <b>wet<\/b> mark.$/, ".hint > p");
});

scene("removing a parent says which rates went, until that is undone", async (play, page) => {
  await play.click(await play.spot(page.locator(".arc .head")));
  await play.button("Remove arc").click();
  await says(page, /Street keeps its rates for Weather = clear, and loses the others/, ".notice");
  await play.button("Undo").click();
  await page.locator(".notice").waitFor({ state: "detached" });
});

scene(
  "after a failed download, one retry brings back every part that lacked it",
  async (play, page) => {
    await play.button("smooth").click();
    await play.button("Examples").click();
    await says(page, /could not be downloaded/, ".notice");
    await page.unroute("**/rest-*.wasm");
    await page.getByRole("dialog").getByRole("button", { name: "Try again" }).click();
    await play.button("Ising toroid").waitFor();
    await page.locator(".notice").waitFor({ state: "detached" });
    await eventually(async () => assert.match(await play.probability("Weather = rain"), /^0\.\d{4}$/));
  },
  { prepare: block, expectsErrors: true },
);

scene(
  "where storage is off, the reload first hands the work over as a file",
  async (play, page) => {
    await play.type("Title", "Mine");
    await play.button("Ask").click();
    const download = page.waitForEvent("download");
    await remedy(page, "Reload, keeping my work").click();
    assert.equal(JSON.parse(readFileSync(await (await download).path())).title, "Mine");
  },
  {
    async prepare(page) {
      await block(page);
      await page.addInitScript(() => (Storage.prototype.setItem = () => new DOMException().missing()));
    },
    expectsErrors: true,
  },
);

const link = linkTo(lamp());
for (const [name, body, find] of [
  ["the page", `<script>location.replace("./#${link}")</script>`, (page) => page],
  ["an element", `<script type="module" src="ctbn.js"></script><ctbn-playground link="${link}"></ctbn-playground>`, (page) => page],
  ["a frame", `<iframe title="Lamp" width="1000" height="700" src="./#embed&${link}"></iframe>`, (page) => page.frameLocator("iframe")],
]) {
  hosted(
    `after a new deployment, ${name} offers a reload that keeps the work`,
    async ({ page, visit }) => {
      await page.route("**/rest-*.wasm", (route) => route.fulfill({ status: 404 }));
      await visit(body);
      const inside = find(page);
      await assertSeenAt(inside, 1);
      await dragEvidence(page, inside, 3);
      await says(inside, /may have a new version/, ".notice");
      await page.unroute("**/rest-*.wasm");
      await remedy(inside, "Reload, keeping my work").click();
      await inside.locator(".notice").waitFor({ state: "detached" });
      await assertSeenAt(inside, 3);
    },
    { expectsErrors: true },
  );

  hosted(
    `${name} that could not start can be tried again`,
    async ({ page, visit }) => {
      await block(page, "**/first-*.wasm");
      await visit(body);
      await says(find(page), /could not start/, ".loading");
      await page.unroute("**/first-*.wasm");
      await find(page).getByRole("button", { name: "Try again" }).click();
      await assertSeenAt(find(page), 1);
    },
    { expectsErrors: true },
  );
}
