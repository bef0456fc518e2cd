import { expect, test } from "vitest";
import { HBARC, moments } from "../../src/index.js";
import { range } from "../../src/math/numerics.js";
import {
  COMPONENTS,
  cellOf,
  eachCell,
  fieldsOn,
  figure,
  readCsv,
  reference,
  relative,
  worst,
} from "../support/data.js";
import { simulate } from "../support/gpu.js";
import { flow, GUBSER_MEDIUM, gubserAt, movedGubserAt } from "../support/gubser.js";
import { energyMomentum } from "../support/matrices.js";

const KAPPA = [1.1, 0.8, 4, 0.4, -0.7, 0.3];
const pressures = (row) => COMPONENTS.map((c) => row[`P_${c}`]);

async function bjorkenError(medium, initial, rows) {
  const simulation = await simulate({
    medium,
    initial: { type: "bjorken", ...initial },
    time: { start: rows[0].tau, step_scale: 0.2 },
  });
  let error = 0;
  for (const row of rows) {
    await simulation.advanceTo(row.tau);
    const { E, P, u } = cellOf(await simulation.snapshot(), 0);
    error = Math.max(error, worst([E, ...P], [row.E, ...pressures(row)]) / row.E, ...u.map(Math.abs));
  }
  expect(simulation.safeguards.limited_cells).toBe(0);
  return error;
}

test.each([
  ["conformal", 3e-4, {}],
  ["massive", 1e-3, { mass: 0.5 }],
])("Bjorken flow of the %s gas, to %f of E", async (eos, tolerance, more) => {
  const error = await bjorkenError(
    { eos, degeneracy: 40, eta_over_s: 0.2, ...more },
    { lambda: 0.6, kappa: KAPPA },
    readCsv(reference(`bjorken-${eos}.csv`)),
  );
  expect(figure(`Bjorken, ${eos}`, error)).toBeLessThan(tolerance);
});

test("Bjorken flow of the QCD medium, to 1e-3 of E", async () => {
  const rows = readCsv(reference("bjorken-hotqcd.csv"));
  expect(
    figure(
      "Bjorken, HotQCD",
      await bjorkenError({ eta_over_s: 0.2 }, { energy_density: rows[0].E, pressure: pressures(rows[0]) }, rows),
    ),
  ).toBeLessThan(1e-3);
});

test.each([
  [0, "boltzmann", 3e-4],
  [0.5, "boltzmann", 1e-3],
  [0.8, "bose", 1e-3],
  [0.8, "fermi", 1e-3],
])("free streaming at m = %f, %s", async (mass, statistics, tolerance) => {
  const gas = { mass, degeneracy: 40, statistics };
  const rows = [1, 2, 5, 20].map((s) => {
    const m = moments(
      0.6,
      KAPPA.map((k, i) => k * [1, 1, s * s, 1, s, s][i]),
      gas,
    );
    return {
      tau: 0.25 * s,
      E: m.energyDensity,
      ...Object.fromEntries(COMPONENTS.map((c, i) => [`P_${c}`, m.pressure[i]])),
    };
  });
  const error = await bjorkenError(
    { eos: "massive", ...gas, eta_over_s: Number.POSITIVE_INFINITY },
    { lambda: 0.6, kappa: KAPPA },
    rows,
  );
  expect(figure(`free streaming, m = ${mass}, ${statistics}`, error)).toBeLessThan(tolerance);
});

test.each([0.002, 1e-5])(
  "the stiff range keeps the Navier-Stokes shear and bulk pressures, at viscosity %f",
  async (viscosity) => {
    const simulation = await simulate({
      medium: { eta_over_s: 5 * viscosity, zeta_over_s: viscosity },
      initial: { type: "bjorken", temperature: 0.25 },
      time: { start: 1, step_scale: 0.2 },
    });
    await simulation.advanceTo(3);
    const state = await simulation.snapshot();
    const { E, P } = cellOf(state, 0);
    const mean = (P[0] + P[1] + P[2]) / 3;
    const unit = (viscosity * HBARC * (E + mean)) / state.temperature[0] / 3;
    expect(relative(P[0] - P[2], 10 * unit)).toBeLessThan(0.05);
    expect(relative(-simulation.history.at(-1).bulk * mean, unit)).toBeLessThan(0.05);
  },
);

test("ideal Bjorken flow of the QCD medium keeps its entropy", async () => {
  const simulation = await simulate({
    medium: { eta_over_s: 0 },
    initial: { type: "bjorken", temperature: 0.4 },
    time: { step_scale: 0.2 },
  });
  await simulation.run();
  expect(relative(simulation.history.at(-1).entropy, simulation.history[0].entropy)).toBeLessThan(2e-4);
  expect(simulation.history.at(-1).max_temperature).toBeCloseTo(0.15, 2);
});

test("the Gubser ODE and the moved flow meet their reference tables", () => {
  for (const row of readCsv(reference("gubser.csv"))) {
    const tau = Math.exp(row.rho);
    expect(relative((flow(tau, 0).temperature * tau) / HBARC, row.T_hat)).toBeLessThan(1e-5);
    expect(Math.abs(flow(tau, 0).plOverE - row.PL_over_E)).toBeLessThan(1e-5);
  }
  for (const row of readCsv(reference("gubser-moved.csv"))) {
    const { E, u, P } = movedGubserAt(row.tau, row.x, row.y, row.eta);
    expect(worst([E, ...P], [row.E, ...pressures(row)]) / E).toBeLessThan(5e-5);
    expect(worst(u, [row.u_x, row.u_y, row.u_z])).toBeLessThan(1e-7);
  }
});

/** The mean errors of E and of P^ij / E where `inside`. */
async function errorsOf(simulation, exact, inside) {
  await simulation.run();
  const state = await simulation.snapshot();
  const sums = [0, 0, 0];
  eachCell(simulation.grid, (x, y, z, i) => {
    if (!inside(x, y, z)) return;
    const [found, { E, P }] = [cellOf(state, i), exact(simulation.time, x, y, z)];
    sums[0] += relative(found.E, E);
    sums[1] += worst(
      found.P.map((p) => p / found.E),
      P.map((p) => p / E),
    );
    sums[2]++;
  });
  return [sums[0] / sums[2], sums[1] / sums[2]];
}

function expectSecondOrder(name, coarse, fine) {
  figure(`${name}: errors of E and P/E on the finer grid`, fine);
  for (const order of figure(
    `${name}: orders`,
    range(2).map((k) => Math.log2(coarse[k] / fine[k])),
  ))
    expect(order).toBeGreaterThan(1.8);
}

test("Gubser flow converges at second order", async () => {
  const errors = [];
  for (const n of [100, 200]) {
    const simulation = await simulate({
      grid: { cells: [n, n, 1], spacing: [10 / n, 10 / n, 1] },
      medium: GUBSER_MEDIUM,
      initial: { type: "gubser" },
      time: { start: 1, end: 2 },
    });
    errors.push(await errorsOf(simulation, gubserAt, (x, y) => Math.hypot(x, y) < 3));
  }
  expectSecondOrder("Gubser", ...errors);
});

test("the moved Gubser flow converges at second order in 3+1D", async () => {
  const errors = [];
  for (const n of [32, 64]) {
    const grid = { cells: [n, n, n / 2], spacing: [4.8 / n, 4.8 / n, 4.8 / n] };
    const fields = fieldsOn(grid, (x, y, eta) => movedGubserAt(1, x, y, eta));
    const simulation = await simulate(
      { grid, medium: GUBSER_MEDIUM, initial: { type: "fields" }, time: { start: 1, end: 1.5 } },
      { fields },
    );
    errors.push(
      await errorsOf(
        simulation,
        movedGubserAt,
        (x, y, eta) => Math.max(Math.abs(x), Math.abs(y)) < 1.5 && Math.abs(eta) < 0.45,
      ),
    );
  }
  expectSecondOrder("moved Gubser", ...errors);
});

const box = (cells, spacing) => ({ coordinates: "cartesian", boundary: "periodic", cells, spacing });

test.each(["conformal", "hotqcd"])("a periodic box conserves energy and momentum to rounding: %s", async (eos) => {
  const grid = box([14, 12, 10], [1 / 3.5, 1 / 3, 0.4]);
  const wave = (x) => Math.sin((Math.PI * x) / 2);
  const fields = fieldsOn(grid, (x, y, z) => ({
    E: 10 + 6 * wave(x + y) * wave(z + 1),
    u: [0.3 + 0.5 * wave(y), 0.4 * wave(z - x) - 0.2, 0.1 + 0.3 * wave(x)],
  }));
  const simulation = await simulate(
    { grid, medium: { eos }, initial: { type: "fields" }, time: { start: 0, end: 25 } },
    { fields },
  );
  const totals = async () => {
    const state = await simulation.snapshot();
    return range(state.energyDensity.length)
      .map((i) => energyMomentum(cellOf(state, i))[0])
      .reduce((a, b) => a.map((x, k) => x + b[k]));
  };
  const before = await totals();
  await simulation.run();
  expect(simulation.steps).toBeGreaterThan(200);
  expect(figure(`periodic box, ${eos}`, worst(await totals(), before) / before[0])).toBeLessThan(5e-6);
});

test.each([
  [0.02, 0],
  [0.005, 2],
])("a shear wave decays at the Navier-Stokes rate: eta/s = %f, axis %i", async (etaOverS, axis) => {
  const [n, length, T] = [128, 10, 0.3];
  const k = (2 * Math.PI) / length;
  const grid = box(
    [1, 1, 1].with(axis, n),
    range(3).map(() => length / n),
  );
  const E = (3 * 40 * T ** 4) / (Math.PI ** 2 * HBARC ** 3);
  const fields = fieldsOn(grid, (...r) => ({ E, u: [0, 0.01 * Math.sin(k * r[axis]), 0] }));
  const simulation = await simulate(
    {
      grid,
      medium: { eos: "conformal", eta_over_s: etaOverS },
      initial: { type: "fields" },
      time: { start: 0, end: 21 },
    },
    { fields },
  );
  const amplitude = async (time) => {
    await simulation.advanceTo(time);
    const { velocity } = await simulation.snapshot();
    return range(n).reduce((total, i) => total + velocity[n + i] * fields.velocity[n + i], 0);
  };
  const rate = Math.log((await amplitude(1)) / (await amplitude(21))) / 20;
  expect(figure(`shear wave, eta/s = ${etaOverS}`, relative(rate, (etaOverS * HBARC * k * k) / T))).toBeLessThan(0.01);
});

test("an ideal shock tube meets its exact solution", async () => {
  const [left, right, c] = [16, 1, 1 / Math.sqrt(3)];
  const fan = (v) => left * ((1 - v) / (1 + v)) ** (2 / (3 * c));
  const behindShock = (E) => (Math.sqrt(3) * (E - right)) / Math.sqrt((3 * E + right) * (3 * right + E));
  let [low, high] = [0, 0.6];
  while (high - low > 1e-12) {
    const v = (low + high) / 2;
    [low, high] = behindShock(fan(v)) > v ? [v, high] : [low, v];
  }
  const shock = Math.sqrt((3 * fan(low) + right) / (3 * (3 * right + fan(low))));
  const exact = (s) => (s > shock ? right : fan(Math.min(Math.max((s + c) / (1 + s * c), 0), low)));

  const grid = { coordinates: "cartesian", cells: [800, 1, 1], spacing: [0.0125, 1, 1] };
  const fields = fieldsOn(grid, (x) => ({ E: x < 0 ? left : right }));
  const simulation = await simulate(
    { grid, medium: { eos: "conformal", eta_over_s: 0 }, initial: { type: "fields" }, time: { start: 0, end: 4 } },
    { fields },
  );
  await simulation.run();
  const { energyDensity } = await simulation.snapshot();
  let [error, plateau] = [0, 0];
  eachCell(grid, (x, _y, _z, i) => {
    error += relative(energyDensity[i], exact(x / 4)) / 800;
    if (x > 0.5 && x < 4 * shock - 0.1) plateau = Math.max(plateau, relative(energyDensity[i], fan(low)));
  });
  figure("shock tube: mean error, worst on the plateau", [error, plateau]);
  expect(error).toBeLessThan(0.004);
  expect(plateau).toBeLessThan(0.005);
});
