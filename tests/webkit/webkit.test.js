// The main flow, every menu and the three embeds, in Safari's engine.

import assert from "node:assert/strict";
import { Key } from "selenium-webdriver";
import { lamp, linkTo, onAtEnd } from "../browser/lamp.js";
import { layoutFaults } from "../browser/layout.js";
import { inWebKit } from "./driver.js";

const link = linkTo(lamp());
const selection = (page) => page.run(() => getSelection().toString());

async function assertSeenAt(page, time) {
  for (const method of ["exact", "factored"]) {
    await page.says(`.legend [aria-label="P(Lamp = on), ${method}"]`, new RegExp(onAtEnd(time).toFixed(4)));
  }
}

async function assertWorks(page) {
  await assertSeenAt(page, 1);
  const to = await page.spot(await page.find(".lane .plot"), 3 / 4);
  const from = await page.spot(await page.find(".marks .mark"));
  await page.drag(from, { ...to, y: from.y });
  await assertSeenAt(page, 3);
  assert.equal(await selection(page), "");
}

inWebKit("a student drags evidence, types a rate, smooths, asks, and finds it all after a reload", async ({ page, site }) => {
  await page.open(`${site}#${link}`);
  await assertWorks(page);
  await page.click(page.labelled("Rate of Lamp from off to on"));
  await page.keys("0", Key.ENTER);
  // With no repair, it stays on for the last unit of time with e^−0.5, and was on all along before.
  await page.says('.legend [aria-label="P(Lamp = on), exact"]', /0\.6065/);
  await page.click(page.find("button", "smooth"));
  await page.click(page.labelled("Time"));
  await page.keys("1", Key.ENTER);
  await page.says('.legend [aria-label="P(Lamp = on), exact"]', /1\.0000/);
  await page.click(page.find("button", "Ask"));
  await page.find(".ask");
  await page.click(page.labelled("Title"));
  await page.keys("Half a tit");
  await page.reload();
  await page.find('.title[data-text="Half a tit"]');
  await page.labelled("Lamp = on at 3");
});

inWebKit("no drag selects text", async ({ page, site }) => {
  await page.open(site);
  for (const selector of [".lane .plot", ".ruler .track", ".node .card", ".network svg", ".scrubbable input", ".marks .mark"]) {
    const from = await page.spot(await page.find(selector), 0.6);
    await page.drag(from, { ...from, x: from.x + 130, y: from.y - 70 });
    assert.equal(await selection(page), "", selector);
  }
});

inWebKit("every menu and tab is laid out whole", async ({ page, site }) => {
  await page.open(site);
  const assertWhole = () => page.until(async () => {
    assert.deepEqual(await page.all('.later, [aria-busy="true"]'), []);
    assert.deepEqual(await page.run(layoutFaults), []);
  });
  await page.find(".popover > button");
  const menus = await page.all(".popover > button");
  assert.ok(menus.length >= 5);
  for (const menu of menus) {
    await page.click(menu);
    await page.find(".popover-panel");
    await assertWhole();
    for (const thumbnail of await page.all(".thumbnail")) assert.equal((await page.box(thumbnail)).width, 68);
    await page.keys(Key.ESCAPE);
    await page.until(async () => assert.deepEqual(await page.all(".popover-panel"), []));
  }
  for (const tab of ["Ask", "Data", "Methods"]) {
    await page.click(page.find(".tabs button", tab));
    await page.find('.tabs [aria-pressed="true"]', tab);
    await assertWhole();
  }
});

inWebKit("a lesson is played, and another is previewed in the editor", async ({ page, site }) => {
  await page.open(`${site}#lesson=rates`);
  await page.click(page.find(".lesson-choice", "About 63%"));
  await page.says(".lesson-explanation", /36\.8% lit/);
  await page.find(".picture-area svg");
  await page.click(page.labelled("Edit a copy"));
  await page.says(".lesson-mistakes", /No mistakes/);
});

inWebKit("a frame works from another origin", async ({ page, site, visit }) => {
  await visit(`<iframe title="Lamp" width="1000" height="700" src="${site}#embed&${link}"></iframe>`);
  await page.enterFrame();
  await assertWorks(page);
});

inWebKit("an element works from another origin", async ({ page, site, visit }) => {
  await visit(`<script type="module" src="${site}ctbn.js"></script><ctbn-playground link="${link}"></ctbn-playground>`);
  await assertWorks(page);
});

inWebKit("the one-file page works from a disk", async ({ page }) => {
  await page.open(new URL(`../../dist/ctbn-playground.html#embed&${link}`, import.meta.url).href);
  await assertWorks(page);
});

inWebKit("a short element's menu lies within it, and takes every click", async ({ page, site, visit }) => {
  await visit(`<script type="module" src="${site}ctbn.js"></script><ctbn-playground panels="network,controls"></ctbn-playground>`);
  await page.click(page.labelled("Methods and settings"));
  await page.find(".method-entry");
  const [outer, menu] = [await page.box(await page.find(".playground")), await page.box(await page.find(".popover-panel"))];
  assert.ok(menu.top >= outer.top && menu.bottom <= outer.bottom && menu.height > 280, JSON.stringify(menu));
  const isChecked = (box) => page.run((own) => own.checked, box);
  for (const box of (await page.all(".method-entry [type=checkbox]")).slice(0, 4)) {
    const was = await isChecked(box);
    await page.click(box);
    await page.until(async () => assert.equal(await isChecked(box), !was));
  }
});
