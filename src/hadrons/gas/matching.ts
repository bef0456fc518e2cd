// Runs shaders/hadrons/hadron-match.wgsl.

import { RunError } from "../../errors.js";
import type { SurfaceRows } from "../../formats/surface-rows.js";
import { ELEMENT } from "../../formats/surface-rows.js";
import { Dispatcher, withMemory } from "../../gpu/dispatch.js";
import { compile, layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { ReadBack } from "../../gpu/read-back.js";
import type { Grid } from "../../math/grid.js";
import { rounded } from "../../math/numerics.js";
import { inverseSquare } from "../../math/tensor.js";
import type { SurfaceDistribution } from "../../observables/surface.js";
import { type DeviceGas, MATCH_CONSTANTS } from "./device-gas.js";

/** What gives the hadrons of a surface their distribution. */
export interface Matching {
  tables: DeviceGas;
  grid: Grid;
  temperatureOf(energy: number): number;
  /** The greatest lambda / T. */
  lambdaLimit: number;
}

/** Elements on the device, as `Emitter`s. */
export interface Matched {
  emitters: GPUBuffer;
  /** For each element, the mean number of candidates in one sample. */
  candidates: Float32Array;
  /** Whether a pressure had to be changed, and whether Newton's method failed to settle. */
  adjusted(n: number): boolean;
  unsettled(n: number): boolean;
}

const ADJUSTED = 1;
const UNSETTLED = 2;

export async function matchRows(
  { tables, grid, temperatureOf, lambdaLimit }: Matching,
  rows: SurfaceRows,
  memory: Memory,
): Promise<Matched> {
  const count = rows.length / ELEMENT.width;
  const lambdaRanges = new Float32Array(2 * count);
  for (let n = 0, energy = 0, temperature = 0; n < count; n++) {
    // All but the corona have one E.
    if (rows[n * ELEMENT.width + ELEMENT.energy] !== energy) {
      energy = rows[n * ELEMENT.width + ELEMENT.energy];
      temperature = temperatureOf(energy);
    }
    lambdaRanges[2 * n] = temperature;
    lambdaRanges[2 * n + 1] = lambdaLimit * temperature;
  }
  const constants = { ...MATCH_CONSTANTS, MILNE: grid.coordinates === "milne" };
  const kernel = await compile(tables.device, "hadron-match", "matchElements", { constants });
  const { stride, offsets } = layoutOf("hadron-match", "Outcome");
  const emitters = memory.storage("emitters", count * layoutOf("hadron-match", "Emitter").bytes);
  const outcomes = memory.storage("outcomes", 4 * stride * count);
  const resources = {
    ...tables.resources,
    gas: tables.uniform(memory),
    rows: memory.storage("surface rows", rows),
    lambdaRanges: memory.storage("lambda ranges", lambdaRanges),
    emitters,
    outcomes,
  };
  const [bytes] = await new Dispatcher(memory).run(kernel, count, resources, [outcomes]);
  const floats = new Float32Array(bytes);
  const words = new Uint32Array(bytes);
  const candidates = new Float32Array(count);
  for (let n = 0; n < count; n++) {
    candidates[n] = floats[n * stride + offsets.candidates];
    if (!Number.isFinite(candidates[n])) {
      const row = rows.subarray(n * ELEMENT.width, (n + 1) * ELEMENT.width);
      throw new RunError(
        `the hadron gas cannot match the surface element [${Array.from(row, (x) => rounded(x, 5)).join(", ")}]`,
      );
    }
  }
  const has =
    (bit: number) =>
    (n: number): boolean =>
      (words[n * stride + offsets.safeguards] & bit) !== 0;
  return { emitters, candidates, adjusted: has(ADJUSTED), unsettled: has(UNSETTLED) };
}

/** The lambda, kappa and fugacity of the hadrons of each element. */
export function hadronDistribution(matching: Matching, rows: SurfaceRows): Promise<SurfaceDistribution> {
  return withMemory(matching.tables.device, async (memory) => {
    const { emitters } = await matchRows(matching, rows, memory);
    const [bytes] = await new ReadBack(memory).read([emitters]);
    const floats = new Float32Array(bytes);
    const { stride, offsets } = layoutOf("hadron-match", "Emitter");
    const count = floats.length / stride;
    const out = {
      lambda: new Float32Array(count),
      kappa: new Float32Array(6 * count),
      fugacity: new Float32Array(count),
    };
    for (let n = 0, at = 0; n < count; n++, at += stride) {
      const d = at + offsets.stretchDiagonal;
      const o = at + offsets.stretchMixed;
      out.kappa.set(
        inverseSquare([floats[d], floats[d + 1], floats[d + 2], floats[o], floats[o + 1], floats[o + 2]]),
        6 * n,
      );
      out.lambda[n] = floats[at + offsets.lambda];
      out.fugacity[n] = floats[at + offsets.fugacity];
    }
    return out;
  });
}
