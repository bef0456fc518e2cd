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

/** Adds a relative error in quadrature. */
export const widened = ({ value, error }: Estimate, relative: number): Estimate => ({
  value,
  error: value === undefined || error === undefined ? undefined : Math.hypot(error, relative * value),
});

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
