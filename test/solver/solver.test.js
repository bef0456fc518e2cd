import { join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/cli/load-config.js";
import { describeAdapter } from "../../src/gpu/device.js";
import { InputError, Simulation } from "../../src/index.js";
import { blocks } from "../../src/math/grid.js";
import { sum } from "../../src/math/numerics.js";
import { atlasFor, Fields } from "../../src/solver/fields.js";
import { cellOf, eachCell, fieldsOn, figure, relative, root, worst } from "../support/data.js";
import { lumps } from "../support/events.js";
import { device, evolve, gpu, simulate } from "../support/gpu.js";
import { energyMomentum } from "../support/matrices.js";
import { evolveTwin } from "../support/twin.js";

const initial = { type: "fields" };

test("f32 on the device follows the float64 twin through a whole event", async () => {
  const grid = { cells: [32, 30, 1], spacing: [0.3, 0.3, 1] };
  const fields = fieldsOn(grid, lumps);
  const evolution = await evolve({ grid, initial, time: { start: 0.6 }, output: { history_every: 1 } }, { fields });
  while (!evolution.done) await evolution.advance();
  const { rows } = evolution.progress.history;
  const last = rows.at(-1);
  const cells = evolveTwin(
    grid,
    evolution.setup.medium,
    fields.energyDensity,
    rows.map((row) => row.time),
  ).filter(({ E }) => E > 1e-7);
  const total = (of) => sum(cells.map(of));
  const errors = figure("f32 against float64: peak E, transverse energy, momentum anisotropy, P_L/P_T, off-diagonals", [
    relative(last.max_energy_density, Math.max(...cells.map(({ E }) => E))),
    relative(last.transverse_energy, last.time * 0.09 * total(({ T }) => T[0][0])),
    relative(last.momentum_anisotropy, total(({ T }) => T[1][1] - T[2][2]) / total(({ T }) => T[1][1] + T[2][2])),
    relative(last.pl_over_pt, total(({ E, P }) => (2 * E * P[2]) / (P[0] + P[1])) / total(({ E }) => E)),
    relative(
      last.off_diagonal,
      total(({ E, P }) => (3 * E * Math.abs(P[3])) / (P[0] + P[1] + P[2])) / total(({ E }) => E),
    ),
  ]);
  expect(rows.length).toBeGreaterThan(25);
  expect(Math.max(...errors)).toBeLessThan(1e-4);
});

async function outcome(config, options) {
  const evolution = await evolve(config, options);
  const surface = [];
  while (!evolution.done) surface.push(Buffer.from((await evolution.advance(options.limit)).buffer));
  const cells = await Promise.all(blocks(evolution.setup.grid).map((block) => evolution.solver.read(block)));
  const bytes = Buffer.concat([...surface, ...cells.map((data) => Buffer.from(data.slice().buffer))]);
  return {
    bytes,
    progress: evolution.progress,
    activeShare: evolution.solver.activeShare,
  };
}

test.each([[[70, 61, 1]], [[21, 19, 23]]])(
  "no bit depends on pieces, batches, skipped vacuum or a full surface buffer: %j",
  async (cells) => {
    const grid = { cells, spacing: cells[2] > 1 ? [0.45, 0.45, 0.9] : [0.3, 0.3, 1] };
    // A sharp edge makes vacuum hot within one step.
    const fields = fieldsOn(grid, (x, y, z) => (Math.hypot(x - 1, y, z) < 1.5 ? lumps(x, y, z) : { E: 0 }));
    const config = { grid, initial, time: { start: 1, end: 1.8 } };
    const plain = await outcome(config, { fields, tuning: { skipVacuum: false } });
    for (const options of [{ limit: 3 }, { tuning: { pieceCells: 1024, surfaceCapacity: cells[2] > 1 ? 192 : 64 } }]) {
      const other = await outcome(config, { fields, ...options });
      expect(other.activeShare).toBeLessThan(1);
      expect(other.progress).toEqual(plain.progress);
      expect(other.bytes.equals(plain.bytes)).toBe(true);
    }
  },
);

test("cells keep their bits in rows of any width, wherever they start", async () => {
  const grid = { cells: [3, 100, 100], spacing: [1, 0.2, 0.2] };
  const fields = fieldsOn(grid, (_, y, z) => lumps(y, z));
  const evolution = await evolve({ grid, initial, time: { start: 1, end: 1.2 } }, { fields });
  const [block] = blocks(grid);
  const cells = await evolution.solver.read(block);
  const wide = new Fields(evolution.solver.context.memory, { shift: 12, rows: 9 }, 3);
  wide.write(1, 4096 + 77, 30_000, cells);
  expect(await wide.read(1, 4096 + 77, 30_000)).toEqual(cells);
});

test.each([4096, 8192])("256^3 fits the default texture size of %i", (side) => {
  const { shift, rows } = atlasFor(256 ** 3, { device: { limits: { maxTextureDimension2D: side } } });
  expect(Math.max(2 ** shift, rows)).toBeLessThanOrEqual(side);
  expect(2 ** shift * rows).toBeGreaterThanOrEqual(256 ** 3);
});

test("the same flow along x, y and z gives the same result", async () => {
  const results = [];
  for (const axis of [0, 1, 2]) {
    const grid = { coordinates: "cartesian", cells: [1, 1, 1].with(axis, 60), spacing: [0.2, 0.2, 0.2] };
    const fields = fieldsOn(grid, (...r) => ({
      E: 10 * Math.exp(-(r[axis] ** 2)),
      u: [0, 0, 0].with((axis + 1) % 3, 0.3 * Math.sin(r[axis])),
    }));
    const simulation = await simulate({ grid, initial, time: { start: 0, end: 2 } }, { fields });
    await simulation.run();
    results.push((await simulation.snapshot()).energyDensity);
  }
  expect(Math.max(worst(results[0], results[1]), worst(results[0], results[2]))).toBeLessThan(2e-5);
});

test("the history's sums are those of the cells", async () => {
  const grid = { cells: [40, 36, 6], spacing: [0.25, 0.25, 0.5] };
  const simulation = await simulate(
    { grid, initial, time: { start: 0.6, end: 1.5 } },
    { fields: fieldsOn(grid, lumps) },
  );
  await simulation.run();
  const state = await simulation.snapshot();
  const all = [];
  eachCell(grid, (x, y, z, i) =>
    all.push({ x, y, z, ...cellOf(state, i), T: energyMomentum(cellOf(state, i)), temperature: state.temperature[i] }),
  );
  const matter = all.filter(({ E }) => E > 1.005e-7);
  const middle = matter.filter(({ z }) => Math.abs(z) < 0.3);
  const over = (cells, of) => sum(cells.map(of));
  const [x0, y0] = ["x", "y"].map((axis) => over(middle, (c) => c.E * c[axis]) / over(middle, (c) => c.E));
  const moment = (n, wave) =>
    over(middle, ({ E, x, y }) => E * Math.hypot(x - x0, y - y0) ** n * wave(n * Math.atan2(y - y0, x - x0)));
  const row = simulation.history.at(-1);
  const volume = 1.5 * 0.25 * 0.25 * 0.5;
  expect(relative(row.energy, volume * over(matter, ({ T }) => T[0][0]))).toBeLessThan(1e-5);
  expect(relative(row.transverse_energy, volume * over(middle, ({ T }) => T[0][0]))).toBeLessThan(1e-5);
  expect(row.max_temperature).toBeCloseTo(Math.max(...all.map((c) => c.temperature)), 6);
  for (const n of [2, 3, 4])
    expect(row[`eccentricity_${n}`]).toBeCloseTo(
      Math.hypot(moment(n, Math.cos), moment(n, Math.sin)) / moment(n, () => 1),
      5,
    );
  // Matter leaves through the eta faces, and the balance accounts for it.
  expect(row.outflow / row.energy).toBeGreaterThan(0.006);
  expect(Math.abs(row.energy_balance)).toBeLessThan(3e-3);
  expect(simulation.touchedBoundary).toBe(true);
});

test("halving the floor and the other thresholds moves the observables by less than 1e-3", async () => {
  const grid = { cells: [60, 60, 1], spacing: [0.2, 0.2, 1] };
  const rows = [];
  for (const safeguards of [
    {},
    { vacuum_energy: 5e-8, least_pressure: 5e-6, greatest_pressure: 0.95, greatest_momentum: 0.9995 },
  ]) {
    const simulation = await simulate(
      { grid, initial, safeguards, time: { start: 0.4, end: 3 } },
      { fields: fieldsOn(grid, lumps) },
    );
    await simulation.run();
    expect(simulation.safeguards).toMatchObject({ limited_hot_cells: 0, non_finite_cells: 0 });
    expect(simulation.safeguards.floored_cells).toBeGreaterThan(0);
    rows.push(simulation.history.at(-1));
  }
  const keys = [
    "max_temperature",
    "transverse_energy",
    "momentum_anisotropy",
    "eccentricity_2",
    "eccentricity_3",
    "pl_over_pt",
    "off_diagonal",
    "entropy",
  ];
  expect(
    figure("halved thresholds", Math.max(...keys.map((key) => relative(rows[0][key], rows[1][key])))),
  ).toBeLessThan(1e-3);
});

test.each([[], ["medium.zeta_over_s=0"]])(
  "a trace with its own relaxation time meets no safeguard in hot cells: %s",
  async (...settings) => {
    const simulation = await simulate(
      await loadConfig(join(root, "test/cases/hot-safeguard/config.toml"), [...settings, "time.end=3.6"]),
    );
    await simulation.run();
    expect(simulation.safeguards.limited_hot_cells).toBe(0);
  },
);

test("off-diagonals held at zero stay zero, and the flow still converges", async () => {
  const peaks = [];
  for (const step_scale of [1, 0.5, 0.25]) {
    const grid = { cells: [50, 50, 1], spacing: [0.2, 0.2, 1] };
    const simulation = await simulate(
      { grid, initial, medium: { off_diagonals: false }, time: { start: 0.6, end: 2, step_scale } },
      { fields: fieldsOn(grid, lumps) },
    );
    await simulation.run();
    expect((await simulation.snapshot()).pressure.subarray(3 * 2500).every((p) => p === 0)).toBe(true);
    peaks.push(simulation.history.at(-1).max_energy_density);
  }
  expect(relative(peaks[1], peaks[2])).toBeLessThan(0.7 * relative(peaks[0], peaks[1]));
});

test("a non-finite cell ends the run with its place and time, and the last good state is kept", async () => {
  const grid = { coordinates: "cartesian", cells: [16, 1, 1], spacing: [0.01, 1, 1] };
  const fields = fieldsOn(grid, (x) => ({ E: x > 0.04 ? 1e37 : 1 }));
  const simulation = await simulate(
    { grid, initial, medium: { eos: "conformal" }, time: { start: 0, end: 1 } },
    { fields },
  );
  await expect(simulation.run()).rejects.toThrow(/non-finite value appeared at x = 0.0\d5, y = 0, z = 0 at time 0.004/);
  expect(simulation.safeguards.non_finite_cells).toBeGreaterThan(0);
  expect((await simulation.snapshot()).energyDensity.every(Number.isFinite)).toBe(true);
});

test.each([
  { start: 3, end: 9, step_scale: 8 },
  { start: 3, step_scale: 2 },
])("an unstable step ends the run even if the safeguards keep it finite: %o", async (time) => {
  const grid = { cells: [60, 60, 1], spacing: [0.2, 0.2, 1] };
  const simulation = await simulate({ grid, initial, time }, { fields: fieldsOn(grid, lumps) });
  await expect(simulation.run()).rejects.toThrow(/unstable: by time [\d.]+ fm the floor has added/);
  expect(simulation.steps).toBeLessThanOrEqual(48);
});

test("a grid that cannot fit is refused with what it needs", async () => {
  const create = (cells, on) => evolve({ grid: { cells, spacing: [1, 1, 1] }, initial: { type: "bjorken" } }, { on });
  await expect(create([2000, 2000, 2000], gpu)).rejects.toThrow(/needs 8000000000 cells and 1133.5 GiB/);
  await expect(create([300, 300, 300], { ...gpu, memory: 2 ** 30 })).rejects.toThrow(
    /needs 3.9 GiB of device memory; .* has 1.0 GiB/,
  );
});

test("Simulation: steps, stops, callbacks, overlapping calls and its end", async () => {
  const seen = [];
  const simulation = await simulate('initial.type = "bjorken"\ntime.end = 2\noutput.snapshots = [0.5, 1.25]', {
    onSnapshot: ({ time }) => seen.push(time),
  });
  expect(simulation.adapter).toEqual(describeAdapter(device.adapterInfo));
  await Promise.all([simulation.step(3), simulation.step()]);
  expect(simulation.steps).toBe(4);
  await expect(simulation.advanceTo(0.1)).rejects.toThrow(InputError);
  await simulation.run();
  expect([seen, simulation.time, simulation.finished]).toEqual([[0.5, 1.25], 2, true]);
  expect(simulation.history.map((row) => row.time)).toEqual(expect.arrayContaining([0.5, 1.25, 2]));
  simulation.destroy();
  await expect(simulation.snapshot()).rejects.toThrow(/destroyed/);
  await expect(Simulation.create({ initial: { type: "bjorken", temprature: 1 } }, { device })).rejects.toThrow(
    /did you mean initial.temperature/,
  );
});
