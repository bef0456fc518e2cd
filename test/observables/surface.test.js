import { expect, test } from "vitest";
import { blocks, cellCount } from "../../src/math/grid.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { cellOf, eachCell, fieldsOn, figure, relative } from "../support/data.js";
import { lumps } from "../support/events.js";
import { evolve, simulate } from "../support/gpu.js";
import { energyMomentum } from "../support/matrices.js";
import { columnsOf, elementsOf, fluxOf, volumeOf } from "../support/surfaces.js";

/** The surface T = 0.15 of the prescribed field at(t, x, y, z) = { T, u }, found by the kernels between these times. */
async function surfaceOf(grid, times, at) {
  const { solver, setup } = await evolve(
    {
      grid,
      medium: { eos: "conformal" },
      initial: { type: "bjorken" },
      time: { start: 1, end: 2 },
    },
    { tuning: { skipVacuum: false } },
  );
  const { batch } = solver;
  const [block] = blocks(setup.grid);
  const perT4 = setup.medium.energyAtTemperature(1);
  const cellsAt = (n) => {
    const data = new Float32Array(12 * cellCount(grid));
    eachCell(grid, (x, y, z, i) => {
      const { T, u = [0, 0, 0] } = at(times[n], x, y, z);
      data.set([...u, perT4 * T ** 4], 4 * i);
    });
    return data;
  };
  // The field takes the place of the step's own kernels.
  await solver.restore(times[0], 0, () => cellsAt(0));
  batch.schedule.overActive = (
    (original) =>
    (kernel, ...rest) => {
      if (!["predict", "correct"].includes(kernel.pipeline.label)) original(kernel, ...rest);
    }
  )(batch.schedule.overActive.bind(batch.schedule));
  for (let step = 1; step < times.length; step++) {
    solver.write(step % 2, block, cellsAt(step));
    await solver.advance([{ to: times[step] }], {});
  }
  return elementsOf(columnsOf(await solver.takeSurface()));
}

const between = (from, to, steps) => range(steps + 1).map((n) => from + ((to - from) * n) / steps);

function expectSecondOrder(name, [coarse, fine], bound) {
  figure(`${name}: error on the finer grid, order`, [fine, Math.log2(coarse / fine)]);
  expect(fine).toBeLessThan(bound);
  expect(Math.log2(coarse / fine)).toBeGreaterThan(1.8);
}

test("a Bjorken slab has the volume tau A, to second order", async () => {
  const errors = [];
  // The isotherm, at tau = 3, cuts a step in the same proportion on both grids.
  for (const h of [0.2, 0.1]) {
    const grid = { boundary: "periodic", cells: [4, 3, 1], spacing: [0.5, 1, 1] };
    const elements = await surfaceOf(grid, between(3 - 2.5 * h, 3 + 1.5 * h, 4), (tau) => ({
      T: 0.15 * (3 / tau) ** (1 / 3),
    }));
    errors.push(relative(sum(elements.map(volumeOf)), 3 * 6));
  }
  expectSecondOrder("Bjorken slab", errors, 1e-3);
});

test("a shrinking sphere has its area and flux, to second order", async () => {
  const [areas, fluxes] = [[], []];
  for (const n of [16, 32]) {
    const grid = { coordinates: "cartesian", cells: [n, n, n], spacing: [5 / n, 5 / n, 5 / n] };
    // R = 2 - t/2, from t = 0 to 2.
    const elements = await surfaceOf(grid, between(0, 2, n / 2), (t, x, y, z) => ({
      T: 0.15 * Math.exp((2 - t / 2 - Math.hypot(x - 0.03, y, z + 0.05)) / 2),
    }));
    areas.push(relative(sum(elements.map(({ normal }) => Math.hypot(...normal.slice(1)))), (4 * Math.PI * 2 * 7) / 3));
    fluxes.push(relative(sum(elements.map(({ normal }) => normal[0])), (4 * Math.PI * 7) / 3));
  }
  expectSecondOrder("shrinking sphere, area", areas, 0.01);
  expectSecondOrder("shrinking sphere, flux", fluxes, 0.01);
});

test("the ideal Gubser isotherm passes the entropy that was inside it, to second order", async () => {
  const gubser = (tau, r) => ({
    T: (0.3 * 2 ** (2 / 3)) / (tau * (1 + 2 * (tau * tau + r * r) + (tau * tau - r * r) ** 2)) ** (1 / 3),
    radial: Math.sinh(Math.atanh((2 * tau * r) / (1 + tau * tau + r * r))),
  });
  const inside = sum(
    range(400000).map((i) => {
      const r = (i + 0.5) * 1e-5;
      const { T, radial } = gubser(1, r);
      return T > 0.15 ? 2 * Math.PI * r * 1e-5 * (T / 0.15) ** 3 * Math.hypot(1, radial) : 0;
    }),
  );
  const errors = [];
  for (const n of [40, 80]) {
    const elements = await surfaceOf(
      { cells: [n, n, 1], spacing: [7 / n, 7 / n, 1] },
      between(1, 3.2, n / 2),
      (tau, x, y) => {
        const { T, radial } = gubser(tau, Math.hypot(x, y));
        return { T, u: [x, y, 0].map((c) => (c * radial) / Math.hypot(x, y)) };
      },
    );
    errors.push(relative(sum(elements.map(volumeOf)), inside));
  }
  expectSecondOrder("Gubser isotherm", errors, 0.005);
});

test.each([[[24, 20, 1]], [[10, 9, 8]], [[1, 9, 8]]])(
  "the normals of a closed surface sum to zero, even through noise: %j",
  async (cells) => {
    const random = new Random(7);
    const grid = { coordinates: "cartesian", boundary: "periodic", cells, spacing: [0.3, 0.2, 0.4] };
    const elements = await surfaceOf(grid, between(0, 1, 8), (t) => ({
      T: t === 0 || t === 1 ? 0.1 : random.uniform(0.1, 0.2),
    }));
    const size = sum(elements.map(({ normal }) => Math.hypot(...normal)));
    expect(elements.length).toBeGreaterThan(500);
    for (const mu of range(4))
      expect(Math.abs(sum(elements.map(({ normal }) => normal[mu]))) / size).toBeLessThan(1e-7);
  },
);

test.each([
  ["2+1D, viscous", [60, 60, 1], [0.16, 0.16, 1], 0.2],
  ["2+1D, ideal", [60, 60, 1], [0.16, 0.16, 1], 0],
  ["3+1D, viscous", [32, 32, 24], [0.25, 0.25, 0.3], 0.2],
  ["3+1D, ideal", [32, 32, 24], [0.25, 0.25, 0.3], 0],
])("what leaves through the surface is what was inside: %s", async (name, cells, spacing, eta_over_s) => {
  const grid = { cells, spacing };
  const fields = fieldsOn(grid, (x, y, eta) => ({ ...lumps(x / 1.15, y / 1.15, eta), u: [0.25, -0.15, 0] }));
  const elements = [];
  const simulation = await simulate(
    { grid, medium: { eta_over_s }, initial: { type: "fields" }, time: { start: 1 } },
    { fields, onSurface: (part) => elements.push(...elementsOf(part)) },
  );
  const volume = spacing[0] * spacing[1] * (cells[2] > 1 ? spacing[2] : 1);
  // In 3+1D the Cartesian energy is conserved outright. In 2+1D the energy per unit eta pays the work T^zz.
  const conserved = ([e, x, y, z], eta) => [e * Math.cosh(eta) + z * Math.sinh(eta), x, y];
  const inside = async () => {
    const [state, totals] = [await simulation.snapshot(), [0, 0, 0, 0, 0]];
    eachCell(grid, (_x, _y, eta, i) => {
      if (state.temperature[i] <= 0.15) return;
      const cell = cellOf(state, i);
      const T = energyMomentum(cell);
      const entropy = ((cell.E + cell.P[0]) / state.temperature[i]) * Math.hypot(1, ...cell.u);
      for (const [k, value] of [...conserved(T[0], eta), entropy, T[3][3] / state.time].entries())
        totals[k] += state.time * volume * value;
    });
    return totals;
  };
  const start = await inside();
  let [work, rate] = [0, start[4]];
  while (cells[2] === 1 && !simulation.finished) {
    const before = simulation.time;
    await simulation.step();
    const next = (await inside())[4];
    [work, rate] = [work + ((rate + next) / 2) * (simulation.time - before), next];
  }
  await simulation.run();
  expect(simulation.touchedBoundary).toBe(false);
  const out = range(3).map((k) => sum(elements.map((element) => conserved(fluxOf(element), element.at[3])[k])));
  const errors = [relative(out[0] + work, start[0]), relative(out[1], start[1]), relative(out[2], start[2])];
  if (eta_over_s === 0) errors.push(relative(sum(elements.map((e) => (volumeOf(e) * (e.E + e.P[0])) / e.T)), start[3]));
  expect(Math.max(...figure(`surface balance, ${name}`, errors))).toBeLessThan(0.01);
});
