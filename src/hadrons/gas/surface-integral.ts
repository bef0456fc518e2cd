// Sums over a surface, such as spectra and spin. They are taken in the sampler's pass over it, or else in one of their own.

import type { Surface } from "../../formats/surface-rows.js";
import type { Commands } from "../../gpu/commands.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import { withMemory } from "../../gpu/dispatch.js";
import { bound, type Kernel, type Resources } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { type Matching, matchingResources, surfaceResources } from "./device-gas.js";
import { hadronTask, MATCH_WORK, partsInto } from "./matching.js";

/** Called between parts of a long piece of work with the share that is done. It may throw, to stop. */
export type Pause = (share: number) => void | Promise<void>;

export interface SurfaceIntegral<Result = unknown> {
  /** If it needs the elements' distributions: what finds them, in a pass of its own. */
  match?: { kernel: Kernel; resources: Resources };
  /** Adds the `count` elements that are in the resources' `rows` and `emitters`. It yields where a submission should end. */
  add(count: number, resources: Resources, commands: Commands): Iterable<undefined>;
  result(): Promise<Result>;
}

/** A pass for one integral. */
export function integrate<Result>(
  surface: Surface,
  matching: Matching,
  create: (memory: Memory) => Promise<SurfaceIntegral<Result>>,
  pause?: Pause,
): Promise<Result> {
  const queue = DeviceQueue.on(matching.device);
  return withMemory(matching.device, async (memory) => {
    const integral = await create(memory);
    const { match } = integral;
    // The spectra of a medium of constant mass need no hadron gas.
    const resources = matching.gas ? matchingResources(matching, memory) : surfaceResources(matching, memory);
    const matchElements = match && bound(match.kernel, { ...resources, ...match.resources });
    function* record(commands: Commands): Generator<number> {
      for (const { first, count } of partsInto(resources.rows, surface, commands)) {
        if (matchElements) commands.dispatch(matchElements, hadronTask({ count }), count, MATCH_WORK * count);
        for (const _ of integral.add(count, resources, commands)) yield first / surface.count;
      }
    }
    const recording = record(queue.commands);
    for (let share: number | undefined = 0; share !== undefined; ) {
      await pause?.(share);
      await queue.run(() => {
        share = recording.next().value;
        return [];
      });
    }
    return integral.result();
  });
}
