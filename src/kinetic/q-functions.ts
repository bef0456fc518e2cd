import { InputError } from "../errors.js";
import { type Matrix3, type Vec3, vec3 } from "../math/tensor.js";
import { radialWeights, type Statistics } from "./statistics.js";

/** The Q-functions without the factor N. */
export interface QFunctions {
  Q: number;
  Qi: Vec3;
  Qij: Matrix3;
  /** Q - sum_k alpha_k^2 Q^k, free of the cancellation. */
  massTerm: number;
}

/**
 * Q, Q^i and Q^ij at the anisotropies `alpha` and mhat = m/lambda, as one-dimensional integrals:
 * Q^k = 2 pi INT y^(-1/2) W R r_k, Q^kl = 2 pi (1 + 2 delta_kl) INT y^(1/2) W R r_k r_l,
 * with r_k = 1/(1 + y alpha_k^2), R = sqrt(r_1 r_2 r_3) and W taken at mhat sqrt(1 + y).
 */
export function qFunctions(alpha: Vec3, mhat: number, statistics: Statistics = "boltzmann"): QFunctions {
  if (!(alpha.every((x) => x > 0 && Number.isFinite(x)) && mhat >= 0 && Number.isFinite(mhat))) {
    throw new InputError(`Q-functions need alpha > 0 and mhat >= 0, not alpha = [${alpha}], mhat = ${mhat}`);
  }
  const a = vec3((k) => alpha[k] ** 2);
  const Qi: Vec3 = [0, 0, 0];
  const Qij: Matrix3 = [
    [0, 0, 0],
    [0, 0, 0],
    [0, 0, 0],
  ];
  let massTerm = 0;
  // The trapezoid rule in ln y. Below the first node the integrand is y^(1/2), a geometric series.
  const step = 0.3;
  const first = 1e-10 / (Math.max(...a) + mhat * mhat + mhat);
  const last = Math.min(1e14 / Math.min(...a), (1 + 40 / mhat) ** 2);
  const atFirst = radialWeights(mhat, statistics);
  for (let y = first, ratio = Math.exp(step); y < last; y *= ratio) {
    const [W, U] = mhat === 0 ? atFirst : radialWeights(mhat * Math.sqrt(1 + y), statistics);
    const r = vec3((k) => 1 / (1 + y * a[k]));
    const tail = y === first ? 1 / (1 - Math.exp(-step / 2)) : 1;
    const measure = 2 * Math.PI * step * tail * Math.sqrt(y * r[0] * r[1] * r[2]);
    massTerm += measure * mhat * mhat * U;
    for (let k = 0; k < 3; k++) {
      Qi[k] += measure * W * r[k];
      for (let l = 0; l < 3; l++) Qij[k][l] += measure * W * y * r[k] * r[l] * (k === l ? 3 : 1);
    }
  }
  return { Q: a[0] * Qi[0] + a[1] * Qi[1] + a[2] * Qi[2] + massTerm, Qi, Qij, massTerm };
}
