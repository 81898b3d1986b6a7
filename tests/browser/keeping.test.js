import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { eventually, readJson, scene } from "./harness.js";
import { Playground } from "./playground.js";

const frozen = readJson("frozen/version-1.json");
const frozenStorage = readJson("frozen/storage-by-work.json");
const storing = (text, key = "ctbn-playground/autosave") => ({
  prepare: (page) => page.addInitScript(([key, text]) => localStorage.setItem(key, text), [key, text]),
});

async function anotherTab(page) {
  const other = new Playground(await page.context().newPage());
  await other.page.goto(page.url());
  await other.settled();
  return other;
}

const title = (play) => play.labelled("Title").inputValue();

async function reloaded(play) {
  await play.page.reload();
  await play.settled();
  return title(play);
}

async function earlierWork(play) {
  await play.button("Examples").click();
  await play.page.locator(".gallery").waitFor();
  const titles = await play.labelled("Earlier work").locator(".example > button").allTextContents();
  await play.button("Examples").click();
  return titles;
}

async function save(play, button = "Save") {
  const download = play.page.waitForEvent("download");
  await play.button(button).click();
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
  await play.node("Street").waitFor();
  assert.equal(await play.probability("Street = wet"), before);
  assert.equal((await save(play)).text, file.text);
  await play.button("Undo").click();
  assert.equal(await play.labelled("Title").inputValue(), "A queue");
});

scene("a file of version 1 opens whole", async (play) => {
  await play.openFile("frozen.json", frozen);
  await play.node("A").waitFor();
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
    [{ ...frozen, version: 3 }, /later version/],
  ]) {
    await play.openFile("bad.json", content);
    await eventually(async () => assert.match(await page.getByRole("alert").textContent(), words));
    await play.button("Cancel").click();
    assert.equal(await play.probability("Weather = rain"), before);
  }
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
  "a damaged autosave is offered as a download, and outlasts new work",
  async (play, page) => {
    assert.match(await page.getByRole("alert").textContent(), /autosave could not be read/);
    assert.equal((await save(play, "Download it")).text, '{"format": "ctb');
    await play.type("Title", "Mine");
    assert.equal(await reloaded(play), "Mine");
    await play.button("Examples").click();
    assert.equal((await save(play, "Download a damaged autosave")).text, '{"format": "ctb');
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
    const paper = () => page.evaluate(() => getComputedStyle(document.querySelector(".ctbn")).backgroundColor);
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
  await play.button("Mine").waitFor();
  assert.deepEqual(await play.labelled("Earlier work").locator(".example > :is(button, p)").allTextContents(), [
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

scene(
  "a damaged autosave that version 1 put aside is offered too",
  async (play) => {
    await play.button("Examples").click();
    assert.equal((await save(play, "Download a damaged autosave")).text, "{,");
  },
  storing("{,", "ctbn-playground/damaged-autosave"),
);

scene(
  "the stored work of several tabs opens whole, the newest first",
  async (play) => {
    assert.deepEqual(JSON.parse((await save(play)).text), JSON.parse(frozenStorage["ctbn-playground/work/2"]));
    assert.deepEqual(await earlierWork(play), ["Newer", "Older"]);
  },
  { prepare: (page) => page.addInitScript((items) => Object.assign(localStorage, items), frozenStorage) },
);

scene("two tabs keep their own work, and a closed tab's is in the gallery", async (play, page) => {
  await play.type("Title", "First");
  assert.equal(await reloaded(play), "First");
  const other = await anotherTab(page);
  assert.equal(await title(other), "First");
  await other.type("Title", "Second");
  await play.type("Title", "First again");
  assert.deepEqual([await reloaded(other), await reloaded(play)], ["Second", "First again"]);
  await other.page.goto("about:blank");
  await other.page.close();
  assert.deepEqual(await earlierWork(play), ["Second"]);
  await play.example("Second");
  await play.type("Title", "Second again");
  assert.equal(await reloaded(play), "Second again");
  assert.deepEqual(await earlierWork(play), ["First again"]);
});

scene("a duplicated tab edits a copy", async (play, page) => {
  await play.type("Title", "Original");
  await reloaded(play);
  const popup = page.waitForEvent("popup");
  await page.evaluate(() => void window.open(location.href));
  const twin = new Playground(await popup);
  await twin.type("Title", "Twin");
  assert.deepEqual([await reloaded(twin), await reloaded(play)], ["Twin", "Original"]);
});

scene("however much is opened, all edited work stays until it is deleted", async (play) => {
  const titles = Array.from({ length: 9 }, (_, index) => `Work ${index}`);
  for (const each of titles) {
    await play.type("Title", each);
    await play.openFile("frozen.json", frozen);
    await eventually(async () => assert.equal(await title(play), frozen.title));
  }
  assert.equal(await reloaded(play), frozen.title);
  assert.deepEqual((await earlierWork(play)).sort(), titles);
  await play.button("Examples").click();
  await play.button("Delete this work").first().click();
  await play.button("Delete for good").click();
  await reloaded(play);
  assert.equal((await earlierWork(play)).length, 8);
});

scene("undoing past an opening goes on with the earlier work, and makes no copy", async (play, page) => {
  await play.type("Title", "Mine");
  await play.example("A queue");
  await play.type("Title", "Undone");
  await eventually(async () => assert.match(await page.evaluate(() => JSON.stringify(localStorage)), /Undone/));
  await play.button("Undo").click();
  await play.button("Undo").click();
  await play.type("Title", "Mine again");
  assert.equal(await reloaded(play), "Mine again");
  assert.deepEqual(await earlierWork(play), []);
});

scene("with storage full, work is kept for the visit and can be saved as a file", async (play, page) => {
  await page.evaluate(() => {
    for (let size = 1 << 22, index = 0; size >= 1; index++) {
      try {
        localStorage.setItem(`${index}`, "x".repeat(size));
      } catch {
        size /= 2;
      }
    }
  });
  await play.type("Title", "Mine");
  assert.match(await page.getByRole("alert").textContent(), /not being autosaved/);
  assert.equal(JSON.parse((await save(play, "Save a file")).text).title, "Mine");
  await play.example("A queue");
  await play.example("Mine");
  await page.evaluate(() => localStorage.clear());
  await play.type("Title", "Mine, stored");
  await page.getByRole("alert").waitFor({ state: "detached" });
  assert.equal(await reloaded(play), "Mine, stored");
});

scene("work that a link replaces is still there after a reload", async (play, page) => {
  await play.type("Title", "Mine");
  await page.goto(`${page.url()}#${await readFile(new URL("../frozen/link-1.txt", import.meta.url), "utf8")}`);
  await eventually(async () => assert.equal(await title(play), frozen.title));
  assert.equal(await reloaded(play), frozen.title);
  assert.deepEqual(await earlierWork(play), ["Mine"]);
});
