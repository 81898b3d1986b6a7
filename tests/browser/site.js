// Serves dist/, or another build, as a plain static host would, under a sub-path, and opens it in Chromium.

import { readFileSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { extname } from "node:path";
import { chromium } from "playwright-core";

const root = new URL("../../", import.meta.url);
const subPath = "/courses/week-3/";
// Wasm is left out on purpose: many hosts do not know its type.
const types = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml" };

const coursePages = {
  "in-element.html": '<script type="module" src="ctbn.js"></script><ctbn-playground style="width: 1000px"></ctbn-playground>',
  "in-frame.html": '<iframe title="Rain" width="750" height="450" style="border: 0" src="./#embed"></iframe>',
};

async function respond(folder, request, response) {
  const path = new URL(request.url, "http://host").pathname;
  const name = path.slice(subPath.length) || "index.html";
  const coursePage = coursePages[name] && `<!doctype html><link rel="icon" href="data:,">${coursePages[name]}`;
  const body = path.startsWith(subPath) && (coursePage ?? (await readFile(new URL(`${folder}/${name}`, root)).catch(() => null)));
  response.writeHead(body ? 200 : 404, { "content-type": types[extname(name)] ?? "application/octet-stream" });
  response.end(body || "");
}

export function launchChromium() {
  const { args } = JSON.parse(readFileSync(new URL("webdriver.json", root)))["goog:chromeOptions"];
  return chromium.launch({ executablePath: process.env.CHROMIUM, args });
}

export async function startSite(folder = "dist") {
  const server = createServer((request, response) => respond(folder, request, response));
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  const browser = await launchChromium();
  return {
    url: `http://127.0.0.1:${server.address().port}${subPath}`,
    browser,
    async close() {
      await browser.close();
      server.close();
    },
  };
}
