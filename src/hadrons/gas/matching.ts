// Takes a surface to the kernels, a part at a time, and matches it to the hadron gas there.

import { RunError } from "../../errors.js";
import { concatenate } from "../../formats/files/bytes.js";
import { bringPart, type Part, partsOf, type Surface } from "../../formats/surface-rows.js";
import type { Commands } from "../../gpu/commands.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import type { Kernel } from "../../gpu/kernel.js";
import { bound, compile, layoutOf } from "../../gpu/kernel.js";
import { Memory } from "../../gpu/memory.js";
import type { Matching } from "./device-gas.js";
import { matchingConstants, matchingResources } from "./device-gas.js";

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

/** Brings each part in turn. What the caller records before asking for the next part works on this one. */
export function* partsInto(rows: GPUBuffer, surface: Surface, commands: Commands): Generator<Part> {
  for (const part of partsOf(surface)) {
    bringPart(rows, surface, part, commands);
    yield part;
  }
}

/** Matching an element is as much work as this many updates of a cell. */
export const MATCH_WORK = 4;

export const compileMatch = (matching: Matching, entry = "matchElements"): Promise<Kernel> =>
  compile(matching.device, "hadron-match", entry, { constants: matchingConstants(matching) });

const EMITTER = layoutOf("hadron-match", "Emitter");

/** What a kernel of hadron-match.wgsl leaves in the emitters of each part of a surface. */
export async function* emittersOf(matching: Matching, surface: Surface, entry: string): AsyncGenerator<Float32Array> {
  const memory = new Memory(matching.device);
  try {
    const resources = matchingResources(matching, memory);
    const kernel = bound(await compileMatch(matching, entry), resources);
    for (const part of partsOf(surface)) {
      const { count } = part;
      const [bytes] = await DeviceQueue.on(matching.device).run((commands) => {
        bringPart(resources.rows, surface, part, commands);
        commands.dispatch(kernel, hadronTask({ count }), count, MATCH_WORK * count);
        return [{ buffer: resources.emitters, bytes: EMITTER.bytes * count }];
      });
      yield new Float32Array(bytes);
    }
  } finally {
    memory.destroy();
  }
}

function potentialsIn(floats: Float32Array): Float32Array {
  const { stride, offsets } = EMITTER;
  const potentials = new Float32Array((3 * floats.length) / stride);
  for (let at = offsets.potentials, to = 0; at < floats.length; at += stride)
    for (let k = 0; k < 3; k++) potentials[to++] = floats[at + k];
  return potentials;
}

/** For each part: mu_B, mu_S and mu_Q of the gas in equilibrium at each element's T and n. */
export async function* chemicalPotentials(matching: Matching, surface: Surface): AsyncGenerator<Float32Array> {
  for await (const floats of emittersOf(matching, surface, "equilibrateElements")) yield potentialsIn(floats);
}

export const unmatched = (count: number): RunError =>
  new RunError(`the hadron gas cannot match ${count} of the surface's elements: they are not finite`);
