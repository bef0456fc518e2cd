// A hadron gas as the kernels in shaders/hadrons read it.

import { bytesOf, concatenate } from "../../formats/files/bytes.js";
import { ELEMENT, PART, ROW_CONSTANTS } from "../../formats/surface-rows.js";
import type { Resources } from "../../gpu/kernel.js";
import { layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import type { Specialisation } from "../../gpu/shader.js";
import { Turns } from "../../gpu/turns.js";
import { phaseSpaceFactor } from "../../kinetic/statistics.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { clamp } from "../../math/numerics.js";
import type { Medium } from "../../medium/medium.js";
import { TABLE_POINTS } from "../../medium/medium.js";
import type { MassBin } from "./gas.js";
import { type HadronGas, RADIAL_POINTS, RADIAL_STEP } from "./gas.js";

/** The temperatures of the thermal gases that candidates are drawn from differ by this factor, as a logarithm. */
const LEVEL_STEP = 0.05;
/** In GeV: the range of the radial table. Beyond it the fugacity takes over from lambda. */
const GREATEST_LAMBDA = 1;
const LEAST_LAMBDA = 0.02;
/** 1 / (2 pi^2 (hbar c)^3) */
const PHASE_SPACE = 4 * Math.PI * phaseSpaceFactor(1);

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

/** What gives the hadrons of a surface their distribution. */
export interface Matching {
  device: GPUDevice;
  gas: HadronGas;
  medium: Pick<Medium, "table" | "constants">;
  grid: Grid;
  /** The greatest lambda / T, and the greatest T. */
  lambdaLimit: number;
  temperature: number;
}

/** The constants of the shaders that read a surface or match it. */
export const matchingConstants = ({ medium, grid }: Matching): Specialisation["constants"] => ({
  ...medium.constants,
  ...ROW_CONSTANTS,
  LEVEL_STEP,
  RADIAL_STEP,
  RADIAL_POINTS: RADIAL_POINTS.toFixed(1),
  PHASE_SPACE_FACTOR: PHASE_SPACE,
  MILNE: grid.coordinates === "milne",
  INVARIANT: isBoostInvariant(grid),
});

const radialTables = new WeakMap<HadronGas, Float32Array<ArrayBuffer>>();

/** Uploads what shaders/hadrons/gas/emitter.wgsl and hadron-match.wgsl bind, with room for one part of a surface. */
export function matchingResources(
  { gas, medium, lambdaLimit, temperature }: Matching,
  memory: Memory,
): Resources & Record<"rows" | "emitters", GPUBuffer> {
  const hottest = clamp(lambdaLimit * temperature, LEAST_LAMBDA, GREATEST_LAMBDA);
  const coldest = Math.min(Math.max(LEAST_LAMBDA, gas.lightestMass / 30), hottest);
  const { densities, cumulative } = levelsOf(gas, hottest, coldest);
  const bins = Float32Array.from(gas.bins.flatMap(({ mass, span, sign, species }) => [mass, span, sign, species]));
  const places = { bins: gas.bins.length, sharesAt: densities.length, binsAt: densities.length + cumulative.length };
  radialTables.set(gas, radialTables.get(gas) ?? gas.radialTable());
  return {
    task: Turns.on(memory.device).commands.task,
    gas: memory.uniform(
      "gas",
      layoutOf("sample", "Gas").pack({ hottest, coldest, lambdaLimit, lightestMass: gas.lightestMass, ...places }),
    ),
    thermal: memory.storage("thermal gases", concatenate([densities, cumulative, bins].map(bytesOf))),
    radialTable: memory.table("radial weights", RADIAL_POINTS, radialTables.get(gas) as Float32Array<ArrayBuffer>),
    mediumTable: memory.table("medium table", TABLE_POINTS, medium.table),
    rows: memory.storage("surface rows", 4 * ELEMENT.width * PART),
    emitters: memory.storage("emitters", layoutOf("sample", "Emitter").bytes * PART),
  };
}
