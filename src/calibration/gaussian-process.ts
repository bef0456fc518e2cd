// One smooth function of the parameters, which lie between 0 and 1, from noisy values of unit variance.
//
// k = A (1 + s + s^2 / 3) e^-s + B (1 + x.x'), with s^2 = 5 sum ((x - x') / length)^2 and x about the middle: Matern 5/2
// over a plane. Each point's own noise counts with a fitted factor, above a fitted floor.

import { dotOfRows, factorise, halfLogDeterminant, inverse, solve, solveLower } from "../math/cholesky.js";
import { range, sum } from "../math/numerics.js";
import { minimise } from "./minimise.js";

const EVALUATIONS = 35;
/** Keeps the matrix positive where the values have no noise. */
const JITTER = 1e-8;
/** The logarithms of A, B, the factor and the floor, and then of each length: a start, and the width of a normal prior about it. */
const SCALES = [
  { start: 0, width: 3 },
  { start: 0, width: 3 },
  { start: 0, width: 2 },
  { start: -5, width: 5 },
];
const LENGTH = { start: 0.8, width: 1.5 };

export interface Prediction {
  mean: number;
  variance: number;
}

interface Kernel {
  curved: number;
  flat: number;
  factor: number;
  floor: number;
  /** 5 / length^2 */
  rates: Float64Array;
}

function kernelOf(logarithms: number[]): Kernel {
  const [curved, flat, factor, floor, ...lengths] = logarithms.map(Math.exp);
  return { curved, flat, factor, floor, rates: Float64Array.from(lengths, (length) => 5 / length ** 2) };
}

function distance(a: Float64Array, b: Float64Array, rates: Float64Array): number {
  let square = 0;
  for (let k = 0; k < a.length; k++) square += rates[k] * (a[k] - b[k]) * (a[k] - b[k]);
  return Math.sqrt(square);
}

const matern = (s: number): number => (1 + s + (s * s) / 3) * Math.exp(-s);
const plane = (a: Float64Array, b: Float64Array): number => 1 + dotOfRows(a, 0, b, 0, a.length);
const centred = (x: ArrayLike<number>): Float64Array => new Float64Array(x).map((value) => value - 0.5);

export class GaussianProcess {
  private readonly points: Float64Array[];
  private readonly kernel: Kernel;
  private readonly lower: Float64Array;
  private readonly weights: Float64Array;
  /** The weights' sums of 1 and x, which give the plane's part of the mean. */
  private readonly slopes: Float64Array;
  private readonly level: number;

  /** `noise` has variances. Without a `kernel`, it fits one. */
  constructor(
    points: number[][],
    private readonly values: number[],
    private readonly noise: number[],
    kernel?: Kernel,
  ) {
    this.points = points.map(centred);
    this.kernel = kernel ?? this.fitted();
    this.lower = this.factorised(this.kernel);
    this.weights = solve(this.lower, Float64Array.from(values));
    this.level = sum(this.weights);
    this.slopes = this.points[0].map((_, k) => sum(this.weights.map((weight, i) => weight * this.points[i][k])));
  }

  private fitted(): Kernel {
    const priors = [...SCALES, ...Array.from(this.points[0], () => LENGTH)];
    const cost = (logarithms: number[]): { value: number; gradient: number[] } => {
      const { value, gradient } = this.misfit(kernelOf(logarithms));
      const pulls = priors.map(({ start, width }, k) => (logarithms[k] - start) / width);
      return {
        value: pulls.reduce((total, pull) => total + (pull * pull) / 2, value),
        gradient: pulls.map((pull, k) => gradient[k] + pull / priors[k].width),
      };
    };
    return kernelOf(
      minimise(
        cost,
        priors.map(({ start }) => start),
        EVALUATIONS,
      ),
    );
  }

  /** With the same kernel, but without this point. */
  without(left: number): GaussianProcess {
    const kept = <T>(all: T[]): T[] => all.filter((_, i) => i !== left);
    const points = kept(this.points).map((point) => Array.from(point, (x) => x + 0.5));
    return new GaussianProcess(points, kept(this.values), kept(this.noise), this.kernel);
  }

  private factorised({ curved, flat, factor, floor, rates }: Kernel): Float64Array {
    const { points, noise } = this;
    const n = points.length;
    const matrix = new Float64Array(n * n);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++)
        matrix[i * n + j] = curved * matern(distance(points[i], points[j], rates)) + flat * plane(points[i], points[j]);
      matrix[i * n + i] += factor * noise[i] + floor + JITTER;
    }
    return factorise(matrix, n);
  }

  /** -ln of the marginal likelihood; and its gradient, tr((K^-1 - w w^T) dK) / 2. */
  private misfit(kernel: Kernel): { value: number; gradient: Float64Array } {
    const { points, values, noise } = this;
    const { curved, flat, factor, floor, rates } = kernel;
    const n = points.length;
    const lower = this.factorised(kernel);
    const weights = solve(lower, Float64Array.from(values));
    const inverted = inverse(lower, n);
    const gradient = new Float64Array(SCALES.length + rates.length);
    for (let i = 0; i < n; i++) {
      for (let j = 0; j <= i; j++) {
        const a = points[i];
        const b = points[j];
        const share = (inverted[i * n + j] - weights[i] * weights[j]) * (i === j ? 0.5 : 1);
        const s = distance(a, b, rates);
        const decay = share * curved * Math.exp(-s);
        gradient[0] += decay * (1 + s + (s * s) / 3);
        gradient[1] += share * flat * plane(a, b);
        if (i === j) gradient[2] += share * factor * noise[i];
        if (i === j) gradient[3] += share * floor;
        const slope = (decay * (1 + s)) / 3;
        for (let k = 0; k < rates.length; k++)
          gradient[SCALES.length + k] += slope * rates[k] * (a[k] - b[k]) * (a[k] - b[k]);
      }
    }
    return {
      value: dotOfRows(weights, 0, Float64Array.from(values), 0, n) / 2 + halfLogDeterminant(lower, n),
      gradient,
    };
  }

  /** The variance has the floor: what is too rough to be learnt. */
  at(given: ArrayLike<number>): Prediction {
    const { points, weights, lower } = this;
    const { curved, flat, floor, rates } = this.kernel;
    const x = centred(given);
    const row = new Float64Array(points.length);
    for (let i = 0; i < row.length; i++)
      row[i] = curved * matern(distance(x, points[i], rates)) + flat * plane(x, points[i]);
    const mean = dotOfRows(row, 0, weights, 0, row.length);
    solveLower(lower, row);
    const unknown = curved + flat * plane(x, x) - dotOfRows(row, 0, row, 0, row.length);
    return { mean, variance: Math.max(unknown, 0) + floor + JITTER };
  }

  /** The mean and its gradient, which cost far less than the variance. */
  slopeAt(given: ArrayLike<number>): { mean: number; gradient: Float64Array } {
    const { points, weights, slopes } = this;
    const { curved, flat, rates } = this.kernel;
    const x = centred(given);
    const pulls = new Float64Array(x.length);
    let mean = flat * (this.level + dotOfRows(x, 0, slopes, 0, x.length));
    for (let i = 0; i < points.length; i++) {
      const point = points[i];
      const s = distance(x, point, rates);
      const decay = curved * weights[i] * Math.exp(-s);
      mean += decay * (1 + s + (s * s) / 3);
      const slope = (decay * (1 + s)) / 3;
      for (let k = 0; k < x.length; k++) pulls[k] += slope * (point[k] - x[k]);
    }
    return { mean, gradient: pulls.map((pull, k) => rates[k] * pull + flat * slopes[k]) };
  }

  /** What a further point's own noise adds. */
  noiseOf(variance: number): number {
    return this.kernel.factor * variance;
  }

  /** Each point's value as the others predict it, with its noise. */
  leftOut(): Prediction[] {
    const n = this.points.length;
    const inverted = inverse(this.lower, n);
    return range(n).map((i) => ({
      mean: this.values[i] - this.weights[i] / inverted[i * n + i],
      variance: 1 / inverted[i * n + i],
    }));
  }
}
