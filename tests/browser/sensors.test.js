// Noisy tests, "one of these states" and entries on the timeline.

import assert from "node:assert/strict";
import { assertNear, scene } from "./harness.js";

/** A variable that leaves a0 at the rate 1 for each of two states, and stays there. */
const fork = {
  format: "ctbn-scenario",
  version: 1,
  horizon: 2,
  variables: [
    { name: "A", states: ["a0", "a1", "a2"], initial: [1, 0, 0], rates: [{ matrix: [[-2, 1, 1], [0, 0, 0], [0, 0, 0]] }] },
  ],
};

scene("a sensor gets a node, a table and a lane, and its reading follows Bayes' rule", async (play, page) => {
  await play.button("New").click();
  await play.button("Add variable").click();
  await play.button("Sensors").click();
  await play.button("Add sensor").click();
  await play.button("Sensor Test").waitFor();
  const chances = page.getByLabel(/^Chance that Test reads/);
  await play.type(await chances.nth(0).getAttribute("aria-label"), "0.7");
  await play.type(await chances.nth(2).getAttribute("aria-label"), "0.2");
  await play.type("Time", "1");
  await play.click(await play.laneSpot("Test", 1, 0));
  const prior = (1 + Math.exp(-2)) / 2;
  assert.equal(await play.probability("A = a0"), ((0.7 * prior) / (0.7 * prior + 0.2 * (1 - prior))).toFixed(4));
});

scene("an observation becomes one of two states", async (play) => {
  await play.openFile("fork.json", fork);
  await play.type("Time", "1");
  await play.click(await play.laneSpot("A", 1, 0));
  await play.labelled("Other possible state").selectOption("a1");
  assert.deepEqual(await play.evidence("A"), ["A = a0 or a1 at 1"]);
  const stayed = Math.exp(-2);
  assert.equal(await play.probability("A = a0"), (stayed / (stayed + (1 - stayed) / 2)).toFixed(4));
});

scene("an observation becomes an entry, which is a density", async (play) => {
  await play.openFile("fork.json", fork);
  await play.type("Time", "2");
  await play.click(await play.laneSpot("A", 1, 2));
  await play.labelled("Kind").selectOption("enters");
  assert.deepEqual(await play.evidence("A"), ["A enters a2 at 1"]);
  assertNear(await play.reading("Log-likelihood, exact"), -2, 1e-3);
});

scene("a table's last state can be read as an exact entry", async (play) => {
  await play.openFile("fork.json", fork);
  await play.openFile("seen.csv", "time,A\n0.5,a0 or a1\n1.5,a2");
  await play.page.getByLabel("“a2” is entered at exactly its time").check();
  await play.button("Use this evidence").click();
  assert.deepEqual(await play.evidence("A"), ["A = a0 or a1 at 0.5", "A enters a2 at 1.5"]);
});
