import assert from "node:assert/strict";
import { gesture, reference, says, scene } from "./harness.js";

const TITLE = "Cumulants: pairs, triples and on";

scene("the order slider goes from single variables to exact, in one step of undo", async (play, page) => {
  await play.example("Drug effect");
  await play.type("Time", "3");
  await play.showMethod(TITLE);
  const slider = play.labelled("Order of cumulants");
  const shown = async () => [await slider.getAttribute("aria-valuetext"), await play.probability("Stomach = empty", "cumulants")];
  const single = reference("drug-effect", { method: "factored-rkf" }, "Stomach", 3);
  const exact = reference("drug-effect", {}, "Stomach", 3);
  const [name, ofPairs] = await shown();
  assert.equal(name, "pairs");
  assert.ok(Math.abs(ofPairs - exact) < Math.abs(single - exact) / 2, ofPairs);

  await play.press(await play.spot(slider, 0.25));
  await play.moveTo(await play.spot(slider, 0));
  assert.deepEqual(await shown(), ["single variables", single]);
  await play.moveTo(await play.spot(slider, 1));
  await page.mouse.up();
  assert.deepEqual(await shown(), ["exact", exact]);
  await play.button("Undo").click();
  assert.deepEqual(await shown(), ["pairs", ofPairs]);
  await slider.press("ArrowRight");
  assert.equal((await shown())[0], "triples");
});

gesture("pairs carry a wet street back to the weather, and single variables do not", async (play) => {
  await play.labelled("factored").uncheck();
  await play.showMethod(TITLE);
  const rain = (method) => play.probability("Weather = rain", method);
  const exact = await rain("exact");
  assert.equal(await rain("cumulants"), exact);
  await play.labelled("Order of cumulants").press("Home");
  assert.ok(exact - (await rain("cumulants")) > 0.2);
});

scene("pairs on the ring are said to be no distribution, and triples are not", async (play, page) => {
  await play.example("Ising ring");
  await play.showMethod(TITLE);
  await says(page, /worse than single variables.*no distribution/s, ".cautions");
  await play.labelled("Order of cumulants").press("ArrowRight");
  await play.settled();
  assert.doesNotMatch(await page.locator(".cautions").innerText(), /worse than single variables/);
});

scene(
  "on a phone, a lesson's caution is on the screen without scrolling",
  async (play, page) => {
    await page.goto(`${page.url().split("#")[0]}#lesson=methods/pairs-triples-and-on`);
    await play.labelled("Order of cumulants").press("ArrowRight");
    await says(page, /no distribution/, ".cautions");
    const isInSight = (caution) => {
      const { left, bottom } = caution.getBoundingClientRect();
      return caution.contains(document.elementFromPoint(left + 20, bottom - 5));
    };
    assert.ok(await page.locator(".cautions").evaluate(isInSight));
  },
  { viewport: { width: 390, height: 844 }, hasTouch: true, isMobile: true },
);
