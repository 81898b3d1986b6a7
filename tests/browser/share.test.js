import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { eventually, frozen, says } from "./harness.js";
import { OPEN_TO_ALL, hostedTests } from "./hosts.js";
import { assertSeenAt, assertWorks, dragEvidence, lamp, linkTo } from "./lamp.js";

const hosted = hostedTests();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const pick = (page, name) => page.getByRole("dialog", { name: "Share" }).getByText(name, { exact: true }).click();
const snippet = (page, name) => page.getByLabel(`The ${name}`, { exact: true }).inputValue();

async function share(page, host, scenario = lamp()) {
  const { url } = await host({ headers: OPEN_TO_ALL });
  await page.goto(`${url}#${linkTo(scenario)}`);
  await assertSeenAt(page, 1);
  await button(page, "Share").click();
  return url;
}

hosted(
  "a copied link opens the scenario as it stood",
  async ({ page, host }) => {
    const url = await share(page, host);
    await page.keyboard.press("Escape");
    await dragEvidence(page, page, 3);
    await button(page, "Share").click();
    await button(page, "Copy the link").click();
    const link = await page.evaluate(() => navigator.clipboard.readText());
    assert.ok(link.startsWith(`${url}#ctbn1.`), link);
    await page.goto(link.replace(url, (await host()).url));
    await assertSeenAt(page, 3);
  },
  { permissions: ["clipboard-read"] },
);

hosted("a cut-off link says so, and leaves the work alone", async ({ page, host }) => {
  const url = await share(page, host);
  await page.goto(`${url}#${linkTo(lamp(2)).slice(0, -9)}`);
  await page.getByText(/link is cut off/).first().waitFor();
  await assertSeenAt(page, 1);
});

hosted("a link that is too long to be safe offers the file", async ({ page, host }) => {
  const description = randomBytes(2000).toString("base64");
  await share(page, host, { ...lamp(), description });
  await page.getByText("may cut this link").waitFor();
  const download = page.waitForEvent("download");
  await button(page, "Save the file").click();
  assert.equal(JSON.parse(readFileSync(await (await download).path())).description, description);
});

hosted("the preview and the pasted frame follow the instructor's choices", async ({ page, host, visit }) => {
  await share(page, host);
  for (const choice of ["network", "error", "evidence", "dark"]) await pick(page, choice);
  const assertChosen = async (embed) => {
    await assertSeenAt(embed, 1);
    assert.equal(await embed.locator(".network").count(), 0);
    assert.equal(await embed.getByText("KL from exact").count(), 0);
    assert.equal(await embed.locator(".ctbn").evaluate((root) => getComputedStyle(root).colorScheme), "dark");
  };
  await assertChosen(page.frameLocator("iframe"));

  await visit(await snippet(page, "iframe"));
  const embed = page.frameLocator("iframe");
  assert.equal(await page.locator("iframe").getAttribute("title"), lamp().title);
  await assertChosen(embed);
  await embed.getByLabel("Rate of Lamp from on to off", { exact: true }).click({ force: true });
  await page.keyboard.type("9\n");
  await page.keyboard.press("Escape");
  await assertWorks(page, embed);

  const opened = page.context().waitForEvent("page");
  await embed.getByRole("link", { name: "Open in the full playground" }).click();
  await assertSeenAt(await opened, 3);
  await button(await opened, "Examples").waitFor();

  await button(embed, "Reset").click();
  await assertSeenAt(embed, 1);
});

hosted("the pasted element plays by itself, and may allow no change", async ({ page, host, visit }) => {
  await share(page, host);
  for (const choice of ["nothing", "autoplay", "Element"]) await pick(page, choice);
  await visit(await snippet(page, "element"), { folder: import.meta.url });
  const element = page.locator("ctbn-playground");
  const time = () => element.evaluate((playground) => playground.time);
  await eventually(async () => assert.ok((await time()) > 0 && (await time()) < 4));
  await dragEvidence(page, element, 3);
  assert.deepEqual(await element.evaluate((playground) => playground.scenario.evidence), lamp().evidence);
});

async function openDownloadedPage(t, page) {
  await pick(page, "Web page");
  const download = page.waitForEvent("download");
  await button(page, "Download as a web page").click();
  const folder = mkdtempSync(join(tmpdir(), "ctbn-"));
  t.after(() => rmSync(folder, { recursive: true }));
  await (await download).saveAs(join(folder, "page.html"));
  await page.context().setOffline(true);
  await page.goto(pathToFileURL(join(folder, "page.html")).href);
}

hosted("a downloaded web page runs from a disk, with the choices that the preview showed", async ({ page, host, t }) => {
  await share(page, host);
  for (const choice of ["network", "filter or smooth"]) await pick(page, choice);
  await openDownloadedPage(t, page);
  await assertWorks(page, page);
  assert.equal(await page.locator(".network").or(button(page, "smooth")).or(button(page, "Examples")).count(), 0);
});

hosted("during a lesson, Share offers the lesson, and one file holds it whole", async ({ page, host, t }) => {
  const { url } = await host({ pages: { "week-3.md": frozen("lesson-1.md") } });
  await page.goto(`${url}#lesson=week-3.md/a-number`);
  await page.getByLabel("Your answer").waitFor();
  await button(page, "Share").click();
  assert.equal(await snippet(page, "link"), `${url}#lesson=${url}week-3.md/a-number`);
  await pick(page, "The scenario on screen");
  await eventually(async () => assert.match(await snippet(page, "link"), /#ctbn1\./));
  await pick(page, "The lesson");
  await openDownloadedPage(t, page);
  await page.getByLabel("Your answer").fill("0.37");
  await button(page, "Check").click();
  await says(page, /Right/);
});

hosted(
  "an element whose host has no CORS shows a link that works",
  async ({ page, host, visit }) => {
    await page.goto(`${(await host()).url}#${linkTo(lamp())}`);
    await button(page, "Share").click();
    await pick(page, "Element");
    await visit(await snippet(page, "element"), { folder: import.meta.url });
    await page.getByRole("link", { name: `Open “${lamp().title}”` }).click();
    await assertWorks(page, page);
  },
  { expectsErrors: true },
);

hosted("the frozen embed opens with its choices", async ({ page, host }) => {
  const fragment = frozen("embed-1.txt").trim();
  await page.goto((await host()).url + fragment);
  await assertWorks(page, page);
  assert.equal(await page.locator(".network, .inspector").count(), 0);
  assert.equal(await page.locator(".ctbn").evaluate((root) => getComputedStyle(root).colorScheme), "dark");
  await page.locator(".legend").getByLabel("P(Lamp = on), sparse", { exact: true }).waitFor();
});
