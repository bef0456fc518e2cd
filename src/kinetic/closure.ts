import { exponents } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import type { Statistics } from "./statistics.js";

/**
 * The closure as polynomials in the pressures, which keeps the matching out of the time step. With k = K/(E - B)
 * sorted downward and t = tr k, the variables are x = (k_2/k_1)^(1/4), y = (k_3/k_2)^(1/2), r = sqrt(1 - t), each
 * mapped to [-1, 1], and the dilution s. The massless outputs are F_12/k_2, F_13/k_3 and F_23/k_3; the diagonal
 * follows from sum_l F_kl = k_k. With mass, each of the six F_kl/(t min(k_k, k_l)) gains (1 - t) times an output of
 * `fine` or `coarse`. Every table is a list of outputs, each a list of coefficients.
 */
export interface ClosureTables {
  massless: number[][];
  massive: Record<Statistics, Record<"densest" | Resolution, number[][]>>;
}

/** Exponents of (x, y). */
export const MASSLESS_TERMS = exponents(2, 7);
/** Exponents of (x, y, r). */
export const DENSEST_TERMS = exponents(3, 3);
/** Exponents of (x^2, y, r, s). The dependence on r is the strongest and those on y and s are weak; the degrees follow. */
const massiveTerms = (degrees: number[]): number[][] =>
  degrees.flatMap((degree, s) =>
    exponents(3, 9)
      .filter(([x, y, r]) => x + 1.5 * y + 0.75 * r <= degree)
      .map((term) => [...term, s]),
  );
/** The predictor's error reaches the result only times the step, so a coarse table serves it. */
export const MASSIVE_TERMS = { fine: massiveTerms([7, 5, 3.5]), coarse: massiveTerms([4, 2.5, 1]) };
export type Resolution = keyof typeof MASSIVE_TERMS;

export const shapeVariables = (k: Vec3): Vec3 => [
  2 * (k[1] / k[0]) ** 0.25 - 1,
  2 * Math.sqrt(k[2] / k[1]) - 1,
  2 * Math.sqrt(Math.max(1 - k[0] - k[1] - k[2], 0)) - 1,
];

/** The singular part of ln(E / N m^4) of the densest distribution with these k; the table `densest` has the rest. */
export const densestLeading = (k: Vec3): number =>
  0.5 * Math.log(k[0] * k[1] * k[2]) - 2 * Math.log(1 - k[0] - k[1] - k[2]);

/** s runs from 0 at mhat = 0 to 1 at infinite mhat. `deficit` is ln(densest E / E). */
export const dilution = (deficit: number): number => Math.max(deficit, 0) / (Math.max(deficit, 0) + 1.5);

export const massiveVariables = (k: Vec3, s: number): number[] => [
  2 * Math.sqrt(k[1] / k[0]) - 1,
  ...shapeVariables(k).slice(1),
  s,
];

export const monomials = (terms: number[][], at: number[]): number[] =>
  terms.map((term) => term.reduce((product, power, i) => product * at[i] ** power, 1));

export const evaluate = (coefficients: number[], basis: number[]): number =>
  coefficients.reduce((total, c, i) => total + c * basis[i], 0);
