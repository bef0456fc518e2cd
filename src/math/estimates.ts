import { range, sum } from "./numerics.js";

/** A value and its standard error. One event gives no error, and none gives no value. */
export interface Estimate {
  value?: number;
  error?: number;
}

/** The mean of `count` values from their sum and their sum of squares. */
export function meanFromSums(count: number, total: number, squares: number): Estimate {
  if (count === 0) return {};
  const value = total / count;
  return {
    value,
    error: count > 1 ? Math.sqrt(Math.max(squares / count - value * value, 0) / (count - 1)) : undefined,
  };
}

export function meanOf(values: number[]): Estimate {
  const n = values.length;
  if (n === 0) return {};
  const value = sum(values) / n;
  return { value, error: n > 1 ? Math.sqrt(sum(values.map((x) => (x - value) ** 2)) / (n * (n - 1))) : undefined };
}

/** A function of the means of some columns over `count` events, with its error from leaving out each event in turn. */
export function jackknife(columns: number[][], estimate: (means: number[], count: number) => number): Estimate {
  const n = columns[0].length;
  const totals = columns.map(sum);
  const value = estimate(
    totals.map((total) => total / n),
    n,
  );
  if (!Number.isFinite(value)) return {};
  const without = range(n).map((left) =>
    estimate(
      totals.map((total, k) => (total - columns[k][left]) / (n - 1)),
      n - 1,
    ),
  );
  const { error } = meanOf(without);
  return { value, error: error !== undefined && Number.isFinite(error) ? (n - 1) * error : undefined };
}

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
