// The functions of ctbn.js: in Node, in a page, and from the npm package in a Vite project.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { ask, filter, fit, learn, sample, smooth } from "../../dist/ctbn.js";
import { assertNear, readJson } from "./harness.js";
import { coursePage, hostedTests } from "./hosts.js";
import { assertWorks, lamp, onAtEnd } from "./lamp.js";

const hosted = hostedTests();
const root = fileURLToPath(new URL("../../", import.meta.url));

for (const name of ["two-variables", "drug-effect", "weak-ring-6"]) {
  test(`Node gives the reference answers of ${name}`, async () => {
    const { scenario, runs } = readJson(`cases/${name}.json`);
    for (const { command, options, expected, within } of runs) {
      const result = await { filter, smooth }[command](scenario, { ...options, times: expected.times });
      for (const [variable, rows] of Object.entries(expected.marginals)) {
        rows.flat().forEach((value, index) => assertNear(result.marginals[variable].flat()[index], value, within));
      }
    }
  });
}

test("a copy of dist/ imports in Node, and each result names its task", (t) => {
  const folder = mkdtempSync(join(tmpdir(), "ctbn-"));
  t.after(() => rmSync(folder, { recursive: true }));
  cpSync(join(root, "dist"), join(folder, "dist"), { recursive: true });
  writeFileSync(join(folder, "package.json"), '{ "type": "commonjs" }');
  const script = `import { filter, smooth } from "./dist/ctbn.js";
    for (const run of [filter, smooth]) console.log((await run(${JSON.stringify(lamp())})).task);`;
  writeFileSync(join(folder, "main.mjs"), script);
  assert.equal(execFileSync("node", ["main.mjs"], { cwd: folder, encoding: "utf8" }), "filter\nsmooth\n");
});

test("a refusal rejects with an Error that names the cause", async () => {
  await assert.rejects(filter({ ...lamp(), horizon: -1 }), { name: "Error", kind: "bad-input", message: /horizon/ });
  await assert.rejects(filter(lamp(), { method: "exakt" }), { message: /did you mean "exact"/ });
  await assert.rejects(filter(lamp(), { times: [9] }), { kind: "bad-request", message: /not on the timeline/ });
  await assert.rejects(filter(undefined), { kind: "bad-input" });
});

test("ask answers questions, sweeps them, and says why it cannot", async () => {
  const { answers } = await ask(lamp(), ["P(Lamp = on, t)", "since(1, mean_time_to(Lamp = off))", "integral(Lamp = on, inf)"]);
  assertNear(answers[0].value, onAtEnd(1), 1e-12);
  assert.deepEqual([answers[0].time, answers[1].value, answers[2].value], [4, 2, null]);
  assert.match(answers[2].remarks[0], /grows for ever/);

  const queue = readJson("../assets/examples/09-multi-server-queue.json");
  const swept = await ask(queue, "with(N = 1, mean_time_to(N = 0))", { set: { λ: 0 }, sweep: { μ: Float64Array.of(1, 4), K: [3, 4, 5] } });
  assert.deepEqual(swept.answers[0].value, [Array(3).fill(1), Array(3).fill(0.25)]);
  assert.deepEqual((await ask(queue)).answers.map(({ question }) => question), queue.questions);

  await assert.rejects(ask(lamp(), "P(Lmap = on, 1)"), { kind: "bad-request", message: /did you mean "Lamp"/ });
  await assert.rejects(ask(lamp(), "1", { swep: {} }), { message: /did you mean "sweep"/ });
  const lamps = { ...lamp(), evidence: [], variables: Array.from({ length: 30 }, (_, name) => ({ ...lamp().variables[0], name: `L${name}` })) };
  await assert.rejects(ask(lamps, "P(L0 = on, 1)"), { kind: "too-large", message: /pass runs/ });
  const [{ value, band }] = (await ask(lamps, "P(L0 = on, 1)", { runs: 1000 })).answers;
  assert.ok(band[0] < value && value < band[1]);
});

test("sample simulates a study, from which fit finds the rates and learn the arcs", async () => {
  const truth = readJson("../assets/examples/02-two-variables.json");
  const table = await sample(truth, { subjects: 600, seed: 1 });
  const { estimates, converged, subjects, scenario } = await fit(truth, table);
  const { value, lower, upper } = estimates["A: a0 → a1"];
  assert.deepEqual([converged, subjects, scenario.variables[0].rates[0].matrix[0][1]], [true, 600, value]);
  assert.ok(lower < 1 && 1 < upper && upper - lower < 0.5, `${lower} to ${upper}`);
  const { arcs } = await learn(table);
  assert.deepEqual(arcs.map(({ parent, child }) => parent + child), ["AB"]);
  assert.deepEqual((await learn(table, { forbid: [["A", "B"]] })).arcs, []);

  const torn = "id,time,A\n1,0,a0\n1,1,a1\n1,2,a0\n1,3,a0\n2,0,a0\n2,0,a1";
  await assert.rejects(fit(truth, torn), { kind: "impossible-evidence", message: /subject 2, lines 6 and 7/ });
  assert.deepEqual((await fit(truth, torn, { leaveOutImpossible: true })).left_out[0].lines, [6, 7]);
  await assert.rejects(fit(truth, table, { iteratons: 1 }), { message: /did you mean "iterations"/ });
});

test("names that JavaScript treats specially stay names", async () => {
  const scenario = JSON.stringify(lamp()).replaceAll("Lamp", "__proto__");
  const { marginals } = await filter(scenario, { times: [4] });
  assertNear(Object.getOwnPropertyDescriptor(marginals, "__proto__").value[0][0], onAtEnd(1), 1e-9);
});

hosted("in a page, a long call runs in a worker, and a signal cancels it", async ({ page, visit }) => {
  await visit("");
  const call = page.evaluate(async (scenario) => {
    const { filter } = await import("./ctbn.js");
    window.controller = new AbortController();
    return filter(scenario, { tolerance: 1e-14, signal: window.controller.signal }).catch((error) => error.name);
  }, { ...readJson("cases/toroid-20.json").scenario, horizon: 200 });
  const ended = (await page.waitForEvent("worker")).waitForEvent("close");
  await page.evaluate(() => window.controller.abort());
  assert.equal(await call, "AbortError");
  await ended;
});

hosted("calls in a row share a worker, which ends soon after the last", async ({ page, visit }) => {
  await visit("");
  const ends = [];
  page.on("worker", (worker) => ends.push(worker.waitForEvent("close")));
  const likelihoods = await page.evaluate(async (scenario) => {
    const { filter } = await import("./ctbn.js");
    const [first, second] = [await filter(scenario, { times: [1] }), await filter(scenario, { times: [1] })];
    return [...first.log_likelihood, ...second.log_likelihood].map((value) => value.toFixed(4));
  }, readJson("cases/toroid-20.json").scenario);
  assert.deepEqual([likelihoods, ends.length], [["-3.8357", "-3.8357"], 1]);
  await ends[0];
});

hosted("the npm package runs in a new Vite project, with its types", async ({ page, host }) => {
  const project = mkdtempSync(join(tmpdir(), "ctbn-"));
  const run = (command, ...args) => execFileSync(command, args, { cwd: project, encoding: "utf8", stdio: "pipe" });
  const tool = (name) => join(root, "node_modules/.bin", name);
  try {
    writeFileSync(join(project, "package.json"), '{ "private": true, "type": "module" }');
    run("npm", "install", "--offline", "--no-audit", `./${run("npm", "pack", "--silent", root).trim()}`);
    writeFileSync(join(project, "index.html"), coursePage('<script type="module" src="main.ts"></script>'));
    writeFileSync(
      join(project, "main.ts"),
      `import { filter, type Scenario } from "ctbn-playground";
      const scenario: Scenario = ${JSON.stringify(lamp())};
      document.body.appendChild(document.createElement("ctbn-playground")).scenario = scenario;
      filter(scenario, { times: [4] }).then(({ marginals }) => (document.title = marginals.Lamp[0][0].toFixed(8)));
      // @ts-expect-error: the types know the options.
      export const wrong = () => filter(scenario, { steps: "ten" });`,
    );
    run(tool("tsc"), "--noEmit", "--strict", "--target", "es2022", "--module", "preserve", "main.ts");
    run(tool("vite"), "build", "--logLevel", "error");
    await page.goto((await host({ folder: pathToFileURL(join(project, "dist/")) })).url);
    await assertWorks(page, page);
    assert.equal(await page.title(), onAtEnd(1).toFixed(8));

    const inNode = `import { smooth } from "ctbn-playground";
      console.log((await smooth(${JSON.stringify(lamp())}, { times: [4] })).marginals.Lamp[0][0]);`;
    assertNear(Number(run(process.execPath, "--input-type=module", "--eval", inNode)), onAtEnd(1), 1e-9);
    assert.ok(readFileSync(join(project, "node_modules/ctbn-playground/README.md")).length > 0);
  } finally {
    rmSync(project, { recursive: true });
  }
});

test("a call sets parameters, and its result says what they were", async () => {
  const queue = readJson("../assets/examples/09-multi-server-queue.json");
  const { marginals, parameters } = await filter(queue, { set: { lambda: 3, μ: 4, s: 1, K: 5 }, times: [1] });
  assertNear(marginals.N[0][0], 0.4024, 5e-5);
  assert.deepEqual(parameters, { λ: 3, μ: 4, s: 1, K: 5 });
});
