// Gaussian fits to the pions' correlation function: C - 1 = lambda exp(-sum_i q_i^2 R_i^2).

import { HBARC } from "../../kinetic/statistics.js";
import type { Grid } from "../../math/grid.js";
import { LeastSquares } from "../../math/least-squares.js";
import { clamp, range, rounded, sum } from "../../math/numerics.js";
import type { SurfaceAccount } from "../gas/account.js";
import type { Tallies } from "./tallies.js";
import { KT_EDGES, Q_BINS } from "./tallies.js";

export const RADII = ["R_out", "R_side", "R_long"] as const;

/** Against k_T. Radii are in fm, and `pairs` is 0 where there is no fit. */
export type Femtoscopy = { edges: number[]; pairs: number[]; lambda: number[] } & Record<
  (typeof RADII)[number],
  number[]
>;

const LEAST_PAIRS = 500;

/** In GeV: the bins of q, which resolve the radii to be expected of a fireball of this life or size. */
export function qStepFor({ firstTime, lastTime, reach }: SurfaceAccount, grid: Grid): number {
  const life = grid.coordinates === "milne" ? lastTime : Math.max(lastTime - firstTime, ...reach);
  return (0.4 * HBARC) / clamp(0.45 * life, 1.2, 20);
}

/** Over a bin of q, in units of the bins: the mean of exp(-q^2 r^2), and of its derivative in ln r. */
function inBin(bin: number, radius: number): { value: number; slope: number } {
  const exponents = [0.125, 0.375, 0.625, 0.875].map((offset) => ((bin + offset) * radius) ** 2);
  return {
    value: sum(exponents.map((x) => Math.exp(-x))) / 4,
    slope: sum(exponents.map((x) => -2 * x * Math.exp(-x))) / 4,
  };
}

/** By the Gauss-Newton method in the logarithms, with each bin weighed by its pairs. Gives lambda and the radii in 1 / bin. */
function fitted(bins: { pairs: number; wave: number }[]): number[] | undefined {
  const found = [0.6, 0.4, 0.4, 0.4];
  for (let round = 0; round < 40; round++) {
    const [lambda, ...radii] = found;
    const [out, side, long] = radii.map((radius) => range(Q_BINS).map((bin) => inBin(bin, radius)));
    const system = new LeastSquares(4);
    for (const [n, { pairs, wave }] of bins.entries()) {
      const a = out[n % Q_BINS];
      const b = side[Math.floor(n / Q_BINS) % Q_BINS];
      const c = long[Math.floor(n / Q_BINS ** 2)];
      const model = lambda * a.value * b.value * c.value;
      const slopes = [
        model,
        lambda * a.slope * b.value * c.value,
        lambda * a.value * b.slope * c.value,
        lambda * a.value * b.value * c.slope,
      ];
      if (pairs > 0) system.add([0, 1, 2, 3], slopes, wave - model, Math.sqrt(pairs));
    }
    const steps = system.solve();
    for (const [k, step] of steps.entries()) found[k] *= Math.exp(clamp(step, -0.3, 0.3));
    if (steps.every((step) => Math.abs(step) < 1e-3)) return found;
  }
  return undefined;
}

export function femtoscopyOf(tallies: Tallies, qStep: number): Femtoscopy {
  const fits = range(KT_EDGES.length - 1).map((bin) => {
    const bins = tallies.correlation(bin);
    const pairs = sum(bins.map((one) => one.pairs));
    const found = pairs >= LEAST_PAIRS ? fitted(bins) : undefined;
    return found ? { pairs, found } : { pairs: 0, found: [0, 0, 0, 0] };
  });
  const column = (k: number, unit: number): number[] => fits.map(({ found }) => rounded(unit * found[k], 4));
  const [R_out, R_side, R_long] = [1, 2, 3].map((k) => column(k, HBARC / qStep));
  return { edges: KT_EDGES, pairs: fits.map(({ pairs }) => pairs), lambda: column(0, 1), R_out, R_side, R_long };
}
