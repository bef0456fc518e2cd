import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { range, sum } from "../../src/math/numerics.js";
import { ahydro, run, sets } from "../support/command.js";
import { fieldsOn, figure, fileWith, readCsv, readHdf5, relative, scratch, worst } from "../support/data.js";
import { readDoc } from "../support/docs.js";
import { lumps, SMALL_EVENT } from "../support/events.js";
import { simulate } from "../support/gpu.js";
import { hadronsIn } from "../support/hadrons.js";
import { expectSameResults } from "../support/results.js";
import { elementsOf, fluxOf } from "../support/surfaces.js";

const example = (name) =>
  readDoc(`examples/${name}.toml`).replace(/\[spectra\][^[]*(\[[^\n]*\n[^[]*)*?(?=\[hadrons\])/, "");

test.each([
  ["Pb+Pb", "pbpb", ["grid.spacing=[0.4, 0.4, 1]", "hadrons.samples=150"]],
  ["p+Pb", "ppb", ["grid.spacing=[0.16, 0.16, 1]", "hadrons.samples=3000", "freezeout.emit_corona=true"]],
  ["3+1D", "tilted-3d", ["grid.cells=[30, 30, 21]", "grid.spacing=[0.8, 0.8, 0.8]", "hadrons.samples=600"]],
])("the hadrons of %s have the surface's four-momentum, the negative flux apart", async (name, file, settings) => {
  const { summary, out, stderr } = await run(example(file), ...settings);
  const elements = elementsOf(readHdf5(join(out, "surface.h5")));
  const fluxes = elements.map((element) => {
    const [E, px, py, pz] = fluxOf(element);
    const eta = element.at[3];
    return [E * Math.cosh(eta) + pz * Math.sinh(eta), px, py, pz * Math.cosh(eta) + E * Math.sinh(eta)];
  });
  const flux = range(4).map((mu) => sum(fluxes.map((f) => f[mu])));
  const { surface, hadrons, negative_flux } = summary.four_momentum;
  expect(worst(surface, flux) / flux[0]).toBeLessThan(1e-6);
  const kept = hadrons.map((p, mu) => p - negative_flux[mu]);
  expect(
    figure(`hadrons against the surface, ${name}; negative flux`, [
      worst(kept, flux) / flux[0],
      negative_flux[0] / flux[0],
    ])[0],
  ).toBeLessThan(0.01);
  expect(summary.hadrons.energy_ratio).toBeCloseTo(hadrons[0] / flux[0], 5);
  expect(stderr).toMatch(/dNch\/deta [\d.]+.* v2 /);
  if (name !== "3+1D") return;
  const againstEta = readCsv(join(out, "differential.csv")).filter((row) => row.observable === "dNch_deta");
  expect(
    relative(
      sum(againstEta.filter(({ x }) => Math.abs(x) < 0.5).map(({ value }) => value)) / 2,
      summary.hadrons.dNch_deta,
    ),
  ).toBeLessThan(1e-3);
});

test("the spectra of every species of a gas add up to the surface's transverse momentum flux", async () => {
  const species = [
    { name: "a", mass: 0.14, degeneracy: 3, statistics: "bose" },
    { name: "b", mass: 0.6, degeneracy: 15, statistics: "bose" },
    { name: "c", mass: 1.2, degeneracy: 100, statistics: "bose" },
  ];
  const table = fileWith(
    species
      .map(({ name, mass, degeneracy }, n) => `${111 + n} ${name} ${mass} 0 ${degeneracy} 0 0 0 0 1 0 0\n`)
      .join(""),
  );
  const grid = { cells: [36, 36, 1], spacing: [0.3, 0.3, 1] };
  const parts = [];
  const simulation = await simulate(
    { grid, initial: { type: "fields" }, spectra: { species }, hadrons: { table } },
    { fields: fieldsOn(grid, (x, y) => ({ ...lumps(x, y), u: [0.5, 0, 0] })), onSurface: (part) => parts.push(part) },
  );
  await simulation.run();
  const flux = sum(parts.flatMap(elementsOf).map((element) => fluxOf(element)[1]));
  expect(relative(sum((await simulation.spectra()).integrated.map((row) => row.dpx_dy)), flux)).toBeLessThan(0.005);
});

const LISTS = 'hadrons.formats=["hdf5", "oscar2013", "oscar1997a"]';

test("the three lists hold the same hadrons, which a Simulation and `ahydro hadrons` give again", async () => {
  const { out, summary } = await run(SMALL_EVENT, LISTS, "hadrons.samples=7", "hadrons.rapidity_range=3");
  const file = readHdf5(join(out, "hadrons.h5"));
  const hadrons = hadronsIn(file);
  expect([file["@samples"], file["@rapidity_range"], hadrons.length]).toEqual([7, 3, summary.hadrons.count]);
  expect(
    relative(hadrons.filter(({ id }) => Math.abs(id) === 211).length / 21, summary.hadrons.dN_dy_pion),
  ).toBeLessThan(1e-9);

  const lines = (name) => readFileSync(join(out, name), "utf8").trimEnd().split("\n");
  const smash = lines("hadrons.oscar")
    .filter((line) => !line.startsWith("#"))
    .map((line) => line.split(" ").map(Number));
  expect(lines("hadrons.oscar")[3]).toBe(`# event 0 out ${hadrons.filter(({ sample }) => sample === 0).length}`);
  const urqmd = lines("hadrons.oscar1997a")
    .slice(3)
    .filter((line) => line.length > 60)
    .map((line) => [line.slice(12, 22), ...range(9).map((k) => line.slice(24 + 26 * k, 48 + 26 * k))].map(Number));
  for (const [n, { id, x, p }] of hadrons.entries()) {
    const mass = Math.sqrt(Math.max(p[0] ** 2 - p[1] ** 2 - p[2] ** 2 - p[3] ** 2, 0));
    expect(worst([...x, mass, ...p, id], smash[n])).toBeLessThan(1e-6);
    expect(worst([id, ...p.slice(1), p[0], mass, ...x.slice(1), x[0]], urqmd[n])).toBeLessThan(1e-6);
  }

  const simulation = await simulate(`${SMALL_EVENT}[hadrons]\nsamples = 7\nrapidity_range = 3`);
  await simulation.run();
  const lists = [];
  expect((await simulation.hadrons((list) => lists.push(list))).observables).toEqual(summary.hadrons);
  expect(lists[0].momentum).toEqual(Float64Array.from(file.momentum));

  const again = join(scratch(), "again");
  expect((await ahydro("hadrons", out, "--out", again)).status).toBe(0);
  expectSameResults(again, out, ["hadrons.h5", "hadrons.oscar", "differential.csv"]);
  expect(await ahydro("hadrons", out, "--out", again)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("--force"),
  });
  expect(await ahydro("hadrons", out, "--out", out, "--force")).toMatchObject({ status: 2 });
  expect((await ahydro("hadrons", out, "--out", again, "--force", ...sets("medium.eta_over_s=1"))).stderr).toMatch(
    /only the keys of \[hadrons\]/,
  );
});

test("iSS gets its last line, and the hadron list that the user chose", async () => {
  const { out } = await run(SMALL_EVENT, 'freezeout.formats=["music"]', "freezeout.afterburner=smash", "time.end=1.5");
  expect(readFileSync(join(out, "music_input"), "utf8")).toMatch(/^EOS_to_use 91\n.*\nEndOfData\n$/s);
});
