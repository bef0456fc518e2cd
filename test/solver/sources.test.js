import { expect, test } from "vitest";
import { bytesOf, sha256, toHex } from "../../src/formats/files/bytes.js";
import { HBARC } from "../../src/kinetic/statistics.js";
import { blocks } from "../../src/math/grid.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { run } from "../support/command.js";
import { cellOf, eachCell, figure, fileWith, relative, worst } from "../support/data.js";
import { evolve, simulate } from "../support/gpu.js";
import { linearWake } from "../support/linear-hydro.js";
import { energyMomentum } from "../support/matrices.js";

const BOX = { coordinates: "cartesian", boundary: "periodic", cells: [12, 10, 8], spacing: [0.4, 0.4, 0.5] };
const conformal = { eos: "conformal" };
const totalOf = (deposits) => range(4).map((mu) => sum(deposits.map(({ momentum }) => momentum[mu])));
const gridTotal = (row) => [row.energy, row.momentum_x, row.momentum_y, row.momentum_z];

test("a periodic box gains the deposited four-momentum to rounding, at its edges, its start and its end too", async () => {
  const random = new Random(1);
  const deposits = [0, 1, ...range(200).map(() => random.uniform())].map((time) => ({
    time,
    position: range(3).map(() => random.uniform(-3, 3)),
    momentum: [0.5, random.uniform(0, 0.4), random.uniform(-0.3, 0.1), random.uniform(0, 0.2)],
  }));
  const simulation = await simulate({
    grid: BOX,
    time: { start: 0, end: 1 },
    initial: { type: "bjorken", temperature: 0.2 },
    source: {},
  });
  await simulation.deposit(deposits);
  await simulation.run();
  const [before, after] = [simulation.history[0], simulation.history.at(-1)].map(gridTotal);
  expect(
    figure(
      "sources in a box",
      worst(
        after.map((p, mu) => p - before[mu]),
        totalOf(deposits),
      ) / after[0],
    ),
  ).toBeLessThan(3e-7);
  expect(Math.abs(simulation.history.at(-1).energy_balance)).toBeLessThan(3e-7);
  expect(simulation.sources).toMatchObject({ deposits: 202, waiting: 0, overdriven_cells: 0 });
});

/** The lab frame's four-momentum on a slice of constant tau. */
async function labTotal(simulation) {
  const state = await simulation.snapshot();
  const total = [0, 0, 0, 0];
  const volume = state.time * simulation.grid.spacing.reduce((a, b) => a * b);
  eachCell(simulation.grid, (_x, _y, eta, i) => {
    const [E, px, py, pz] = energyMomentum(cellOf(state, i))[0];
    const lab = [E * Math.cosh(eta) + pz * Math.sinh(eta), px, py, pz * Math.cosh(eta) + E * Math.sinh(eta)];
    for (const mu of range(4)) total[mu] += volume * lab[mu];
  });
  return total;
}

test("sources wake the vacuum, keep the run going, and give the lab's four-momentum at any rapidity, to second order", async () => {
  const deposits = [
    [1.3, 2.1, 0.2],
    [1.6, -0.8, 0.3],
  ].map(([time, eta, lead]) => ({
    time,
    position: [0.4, -0.3, eta],
    momentum: [20 * Math.cosh(eta + lead), 4, -3, 20 * Math.sinh(eta + lead)],
  }));
  const errors = [];
  for (const refinement of [2, 4]) {
    const simulation = await simulate({
      grid: { cells: [20, 20, 36 * refinement], spacing: [0.5, 0.5, 0.25 / refinement] },
      time: { start: 1, step_scale: 1 / refinement },
      medium: conformal,
      initial: { type: "vacuum" },
      source: { width: 0.6, eta_width: 0.4 },
      freezeout: { temperature: 0.16 },
    });
    expect(simulation.finished).toBe(true);
    await simulation.deposit(deposits);
    await simulation.run();
    expect(simulation.time).toBeGreaterThan(1.6);
    errors.push(worst(await labTotal(simulation), totalOf(deposits)) / totalOf(deposits)[0]);
    expect(Math.abs(simulation.history.at(-1).energy_balance)).toBeLessThan(0.01);
  }
  figure("sources in Milne coordinates, lab four-momentum", errors);
  expect(errors[1]).toBeLessThan(Math.min(5e-4, errors[0] / 3));
});

test("a weak jet makes the Mach cone and the diffusion wake of linearised hydrodynamics", async () => {
  const problem = { side: 24, width: 0.5, loss: 0.05, speed: 1, from: -7, time: 13, nu: (0.04 * HBARC) / 0.3 };
  const grid = { ...BOX, cells: [192, 192, 1], spacing: [0.125, 0.125, 1] };
  const simulation = await simulate({
    grid,
    time: { start: 0, end: problem.time },
    medium: { ...conformal, eta_over_s: 0.04 },
    initial: { type: "bjorken", temperature: 0.3 },
    source: { width: problem.width, jets: [{ from: [problem.from, 0, 0], loss: problem.loss, length: problem.time }] },
  });
  const [background] = (await simulation.snapshot()).energyDensity;
  await simulation.run();
  const state = await simulation.snapshot();
  const exact = linearWake(problem);
  const cells = [];
  eachCell(grid, (x, y, _, i) => {
    const [E, px] = energyMomentum(cellOf(state, i))[0];
    cells.push({ x, y, i, energy: E - background, momentum: px });
  });
  const misfit = (name, where) => {
    const pairs = cells.filter(where).map((c) => [c[name], exact[name](c.x, c.y)]);
    return Math.sqrt(sum(pairs.map(([a, b]) => (a - b) ** 2)) / sum(pairs.map(([, b]) => b * b)));
  };
  const cone = misfit("energy", ({ i }) => i % 23 === 0);
  const wake = misfit("momentum", ({ x, y }) => Math.abs(y) < 0.1 && x > -6 && x < 2);

  // The crest of the cone in two rows, from a parabola through its highest cells.
  const crestAt = (y) => {
    const row = cells.filter((c) => Math.abs(c.y - y) < 0.01);
    const top = row.indexOf(row.reduce((a, b) => (b.energy > a.energy ? b : a)));
    const [left, middle, right] = row.slice(top - 1, top + 2).map((c) => c.energy);
    return row[top].x + (0.0625 * (left - right)) / (left - 2 * middle + right);
  };
  // Further out the front is the circle that the jet's start sent out.
  const angle = Math.atan(1.5 / (crestAt(1.0625) - crestAt(2.5625)));
  figure("cone and wake against linear theory; the cone's angle over asin(c_s)", [
    cone,
    wake,
    angle / Math.asin(Math.sqrt(1 / 3)),
  ]);
  expect(Math.max(cone, wake)).toBeLessThan(0.03);
  expect(relative(Math.sin(angle), Math.sqrt(1 / 3))).toBeLessThan(0.03);
});

test("what cannot be deposited is reported", async () => {
  const file = fileWith(
    [
      "# x y eta tau px py pz E",
      "0 0 0 0.7 0 0 0 3",
      "9 0 0 0.7 0 0 0 2",
      "0 0 0 0.1 0 0 0 5",
      "0 0 0 7.0 0 0 0 1",
      "2 2 0 0.6 4 0 0 1",
    ].join("\n"),
  );
  const { summary, stderr } = await run(
    "[grid]\ncells = [40, 40, 1]\nspacing = [0.25, 0.25, 1]\n[time]\nend = 0.75\n[initial]\ntype = 'vacuum'",
    `source.file=${file}`,
  );
  expect(summary.sources).toMatchObject({ deposits: 2, four_momentum: [4, 4, 0, 0], left_out: 3, left_out_energy: 8 });
  expect(summary.sources.excess_momentum).toBeCloseTo(4 - summary.final.momentum_x, 1);
  for (const message of [
    /outside the grid.*line 3/,
    /before the time 0.5.*line 4/,
    /after the end.*line 5/,
    /more momentum than their energy/,
  ])
    expect(stderr).toMatch(message);

  const simulation = await simulate({ grid: { ...BOX, boundary: "outflow" }, initial: { type: "vacuum" }, source: {} });
  const good = { time: 1, position: [0, 0, 0], momentum: [1, 0, 0, 0] };
  await expect(simulation.deposit([good, { ...good, position: [0, 3, 0] }])).rejects.toThrow(
    /deposit 1: lies outside the grid/,
  );
  await expect(simulation.deposit([{ ...good, time: 0.2 }])).rejects.toThrow(/before the time 0.5/);
  await expect(simulation.deposit([{ ...good, momentum: [1, 0, 0] }])).rejects.toThrow(/momentum of 4/);
  expect(simulation.sources.waiting).toBe(0);
});

test("no bit of a run with sources depends on skipped vacuum or on the batches", async () => {
  const config = {
    grid: { cells: [40, 24, 9], spacing: [0.4, 0.4, 0.5] },
    time: { start: 1, end: 3 },
    medium: conformal,
    initial: { type: "vacuum" },
    source: {
      jets: [
        { from: [-4, 1, 0.6], loss: 5, length: 0.6 },
        { from: [5, -1, -0.5], angle: 2, loss: 5, length: 1.5 },
      ],
    },
  };
  const outcomes = [];
  for (const [tuning, limit] of [[{ skipVacuum: false }], [{}, 1]]) {
    const evolution = await evolve(config, { tuning });
    while (!evolution.done) await evolution.advance(limit);
    outcomes.push([
      evolution.progress,
      toHex(await sha256(bytesOf(await evolution.solver.read(blocks(evolution.setup.grid)[0])))),
    ]);
  }
  expect(outcomes[1]).toEqual(outcomes[0]);
});
