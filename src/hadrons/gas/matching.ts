// Takes a surface to the kernels, a part at a time, and matches it to the hadron gas there.

import { RunError } from "../../errors.js";
import { concatenate } from "../../formats/files/bytes.js";
import type { DeviceSurface, Surface, SurfaceRows } from "../../formats/surface-rows.js";
import { PART } from "../../formats/surface-rows.js";
import type { Commands } from "../../gpu/commands.js";
import { withMemory } from "../../gpu/dispatch.js";
import type { Kernel } from "../../gpu/kernel.js";
import { bound, compile, layoutOf } from "../../gpu/kernel.js";
import { Turns } from "../../gpu/turns.js";
import { inverseSquare } from "../../math/tensor.js";
import type { SurfaceDistribution } from "../../observables/surface.js";
import type { Matching } from "./device-gas.js";
import { matchingConstants, matchingResources } from "./device-gas.js";

export type AnySurface = Surface | DeviceSurface;

const TASK = layoutOf("account", "Task");
const MOMENT = layoutOf("account", "Moment");

/** `Task` in shaders/hadrons/gas/task.wgsl. */
export function hadronTask(
  header: Record<string, number>,
  moments: Record<string, number | number[]>[] = [],
): ArrayBuffer {
  return concatenate([
    new Uint8Array(TASK.pack(header), 0, 4 * TASK.offsets.moments),
    new Uint8Array(MOMENT.packAll(moments)),
  ]).buffer;
}

/** Brings the part from `first` on into `rows`, and gives its length. */
export function bringPart(rows: GPUBuffer, surface: AnySurface, first: number, commands: Commands): number {
  const rowBytes = 4 * surface.layout.width;
  const count = Math.min(PART, surface.count - first);
  if ("rows" in surface) commands.write(rows, 0, surface.rows(first, count));
  else commands.copier.copyBufferToBuffer(surface.buffer, surface.offset + first * rowBytes, rows, 0, count * rowBytes);
  return count;
}

/** Brings each part in turn. What the caller records before asking for the next part works on this one. */
export function* partsInto(
  rows: GPUBuffer,
  surface: AnySurface,
  commands: Commands,
): Generator<{ first: number; count: number }> {
  for (let first = 0; first < surface.count; first += PART)
    yield { first, count: bringPart(rows, surface, first, commands) };
}

/** Matching an element is as much work as this many updates of a cell. */
export const MATCH_WORK = 4;

export const compileMatch = (matching: Matching, entry = "matchElements"): Promise<Kernel> =>
  compile(matching.device, "hadron-match", entry, { constants: matchingConstants(matching) });

const EMITTER = layoutOf("hadron-match", "Emitter");

/** The emitters that a kernel of hadron-match.wgsl makes of at most one part of a surface. */
function emittersOf(matching: Matching, rows: SurfaceRows, entry: string): Promise<Float32Array> {
  return withMemory(matching.device, async (memory) => {
    const resources = matchingResources(matching, memory);
    const kernel = bound(await compileMatch(matching, entry), resources);
    const count = rows.length / matching.layout.width;
    const [bytes] = await Turns.on(matching.device).run((commands) => {
      commands.write(resources.rows, 0, rows);
      commands.dispatch(kernel, hadronTask({ count }), count, MATCH_WORK * count);
      return [{ buffer: resources.emitters, bytes: EMITTER.bytes * count }];
    });
    return new Float32Array(bytes);
  });
}

const potentialsIn = (floats: Float32Array): Float32Array =>
  new Float32Array((3 * floats.length) / EMITTER.stride).map(
    (_, n) => floats[Math.floor(n / 3) * EMITTER.stride + EMITTER.offsets.potentials + (n % 3)],
  );

/** mu_B, mu_S and mu_Q of the gas in equilibrium at each element's T and n. */
export const chemicalPotentials = async (matching: Matching, rows: SurfaceRows): Promise<Float32Array> =>
  potentialsIn(await emittersOf(matching, rows, "equilibrateElements"));

/** The lambda, kappa and fugacities of the hadrons of each element. */
export async function hadronDistribution(matching: Matching, rows: SurfaceRows): Promise<SurfaceDistribution> {
  const floats = await emittersOf(matching, rows, "matchElements");
  const { stride, offsets } = EMITTER;
  const count = floats.length / stride;
  const out = {
    lambda: new Float32Array(count),
    kappa: new Float32Array(6 * count),
    fugacity: new Float32Array(count),
  };
  for (let n = 0, at = 0; n < count; n++, at += stride) {
    const d = at + offsets.stretchDiagonal;
    const o = at + offsets.stretchMixed;
    if (!Number.isFinite(floats[at + offsets.candidates])) throw unmatched(1);
    out.kappa.set(
      inverseSquare([floats[d], floats[d + 1], floats[d + 2], floats[o], floats[o + 1], floats[o + 2]]),
      6 * n,
    );
    out.lambda[n] = floats[at + offsets.lambda];
    out.fugacity[n] = floats[at + offsets.fugacity];
  }
  return matching.layout.baryons ? { ...out, potentials: potentialsIn(floats) } : out;
}

export const unmatched = (count: number): RunError =>
  new RunError(`the hadron gas cannot match ${count} of the surface's elements: they are not finite`);
