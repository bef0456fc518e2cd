import { signedRoot } from "./correlators.js";
import { findRoot, range, sum } from "./numerics.js";

/** A value and its standard error. One event gives no error, and none gives no value. */
export interface Estimate {
  value?: number;
  error?: number;
}

export function meanOf(values: number[]): Estimate {
  const n = values.length;
  if (n === 0) return {};
  const value = sum(values) / n;
  return { value, error: n > 1 ? Math.sqrt(sum(values.map((x) => (x - value) ** 2)) / (n * (n - 1))) : undefined };
}

/**
 * A function of the means of some columns, with its error from how far each event moves it. Events that are `spread`
 * evenly along their order scatter only about its trend, so their error comes from the differences of neighbours.
 */
export function functionOfMeans(
  columns: number[][],
  estimate: (means: number[]) => number,
  { spread = false } = {},
): Estimate {
  const n = columns[0].length;
  const means = columns.map((column) => sum(column) / n);
  const value = estimate(means);
  if (!Number.isFinite(value)) return {};
  const step = 1e-6;
  const pulls = range(n).map(
    (event) => (estimate(means.map((mean, k) => mean + step * (columns[k][event] - mean))) - value) / step,
  );
  const differences = sum(pulls.slice(1).map((pull, k) => (pull - pulls[k]) ** 2));
  const error = spread ? Math.sqrt(differences / (2 * n * (n - 1))) : meanOf(pulls).error;
  return { value, error: error !== undefined && Number.isFinite(error) ? error : undefined };
}

/** Adds a relative error in quadrature. */
export const widened = ({ value, error }: Estimate, relative: number): Estimate => ({
  value,
  error: value === undefined || error === undefined ? undefined : Math.hypot(error, relative * value),
});

/** <a><b> without bias, from the means of a, b and a b over `count` events. */
export const productOfMeans = (a: number, b: number, ab: number, count: number): number =>
  (count * a * b - ab) / (count - 1);

/**
 * Values with the mean of `ys` and less scatter, where y is nearly proportional to an x whose true mean is known:
 * y - slope (x - <x>). Each event's slope comes from the other events, so it is independent of that event's x, and the
 * correction has no bias.
 */
export function withControlVariate(ys: number[], xs: number[], trueMean: number): number[] {
  const ySum = sum(ys);
  const xSum = sum(xs);
  return ys.map((y, n) => y - ((ySum - y) / (xSum - xs[n])) * (xs[n] - trueMean));
}

/** That slope divides by the other events' x, so without any one of them their mean must still be near the true one. */
export function suitsAsControl(xs: number[], trueMean: number): boolean {
  const total = sum(xs);
  return xs.every((x) => (total - x) / (xs.length - 1) > trueMean / 10);
}

/** The rms by which the signed root of value + error z misses that of `value`, over a normal z. */
function errorOfRoot(value: number, error: number, order: number): number {
  const nodes = range(400).map((n) => (n - 199.5) / 40);
  const weights = nodes.map((z) => Math.exp(-0.5 * z * z));
  const misses = nodes.map(
    (z, n) => weights[n] * (signedRoot(value + error * z, order) - signedRoot(value, order)) ** 2,
  );
  return Math.sqrt(sum(misses) / sum(weights));
}

/** The signed root of an estimate. Near 0 its error has the chance that the sign is the other one. */
export function rootOf({ value, error }: Estimate, order: number): Estimate {
  if (value === undefined) return {};
  return { value: signedRoot(value, order), error: error && errorOfRoot(value, error, order) };
}

/** The inverse of `rootOf`. */
export function raised(root: number, rootError: number, order: number): Required<Estimate> {
  const value = Math.sign(root) * Math.abs(root) ** order;
  if (order === 1 || rootError === 0) return { value, error: rootError };
  const guess = Math.log(order * rootError * Math.max(Math.abs(root), rootError) ** (order - 1));
  return {
    value,
    error: Math.exp(findRoot((x) => Math.log(errorOfRoot(value, Math.exp(x), order) / rootError), guess)),
  };
}

/** A mean with weights. Only the events that have a weight can give it an error. */
export function weightedMean(values: number[], weights: number[], options?: { spread: boolean }): Estimate {
  const columns = [values.map((x, n) => x * weights[n]), weights];
  const { value, error } = functionOfMeans(columns, ([total, weight]) => total / weight, options);
  return { value, error: weights.filter((weight) => weight > 0).length > 1 ? error : undefined };
}
