import assert from "node:assert/strict";
import { assertNear, eventually, reference, scene } from "./harness.js";

async function openSummaries(play) {
  await play.button("Ask").click();
  await play.button("Time, jumps and pairs").click();
  await play.labelled("Time, jumps and pairs").waitFor();
}

/** The rows of a table below its head, as they read. */
async function rows(play, label) {
  await play.settled();
  const texts = await play.labelled(label).getByRole("row").allInnerTexts();
  return texts.slice(1).map((text) => text.trim().replaceAll(/\s+/g, " "));
}

const numbers = (texts) => texts.map((text) => text.match(/\d\.\d{4}/g).map(Number));

const chain = (name, states, matrix, initial) => ({ name, states, initial, rates: [{ matrix }] });
const scenario = (variables, evidence = []) => ({ format: "ctbn-scenario", version: 1, horizon: 2, variables, evidence });

scene("time in each state, jumps and a long run that depends on the start follow an edit", async (play, page) => {
  const matrix = [
    [-4, 1, 3],
    [0, 0, 0],
    [0, 0, 0],
  ];
  await play.openFile("game.json", scenario([chain("Game", ["on", "lost", "won"], matrix, [1, 0, 0])]));
  await play.lane("Game").waitFor();
  await openSummaries(play);
  assert.deepEqual(await rows(play, "Time and jumps of Game"), [
    "on 0.25 0.75 to won 0.25 to lost",
    "lost 0.438 never left",
    "won 1.31 never left",
  ]);
  assert.match(await play.labelled("The long run").textContent(), /It depends on the start.*one of 2 sets/);
  assert.equal((await rows(play, "Long run of Game"))[2], "won 0.7500 0.00 to 1.00");

  await play.type("Rate of Game from lost to on", "1");
  await eventually(async () => assert.equal((await rows(play, "Long run of Game"))[2], "won 1.0000"));
  assert.match(await play.labelled("The long run").textContent(), /The start is forgotten/);
  assert.equal(await page.locator(".together").count(), 0);
});

scene("the joint follows the playhead, the task and the choice of variables", async (play, page) => {
  await play.example("Two variables");
  await play.type("Time", "0.25");
  await openSummaries(play);
  await play.labelled("First variable to ask about").selectOption("A");
  for (const command of ["filter", "smooth"]) {
    await play.button(command).click();
    const [joint, product] = [numbers(await rows(play, "Joint")), numbers(await rows(play, "Product of marginals"))];
    const [a, b] = ["A", "B"].map((name) => Number(reference("two-variables", { command }, name, 0.25)));
    assertNear(joint[0][0] + joint[0][1], a, 2e-4);
    assertNear(product[0][0], a * b, 2e-4);
    const information = joint.flat().reduce((sum, p, cell) => sum + p * Math.log(p / product.flat()[cell]), 0);
    assertNear(await play.reading("Mutual information"), information, 3e-4);
  }
  await play.labelled("Second variable to ask about").selectOption("A");
  assert.match((await rows(play, "Joint"))[0], /^b0 /);

  await play.click(await play.spot(play.labelled("Time of the joint"), 0.8));
  assertNear(await play.labelled("Time").inputValue(), 0.8, 0.05);
  assert.equal(await play.reading("Mutual information"), 0);
  await page.keyboard.press("Home");
  assert.ok((await play.reading("Mutual information")) > 0.01);
});

scene("a question says why it has no answer, and a dear one waits to be asked", async (play) => {
  const coin = (index) =>
    chain(
      `C${index}`,
      ["heads", "tails"],
      [
        [0, 1],
        [0, 0],
      ],
      [1, 0],
    );
  const coins = (count) => Array.from({ length: count }, (_, index) => coin(index));
  const show = async (content, words) => {
    await play.openFile("coins.json", { ...content, view: { methods: ["factored-rkf"] } });
    await play.lane("C0").or(play.labelled("Heat map")).first().waitFor();
    await play.button("Ask").click();
    await eventually(async () => assert.match(await play.labelled("Time and jumps").textContent(), words));
  };
  await openSummaries(play);
  await show(scenario(coins(2), [{ variable: "C0", state: "tails", at: 0 }]), /Impossible evidence at t = 0/);
  assert.equal((await rows(play, "Long run of C0"))[1], "tails 1.0000");
  await show(scenario(coins(30)), /too large for exact/);
  await show(scenario(coins(21)), /could take .* or more/);
  await play.labelled("Time and jumps").getByRole("button", { name: "Work it out" }).click();
  await eventually(async () => assert.match(await play.labelled("Time and jumps").textContent(), /\d%/));
});

scene("at an observation, the joint says why there is no tie", async (play, page) => {
  await play.type("Time", "2.5");
  await openSummaries(play);
  await page.getByText("Street is observed here, which leaves no tie.").waitFor();
  assert.equal(await play.reading("Mutual information"), 0);
});
