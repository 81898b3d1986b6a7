// The installer's choices, against releases on loopback and stand-ins for the system's commands.

import assert from "node:assert/strict";
import { execFile, execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";

const root = new URL("../", import.meta.url);
const command = (folder, name, body) => writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });

/** Runs a line of the installer on a machine that has `commands`, and whose releases `answer` gives. */
async function install(t, line, { commands = {}, answer = () => null } = {}) {
  const home = mkdtempSync(join(tmpdir(), "ctbn-"));
  t.after(() => rmSync(home, { recursive: true }));
  const bin = join(home, "bin");
  mkdirSync(bin);
  for (const [name, body] of Object.entries({ cargo: 'echo "cargo $*"', micromamba: "exit 1", ...commands })) command(bin, name, body);
  const server = createServer((request, response) => {
    const body = answer(request.url, home);
    response.writeHead(body ? 200 : 404).end(body);
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", listening));
  t.after(() => server.close());
  const env = { HOME: home, PATH: `${bin}:/usr/bin:/bin`, CTBN_RELEASES: `http://127.0.0.1:${server.address().port}` };
  const script = `set -euo pipefail; source scripts/lib/tools.sh; ${line}`;
  return new Promise((done) => execFile("bash", ["-c", script], { cwd: root, env }, (error, out, log) => done({ failed: Boolean(error), out, log })));
}

/** Answers with an archive that holds wasm-bindgen 9.9.9, or with what `sum` makes of its checksum. */
function release(sum = (right) => right) {
  let archive;
  return (path, home) => {
    if (!archive) {
      mkdirSync(join(home, "release"));
      command(join(home, "release"), "wasm-bindgen", "echo wasm-bindgen 9.9.9");
      archive = execFileSync("tar", ["-cz", "-C", home, "release"]);
    }
    if (!path.includes("/9.9.9/wasm-bindgen-9.9.9-")) return null;
    return path.endsWith(".tar.gz") ? archive : `${sum(createHash("sha256").update(archive).digest("hex"))}  archive\n`;
  };
}

const NEED = "need_tool wasm-bindgen 9.9.9 prebuilt_wasm_bindgen wasm-bindgen-cli";

test("the makers' build is taken when its checksum holds, and nothing is compiled", async (t) => {
  const { out } = await install(t, `${NEED}; wasm-bindgen --version`, { answer: release() });
  assert.equal(out, "wasm-bindgen 9.9.9\n");
});

test("a build that fails its checksum is not installed, and the tool is compiled", async (t) => {
  const { out, log } = await install(t, `${NEED}; has wasm-bindgen || echo none`, { answer: release(() => "0".repeat(64)) });
  assert.match(log, /does not match its checksum/);
  assert.match(out, /^cargo install wasm-bindgen-cli@9.9.9 .*\nnone\n$/);
});

test("where no build can be had, the tool is compiled", async (t) => {
  assert.match((await install(t, "need_tool trunk 1.2.3 prebuilt_trunk trunk --locked")).out, /^cargo install trunk@1.2.3 .*--locked/);
});

test("an old Cargo or Node is refused with what is needed, before anything is installed", async (t) => {
  const least = readFileSync(new URL("Cargo.toml", root), "utf8").match(/^rust-version = "(.*)"/m)[1];
  // An old Cargo cannot read this project's configuration.
  const cargo = '[ "$PWD" = / ] && echo "cargo 1.88.0 (873a06493 2025-05-10)"';
  const old = await install(t, "need_rust", { commands: { cargo, rustup: "echo rustup was run" } });
  assert.deepEqual([old.failed, old.out], [true, ""]);
  assert.ok(old.log.includes(`needs Cargo ${least} or later, and found 1.88.0. Run 'rustup update stable'`), old.log);

  const withNode = (version) => install(t, "need_node 20", { commands: { node: `echo v${version}`, npm: "" } });
  assert.match((await withNode("18.19.0")).log, /needs Node 20 or later, and found 18.19.0/);
  assert.equal((await withNode("100.0.0")).failed, false);
});
