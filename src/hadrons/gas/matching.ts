// Takes a surface to the kernels, a part at a time, and matches it to the hadron gas there.

import { RunError } from "../../errors.js";
import { concatenate } from "../../formats/files/bytes.js";
import type { DeviceSurface, Surface, SurfaceRows } from "../../formats/surface-rows.js";
import { ELEMENT, PART, surfaceOf } from "../../formats/surface-rows.js";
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

/** Brings each part into `rows` in turn. What the caller records before asking for the next part works on this one. */
export function* partsInto(
  rows: GPUBuffer,
  surface: AnySurface,
  commands: Commands,
): Generator<{ first: number; count: number }> {
  const rowBytes = 4 * ELEMENT.width;
  for (let first = 0; first < surface.count; first += PART) {
    const count = Math.min(PART, surface.count - first);
    if ("rows" in surface) commands.write(rows, 0, surface.rows(first, count));
    else
      commands.copier.copyBufferToBuffer(surface.buffer, surface.offset + first * rowBytes, rows, 0, count * rowBytes);
    yield { first, count };
  }
}

/** Matching an element is as much work as this many updates of a cell. */
export const MATCH_WORK = 4;

export const compileMatch = (matching: Matching): Promise<Kernel> =>
  compile(matching.device, "hadron-match", "matchElements", { constants: matchingConstants(matching) });

/** The lambda, kappa and fugacity of the hadrons of each element, for at most one part of a surface. */
export function hadronDistribution(matching: Matching, rows: SurfaceRows): Promise<SurfaceDistribution> {
  return withMemory(matching.device, async (memory) => {
    const resources = matchingResources(matching, memory);
    const kernel = bound(await compileMatch(matching), resources);
    const { stride, offsets } = layoutOf("hadron-match", "Emitter");
    const { count } = surfaceOf(rows);
    const [bytes] = await Turns.on(matching.device).run((commands) => {
      commands.write(resources.rows, 0, rows);
      commands.dispatch(kernel, hadronTask({ count }), count, MATCH_WORK * count);
      return [{ buffer: resources.emitters, bytes: 4 * stride * count }];
    });
    const floats = new Float32Array(bytes);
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
    return out;
  });
}

export const unmatched = (count: number): RunError =>
  new RunError(`the hadron gas cannot match ${count} of the surface's elements: they are not finite`);
