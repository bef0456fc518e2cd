// A hadron gas as the kernels in shaders/hadrons read it.

import type { OscarName } from "../../formats/for-others/afterburners.js";
import { idFor } from "../../formats/for-others/afterburners.js";
import { ELEMENT } from "../../formats/surface-rows.js";
import type { Resources } from "../../gpu/kernel.js";
import { layoutOf } from "../../gpu/kernel.js";
import { Memory } from "../../gpu/memory.js";
import { phaseSpaceFactor } from "../../kinetic/statistics.js";
import { clamp } from "../../math/numerics.js";
import type { HadronSpecies, MassBin } from "./gas.js";
import { type HadronGas, RADIAL_POINTS, RADIAL_STEP } from "./gas.js";

/** The temperatures of the thermal gases that candidates are drawn from differ by this factor, as a logarithm. */
const LEVEL_STEP = 0.05;
/** In GeV: the range of the radial table. Beyond it the fugacity takes over from lambda. */
const GREATEST_LAMBDA = 1;
const LEAST_LAMBDA = 0.02;
/** 1 / (2 pi^2 (hbar c)^3) */
const PHASE_SPACE = 4 * Math.PI * phaseSpaceFactor(1);
const PHI = 333;

export const GAS_CONSTANTS = {
  LEVEL_STEP,
  RADIAL_STEP,
  RADIAL_POINTS: RADIAL_POINTS.toFixed(1),
};

export const MATCH_CONSTANTS = {
  ...GAS_CONSTANTS,
  PHASE_SPACE,
  ...Object.fromEntries(Object.entries(ELEMENT).map(([name, at]) => [`ROW_${name.toUpperCase()}`, `${at}u`])),
};

/**
 * A bound on v / (1 - e^-x) for bosons, with x = E / T. As 1 / (1 - e^-x) <= sqrt(1 + (1.23 / x)^2), the square is at
 * most (1 - t)(1 + k^2 t), with t = (m / E)^2 and k = 1.23 T / m, and that peaks at ((k + 1 / k) / 2)^2.
 */
function quantumBound({ mass, sign }: MassBin, temperature: number): number {
  const k = Math.max((1.23 * temperature) / mass, 1);
  return sign > 0 ? (k + 1 / k) / 2 : 1;
}

/** For each level, the density of candidates in fm^-3 and its running share over the mass bins. */
function levelsOf(
  { bins }: HadronGas,
  hottest: number,
  coldest: number,
): { densities: Float32Array<ArrayBuffer>; cumulative: Float32Array<ArrayBuffer> } {
  const densities = new Float32Array(Math.ceil(Math.log(hottest / coldest) / LEVEL_STEP) + 2);
  const cumulative = new Float32Array(densities.length * bins.length);
  const running = new Float64Array(bins.length);
  for (let level = 0; level < densities.length; level++) {
    const T = hottest * Math.exp(-LEVEL_STEP * level);
    let total = 0;
    for (let n = 0; n < bins.length; n++) {
      const { mass, weight } = bins[n];
      // INT_m^inf E^2 e^(-E/T) dE
      total += weight * quantumBound(bins[n], T) * T * Math.exp(-mass / T) * (mass * mass + 2 * mass * T + 2 * T * T);
      running[n] = total;
    }
    for (let n = 0; n < bins.length; n++) cumulative[level * bins.length + n] = running[n] / total;
    densities[level] = PHASE_SPACE * total;
  }
  return { densities, cumulative };
}

/** Which hadrons decay: all that can, or only those that the readers of these formats could not take. */
export type Decays = "all" | OscarName[];

const ALWAYS = 1e9;

/** SMASH also aborts on a resonance so far down its tail that it has no width there. */
function decaysBelow(state: HadronSpecies, decays: Decays): number {
  const { channels, mass, width, leastMass } = state;
  if (channels.length === 0) return 0;
  if (decays === "all" || decays.some((format) => idFor(format, state) === undefined)) return ALWAYS;
  return decays.includes("oscar2013") ? Math.min(Math.max(mass - 1.5 * width, leastMass + 0.02), mass - 1e-4) : 0;
}

function decayTables(gas: HadronGas, decays: Decays): { species: ArrayBuffer; channels: ArrayBuffer } {
  const channels: Record<string, number | number[]>[] = [];
  const species = gas.species.map((state) => {
    const first = channels.length;
    let cumulative = 0;
    for (const channel of state.channels.toSorted((a, b) => gas.openFrom(a) - gas.openFrom(b))) {
      // Broadest first: a fifth daughter gets no width.
      const daughters = channel.daughters
        .map((id) => gas.indexOf(id))
        .sort((a, b) => gas.species[b].width - gas.species[a].width);
      cumulative += channel.ratio;
      channels.push({
        daughters: daughters.slice(0, 4),
        fifth: daughters[4] ?? 0,
        bodies: daughters.length,
        threshold: gas.openFrom(channel),
        cumulative,
      });
    }
    const { mass, width, leastMass, greatestMass, id } = state;
    return {
      mass,
      width,
      leastMass,
      greatestMass,
      channels: [first, channels.length],
      decaysBelow: decaysBelow(state, decays),
      watched: Number(id === PHI),
    };
  });
  return {
    species: layoutOf("decay", "Species").packAll(species),
    channels: layoutOf("decay", "Channel").packAll(channels),
  };
}

/** The tables of one gas on one device, for lambda up to `hottest`. They last as long as the two do. */
export class DeviceGas {
  readonly resources: Resources;
  private readonly memory: Memory;
  private readonly coldest: number;
  private readonly decayResources = new Map<string, Resources>();

  private constructor(
    readonly device: GPUDevice,
    readonly gas: HadronGas,
    private readonly hottest: number,
  ) {
    this.memory = new Memory(device);
    this.coldest = Math.min(Math.max(LEAST_LAMBDA, gas.lightestMass / 30), hottest);
    const { densities, cumulative } = levelsOf(gas, hottest, this.coldest);
    const bins = gas.bins.map(({ mass, span, sign, species }) => ({ mass, span, sign, species }));
    this.resources = {
      radialTable: this.memory.table("radial weights", RADIAL_POINTS, gas.radialTable()),
      levelDensities: this.memory.storage("level densities", densities),
      cumulative: this.memory.storage("level shares", cumulative),
      massBins: this.memory.storage("mass bins", layoutOf("sample", "MassBin").packAll(bins)),
    };
  }

  private static readonly made = new WeakMap<HadronGas, DeviceGas[]>();

  static on(device: GPUDevice, gas: HadronGas, greatestLambda: number): DeviceGas {
    const hottest = clamp(greatestLambda, LEAST_LAMBDA, GREATEST_LAMBDA);
    const made = DeviceGas.made.get(gas) ?? [];
    const found =
      made.find((one) => one.device === device && one.hottest === hottest) ?? new DeviceGas(device, gas, hottest);
    // Only the newest few are kept, since a scan may go through many temperatures.
    DeviceGas.made.set(gas, [found, ...made.filter((one) => one !== found)].slice(0, 4));
    return found;
  }

  /** `Gas` in shaders/hadrons/emitter.wgsl. */
  uniform(memory: Memory, stream = [0, 0]): GPUBuffer {
    const { hottest, coldest, gas } = this;
    return memory.uniform(
      "gas",
      layoutOf("sample", "Gas").pack({
        hottest,
        coldest,
        lightestMass: gas.lightestMass,
        bins: gas.bins.length,
        stream,
      }),
    );
  }

  decaying(decays: Decays): Resources {
    let resources = this.decayResources.get(String(decays));
    if (!resources) {
      const { species, channels } = decayTables(this.gas, decays);
      resources = {
        species: this.memory.storage("species", species),
        channels: this.memory.storage("channels", channels),
      };
      this.decayResources.set(String(decays), resources);
    }
    return resources;
  }
}
