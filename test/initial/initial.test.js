import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { HBARC, moments } from "../../src/index.js";
import { remapAxis } from "../../src/initial/remap.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { buildMedium } from "../../src/setup/matter.js";
import { prepare } from "../../src/setup/setup.js";
import { cellOf, eachCell, fileWith, hdf5With, relative, scratch, worst } from "../support/data.js";
import { simulate } from "../support/gpu.js";
import { energyMomentum } from "../support/matrices.js";

const medium = { eos: "conformal" };
const conformal = await buildMedium(checkConfig({ medium, initial: { type: "bjorken" } }, "test", "."), "test");
const load = (initial, more = {}) =>
  prepare(checkConfig({ medium, initial, ...more }, "test", "."), "test", { medium: conformal });

/** Peaked at x = 1.1, y = -0.5, with different widths. */
const blob = (x, y) => Number((8 * Math.exp(-((x - 1.1) ** 2) / 0.5 - (y + 0.5) ** 2 / 0.8)).toPrecision(6));
const N = 30;
const matrix = range(N).map((j) => range(N).map((i) => blob(0.25 * (i - 14.5), 0.25 * (j - 14.5))));
const mult = 0.0625 * sum(matrix.flat());
const body = (rows, separator = " ") => rows.map((row) => `${row.join(separator)}\n`).join("");
const TRENTO = `# event 0\n# b     = 3.5\n# npart = 12\n# mult  = ${mult}\n${body(matrix)}`;

function ipGlasma(at, header = "dummy 1", end = " tau= 0.4") {
  const lines = range(N).flatMap((i) =>
    range(N - 4).map((j) => {
      const [x, y] = [0.25 * (i - 15), 0.25 * (j - 14)];
      const cell = at(x, y);
      const { E, u } = cell;
      const ideal = energyMomentum({ E, u, P: [E / 3, E / 3, E / 3, 0, 0, 0] });
      const pi = energyMomentum(cell).flatMap((row, mu) =>
        row.map((T, nu) => (T - ideal[mu][nu]) / HBARC / 0.4 ** ((mu === 3) + (nu === 3))).slice(mu),
      );
      return [0, x, y, E, Math.hypot(1, ...u), u[0], u[1], u[2] / 0.4, ...pi].map((value) =>
        Number(value.toPrecision(7)),
      );
    }),
  );
  return `# ${header} etamax= 1 xmax= ${N} ymax= ${N - 4} deta= 0 dx= 0.25 dy= 0.25${end}\n${body(lines)}`;
}
const flowing = (x, y) => ({
  E: blob(x, y),
  u: [0.3 * x, 0.1, 0.2],
  P: [0.5, 0.4, 0.1, 0.1, 0.05, -0.02].map((p) => p * blob(x, y)),
});
const IPGLASMA = ipGlasma(flowing);

async function stateOf(initial, more) {
  const simulation = await simulate({ medium, initial, ...more });
  const state = await simulation.snapshot();
  const cells = [];
  eachCell(simulation.grid, (x, y, z, i) => cells.push({ x, y, z, ...cellOf(state, i) }));
  const mean = (key, among = cells) => sum(among.map((c) => c.E * c[key])) / sum(among.map((c) => c.E));
  return { simulation, cells, mean, energy: simulation.history[0].energy };
}

describe("an asymmetric state keeps its x and y", () => {
  const folder = scratch();
  for (const n of [2, 10]) writeFileSync(join(folder, `${n}.dat`), n === 10 ? TRENTO : "not this one");
  mkdirSync(join(folder, ".hidden"));
  const dataset = { data: Float64Array.from(matrix.flat()), shape: [N, N], attributes: { mult } };
  const grid = { cells: [N, N, 1], spacing: [0.25, 0.25, 1] };
  test.each([
    ["TRENTo text", { type: "trento", file: fileWith(TRENTO) }],
    ["TRENTo text without a header", { type: "trento", file: fileWith(body(matrix)), spacing: 0.25 }],
    [
      "joined TRENTo text",
      { type: "trento", file: fileWith(`# event 0\n0 0\n0 0\n${TRENTO.replace("event 0", "event 1")}`), event: 1 },
    ],
    ["a TRENTo folder", { type: "trento", file: folder, event: 10 }],
    [
      "TRENTo HDF5",
      {
        type: "trento",
        file: hdf5With({ event_2: { data: new Float64Array(4), shape: [2, 2] }, event_10: dataset }),
        event: 10,
      },
    ],
    [
      "TRENTo on another grid",
      { type: "trento", file: fileWith(TRENTO) },
      { grid: { cells: [61, 44, 1], spacing: [0.17, 0.21, 1] } },
    ],
    ["IP-Glasma", { type: "ipglasma", file: fileWith(IPGLASMA) }],
    ["KoMPoST", { type: "ipglasma", file: fileWith(ipGlasma(flowing, "tau_in_fm 0.4", "")) }],
    [
      "fields",
      {
        type: "fields",
        file: hdf5With({ energy_density: { data: Float32Array.from(matrix.flat()), shape: [1, N, N] } }),
      },
      { grid },
    ],
  ])("through %s", async (_, initial, more) => {
    const { mean, energy } = await stateOf(initial, more);
    expect(worst([mean("x"), mean("y")], [1.1, -0.5])).toBeLessThan(2e-3);
    if (initial.type === "trento") expect(relative(energy, mult)).toBeLessThan(1e-5);
  });

  test("through TRENTo-3D, as text and HDF5, with eta as the slowest index", async () => {
    const slices = [1, 2, 5].flatMap((weight) => matrix.map((row) => row.map((value) => weight * value)));
    for (const file of [
      fileWith(body(slices)),
      hdf5With({ event_0: { data: Float64Array.from(slices.flat()), shape: [3, N, N] } }),
    ]) {
      await expect(load({ type: "trento", file, spacing: 0.25 })).rejects.toThrow(/set initial.eta_spacing/);
      const { mean, energy } = await stateOf({ type: "trento", file, spacing: 0.25, eta_spacing: 0.5 });
      expect(worst([mean("x"), mean("y"), mean("z")], [1.1, -0.5, 0.25])).toBeLessThan(2e-3);
      expect(relative(energy, 4 * mult)).toBeLessThan(1e-5);
    }
  });
});

test("entropy, normalization and pl_over_pt", async () => {
  const { simulation, cells } = await stateOf(
    { type: "trento", file: fileWith(TRENTO), quantity: "entropy", normalization: 9, pl_over_pt: 0.3 },
    { medium: {} },
  );
  expect(relative(simulation.history[0].entropy, 9 * mult)).toBeLessThan(1e-4);
  const { P } = cells.find((c) => c.E > 10);
  expect(P[2] / P[0]).toBeCloseTo(0.3, 5);
});

test("IP-Glasma arrives with its flow and its whole stress", async () => {
  const { cells, simulation } = await stateOf({ type: "ipglasma", file: fileWith(IPGLASMA) });
  expect(simulation.time).toBe(0.4);
  for (const { x, y, E, u, P } of cells.filter((c) => c.E > 0.01)) {
    const given = flowing(x, y);
    expect(Math.max(worst([E, ...P], [given.E, ...given.P]) / E, worst(u, given.u))).toBeLessThan(1e-5);
  }
});

test("a stress that no distribution can have moves the least distance, keeps T^{tau mu}, and is reported", async () => {
  const given = (x, y) => ({
    E: blob(x, y),
    u: [0.2, 0.1, 0],
    P: (x > 1.1 ? [0.6, 0.5, -0.1, 0, 0, 0] : [0.5, 0.4, 0.1, 0, 0, 0]).map((p) => p * blob(x, y)),
  });
  const { cells } = await stateOf({ type: "ipglasma", file: fileWith(ipGlasma(given)) });
  for (const cell of cells.filter((c) => c.E > 0.01 && c.x > 1.1)) {
    expect(
      worst(
        cell.P.map((p) => p / cell.E),
        [0.55, 0.45, 0, 0, 0, 0],
      ),
    ).toBeLessThan(2e-4);
    expect(worst(energyMomentum(cell)[0], energyMomentum(given(cell.x, cell.y))[0]) / cell.E).toBeLessThan(1e-5);
  }
});

test("a rough IP-Glasma event with u^tau in the thousands in its empty cells runs to freeze-out", async () => {
  const random = new Random(3);
  const rough = (x, y) => {
    const E = 3 * blob(x, y) * random.uniform(0.2, 2);
    const [speed, angle] = [
      E < 1e-6 ? random.uniform(1000, 5000) : random.uniform(0, E < 0.01 ? 8 : 0.6),
      random.uniform(0, 7),
    ];
    const pl = random.uniform(-0.3, 0.1);
    return {
      E,
      u: [speed * Math.cos(angle), speed * Math.sin(angle), random.uniform(-0.2, 0.2)],
      P: [(1 - pl) / 2, (1 - pl) / 2, pl, random.uniform(-0.3, 0.3), 0.1, 0].map((p) => p * E),
    };
  };
  const { simulation } = await stateOf({ type: "ipglasma", file: fileWith(ipGlasma(rough)) }, { medium: {} });
  await simulation.run();
  expect(simulation.history.at(-1).max_temperature).toBeLessThan(0.15);
  expect(simulation.safeguards.added_energy_fraction).toBeLessThan(1e-3);
});

describe.each([
  ["trento", TRENTO],
  ["ipglasma", IPGLASMA],
])("%s files as people save them", (type, text) => {
  const planeOf = async (content) => (await load({ type, file: fileWith(content) })).initial.plane(0);
  const numbers = (change) => text.replace(/^[^#].*$/gm, (line) => line.split(" ").map(change).join(" "));
  test.each([
    ["a byte-order mark", `\ufeff${text}`],
    ["UTF-16", Buffer.from(`\ufeff${text}`, "utf16le")],
    ["big-endian UTF-16 with no mark", Buffer.from(text, "utf16le").swap16()],
    ["CRLF", text.replaceAll("\n", "\r\n")],
    ["tabs", text.replaceAll(" ", "\t")],
    ["commas", text.replace(/^[^#].*$/gm, (line) => line.replaceAll(" ", ","))],
    ["Fortran exponents", numbers((field) => Number(field).toExponential().replace("e", "D"))],
    ["blank and comment lines", text.replaceAll("\n", "\n\n# a note\n")],
    ["gzip", gzipSync(text)],
  ])("%s", async (_, content) => expect(await planeOf(content)).toEqual(await planeOf(text)));

  const line = (change) =>
    text
      .split("\n")
      .map((row, i) => (i === 9 ? change(row.split(" ")).join(" ") : row))
      .join("\n");
  test.each([
    ["cut off at a line", text.split("\n").slice(0, 20).join("\n"), /line 20: .*cut off/],
    ["cut off gzip", gzipSync(text).subarray(0, 400), /damaged or cut off/],
    ["a ragged row", line((row) => row.slice(1)), /line 10: .*ragged/],
    ["NaN", line((row) => row.with(3, "nan")), /line 10: column 4 is "nan"/],
    ["a negative density", line((row) => row.with(3, "-1")), /line 10: .*negative/],
    ["decimal commas", line((row) => row.with(3, "1,5")), /line 10: has commas inside numbers/],
    ["nothing", "", /input.dat/],
  ])("%s is refused", (_, content, message) => expect(planeOf(content)).rejects.toThrow(message));
});

test("what a file cannot say is asked for, and bad HDF5 is refused with its place", async () => {
  await expect(load({ type: "trento", file: fileWith(body(matrix)) })).rejects.toThrow(/set initial.spacing/);
  await expect(load({ type: "trento", file: fileWith(TRENTO), event: 3 })).rejects.toThrow(/no initial.event = 3/);
  await expect(
    load({ type: "trento", file: hdf5With({ event_0: { data: Float64Array.of(0, 1, -2, 0), shape: [2, 2] } }) }),
  ).rejects.toThrow(/event_0\[1, 0\] is -2, which is negative/);
  const fields = {
    type: "fields",
    file: hdf5With({ energy_density: { data: new Float32Array(6), shape: [1, 2, 3] } }),
  };
  await expect(load(fields, { grid: { cells: [2, 3, 1], spacing: [1, 1, 1] } })).rejects.toThrow(
    /has the shape \(1, 2, 3\).*needs \(1, 3, 2\)/,
  );
  await expect(
    load({
      type: "ipglasma",
      file: fileWith("# dummy 1 etamax= 1 xmax= 90000 ymax= 90000 deta= 0 dx= 1 dy= 1\n0 0 0 1 1 0 0 0 0 0 0"),
    }),
  ).rejects.toThrow(/more than the limit/);
  expect(
    (await load({ type: "trento", file: fileWith(TRENTO) }, { grid: { cells: [8, 8, 1] } })).warnings.join(),
  ).toMatch(/grid is too small/);
});

test("a misspelt field is not passed over in silence", async () => {
  const field = (width) => ({ data: new Float32Array(width).fill(1), shape: [...(width > 1 ? [width] : []), 1, 1, 1] });
  const file = hdf5With({ energy_density: field(1), temperature: field(1), pressures: field(6) });
  const { warnings, initial } = await load({ type: "fields", file });
  initial.close();
  expect(warnings).toEqual([expect.stringMatching(/input.h5: pressures is not used; the fields are .*pressure,/)]);
});

test("lambda and kappa become E and P on the device, with the quasiparticle mass of that E", async () => {
  const grid = { cells: [2, 1, 1], spacing: [1, 1, 1] };
  const kappa = [1.1, 0.8, 4, 0.4, -0.7, 0.3];
  const file = hdf5With({
    lambda: { data: Float64Array.of(0.3, 0), shape: [1, 1, 2] },
    kappa: { data: Float64Array.from(kappa.flatMap((k) => [k, 0])), shape: [6, 1, 1, 2] },
  });
  const {
    cells: [cell, empty],
  } = await stateOf({ type: "fields", file }, { grid, medium: {} });
  const qcd = await buildMedium(checkConfig({ initial: { type: "bjorken" } }, "test", "."), "test");
  const [exact, bag] = [moments(0.3, kappa, { mass: qcd.mass(cell.E), degeneracy: qcd.degeneracy }), qcd.bag(cell.E)];
  expect(
    worst([cell.E - bag, ...cell.P.map((p, n) => (n < 3 ? p + bag : p))], [exact.energyDensity, ...exact.pressure]) /
      cell.E,
  ).toBeLessThan(1e-4);
  expect(empty.E).toBeLessThan(2e-7);
});

test("remapping conserves the total and stays positive, for any two grids", () => {
  const random = new Random(4);
  for (let n = 0; n < 200; n++) {
    const density = Float64Array.from(range(20), () => Math.max(random.normal(), 0));
    const from = {
      cells: [20, 1, 1],
      spacing: [0.3, 1, 1],
      origin: [random.uniform(-4, -2), 0, 0],
      density,
      carried: [density.map(() => random.normal())],
    };
    const step = random.uniform(0.03, 2);
    const to = remapAxis(from, 0, Math.ceil(16 / step), step, -6);
    expect(step * sum(to.density)).toBeCloseTo(0.3 * sum(density), 10);
    expect(step * sum(to.density.map((x, i) => x * to.carried[0][i]))).toBeCloseTo(
      0.3 * sum(density.map((x, i) => x * from.carried[0][i])),
      10,
    );
    expect(Math.min(...to.density)).toBeGreaterThanOrEqual(0);
  }
});

describe("Glauber", () => {
  const collision = async (initial) =>
    (await load({ type: "glauber", ...initial }, { grid: { spacing: [0.3, 0.3, 1] } })).initial.collision;

  test("Monte Carlo and optical collisions have the known participants", async () => {
    const mean = async (initial) =>
      sum(await Promise.all(range(30).map(async (event) => (await collision({ ...initial, event })).participants))) /
      30;
    const [optical, sampled] = [
      (await collision({ model: "optical", impact_parameter: 7.6 })).participants,
      await mean({ impact_parameter: 7.6 }),
    ];
    // The TRENTo events at this impact parameter have 197 and 198. The optical model's nucleons are points, and meet fewer.
    expect(relative(sampled, 197)).toBeLessThan(0.05);
    expect(optical / sampled).toBeGreaterThan(0.88);
    expect(optical / sampled).toBeLessThan(1);
    // Nearly every nucleon takes part head-on, and a proton meets about sigma T_A(0) = 15 of them in lead.
    expect(await mean({ impact_parameter: 0 })).toBeGreaterThan(0.96 * 416);
    expect(relative(await mean({ projectile: "p", impact_parameter: 0 }), 15.6)).toBeLessThan(0.12);
  });

  test.each([
    ["O", 16],
    ["Xe", 129],
    ["Au", 197],
    ["U", 238],
  ])("%s has its nucleons, and a seed repeats", async (name, A) => {
    const initial = { projectile: name, target: name, impact_parameter: [0, 0.5], seed: 5 };
    const first = await collision(initial);
    const { participants, impact_parameter } = first;
    expect(participants).toBeGreaterThan(1.2 * A);
    expect(participants).toBeLessThanOrEqual(2 * A);
    expect(await collision(initial)).toEqual(first);
    expect((await collision({ ...initial, seed: 6 })).impact_parameter).not.toBe(impact_parameter);
  });

  test("a plateau, Gaussian tails and a tilt extend it along eta", async () => {
    const { cells, mean } = await stateOf(
      { type: "glauber", model: "optical", impact_parameter: 9, eta_plateau: 1, eta_sigma: 0.5, tilt: 0.3 },
      { grid: { cells: [31, 31, 9], spacing: [0.7, 0.7, 1] } },
    );
    const slice = (eta) => cells.filter((c) => c.z === eta);
    const energies = [0, 1, -2, 4].map((eta) => sum(slice(eta).map((c) => c.E)));
    expect(
      worst(
        energies.map((E) => E / energies[0]),
        [1, 1, Math.exp(-2), 0],
      ),
    ).toBeLessThan(1e-5);
    expect(mean("x", slice(2))).toBeGreaterThan(0.2);
    expect(mean("x", slice(-2))).toBeCloseTo(-mean("x", slice(2)), 4);
  });
});
