// The equilibrium of a medium against E and nu: all of its tables that no viscosity changes.

import { InputError } from "../errors.js";
import { HBARC, phaseSpaceFactor, type Statistics, thermalMoments } from "../kinetic/statistics.js";
import { clamp, findRoot, interpolate, range } from "../math/numerics.js";
import type { DenseEquationOfState, DenseState } from "./baryons.js";
import type { EquationOfState } from "./equation-of-state.js";

export const TABLE_POINTS = 2048;
/** The tables are uniform in log2 E, with E in GeV/fm^3. */
export const TABLE_START = -32;
export const TABLE_SCALE = 36;
const LOG_STEP = Math.LN2 / TABLE_SCALE;
/** With baryons there are tables at nu = n / E^(3/4) = GREATEST_NU (j / NU_INTERVALS)^2, in GeV and fm. */
export const NU_INTERVALS = 32;
export const GREATEST_NU = 0.8;

export interface Substance {
  /** For messages. */
  name: string;
  equationOfState: EquationOfState;
  degeneracy: number;
  statistics: Statistics;
  /** A constant mass; without it, quasiparticles of mass m(T) in a mean field B(T). */
  mass?: number;
  /** With it, the fluid carries baryon number. */
  dense?: DenseEquationOfState;
}

export function column(at: (i: number) => number): Float64Array {
  const values = new Float64Array(TABLE_POINTS);
  for (let i = 0; i < TABLE_POINTS; i++) values[i] = at(i);
  return values;
}

export const ENERGIES = column((i) => 2 ** (TABLE_START + i / TABLE_SCALE));

/** d/d ln E, from the points `reach` to either side. */
const slopeOf = (y: Float64Array, reach = 1): Float64Array =>
  column((i) => {
    const middle = clamp(i, reach, TABLE_POINTS - 1 - reach);
    return (y[middle + reach] - y[middle - reach]) / (2 * reach * LOG_STEP);
  });

function temperatures({ equationOfState, name }: Substance): Float64Array {
  const logEnergy = (logT: number): number => {
    const { pressure, entropy } = equationOfState(Math.exp(logT));
    return Math.log(Math.exp(logT) * entropy - pressure);
  };
  // Downward, because a heavy gas is so dilute when cold that a blind first guess underflows.
  const logT = new Float64Array(TABLE_POINTS);
  for (let i = TABLE_POINTS - 1, guess = 2; i >= 0; i--) {
    logT[i] = findRoot((x) => logEnergy(x) - Math.log(ENERGIES[i]), guess, 0.3);
    if (
      !(Math.abs(logEnergy(logT[i]) - Math.log(ENERGIES[i])) < 1e-6 && logEnergy(logT[i] + 1e-4) > logEnergy(logT[i]))
    ) {
      throw new InputError(
        `${name}: near T = ${Math.exp(guess).toPrecision(3)} GeV the energy density does not rise with the temperature, which no quasiparticle gas can match`,
      );
    }
    guess = logT[i];
  }
  return logT;
}

/** z = m/T at which the free gas has the entropy density of the equation of state. */
function quasiparticleMasses(
  { equationOfState, degeneracy, statistics, name }: Substance,
  logT: Float64Array,
): Float64Array {
  const entropyOf = (z: number): number => {
    const { energy, pressure } = thermalMoments(z, statistics);
    return phaseSpaceFactor(degeneracy) * (energy + pressure);
  };
  const limit = entropyOf(0);
  let logZ = 1;
  return column((i) => {
    const T = Math.exp(logT[i]);
    const wanted = equationOfState(T).entropy / T ** 3;
    if (wanted >= limit) {
      const [has, most] = [wanted, limit].map((s) => (s * HBARC ** 3).toPrecision(4));
      throw new InputError(
        `${name}: at T = ${T.toPrecision(3)} GeV, s/T^3 = ${has} reaches the ${most} of massless quasiparticles, so no mass can match it. Check the units, or raise medium.quasiparticle_degeneracy`,
      );
    }
    logZ = findRoot((x) => Math.log(wanted / entropyOf(Math.exp(x))), logZ, 0.3);
    return T * Math.exp(logZ);
  });
}

/** The medium at one nu, against E. The quasiparticles have the temperature T_eff = (E + P) / s. */
interface Thermodynamics {
  logT: Float64Array;
  logEffectiveT: Float64Array;
  /** P / E and B / E */
  pressures: Float64Array;
  bags: Float64Array;
  masses: Float64Array;
  potentials: Float64Array;
  beyond: Float64Array;
}

const nuAt = (j: number): number => GREATEST_NU * (j / NU_INTERVALS) ** 2;

function emptyColumn(definition: Substance): Thermodynamics {
  const { mass, equationOfState } = definition;
  const logT = temperatures(definition);
  return {
    logT,
    logEffectiveT: logT,
    pressures: column((i) => equationOfState(Math.exp(logT[i])).pressure / ENERGIES[i]),
    masses: mass === undefined ? quasiparticleMasses(definition, logT) : column(() => mass),
    bags: column(() => 0),
    potentials: column(() => 0),
    beyond: column(() => 0),
  };
}

/** A gas's z = m / T from ln(s / T^3), and its moments from z, by interpolation: the dense tables need very many. */
function gasTable({ degeneracy, statistics }: Substance): {
  massAt(logEntropy: number): number;
  momentsAt(z: number): ReturnType<typeof thermalMoments>;
} {
  const logZ = range(4000).map((n) => 5 - 0.002 * n);
  const moments = logZ.map((x) => thermalMoments(Math.exp(x), statistics));
  const logEntropies = moments.map(({ energy, pressure }) =>
    Math.log(phaseSpaceFactor(degeneracy) * (energy + pressure)),
  );
  return {
    massAt: (logEntropy) => Math.exp(interpolate(logEntropies, logZ, logEntropy)),
    momentsAt: (z) => {
      const x = clamp((5 - Math.log(z)) / 0.002, 0, logZ.length - 1.000001);
      const [a, b] = [moments[Math.floor(x)], moments[Math.floor(x) + 1]];
      const between = (low: number, high: number): number => low + (x % 1) * (high - low);
      return {
        energy: between(a.energy, b.energy),
        pressure: between(a.pressure, b.pressure),
        f12: between(a.f12, b.f12),
      };
    },
  };
}

function denseColumns(
  definition: Substance,
  empty: Thermodynamics,
  massAt: (logEntropy: number) => number,
): Thermodynamics[] {
  const { dense, mass, name } = definition;
  const emptyStates = range(TABLE_POINTS).map((i) => ({
    temperature: Math.exp(empty.logT[i]),
    pressure: empty.pressures[i] * ENERGIES[i],
    potential: 0,
    density: 0,
    beyond: false,
  }));
  let states: DenseState[] = emptyStates;
  return range(NU_INTERVALS).map((j) => {
    const densities = column((i) => nuAt(j + 1) * ENERGIES[i] ** 0.75);
    states = states.map((near, i) => (dense as DenseEquationOfState)(ENERGIES[i], densities[i], near, emptyStates[i]));
    const entropies = column((i) => {
      const { temperature, pressure, potential, density } = states[i];
      return (ENERGIES[i] + pressure - potential * density) / temperature;
    });
    const bad = entropies.findIndex((entropy) => !(entropy > 0));
    if (bad >= 0)
      throw new InputError(
        `${name}: has no positive entropy at E = ${ENERGIES[bad].toPrecision(3)} GeV/fm^3 and n = ${densities[bad].toPrecision(3)} fm^-3`,
      );
    const logEffectiveT = column((i) => Math.log((ENERGIES[i] + states[i].pressure) / entropies[i]));
    return {
      logT: column((i) => Math.log(states[i].temperature)),
      logEffectiveT,
      pressures: column((i) => states[i].pressure / ENERGIES[i]),
      masses: column((i) => mass ?? Math.exp(logEffectiveT[i]) * massAt(Math.log(entropies[i]) - 3 * logEffectiveT[i])),
      bags: column(() => 0),
      potentials: column((i) => states[i].potential),
      beyond: column((i) => Number(states[i].beyond)),
    };
  });
}

/** d/d ln E at constant s / n, of a quantity that each column has. What baryons add is smoothed, as tables are rough. */
function isentropicSlopes(columns: Thermodynamics[], of: (own: Thermodynamics) => Float64Array): Float64Array[] {
  const values = columns.map(of);
  const plain = slopeOf(values[0]);
  return columns.map(({ pressures }, j) => {
    if (j === 0) return plain;
    const added = slopeOf(
      column((i) => values[j][i] - values[0][i]),
      6,
    );
    const [below, above] = [j - 1, Math.min(j + 1, NU_INTERVALS)];
    const perLogNu = nuAt(j) / (nuAt(above) - nuAt(below));
    return column(
      (i) => plain[i] + added[i] + (values[above][i] - values[below][i]) * perLogNu * (1 / (1 + pressures[i]) - 0.75),
    );
  });
}

const QUANTITIES = [
  ...["logT", "logEffectiveT", "pressures", "bags", "masses", "potentials", "beyond"],
  ...["soundSquared", "massSlope", "logDensity", "shearModulus", "bulkModulus"],
] as const;

/** With dP/dE and d ln m / d ln E along the isentrope, ln((E - B) / N m^4), and eta / tau_eq and zeta / tau_Pi over E. */
export type Column = Record<(typeof QUANTITIES)[number], Float64Array>;

/** The floats of one column. */
export const COLUMN_LENGTH = QUANTITIES.length * TABLE_POINTS;

/** Views of the columns of an `equilibriumOf`. */
export const columnsIn = (packed: Float64Array): Column[] =>
  range(packed.length / COLUMN_LENGTH).map((j) => {
    const at = (n: number): number => j * COLUMN_LENGTH + n * TABLE_POINTS;
    return Object.fromEntries(QUANTITIES.map((name, n) => [name, packed.subarray(at(n), at(n + 1))])) as Column;
  });

/** Fills in what follows from the quasiparticles' moments. `pressureSlope` is d(P / E) / d ln E. */
function addKinetics(
  own: Column,
  { degeneracy, mass }: Substance,
  pressureSlope: Float64Array,
  momentsAt: (z: number) => ReturnType<typeof thermalMoments>,
  isEmpty: boolean,
): void {
  const N = phaseSpaceFactor(degeneracy);
  for (let i = 0; i < TABLE_POINTS; i++) {
    const E = ENERGIES[i];
    const p = own.pressures[i];
    const m = own.masses[i];
    const gas = momentsAt(m / Math.exp(own.logEffectiveT[i]));
    // The gas has the medium's enthalpy.
    const overE = (moment: number): number =>
      isEmpty ? (N * Math.exp(own.logT[i]) ** 4 * moment) / E : ((1 + p) * moment) / (gas.energy + gas.pressure);
    const k = overE(gas.pressure);
    const f12 = overE(gas.f12);
    const bag = mass === undefined ? k - p : 0;
    own.bags[i] = bag;
    own.soundSquared[i] = p + pressureSlope[i];
    const response = own.soundSquared[i] + own.massSlope[i] * (k - 5 * f12 - (1 - 3 * p - 4 * bag));
    own.shearModulus[i] = k - f12;
    own.bulkModulus[i] = (5 / 3) * (k - f12) - (1 + p) * response;
    own.logDensity[i] = m > 0 ? Math.log((E * (1 - bag)) / (N * m ** 4)) : 0;
  }
}

/** The column at nu = 0, and with baryons one for each further nu. */
export function equilibriumOf(substance: Substance): Float64Array<ArrayBuffer> {
  const { statistics, mass, dense } = substance;
  const empty = emptyColumn(substance);
  const gas = dense && gasTable(substance);
  const states = [empty, ...(gas ? denseColumns(substance, empty, gas.massAt) : [])];
  const pressureSlopes = isentropicSlopes(states, ({ pressures }) => pressures);
  const massSlopes = isentropicSlopes(states, ({ masses }) =>
    masses.map((m) => (mass === undefined ? Math.log(m) : 0)),
  );
  const packed = new Float64Array(COLUMN_LENGTH * states.length);
  for (const [j, own] of columnsIn(packed).entries()) {
    for (const [name, values] of Object.entries(states[j])) own[name as keyof Column].set(values);
    own.massSlope.set(massSlopes[j]);
    const momentsAt = j > 0 && gas ? gas.momentsAt : (z: number) => thermalMoments(z, statistics);
    addKinetics(own, substance, pressureSlopes[j], momentsAt, j === 0);
  }
  return packed;
}
