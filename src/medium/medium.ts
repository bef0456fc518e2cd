import { HBARC, type Statistics } from "../kinetic/statistics.js";
import { clamp, interpolate } from "../math/numerics.js";
import {
  type Column,
  column,
  columnsIn,
  ENERGIES,
  equilibriumOf,
  GREATEST_NU,
  NU_INTERVALS,
  type Substance,
  TABLE_POINTS,
  TABLE_SCALE,
  TABLE_START,
} from "./equilibrium.js";
import { type Viscosity, viscosityAt } from "./transport.js";

/** In 1/fm. Stands for a relaxation time of 0. */
const FASTEST_RATE = 1e9;
const LAST_ENERGY = ENERGIES[TABLE_POINTS - 1];

export interface MediumDefinition extends Substance {
  etaOverS: Viscosity;
  zetaOverS?: Viscosity;
}

const rate = (modulus: number, viscosity: number): number =>
  viscosity > 0 ? Math.min(Math.max(modulus, 1e-6) / viscosity, FASTEST_RATE) : FASTEST_RATE;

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

  constructor(
    readonly definition: MediumDefinition,
    equilibrium: Float64Array = equilibriumOf(definition),
  ) {
    const { degeneracy, statistics, mass, dense } = definition;
    this.degeneracy = degeneracy;
    this.statistics = statistics;
    this.massless = mass === 0;
    this.baryons = dense !== undefined;
    this.columns = columnsIn(equilibrium);
    const [empty] = this.columns;
    this.logS = column((i) => this.logE[i] + Math.log(1 + empty.pressures[i]) - empty.logT[i]);
    this.table = new Float32Array(4 * TABLE_POINTS * (dense ? 3 * this.columns.length : 2));
    for (const j of this.columns.keys()) this.tabulate(j);
  }

  private tabulate(j: number): void {
    const { etaOverS, zetaOverS } = this.definition;
    const { table } = this;
    const own = this.columns[j];
    const put = (row: number, i: number, x: number, y: number, z: number, w: number): void => {
      const at = 4 * ((3 * j + row) * TABLE_POINTS + i);
      table[at] = x;
      table[at + 1] = y;
      table[at + 2] = z;
      table[at + 3] = w;
    };
    for (let i = 0; i < TABLE_POINTS; i++) {
      const T = Math.exp(own.logT[i]);
      // With baryons, "eta / s" is eta T / (E + P).
      const entropy = (HBARC * (1 + own.pressures[i])) / T;
      const shearRate = rate(own.shearModulus[i], entropy * viscosityAt(etaOverS, T));
      const bulkRate =
        zetaOverS === undefined || this.massless
          ? shearRate
          : rate(own.bulkModulus[i], entropy * viscosityAt(zetaOverS, T));
      put(0, i, own.pressures[i], own.soundSquared[i], own.bags[i], own.massSlope[i]);
      put(1, i, shearRate, bulkRate, own.logDensity[i], T);
      if (this.baryons) put(2, i, Math.exp(own.logEffectiveT[i]), own.beyond[i], 0, 0);
      this.viscous ||= Math.min(shearRate, bulkRate) < FASTEST_RATE;
      if (!own.beyond[i]) this.greatestSoundSquared = Math.max(this.greatestSoundSquared, own.soundSquared[i]);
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
