import { expect, test } from "vitest";
import { fieldsOn, figure, readCsv, reference, relative } from "../support/data.js";
import { evolve } from "../support/gpu.js";

// Where the closure holds: against the exact Boltzmann equation with transverse flow.
const exact = readCsv(reference("boltzmann-ellipse.csv"));

test.each([
  // eta/s, the opacity, and the closure's known excess of momentum anisotropy at 4 fm.
  [0.08, 5.4, 0.004],
  [0.16, 2.7, 0.02],
  [0.32, 1.3, 0.09],
  [0.8, 0.54, 0.4],
  [2.4, 0.18, 1.55],
])(
  "at eta/s = %d the opacity is %d, the transverse energy is right, and the anisotropy too large by %d",
  async (eta_over_s, opacity, excess) => {
    const grid = { cells: [110, 128, 1], spacing: [0.15, 0.15, 1] };
    const evolution = await evolve(
      {
        grid,
        time: { start: 0.2, end: 4 },
        medium: { eos: "conformal", eta_over_s },
        initial: { type: "fields" },
        output: { snapshots: [1, 2, 3] },
      },
      { fields: fieldsOn(grid, (x, y) => ({ E: 60 * Math.exp((-x * x) / 2 - (y * y) / 4.5) })) },
    );
    while (!evolution.done) await evolution.advance();
    const pairs = exact
      .filter((row) => row.eta_over_s === eta_over_s)
      .map((row) => [evolution.progress.history.rows.find(({ time }) => time === row.time), row]);
    const energyError = Math.max(
      ...pairs.map(([ours, theirs]) => relative(ours.transverse_energy, theirs.transverse_energy)),
    );
    const ratios = pairs.map(([ours, theirs]) => ours.momentum_anisotropy / theirs.momentum_anisotropy);
    figure(`Boltzmann at eta/s = ${eta_over_s}: transverse energy; anisotropy ratios`, [energyError, ...ratios]);
    expect(energyError).toBeLessThan(0.005);
    expect(relative(ratios[3], 1 + excess)).toBeLessThan(0.015);
    expect(relative(evolution.progress.opacity, opacity)).toBeLessThan(0.04);
  },
);
