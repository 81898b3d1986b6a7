// WebKit, Safari's engine, through its own WebDriver. It needs a screen, which scripts/test gives it.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { after, before, test } from "node:test";
import { Builder, By, Origin } from "selenium-webdriver";
import { waitForServer } from "selenium-webdriver/http/util.js";
import { findFreePort } from "selenium-webdriver/net/portprober.js";
import { OPEN_TO_ALL, coursePage, startHost } from "../browser/hosts.js";

const PATIENCE_MS = 30_000;
let server;
let browser;

before(async () => {
  const port = await findFreePort("127.0.0.1");
  const env = { ...process.env, LIBGL_ALWAYS_SOFTWARE: "1", NO_AT_BRIDGE: "1" };
  server = spawn("WebKitWebDriver", [`--port=${port}`, "--host=127.0.0.1"], { env, stdio: "ignore" });
  const url = `http://127.0.0.1:${port}`;
  await waitForServer(url, PATIENCE_MS);
  browser = await new Builder().usingServer(url).withCapabilities({ browserName: "MiniBrowser" }).build();
});

after(async () => {
  await browser?.quit();
  server.kill();
});

/** Runs in the page: the visible elements for a selector, in the element's shadow root if there is one. */
function visible(selector, text) {
  const root = document.querySelector("ctbn-playground")?.shadowRoot ?? document;
  const matches = (element) => element.getClientRects().length > 0 && (text === null || element.textContent.trim() === text);
  return [...root.querySelectorAll(selector)].filter(matches);
}

class Page {
  run(script, ...values) {
    return browser.executeScript(script, ...values);
  }

  /** Waits until a check no longer throws. */
  async until(check) {
    let failure;
    const passes = () => check().then(() => true, (error) => void (failure = error));
    await browser.wait(passes, PATIENCE_MS, "", 50).catch(() => assert.fail(failure));
  }

  async open(address, { width = 1366, height = 768 } = {}) {
    await browser.switchTo().defaultContent();
    // Otherwise a new fragment would not load the page afresh.
    await browser.get("about:blank");
    // The window's size includes its toolbar.
    await this.until(async () => {
      const [outer, inner] = [await browser.manage().window().getRect(), await this.run("return [innerWidth, innerHeight]")];
      await browser.manage().window().setRect({ width: outer.width + width - inner[0], height: outer.height + height - inner[1] });
      assert.deepEqual(inner, [width, height]);
    });
    await browser.get(address);
    await this.listen();
  }

  /** This driver has no console log. */
  listen() {
    return this.run(() => {
      window.errors = [];
      for (const type of ["error", "unhandledrejection"]) addEventListener(type, (event) => window.errors.push(`${event.message ?? event.reason}`));
    });
  }

  async enterFrame() {
    await browser.switchTo().frame(await browser.findElement(By.css("iframe")));
    await this.find(".playground");
    await this.listen();
  }

  all(selector, text = null) {
    return this.run(visible, selector, text);
  }

  async find(selector, text) {
    let found;
    await this.until(async () => assert.ok(([found] = await this.all(selector, text))[0], `nothing shows for ${selector} ${text ?? ""}`));
    return found;
  }

  labelled(label) {
    return this.find(`[aria-label="${label}"]`);
  }

  box(element) {
    return this.run((own) => own.getBoundingClientRect().toJSON(), element);
  }

  says(selector, pattern) {
    return this.until(async () => assert.match(await this.run((own) => own.textContent, await this.find(selector)), pattern));
  }

  /** A place in an element, as shares of its width and height. */
  async spot(element, across = 0.5, down = 0.5) {
    await this.run((own) => own.scrollIntoView({ block: "nearest", behavior: "instant" }), element);
    const { x, y, width, height } = await this.box(element);
    return { x: Math.round(x + across * width), y: Math.round(y + down * height), origin: Origin.VIEWPORT, duration: 0 };
  }

  async click(element) {
    await browser.actions().move(await this.spot(await element)).press().release().perform();
  }

  async drag(from, to) {
    const between = { ...from, x: Math.round((from.x + to.x) / 2), y: Math.round((from.y + to.y) / 2) };
    await browser.actions().move(from).press().move(between).pause(50).move(to).pause(50).release().perform();
  }

  keys(...keys) {
    return browser.actions().sendKeys(...keys).perform();
  }

  async reload() {
    await browser.navigate().refresh();
    await this.listen();
  }

  screenshot() {
    return browser.takeScreenshot();
  }
}

/** A test with a page, the playground's site, and a way to put a course page on another origin. */
export function inWebKit(name, run) {
  test(name, async (t) => {
    const host = async (settings) => {
      const started = await startHost(settings);
      t.after(started.close);
      return started.url;
    };
    const page = new Page();
    const visit = async (body, size) => page.open(await host({ pages: { "index.html": coursePage(body) } }), size);
    await run({ page, site: await host({ headers: OPEN_TO_ALL }), visit });
    assert.deepEqual(await page.run("return errors"), []);
  });
}
