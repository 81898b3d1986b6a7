// Retakes the README's picture from dist/. Set CHROMIUM to the browser's path.

import { fileURLToPath } from "node:url";
import { Playground } from "../tests/browser/playground.js";
import { startSite } from "../tests/browser/site.js";

const site = await startSite();
const { page } = await Playground.open(site, { deviceScaleFactor: 1.5, reducedMotion: "reduce" });
await page.screenshot({ path: fileURLToPath(new URL("../docs/screenshot.png", import.meta.url)) });
await site.close();
