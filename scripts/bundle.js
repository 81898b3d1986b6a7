// Trunk's last step. It splits the wasm into modules, and writes the page's script, ctbn.js and the one-file page.

import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { copyFileSync, mkdirSync, readFileSync, readdirSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";
import { nameFunctionsInOrder } from "./lib/function-order.js";
import { shortenImportNames } from "./lib/import-names.js";
import { mergePieces, readPieces } from "./lib/lazy-files.js";
import { DEFERRED, addSplitPoints } from "./lib/split-points.js";
import { FEATURES } from "./lib/wasm.js";

const dist = process.env.TRUNK_STAGING_DIR ?? "dist";
const isRelease = process.env.TRUNK_PROFILE === "release";
const target = process.env.CARGO_TARGET_DIR ?? "target";
const work = resolve(target, "bundle");
const WITHOUT_STYLES = [DEFERRED, "calls", "reports"];

/**
 * Leaves the glue in `work`, and returns the first module and the lazy code. A development build has no lazy code.
 * @returns {{ first: Buffer, pieces: import("./lib/lazy-files.js").Piece[] }}
 */
function prepareModules() {
  rmSync(work, { recursive: true, force: true });
  mkdirSync(work, { recursive: true });
  for (const name of readdirSync(dist).filter((name) => /^playground.*\.(js|wasm)$/.test(name))) {
    renameSync(join(dist, name), join(work, name.endsWith(".js") ? "playground.js" : "playground_bg.wasm"));
  }
  const first = join(work, "playground_bg.wasm");
  if (isRelease) {
    const linked = join(work, "linked.wasm");
    writeFileSync(linked, addSplitPoints(readFileSync(join(target, "wasm32-unknown-unknown/web/playground.wasm"))));
    const flags = ["--keep-lld-exports", "--remove-producers-section", "--no-typescript"];
    execFileSync("wasm-split-cli", [linked, work, "--out-name", "playground"]);
    execFileSync("wasm-bindgen", [join(work, "playground.wasm"), "--target", "web", "--out-dir", work, ...flags]);
    const optimize = (/** @type {string[]} */ passes) =>
      execFileSync("node_modules/.bin/wasm-opt", [first, ...FEATURES, ...passes, "--strip-debug", "--output", first]);
    // Inlining a function into its only caller would take it away from those like it, beside which gzip packs it well.
    const shrink = ["-Oz", "-Oz", "--one-caller-inline-max-function-size=0"];
    // The first kilobyte of memory is the far end of the stack, so constants may be folded into offsets.
    shrink.push("--low-memory-unused");
    // Sorting by name brings the copies of a generic function together, which is a good start for the second sort.
    optimize([...shrink, "--reorder-functions-by-name"]);
    writeFileSync(first, nameFunctionsInOrder(readFileSync(first)));
    optimize(["--optimize-level=2", "--shrink-level=2", "--reorder-functions-by-name"]);
    const shortened = shortenImportNames(readFileSync(first), readFileSync(join(work, "playground.js"), "utf8"));
    writeFileSync(first, shortened.module);
    writeFileSync(join(work, "playground.js"), shortened.glue);
  }
  return { first: readFileSync(first), pieces: isRelease ? readPieces(work) : [] };
}

/**
 * Writes a file under a name that changes with its content, so that no cache can mix two versions.
 * @param {string} stem
 * @param {string} extension
 * @param {string | Buffer} content
 * @returns {string}
 */
function writeHashed(stem, extension, content) {
  const name = `${stem}-${createHash("sha256").update(content).digest("hex").slice(0, 12)}.${extension}`;
  writeFileSync(join(dist, name), content);
  return name;
}

/**
 * @param {string} entry
 * @param {{ format?: "esm" | "iife", texts?: Record<string, string>, files?: string, define?: Record<string, string> }} options
 * @returns {Promise<string>}
 */
async function bundle(entry, { format = "iife", texts = {}, files = "", define = {} } = {}) {
  /** @type {Record<string, string>} */
  const paths = {
    "ctbn:glue": join(work, "playground.js"),
    "ctbn:files": resolve("www/js", files),
    "ctbn:lazy": resolve("www/js/lazy.js"),
  };
  /** @type {import("esbuild").Plugin} */
  const supply = {
    name: "supply",
    setup({ onResolve, onLoad }) {
      onResolve({ filter: /^ctbn:/ }, ({ path }) =>
        path in texts ? { path, namespace: "text" } : { path: paths[path] },
      );
      onLoad({ filter: /./, namespace: "text" }, ({ path }) => ({ contents: texts[path], loader: "text" }));
      // The glue's default address for its wasm is never used, and would send other bundlers looking for a file.
      onLoad({ filter: /playground\.js$/ }, ({ path }) => ({
        contents: readFileSync(path, "utf8").replace(/new URL\(.*import\.meta\.url\)/, "undefined"),
      }));
    },
  };
  const script = format === "esm" ? "import.meta.url" : "document.currentScript.src";
  const { outputFiles } = await build({
    entryPoints: [entry],
    bundle: true,
    minify: isRelease,
    write: false,
    format,
    // A browser that is too old must still be able to read the script that tells it so.
    target: entry.endsWith(".css") ? ["chrome111", "firefox121", "safari16.4"] : ["es2020"],
    define: { SCRIPT_URL: script, MODULE_FILES: JSON.stringify(needs), ...define },
    plugins: [supply],
  });
  return outputFiles[0].text;
}

const { first, pieces } = prepareModules();
const { files, needs } = mergePieces(pieces, work);
for (const [module, own] of Object.entries(needs)) if (!WITHOUT_STYLES.includes(module)) own.push("styles");
const [firstStyles, styles] = [await bundle("www/styles/first.css"), await bundle("www/styles/rest.css")];
const texts = { "ctbn:styles": firstStyles + (isRelease ? "" : styles), "ctbn:worker": await bundle("www/js/worker.js") };
const parts = Object.entries({ first, ...files, styles });
const names = Object.fromEntries(parts.map(([stem, part]) => [stem, writeHashed(stem, stem === "styles" ? "css" : "wasm", part)]));
const fetched = { texts, files: "fetched.js", define: { PART_NAMES: JSON.stringify(names) } };
const pack = (/** @type {Buffer | string} */ part) => gzipSync(part, { level: isRelease ? 9 : 1 }).toString("base64");
const define = { PARTS_PACKED: JSON.stringify(Object.fromEntries(parts.map(([stem, part]) => [stem, pack(part)]))) };
const packed = { texts, files: "packed.js", define: { ...fetched.define, ...define } };

writeFileSync(join(dist, "ctbn.js"), await bundle("www/js/library.js", { format: "esm", ...fetched }));
writeFileSync(join(dist, "ctbn.packed.js"), await bundle("www/js/library.js", { format: "esm", ...packed }));
// Without this, Node takes a copied ctbn.js for CommonJS.
writeFileSync(join(dist, "package.json"), '{ "type": "module" }\n');
copyFileSync("www/js/ctbn.d.ts", join(dist, "ctbn.d.ts"));

const page = readFileSync(join(dist, "index.html"), "utf8");
const fill = (/** @type {string} */ head, /** @type {string} */ script) =>
  page.replace("</head>", () => `${head}</head>`).replace("</body>", () => `${script}</body>`);
const script = writeHashed("page", "js", await bundle("www/js/page.js", fetched));
const preload = `<link rel="preload" href="${names.first}" as="fetch" crossorigin>`;
writeFileSync(join(dist, "index.html"), fill(preload, `<script src="${script}"></script>`));

const icon = `<link rel="icon" href="data:image/svg+xml,${encodeURIComponent(readFileSync("www/icon.svg", "utf8"))}">`;
const inline = `<script>${await bundle("www/js/page.js", packed)}</script>`;
const oneFile = fill('<meta name="ctbn-link" content="">', inline).replace(/<link rel="icon"[^>]*>/, () => icon);
writeFileSync(join(dist, "ctbn-playground.html"), oneFile);
