// Both paths of lessons, played from the list as a student would, with only what each step tells them.

import assert from "node:assert/strict";
import { eventually, scene } from "./harness.js";
import { layoutFaults } from "./layout.js";

const choose = (start) => (play) => play.page.locator(".lesson-choice", { hasText: start }).click();
const answer = (text) => (play) => play.type("Your answer", text);
const doing = (...actions) => async (play) => {
  for (const action of actions) await action(play);
  await play.settled();
  await play.button("Check").click();
};
const typing = (label, text) => (play) => play.type(label, text);
const pressing = (name) => (play) => play.button(name).click();
const stepping = (slider, stops) => async (play) => {
  for (let stop = 0; stop < stops; stop++) await play.labelled(slider).press("ArrowRight");
};
const picking = (name) => async (play) => play.click(await play.spot(play.node(name)));
const inLane = (play, name, across, down) => play.spot(play.lane(name).locator(".plot"), across, down);
const clicking = (name, across, down) => async (play) => play.click(await inLane(play, name, across, down));

const CHAINS = [
  [choose("About 63%"), doing(typing("Rate of Lamp from lit to dead", "0.347")), answer("e^-1"), answer("3/4")],
  [
    answer("0.9 - 0.1*3"),
    choose("Slowly"),
    answer("25%"),
    doing(typing("Rate of Weather from clear to rain", "0.2"), typing("Rate of Weather from rain to clear", "0.6")),
  ],
  [answer("lambda/(lambda + mu)"), answer("2/3"), doing(typing("Value of μ", "4")), answer("1.42/1.9")],
  [answer("4"), answer("3"), answer("(2 lambda + mu)/lambda^2"), doing(typing("Value of μ", "12"))],
  [answer("54/(54 + 47)"), choose("Above 90%"), choose("About 15%"), doing(typing("Value of spec", "0.99"))],
  [
    answer("2/8"),
    answer("2/12"),
    answer("400"),
    choose("Two or three"),
    doing(pressing("One step of EM"), (play) => play.settled(), pressing("Fit")),
  ],
];
const NETWORKS = [
  [
    doing(
      typing("Rate of Street from dry to wet given Weather = rain", "0.1"),
      typing("Rate of Street from wet to dry given Weather = rain", "1.5"),
    ),
    answer("5"),
    doing(picking("A"), typing("Rate of A from a0 to a1", "4")),
    answer("6"),
    choose("About a million"),
  ],
  [
    doing(clicking("Street", 0.28, 0.75)),
    choose("Lower than yours"),
    answer("e^-3/(e^-1 + e^-3)"),
    doing(async (play) => play.drag(await inLane(play, "Counter", 0.6, 0.75), await inLane(play, "Counter", 0.1, 0.75))),
  ],
  [choose("Higher"), choose("From 7 on"), doing(clicking("Street", 0.42, 0.25)), answer("0")],
  [
    answer("8"),
    answer("3/8"),
    doing(stepping("l, the last term", 6)),
    choose("More than 9"),
    choose("Up to ten times"),
  ],
  [
    answer("0.6 * 0.5"),
    answer("0.5 - 0.5*3.8/8 + 0.5*4.8/8"),
    doing(typing("Rate of B from b0 to b1 given A = a1", "20")),
    choose("Nothing changes"),
  ],
  [choose("It levels off"), answer("0.5"), answer("2/8 * 1/2"), answer("0.01/0.125"), choose("At the same rate")],
  [
    choose("Sparse"),
    doing(typing("threshold of sparse", "1e-6")),
    choose("It is exact"),
    choose("Almost none"),
    choose("20,000"),
    choose("Most likely none"),
    choose("Next to nothing"),
    doing(pressing("Group"), picking("x1"), picking("x2"), picking("x3"), pressing("Group these 3")),
    doing(stepping("Order of cumulants", 2)),
  ],
];

for (const [first, lessons] of [
  ["Rates and waiting times", CHAINS],
  ["From a network to one matrix", NETWORKS],
]) {
  for (const viewport of [
    { width: 1366, height: 768 },
    { width: 390, height: 844 },
  ]) {
    scene(
      `at ${viewport.width} px, the path from "${first}" goes through with no wrong answer and no fault in its layout`,
      async (play, page) => {
        const faults = [];
        const look = async (title) => {
          await play.settled();
          assert.doesNotMatch(await page.locator(".workbench").innerText(), /picture needs/, title);
          faults.push(...(await page.evaluate(layoutFaults)).map((fault) => `${title}: ${fault}`));
        };
        await play.button("Lessons").click();
        await play.button(first).click();
        for (const solve of lessons.flat()) {
          await page.locator(".lesson-ask").waitFor();
          const title = await page.locator(".lesson-title").textContent();
          await look(title);
          await solve(play);
          await play.settled();
          await eventually(async () => assert.equal(await page.locator(".lesson-reply").innerText(), "Right.", title));
          await look(`${title}, solved`);
          await page.locator(".lesson-next").click();
        }
        await page.locator(".lesson-list").first().waitFor();
        assert.equal(await page.locator(".lesson-list li.solved").count(), lessons.length);
        assert.deepEqual(faults, []);
      },
      { viewport, reducedMotion: "reduce" },
    );
  }
}
