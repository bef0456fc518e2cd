import { HBARC, phaseSpaceFactor, type Statistics, thermalMoments } from "../kinetic/statistics.js";

/** P(T) in GeV/fm^3 and s(T) = dP/dT in fm^-3. */
export type EquationOfState = (temperature: number) => { pressure: number; entropy: number };

export function gasEquationOfState(mass: number, degeneracy: number, statistics: Statistics): EquationOfState {
  const massless = thermalMoments(0, statistics);
  return (T) => {
    const { energy, pressure } = mass === 0 ? massless : thermalMoments(mass / T, statistics);
    const scale = phaseSpaceFactor(degeneracy) * T ** 3;
    return { pressure: scale * T * pressure, entropy: scale * (energy + pressure) };
  };
}

/** Continues `inner` below `low` by the power law that keeps P and s continuous, and above `high` at constant s/T^3. */
export function continued(inner: EquationOfState, low: number, high: number): EquationOfState {
  const cold = inner(low);
  const hot = inner(high);
  const power = (low * cold.entropy) / cold.pressure;
  return (T) => {
    if (T < low)
      return { pressure: cold.pressure * (T / low) ** power, entropy: cold.entropy * (T / low) ** (power - 1) };
    if (T <= high) return inner(T);
    return {
      pressure: hot.pressure + (hot.entropy * high * ((T / high) ** 4 - 1)) / 4,
      entropy: hot.entropy * (T / high) ** 3,
    };
  };
}

/** The HotQCD fit (arXiv:1407.6387). It has a pole at 45 MeV, so it is used from 0.1 GeV up. */
export const hotQcd: EquationOfState = continued(
  (T) => {
    const x = 0.154 / T;
    const step = Math.tanh(3.8706 * (1 / x - 0.9761));
    const above = (95 * Math.PI ** 2) / 180 - 8.7704 * x + 3.92 * x ** 2 + 0.3419 * x ** 4;
    const below = 1 - 1.26 * x + 0.8425 * x ** 2 - 0.0475 * x ** 4;
    const pressure = ((1 + step) / 2) * (above / below) * (T ** 4 / HBARC ** 3);
    const logSlope =
      4 +
      (3.8706 * (1 - step)) / x -
      (x * (-8.7704 + 2 * 3.92 * x + 4 * 0.3419 * x ** 3)) / above +
      (x * (-1.26 + 2 * 0.8425 * x - 4 * 0.0475 * x ** 3)) / below;
    return { pressure, entropy: (pressure * logSlope) / T };
  },
  0.1,
  100,
);
