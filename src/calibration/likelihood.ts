// With C the data's covariance and B the basis, the data fix the components to N = (B C^-1 B^T)^-1, about
// z = N B C^-1 (data - centre). The likelihood is a Gaussian of z(x) - z, whose covariance is N and the emulator's.

import { dotOfRows, factorise, halfLogDeterminant, inverse, solve, solveLower } from "../math/cholesky.js";
import { mean, sum } from "../math/numerics.js";
import type { Emulator } from "./emulator.js";

export interface Likelihood {
  logarithm(x: number[]): number;
  /** Its gradient, with the emulator's variances held at their mean over these points: they are dear, and change slowly. */
  gradientNear(points: number[][]): (x: number[]) => number[];
}

export interface Data {
  values: number[];
  covariance: number[][];
}

export function likelihoodOf(
  { centre, basis, remainder, processes }: Pick<Emulator, "centre" | "basis" | "remainder" | "processes">,
  { values, covariance }: Data,
): Likelihood {
  const size = basis.length;
  const lower = factorise(
    Float64Array.from(covariance.flatMap((row, i) => row.map((c, j) => c + remainder[i][j]))),
    values.length,
  );
  const rows = basis.map((row) => solveLower(lower, Float64Array.from(row)));
  const offset = solveLower(
    lower,
    Float64Array.from(values, (y, k) => y - centre[k]),
  );
  const dot = (a: Float64Array, b: Float64Array): number => dotOfRows(a, 0, b, 0, a.length);
  const information = factorise(Float64Array.from(rows.flatMap((a) => rows.map((b) => dot(a, b)))), size);
  const measured = solve(
    information,
    Float64Array.from(rows, (row) => dot(row, offset)),
  );
  const noise = inverse(information, size);
  const factorWith = (variances: number[]): Float64Array => {
    const total = noise.slice();
    for (let n = 0; n < size; n++) total[n * size + n] += variances[n];
    return factorise(total, size);
  };
  return {
    logarithm(x) {
      const components = processes.map((process) => process.at(x));
      const factor = factorWith(components.map(({ variance }) => variance));
      const pulls = solveLower(
        factor,
        measured.map((z, n) => components[n].mean - z),
      );
      return -dot(pulls, pulls) / 2 - halfLogDeterminant(factor, size);
    },
    gradientNear(points) {
      const factor = factorWith(processes.map((process) => mean(points.map((x) => process.at(x).variance))));
      return (x) => {
        const components = processes.map((process) => process.slopeAt(x));
        const pulls = solve(
          factor,
          measured.map((z, n) => z - components[n].mean),
        );
        return x.map((_, k) => components.reduce((total, { gradient }, n) => total + pulls[n] * gradient[k], 0));
      };
    },
  };
}

/** Of independent data, each with the parameters that it takes. */
export function jointLikelihood(parts: { likelihood: Likelihood; columns: number[] }[]): Likelihood {
  const partOf = (x: number[], columns: number[]): number[] => columns.map((k) => x[k]);
  return {
    logarithm: (x) => sum(parts.map(({ likelihood, columns }) => likelihood.logarithm(partOf(x, columns)))),
    gradientNear(points) {
      const each = parts.map(({ likelihood, columns }) =>
        likelihood.gradientNear(points.map((x) => partOf(x, columns))),
      );
      return (x) => {
        const total = x.map(() => 0);
        for (const [n, { columns }] of parts.entries())
          for (const [k, slope] of each[n](partOf(x, columns)).entries()) total[columns[k]] += slope;
        return total;
      };
    },
  };
}
