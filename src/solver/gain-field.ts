import type { BoundKernel } from "../gpu/kernel.js";
import { planeSize } from "../math/grid.js";
import { type Context, RUN } from "./context.js";
import type { Schedule } from "./schedule.js";
import type { Gain } from "./smearing.js";

/** What the sources give the cells in one step, on the device. */
export class GainField {
  readonly texture: GPUTexture;
  /** The planes that still hold an earlier step's gain. */
  private stale: number[] = [];
  private runs?: GPUBuffer;
  private stir?: BoundKernel;

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
  ) {
    const { memory, fields, problem } = context;
    // The step's kernels name the texture even where they never read it.
    this.texture = problem.sources ? fields.likeOnePart("gain") : memory.texture("no gain", 1, 1);
    if (problem.sources) this.runs = memory.storage("gaining runs", 4 * schedule.runs);
  }

  async compile(): Promise<void> {
    const gainingRuns = this.runs;
    if (gainingRuns)
      [this.stir] = await this.context.bound("schedule", "stir", () => ({ ...this.schedule.resources, gainingRuns }));
  }

  /** Uploads a gain. Returns what records the waking of the cells that it reaches. */
  load({ planes }: Gain): () => void {
    const { fields, commands, gpu, problem } = this.context;
    const size = planeSize(problem.grid);
    const gaining = new Set<number>();
    for (const z of this.stale.filter((old) => !planes.has(old)))
      fields.writePlane(this.texture, z, new Float32Array(4 * size));
    for (const [z, plane] of planes) {
      const values = new Float32Array(plane);
      fields.writePlane(this.texture, z, values);
      for (let at = 0, last = -1; at < values.length; at++) {
        const run = Math.floor((z * size + (at >> 2)) / RUN);
        if (values[at] === 0 || run === last) continue;
        gaining.add(run);
        last = run;
      }
    }
    this.stale = [...planes.keys()];
    gpu.device.queue.writeBuffer(this.runs as GPUBuffer, 0, Uint32Array.from(gaining));
    const most = 64 * 65535;
    return () => {
      for (let first = 0; first < gaining.size; first += most) {
        const last = Math.min(first + most, gaining.size);
        commands.dispatch(this.stir as BoundKernel, { first, last }, last - first);
      }
    };
  }
}
