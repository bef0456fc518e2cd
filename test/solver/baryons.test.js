import { expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { rowLayout } from "../../src/formats/surface-rows.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { HBARC } from "../../src/kinetic/statistics.js";
import { findRoot, range, sum } from "../../src/math/numerics.js";
import { hotQcd } from "../../src/medium/equation-of-state.js";
import { TABLE_POINTS } from "../../src/medium/equilibrium.js";
import { buildMedium } from "../../src/setup/matter.js";
import { figure, relative, worst } from "../support/data.js";
import { simulate } from "../support/gpu.js";
import { hadronDistribution, matchingOf, rowsOf, slowMoments } from "../support/hadrons.js";

const DENSE = { eos: "hotqcd", baryons: true };
const mediumOf = (medium) => buildMedium(checkConfig({ initial: { type: "bjorken" }, medium }, "test", "."), "test");
const medium = await mediumOf(DENSE);

/** The published form of the pressure, and E, n and s as its numerical derivatives. */
function stateAt(T, mu) {
  const pressure = (t, m) => {
    const chi = (0.2164 * (1 - 0.3287 * (0.154 / t) ** 2)) / (1 + (0.1464 / t) ** 9.6);
    const q = (0.07 + 0.93 / (1 + (t / 0.15) ** 10)) ** -0.5;
    return hotQcd(t).pressure + (t ** 4 * chi * q * q * (Math.cosh(m / (q * t)) - 1)) / HBARC ** 3;
  };
  const s = (pressure(T + 1e-6, mu) - pressure(T - 1e-6, mu)) / 2e-6;
  const n = (pressure(T, mu + 1e-6) - pressure(T, mu - 1e-6)) / 2e-6;
  return { E: T * s + mu * n - pressure(T, mu), P: pressure(T, mu), n, s };
}

test("the dense medium has the published pressure, and its sound is causal over the whole table", () => {
  for (const [T, mu] of [
    [0.13, 0.4],
    [0.155, 0.2],
    [0.2, 0.5],
    [0.4, 0.9],
  ]) {
    const { E, P, n, s } = stateAt(T, mu);
    const found = [medium.temperature(E, n), medium.potential(E, n), medium.pressure(E, n), medium.entropy(E, n)];
    expect(Math.max(...[T, mu, P, s].map((value, k) => relative(found[k], value)))).toBeLessThan(2e-3);
  }
  for (let row = 0; row < medium.table.length; row += 12 * TABLE_POINTS) {
    const sounds = range(TABLE_POINTS).map((i) => medium.table[row + 4 * i + 1]);
    expect([Math.min(...sounds) > 0, Math.max(...sounds) < 0.6], `row ${row / (12 * TABLE_POINTS)}`).toEqual([
      true,
      true,
    ]);
  }
});

test("ideal Bjorken flow keeps s / n, and a state beyond the table is counted", async () => {
  const { E, n, s } = stateAt(0.28, 0.45);
  const config = {
    initial: { type: "bjorken", energy_density: E, baryon_density: n },
    medium: { ...DENSE, eta_over_s: 0 },
    time: { start: 1, end: 9 },
  };
  const simulation = await simulate(config);
  await simulation.run();
  const { energyDensity, baryonDensity } = await simulation.snapshot();
  expect(relative(baryonDensity[0], n / 9)).toBeLessThan(1e-5);
  expect(
    figure(
      "s / n in Bjorken flow",
      relative(medium.entropy(energyDensity[0], baryonDensity[0]) / baryonDensity[0], s / n),
    ),
  ).toBeLessThan(1e-3);
  expect(simulation.safeguards.beyond_table_cells).toBe(0);

  const overfull = await simulate({ ...config, initial: { type: "bjorken", energy_density: 2, baryon_density: 3 } });
  await overfull.step(3);
  expect(overfull.safeguards.beyond_table_hot_cells).toBe(3);
});

test("n converges at second order in ideal Gubser flow", async () => {
  const errorOn = async (cells) => {
    const step = 8 / cells;
    const simulation = await simulate({
      initial: { type: "gubser", baryon_ratio: 0.1 },
      grid: { cells: [cells, cells, 1], spacing: [step, step, 1] },
      medium: { eos: "conformal", eta_over_s: 0, baryons: true },
      time: { start: 1, end: 1.5 },
    });
    // n is proportional to 1 / (tau (1 + 2 (tau^2 + r^2) + (tau^2 - r^2)^2))
    const shape = (tau, i) => {
      const r2 = sum([i % cells, Math.floor(i / cells)].map((k) => ((k + 0.5) * step - 4) ** 2));
      return r2 > 6 ? 0 : 1 / (tau * (1 + 2 * (tau * tau + r2) + (tau * tau - r2) ** 2));
    };
    const middle = (cells * (cells + 1)) / 2;
    const scale = (await simulation.snapshot()).baryonDensity[middle] / shape(1, middle);
    await simulation.run();
    const { baryonDensity } = await simulation.snapshot();
    const exact = range(cells * cells).map((i) => scale * shape(1.5, i));
    return sum(exact.map((n, i) => (n > 0 ? Math.abs(baryonDensity[i] - n) : 0))) / sum(exact);
  };
  expect(figure("order of n in Gubser flow", Math.log2((await errorOn(80)) / (await errorOn(160))))).toBeGreaterThan(
    1.8,
  );
});

test("a contact between two s / n at one pressure drifts without making waves", async () => {
  const grid = { coordinates: "cartesian", boundary: "periodic", cells: [64, 1, 1], spacing: [0.2, 1, 1] };
  const baryonDensity = range(64).map((i) => 0.3 + 0.25 * Math.sin((2 * Math.PI * i) / 64));
  const energyDensity = baryonDensity.map((n) => findRoot((E) => medium.pressure(E, n) - 0.2, 1, 0.2));
  const fields = { energyDensity, baryonDensity, velocity: range(3 * 64).map((i) => (i < 64 ? 0.75 : 0)) };
  const simulation = await simulate(
    { grid, initial: { type: "fields" }, medium: DENSE, time: { start: 0, end: 16 / 3 } },
    { fields },
  );
  await simulation.run();
  const moved = await simulation.snapshot();
  expect(
    worst(
      moved.baryonDensity,
      range(64).map((i) => baryonDensity[(i + 48) % 64]),
    ),
  ).toBeLessThan(3e-3);
  expect(
    figure("waves from a contact", worst(moved.velocity.subarray(0, 64), fields.velocity.slice(0, 64))),
  ).toBeLessThan(3e-4);
});

test("the hadron gas takes an element's n, with no strangeness and the charge of nuclei", async () => {
  const gas = await loadGas({ widths: false });
  const elements = [
    [0.3, 0.05],
    [0.3, 0.17],
    [0.02, 0.01],
    [0.3, -0.03],
  ].map(([E, n]) => ({ E, n, P: [0.17 * E, 0.15 * E, 0.1 * E, 0, 0, 0] }));
  const matching = { ...matchingOf(gas), medium, layout: rowLayout({ baryons: true }), lambdaLimit: 1.1 };
  const { lambda, kappa, fugacity, potentials } = await hadronDistribution(matching, rowsOf(elements));
  for (const [i, { E, n, P }] of elements.entries()) {
    const charges = (species) => [species.baryon, species.strangeness, species.charge];
    const bins = gas.bins.map((bin) => ({
      ...bin,
      weight:
        fugacity[i] *
        bin.weight *
        Math.exp(sum(charges(gas.species[bin.species]).map((q, k) => q * potentials[3 * i + k]))),
    }));
    const found = slowMoments(
      { ...gas, bins },
      lambda[i],
      range(3).map((k) => 1 / kappa[6 * i + k]),
    );
    const net = range(3).map((k) =>
      sum([...found.densities].map(([id, density]) => density * charges(gas.species[gas.indexOf(id)])[k])),
    );
    expect(figure("charges of the dense gas", worst(net, [n, 0, 0.4 * n]) / Math.abs(n))).toBeLessThan(4e-3);
    expect(
      figure(
        "E and P of the dense gas",
        Math.max(relative(found.E, E), ...range(3).map((k) => relative(found.P[k], P[k]))),
      ),
    ).toBeLessThan(5e-3);
  }
});
