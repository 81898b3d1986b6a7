// The main flow in a second engine. Playwright cannot drive an ordinary Firefox, and Puppeteer can.

import assert from "node:assert/strict";
import { test } from "node:test";
import puppeteer from "puppeteer-core";
import { eventually } from "./harness.js";
import { OPEN_TO_ALL, coursePage, startHost } from "./hosts.js";
import { lamp, linkTo, onAtEnd } from "./lamp.js";

test("in Firefox, an instructor edits and shares, and a student drags in the frame and the element", async (t) => {
  const pages = {};
  const [site, course] = [await startHost({ headers: OPEN_TO_ALL }), await startHost({ pages, folder: import.meta.url })];
  t.after(() => [site, course].forEach((host) => host.close()));
  const browser = await puppeteer.launch({ browser: "firefox", executablePath: process.env.FIREFOX });
  t.after(() => browser.close());
  const page = await browser.newPage();
  await page.setViewport({ width: 1366, height: 800 });
  const errors = [];
  page.on("pageerror", (error) => errors.push(error.message));

  const find = (scope, selector) => eventually(async () => (await scope.$(`pierce/${selector}`)) ?? assert.fail(selector));
  const labelled = (scope, label) => find(scope, `[aria-label="${label}"]`);
  const assertShows = (scope, value) =>
    eventually(async () => {
      for (const method of ["exact", "factored"]) {
        const legend = await find(scope, `.legend [aria-label="P(Lamp = on), ${method}"]`);
        assert.equal(await legend.evaluate((element) => element.textContent), value.toFixed(4));
      }
    });
  const drag = async (scope, time) => {
    const box = async (part) => (await find(scope, `[aria-label="Lane of Lamp"] ${part}`)).boundingBox();
    const [mark, plot] = [await box(".marks .mark"), await box(".plot")];
    await page.mouse.move(mark.x + mark.width / 2, mark.y + mark.height / 2);
    await page.mouse.down();
    await page.mouse.move(plot.x + (time / 4) * plot.width, mark.y + mark.height / 2, { steps: 5 });
    await page.mouse.up();
    await assertShows(scope, onAtEnd(time));
  };

  await page.goto(`${site.url}#${linkTo(lamp())}`);
  await assertShows(page, onAtEnd(1));
  await (await labelled(page, "Rate of Lamp from on to off")).click();
  await page.keyboard.type("0\n");
  await assertShows(page, 1);
  await (await labelled(page, "Undo")).click();
  await drag(page, 2);

  await (await labelled(page, "Share")).click();
  const snippet = async (name) => (await labelled(page, `The ${name}`)).evaluate((area) => area.value);
  pages["frame.html"] = coursePage(await snippet("iframe"));
  await page.click(".share-way ::-p-text(Element)");
  pages["element.html"] = coursePage(await snippet("element"));

  await page.goto(`${course.url}frame.html`);
  const frame = await (await find(page, "iframe")).contentFrame();
  await assertShows(frame, onAtEnd(2));
  await drag(frame, 3);

  await page.goto(`${course.url}element.html`);
  await assertShows(page, onAtEnd(2));
  await drag(page, 3);
  assert.deepEqual(errors, []);
});
