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

const THROUGH_NAGA = { env: { ...process.env, DENO_WEBGPU_BACKEND: "gl", EGL_PLATFORM: "surfaceless" } };
const EVERY_FEATURE = `[hadrons]
count = 30000
rescattering = true
weak_decays = true
femtoscopy = true
[polarisation]
[spectra]
[dileptons]
[photons]
[freezeout]
emit_corona = true
[source]
jets = [{ loss = 1, length = 1 }]
[output.evolution]
distribution = true
stride = 4
`;
const WITH_BARYONS = SMALL_EVENT.replace("0.25, 0.25, 0.3", "0.7, 0.7, 0.3")
  .replace("seed = 2", "collision_energy = 12")
  .replace("[0.5, 1.5]", "[1.5]");

// naga translates for GL as it does for Metal and Direct3D. Its SPIR-V hides what those get wrong.
test.each([
  ["on Vulkan, with baryons", {}, `${WITH_BARYONS}[medium]\nbaryons = true\n`],
  ["on GL, with baryons", THROUGH_NAGA, `${WITH_BARYONS}[medium]\nbaryons = true\n`],
  ["on GL, in 2+1D", THROUGH_NAGA, SMALL_EVENT],
])("Deno takes an event with every feature as Node does, %s", async (_, options, fluid) => {
  const [event, out] = [fluid + EVERY_FEATURE, scratch()];
  const [, { summary: theirs }] = await Promise.all([
    succeed(DENO, ["run", "--no-prompt", ...PERMISSIONS, MAIN, "run", fileWith(event), "--out", out], options),
    run(event),
  ]);
  const ours = readJson(join(out, "summary.json"));
  for (const key of ["count", "dNch_deta", "mean_pT_pion"])
    expect(relative(ours.hadrons[key], theirs.hadrons[key]), key).toBeLessThan(0.02);
  for (const name of ["dileptons", "photons"])
    expect(relative(ours[name].yields[1], theirs[name].yields[1]), name).toBeLessThan(1e-3);
  expect(relative(ours.polarisation.P_z_sin2, theirs.polarisation.P_z_sin2)).toBeLessThan(0.01);
  expect(relative(ours.spectra.pion.dn_dy, theirs.spectra.pion.dn_dy)).toBeLessThan(1e-3);
});

test.each([
  ["devices", "llvmpipe"],
  ["doctor", "ok     the cascade"],
])("%s works on GL, with the documented permissions", async (command, text) => {
  expect((await succeed(DENO, ["run", "--no-prompt", ...PERMISSIONS, MAIN, command], THROUGH_NAGA)).stdout).toContain(
    text,
  );
});

test("the benchmark runs and passes its own checks", async () => {
  const report = JSON.parse((await succeed(process.execPath, [MAIN, "bench", "--quick", "--json"])).stdout);
  expect(report.steps.map((step) => step.cell_steps_per_second > 0)).toEqual([true, true, true, true]);
  expect(report.moments[0].quadrature.error).toBeLessThan(1e-4);
});

test.each([
  ["Node", process.execPath, [MAIN, "bench"]],
  ["Deno", DENO, ["run", "--no-prompt", ...PERMISSIONS, MAIN, "bench"]],
  ["Chrome", process.execPath, [MAIN, "bench", "--chromium"]],
])("the report to send back is alike in %s", async (runtime, program, args) => {
  const path = join(scratch(), "report.json");
  await succeed(program, [...args, "--quick", "--report", path]);
  const { doctor, rates, batch, event_3d: event, ...header } = readJson(path);
  expect(header).toMatchObject({ runtime: expect.stringContaining(runtime), system: expect.stringContaining("linux") });
  expect([header.driver, header.backend]).not.toContain("not told");
  expect(doctor.passed).toBe(true);
  for (const figure of [
    rates.grids[0].cell_steps_per_second,
    batch.events_per_second,
    event.host_seconds,
    event.device_seconds,
  ])
    expect([figure.least > 0, figure.least <= figure.median, figure.repeats]).toEqual([true, true, 3]);
});
