import { InputError } from "../errors.js";
import { LeastSquares } from "../math/least-squares.js";
import { clamp } from "../math/numerics.js";
import { continued, type EquationOfState } from "./equation-of-state.js";

export interface EosRow {
  energy: number;
  pressure: number;
  temperature: number;
}

const KNOT_SPACING = 0.05;
const STIFFNESS = 0.3;

/** The four cubic B-splines that cover the fraction `f` of an interval, and their derivatives. */
function basis(f: number): { values: number[]; slopes: number[] } {
  const g = 1 - f;
  return {
    values: [g ** 3 / 6, 2 / 3 - f * f + f ** 3 / 2, 2 / 3 - g * g + g ** 3 / 2, f ** 3 / 6],
    slopes: [(-g * g) / 2, 1.5 * f * f - 2 * f, 2 * g - 1.5 * g * g, (f * f) / 2],
  };
}

/**
 * One penalised cubic spline for ln P against ln T, fitted to both P and its slope (E + P)/P. The result is
 * thermodynamically consistent, and its second derivative, which becomes dm/dE, is free of the table's noise.
 */
export function smoothTable(rows: EosRow[], file: string): EquationOfState {
  const logT = rows.map((row) => Math.log(row.temperature));
  const low = logT[0];
  const high = logT[logT.length - 1];
  const intervals = Math.ceil((high - low) / KNOT_SPACING);
  const width = (high - low) / intervals;
  const locate = (x: number): { columns: number[]; values: number[]; slopes: number[] } => {
    const i = clamp(Math.floor((x - low) / width), 0, intervals - 1);
    return { columns: [i, i + 1, i + 2, i + 3], ...basis((x - low) / width - i) };
  };

  const system = new LeastSquares(intervals + 3);
  rows.forEach(({ energy, pressure }, n) => {
    // Each interval weighs the same, however densely it is tabulated.
    const share = (logT[Math.min(n + 1, rows.length - 1)] - logT[Math.max(n - 1, 0)]) / (2 * width);
    const weight = Math.sqrt(Math.min(share, 1));
    const { columns, values, slopes } = locate(logT[n]);
    system.add(columns, values, Math.log(pressure), weight);
    system.add(columns, slopes, (width * (energy + pressure)) / pressure, 3 * weight);
  });
  for (let i = 0; i + 1 < intervals; i++) system.add([i, i + 1, i + 2, i + 3, i + 4], [1, -4, 6, -4, 1], 0, STIFFNESS);
  const spline = system.solve();

  const smooth: EquationOfState = (T) => {
    const { columns, values, slopes } = locate(Math.log(T));
    const combine = (weights: number[]): number => weights.reduce((total, w, k) => total + w * spline[columns[k]], 0);
    const pressure = Math.exp(combine(values));
    return { pressure, entropy: (pressure * combine(slopes)) / (width * T) };
  };
  for (const { temperature: T, energy, pressure } of rows) {
    const ratio = (T * smooth(T).entropy) / (energy + pressure);
    if (T > 0.12 && !(Math.abs(ratio - 1) < 0.15)) {
      throw new InputError(
        `${file}: at T = ${T} GeV, T dP/dT is ${ratio.toPrecision(3)} times E + P; they must be equal. The table is rough, or has chemical potentials as in partial chemical equilibrium, which is not supported`,
      );
    }
  }
  return continued(smooth, Math.exp(low), Math.exp(high));
}
