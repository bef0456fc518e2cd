import { exponents } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import type { Statistics } from "./statistics.js";

/**
 * The closure as polynomials in the pressures, which keeps the matching out of the time step. With k = K/(E - B)
 * sorted downward and t = tr k, the variables are x = (k_2/k_1)^(1/4), y = (k_3/k_2)^(1/2), r = sqrt(1 - t), each
 * mapped to [-1, 1], and the dilution s. The six outputs are F_12/(t k_2), F_13/(t k_3), F_23/(t k_3) and the d_k of
 * sum_l F_kl = t k_k (1 + (1 - t) d_k). Every table is a list of outputs, each a list of coefficients.
 */
export interface ClosureTables {
  massless: number[][];
  massive: Record<Statistics, { densest: number[][]; closure: number[][] }>;
}

/** Exponents of (x, y). */
export const MASSLESS_TERMS = exponents(2, 8);
/** Exponents of (x, y, r). */
export const DENSEST_TERMS = exponents(3, 4);
/** Exponents of (x, y, r, s). The dependence on s is weak, so its terms have a lower degree in the rest. */
export const MASSIVE_TERMS = [6, 4, 3].flatMap((degree, s) => exponents(3, degree).map((term) => [...term, s]));

export const shapeVariables = (k: Vec3): Vec3 => [
  2 * (k[1] / k[0]) ** 0.25 - 1,
  2 * Math.sqrt(k[2] / k[1]) - 1,
  2 * Math.sqrt(Math.max(1 - k[0] - k[1] - k[2], 0)) - 1,
];

/** The singular part of ln(E / N m^4) of the densest distribution with these k; the table `densest` has the rest. */
export const densestLeading = (k: Vec3): number =>
  0.5 * Math.log(k[0] * k[1] * k[2]) - 2 * Math.log(1 - k[0] - k[1] - k[2]);

/** s runs from 0 at mhat = 0 to 1 at infinite mhat. `deficit` is ln(densest E / E). */
export const dilution = (deficit: number): number => Math.max(deficit, 0) / (Math.max(deficit, 0) + 2);

export const monomials = (terms: number[][], at: number[]): number[] =>
  terms.map((term) => term.reduce((product, power, i) => product * at[i] ** power, 1));

export const evaluate = (coefficients: number[], basis: number[]): number =>
  coefficients.reduce((total, c, i) => total + c * basis[i], 0);
