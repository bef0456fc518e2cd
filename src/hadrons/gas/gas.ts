import type { DecayChannel, HadronState } from "../../formats/matter/hadron-state.js";
import { isHadron } from "../../formats/matter/hadron-state.js";
import { clamp, range, sum } from "../../math/numerics.js";

/** A line shape ends this many widths from its pole, and is a step function of this many steps. */
const REACH = 3;
const STEPS = 24;
/** In GeV. A narrower state always has its pole mass. */
const LEAST_WIDTH = 1e-3;

export interface HadronSpecies extends HadronState {
  /** The masses that it can have as a decay product. */
  leastMass: number;
  greatestMass: number;
  /** Where its lightest channel opens. */
  threshold: number;
}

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

export const isBroad = ({ leastMass, greatestMass }: HadronSpecies): boolean => leastMass < greatestMass;

/** Breit-Wigner, Gamma(m) / ((m - M)^2 + Gamma(m)^2 / 4), with a width that opens as the root of m - threshold. It is not normalised. */
export function lineShape({ mass: pole, width, threshold }: HadronSpecies, mass: number): number {
  const running = width * Math.sqrt(Math.max(mass - threshold, 1e-4) / Math.max(pole - threshold, width / 2));
  return running / ((mass - pole) ** 2 + running ** 2 / 4);
}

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
    this.species = states.map((state) => ({
      ...state,
      leastMass: state.mass,
      greatestMass: state.mass,
      threshold: state.mass,
    }));
    // Daughters are lighter than their parents but for a few that overlap, which a second round settles.
    const broad = this.species.filter(({ width, channels }) => width >= LEAST_WIDTH && channels.length > 0);
    for (const species of [...broad.sort((a, b) => a.mass - b.mass), ...broad]) {
      species.threshold = this.thresholdOf(species);
      species.leastMass = Math.max(species.threshold, species.mass - REACH * species.width);
      species.greatestMass = Math.max(species.mass, species.leastMass) + REACH * species.width;
    }
    this.bins = this.species.flatMap((species, n) =>
      isHadron(species) && species.spinStates > 0 ? this.binsOf(species, n) : [],
    );
    this.lightestMass = this.bins.reduce((least, { mass }) => Math.min(least, mass), Number.POSITIVE_INFINITY);
  }

  indexOf(id: number): number {
    return this.indices.get(id) ?? -1;
  }

  /** The least mass at which a channel is open. */
  openFrom({ daughters }: DecayChannel): number {
    return daughters.length === 1 ? 0 : sum(daughters.map((id) => this.species[this.indexOf(id)].leastMass));
  }

  /** With a margin, so that rounding cannot close the lowest channel. */
  private thresholdOf({ channels }: HadronState): number {
    return Math.min(...channels.map((channel) => this.openFrom(channel))) + 1e-4;
  }

  private binsOf(species: HadronSpecies, index: number): MassBin[] {
    const { mass: pole, leastMass, greatestMass, spinStates, baryon } = species;
    const sign = baryon % 2 === 0 ? 1 : -1;
    if (!this.widths || leastMass === greatestMass)
      return [{ species: index, mass: pole, span: 0, weight: spinStates, sign }];
    const span = (greatestMass - leastMass) / STEPS;
    const shape = range(STEPS).map((n) => lineShape(species, leastMass + (n + 0.5) * span));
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
