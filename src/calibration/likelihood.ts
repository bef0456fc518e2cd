// With C the data's covariance and B the basis, the data fix the components to N = (B C^-1 B^T)^-1, about
// z = N B C^-1 (data - centre). The likelihood is a Gaussian of z(x) - z, whose covariance is N and the emulator's.

import { dotOfRows, factorise, halfLogDeterminant, inverse, solve, solveLower } from "../math/cholesky.js";
import type { Emulator } from "./emulator.js";

/** The likelihood at one point, from the emulator's means. Its `variances` are dear, and change slowly. */
export interface Evaluation {
  variances(): number[];
  logarithmWith(variances: number[]): number;
}

export type Likelihood = (x: number[]) => Evaluation;

export function likelihoodOf(
  { centre, basis, remainder, processes }: Emulator,
  data: number[],
  covariance: number[][],
): Likelihood {
  const size = basis.length;
  const lower = factorise(
    Float64Array.from(covariance.flatMap((row, i) => row.map((c, j) => c + remainder[i][j]))),
    data.length,
  );
  const rows = basis.map((row) => solveLower(lower, Float64Array.from(row)));
  const offset = solveLower(
    lower,
    Float64Array.from(data, (y, k) => y - centre[k]),
  );
  const dot = (a: Float64Array, b: Float64Array): number => dotOfRows(a, 0, b, 0, a.length);
  const information = factorise(Float64Array.from(rows.flatMap((a) => rows.map((b) => dot(a, b)))), size);
  const measured = solve(
    information,
    Float64Array.from(rows, (row) => dot(row, offset)),
  );
  const noise = inverse(information, size);
  return (x) => {
    const components = processes.map((process) => process.at(x));
    return {
      variances: () => components.map(({ variance }) => variance()),
      logarithmWith(variances) {
        const total = noise.slice();
        for (let n = 0; n < size; n++) total[n * size + n] += variances[n];
        factorise(total, size);
        const pulls = solveLower(
          total,
          measured.map((z, n) => components[n].mean - z),
        );
        return -dot(pulls, pulls) / 2 - halfLogDeterminant(total, size);
      },
    };
  };
}

/** Of independent data, each with the number of its components and the parameters that it takes. */
export function jointLikelihood(
  parts: { likelihood: Likelihood; components: number; columns: number[] }[],
): Likelihood {
  return (x) => {
    const each = parts.map(({ likelihood, columns }) => likelihood(columns.map((k) => x[k])));
    return {
      variances: () => each.flatMap((one) => one.variances()),
      logarithmWith(variances) {
        const left = [...variances];
        return each.reduce((total, one, n) => total + one.logarithmWith(left.splice(0, parts[n].components)), 0);
      },
    };
  };
}
