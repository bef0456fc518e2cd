import { InputError } from "../errors.js";
import { HBARC, phaseSpaceFactor, type Statistics, thermalMoments } from "../kinetic/statistics.js";
import { clamp, findRoot, interpolate } from "../math/numerics.js";
import type { EquationOfState } from "./equation-of-state.js";
import { type Viscosity, viscosityAt } from "./transport.js";

export const TABLE_POINTS = 2048;
/** The tables are uniform in log2 E, with E in GeV/fm^3. */
export const TABLE_START = -32;
export const TABLE_SCALE = 36;
const LOG_STEP = Math.LN2 / TABLE_SCALE;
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
}

const column = (at: (i: number) => number): Float64Array =>
  Float64Array.from({ length: TABLE_POINTS }, (_, i) => at(i));
const ENERGIES = column((i) => 2 ** (TABLE_START + i / TABLE_SCALE));
const LAST_ENERGY = ENERGIES[TABLE_POINTS - 1];

/** d/d ln E */
const slopeOf = (y: Float64Array): Float64Array =>
  column((i) => {
    const middle = clamp(i, 1, TABLE_POINTS - 2);
    return (y[middle + 1] - y[middle - 1]) / (2 * LOG_STEP);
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

/** The equilibrium of a gas or of quasiparticles, and its relaxation rates, against the energy density. */
export class Medium {
  readonly degeneracy: number;
  readonly statistics: Statistics;
  readonly massless: boolean;
  /** False where both viscosities vanish at every temperature. */
  readonly viscous: boolean;
  readonly greatestSoundSquared: number;
  /** Two rows of vec4: see `equilibrium` and `kinetics` in shaders/step/medium.wgsl. */
  readonly table = new Float32Array(8 * TABLE_POINTS);
  private readonly logT: Float64Array;
  private readonly logE = column((i) => Math.log(ENERGIES[i]));
  private readonly logS: Float64Array;
  private readonly pressures: Float64Array;
  private readonly bags: Float64Array;
  private readonly masses: Float64Array;

  constructor(readonly definition: MediumDefinition) {
    const { degeneracy, statistics, mass, etaOverS, zetaOverS } = definition;
    this.degeneracy = degeneracy;
    this.statistics = statistics;
    this.massless = mass === 0;
    this.logT = temperatures(definition);
    this.masses = mass === undefined ? quasiparticleMasses(definition, this.logT) : column(() => mass);
    this.pressures = column((i) => definition.equationOfState(Math.exp(this.logT[i])).pressure / ENERGIES[i]);
    this.logS = column((i) => this.logE[i] + Math.log(1 + this.pressures[i]) - this.logT[i]);
    this.bags = new Float64Array(TABLE_POINTS);
    const pressureSlope = slopeOf(this.pressures);
    const massSlope = mass === undefined ? slopeOf(this.masses.map(Math.log)) : column(() => 0);
    const N = phaseSpaceFactor(degeneracy);
    const rate = (modulus: number, viscosity: number): number =>
      viscosity > 0 ? Math.min(Math.max(modulus, 1e-6) / viscosity, FASTEST_RATE) : FASTEST_RATE;

    let viscous = false;
    let fastest = 1 / 3;
    for (let i = 0; i < TABLE_POINTS; i++) {
      const E = ENERGIES[i];
      const T = Math.exp(this.logT[i]);
      const p = this.pressures[i];
      const m = this.masses[i];
      const gas = thermalMoments(m / T, statistics);
      const [k, f12] = [gas.pressure, gas.f12].map((moment) => (N * T ** 4 * moment) / E);
      const bag = mass === undefined ? k - p : 0;
      const soundSquared = p + pressureSlope[i];
      // eta / tau_eq and zeta / tau_Pi, over E.
      const shearModulus = k - f12;
      const response = soundSquared + massSlope[i] * (k - 5 * f12 - (1 - 3 * p - 4 * bag));
      const bulkModulus = (5 / 3) * shearModulus - (1 + p) * response;
      const entropy = (HBARC * (1 + p)) / T;
      const shearRate = rate(shearModulus, entropy * viscosityAt(etaOverS, T));
      const bulkRate =
        zetaOverS === undefined || this.massless ? shearRate : rate(bulkModulus, entropy * viscosityAt(zetaOverS, T));
      this.bags[i] = bag;
      this.table.set([p, soundSquared, bag, massSlope[i]], 4 * i);
      this.table.set(
        [shearRate, bulkRate, m > 0 ? Math.log((E * (1 - bag)) / (N * m ** 4)) : 0, T],
        4 * (TABLE_POINTS + i),
      );
      viscous ||= Math.min(shearRate, bulkRate) < FASTEST_RATE;
      fastest = Math.max(fastest, soundSquared);
    }
    this.viscous = viscous;
    this.greatestSoundSquared = fastest;
  }

  /** What shaders/step/medium.wgsl needs to know of the table. */
  get constants(): Record<string, number | boolean> {
    return { MASSIVE: !this.massless, TABLE_POINTS, TABLE_START, TABLE_SCALE };
  }

  private lookUp(values: Float64Array, energy: number): number {
    const x = clamp((Math.log2(energy) - TABLE_START) * TABLE_SCALE, 0, TABLE_POINTS - 1.000001);
    const i = Math.floor(x);
    return values[i] + (x - i) * (values[i + 1] - values[i]);
  }

  temperature(energy: number): number {
    // Beyond the table the medium is taken as conformal.
    return Math.exp(this.lookUp(this.logT, energy)) * (energy > LAST_ENERGY ? (energy / LAST_ENERGY) ** 0.25 : 1);
  }

  pressure(energy: number): number {
    return energy * (this.massless ? 1 / 3 : this.lookUp(this.pressures, energy));
  }

  /** dP/dE */
  soundSquared(energy: number): number {
    return (this.pressure(1.02 * energy) - this.pressure(0.98 * energy)) / (0.04 * energy);
  }

  bag(energy: number): number {
    return energy * this.lookUp(this.bags, energy);
  }

  mass(energy: number): number {
    return this.lookUp(this.masses, energy);
  }

  entropy(energy: number): number {
    return (energy + this.pressure(energy)) / this.temperature(energy);
  }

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
