import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range, sum } from "../../src/math/numerics.js";
import { hadronicPhotonTable } from "../../src/medium/hadronic-photons.js";
import { ahydro, MAIN, run, sets, start, succeed, until } from "../support/command.js";
import { figure, fileWith, hdf5With, readCsv, reference, relative, scratch } from "../support/data.js";
import { SMALL_STUDY } from "../support/events.js";

const RADIATION = "dileptons.masses = [1, 2, 3, 4]\nphotons.pt = [0.5, 1, 2, 3]\n";
const bjorken = (pressure) => `${RADIATION}
grid = { cells = [1, 1, 1], spacing = [1, 1, 1] }
time = { start = 0.2, end = 4 }
medium = { eos = "conformal", eta_over_s = 0.2 }
initial = { type = "bjorken", energy_density = 205.081786, pressure = [${pressure}] }`;
const PRESSURE = [117.942281, 79.992802, 7.146704, -26.931762, -3.980641, 2.347822];
const { out, summary } = await run(bjorken(PRESSURE));

test("Bjorken flow with large off-diagonals radiates as quadrature says", () => {
  const found = readCsv(join(out, "differential.csv"));
  const expected = readCsv(fileWith(readFileSync(reference("radiation.csv"), "utf8").replace(/^#.*\n/gm, "")));
  expect(expected).toHaveLength(16);
  for (const { observable, x, value } of expected) {
    const own = found.find((row) => row.observable === observable && row.x === x).value;
    const bound = { quadrupole_dilepton: 3e-4, v2_photon: 2e-3 }[observable] ?? 0.005 * value;
    expect(Math.abs(own - value), `${observable} at ${x}`).toBeLessThan(bound);
  }
});

test("a fluid that is turned by a right angle has the turned flow", async () => {
  const [xx, yy, zz, xy, xz, yz] = PRESSURE;
  // The dileptons' flow of one cell has a noise of 0.005.
  const of = async (pressure) =>
    (await run(bjorken(pressure), "grid.cells=[4, 4, 1]", "grid.spacing=[5, 5, 1]", "grid.boundary=periodic")).summary;
  const [summary, turned] = await Promise.all([of(PRESSURE), of([yy, xx, zz, -xy, -yz, xz])]);
  for (const name of ["dileptons", "photons"]) {
    expect(relative(turned[name].yields[3], summary[name].yields[3])).toBeLessThan(0.005);
    for (const k of [0, 1])
      expect(turned[name].flow_vectors[0][3][k]).toBeCloseTo(-summary[name].flow_vectors[0][3][k], 2);
  }
});

test("a boost-invariant fluid on a grid in eta radiates as in 2+1D; and the equilibrium rates have no flow", async () => {
  const { summary: solid } = await run(
    bjorken(PRESSURE),
    "grid.cells=[1, 1, 40]",
    "grid.spacing=[1, 1, 0.25]",
    "grid.boundary=periodic",
  );
  for (const name of ["dileptons", "photons"])
    for (const k of range(4))
      expect(figure("3+1D against 2+1D", relative(solid[name].yields[k], summary[name].yields[k]))).toBeLessThan(0.02);
  const { summary: plain } = await run(bjorken(PRESSURE), "dileptons.equilibrium=true", "photons.equilibrium=true");
  for (const name of ["dileptons", "photons"])
    expect(Math.hypot(...plain[name].flow_vectors[0][3])).toBeLessThan(0.003);
});

test("a moving hadronic fluid gives the boosted rate", async () => {
  // Eight cells of 1 fm^3 for 1 fm, at T = 0.16 GeV and u_x = 0.6.
  const { summary: still } = await run(`photons.pt = [1]
    grid = { coordinates = "cartesian", boundary = "periodic", cells = [2, 2, 2], spacing = [1, 1, 1] }
    time = { start = 0, end = 1 }
    initial = { type = "bjorken", temperature = 0.16 }`);
  const table = hadronicPhotonTable().subarray(1200, 1300);
  const rate = (E) =>
    Math.exp(table[Math.floor(E / 0.05) - 1] * (1 - ((E / 0.05) % 1)) + table[Math.floor(E / 0.05)] * ((E / 0.05) % 1));
  expect(relative(still.photons.yields[0], 8 * rate(1))).toBeLessThan(0.01);
  const fields = hdf5With({
    energy_density: { data: new Float32Array(8).fill(still.initial.energy / 8), shape: [2, 2, 2] },
    velocity: { data: new Float32Array(24).fill(0.6, 0, 8), shape: [3, 2, 2, 2] },
  });
  const { summary: moving } = await run(`photons.pt = [1]
    grid = { coordinates = "cartesian", boundary = "periodic", cells = [2, 2, 2], spacing = [1, 1, 1] }
    time = { start = 0, end = 1 }
    initial = { type = "fields", file = "${fields}" }`);
  const boosted = sum(range(360).map((n) => rate(Math.hypot(1, 0.6) - 0.6 * Math.cos((n * Math.PI) / 180)))) / 360;
  expect(relative(moving.photons.yields[0], 8 * boosted)).toBeLessThan(0.01);
});

test("no bit depends on the batch or on a stop, and an ensemble has the curves", async () => {
  const config = fileWith(`${RADIATION}output.checkpoint_seconds = 0\n${SMALL_STUDY}`, "study.toml");
  const settings = sets(
    "ensemble.events_per_class=2",
    "ensemble.keep=sums",
    "grid.spacing=[0.6, 0.6, 1]",
    "time.step_scale=0.3",
  );
  const [whole, broken] = [scratch(), scratch()];
  await succeed(process.execPath, [MAIN, "ensemble", config, "--out", whole, ...settings]);
  const running = start(["ensemble", config, "--out", broken, "--batch", "1", ...settings]);
  await until(
    () =>
      existsSync(join(broken, "events/0")) &&
      readdirSync(join(broken, "events/0")).some((name) => name.endsWith(".bin")),
    "a checkpoint",
  );
  running.child.kill("SIGKILL");
  await running.done;
  expect((await ahydro("ensemble", config, "--out", broken, "--batch", "1", ...settings)).stderr).toContain("resuming");
  const curves = readCsv(join(whole, "differential.csv"));
  expect(readCsv(join(broken, "differential.csv"))).toEqual(curves);
  expect(curves.filter(({ observable, error }) => observable === "v2_photon" && error > 0)).toHaveLength(8);
});
