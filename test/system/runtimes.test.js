import { join } from "node:path";
import { expect, test } from "vitest";
import { MAIN, run, succeed } from "../support/command.js";
import { figure, fileWith, readCsv, readJson, relative, root, scratch } from "../support/data.js";
import { SMALL_EVENT } from "../support/events.js";

const DENO = join(root, "node_modules/.bin/deno");
const PERMISSIONS = ["--allow-read", "--allow-write", "--allow-env", "--allow-sys"];
const EVENT = `${SMALL_EVENT}[spectra]\n`;
const inNode = await run(EVENT);

test.each([
  ["its default adapter", []],
  ["SwiftShader", ["--adapter", "swiftshader"]],
])("Deno runs an event on %s, with the documented permissions, as Node does", async (name, more) => {
  const out = scratch();
  await succeed(DENO, ["run", "--no-prompt", ...PERMISSIONS, MAIN, "run", fileWith(EVENT), "--out", out, ...more]);
  const [ours, theirs] = [out, inNode.out].map((folder) => readCsv(join(folder, "history.csv")));
  const summary = readJson(join(out, "summary.json"));
  expect(ours).toHaveLength(theirs.length);
  if (more.length > 0) expect(summary.adapter).toContain("swiftshader");
  const errors = ours.flatMap((row, n) =>
    ["max_temperature", "transverse_energy", "entropy"].map((key) => relative(row[key], theirs[n][key])),
  );
  expect(
    figure(
      `Deno against Node, ${name}`,
      Math.max(...errors, relative(summary.spectra.pion.dn_dy, inNode.summary.spectra.pion.dn_dy)),
    ),
  ).toBeLessThan(1e-4);
});

test("Deno takes an event with baryons through the cascade, as Node does", async () => {
  const event = `${SMALL_EVENT}[medium]\nbaryons = true\n[hadrons]\nrescattering = true\nfemtoscopy = true\n[polarisation]\n`;
  const out = scratch();
  await succeed(DENO, ["run", "--no-prompt", ...PERMISSIONS, MAIN, "run", fileWith(event), "--out", out]);
  const [ours, theirs] = [readJson(join(out, "summary.json")), (await run(event)).summary];
  for (const key of ["dNch_deta", "mean_pT_pion"])
    expect(relative(ours.hadrons[key], theirs.hadrons[key]), key).toBeLessThan(0.02);
  expect(relative(ours.polarisation.P_z_sin2, theirs.polarisation.P_z_sin2)).toBeLessThan(0.01);
});

test.each([
  ["Node", process.execPath, [MAIN, "bench"]],
  ["Deno", DENO, ["run", ...PERMISSIONS, MAIN, "bench"]],
  ["Chrome", process.execPath, [MAIN, "bench", "--chromium"]],
])("the benchmark runs and passes its own checks in %s", async (runtime, program, args) => {
  const report = JSON.parse((await succeed(program, [...args, "--quick", "--json"])).stdout);
  expect(report.runtime).toContain(runtime);
  expect(report.steps.map((step) => step.cell_steps_per_second > 0)).toEqual([true, true, true, true]);
  expect(report.moments[0].quadrature.error).toBeLessThan(1e-4);
});
