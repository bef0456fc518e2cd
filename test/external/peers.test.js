import { expect, test } from "vitest";
import { HBARC } from "../../src/index.js";
import { cellOf, external, figure, readCsv, relative } from "../support/data.js";
import { simulate } from "../support/gpu.js";
import { expectConsistent, readForeign } from "../support/surfaces.js";

test.each([
  ["etas0p2", 0.2],
  ["ideal", 0],
])("the cross-check event agrees with MUSIC: %s", async (name, eta_over_s) => {
  const music = readCsv(external(`cross/music_conformal_${name}-history.csv`));
  const simulation = await simulate({
    grid: { cells: [201, 201, 1], spacing: [0.15, 0.15, 1] },
    medium: { eos: "conformal", degeneracy: 45.728, eta_over_s },
    initial: { type: "trento", file: external("cross/event.dat"), normalization: 14 },
  });
  for (const tau of [2, 4, 6]) {
    await simulation.advanceTo(tau);
    const [theirs, ours] = [music.find((row) => Math.abs(row.tau_fm - tau) < 1e-6), simulation.history.at(-1)];
    const centre = (await simulation.snapshot()).energyDensity[100 * 201 + 100];
    const [energy, transverse, anisotropy] = figure(
      `MUSIC, ${name}, tau = ${tau}: central E, transverse energy, momentum anisotropy`,
      [
        centre / theirs.e_centre_GeV_fm3,
        ours.transverse_energy / theirs.dET_deta_GeV,
        ours.momentum_anisotropy / theirs.momentum_anisotropy,
      ].map((ratio) => ratio - 1),
    ).map(Math.abs);
    expect.soft(Math.max(energy, transverse)).toBeLessThan(0.015);
    expect.soft(anisotropy).toBeLessThan(0.03);
  }
  expect(simulation.safeguards.limited_hot_cells).toBe(0);
});

test.each([1, 3, 10])("the closure stays close to exact kinetic theory at 4 pi eta/s = %i", async (n) => {
  const rows = readCsv(external(`boltzmann/xi10_4pi_etas${n}.csv`));
  const plOverPt = (row) => (1 - row.pi_over_Peq) / (1 + row.pi_over_Peq / 2);
  const simulation = await simulate({
    medium: { eos: "conformal", eta_over_s: n / (4 * Math.PI) },
    initial: { type: "bjorken", temperature: 0.6, pl_over_pt: plOverPt(rows[0]) },
    time: { start: 0.25, step_scale: 0.2 },
  });
  let [temperature, anisotropy] = [0, 0];
  for (const row of rows) {
    await simulation.advanceTo(row.tau_fm);
    const state = await simulation.snapshot();
    const { P } = cellOf(state, 0);
    temperature = Math.max(temperature, relative(state.temperature[0], row.T_per_fm * HBARC));
    anisotropy = Math.max(anisotropy, Math.abs(P[2] / P[0] - plOverPt(row)));
  }
  figure(`kinetic theory, 4 pi eta/s = ${n}: T, P_L/P_T`, [temperature, anisotropy]);
  expect(temperature).toBeLessThan(0.02);
  expect(anisotropy).toBeLessThan(0.04);
});

test.each([
  ["music-2d.bin", "music"],
  ["music-3d-first1000.bin", "music"],
  ["vah-first500.dat", "vah"],
])("the reader of our surfaces also reads %s", (name, format) => {
  const elements = readForeign(external(`surfaces/${name}`), format);
  expectConsistent(elements, 1e-4);
  expect(elements.reduce((total, { volume }) => total + volume, 0)).toBeGreaterThan(0);
});
