// In the worker: the states that the timeline replays. They stay on the device, in a bounded memory.

import type { Solver } from "../solver/solver.js";

const BYTES = { hardware: 2 ** 29, software: 2 ** 27 };
const GREATEST_FRAMES = 160;
/** A grid so large that fewer fit has no timeline. */
const LEAST_FRAMES = 6;

export class PastStates {
  readonly frames: { time: number; steps: number; texture: GPUTexture }[] = [];
  private readonly spare: GPUTexture[] = [];
  private readonly capacity: number;
  /** The least number of steps between two frames. */
  private stride = 1;

  constructor(private readonly solver: Solver) {
    const { gpu, fields } = solver.context;
    this.capacity = Math.min(Math.floor(BYTES[gpu.software ? "software" : "hardware"] / fields.bytes), GREATEST_FRAMES);
  }

  /** The steps until the next frame. */
  private get due(): number {
    const last = this.frames.at(-1);
    return last ? last.steps + this.stride - this.solver.steps : Number.POSITIVE_INFINITY;
  }

  /** Keeps the state if a frame is due. Once the memory is full, every second frame makes room. */
  update(): void {
    const { frames, solver } = this;
    if (this.capacity < LEAST_FRAMES || (frames.length > 0 && this.due > 0)) return;
    if (frames.length === this.capacity) {
      for (let n = 1; n < frames.length; n++) this.spare.push(frames.splice(n, 1)[0].texture);
      this.stride = Math.ceil((solver.steps - frames[0].steps) / frames.length);
    }
    const texture = solver.context.fields.keep(solver.current, this.spare.pop());
    frames.push({ time: solver.time, steps: solver.steps, texture });
  }
}
