// Equations of state at a net baryon density, for matter with no strangeness and the charge of nuclei.

import { HBARC } from "../kinetic/statistics.js";
import { clamp } from "../math/numerics.js";
import type { EquationOfState } from "./equation-of-state.js";

/** n_Q / n_B */
export const CHARGE_PER_BARYON = 0.4;
/** In GeV. Nuclear matter has no state with less energy for each baryon. */
const LEAST_ENERGY_PER_BARYON = 1;

/** `potential` is mu_B + 0.4 mu_Q. `beyond` says that the state is not the one asked for, but the nearest that is known. */
export interface DenseState {
  temperature: number;
  pressure: number;
  potential: number;
  density: number;
  beyond: boolean;
}

/** The state at E and n > 0. `near` is one of the same E and a lower density, and `empty` the one at n = 0. */
export type DenseEquationOfState = (energy: number, density: number, near: DenseState, empty: DenseState) => DenseState;

/** chi and q of P(T, mu) = P(T, 0) + T^4 chi q^2 (cosh(mu / (q T)) - 1). */
type Susceptibility = (temperature: number) => { chi: number; q: number };

const HOT_CHI = 0.2164;
const COLDEST_FIT = 0.12;
const fittedChi = (T: number): number => (HOT_CHI * (1 - 0.3287 * (0.154 / T) ** 2)) / (1 + (0.1464 / T) ** 9.6);
const COLD_POWER = Math.log(fittedChi(1.0001 * COLDEST_FIT) / fittedChi(COLDEST_FIT)) / Math.log(1.0001);

/** A fit to the lattice (arXiv:1902.06723). Below 0.12 GeV a power law continues it, with the same slope. */
export const latticeSusceptibility: Susceptibility = (T) => ({
  chi: T < COLDEST_FIT ? fittedChi(COLDEST_FIT) * (T / COLDEST_FIT) ** COLD_POWER : fittedChi(T),
  q: (0.07 + 0.93 / (1 + (T / 0.15) ** 10)) ** -0.5,
});

/** The greatest n at which that fit is used. Not far beyond, its sound would be faster than light. */
export const greatestForLattice = (energy: number): number =>
  Math.min(energy / LEAST_ENERGY_PER_BARYON, 0.5 * energy ** 0.75);

/** Its limit at high T, for a gas whose pressure is `share` of that of the plasma. */
export const conformalSusceptibility =
  (share: number): Susceptibility =>
  () => ({ chi: share * HOT_CHI, q: 0.07 ** -0.5 });

/** What a state needs of its temperature alone. `slope` is d ln / d ln T. */
interface Isotherm {
  temperature: number;
  pressure: number;
  energy: number;
  /** n = scale sinh(mu / width) */
  scale: number;
  width: number;
  chiSlope: number;
  qSlope: number;
}

/** The isotherms that a state is sought between are this far apart in ln T. */
const ISOTHERM_STEP = 1 / 1024;

/** Adds the baryons' term to an equation of state. `greatestDensity` bounds n at each E. */
export function withBaryons(
  base: EquationOfState,
  susceptibility: Susceptibility,
  greatestDensity: (energy: number) => number,
): DenseEquationOfState {
  const isothermAt = (T: number): Isotherm => {
    const { chi, q } = susceptibility(T);
    const next = susceptibility(T * (1 + 1e-6));
    const { pressure, entropy } = base(T);
    return {
      temperature: T,
      pressure,
      energy: T * entropy - pressure,
      scale: (T ** 3 * chi * q) / HBARC ** 3,
      width: q * T,
      chiSlope: (next.chi / chi - 1) * 1e6,
      qSlope: (next.q / q - 1) * 1e6,
    };
  };
  // A table has many more states than isotherms.
  const known = new Map<number, Isotherm>();
  const stateAt = (index: number, density: number): Omit<DenseState, "beyond" | "density"> & { energy: number } => {
    let own = known.get(index);
    if (!own) {
      own = isothermAt(Math.exp(index * ISOTHERM_STEP));
      known.set(index, own);
    }
    const sinh = density / own.scale;
    const potential = own.width * Math.asinh(sinh);
    const added = (own.width * own.scale * sinh * sinh) / (1 + Math.sqrt(1 + sinh * sinh));
    // E = T dP/dT + mu n - P
    const energy = own.energy + (3 + own.chiSlope + 2 * own.qSlope) * added - own.qSlope * potential * density;
    return { temperature: own.temperature, potential, pressure: own.pressure + added, energy };
  };
  return (energy, wanted, near) => {
    const density = Math.min(wanted, greatestDensity(energy));
    let index = Math.floor(Math.log(near.temperature) / ISOTHERM_STEP);
    let below = stateAt(index, density);
    let above = stateAt(index + 1, density);
    // The secant method, on whole isotherms.
    for (let round = 0; round < 200 && !(below.energy <= energy && energy <= above.energy); round++) {
      const rising = above.energy > below.energy;
      const distance = rising
        ? (energy - below.energy) / (above.energy - below.energy)
        : Math.sign(energy - below.energy);
      index += clamp(Math.floor(distance), -50, 50);
      below = stateAt(index, density);
      above = stateAt(index + 1, density);
    }
    const share = (energy - below.energy) / (above.energy - below.energy);
    return {
      temperature: below.temperature + share * (above.temperature - below.temperature),
      pressure: below.pressure + share * (above.pressure - below.pressure),
      potential: below.potential + share * (above.potential - below.potential),
      density,
      beyond: density < wanted,
    };
  };
}

/** What NEOS has at one E and n, in GeV and fm. `atLimit` says that mu_B has reached the table's greatest. */
export interface NeosState {
  pressure: number;
  temperature: number;
  muB: number;
  muQ: number;
  atLimit: boolean;
}

export interface Neos {
  /** The states at n = 0, in ascending order. */
  rows: { energy: number; pressure: number; temperature: number }[];
  at(energy: number, density: number): NeosState;
}

/** The table gives P and T over their values at n = 0, so that the smoothed medium there is the limit of the rest. */
export function fromNeos({ rows, at }: Neos): DenseEquationOfState {
  return (energy, wanted, _, empty) => {
    const density = Math.min(wanted, energy / LEAST_ENERGY_PER_BARYON);
    // Outside its range of E the table goes on at the same n / E.
    const within = clamp(energy, rows[0].energy, rows[rows.length - 1].energy);
    const [own, base] = [at(within, (density * within) / energy), at(within, 0)];
    return {
      temperature: (empty.temperature * own.temperature) / base.temperature,
      pressure: (empty.pressure * own.pressure) / base.pressure,
      potential: own.muB + CHARGE_PER_BARYON * own.muQ,
      density,
      beyond: own.atLimit || density < wanted,
    };
  };
}
