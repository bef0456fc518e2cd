import type { HadronState } from "../../formats/matter/hadron-state.js";
import { isHadron } from "../../formats/matter/hadron-state.js";
import { clamp, range, sum } from "../../math/numerics.js";
import { host } from "../../platform/host.js";
import { speciesOf } from "./decay-modes.js";
import { LineShapes } from "./line-shapes.js";
import { type HadronSpecies, isBroad } from "./species.js";

/** Thermal resonances have their line shapes as step functions of this many steps. */
const STEPS = 24;
/** Of the built-in table. */
export const PREBUILT_LINES = "line-shapes.bin";

/** The part of a species with masses spread evenly over [mass, mass + span]. `weight` includes 2J + 1. */
export interface MassBin {
  species: number;
  mass: number;
  span: number;
  weight: number;
  /** f = 1 / (exp(x) - sign) */
  sign: number;
}

/** The gas's radial weights are tabulated at ln(beta GeV) = 0, RADIAL_STEP, ... */
export const RADIAL_POINTS = 1024;
export const RADIAL_STEP = 0.006;
export const DENSITY_STRIDE = 4;
/** Broad states are pooled on this grid of masses, in GeV, which changes a sum by 1e-4. */
const MASS_GRID = 0.004;

const LEAST_LOG_Z = -8;
const LOG_Z_STEP = 0.01;
const Z_POINTS = 1800;
const knownIntegrals = new Map<number, Float64Array>();

/** For one state, against ln z with z = m / T: ln(e^z n / m^3), and its mean kinetic energy over T. */
function densityIntegrals(sign: number): Float64Array {
  const known = knownIntegrals.get(sign);
  if (known) return known;
  const table = new Float64Array(2 * Z_POINTS);
  for (let point = 0; point < Z_POINTS; point++) {
    const z = Math.exp(LEAST_LOG_Z + point * LOG_Z_STEP);
    let density = 0;
    let energy = 0;
    // The trapezoidal rule in the rapidity t, with E = m cosh t.
    const step = Math.acosh(1 + 18 / z) / 12;
    for (let n = 1; n <= 12; n++) {
      const cosh = Math.cosh(n * step);
      const blocking = 1 - sign * Math.exp(-z * cosh);
      const term = (step * (cosh * cosh - 1) * cosh * Math.exp(z - z * cosh)) / blocking;
      density += term;
      energy += (term * z * cosh) / blocking;
    }
    table[2 * point] = Math.log(density);
    table[2 * point + 1] = energy / density - z;
  }
  knownIntegrals.set(sign, table);
  return table;
}

export class HadronGas {
  readonly species: HadronSpecies[];
  readonly lines: LineShapes;
  readonly bins: MassBin[];
  readonly lightestMass: number;
  private readonly indices: Map<number, number>;

  /** Without `widths`, thermal hadrons have their pole masses. */
  constructor(
    states: HadronState[],
    readonly widths: boolean,
    /** What the table's reader had to say. */
    readonly warnings: string[] = [],
    /** Only of the built-in table. */
    readonly name?: string,
  ) {
    this.indices = new Map(states.map(({ id }, n) => [id, n]));
    this.species = speciesOf(states);
    const stored = name && host()?.prebuilt?.(PREBUILT_LINES, 0, Number.POSITIVE_INFINITY);
    this.lines = new LineShapes(this.species, stored ? new Float64Array(stored.buffer) : undefined);
    this.bins = this.species.flatMap((species, n) =>
      isHadron(species) && species.spinStates > 0 ? this.binsOf(species, n) : [],
    );
    this.lightestMass = this.bins.reduce((least, { mass }) => Math.min(least, mass), Number.POSITIVE_INFINITY);
  }

  indexOf(id: number): number {
    return this.indices.get(id) ?? -1;
  }

  private binsOf(species: HadronSpecies, index: number): MassBin[] {
    const { mass: pole, leastMass, greatestMass, spinStates, baryon } = species;
    const sign = baryon % 2 === 0 ? 1 : -1;
    if (!this.widths || !isBroad(species)) return [{ species: index, mass: pole, span: 0, weight: spinStates, sign }];
    const span = (greatestMass - leastMass) / STEPS;
    const line = this.lines.of(species);
    const shape = range(STEPS).map((n) => line.at(leastMass + (n + 0.5) * span));
    const norm = spinStates / sum(shape);
    return shape.map((height, n) => ({
      species: index,
      mass: leastMass + n * span,
      span,
      weight: norm * height,
      sign,
    }));
  }

  /** These bins as few masses, lightest first. */
  private pooled(bins: MassBin[]): { mass: number; weight: number; sign: number }[] {
    const weights = new Map([1, 0, -1].map((sign) => [sign, new Map<number, number>()]));
    const add = (sign: number, mass: number, weight: number): unknown =>
      weights.get(sign)?.set(mass, (weights.get(sign)?.get(mass) ?? 0) + weight);
    for (const { mass, span, weight, sign } of bins) {
      if (span === 0) add(sign, mass, weight);
      // Two Gauss points to a bin, each shared between its neighbours on the grid.
      for (const offset of span > 0 ? [0.2113248654, 0.7886751346] : []) {
        const place = Math.max((mass + offset * span) / MASS_GRID, 1);
        const below = Math.floor(place);
        add(sign, below * MASS_GRID, (weight * (below + 1 - place)) / 2);
        add(sign, (below + 1) * MASS_GRID, (weight * (place - below)) / 2);
      }
    }
    return [...weights]
      .flatMap(([sign, own]) => [...own].map(([mass, weight]) => ({ mass, weight, sign })))
      .sort((a, b) => a.mass - b.mass);
  }

  /** ln n of these bins, without 1 / (2 pi^2 (hbar c)^3), and its slope in ln beta; at every DENSITY_STRIDE-th radial point. */
  densityTable(bins: MassBin[]): number[] {
    const masses = this.pooled(bins);
    const states = masses.map(({ mass, weight, sign }) => ({
      mass,
      weight: weight * mass ** 3,
      place: (Math.log(mass) - LEAST_LOG_Z) / LOG_Z_STEP,
      integrals: densityIntegrals(sign),
    }));
    return range(RADIAL_POINTS / DENSITY_STRIDE).flatMap((point) => {
      const logBeta = point * DENSITY_STRIDE * RADIAL_STEP;
      const beta = Math.exp(logBeta);
      const least = beta * masses[0].mass;
      let density = 0;
      let energy = 0;
      for (const { mass, weight, place, integrals } of states) {
        if (beta * mass > least + 20) break;
        const x = clamp(place + logBeta / LOG_Z_STEP, 0, Z_POINTS - 1.001);
        const at = 2 * Math.floor(x);
        const beyond = x - Math.floor(x);
        const own =
          weight * Math.exp(least - beta * mass + integrals[at] + beyond * (integrals[at + 2] - integrals[at]));
        density += own;
        energy += own * (beta * mass + integrals[at + 1] + beyond * (integrals[at + 3] - integrals[at + 1]));
      }
      return [Math.log(density) - least, -energy / density];
    });
  }

  /**
   * The radial weights of the Q-functions, summed over the gas, at z = beta m:
   *   w = sum g e^-z (z^2 + 3 z + 3),   u = sum g m^2 e^-z (1 + z),
   * with the terms (+-1)^(n+1) w(n beta) / n^4 and u(n beta) / n^2 of quantum statistics.
   * Each point holds ln w, ln u and their slopes in ln beta.
   */
  radialTable(bins = this.bins): Float32Array<ArrayBuffer> {
    const masses = this.pooled(bins);
    const table = new Float32Array(4 * RADIAL_POINTS);
    if (masses.length === 0) return table.map((_, n) => (n % 4 < 2 ? -1e3 : 0));
    for (let point = 0; point < RADIAL_POINTS; point++) {
      const beta = Math.exp(point * RADIAL_STEP);
      // The lightest state's Boltzmann factor is kept apart, so that nothing underflows.
      const least = beta * masses[0].mass;
      const common = Math.exp(-least);
      let w = 0;
      let u = 0;
      let wSlope = 0;
      let uSlope = 0;
      for (const { mass, weight, sign } of masses) {
        if (beta * mass > least + 30) break;
        const relative = Math.exp(least - beta * mass);
        let term = weight * relative;
        for (let n = 1; Math.abs(term) > 1e-6 * weight * relative && n < 200; n++) {
          const z = n * beta * mass;
          const quadratic = term / (n * n);
          w += (quadratic * (z * z + 3 * z + 3)) / (n * n);
          wSlope -= (quadratic * z * z * (1 + z)) / (n * n);
          u += quadratic * mass * mass * (1 + z);
          uSlope -= quadratic * mass * mass * z * z;
          term *= sign * relative * common;
        }
      }
      table.set([Math.log(w) - least, Math.log(u) - least, wSlope / w, uSlope / u], 4 * point);
    }
    return table;
  }
}
