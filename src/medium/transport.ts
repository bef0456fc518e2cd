import { interpolate } from "../math/numerics.js";

/** value + slope (T - temperature), with its own slope on each side, and not below 0. */
export interface KinkedLine {
  value: number;
  kink_temperature: number;
  slope_below: number;
  slope_above: number;
}

/** A skewed Cauchy peak. */
export interface Peak {
  maximum: number;
  peak_temperature: number;
  width: number;
  asymmetry: number;
}

/** eta/s or zeta/s: a constant, points (T, value) joined by lines, or one of the forms of the Bayesian analyses. */
export type Viscosity = number | [number, number][] | KinkedLine | Peak;

export function viscosityAt(viscosity: Viscosity, T: number): number {
  if (typeof viscosity === "number") return viscosity;
  if (Array.isArray(viscosity))
    return interpolate(
      viscosity.map((p) => p[0]),
      viscosity.map((p) => p[1]),
      T,
    );
  if ("maximum" in viscosity) {
    const offset = T - viscosity.peak_temperature;
    return viscosity.maximum / (1 + (offset / (viscosity.width * (1 + viscosity.asymmetry * Math.sign(offset)))) ** 2);
  }
  const offset = T - viscosity.kink_temperature;
  return Math.max(viscosity.value + offset * (offset < 0 ? viscosity.slope_below : viscosity.slope_above), 0);
}
