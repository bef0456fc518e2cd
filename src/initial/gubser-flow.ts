import { principalMoments } from "../kinetic/moments.js";
import { HBARC } from "../kinetic/statistics.js";
import { interpolate, range } from "../math/numerics.js";

export interface GubserParameters {
  /** 1/fm */
  q: number;
  /** T tau / (hbar c) at the de Sitter time `rho`, where the pressure is isotropic. */
  t_hat: number;
  rho: number;
}

export type GubserFlow = (tau: number, r: number) => { temperature: number; radialFlow: number; plOverE: number };

/** F_LT / E of a massless spheroid against P_L / E. */
function spheroidalClosure(): (pl: number) => number {
  const shapes = range(500).map((i) => principalMoments([1, 1, Math.exp(0.06 * i - 15)], 0));
  const pressures = shapes.map((m) => m.pressures[2] / m.energy);
  const ratios = shapes.map((m, i) => m.f[4] / (m.energy * pressures[i] * (1 - pressures[i])));
  return (pl) => pl * (1 - pl) * interpolate(pressures, ratios, pl);
}

/** Gubser flow of the anisotropic equations: an ODE in de Sitter time, with G = diag(tanh rho, tanh rho, 0). Before `rho` it is ideal. */
export function gubserFlow({ q, t_hat, rho: first }: GubserParameters, etaOverS: number): GubserFlow {
  const closure = spheroidalClosure();
  const step = 5e-4;
  const times = [first];
  const logT = [Math.log(t_hat)];
  const pl = [1 / 3];
  // The exponential midpoint rule, which holds for any eta/s.
  const advance = (n: number, h: number, rho: number, [logTHere, plHere]: number[]): number[] => {
    const x = (h * Math.exp(logTHere)) / (5 * etaOverS);
    const drive = Math.tanh(rho) * (2 * closure(plHere) + plHere * (1 - plHere));
    const memory = x < 1e-12 ? 1 : -Math.expm1(-x) / x;
    return [
      logT[n] - (h * Math.tanh(rho) * (3 - plHere)) / 4,
      1 / 3 + (pl[n] - 1 / 3) * Math.exp(-x) + h * memory * drive,
    ];
  };
  return (tau, r) => {
    const rho = Math.asinh(-(1 - q * q * (tau * tau - r * r)) / (2 * q * tau));
    for (let n = times.length - 1; times[n] < rho; n++) {
      const next = advance(n, step, times[n] + step / 2, advance(n, step / 2, times[n], [logT[n], pl[n]]));
      times.push(times[n] + step);
      logT.push(next[0]);
      pl.push(next[1]);
    }
    const tHat =
      Math.exp(interpolate(times, logT, rho)) * (rho < first ? (Math.cosh(first) / Math.cosh(rho)) ** (2 / 3) : 1);
    const v = (2 * q * q * tau * r) / (1 + q * q * (tau * tau + r * r));
    return {
      temperature: (tHat * HBARC) / tau,
      radialFlow: v / Math.sqrt(1 - v * v),
      plOverE: interpolate(times, pl, rho),
    };
  };
}
