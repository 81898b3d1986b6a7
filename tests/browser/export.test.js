import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { assertNear, eventually, readJson, reference, scene } from "./harness.js";
import { Playground } from "./playground.js";

const awkward = readJson("exports/awkward-names.json");
const textField = (play) => play.labelled("Text of the export");
const status = (play) => play.labelled("Export").getByRole("status");

async function choose(play, item) {
  await play.settled();
  const menu = play.page.getByRole("dialog", { name: "Export" });
  if (!(await menu.isVisible())) await play.button("Export").click();
  await menu.getByRole("button", { name: item, exact: true }).click();
}

async function download(play, item, button = "Download") {
  await choose(play, item);
  const started = play.page.waitForEvent("download");
  await play.button(button).click();
  const bytes = await readFile(await (await started).path());
  return { name: (await started).suggestedFilename(), bytes, text: bytes.toString() };
}

/** A figure's texts and stroked paths, as a strict XML parser finds them. */
async function figure(play, item) {
  const { text } = await download(play, item, "Download SVG");
  return play.page.evaluate((text) => {
    const svg = new DOMParser().parseFromString(text, "image/svg+xml");
    const all = (selector) => [...svg.querySelectorAll(selector)];
    const attributes = (element) => Object.fromEntries([...element.attributes].map(({ name, value }) => [name, value]));
    return {
      tags: [...new Set(all("*").map((element) => element.tagName))].sort(),
      texts: all("text").map((element) => element.textContent),
      paths: all("path[stroke]").map(attributes),
      rects: all("rect").map(attributes),
    };
  }, text);
}

async function open(play, file) {
  await play.openFile("scenario.json", file);
  await eventually(async () => assert.equal(await play.labelled("Title").inputValue(), file.title));
}

scene("the table of curves holds each method's numbers", async (play) => {
  await play.example("Two variables");
  const { name, text } = await download(play, "Curves");
  assert.equal(name, "two-variables-curves.csv");
  assert.ok(text.startsWith("\ufefftime,"));
  const [header, ...rows] = text.split("\n").map((line) => line.split(","));
  const last = rows.findLast(([time]) => time === "1");
  for (const method of ["exact", "factored-uniformization"]) {
    const found = Number(last[header.indexOf(`P(A = a0) ${method}`)]);
    assert.equal(found.toFixed(4), reference("two-variables", { method }, "A", 1));
  }
  const sides = rows.filter(([time]) => time === "0.5").map((row) => row.at(-1));
  assert.deepEqual(sides, ["just before the evidence", ""]);
});

scene("the plots have legends, and curves that end on the right values", async (play) => {
  await play.example("Two variables");
  await choose(play, "Plots");
  await play.labelled("Variables to plot").selectOption("A");
  const { texts, paths } = await figure(play, "Plots");
  for (const text of ["Two variables", "A", "a0", "a1", "exact", "factored"]) assert.ok(texts.includes(text), text);
  assert.ok(!texts.includes("b0"));
  const lastY = ({ d }) => Number(d.match(/([\d.]+)(h[\d.]+)?$/)[1]);
  const levels = paths.filter((path) => path["stroke-width"] === "1" && path.d.includes("h")).map(lastY);
  const [exact, factored] = paths.filter((path) => path.stroke === "#2382d6");
  const value = (path) => (levels[0] - lastY(path)) / (levels[0] - levels.at(-1));
  assertNear(value(exact), reference("two-variables", {}, "A", 1), 5e-4);
  assertNear(value(factored), reference("two-variables", { method: "factored-uniformization" }, "A", 1), 5e-4);
  assert.deepEqual([exact["stroke-dasharray"], factored["stroke-dasharray"]], [undefined, "6 4"]);
});

scene("a sampling method's band is in the table and in the plots", async (play) => {
  const file = { ...readJson("cases/two-variables.json").scenario, title: "Sampled" };
  await open(play, { ...file, view: { methods: ["importance-sampling"] } });
  const [header, ...rows] = (await download(play, "Curves")).text.split("\n").map((line) => line.split(","));
  const last = rows.findLast(([time]) => time === "1");
  const read = (part) => Number(last[header.indexOf(`P(A = a0) importance-sampling${part}`)]);
  assert.ok(read(" low") < read("") && read("") < read(" high"));
  assertNear(read(""), reference("two-variables", {}, "A", 1), read(" high") - read(" low"));
  assert.ok((await figure(play, "Plots")).texts.includes("95% interval"));
});

scene("the network shows the beliefs at the playhead", async (play) => {
  const { texts, rects } = await figure(play, "Network");
  for (const text of ["Weather", "rain", "Street", "exact"]) assert.ok(texts.includes(text), text);
  const bar = rects.findIndex((rect) => rect.fill === "#2382d6");
  assertNear(rects[bar].width / rects[bar - 1].width, Number(await play.probability("Weather = clear")), 3e-3);
});

scene("a PNG is the figure at 3840 by 2160", async (play, page) => {
  for (const item of ["Plots", "Network"]) {
    const { name, bytes } = await download(play, item, "Download PNG");
    assert.equal(name, `rain-and-the-street-${item.toLowerCase()}.png`);
    const [width, height, blue] = await page.evaluate(async (base64) => {
      const image = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0))]));
      const context = new OffscreenCanvas(image.width, image.height).getContext("2d");
      context.drawImage(image, 0, 0);
      const pixels = new Uint32Array(context.getImageData(0, 0, image.width, image.height).data.buffer);
      return [image.width, image.height, pixels.filter((pixel) => pixel === 0xffd68223).length];
    }, bytes.toString("base64"));
    assert.deepEqual([width, height], [3840, 2160]);
    assert.ok(blue > 3000, `${blue} pixels have the first state's colour`);
  }
});

scene("names stay text in the page and in every export", async (play, page) => {
  await open(play, awkward);
  await play.node("=1+1").click();
  await page.keyboard.press("/");
  await play.labelled("Name to find").fill("<b>");
  assert.equal(await page.locator(".finder li").textContent(), '<b>"é"</b>');
  await page.keyboard.press("Enter");
  await play.button("Data").click();
  assert.equal(await play.labelled("Variable of observation 5").locator(":checked").textContent(), "=1+1");
  assert.equal(await play.labelled("Name of state 2").inputValue(), "a_b\\c");
  assert.equal(await page.locator(".ctbn :is(b, script)").count(), 0);
  for (const item of ["Plots", "Network"]) {
    const { tags, texts } = await figure(play, item);
    assert.deepEqual(tags, ["g", "path", "rect", "svg", "text", "title"]);
    for (const text of [awkward.title, '<b>"é"</b>', "=1+1", "a_b\\c"]) assert.ok(texts.includes(text), text);
  }
  const expected = [
    ["Curves", "csv", ',"P(<b>""é""</b> = =1+1) exact",'],
    ["Evidence", "csv", "\n'=1+1,''@only,0.3333333333333333,0.3333333333333333\n"],
    ["Scenario", "json", String.raw`"name": "<b>\"é\"</b>"`],
    ["LaTeX", "tex", String.raw`\text{a\_b\textbackslash{}c} & 0.5 & -2.5 & 2 \cr`],
    ["SciPy", "py", String.raw`("<b>\"é\"</b>", "two\nlines", 1.5, 1.5),`],
    ["pyAgrum", "py", String.raw`states=["=1+1", "a_b\\c", "two\nlines"],`],
    ["PRISM", "sm", "[] v1_b_b=0 & v2_module=0 -> 1.0 : (v1_b_b'=1);"],
  ];
  for (const [item, extension, part] of expected) {
    const { name, text } = await download(play, item);
    assert.ok(name.endsWith(`-${item.toLowerCase()}.${extension}`), name);
    assert.ok(text.includes(part), text.slice(0, 2000));
  }
});

scene(
  "Copy takes the whole text, and the preview follows the next choice",
  async (play, page) => {
    const { text } = await download(play, "Curves");
    assert.match(await textField(play).inputValue(), /and more in the file$/);
    await play.button("Copy").click();
    assert.equal(await status(play).textContent(), "Copied.");
    assert.equal(`\ufeff${await page.evaluate(() => navigator.clipboard.readText())}`, text);
    await choose(play, "Evidence");
    assert.match(await textField(play).inputValue(), /^variable,state,from,to\nStreet,wet,2.5,2.5\n/);
  },
  { permissions: ["clipboard-read"] },
);

scene("what cannot be exported says why", async (play, page) => {
  await play.button("New").click();
  for (const item of ["Plots", "Network", "Curves", "PRISM"]) {
    await choose(play, item);
    await page.getByText("There are no variables yet; add one first.").waitFor();
    assert.ok(await page.getByRole("button", { name: /^Download/ }).last().isDisabled());
  }
});

scene("a thousand variables give a map of colours and a few plots", async (play) => {
  const rates = [{ matrix: [[-1, 1], [2, -2]] }];
  const variables = Array.from({ length: 1000 }, (_, index) => ({ name: `X${index}`, states: ["up", "down"], rates }));
  const evidence = [{ variable: "X777", state: "up", at: 1 }];
  await open(play, { ...awkward, title: "Large", variables, evidence });
  const plots = await figure(play, "Plots");
  assert.ok(plots.texts.includes("X777") && plots.texts.some((text) => text.endsWith("(9 of 1,000 variables)")));
  const network = await figure(play, "Network");
  assert.deepEqual(network.texts.slice(2), ["up", "down", "factored RKF"]);
  assert.equal(network.rects.filter((rect) => rect.fill === "#2382d6").length, 1 + 1000);
});

scene(
  "a frame that forbids downloads offers the whole text instead",
  async (play, page) => {
    const { text } = await download(play, "Curves");
    const sandbox = "allow-scripts allow-same-origin";
    await page.setContent(`<iframe sandbox="${sandbox}" width="1300" height="700" src="${page.url()}"></iframe>`);
    const frame = await (await page.waitForSelector("iframe")).contentFrame();
    const framed = Object.assign(Object.create(Playground.prototype), { page: frame });
    await choose(framed, "Curves");
    await framed.button("Download").click();
    assert.match(await status(framed).textContent(), /Downloads may be forbidden here/);
    assert.equal(`\ufeff${await textField(framed).inputValue()}`, text);
    await framed.button("Copy").click();
    assert.equal(await status(framed).textContent(), "Copied.");
  },
  { expectsErrors: true }, // The browser logs the download that it drops.
);
