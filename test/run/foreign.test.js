// Other codes' surfaces and lists come in, and HepMC3 goes out.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readForeignSurface } from "../../src/formats/from-others/surfaces.js";
import { range, sum } from "../../src/math/numerics.js";
import { ahydro, MAIN, run, sets, succeed } from "../support/command.js";
import { fileWith, readCsv, readHdf5, readJson, relative, scratch, worst } from "../support/data.js";

const EVENT = `
grid.spacing = [0.6, 0.6, 0.3]
initial = { type = "glauber", projectile = "O", target = "O", impact_parameter = 2, nucleon_width = 0.8, collision_energy = 20 }
medium.baryons = true
freezeout = { energy_density = 0.3, formats = ["music", "vah"] }
hadrons = { samples = 200, formats = ["oscar2013", "hdf5", "hepmc3"], decays = false, random_plane = true }
`;
const { out: own, summary } = await run(EVENT);
const surface = readHdf5(join(own, "surface.h5"));

async function hadronsOf(path, ...assignments) {
  const out = scratch();
  const { stderr } = await succeed(process.execPath, [MAIN, "hadrons", path, "--out", out, ...sets(...assignments)]);
  return { out, stderr, found: readJson(join(out, "summary.json")) };
}

/** MUSIC's elements as vHLLE writes them: with every vector and tensor boosted into the lab. */
function asVhlle(bytes) {
  const values = new Float32Array(new Uint8Array(bytes).buffer);
  const PAIRS = [
    [0, 0],
    [0, 1],
    [0, 2],
    [0, 3],
    [1, 1],
    [1, 2],
    [1, 3],
    [2, 2],
    [2, 3],
    [3, 3],
  ];
  return range(values.length / 34)
    .map((n) => {
      const row = [...values.subarray(34 * n, 34 * n + 34)];
      const [tau, eta] = [row[0], row[3]];
      const boost = (y) => [
        [Math.cosh(y), 0, 0, Math.sinh(y)],
        [0, 1, 0, 0],
        [0, 0, 1, 0],
        [Math.sinh(y), 0, 0, Math.cosh(y)],
      ];
      const apply = (matrix, vector) => matrix.map((line) => sum(line.map((x, k) => x * vector[k])));
      const pi = (a, b) =>
        0.19733 * row[18 + PAIRS.findIndex(([i, j]) => i === Math.min(a, b) && j === Math.max(a, b))];
      const L = boost(eta);
      const lab = range(4).flatMap((i) =>
        range(i + 1).map((j) => sum(range(16).map((k) => L[i][k >> 2] * L[j][k & 3] * pi(k >> 2, k & 3)))),
      );
      const normal = apply(boost(-eta), [tau * row[4], tau * row[5], tau * row[6], row[7]]);
      const thermal = [13, 14, 16, 15].map((k) => 0.19733 * row[k]);
      return [...row.slice(0, 4), ...normal, ...apply(L, row.slice(8, 12)), ...thermal, ...lab, 0.19733 * row[28]].join(
        " ",
      );
    })
    .join("\n");
}

const FILES = {
  MUSIC: join(own, "surface.music.dat"),
  VAH: join(own, "surface.vah.dat"),
  vHLLE: fileWith(asVhlle(readFileSync(join(own, "surface.music.dat")))),
};

test.each(Object.keys(FILES))("a surface in %s's form has the elements that it was written from", async (name) => {
  const { form, count, element } = await readForeignSurface(FILES[name]);
  expect([form.split("'")[0], count]).toEqual([name, summary.surface.elements]);
  for (const n of range(20).map((k) => Math.floor((k * count) / 20))) {
    const { normal, u, stress } = element(n);
    const P = surface.pressure.subarray(6 * n, 6 * n + 6);
    const expected = [...surface.normal.subarray(4 * n, 4 * n + 4), ...surface.velocity.subarray(3 * n, 3 * n + 3)];
    expect(worst([...normal, ...u], expected)).toBeLessThan(1e-4);
    expect(
      worst(
        [stress[0] - stress[2], stress[1] - stress[2], ...stress.slice(3)],
        [P[0] - P[2], P[1] - P[2], ...P.subarray(3)],
      ),
    ).toBeLessThan(1e-5);
  }
});

test.each([
  ["MUSIC", 1e-4],
  ["vHLLE", 0.1],
])("the hadrons of %s's surface carry its energy and baryons", async (name, bound) => {
  const { stderr, found } = await hadronsOf(FILES[name]);
  expect(stderr).toMatch(new RegExp(`${name}'s surface.*3\\+1D with baryons`));
  // vHLLE gives T and mu_B, here those of the hadron gas; the medium has another density at them.
  expect(relative(found.account.energy.surface, summary.account.energy.surface)).toBeLessThan(bound);
  expect(Math.abs(found.hadrons.energy_ratio - found.hadrons.negative_flux_fraction - 1)).toBeLessThan(0.02);
  expect(relative(found.account.baryons.hadrons, found.account.baryons.surface)).toBeLessThan(0.05);
});

test("a list is counted as its own run counted it, and keeps its energy and baryons through the cascade", async () => {
  const list = join(own, "hadrons.oscar");
  const { found: plain } = await hadronsOf(list, "hadrons.samples=200", "hadrons.decays=false");
  for (const name of ["count", "dNch_deta", "mean_pT_pion", "net_baryons"])
    expect(relative(plain.hadrons[name], summary.hadrons[name]), name).toBeLessThan(1e-3);
  const { found } = await hadronsOf(list, "hadrons.samples=200", "hadrons.rescattering=true");
  expect(found.hadrons.collisions_formation).toBeGreaterThan(1);
  expect(relative(found.account.energy.hadrons, summary.four_momentum.hadrons[0])).toBeLessThan(1e-4);
  expect(found.hadrons.net_baryons).toBeCloseTo(summary.hadrons.net_baryons, 6);
  const { out } = await hadronsOf(list, "hadrons.samples=20", "hadrons.decays=false");
  const [first] = readCsv(join(out, "observables.csv"));
  expect([first.events, relative(first.value, summary.hadrons.dNch_deta) < 1e-3]).toEqual([10, true]);
});

test.each([
  ["a cut-off surface", () => fileWith(readFileSync(FILES.MUSIC).subarray(0, 136 * 50 + 40)), /row 51: is cut off/],
  ["a matrix", () => fileWith("1 2 3\n4 5 6\n"), /no surface that is known/],
  [
    "a cut-off list",
    () => fileWith(readFileSync(join(own, "hadrons.oscar"), "utf8").split("\n").slice(0, 9).join("\n")),
    /promises/,
  ],
])("%s is refused", async (_, file, message) => {
  expect(await ahydro("hadrons", file(), "--out", scratch())).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(message),
  });
});

test("HepMC3 has the list's hadrons, turned into the plane that it states, with the collision's counts", () => {
  const [, first] = readFileSync(join(own, "hadrons.hepmc"), "utf8").split(/^E /m);
  const rows = first.split("\n").map((line) => line.split(" "));
  const ion = rows
    .find((row) => row[2] === "GenHeavyIon")
    .slice(4)
    .map(Number);
  const { participants, participants_by_nucleus: sides, collisions } = summary.initial;
  expect([ion[1], ion[2], ion[3], ion[9], sum(sides)]).toEqual([...sides, collisions, 2, participants]);
  expect(collisions).toBeGreaterThanOrEqual(Math.max(...sides));
  const [beam, , ...hadrons] = rows.filter(([mark]) => mark === "P").map((row) => row.slice(3).map(Number));
  expect([beam[0], beam[4], beam[6]]).toEqual([1000080160, 160, 4]);
  const list = readHdf5(join(own, "hadrons.h5"));
  for (const [n, [id, px, py]] of hadrons.entries()) {
    const back = [px * Math.cos(ion[10]) + py * Math.sin(ion[10]), py * Math.cos(ion[10]) - px * Math.sin(ion[10])];
    expect(worst(back, list.momentum.subarray(4 * n + 1, 4 * n + 3))).toBeLessThan(1e-9);
    expect(Math.abs(list.id[n]) === 311 ? [310, 130] : [list.id[n]]).toContain(id);
    if (Math.abs(id) === 211) expect(list.charge[n]).toBe(Math.sign(id));
  }
});

test("a fluid that starts from a list's hadrons gains their energy and baryons", async () => {
  const nucleon = (n) =>
    `2 ${Math.cos(n)} ${Math.sin(n)} ${0.1 * (n - 4)} 0.938 ${Math.hypot(0.938, 0.3)} 0 0.3 0 ${n === 0 ? -2212 : 2112} ${n} 0`;
  const events = [0, 1].map(
    (event) => `# event ${event} out 9\n${range(9).map(nucleon).join("\n")}\n# event ${event} end 0`,
  );
  const file = fileWith(`#!OSCAR2013 particle_lists t x y z mass p0 px py pz pdg ID charge\n${events.join("\n")}`);
  const { summary: fluid, stderr } = await run(`
    initial.type = "vacuum"
    grid = { cells = [20, 20, 14], spacing = [0.6, 0.6, 0.3] }
    time = { start = 1.8, end = 2.3 }
    medium.baryons = true
    source = { file = "${file}", width = 0.8 }`);
  expect(stderr).toContain("has 2 events");
  expect(relative(fluid.sources.four_momentum[0], 9 * Math.hypot(0.938, 0.3))).toBeLessThan(1e-9);
  expect(relative(fluid.final.baryon_number + fluid.final.baryon_outflow, 7)).toBeLessThan(1e-4);
});
