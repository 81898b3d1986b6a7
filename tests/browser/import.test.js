import assert from "node:assert/strict";
import { eventually, scene } from "./harness.js";

const clipboard = { permissions: ["clipboard-read", "clipboard-write"] };
const streetEvidence = ["Street = wet at 2.5", "Street = dry from 5.5 to 7.5"];

async function paste(page, text) {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("ControlOrMeta+v");
}

const dialog = (play) => play.labelled("Import");
const heading = (play) => dialog(play).getByRole("heading").textContent();
const row = (play, number) => play.labelled("Evidence").locator(`tr[aria-rowindex="${number + 1}"]`);

scene(
  "a matrix pasted anywhere is previewed, becomes a scenario, and is kept",
  async (play, page) => {
    await paste(page, "\tup\tdown\nup\t\t0,5\ndown\t0\t");
    assert.equal(await heading(play), "A rate matrix of 2 states");
    assert.deepEqual(await dialog(play).locator("th ~ td").allTextContents(), ["−0.5", "0.5", "0", "0"]);
    await play.button("Make it a new scenario").click();
    await play.type("Time", "2");
    assert.equal(await play.probability("X = up"), Math.exp(-1).toFixed(4));
    await play.button("Undo").click();
    assert.deepEqual(await play.evidence("Street"), streetEvidence);
    await page.reload();
    await play.example("Untitled");
    assert.equal(await play.labelled("Rate of X from up to down").inputValue(), "0.5");
  },
  clipboard,
);

scene(
  "a matrix goes into the selected variable, after saying what that changes",
  async (play, page) => {
    await paste(page, "wet,icy\n0,4\n5,0");
    assert.match(await dialog(play).textContent(), /would become wet, icy, and 1 observation of it would go/);
    await play.labelled("Given").selectOption("Weather = rain");
    await play.button("Put it into Street").click();
    assert.equal(await play.labelled("Rate of Street from wet to icy given Weather = rain").inputValue(), "4");
    assert.deepEqual(await play.evidence("Street"), streetEvidence.slice(0, 1));
  },
  clipboard,
);

scene(
  "a refusal marks its cell and changes nothing, and its fixes lead to one undo step",
  async (play, page) => {
    await play.click(await play.spot(play.node("Weather")));
    await paste(page, "Time;Variable;State\n1,5;Weather;rian\n12;Street;dry");
    assert.equal(await dialog(play).locator("mark").textContent(), "rian");
    await page.keyboard.press("Delete");
    assert.ok(await play.button("Undo").isDisabled());
    await page.keyboard.press("Enter");
    assert.match(await page.getByRole("alert").textContent(), /Line 3: Street = dry at 12 lies past the horizon/);
    await play.button("Extend the timeline").click();
    await play.button("Replace the evidence").click();
    assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 1.5"]);
    assert.equal(await play.labelled("End of the timeline").inputValue(), "12");
    await play.button("Undo").click();
    assert.deepEqual(await play.evidence("Street"), streetEvidence);
    assert.ok(await play.button("Undo").isDisabled());
  },
  clipboard,
);

scene("day and month are asked about, and an answer can be taken back", async (play, page) => {
  await play.openFile("log.csv", "when,Weather\n01/02/2024 22:00,rain\n02/02/2024 01:30,clear");
  await play.button("Month first").click();
  assert.match(await page.getByRole("alert").textContent(), /past the horizon/);
  await play.button("Take back: Month first").click();
  await play.button("Day first").click();
  await play.button("Add to the evidence").click();
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 0", "Weather = clear at 3.5"]);
  assert.deepEqual(await play.evidence("Street"), streetEvidence);
});

scene("a dropped trajectory offers its samples, and will not be added where it contradicts", async (play, page) => {
  const dataTransfer = await page.evaluateHandle(() => {
    const rows = "IdSample,time,var,state 0,0,Street,wet 0,2,Street,wet 1,0,Street,dry 1,3,Street,dry 1,4,Street,wet";
    const data = new DataTransfer();
    data.items.add(new File([rows.replaceAll(" ", "\n")], "samples.csv"));
    return data;
  });
  await play.lane("Street").dispatchEvent("dragover", { dataTransfer });
  assert.ok(await page.getByText("Drop a scenario").isVisible());
  await play.lane("Street").dispatchEvent("drop", { dataTransfer });
  assert.ok(await page.getByText("Drop a scenario").isHidden());
  await play.button("Use one subject as evidence").click();
  await play.labelled("Sample").selectOption("1");
  await play.button("Add to the evidence").click();
  assert.match(await page.getByRole("alert").textContent(), /two states at once/);
  await play.button("Replace the evidence").click();
  assert.deepEqual(await play.evidence("Street"), ["Street = dry from 0 to 3", "Street = wet from 3 to 4"]);
});

scene("text is typed or mended in the dialog, and names stay text", async (play, page) => {
  const names = ['<b>"é"</b>', "=1+1", "a_b\\c"];
  await play.button("Data").click();
  await play.button("Paste or open…").click();
  await play.labelled("Text to read").fill(`${names.join("\t")}\n0\t1\t2\n<b>x</b>\t0\t1\n1\t1\t0`);
  await play.button("Read it").click();
  assert.equal(await dialog(play).locator("mark").textContent(), "<b>x</b>");
  await play.button("Edit the text").click();
  const text = await play.labelled("Text to read").inputValue();
  await play.labelled("Text to read").fill(text.replace("<b>x</b>", "1"));
  await play.button("Read it").click();
  assert.deepEqual(await dialog(play).getByRole("rowheader").allTextContents(), names);
  await play.button("Put it into Street").click();
  assert.deepEqual(await play.labelled("State of observation 1").locator("option").allTextContents(), names);
  assert.equal(await page.locator("b").count(), 0);
});

scene("the table edits the evidence, and shares its selection with the timeline", async (play, page) => {
  await play.lane("Street").getByLabel(streetEvidence[1], { exact: true }).click();
  await play.button("Data").click();
  assert.equal(await row(play, 2).getAttribute("aria-current"), "true");
  await play.type("Start of observation 1", "1/4");
  await play.type("End of observation 1", "6");
  assert.match(await page.getByRole("alert").textContent(), /two states at once/);
  await play.type("End of observation 1", "0,5");
  await page.keyboard.press("ArrowDown");
  assert.equal(await row(play, 2).getAttribute("aria-current"), "true");
  await play.button("Delete observation 2").click();
  await play.button("Add observation").click();
  await play.labelled("Variable of observation 2").selectOption("Weather");
  await play.labelled("State of observation 2").selectOption("rain");
  await play.type("Start of observation 2", "1e-3");
  await play.button("Curves").click();
  assert.deepEqual(await play.evidence("Street"), ["Street = wet from 0.25 to 0.5"]);
  assert.deepEqual(await play.evidence("Weather"), ["Weather = rain at 0.001"]);
  assert.equal(await play.labelled("Observed from").inputValue(), "0.001");

  await play.button("Data").click();
  await play.labelled("Show the evidence of").selectOption("Street");
  await play.button("Delete all").click();
  await play.labelled("Show the evidence of").selectOption("all variables");
  assert.deepEqual(await play.labelled("Evidence").locator("tbody select option:checked").allTextContents(), [
    "Weather",
    "is",
    "rain",
  ]);
});

scene("the table holds 100,000 rows, and draws only those in view", async (play) => {
  const rows = Array.from({ length: 100_000 }, (_, index) => `${index / 10_000},${index % 7 ? "dry" : "wet"}`);
  await play.button("Data").click();
  await play.openFile("long.csv", `time,Street\n${rows.join("\n")}`);
  await play.button("Replace the evidence").click();
  await play.labelled("Start of observation 1").hover();
  await play.page.mouse.wheel(0, 4e6);
  await play.type("Start of observation 100000", "10");
  assert.ok((await play.labelled("Evidence").locator("tr").count()) < 30);
  await play.button("Undo").click();
  await eventually(async () => assert.equal(await play.labelled("Start of observation 100000").inputValue(), "9.9999"));
});

scene(
  "probabilities are turned into rates over a time that is typed, and the start is chosen",
  async (play, page) => {
    await paste(page, "\tup\tdown\nup\t50%\t50%\ndown\t0%\t100%");
    assert.match(await page.getByRole("alert").textContent(), /look like probabilities/);
    await play.button("Turn them into rates").click();
    const rates = () => dialog(play).locator("th ~ td").allTextContents();
    assert.deepEqual(await rates(), ["−0.6931", "0.6931", "0", "0"]);
    await page.getByLabel("From probabilities over a time of").fill("2");
    await page.keyboard.press("Tab");
    await eventually(async () => assert.deepEqual(await rates(), ["−0.3466", "0.3466", "0", "0"]));
    await play.labelled("A new scenario starts in").selectOption("down");
    await play.button("Make it a new scenario").click();
    assert.equal(await play.probability("X = down"), "1.0000");
  },
  clipboard,
);

scene("the preview says what each column holds, and whether a row lasts", async (play) => {
  await play.openFile("log.csv", "age,time,Weather\n1,2,rain\n4,3,clear\n6,5,clear");
  await dialog(play).getByText("What the columns hold").click();
  await dialog(play).locator("select[aria-label=age]").selectOption("time");
  await play.labelled("A row is").selectOption("a stay until the next row");
  await play.button("Replace the evidence").click();
  assert.deepEqual((await play.evidence("Weather")).slice(0, 2), ["Weather = rain from 1 to 4", "Weather = clear from 4 to 6"]);
});
