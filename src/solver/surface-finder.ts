import { concatenate } from "../formats/files/bytes.js";
import type { SurfaceRows } from "../formats/surface-rows.js";
import { ELEMENT } from "../formats/surface-rows.js";
import { type BoundKernel, layoutOf } from "../gpu/kernel.js";
import { clamp } from "../math/numerics.js";
import type { Clock } from "./commands.js";
import { type Context, RUN, type Tuning } from "./context.js";
import type { Schedule, Status } from "./schedule.js";

/** Runs shaders/observe/surface.wgsl and brings its elements to the host. */
export class SurfaceFinder {
  readonly buffer: GPUBuffer;
  readonly capacity: number;
  stepsThatFit = Number.POSITIVE_INFINITY;
  private readonly layout = layoutOf("surface", "Element");
  private readonly cubes: GPUBuffer;
  private readonly hotCells: GPUBuffer;
  private survey!: BoundKernel[];
  private flag!: BoundKernel[];
  private build!: BoundKernel[];

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
    tuning: Tuning,
  ) {
    const { cells, memory } = context;
    this.capacity = tuning.surfaceCapacity ?? clamp(Math.ceil(cells / 24), Math.min(RUN * cells, 8192), 2 ** 19);
    this.buffer = memory.storage("surface", this.capacity * this.layout.bytes);
    this.cubes = memory.storage("cubes", 4 * this.capacity);
    this.hotCells = memory.storage("hot cells", 4 * schedule.runs);
  }

  async compile(): Promise<void> {
    const { context } = this;
    [this.survey, this.flag, this.build] = await Promise.all(
      ["survey", "flag", "build"].map((entry) =>
        context.bound("surface", entry, (before) => ({
          ...this.schedule.resources,
          ...context.fields.as("base", before),
          ...context.fields.as("state", 1 - before),
          cubes: this.cubes,
          hotCells: this.hotCells,
          elements: this.buffer,
        })),
      ),
    );
  }

  /** Each invocation builds at most 32 elements. */
  private recordBuild(before: number, clock: Clock): void {
    this.context.commands.dispatch(this.build[before], clock, this.capacity / 32);
  }

  /** Notes the hot cells of a first state, which is in `copy`. */
  recordStart(copy: number): void {
    this.schedule.overAwake(this.survey[1 - copy], {}, "run");
  }

  /** The surface within the step that has just led from copy `before` to the other. */
  record(before: number, clock: Clock): void {
    this.schedule.overAwake(this.survey[before], clock, "run");
    this.schedule.overAwake(this.flag[before], clock, "run");
    this.recordBuild(before, clock);
  }

  /**
   * The elements of a batch up to `lastStep`. If the buffer overflowed, the device halted with both ends of that step
   * intact, and the step is searched again in parts that must fit.
   */
  async collect(status: Status, lastStep: number, before: number, clock: Clock): Promise<SurfaceRows> {
    const { commands } = this.context;
    const found = async (count: number): Promise<Uint8Array> =>
      new Uint8Array(await commands.read(this.buffer, count * this.layout.bytes));
    const parts = [await found(status.crossingsBefore)];
    const runsAtOnce = Math.floor(this.capacity / RUN);
    for (let first = 0; status.crossings > this.capacity && first < status.awake; first += runsAtOnce) {
      const last = Math.min(first + runsAtOnce, status.awake);
      this.schedule.reset(lastStep);
      const [counters] = await commands.run(() => {
        commands.dispatch(this.flag[before], { ...clock, first, last }, last - first);
        this.recordBuild(before, clock);
      }, [this.schedule.status]);
      parts.push(await found(this.schedule.read(counters).crossings));
    }
    return this.toRows(new Uint32Array((parts.length > 1 ? concatenate(parts) : parts[0]).buffer), lastStep);
  }

  /** The device appends in any order; sorting by step and cube makes runs repeat bit for bit. */
  private inOrder(words: Uint32Array, lastStep: number): Uint32Array {
    const { stride, offsets } = this.layout;
    const count = words.length / stride;
    // The step, the cube and the place make one integer below 2^53, because sorting plain numbers is quick.
    const keys = new Float64Array(count);
    const places = Math.max(count, 1);
    let kept = 0;
    let inLastStep = 0;
    for (let n = 0; n < count; n++) {
      const stepsAgo = lastStep - words[n * stride + offsets.step];
      if (stepsAgo < 0) continue;
      if (stepsAgo === 0) inLastStep++;
      const rank = words[n * stride + offsets.cube] - stepsAgo * this.context.cells;
      keys[kept++] = rank * places + n;
    }
    this.stepsThatFit = Math.floor(this.capacity / (1.2 * inLastStep));
    return new Uint32Array(
      keys
        .subarray(0, kept)
        .sort()
        .map((key) => key - Math.floor(key / places) * places),
    );
  }

  private toRows(words: Uint32Array, lastStep: number): SurfaceRows {
    const { position, normal, u, diagonal, mixed } = this.layout.offsets;
    const floats = new Float32Array(words.buffer);
    const order = this.inOrder(words, lastStep);
    const energy = this.context.freezeoutEnergy;
    const pressure = this.context.problem.medium.pressure(energy);
    const rows = new Float32Array(order.length * ELEMENT.width);
    for (let row = 0; row < order.length; row++) {
      const from = order[row] * this.layout.stride;
      const to = row * ELEMENT.width;
      for (let k = 0; k < 4; k++) {
        rows[to + ELEMENT.position + k] = floats[from + position + k];
        rows[to + ELEMENT.normal + k] = floats[from + normal + k];
      }
      rows[to + ELEMENT.energy] = energy;
      for (let k = 0; k < 3; k++) {
        rows[to + ELEMENT.velocity + k] = floats[from + u + k];
        rows[to + ELEMENT.pressure + k] = pressure + energy * floats[from + diagonal + k];
        rows[to + ELEMENT.pressure + 3 + k] = energy * floats[from + mixed + k];
      }
    }
    return rows;
  }
}
