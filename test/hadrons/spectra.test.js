import { join } from "node:path";
import { expect, test } from "vitest";
import { HBARC } from "../../src/index.js";
import { range, sum } from "../../src/math/numerics.js";
import { run } from "../support/command.js";
import { fieldsOn, figure, readCsv, readHdf5, relative, worst } from "../support/data.js";
import { lumps, SMALL_EVENT } from "../support/events.js";
import { simulate } from "../support/gpu.js";
import { energyMomentum } from "../support/matrices.js";
import { elementsOf, expectConsistent, fluxOf, readForeign, volumeOf } from "../support/surfaces.js";

/** Evolves an event, and returns its elements and their spectra. */
async function emit(config, fields) {
  const parts = [];
  const simulation = await simulate(config, { fields, onSurface: (part) => parts.push(part) });
  await simulation.run();
  return { elements: parts.flatMap(elementsOf), ...(await simulation.spectra()) };
}

const besselK = (n, x) =>
  0.01 * sum(range(900).map((i) => Math.exp(-x * Math.cosh(0.01 * (i + 0.5))) * Math.cosh(0.01 * n * (i + 0.5))));

test("a source at rest gives the thermal spectrum", async () => {
  const { elements, differential, integrated } = await emit({
    medium: { eos: "massive", mass: 0.5, eta_over_s: 0 },
    initial: { type: "bjorken", temperature: 0.3 },
    spectra: { pt: [0, 0.1, 0.5, 1, 3] },
  });
  const volume = sum(elements.map(volumeOf));
  const errors = [
    ["pion", 0.13957, 1, 1],
    ["kaon", 0.49368, 1, 1],
    ["proton", 0.93827, 2, -1],
  ].flatMap(([name, m, g, sign]) => {
    const series = (term) => (volume * g * sum(range(30).map((n) => sign ** n * term(n + 1)))) / HBARC ** 3;
    const total = integrated.find((row) => row.species === name);
    expect(total.v2).toBeLessThan(1e-5);
    return [
      relative(
        total.dn_dy,
        series((n) => (m * m * 0.15 * besselK(2, (n * m) / 0.15)) / (2 * Math.PI ** 2 * n)),
      ),
      ...differential
        .filter((row) => row.species === name)
        .map(({ pt, invariant_yield }) =>
          relative(
            invariant_yield,
            series((n) => (Math.hypot(m, pt) * besselK(1, (n * Math.hypot(m, pt)) / 0.15)) / (4 * Math.PI ** 3)),
          ),
        ),
    ];
  });
  expect(errors).toHaveLength(18);
  expect(figure("static source", Math.max(...errors))).toBeLessThan(2e-3);
});

test.each([
  ["2+1D", [40, 40, 1], "boltzmann"],
  ["2+1D", [40, 40, 1], "bose"],
  ["3+1D", [16, 16, 14], "fermi"],
])("a gas's own particles carry the surface's T^{mu nu} dSigma_nu: %s %j %s", async (name, cells, statistics) => {
  const gas = { mass: 0.5, degeneracy: 40, statistics };
  const grid = { cells, spacing: cells[2] > 1 ? [0.5, 0.5, 0.45] : [0.25, 0.25, 1] };
  const fields = fieldsOn(grid, (x, y, eta) => {
    const E = 0.3 * lumps(x, y, eta).E;
    return { E, u: [0.4, -0.3, 0.2], P: [0.3, 0.25, 0.15, 0.15, -0.1, -0.04].map((p) => p * E) };
  });
  const rapidities = range(141).map((i) => (i - 70) / 10);
  const { elements, integrated } = await emit(
    {
      grid,
      medium: { eos: "massive", ...gas, eta_over_s: 3 },
      initial: { type: "fields" },
      time: { start: 1 },
      spectra: { species: [{ name: "own", ...gas }], rapidities },
    },
    fields,
  );
  const mixed =
    sum(elements.map((e) => (volumeOf(e) * 3 * Math.hypot(...e.P.slice(3))) / sum(e.P.slice(0, 3)))) /
    sum(elements.map(volumeOf));
  expect(mixed).toBeGreaterThan(0.3);
  const step = cells[2] > 1 ? 0.1 : 1;
  const carried = (of) => step * sum(integrated.map(of));
  const flux = (of) => sum(elements.map((e) => of(fluxOf(e), e.at[3])));
  const errors = [
    relative(
      carried((row) => row.dpx_dy),
      flux((f) => f[1]),
    ),
    relative(
      carried((row) => row.dpy_dy),
      flux((f) => f[2]),
    ),
  ];
  // Boost invariance leaves no finite energy to compare.
  if (cells[2] > 1)
    errors.push(
      relative(
        carried((row) => row.dmt_dy * Math.cosh(row.rapidity)),
        flux((f, eta) => f[0] * Math.cosh(eta) + f[3] * Math.sinh(eta)),
      ),
    );
  expect(Math.max(...figure(`spectra against the surface, ${name}, ${statistics}`, errors))).toBeLessThan(0.005);
});

test("a rotated event gives the same v_n at the rotated plane", async () => {
  const grid = { cells: [72, 72, 1], spacing: [0.14, 0.14, 1] };
  const angle = 0.4;
  const pions = [];
  for (const a of [0, angle]) {
    const fields = fieldsOn(grid, (x, y) =>
      lumps(1.2 * (x * Math.cos(a) + y * Math.sin(a)), 0.9 * (y * Math.cos(a) - x * Math.sin(a))),
    );
    pions.push(
      (await emit({ grid, initial: { type: "fields" }, spectra: { species: ["pion"] } }, fields)).integrated[0],
    );
  }
  expect(relative(pions[0].dn_dy, pions[1].dn_dy)).toBeLessThan(1e-3);
  for (const n of [2, 3]) {
    expect(figure(`rotated event, v${n}`, relative(pions[0][`v${n}`], pions[1][`v${n}`]))).toBeLessThan(0.02);
    expect(Math.abs(Math.sin((n * (pions[1][`psi${n}`] - pions[0][`psi${n}`] - angle)) / 2))).toBeLessThan(0.01);
  }
});

test("the MUSIC and VAH forms hold the surface of surface.h5, and the corona is emitted on request", async () => {
  const { out, summary } = await run(
    `${SMALL_EVENT}\n[spectra]\nrapidities = [-1, 0, 1]\nspecies = [{ name = "=a,b", mass = 0.5, degeneracy = 1, statistics = "bose" }]`,
    "grid.cells=[24,24,15]",
    "grid.spacing=[0.5,0.5,0.8]",
    "initial.tilt=0.3",
    'freezeout.formats=["music","vah"]',
    "freezeout.emit_corona=true",
  );
  const elements = elementsOf(readHdf5(join(out, "surface.h5")));
  expect(elements).toHaveLength(summary.surface.elements);
  for (const format of ["music", "vah"]) {
    const foreign = readForeign(join(out, `surface.${format}.dat`), format);
    expectConsistent(foreign, 1e-4);
    // iS3D takes no element below 0.1 GeV.
    const own = elements.filter(({ T }) => format === "music" || T >= 0.1001);
    expect(foreign).toHaveLength(own.length);
    const errors = foreign.map(({ u, shear, E, T, P, bulk, volume }, n) => {
      const rebuilt = shear.flatMap((row, mu) =>
        row.map(
          (pi, nu) => HBARC * (pi + (E + P + bulk) * u[mu] * u[nu] - (mu !== nu ? 0 : mu === 0 ? 1 : -1) * (P + bulk)),
        ),
      );
      return Math.max(
        worst(rebuilt, energyMomentum(own[n]).flat()) / rebuilt[0],
        Math.abs(volume - volumeOf(own[n])),
        relative(T * HBARC, own[n].T),
      );
    });
    expect(
      worst(
        errors,
        errors.map(() => 0),
      ),
    ).toBeLessThan(1e-5);
  }
  const corona = elements.filter((e) => e.T < 0.1499);
  expect(corona.every((e) => e.at[0] === 0.5)).toBe(true);
  expect(
    relative(
      sum(corona.map((e) => fluxOf(e)[0])),
      summary.initial.below_freezeout_energy_fraction * summary.initial.energy,
    ),
  ).toBeLessThan(0.01);
  const yields = readCsv(join(out, "yields.csv"));
  expect(yields.map((row) => [row.species, row.rapidity])).toEqual([-1, 0, 1].map((y) => [`"'=a,b"`, y]));
  expect(summary.spectra_tables.against_rapidity).toHaveLength(3);
  expect(summary.spectra["=a,b"].dn_dy).toBeCloseTo(yields[1].dn_dy, 6);
  const spectrum = readCsv(join(out, "spectra.csv")).filter((row) => row.rapidity === 0);
  expect(
    relative(sum(spectrum.map((row) => 2 * Math.PI * row.pt * row.weight * row.invariant_yield)), yields[1].dn_dy),
  ).toBeLessThan(1e-6);
});

test("spectra and spin are the same in the sampler's pass as in their own, however many draws follow", async () => {
  const event = `${SMALL_EVENT}[spectra]\n[polarisation]\n`;
  const alone = await run(event);
  const beside = await run(`${event}[hadrons]\ncount = 1500000\ndecays = false\n`);
  expect(alone.summary.spectra.pion.dn_dy).toBeGreaterThan(0);
  expect(beside.summary.spectra_tables).toEqual(alone.summary.spectra_tables);
  expect(beside.summary.polarisation).toEqual(alone.summary.polarisation);
});
