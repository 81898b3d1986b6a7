// Writing a lesson in the page, and taking it to a gradebook.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { strFromU8, unzipSync } from "fflate";
import { assertNear, eventually, frozen, says, scene } from "./harness.js";
import { coursePage, hostedTests } from "./hosts.js";
import { lamp } from "./lamp.js";
import { layoutFaults } from "./layout.js";

const hosted = hostedTests();
const button = (scope, name) => scope.getByRole("button", { name, exact: true });
const source = (page) => page.getByLabel("The lesson's text");
const opening = "---\nformat: ctbn-lesson\nversion: 1\n---\n\n# Week 3\n\n";
const block = (kind, ...lines) => ["```" + kind, ...lines, "```", ""].join("\n");

async function write(page, text) {
  await button(page, "Lessons").click();
  await button(page, "Write a lesson").click();
  await says(page, /No mistakes/, ".lesson-mistakes");
  if (text) await source(page).fill(text);
}

async function answer(scope, text) {
  await scope.getByLabel("Your answer").fill(text);
  await button(scope, "Check").click();
}

scene("the preview follows the text and the caret, and a draft outlasts a reload", async (play, page) => {
  await write(page);
  await says(page, /the chance of rain is \W?27\.3%/, ".lesson-body");
  await source(page).press("ControlOrMeta+End");
  await says(page, /Something to try/, ".lesson-title");
  await page.keyboard.type("\n## A third\n\nTwice that is {{ 2 P(Weather = rain, 0) }}.");
  await says(page, /A third.*Twice that is \W?0\.2/s, ".lesson-body");
  await page.reload();
  await eventually(async () => assert.match(await source(page).inputValue(), /## A third/));

  await play.button("All lessons").click();
  await play.button("Delete My lesson").click();
  await play.button("Bring it back").click();
  await play.button("My lesson").click();
  await play.button("Step 3: A third").waitFor();
  for (const size of [{ width: 1366, height: 768 }, { width: 750, height: 450 }, { width: 390, height: 844 }]) {
    await page.setViewportSize(size);
    await play.settled();
    await eventually(async () => assert.deepEqual(await page.evaluate(layoutFaults), []));
  }
});

scene("the header opens a lesson, and every mistake in one is listed and leads to its line", async (play, page) => {
  await play.openFile("week-1.md", frozen("lesson-1.md").replaceAll("\n", "\r").replaceAll("# ", "#\u00a0"));
  await says(page, /0\.652 76\.3%/, ".lesson-body table");
  const steps = [
    "## One\n" + block("setup", "scenario: rain", "select: Wether") + "It is {{ P(Street = damp, 1) }}.\n",
    "## Two\n" + block("ask", "question: Make rain likely.", "goal: P(Weather = rain, 3) > 0.9", "solution: evidence: none"),
  ];
  await play.openFile("week-3.md", (opening + steps.join("")).replaceAll("\n", "\r\n"));
  await says(page, /^3 mistakes\s+line 11.*"Weather".*line 13.*damp.*line 15.*does not solve/s, ".lesson-mistakes");
  await page.getByRole("button", { name: /^line 13/ }).click();
  await page.keyboard.type("!");
  assert.match(await source(page).inputValue(), /damp, 1\) \}\}\.!/);

  await play.button("Step 2: Two").click();
  await play.button("Check").click();
  await play.button("Show me").click();
  await says(page, /own solution does not solve this step/);

  await source(page).fill(opening + steps[1].replace("```ask", block("setup", "scenario: rain") + "```ask"));
  await says(page, /^1 mistake/, ".lesson-mistakes");
  await play.button("Share").click();
  await says(page, /has a mistake.*does not solve/, ".share-link");
});

scene("what is on screen becomes the step's setup, and an image goes into the file", async (play, page) => {
  await write(page, `${opening}## Lamps\n\nIt ends on with {{ P(Lamp = on, 4) }}.\n`);
  await says(page, /1 mistake/, ".lesson-mistakes");
  await play.openFile("lamp.json", lamp(4));
  await play.lane("Lamp").waitFor();
  await play.button("Use what is on screen").click();
  await says(page, /No mistakes/, ".lesson-mistakes");
  await says(page, /It ends on with 1\./, ".lesson-body");
  await play.button("Take back the last change to the text").click();
  await says(page, /1 mistake/, ".lesson-mistakes");

  await source(page).press("ControlOrMeta+End");
  const buffer = await page.screenshot({ clip: { x: 0, y: 0, width: 50, height: 40 } });
  await page.locator(".lesson-tools input").setInputFiles({ name: "pump.png", mimeType: "image/png", buffer });
  await eventually(async () => assert.equal(await page.locator(".lesson-body img").evaluate((image) => image.naturalWidth), 50));
  const download = page.waitForEvent("download");
  await play.button("Download the lesson").click();
  assert.equal(readFileSync(await (await download).path(), "utf8"), await source(page).inputValue());
});

scene("formulas keep their meaning: a negation has its stroke, and aligned rows align", async (_, page) => {
  await write(page, `${opening}## Maths\n\n$A \\not\\perp B$\n\n$$\\begin{aligned} a + b + c &= 1 \\\\ d &= 2 + 3 + 4 \\end{aligned}$$`);
  await says(page, /Maths/, ".lesson-title");
  const sign = page.locator(".lesson-body").getByLabel(/^not [⊥⟂]$/);
  assert.match(await sign.evaluate((own) => getComputedStyle(own).backgroundImage), /gradient/);
  const boxOf = (text, place = 0) => page.locator(".displayed").getByText(text, { exact: true }).nth(place).boundingBox();
  assertNear((await boxOf("=")).x, (await boxOf("=", 1)).x, 1);
  const [c, d] = [await boxOf("c"), await boxOf("d")];
  assertNear(c.x + c.width, d.x + d.width, 1.5);
});

hosted("each student draws parameters of their own, and keeps them", async ({ page, host }) => {
  const { url } = await host({ pages: { "week-3.md": frozen("lesson-1-drawing.md").replace("by 0.7", "by 0.01") } });
  const rateOf = async (student) => {
    await says(student, /The rate is \d/, ".lesson-body");
    return (await student.locator(".lesson-body").innerText()).match(/The rate is (\d(\.\d+)?)/)[1];
  };
  await page.goto(`${url}#lesson=week-3.md`);
  const rate = await rateOf(page);
  await page.reload();
  assert.equal(await rateOf(page), rate);
  await answer(page, `1/${rate}`);
  await says(page, /Right/);
  await eventually(async () => {
    await page.evaluate(() => localStorage.clear());
    await page.reload();
    assert.notEqual(await rateOf(page), rate);
  });
});

/** A course system's page, on which `lms.data` stands for its database. */
const SCORM_HOST = coursePage(`
  <script src="scorm12.js"></script>
  <script>
    const lms = { data: {}, finished: 0, errors: [] };
    function launch() {
      window.API = new Scorm12API({ logLevel: 5 });
      API.loadFromJSON(lms.data);
      API.on("LMSSetValue", () => API.lastErrorCode !== "0" && lms.errors.push(API.lastErrorCode));
      API.on("LMSFinish", () => {
        const { suspend_data, core } = JSON.parse(JSON.stringify(API.cmi));
        lms.data = { suspend_data, core: { lesson_status: core.lesson_status, score: core.score } };
        lms.exit = core.exit;
        lms.finished++;
      });
      document.body.insertAdjacentHTML("beforeend", '<iframe title="Lesson" width="1100" height="700" src="sco.html"></iframe>');
    }
  </script>
  <button onclick="launch()">Enter</button>
  <button onclick="document.querySelector('iframe').remove()">Exit</button>`);

hosted("a lesson written in the page is exported, played in a SCORM host, closed, resumed and scored", async ({ page, host }) => {
  const number = (title, value) => `## ${title}\n` + block("ask", `question: What is ${value}?`, `number: ${value}`);
  const title = `Q&A <1> "rain"`;
  await page.goto((await host()).url);
  await write(page, opening.replace("Week 3", title) + number("One", "1 + 1") + number("Two", "2 + 2") + number("Three", "3 + 3"));
  await says(page, /Three/, ".lesson-title");
  await button(page, "Share").click();
  await button(page, "SCORM").click();
  await page.getByText("suits practice and not exams").waitFor();
  const download = page.waitForEvent("download");
  await button(page, "Download the package").click();
  const files = unzipSync(readFileSync(await (await download).path()));
  const manifest = await page.evaluate((text) => {
    const xml = new DOMParser().parseFromString(text, "text/xml");
    const resource = xml.querySelector(`resource[identifier=${xml.querySelector("item").getAttribute("identifierref")}]`);
    const texts = ["schemaversion", "item > title"].map((selector) => xml.querySelector(selector).textContent);
    return [...texts, resource.getAttribute("adlcp:scormtype"), resource.getAttribute("href")];
  }, strFromU8(files["imsmanifest.xml"]));
  assert.deepEqual(manifest, ["1.2", title, "sco", "index.html"]);

  const folder = new URL("../../node_modules/scorm-again/dist/", import.meta.url);
  const course = await host({ folder, pages: { "index.html": SCORM_HOST, "sco.html": Buffer.from(files["index.html"]) } });
  await page.goto(course.url);
  const inside = page.frameLocator("iframe");
  const exit = async () => {
    await button(page, "Exit").click();
    const { data, finished, errors, exit } = await page.evaluate("lms");
    assert.deepEqual([errors, exit, data.core.score.max], [[], "suspend", "100"]);
    return [finished, data.core.lesson_status, data.core.score.raw];
  };
  await button(page, "Enter").click();
  await answer(inside, "2");
  await says(inside, /33%/, ".lesson-score");
  await button(inside, "Next").click();
  await says(inside, /Two/, ".lesson-title");
  assert.deepEqual(await exit(), [1, "incomplete", "33"]);

  await button(page, "Enter").click();
  await says(inside, /Two/, ".lesson-title");
  await answer(inside, "5");
  await button(inside, "Show me").click();
  await button(inside, "Next").click();
  await says(inside, /Three/, ".lesson-title");
  await answer(inside, "6");
  await says(inside, /67%/, ".lesson-score");
  assert.deepEqual(await exit(), [2, "completed", "67"]);
  assert.equal(await page.evaluate(() => localStorage.length), 0, "the next student at this browser would inherit the record");

  await page.goto(`${course.url}sco.html`);
  await says(page, /score is not reaching the course/, ".lessons > .caution");
});

scene(
  "a draft as this release stores it opens in the editor",
  async (play, page) => {
    await play.button("Lessons").click();
    await play.button("Draws and images").click();
    await says(page, /No mistakes/, ".lesson-mistakes");
    assert.equal(await source(page).inputValue(), frozen("lesson-1-drawing.md"));
  },
  {
    prepare: (page) =>
      page.addInitScript((text) => localStorage.setItem("ctbn-playground/lesson/draft.1", text), frozen("lesson-1-drawing.md")),
  },
);
