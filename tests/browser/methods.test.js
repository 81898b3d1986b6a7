import assert from "node:assert/strict";
import { assertNear, eventually, reference, scene } from "./harness.js";

const notes = (page) => page.locator(".method-notes").first().textContent();

async function openDrugNetwork(play) {
  await play.example("Drug effect");
  await play.type("Time", "3");
}

async function choose(play, label, text) {
  await play.methods();
  await play.type(label, text);
  await play.button("Curves").click();
}

scene("θ and l change the factored curves, and a bad setting is refused", async (play, page) => {
  await openDrugNetwork(play);
  const usual = reference("drug-effect", { method: "factored-uniformization" }, "Stomach", 3);
  assert.equal(await play.probability("Stomach = empty", "factored"), usual);
  await choose(play, "l of factored", "0");
  assert.equal(await play.probability("Stomach = empty", "factored"), "0.7000");
  await play.button("Undo").click();
  await choose(play, "θ of factored", "100");
  assert.notEqual(await play.probability("Stomach = empty", "factored"), usual);
  await play.methods();
  await play.type("θ of factored", "-1");
  assert.match(await page.getByRole("alert").textContent(), /theta must be a number from/i);
});

scene("a method is switched off from the bar", async (play, page) => {
  await page.getByRole("checkbox", { name: "exact", exact: true }).click();
  assert.equal(await play.legend("Weather = rain").count(), 0);
  assert.match(await play.labelled("Error against exact").textContent(), /Turn on exact/);
});

scene("both RKF methods give their reference answers", async (play) => {
  await openDrugNetwork(play);
  for (const kind of ["Exact", "Factored"]) {
    await play.showMethod(`${kind}, by Runge–Kutta–Fehlberg (RKF)`);
    await choose(play, `tolerance of ${kind.toLowerCase()} RKF`, "1e-10");
  }
  assert.equal(await play.probability("Stomach = empty", "exact RKF"), reference("drug-effect", {}, "Stomach", 3));
  assert.equal(
    await play.probability("Stomach = empty", "factored RKF"),
    reference("drug-effect", { method: "factored-rkf" }, "Stomach", 3),
  );
});

scene("sparse shows what it keeps, and explains on the lane when no state is left", async (play, page) => {
  await play.example("A rare event");
  assert.equal(await play.labelled("states kept").count(), 0, "diagnostics leave the curves their room");
  await play.methods();
  assert.equal(await play.reading("states kept"), 3);
  assert.ok((await play.reading("mass dropped")) > 0);
  await play.button("Curves").click();
  assert.equal(await play.labelled("Error against exact").locator(".scale.top").textContent(), "∞");
  assert.match(await play.lane("Power").getByRole("alert").textContent(), /The sparse curves end here.*threshold/);
  await play.type("Time", "3");
  assert.equal(await play.probability("Power = out", "sparse"), "–");

  await choose(play, "threshold of sparse", "0");
  assert.equal(await play.probability("Power = out", "sparse"), await play.probability("Power = out"));
  assert.equal(await page.getByRole("alert").count(), 0);
});

scene("mean field filters, and its free energy rises by sweep towards the log-likelihood", async (play, page) => {
  await play.showMethod("Mean field");
  await play.type("Time", "10");
  assert.match(await play.probability("Weather = rain", "mean field"), /^0\.\d{4}$/);
  await play.methods();
  await play.settled();
  const sweeps = await page
    .locator(".sweeps li")
    .evaluateAll((items) => items.map((item) => Number(item.lastChild.data.replace("−", "-"))));
  assert.ok(sweeps.length > 1 && sweeps.every((value, sweep) => sweep === 0 || value >= sweeps[sweep - 1]));
  assert.ok(sweeps.at(-1) < (await play.reading("Log-likelihood, exact")));
  await play.button("Curves").click();
  await play.click(await play.spot(play.labelled("Playhead"), 0.835));
  assert.match(await play.probability("Weather = rain", "mean field"), /^≈0\.\d\d$/);
});

scene("smoothing uses later evidence, and a method that only filters says so", async (play, page) => {
  await play.example("Two variables");
  await play.showMethod("Mean field");
  await play.type("Time", "0.25");
  await play.button("smooth").click();
  assert.equal(await play.probability("A = a0"), reference("two-variables", { command: "smooth" }, "A", 0.25));
  assertNear(await play.probability("A = a0", "mean field"), await play.probability("A = a0"), 0.05);
  assert.equal(await notes(page), "");
  assert.match(await page.locator(".method", { hasText: "factored" }).innerText(), /filters only/);
  await play.showMethod("Mean field", false);
  await page.getByRole("checkbox", { name: "exact", exact: true }).click();
  await play.button("Smooth with exact").click();
  assert.equal(await play.probability("A = a0"), reference("two-variables", { command: "smooth" }, "A", 0.25));
  await play.button("filter").click();
  assert.equal(await play.probability("A = a0"), reference("two-variables", {}, "A", 0.25));
  assert.equal(await notes(page), "");
});

scene("grouping draws a hull and lowers the error, and ungrouping brings it back", async (play, page) => {
  const before = await play.probability("Weather = rain", "factored");
  await play.button("Group").click();
  await play.drag(
    await play.spot(play.labelled("Network"), 0.05, 0.3),
    await play.spot(play.labelled("Network"), 0.95, 0.9),
  );
  await play.button("Group these 2").click();
  assert.ok(await page.locator(".hull").isVisible());
  assert.equal(await play.probability("Weather = rain", "factored"), await play.probability("Weather = rain"));
  assert.equal(await play.reading("KL of factored"), 0);

  await play.click(await play.spot(page.locator(".hull"), 0.5, 0.15));
  await play.button("Ungroup").click();
  assert.equal(await play.probability("Weather = rain", "factored"), before);
});

scene("clusters picked with Shift give the reference answer", async (play, page) => {
  await openDrugNetwork(play);
  for (const cluster of [
    ["Uptake", "Concentration", "Drowsy"],
    ["Eating", "Stomach", "Hungry"],
  ]) {
    await page.keyboard.down("Shift");
    for (const name of cluster) await play.click(await play.spot(play.node(name)));
    await page.keyboard.up("Shift");
    await play.button("Group these 3").click();
  }
  const expected = reference("drug-effect", { method: "factored-uniformization", clusters: true }, "Stomach", 3);
  assert.equal(await play.probability("Stomach = empty", "factored"), expected);
  assert.equal(await page.locator(".hull").count(), 2);
});

scene("the bounds panel gives the paper's constants, and the true error lies under both bounds", async (play, page) => {
  await play.example("Two variables");
  await play.methods("Bounds");
  await play.labelled("Bounds").waitFor();
  assert.deepEqual([await play.reading("α"), await play.reading("γ"), await play.reading("γ′")], [8, 0.125, 1]);
  assert.match(await page.getByRole("row", { name: /^B/ }).innerText(), /B\s+6\s+0.167\s+1/);
  const heightAtEnd = (label) =>
    play
      .labelled(label)
      .locator(".line")
      .evaluate((line) => -line.getPointAtLength(1e6).y);
  assert.ok((await heightAtEnd("joint KL")) < (await heightAtEnd("bound with measured ε")));
  assert.ok((await heightAtEnd("bound with measured ε")) < (await heightAtEnd("bound with worst-case ε")));
  assert.match(await page.locator(".caution").textContent(), /does not cover evidence/);

  await play.example("A queue");
  await play.methods("Bounds");
  await play.settled();
  assert.match(await page.locator(".caution").textContent(), /says nothing here, because γ = 0/);
});

scene("Figure 1 peaks where the evidence falls, for the chosen variable", async (play) => {
  await play.methods("Compare");
  const peak = () =>
    play
      .labelled("Figure 1. Error over time")
      .locator(".series .line")
      .evaluate((line) => {
        const points = line
          .getAttribute("d")
          .slice(1)
          .split("L")
          .map((point) => point.split(" ").map(Number));
        const [x] = points.reduce((highest, point) => (point[1] < highest[1] ? point : highest));
        return (10 * (x - points[0][0])) / (points.at(-1)[0] - points[0][0]);
      });
  assertNear(await peak(), 2.5, 0.02);
  await play.labelled("Variable to compare").selectOption("Street");
  assert.ok((await peak()) > 2.6);
  await play.button("log").click();
  assert.match(await play.labelled("Figure 1. Error over time").textContent(), /10⁻/);
});

scene("Figure 2 streams its points, stops, goes on, and agrees with the error lane", async (play, page) => {
  await play.labelled("Variable whose error is shown").selectOption("Weather");
  const error = await play.reading("KL of factored");
  await play.methods("Compare");
  const figure = play.labelled("Figure 2. Error against running time");
  const points = figure.locator(".point");
  await points.first().waitFor();
  await play.button("Stop").click();
  const stoppedAt = await points.count();
  await eventually(() => assert.equal(page.workers().length, 2));
  assert.equal(await points.count(), stoppedAt);

  await play.button("Go on").click();
  await play.button("Run again").waitFor({ timeout: 120_000 });
  assert.ok((await points.count()) > stoppedAt);
  const titles = await points.locator("title").allTextContents();
  for (const method of ["factored,", "factored RKF,", "sparse,", "mean field,"]) {
    assert.ok(titles.filter((title) => title.startsWith(method)).length >= 4, method);
  }
  assertNear(titles.findLast((title) => title.startsWith("factored RKF")).match(/KL (\S+)/)[1], error, 2e-3);
});

scene("one click sets up each of the paper's experiments", async (play) => {
  await play.methods("Compare");
  for (const [experiment, title, queried, time] of [
    ["Ring", "Ising ring of 20", ["x10", "x19"], "1"],
    ["Toroid", "Ising toroid, 4 × 5", ["x6", "x13"], "1"],
    ["Life course (imagined)", "An imagined life course", ["Smoking", "Children"], "5"],
  ]) {
    await play.button(experiment).click();
    assert.equal(await play.labelled("Title").inputValue(), title);
    assert.deepEqual(await play.labelled("Queried variables").getByRole("button").allTextContents(), queried);
    assert.equal(await play.labelled("Time of the query").inputValue(), time);
  }
  await play.labelled("Queried variables").getByText("Children").click();
  const figure = play.labelled("Figure 2. Error against running time");
  await figure.locator(".point").first().waitFor();
  assert.match(await figure.textContent(), /KL of Children/);
});

scene("mean field says when its curves cannot be trusted", async (play, page) => {
  await play.example("A rare event");
  await play.showMethod("Mean field");
  await play.settled();
  assert.match(
    await page.locator(".cautions").textContent(),
    /^mean field relies on jumps .* that the network forbids/,
  );
});

scene("Escape leaves the picking of a group", async (play, page) => {
  await play.button("Group").click();
  assert.equal(await play.button("Add variable").count(), 0);
  await page.keyboard.press("Escape");
  await eventually(async () => assert.ok(await play.button("Add variable").isEnabled()));
});

scene("Figure 1 runs longer, and Figure 2 keeps its time", async (play) => {
  await play.methods("Compare");
  await play.button("5× longer").click();
  assert.equal(await play.labelled("Figure 1. Error over time").locator(".across").last().textContent(), "50");
  assert.equal(await play.labelled("Time of the query").inputValue(), "3");
});

scene("sampling draws a band around exact, which narrows with more particles", async (play, page) => {
  /** How many pixels of a column are faintly painted, as bands are. */
  const bandHeight = async () => {
    await play.settled();
    return play.lane("Weather").getByRole("img").evaluate(async (canvas) => {
      await new Promise(requestAnimationFrame);
      const { data } = canvas.getContext("2d").getImageData(0.45 * canvas.width, 0, 1, canvas.height);
      return data.filter((alpha, index) => index % 4 === 3 && alpha > 70 && alpha < 85).length;
    });
  };
  await play.showMethod("Factored uniformization", false);
  await play.showMethod("Importance sampling");
  await choose(play, "particles of sampling", "100");
  const wide = await bandHeight();
  await choose(play, "particles of sampling", "6400");
  assert.ok(wide > 8 && (await bandHeight()) < wide / 4, `${wide} pixels`);

  await play.button("Table of Weather").click();
  await page.getByRole("rowheader").first().waitFor();
  const rows = await page.getByRole("dialog").locator("tbody tr").allInnerTexts();
  const covered = rows.filter((row) => {
    const [exact, , low, high] = row.match(/\d\.\d{4}/g).map(Number);
    return low <= exact && exact <= high && high - low < 0.1;
  });
  assert.ok(rows.length >= 20 && covered.length >= 0.8 * rows.length, `${covered.length} of ${rows.length}`);
});

scene("where exact is dear it is offered with its price, and sampling stands in with its noise floor", async (play) => {
  await play.openToroid(2, 11);
  await play.type("End of the timeline", "20");
  await play.page.getByRole("button", { name: /^Run exact \(about \d+ (s|min)\)$/ }).waitFor();
  await play.type("Time", "1");
  const lane = play.labelled("Error against sampling");
  await eventually(async () => {
    const [, text] = (await lane.textContent()).match(/Sampling stands in for exact.*dark: ([\d.e−]+)/);
    const floor = Number(text.replace("−", "-"));
    assert.ok(floor > 0 && (await play.reading("KL of factored")) > 3 * floor);
  });
});

scene("Compare opens on the worst variable, and says when the chosen one is observed", async (play, page) => {
  await play.type("Time", "2");
  await play.settled();
  await play.methods("Compare");
  await page.getByText("KL of Street").first().waitFor();
  await play.type("Time of the query", "6");
  await page.getByText("Street is observed at this time").waitFor();
});
