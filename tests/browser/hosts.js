// Loopback servers that stand for a course's site and for the site that serves the playground.

import assert from "node:assert/strict";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { after, before, test } from "node:test";
import { launchChromium } from "./site.js";

const root = new URL("../../", import.meta.url);
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".wasm": "application/wasm" };

/** What GitHub Pages sends, and what an element on another site needs. */
export const OPEN_TO_ALL = { "access-control-allow-origin": "*" };

/** Serves `pages` by name, and any other file from `folder`. Two ports are two origins. */
export async function startHost({ folder = new URL("dist/", root), pages = {}, headers = {}, wasmType } = {}) {
  const served = [];
  const server = createServer(async (request, response) => {
    const name = new URL(request.url, "http://host").pathname.slice(1) || "index.html";
    const body = pages[name] ?? (await readFile(new URL(name, folder)).catch(() => null));
    const type = (name.endsWith(".wasm") && wasmType) || types[extname(name)] || "application/octet-stream";
    served.push(name);
    response.writeHead(body || name === "favicon.ico" ? 200 : 404, { "content-type": type, ...headers });
    response.end(body ?? "");
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  return { url: `http://127.0.0.1:${server.address().port}/`, served, close: () => server.close() };
}

export function coursePage(body) {
  return `<!doctype html><html lang="en"><meta charset="utf-8"><title>Week 3</title><body>${body}</body></html>`;
}

/** Returns a `test` that hands out a blank page and ways to start hosts. It fails if the page logs an error. */
export function hostedTests() {
  let browser;
  before(async () => (browser = await launchChromium()));
  after(() => browser.close());
  return (name, run, { expectsErrors, ...options } = {}) =>
    test(name, async (t) => {
      const context = await browser.newContext({ viewport: { width: 1200, height: 900 }, ...options });
      t.after(() => context.close());
      context.setDefaultTimeout(20_000);
      const errors = [];
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on("console", (message) => message.type() === "error" && errors.push(message.text()));
      const page = await context.newPage();
      const host = async (settings) => {
        const started = await startHost(settings);
        t.after(started.close);
        return started;
      };
      const visit = async (body, { pages, ...settings } = {}) =>
        page.goto((await host({ pages: { "week-3.html": coursePage(body), ...pages }, ...settings })).url + "week-3.html");
      await run({ page, host, visit, t });
      assert.deepEqual(expectsErrors ? [] : errors, []);
    });
}
