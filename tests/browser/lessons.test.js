import assert from "node:assert/strict";
import { fileURLToPath } from "node:url";
import { eventually, frozen, says, scene } from "./harness.js";
import { hostedTests } from "./hosts.js";

const hosted = hostedTests();

async function goTo(play, place) {
  await play.page.evaluate((place) => (location.hash = `lesson=${place}`), place);
  await play.page.locator(".lesson-ask").waitFor();
  await play.settled();
}

scene("the first lesson is played by choosing, typing a rate and giving a number", async (play, page) => {
  await play.button("Lessons").click();
  await play.button("Rates and waiting times").click();
  await play.button("About 63%").waitFor();
  assert.equal(await play.lane("Lamp").count(), 0, "the curves would give the answer away");
  await page.getByRole("button", { name: /^100%/ }).click();
  await says(page, /Not quite.*very short times/s);
  assert.equal(await page.locator(".lesson-explanation").innerText(), "");
  await play.button("About 63%").click();
  await says(page, /36\.8% lit and 63\.2% dead/, ".lesson-explanation");
  assert.equal(await play.probability("Lamp = dead"), "0.6321");
  assert.ok((await page.locator(".lesson-explanation math mfrac").boundingBox()).height > 20, "a fraction is stacked");

  await play.button("Next").click();
  await play.type("Rate of Lamp from lit to dead", "0.25");
  await says(page, /39\.3%/, ".lesson-question");
  await play.button("Check").click();
  await says(page, /steady pace/);
  await play.type("Rate of Lamp from lit to dead", "0.35");
  await play.button("Check").click();
  await says(page, /2\.86 years/, ".lesson-explanation");

  await play.button("Next").click();
  assert.equal(await page.evaluate(() => document.activeElement.textContent), "No memory");
  await play.type("Your answer", "often");
  await says(page, /not a number/);
  await play.type("Your answer", "0.9");
  await says(page, /too high/);
  await play.type("Your answer", "37%");
  await says(page, /Right/);
  assert.deepEqual(await play.evidence("Lamp"), ["Lamp = lit at 3"]);

  await page.reload();
  await says(page, /No memory/, ".lesson-title");
  await play.button("All lessons").click();
  await says(page, /3 of 4/, ".lesson-list li >> nth=0");
});

scene("evidence is placed by pointer, and a student who is stuck is shown", async (play, page) => {
  await goTo(play, "evidence/a-glance");
  const wetAt = (time) => play.spot(play.lane("Street").locator(".plot"), time / 10, 0.75);
  await play.click(await wetAt(6));
  await play.button("Check").click();
  await says(page, /That comes after/);
  await play.drag(await wetAt(6), await wetAt(2.8));
  await play.button("Check").click();
  await says(page, /Right/);

  await play.button("Step 4: A click").click();
  await play.button("Check").click();
  await play.button("Show me").click();
  await says(page, /66\.8%/, ".lesson-question");
  assert.deepEqual(await play.evidence("Counter"), ["Counter enters clicked at 0.2"]);
  await play.button("Start the step over").click();
  await says(page, /21\.4%/, ".lesson-question");
});

scene(
  "a cluster is made by touch on a phone",
  async (play, page) => {
    await goTo(play, "methods/clusters-win-in-the-right-place");
    await play.button("Group").tap();
    for (const name of ["x1", "x2", "x3"]) await play.node(name).tap();
    await page.getByRole("button", { name: /^Group these/ }).tap();
    await says(page, /now 0\.0132/, ".lesson-question");
    await play.button("Check").tap();
    await says(page, /Right/);
  },
  { viewport: { width: 390, height: 844 }, hasTouch: true },
);

scene("a slider under the hood solves a step by keyboard", async (play, page) => {
  await goTo(play, "uniformization/how-many-ticks");
  await play.labelled("l, the last term").focus();
  for (let presses = 0; presses < 6; presses++) await page.keyboard.press("ArrowRight");
  await says(page, /0\.813%/, ".lesson-question");
  await play.button("Check").press("Enter");
  await says(page, /Right/);
});

scene("leaving gives back the student's work and every control", async (play, page) => {
  const isTitled = (title) => eventually(async () => assert.equal(await play.labelled("Title").inputValue(), title));
  await play.type("Title", "My homework");
  await goTo(play, "joint/mostly-zeros");
  assert.equal(await play.button("Curves").count(), 0);
  await play.button("Explore").click();
  await play.button("Curves").waitFor();
  await play.button("Explore").click();
  await play.button("Undo").click();
  await play.button("Bring back the step").click();
  await play.node("x4").waitFor();
  await play.button("Close the lessons").click();
  await play.lane("Street").waitFor();
  await isTitled("My homework");
  await eventually(() => assert.equal(new URL(page.url()).hash, ""));
  await play.type("Title", "My homework, continued");
  await page.reload();
  await isTitled("My homework, continued");
  const stored = await page.evaluate(() => Object.values(localStorage));
  assert.equal(stored.filter((text) => text.includes("My homework")).length, 1);

  await goTo(play, "rates");
  await page.reload();
  await play.button("Close the lessons").click();
  await play.lane("Street").waitFor();
  await isTitled("My homework, continued");
});

scene(
  "progress that an earlier release stored still counts",
  async (play, page) => {
    await play.button("Lessons").click();
    await says(page, /2 of 4/, ".lesson-list li >> nth=0");
    await play.button("Rates and waiting times").click();
    await says(page, /No memory/, ".lesson-title");
  },
  {
    prepare: (page) =>
      page.addInitScript((text) => localStorage.setItem("ctbn-playground/solved", text), frozen("solved-1.txt")),
  },
);

scene("an instructor's file opens, and travels in a link", async (play, page) => {
  const open = async (text) => {
    const chooser = page.waitForEvent("filechooser");
    await play.button("Open a lesson file").click();
    await (await chooser).setFiles({ name: "week-1.md", mimeType: "text/markdown", buffer: Buffer.from(text) });
  };
  await play.button("Lessons").click();
  await open(frozen("lesson-1.md").replace("How many", "<img src=x onerror=go()> How many"));
  await says(page, /0\.652 76\.3%/, ".lesson-body table");
  await play.button("Next").click();
  await play.button("Share").click();
  const link = await play.labelled("The link").inputValue();

  await page.goto("about:blank");
  await page.goto(link);
  await says(page, /<img src=x onerror=go\(\)> How many/, ".lesson-question");
  await play.button("Eight").click();
  await says(page, /Right/);
  await page.evaluate(() => (location.hash = "lesson=rats"));
  await says(page, /did you mean "rates"/, ".lesson-refusal");
});

hosted("a step runs in a sandboxed frame, and an element fetches its lesson", async ({ page, visit }) => {
  const frame = `<iframe title="Step" sandbox="allow-scripts" width="1000" height="680"
    src="ctbn-playground.html#embed&lesson=rates/no-memory"></iframe>`;
  const element = `<script type="module" src="ctbn.js"></script>
    <ctbn-playground lesson="week-3.md/a-number"></ctbn-playground>`;
  await visit(frame + element, { pages: { "week-3.md": frozen("lesson-1.md") } });
  for (const holder of [page.frameLocator("iframe"), page]) {
    await holder.getByLabel("Your answer").fill("0.37");
    await holder.getByRole("button", { name: "Check" }).click();
    await says(holder, /Right/);
    assert.equal(await holder.getByRole("button", { name: "Close the lessons" }).count(), 0);
  }
  assert.equal(new URL(page.url()).hash, "");
});

scene("after a lesson, undo takes back the student's own last edit", async (play) => {
  await play.type("Title", "My homework");
  await goTo(play, "rates/no-memory");
  await goTo(play, "evidence/a-glance");
  await play.button("Close the lessons").click();
  await eventually(async () => assert.equal(await play.labelled("Title").inputValue(), "My homework"));
  await play.button("Undo").click();
  await eventually(async () => assert.equal(await play.labelled("Title").inputValue(), "Rain and the street"));
  assert.ok(await play.button("Undo").isDisabled());
});

scene("a lesson opens the Ask tab, and takes a formula as the answer", async (play, page) => {
  await play.button("Lessons").click();
  const chooser = page.waitForEvent("filechooser");
  await play.button("Open a lesson file").click();
  await (await chooser).setFiles(fileURLToPath(new URL("time-to-failure.md", import.meta.url)));
  await says(page, /It lasts 4 on average/, ".lesson-body");
  await says(page, /^0\.857143$/, ".answer-value");
  await play.type("Your answer", "4");
  await says(page, /It fits the present values, but at λ = /);
  await play.type("Your answer", "(2 lambda + mu) / lambda^2");
  await says(page, /Right/);
});

scene("a reply goes as soon as the student changes what it was about", async (play, page) => {
  await goTo(play, "rates/the-half-life");
  await play.button("Check").click();
  await says(page, /Lower the rate/);
  await play.type("Rate of Lamp from lit to dead", "0.35");
  await says(page, /^$/);
  await goTo(play, "rates/no-memory");
  await play.type("Your answer", "0.9");
  await says(page, /too high/);
  await page.keyboard.type("e");
  await says(page, /^$/);
  assert.ok(await play.button("Show me").isVisible());
});

scene("a picture plays, keeps the answer to itself, and moves with each answer and edit", async (play, page) => {
  const shapes = () => page.locator(".picture-area svg").innerHTML();
  await goTo(play, "rates/two-ways-out");
  await says(page, /^Race 1: the clock for .* rang first/, ".picture figcaption");
  await play.type("Your answer", "0.5");
  await says(page, /^Race 2: each clock/, ".picture figcaption");
  await play.button("Again").click();
  await says(page, /^Race 3/, ".picture figcaption");
  await play.type("Your answer", "3/4");
  await says(page, /^300 races. The first clock rang after 0\.2\d+ on average/, ".picture figcaption");

  await goTo(play, "rates/the-half-life");
  await says(page, /Lamp = dead in 1,000 runs. The line is exact/, ".picture figcaption");
  const before = await shapes();
  await play.type("Rate of Lamp from lit to dead", "0.1");
  await eventually(async () => assert.notEqual(await shapes(), before));
  await play.button("Close the lessons").click();
  await page.locator(".picture").waitFor({ state: "detached" });
});

scene(
  "on a phone, a step's question and its lane are on the screen together",
  async (play, page) => {
    await goTo(play, "evidence/a-glance");
    for (const part of [page.locator(".lesson-foot"), play.lane("Street").locator(".plot")]) {
      const { x, y, width, height } = await part.boundingBox();
      assert.ok(x >= 0 && y >= 0 && x + width <= 390 && y + height <= 844, `${[x, y, width, height]}`);
    }
  },
  { viewport: { width: 390, height: 844 }, hasTouch: true },
);

scene(
  "a step with a new title keeps its old address and its progress",
  async (play, page) => {
    await goTo(play, "methods/sparse-wins-on-sharp-peaks");
    await says(page, /^Strong ties$/, ".lesson-title");
    await play.button("Step 2: An outage, done").waitFor();
  },
  {
    prepare: (page) =>
      page.addInitScript(() => localStorage.setItem("ctbn-playground/solved", "methods/sparse-fails-on-surprises")),
  },
);

scene("attempts at the lessons are folded away under the student's own work", async (play, page) => {
  await play.type("Title", "My homework");
  await goTo(play, "rates/the-half-life");
  await play.type("Rate of Lamp from lit to dead", "0.3");
  await play.button("Close the lessons").click();
  await play.example("Two variables");
  await play.button("Examples").click();
  await play.button("My homework").waitFor();
  assert.deepEqual(await play.labelled("Earlier work").locator(".example > button").allTextContents(), ["My homework"]);
  assert.ok(!(await play.button("Lesson: The half-life").isVisible()));
  await page.getByText("What you tried in the lessons (1)").click();
  await play.button("Lesson: The half-life").click();
  assert.equal(await play.labelled("Rate of Lamp from lit to dead").inputValue(), "0.3");
});

scene("a step that fits the cohort gives the student's own data set back", async (play, page) => {
  const table = { name: "mine.csv", mimeType: "text/csv", buffer: Buffer.from("id,time,Street\n1,0,wet\n1,2,dry\n2,0,dry") };
  await page.locator("header input[type=file]").setInputFiles(table);
  await play.labelled("Import").locator("button.primary").click();
  await says(page, /mine/, ".data-name");
  await goTo(play, "learning/fit-a-study");
  await says(page, /Simulated cohort/, ".data-name");
  await play.button("Close the lessons").click();
  await says(page, /mine/, ".data-name");
});
