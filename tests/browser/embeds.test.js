// An embed does as its instructor chose, says what went wrong, and tells the course page of the student's progress.

import assert from "node:assert/strict";
import { assertNear, eventually, frozen, says } from "./harness.js";
import { OPEN_TO_ALL, hostedTests } from "./hosts.js";
import { assertSeenAt, lamp, linkTo } from "./lamp.js";

const hosted = hostedTests();
const SCRIPT = '<script type="module" src="ctbn.js"></script>';
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const frame = (address, height = 680, more = "") =>
  `<iframe title="Embed" width="1000" height="${height}" style="border: 0" ${more} src="${address}"></iframe>`;
/** Collects the element's events and the frame's messages. */
const LISTENER = `<script>
  const heard = [];
  for (const type of ["solved", "error"]) addEventListener(type, ({ detail }) => heard.push(["element", type, detail]), true);
  addEventListener("message", ({ data }) => heard.push(["frame", data.type, data.detail]));
</script>`;
const heard = (page, source) => page.evaluate("heard").then((all) => all.filter(([own]) => own === source).map((each) => each.slice(1)));

for (const [name, embed, find] of [
  ["element", `${SCRIPT}<ctbn-playground panels="hint,network,controls"></ctbn-playground>`, (page) => page],
  ["frame", frame("./#embed&panels=hint,network,controls", 372), (page) => page.frameLocator("iframe")],
]) {
  hosted(`a menu at the foot of a short ${name} lies within it, and takes every click`, async ({ page, visit }) => {
    await visit(embed);
    const inside = find(page);
    await button(inside, "Methods and settings").click();
    const menu = inside.getByRole("dialog");
    const boxes = menu.getByRole("checkbox");
    await boxes.first().waitFor();
    const [outer, own] = [await page.locator("iframe, ctbn-playground").boundingBox(), await menu.boundingBox()];
    assert.ok(own.y >= outer.y && own.y + own.height <= outer.y + outer.height && own.height > 300, JSON.stringify(own));
    for (const box of await boxes.all()) {
      const was = await box.isChecked();
      await box.click();
      await eventually(async () => assert.equal(await box.isChecked(), !was));
    }
    await button(menu, "Close").click();
    await menu.waitFor({ state: "detached" });
  });
}

hosted("locks keep the task and the methods, and a result names its task", async ({ page, visit }) => {
  const scenario = { ...lamp(), view: { smooth: true } };
  await visit(`${SCRIPT}<ctbn-playground methods="exact" lock="task,methods" link="${linkTo(scenario)}"></ctbn-playground>`);
  const element = page.locator("ctbn-playground");
  const result = () => element.evaluate(({ result }) => [result?.method, result?.task]);
  await eventually(async () => assert.deepEqual(await result(), ["exact", "smooth"]));
  await button(page, "Methods").click();
  await page.locator(".method-entry").waitFor();
  assert.equal(await page.locator(".transport, .method-list").getByRole("checkbox").or(button(page, "filter")).count(), 0);

  // A scenario that the student drops in has another task and other methods.
  const dataTransfer = await page.evaluateHandle((text) => {
    const data = new DataTransfer();
    data.items.add(new File([text], "other.json"));
    return data;
  }, JSON.stringify({ ...lamp(2), title: "Another" }));
  await page.locator(".playground").dispatchEvent("drop", { dataTransfer });
  await says(page, /Another/, ".embed-bar h2");
  await eventually(async () => assert.deepEqual(await result(), ["exact", "smooth"]));
  assert.equal(await element.evaluate((own) => own.resultOf("factored-uniformization")), null);

  await element.evaluate((own) => own.removeAttribute("lock"));
  await button(page, "filter").click();
  await eventually(async () => assert.deepEqual(await result(), ["exact", "filter"]));
});

hosted(
  "a lesson that is missing is an error, and no other model shows in its place",
  async ({ page, visit }) => {
    await visit(`${LISTENER}${SCRIPT}<ctbn-playground lesson="gone.md"></ctbn-playground>${frame("./#embed&lesson=rats")}`);
    await says(page, /gone.md could not be fetched: status 404/, "ctbn-playground .loading");
    await says(page.frameLocator("iframe"), /did you mean "rates"/, ".loading");
    assert.equal(await page.locator(".playground").count(), 0);
    assert.equal(await page.frameLocator("iframe").locator(".playground").count(), 0);
    assert.match((await heard(page, "element")).join(), /^error,The lesson was not opened: gone.md/);
    await eventually(async () => assert.match((await heard(page, "frame")).join(), /^ctbn-error,The lesson was not opened/));
  },
  { expectsErrors: true },
);

hosted("the element and the frame report each solved step, and go on after a reload", async ({ page, host, visit }) => {
  const other = (await host()).url;
  await visit(`${LISTENER}${SCRIPT}<ctbn-playground lesson="rates"></ctbn-playground>${frame(`${other}#embed&lesson=rates`)}`);
  const embeds = { element: page, frame: page.frameLocator("iframe") };
  for (const [name, inside] of Object.entries(embeds)) {
    await button(inside, "About 63%").click();
    await button(inside, "Next").click();
    await button(inside, "Check").click();
    await button(inside, "Show me").click();
    await button(inside, "Next").click();
    await says(inside, /No memory/, ".lesson-title");
    const reports = (await heard(page, name)).map(([, { step, shown, done, right, questions }]) => [step, shown, done, right, questions]);
    assert.deepEqual(reports.slice(1), [["the-half-life", true, 2, 1, 4]]);
    assert.deepEqual(reports[0].slice(1), [false, 1, 1, 4]);
  }
  await page.reload();
  for (const inside of Object.values(embeds)) {
    await says(inside, /No memory/, ".lesson-title");
    await button(inside, "Step 2: The half-life, done").waitFor();
  }
});

hosted("while the program is on its way, an element has its final height", async ({ page, visit }) => {
  const choices = ["", 'panels="curves"', 'panels="hint,matrices"', 'panels="controls,curves,error" edit="parameters"', 'lesson="rates"'];
  let release;
  const held = new Promise((resolve) => (release = resolve));
  await page.route("**/first-*.wasm", (route) => held.then(() => route.continue()));
  await visit(SCRIPT + choices.map((own) => `<ctbn-playground ${own}></ctbn-playground>`).join(""));
  const elements = await page.locator("ctbn-playground").all();
  const before = await Promise.all(elements.map((element) => element.boundingBox()));
  release();
  for (const [index, element] of elements.entries()) {
    await element.scrollIntoViewIfNeeded();
    await element.locator('.playground[aria-busy="false"]').waitFor();
    assertNear((await element.boundingBox()).height, before[index].height, 0.5);
  }
});

hosted(
  "a drag by touch in a slide moves the evidence, and not the deck",
  async ({ page, host, visit }) => {
    const { url } = await host({ headers: OPEN_TO_ALL });
    const deck = `<link rel="stylesheet" href="reveal.css"><script src="reveal.js"></script>
      <script type="module" src="${url}ctbn.js"></script>
      <div class="reveal"><div class="slides">
        <section><ctbn-playground panels="controls,curves" link="${linkTo(lamp(3))}"></ctbn-playground></section>
        <section>The end</section>
      </div></div><script>Reveal.initialize({ transition: "none" })</script>`;
    await visit(deck, { folder: new URL("../../node_modules/reveal.js/dist/", import.meta.url) });
    await assertSeenAt(page, 3);
    const box = await page.locator("ctbn-playground").boundingBox();
    assertNear(box.y + box.height / 2, 450, 5);
    const [mark, plot] = [await page.locator(".marks .mark").boundingBox(), await page.locator(".lane .plot").first().boundingBox()];
    const screen = await page.context().newCDPSession(page);
    const touch = (type, ...times) => {
      const touchPoints = times.map((time) => ({ x: plot.x + (time / 4) * plot.width, y: mark.y + mark.height / 2 }));
      return screen.send("Input.dispatchTouchEvent", { type, touchPoints });
    };
    await touch("touchStart", 3);
    for (const time of [2.5, 2, 1.5, 1]) await touch("touchMove", time);
    await touch("touchEnd");
    await assertSeenAt(page, 1);
    assert.equal(await page.evaluate("Reveal.getIndices().h"), 0);
  },
  { hasTouch: true },
);

hosted("a browser that is too old is told so, in a page and in an element", async ({ page, visit }) => {
  await page.addInitScript(() => {
    delete Document.prototype.adoptedStyleSheets;
    delete Element.prototype.replaceChildren;
    window.CSSStyleSheet = HTMLElement;
  });
  await visit(`${SCRIPT}<ctbn-playground></ctbn-playground>${frame("./")}`);
  for (const inside of [page, page.frameLocator("iframe")]) await says(inside, /too old.*Safari 16.4/, ".loading");
});

hosted("where scripts are forbidden, the page says what to do", async ({ page, visit }) => {
  await visit(frame("ctbn-playground.html", 400, 'sandbox="allow-same-origin"'));
  await says(page.frameLocator("iframe"), /download the file and open it/, "body");
}, { expectsErrors: true });

hosted(
  "on a touch screen, a field in focus is large enough that an iPhone does not zoom",
  async ({ page, host }) => {
    await page.goto((await host()).url);
    await page.locator(".field input").first().waitFor();
    const sizes = await page.locator(".field input:visible, select:visible").evaluateAll((fields) =>
      fields.map((field) => (field.focus(), parseFloat(getComputedStyle(field).fontSize))),
    );
    assert.ok(sizes.length > 5 && sizes.every((size) => size >= 16), `${sizes}`);
  },
  { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
);

hosted("a lesson's images come from beside its file, and nothing else is asked for", async ({ page, host, visit }) => {
  const file = frozen("lesson-1-drawing.md").replace("The rate is", "![A pump](pump.svg) <img src=raw.png> The rate is");
  const site = await host({ pages: { "unit/week-3.md": file, "unit/pump.svg": "" }, headers: OPEN_TO_ALL });
  await visit(`${SCRIPT}<ctbn-playground lesson="${site.url}unit/week-3.md"></ctbn-playground>`);
  await eventually(async () => assert.equal(await page.getByAltText("A square").evaluate((image) => image.naturalWidth), 40));
  await eventually(() => assert.deepEqual(site.served, ["unit/week-3.md", "unit/pump.svg"]));
}, { expectsErrors: true });
