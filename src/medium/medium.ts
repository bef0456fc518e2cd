import { InputError } from "../errors.js";
import { HBARC, phaseSpaceFactor, type Statistics, thermalMoments } from "../kinetic/statistics.js";
import { clamp, findRoot, interpolate, range } from "../math/numerics.js";
import type { DenseEquationOfState, DenseState } from "./baryons.js";
import type { EquationOfState } from "./equation-of-state.js";
import { type Viscosity, viscosityAt } from "./transport.js";

export const TABLE_POINTS = 2048;
/** The tables are uniform in log2 E, with E in GeV/fm^3. */
export const TABLE_START = -32;
export const TABLE_SCALE = 36;
const LOG_STEP = Math.LN2 / TABLE_SCALE;
/** With baryons there are tables at nu = n / E^(3/4) = GREATEST_NU (j / NU_INTERVALS)^2, in GeV and fm. */
const NU_INTERVALS = 32;
const GREATEST_NU = 0.8;
/** In 1/fm. Stands for a relaxation time of 0. */
const FASTEST_RATE = 1e9;

export interface MediumDefinition {
  /** For messages. */
  name: string;
  equationOfState: EquationOfState;
  degeneracy: number;
  statistics: Statistics;
  /** A constant mass; without it, quasiparticles of mass m(T) in a mean field B(T). */
  mass?: number;
  etaOverS: Viscosity;
  zetaOverS?: Viscosity;
  /** With it, the fluid carries baryon number. */
  dense?: DenseEquationOfState;
}

function column(at: (i: number) => number): Float64Array {
  const values = new Float64Array(TABLE_POINTS);
  for (let i = 0; i < TABLE_POINTS; i++) values[i] = at(i);
  return values;
}

const ENERGIES = column((i) => 2 ** (TABLE_START + i / TABLE_SCALE));
const LAST_ENERGY = ENERGIES[TABLE_POINTS - 1];

/** d/d ln E, from the points `reach` to either side. */
const slopeOf = (y: Float64Array, reach = 1): Float64Array =>
  column((i) => {
    const middle = clamp(i, reach, TABLE_POINTS - 1 - reach);
    return (y[middle + reach] - y[middle - reach]) / (2 * reach * LOG_STEP);
  });

function temperatures({ equationOfState, name }: MediumDefinition): Float64Array {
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
  { equationOfState, degeneracy, statistics, name }: MediumDefinition,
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
interface Column {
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

function emptyColumn(definition: MediumDefinition): Column {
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
function gasTable({ degeneracy, statistics }: MediumDefinition): {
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

function denseColumns(definition: MediumDefinition, empty: Column, massAt: (logEntropy: number) => number): Column[] {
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
function isentropicSlopes(columns: Column[], of: (own: Column) => Float64Array): Float64Array[] {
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

/** The equilibrium of a gas or of quasiparticles, and its relaxation rates, against the densities of energy and baryons. */
export class Medium {
  readonly degeneracy: number;
  readonly statistics: Statistics;
  readonly massless: boolean;
  readonly baryons: boolean;
  /** False where both viscosities vanish at every temperature. */
  viscous = false;
  greatestSoundSquared = 1 / 3;
  /** Rows of vec4: see shaders/step/medium.wgsl. There are two, or with baryons three for each nu. */
  readonly table: Float32Array<ArrayBuffer>;
  private readonly columns: Column[];
  private readonly logE = column((i) => Math.log(ENERGIES[i]));
  private readonly logS: Float64Array;

  constructor(readonly definition: MediumDefinition) {
    const { degeneracy, statistics, mass, dense } = definition;
    this.degeneracy = degeneracy;
    this.statistics = statistics;
    this.massless = mass === 0;
    this.baryons = dense !== undefined;
    const empty = emptyColumn(definition);
    const gas = dense && gasTable(definition);
    this.columns = [empty, ...(gas ? denseColumns(definition, empty, gas.massAt) : [])];
    this.logS = column((i) => this.logE[i] + Math.log(1 + empty.pressures[i]) - empty.logT[i]);
    this.table = new Float32Array(4 * TABLE_POINTS * (dense ? 3 * this.columns.length : 2));
    const pressureSlopes = isentropicSlopes(this.columns, ({ pressures }) => pressures);
    const massSlopes = isentropicSlopes(this.columns, ({ masses }) =>
      masses.map((m) => (mass === undefined ? Math.log(m) : 0)),
    );
    for (const j of this.columns.keys())
      this.tabulate(
        j,
        pressureSlopes[j],
        massSlopes[j],
        j > 0 && gas ? gas.momentsAt : (z) => thermalMoments(z, statistics),
      );
  }

  private tabulate(
    j: number,
    pressureSlope: Float64Array,
    massSlope: Float64Array,
    momentsAt: (z: number) => ReturnType<typeof thermalMoments>,
  ): void {
    const { degeneracy, mass, etaOverS, zetaOverS } = this.definition;
    const own = this.columns[j];
    const N = phaseSpaceFactor(degeneracy);
    const rate = (modulus: number, viscosity: number): number =>
      viscosity > 0 ? Math.min(Math.max(modulus, 1e-6) / viscosity, FASTEST_RATE) : FASTEST_RATE;
    for (let i = 0; i < TABLE_POINTS; i++) {
      const E = ENERGIES[i];
      const T = Math.exp(own.logT[i]);
      const effectiveT = Math.exp(own.logEffectiveT[i]);
      const p = own.pressures[i];
      const m = own.masses[i];
      const gas = momentsAt(m / effectiveT);
      // The gas has the medium's enthalpy.
      const [k, f12] = [gas.pressure, gas.f12].map((moment) =>
        j === 0 ? (N * T ** 4 * moment) / E : ((1 + p) * moment) / (gas.energy + gas.pressure),
      );
      const bag = mass === undefined ? k - p : 0;
      const soundSquared = p + pressureSlope[i];
      // eta / tau_eq and zeta / tau_Pi, over E.
      const shearModulus = k - f12;
      const response = soundSquared + massSlope[i] * (k - 5 * f12 - (1 - 3 * p - 4 * bag));
      const bulkModulus = (5 / 3) * shearModulus - (1 + p) * response;
      // With baryons, "eta / s" is eta T / (E + P).
      const entropy = (HBARC * (1 + p)) / T;
      const shearRate = rate(shearModulus, entropy * viscosityAt(etaOverS, T));
      const bulkRate =
        zetaOverS === undefined || this.massless ? shearRate : rate(bulkModulus, entropy * viscosityAt(zetaOverS, T));
      own.bags[i] = bag;
      const at = (row: number): number => 4 * ((3 * j + row) * TABLE_POINTS + i);
      this.table.set([p, soundSquared, bag, massSlope[i]], at(0));
      this.table.set([shearRate, bulkRate, m > 0 ? Math.log((E * (1 - bag)) / (N * m ** 4)) : 0, T], at(1));
      if (this.baryons) this.table.set([effectiveT, own.beyond[i]], at(2));
      this.viscous ||= Math.min(shearRate, bulkRate) < FASTEST_RATE;
      if (!own.beyond[i]) this.greatestSoundSquared = Math.max(this.greatestSoundSquared, soundSquared);
    }
  }

  /** What shaders/step/medium.wgsl needs to know of the table. */
  get constants(): Record<string, number | boolean> {
    return {
      MASSIVE: !this.massless,
      BARYONS: this.baryons,
      TABLE_POINTS,
      TABLE_START,
      TABLE_SCALE,
      NU_INTERVALS,
      GREATEST_NU,
    };
  }

  private lookUp(name: keyof Column, energy: number, density: number): number {
    const x = clamp((Math.log2(energy) - TABLE_START) * TABLE_SCALE, 0, TABLE_POINTS - 1.000001);
    const i = Math.floor(x);
    const along = (values: Float64Array): number => values[i] + (x - i) * (values[i + 1] - values[i]);
    if (!(density && this.baryons)) return along(this.columns[0][name]);
    const square = Math.min(Math.abs(density) / (GREATEST_NU * energy ** 0.75), 0.999999) * NU_INTERVALS ** 2;
    const j = Math.floor(Math.sqrt(square));
    const below = along(this.columns[j][name]);
    return below + ((square - j * j) / (2 * j + 1)) * (along(this.columns[j + 1][name]) - below);
  }

  temperature(energy: number, density = 0): number {
    // Beyond the table the medium is taken as conformal.
    return Math.exp(this.lookUp("logT", energy, density)) * (energy > LAST_ENERGY ? (energy / LAST_ENERGY) ** 0.25 : 1);
  }

  pressure(energy: number, density = 0): number {
    return energy * (this.massless ? 1 / 3 : this.lookUp("pressures", energy, density));
  }

  /** mu_B + 0.4 mu_Q */
  potential(energy: number, density: number): number {
    return Math.sign(density) * this.lookUp("potentials", energy, density);
  }

  /** dP/dE at constant s / n */
  soundSquared(energy: number, density = 0): number {
    const change = density && (0.02 * energy * density) / (energy + this.pressure(energy, density));
    return (
      (this.pressure(1.02 * energy, density + change) - this.pressure(0.98 * energy, density - change)) /
      (0.04 * energy)
    );
  }

  bag(energy: number, density = 0): number {
    return energy * this.lookUp("bags", energy, density);
  }

  mass(energy: number, density = 0): number {
    return this.lookUp("masses", energy, density);
  }

  entropy(energy: number, density = 0): number {
    const effectiveT = density ? Math.exp(this.lookUp("logEffectiveT", energy, density)) : this.temperature(energy);
    return (energy + this.pressure(energy, density)) / effectiveT;
  }

  /** These two are at n = 0. */
  energyAtTemperature(temperature: number): number {
    const { pressure, entropy } = this.definition.equationOfState(temperature);
    return temperature * entropy - pressure;
  }

  energyAtEntropy(entropy: number): number {
    const logS = Math.log(entropy);
    const top = this.logS[TABLE_POINTS - 1];
    return logS < this.logS[0]
      ? 0
      : Math.exp(interpolate(this.logS, this.logE, logS) + (4 / 3) * Math.max(logS - top, 0));
  }
}
