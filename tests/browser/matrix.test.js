import assert from "node:assert/strict";
import { eventually, gesture, scene } from "./harness.js";

const wetting = "Rate of Street from dry to wet given Weather = clear";
const drying = "Rate of Street from wet to dry given Weather = clear";
const matrix = (play) => play.labelled("Rates of Street given Weather = clear");
const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };

async function paste(play, label, text) {
  await play.page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await play.labelled(label).click();
  await play.page.keyboard.press("ControlOrMeta+v");
}

scene("a typed rate sets the diagonal, the mean stay, the diagram and the curves", async (play) => {
  const thickness = () => matrix(play).locator(".jump .line").first().getAttribute("stroke-width");
  const [probability, thin] = [await play.probability("Weather = rain"), await thickness()];
  await play.type(wetting, "1/4");
  assert.equal(await play.labelled(wetting).inputValue(), "0.25");
  assert.equal(await matrix(play).locator(".diagonal").first().textContent(), "−0.25");
  assert.equal(await matrix(play).locator(".stay").first().textContent(), "stays about 4 hours");
  assert.ok(Number(await thickness()) > Number(thin));
  assert.ok((await play.probability("Weather = rain")) < probability);
  await play.type(wetting, "0");
  assert.equal(await matrix(play).locator(".stay").first().textContent(), "never leaves");
});

scene("half-typed text stays in its cell and leaves the curves up", async (play, page) => {
  const before = await play.probability("Weather = rain");
  await play.labelled(wetting).click();
  await page.keyboard.type("0.");
  assert.equal(await play.probability("Weather = rain"), before);
  await page.keyboard.type("5e");
  assert.equal(await play.labelled(wetting).inputValue(), "0.5e");
  assert.match(await play.probability("Weather = rain"), /^0\.\d{4}$/);
  await page.keyboard.press("Escape");
  assert.equal(await play.labelled(wetting).inputValue(), "0.1");
  assert.equal(await play.probability("Weather = rain"), before);
  assert.ok(await play.button("Undo").isDisabled());
});

scene("a bad value gets a message at its cell, and the work stays as it was", async (play, page) => {
  const before = await play.probability("Weather = rain");
  for (const [text, words] of [
    ["-2", /cannot be negative/],
    ["2 3", /an operator .* must come before "3"/],
    ["1e200", /up to 1e100/],
  ]) {
    await play.type(wetting, text);
    assert.match(await page.getByRole("alert").textContent(), words);
    const [cell, message] = [await play.labelled(wetting).boundingBox(), await page.getByRole("alert").boundingBox()];
    assert.ok(Math.abs(message.x - cell.x) < 10 && Math.abs(message.y - cell.y) < 40);
    assert.equal(await play.probability("Weather = rain"), before);
  }
  await page.keyboard.press("Tab");
  assert.equal(await play.labelled(wetting).inputValue(), "0.1");
});

gesture("scrubbing a rate moves the curves live, and is one undo step", async (play, page) => {
  const before = await play.probability("Weather = rain");
  const cell = await play.spot(play.labelled(wetting));
  await play.press(cell);
  await play.moveTo({ x: cell.x + 120, y: cell.y });
  assert.equal(await play.labelled(wetting).inputValue(), "1");
  assert.notEqual(await play.probability("Weather = rain"), before);
  await page.mouse.up();
  await page.keyboard.press("ControlOrMeta+z");
  assert.equal(await play.labelled(wetting).inputValue(), "0.1");
  assert.ok(await play.button("Undo").isDisabled());
});

scene("arrow keys move between cells, past the diagonal and on to the next matrix", async (play, page) => {
  const focused = () => page.locator(":focus").getAttribute("aria-label");
  await play.labelled(wetting).click();
  await page.keyboard.press("ArrowDown");
  assert.equal(await focused(), drying);
  await page.keyboard.press("ArrowRight");
  assert.equal(await focused(), "Rate of Street from dry to wet given Weather = rain");
  await page.keyboard.press("ArrowUp");
  await page.keyboard.press("ArrowLeft");
  assert.equal(await focused(), wetting);
});

scene(
  "a pasted block fills the matrix, and a wrong one is refused with its cause",
  async (play) => {
    const rates = async () => [await play.labelled(wetting).inputValue(), await play.labelled(drying).inputValue()];
    await paste(play, drying, "-0,5\t0,5\r\n2\t-2\r\n");
    // The reader may still be on its way.
    await eventually(async () => assert.deepEqual(await rates(), ["0.5", "2"]));
    await paste(play, wetting, "0,7");
    await paste(play, drying, "7\t-7");
    assert.deepEqual(await rates(), ["0.7", "7"]);
    for (const [text, words] of [
      ["-1 2\n1 -2", /transposed/],
      ["0.9 0.1\n0.2 0.8", /probabilities/],
      ["1 2 3", /does not fit/],
    ]) {
      await paste(play, wetting, text);
      assert.match(await play.labelled("Import").getByRole("alert").textContent(), words);
      await play.button("Cancel").click();
      assert.deepEqual(await rates(), ["0.7", "7"]);
    }
    await paste(play, wetting, "rbind(wet = c(0, 1/4), dry = c(3, 0))");
    assert.deepEqual(await rates(), ["3", "0.25"]);
    await paste(play, wetting, "-1 2\n1 -2");
    await play.button("Transpose it").click();
    await play.button("Put it into Street").click();
    assert.deepEqual(await rates(), ["1", "2"]);
    assert.equal(await play.labelled("Rate of Street from dry to wet given Weather = rain").inputValue(), "3");
  },
  clipboard,
);

scene("states are added, renamed and removed, with their evidence", async (play) => {
  await play.button("Add state").click();
  await play.type("Name of state 3", "icy");
  assert.equal(await play.probability("Street = icy"), "0.0000");
  await play.type("Rate of Street from wet to icy given Weather = clear", "2");
  assert.ok((await play.probability("Street = icy")) > 0.01);
  await play.button("Remove state dry").click();
  assert.deepEqual(await play.evidence("Street"), ["Street = wet at 2.5"]);
  assert.equal(await play.labelled("Rate of Street from wet to icy given Weather = clear").inputValue(), "2");
});

scene("a name is kept as text, and a repeated one is refused", async (play, page) => {
  await play.type("Variable name", "Weather");
  assert.match(await page.getByRole("alert").textContent(), /Two variables are named "Weather"/);
  await play.type("Variable name", '<b>"é"</b>');
  assert.equal(await page.locator(".node .name").last().textContent(), '<b>"é"</b>');
  assert.equal(await page.locator("b").count(), 0);
});

scene("text left in a cell goes to its own variable when another is clicked", async (play, page) => {
  await play.labelled("Variable name").click();
  await page.keyboard.type("Road");
  await play.click(await play.spot(play.node("Weather")));
  assert.deepEqual(await page.locator(".node .name").allTextContents(), ["Weather", "Road"]);
});

scene("the start is edited, stays a distribution, and cannot form a cycle", async (play, page) => {
  await play.type("Time", "0");
  await play.button("Start").click();
  await play.labelled("Add parent").selectOption("Weather");
  await play.type("Initial probability of Street = wet given Weather = rain", "0.8");
  assert.equal(await play.labelled("Initial probability of Street = dry given Weather = rain").inputValue(), "0.2");
  assert.equal(await play.probability("Street = wet"), "0.1700");

  await play.click(await play.spot(play.node("Weather")));
  await play.labelled("Add parent").selectOption("Street");
  assert.match(await page.getByRole("alert").textContent(), /cycle/);
  await play.click(await play.spot(play.node("Street")));
  await play.button("Remove parent Weather").click();
  assert.equal(await play.probability("Street = wet"), "0.1000");
});

scene("a variable with many states is edited a page at a time", async (play) => {
  const states = Array.from({ length: 40 }, (_, state) => `s${state}`);
  const rows = states.map((_, from) => states.map((_, to) => Number(to === from + 1)));
  const variables = [{ name: "N", states, rates: [{ matrix: rows }] }];
  await play.openFile("many.json", { format: "ctbn-scenario", version: 1, horizon: 1, variables });
  await play.button("Later rows").click();
  await play.button("Later columns").click();
  assert.equal(await play.labelled("Rate of N from s12 to s13").inputValue(), "1");
  assert.equal(await play.probability("N = s39"), "0.0500");
});

scene("a second click on a cell lets its number be amended", async (play, page) => {
  await play.labelled(drying).click();
  await play.labelled(drying).click();
  await page.keyboard.type("5\n");
  assert.equal(await play.labelled(drying).inputValue(), "1.55");
});

scene("while Under the hood shows, a rate that is pointed at lights up with its node", async (play, page) => {
  await play.labelled(wetting).hover();
  assert.equal(await page.locator(".node.lit").count(), 0);
  await play.methods("Under the hood");
  await play.labelled(wetting).hover();
  assert.equal(await page.locator(".node.lit .name").textContent(), "Street");
  assert.equal(await page.locator(".matrix td.lit input").getAttribute("aria-label"), wetting);
  await play.labelled("Title").hover();
  assert.equal(await page.locator(".node.lit").count(), 0);
  await play.labelled(drying).focus();
  assert.equal(await page.locator(".matrix td.lit input").getAttribute("aria-label"), drying);
});
