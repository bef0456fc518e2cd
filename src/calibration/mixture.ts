// A mixture of Gaussians that is fitted to points of the unit cube, by expectation and maximisation.

import { dotOfRows, factorise, halfLogDeterminant, solveLower, timesLower } from "../math/cholesky.js";
import { range, sum } from "../math/numerics.js";
import type { Random } from "../math/random.js";

const COMPONENTS = 4;
const ROUNDS = 15;

/** The weighted mean and covariance of points. */
export function momentsOf(
  points: number[][],
  weights = points.map(() => 1),
): { centre: number[]; covariance: Float64Array } {
  const size = points[0].length;
  const total = sum(weights);
  const centre = range(size).map((k) => sum(points.map((x, n) => weights[n] * x[k])) / total);
  const covariance = new Float64Array(size * size);
  for (const [n, x] of points.entries())
    for (let i = 0; i < size; i++)
      for (let j = 0; j < size; j++)
        covariance[i * size + j] += (weights[n] * (x[i] - centre[i]) * (x[j] - centre[j])) / total;
  // The points are few, and may lie in a plane.
  for (let k = 0; k < size; k++) covariance[k * (size + 1)] = 1.02 * covariance[k * (size + 1)] + 1e-14;
  return { centre, covariance };
}

interface Component {
  centre: number[];
  /** Cholesky's factor of the covariance. */
  lower: Float64Array;
}

function densityOf({ centre, lower }: Component, x: number[]): number {
  const pulls = solveLower(
    lower,
    Float64Array.from(x, (own, k) => own - centre[k]),
  );
  return Math.exp(-dotOfRows(pulls, 0, pulls, 0, x.length) / 2 - halfLogDeterminant(lower, x.length)) + 1e-300;
}

/** Its components have equal weights, so that a mode with few points is not neglected. */
export class Mixture {
  private components: Component[];

  constructor(points: number[][], random: Random) {
    const size = points[0].length;
    const whole = momentsOf(points).covariance;
    const lower = factorise(whole.slice(), size);
    this.components = range(COMPONENTS).map(() => ({
      centre: points[Math.floor(random.uniform(0, points.length))],
      lower,
    }));
    for (const _ of range(ROUNDS)) {
      const densities = points.map((x) => this.components.map((component) => densityOf(component, x)));
      this.components = range(COMPONENTS).map((c) => {
        const weights = densities.map((own) => own[c] / sum(own));
        const { centre, covariance } = momentsOf(points, weights);
        // A component with few points leans on the covariance of all.
        const leaning = size / (size + sum(weights));
        const widened = covariance.map((own, k) => own + leaning * whole[k]);
        return { centre, lower: factorise(widened, size) };
      });
    }
  }

  /** Up to a constant. */
  logarithm(x: number[]): number {
    return Math.log(sum(this.components.map((component) => densityOf(component, x))));
  }

  /** A point within the cube, or none if a hundred fall outside. */
  draw(random: Random): number[] | undefined {
    for (let tries = 0; tries < 100; tries++) {
      const { centre, lower } = this.components[Math.floor(random.uniform(0, COMPONENTS))];
      const normal = Float64Array.from(centre, () => random.normal());
      const x = timesLower(lower, normal).map((offset, k) => centre[k] + offset);
      if (x.every((own) => own > 0 && own < 1)) return x;
    }
    return undefined;
  }
}
