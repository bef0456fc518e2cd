// The one loop over an event's submissions: for the command, the page and `Simulation`.

import type { SurfaceRows } from "../formats/surface-rows.js";
import type { Evolution } from "./evolution.js";
import type { FramePart, FrameTaker } from "./frames.js";

/** Takes what an evolution gives off. */
export interface Sink {
  frames?: FrameTaker;
  /** Whether surface elements may stay on the device, so that only the rest are handed over. */
  holdsSurface: boolean;
  takeSurface(rows: SurfaceRows): unknown;
  takeFrame(part: FramePart): void;
  /** Called at the start, and whenever steps have been taken. */
  takeState(isSnapshot: boolean): Promise<void>;
}

export interface Course {
  /** Until the evolution is done, by default. */
  goesOn?(): boolean;
  /** The most steps of the next submission. */
  limit?(): number | undefined | Promise<number | undefined>;
  /** A time to be hit exactly, past freeze-out if need be; and one at which a submission ends. */
  until?: number;
  pause?: number;
  afterSubmission?(): Promise<void>;
}

async function handOver({ setup, progress }: Evolution, sink: Sink): Promise<void> {
  for await (const part of sink.frames?.take() ?? []) sink.takeFrame(part);
  await sink.takeState(setup.config.output.snapshots.includes(progress.time));
}

/** Hands over the first state, and its corona. */
export async function begin(evolution: Evolution, sink: Sink): Promise<void> {
  await sink.takeSurface(await evolution.solver.takeSurface({ hold: sink.holdsSurface }));
  await handOver(evolution, sink);
}

/** It also ends on a failure, which `evolution.progress` then has. */
export async function evolve(evolution: Evolution, sink: Sink, course: Course): Promise<void> {
  const { progress } = evolution;
  const { goesOn = () => !evolution.done, until, pause: wanted = Number.POSITIVE_INFINITY } = course;
  while (progress.failure === undefined && goesOn()) {
    const before = progress.steps;
    const limit = await course.limit?.();
    const pause = Math.min(wanted, sink.frames?.due ?? wanted);
    await sink.takeSurface(await evolution.advance(limit, { until, pause, hold: sink.holdsSurface }));
    if (progress.steps > before) await handOver(evolution, sink);
    await course.afterSubmission?.();
  }
}
