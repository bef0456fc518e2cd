import { InputError } from "../errors.js";
import {
  compose,
  eigen,
  isPositive,
  type Matrix3,
  type Symmetric,
  symmetric,
  toMatrix,
  type Vec3,
  vec3,
} from "../math/tensor.js";
import { qFunctions } from "./q-functions.js";
import { phaseSpaceFactor, type Statistics } from "./statistics.js";

export interface Gas {
  /** GeV */
  mass: number;
  degeneracy: number;
  statistics?: Statistics;
}

/** Rest-frame moments in GeV/fm^3. */
export interface Moments {
  energyDensity: number;
  pressure: Symmetric;
  /** The 15 components F^ijkl, keyed "xxxx", "xxxy", ... "zzzz". */
  F: Record<string, number>;
}

export interface PrincipalMoments {
  energy: number;
  /** E - tr P */
  traceAnomaly: number;
  pressures: Vec3;
  /** F_kl = F^kkll */
  f: Symmetric;
}

/** Moments in the eigenframe over N lambda^4, at a_k = alpha_k^2. */
export function principalMoments(a: Vec3, mhat: number, statistics?: Statistics): PrincipalMoments {
  const alpha = vec3((k) => Math.sqrt(a[k]));
  const { Q, Qi, Qij, massTerm } = qFunctions(alpha, mhat, statistics);
  const volume = alpha[0] * alpha[1] * alpha[2];
  return {
    energy: volume * Q,
    traceAnomaly: volume * massTerm,
    pressures: vec3((k) => volume * a[k] * Qi[k]),
    f: symmetric((k, l) => volume * a[k] * a[l] * Qij[k][l]),
  };
}

/** F^ijkl from the eigenframe, where only F^kkll = F^klkl = F^kllk = F_kl survive. */
export function rankFour(f: Symmetric, v: Matrix3): Record<string, number> {
  const F = toMatrix(f);
  const out: Record<string, number> = {};
  for (const key of "xxxx xxxy xxxz xxyy xxyz xxzz xyyy xyyz xyzz xzzz yyyy yyyz yyzz yzzz zzzz".split(" ")) {
    const [i, j, k, l] = [...key].map((axis) => "xyz".indexOf(axis));
    out[key] = 0;
    for (let m = 0; m < 3; m++) {
      for (let n = 0; n < 3; n++) {
        const crossed = v[n][j] * (v[m][k] * v[n][l] + v[n][k] * v[m][l]);
        out[key] += F[m][n] * v[m][i] * (v[m][j] * v[n][k] * v[n][l] + (m === n ? 0 : crossed));
      }
    }
  }
  return out;
}

/** E, P^ij and F^ijkl of f = f_iso(sqrt(p.kappa.p + m^2) / lambda). */
export function moments(lambda: number, kappa: Symmetric, gas: Gas): Moments {
  if (!(lambda > 0 && isPositive(kappa))) {
    throw new InputError(`a distribution needs lambda > 0 and a positive kappa, not ${lambda} and [${kappa}]`);
  }
  const { values, vectors } = eigen(kappa);
  const m = principalMoments(
    vec3((k) => 1 / values[k]),
    gas.mass / lambda,
    gas.statistics,
  );
  const scale = phaseSpaceFactor(gas.degeneracy) * lambda ** 4;
  return {
    energyDensity: scale * m.energy,
    pressure: compose(
      vec3((k) => scale * m.pressures[k]),
      vectors,
    ),
    F: rankFour(m.f.map((x) => scale * x) as Symmetric, vectors),
  };
}
