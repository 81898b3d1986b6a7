import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { eventually, readJson, scene } from "./harness.js";

const frozen = readJson("frozen/version-1.json");
const storing = (text, key = "ctbn-playground/autosave") => ({
  prepare: (page) => page.addInitScript(([key, text]) => localStorage.setItem(key, text), [key, text]),
});

async function save(play) {
  const download = play.page.waitForEvent("download");
  await play.button("Save").click();
  return { name: (await download).suggestedFilename(), text: await readFile(await (await download).path(), "utf8") };
}

scene("work survives a reload, even one that comes at once", async (play, page) => {
  await play.type("Title", "Mine");
  await play.click(await play.laneSpot("Weather", 1, 1));
  const before = await play.probability("Street = wet");
  await page.reload();
  assert.equal(await play.probability("Street = wet"), before);
  assert.equal(await play.labelled("Title").inputValue(), "Mine");
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 1"]);
});

scene("a saved file opens to the same work, and opening is undone", async (play) => {
  await play.click(await play.laneSpot("Weather", 1, 1));
  const [before, file] = [await play.probability("Street = wet"), await save(play)];
  assert.equal(file.name, "rain-and-the-street.json");
  await play.example("A queue");
  await play.openFile(file.name, file.text);
  assert.equal(await play.probability("Street = wet"), before);
  assert.equal((await save(play)).text, file.text);
  await play.button("Undo").click();
  assert.equal(await play.labelled("Title").inputValue(), "A queue");
});

scene("a file of version 1 opens whole", async (play) => {
  await play.openFile("frozen.json", frozen);
  assert.equal(await play.probability("A = a1"), "1.0000");
  assert.deepEqual(JSON.parse((await save(play)).text), frozen);
});

scene(
  "an autosave of version 1 opens whole",
  async (play) => {
    assert.deepEqual(JSON.parse((await save(play)).text), frozen);
  },
  storing(JSON.stringify(frozen)),
);

scene("a bad file is refused at its fault, and the work stays as it was", async (play, page) => {
  const before = await play.probability("Weather = rain");
  const misspelt = { ...frozen, evidence: [{ variable: "B", state: "bo", at: 1 }] };
  for (const [content, words] of [
    [misspelt, /evidence\[0\]\.state.*"bo".*did you mean "b0"/],
    ['{"format": "ctbn-scenario",\n "version": 1,,}', /line 2, column 15/i],
    [{ ...frozen, version: 2 }, /later version/],
  ]) {
    await play.openFile("bad.json", content);
    await eventually(async () => assert.match(await page.getByRole("alert").textContent(), words));
    assert.equal(await play.probability("Weather = rain"), before);
  }
  await play.button("Dismiss").click();
  assert.equal(await page.getByRole("alert").count(), 0);
});

scene("a file without positions is laid out, and an unknown key gets a suggestion", async (play, page) => {
  await play.openFile("drug.json", { ...readJson("cases/drug-effect.json").scenario, tittle: "?" });
  assert.match(await page.getByRole("alert").textContent(), /tittle.*did you mean "title"/);
  const boxes = await page
    .locator(".node .card")
    .evaluateAll((cards) => cards.map((card) => card.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a !== b && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.equal(boxes.length, 8);
  assert.ok(!boxes.some((a) => boxes.some((b) => overlap(a, b))));
});

scene(
  "a damaged autosave is reported and kept",
  async (play, page) => {
    assert.match(await page.getByRole("alert").textContent(), /autosave could not be read/);
    assert.equal(
      await page.evaluate(() => localStorage.getItem("ctbn-playground/damaged-autosave")),
      '{"format": "ctb',
    );
    assert.match(await play.probability("Weather = rain"), /^0\.\d{4}$/);
  },
  storing('{"format": "ctb'),
);

scene(
  "forbidden storage gives a notice, and the page goes on",
  async (play, page) => {
    await play.click(await play.laneSpot("Weather", 3, 1));
    assert.match(await page.getByRole("alert").textContent(), /not being autosaved/);
    assert.equal(await play.probability("Weather = rain"), "1.0000");
  },
  {
    prepare: (page) =>
      page.addInitScript(() =>
        Object.defineProperty(window, "localStorage", {
          get() {
            throw new Error("denied");
          },
        }),
      ),
  },
);

scene(
  "the theme follows the system until it is switched, and is then remembered",
  async (play, page) => {
    const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
    assert.equal(await paper(), "rgb(23, 26, 34)");
    await play.button("Switch to the light theme").click();
    await page.reload();
    await play.settled();
    assert.equal(await paper(), "rgb(255, 255, 255)");
  },
  { colorScheme: "dark" },
);

scene("work that an example replaces is still there after a reload", async (play, page) => {
  await play.type("Title", "Mine");
  await play.button("What is this?").click();
  await play.labelled("Description").fill("Notes for Tuesday");
  await play.example("A queue");
  await play.example("Two variables");
  await page.reload();
  await play.button("Examples").click();
  assert.deepEqual(await play.labelled("Earlier work").locator("button, p").allTextContents(), [
    "Mine",
    "Notes for Tuesday",
  ]);
  await play.button("Mine").click();
  assert.deepEqual(await play.evidence("Street"), ["Street = wet at 2.5", "Street = dry from 5.5 to 7.5"]);
});

scene(
  "earlier work of version 1 opens whole",
  async (play) => {
    await play.example(frozen.title);
    assert.deepEqual(JSON.parse((await save(play)).text), frozen);
  },
  storing(JSON.stringify([JSON.stringify(frozen)]), "ctbn-playground/earlier-work"),
);
