import { InputError } from "../errors.js";
import { LeastSquares } from "../math/least-squares.js";
import { findRoot, sum } from "../math/numerics.js";
import { compose, eigen, type Symmetric, toMatrix, type Vec3, vec3 } from "../math/tensor.js";
import { type Gas, principalMoments } from "./moments.js";
import { phaseSpaceFactor, type Statistics } from "./statistics.js";

/** f = fugacity f_iso(sqrt(p.kappa.p + m^2) / lambda) */
export interface Distribution {
  lambda: number;
  kappa: Symmetric;
  /** 1 where the matching has a solution. Above 1 the state is denser than any f_iso of this mass. */
  fugacity: number;
}

const LEAST_MHAT = 1e-4;

/** The a_k whose pressures are in the ratio of `pressures` to each other and, with mass, to E - tr P. Newton in ln a. */
export function matchShape(pressures: Vec3, traceAnomaly: number, mhat: number, statistics?: Statistics): Vec3 {
  let a = vec3((k) =>
    mhat > 0 ? (pressures[k] * mhat * mhat) / (traceAnomaly * (mhat + 3)) : pressures[k] / pressures[0],
  );
  for (let iteration = 0; iteration < 60; iteration++) {
    const m = principalMoments(a, mhat, statistics);
    const F = toMatrix(m.f);
    // d ln P_k / d ln a_l = 1/2 + delta_kl - F_kl / 2 P_k; the 1/2 cancels in every ratio.
    const slope = (k: number, l: number): number => (k === l ? 1 : 0) - F[k][l] / (2 * m.pressures[k]);
    const misfit = (k: number): number => Math.log(pressures[k] / m.pressures[k]);
    const system = new LeastSquares(3);
    for (const k of [1, 2])
      system.add(
        [0, 1, 2],
        vec3((l) => slope(k, l) - slope(0, l)),
        misfit(k) - misfit(0),
        1,
      );
    if (mhat > 0) {
      const anomalySlope = (l: number): number => (sum(F[l]) - m.pressures[l]) / (2 * m.traceAnomaly);
      system.add(
        [0, 1, 2],
        vec3((l) => anomalySlope(l) - slope(0, l)),
        Math.log(traceAnomaly / m.traceAnomaly) - misfit(0),
        1,
      );
    } else system.add([0], [1], 0, 1);
    const step = system.solve();
    a = vec3((k) => a[k] * Math.exp(step[k]));
    if (step.every((x) => Math.abs(x) < 1e-11)) break;
  }
  return a;
}

/**
 * The distribution with this energy density and pressure tensor. At m = 0 the gauge is tr kappa = 3.
 * A state too dense for any solution gets the mhat -> 0 shape with the right P/E, and a fugacity that gives its E.
 */
export function match(energyDensity: number, pressure: Symmetric, gas: Gas): Distribution {
  const { values, vectors } = eigen(pressure);
  const anomaly = energyDensity - sum(values);
  const massless = gas.mass === 0 || Math.abs(anomaly) < 1e-9 * energyDensity;
  if (!(values[2] > 0 && (massless ? Math.abs(anomaly) < 1e-5 * energyDensity : anomaly > 0))) {
    const trace = massless ? "equal to" : "below";
    throw new InputError(
      `no distribution has E = ${energyDensity} and principal pressures [${values}]: they must be positive, their sum ${trace} E`,
    );
  }
  const N = phaseSpaceFactor(gas.degeneracy);
  const kappaOf = (a: Vec3): Symmetric =>
    compose(
      vec3((k) => 1 / a[k]),
      vectors,
    );
  if (massless) {
    const shape = matchShape(values, 0, 0, gas.statistics);
    const a = vec3((k) => (shape[k] * sum(shape.map((x) => 1 / x))) / 3);
    return {
      lambda: (energyDensity / (N * principalMoments(a, 0, gas.statistics).energy)) ** 0.25,
      kappa: kappaOf(a),
      fugacity: 1,
    };
  }
  const at = (mhat: number): Distribution => {
    const a = matchShape(values, anomaly, mhat, gas.statistics);
    const lambda = gas.mass / mhat;
    return {
      lambda,
      kappa: kappaOf(a),
      fugacity: energyDensity / (N * lambda ** 4 * principalMoments(a, mhat, gas.statistics).energy),
    };
  };
  const densest = at(LEAST_MHAT);
  if (densest.fugacity >= 1) return densest;
  return { ...at(Math.exp(findRoot((x) => Math.log(at(Math.exp(x)).fugacity), 0))), fugacity: 1 };
}
