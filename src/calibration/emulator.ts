// All observables of a design: their leading principal components, with a Gaussian process for each.

import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { columnOf, mean, range, sum } from "../math/numerics.js";
import { GaussianProcess, type Prediction } from "./gaussian-process.js";

const GREATEST_COMPONENTS = 12;
/** An observable counts half in the components where this share of its variance is noise. */
const NOISY_SHARE = 0.15;

/** By point: the parameters, from 0 to 1; the observables; and their statistical errors. */
export interface Simulations {
  points: number[][];
  values: number[][];
  errors: number[][];
}

export class Emulator {
  readonly centre: number[];
  /** observables = centre + z basis, with z of unit variance. */
  readonly basis: number[][];
  /** The covariance of what the components leave out. */
  readonly remainder: number[][];
  readonly processes: GaussianProcess[] = [];
  /** z = projections (observables - centre) */
  private readonly projections: number[][];

  constructor(private readonly simulations: Simulations) {
    const { values, errors } = simulations;
    const columns = range(values[0].length);
    this.centre = columns.map((k) => mean(columnOf(values, k)));
    const variances = columns.map((k) => mean(columnOf(values, k).map((y) => (y - this.centre[k]) ** 2)));
    const noises = columns.map((k) => mean(columnOf(errors, k).map((error) => error ** 2)));
    // Over their spread alone, noisy observables would take the components from small changes of precise ones.
    const scales = columns.map(
      (k) => Math.sqrt(variances[k] * (1 + (noises[k] / variances[k] / NOISY_SHARE) ** 2)) || 1,
    );
    const standard = new Matrix(values.map((row) => row.map((y, k) => (y - this.centre[k]) / scales[k])));
    const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
      standard.transpose().mmul(standard).div(values.length),
      { assumeSymmetric: true },
    );
    const all = columns
      .map((n) => ({ spread: Math.sqrt(Math.max(realEigenvalues[n], 0)), direction: eigenvectorMatrix.getColumn(n) }))
      .sort((a, b) => b.spread - a.spread);
    const noise = columns.map((k) => noises[k] / scales[k] ** 2);
    // A component that is hardly more than the points' noise has nothing to be learnt.
    const isSignal = ({ spread, direction }: (typeof all)[number], n: number): boolean =>
      spread > 1e-4 && (n === 0 || spread ** 2 > 1.3 * sum(direction.map((share, k) => share * share * noise[k])));
    const kept = all.filter(isSignal).slice(0, GREATEST_COMPONENTS);
    const inUnits = ({ spread, direction }: (typeof all)[number]): number[] =>
      direction.map((share, k) => spread * share * scales[k]);
    this.basis = kept.map(inUnits);
    this.projections = kept.map(({ spread, direction }) => direction.map((share, k) => share / (spread * scales[k])));
    const left = all.filter((one) => !kept.includes(one)).map(inUnits);
    this.remainder = columns.map((i) => columns.map((j) => sum(left.map((row) => row[i] * row[j]))));
  }

  /** About the products that one gradient takes. */
  get work(): number {
    const { points } = this.simulations;
    return points.length * points[0].length * this.basis.length;
  }

  /** Fits the next component. Gives the share that is done. */
  train(): number {
    const { points, values, errors } = this.simulations;
    const n = this.processes.length;
    const projection = this.projections[n];
    const z = values.map((row) => sum(row.map((y, k) => projection[k] * (y - this.centre[k]))));
    this.processes.push(
      new GaussianProcess(
        points,
        z,
        errors.map((row) => this.noiseIn(n, row)),
      ),
    );
    return this.processes.length / this.basis.length;
  }

  private noiseIn(component: number, errors: number[]): number {
    return sum(errors.map((error, k) => (this.projections[component][k] * error) ** 2));
  }

  private observablesOf(components: Prediction[]): Prediction[] {
    return this.centre.map((centre, k) => ({
      mean: centre + sum(components.map((z, n) => z.mean * this.basis[n][k])),
      variance: this.remainder[k][k] + sum(components.map((z, n) => z.variance * this.basis[n][k] ** 2)),
    }));
  }

  /** With `errors`, it predicts a simulation that has them. */
  at(x: number[], errors?: number[]): Prediction[] {
    return this.observablesOf(
      this.processes.map((process, n) => {
        const { mean, variance } = process.at(x);
        return { mean, variance: variance + (errors ? process.noiseOf(this.noiseIn(n, errors)) : 0) };
      }),
    );
  }

  /** Each point of the design, from the others. The components and the kernels are still those of all. */
  leftOut(): Prediction[][] {
    const components = this.processes.map((process) => process.leftOut());
    return this.simulations.points.map((_, i) => this.observablesOf(components.map((own) => own[i])));
  }
}

const NINETY_PERCENT = 1.645;

/** For each observable its R^2, and the share of the values within their 90% intervals. */
export function scoresOf(predicted: Prediction[][], values: number[][]): { r2: number; coverage: number }[] {
  return values[0].map((_, k) => {
    const own = columnOf(values, k);
    const centre = mean(own);
    const misses = own.map((y, i) => y - predicted[i][k].mean);
    return {
      r2: 1 - sum(misses.map((miss) => miss * miss)) / sum(own.map((y) => (y - centre) ** 2)),
      coverage: mean(
        misses.map((miss, i) => Number(Math.abs(miss) <= NINETY_PERCENT * Math.sqrt(predicted[i][k].variance))),
      ),
    };
  });
}
