import { layoutOf } from "../gpu/kernel.js";
import { clamp, range } from "../math/numerics.js";
import type { Clock } from "./commands.js";
import { type BoundKernel, type Context, RUN, type Tuning } from "./context.js";
import type { Schedule, Status } from "./schedule.js";

/** Where each quantity starts in a row of surface elements. `pressure` is the total rest-frame P^ij. */
export const ELEMENT = { position: 0, normal: 4, velocity: 8, energy: 11, pressure: 12, width: 18 } as const;

/** Runs shaders/observe/surface.wgsl and brings its elements to the host. */
export class SurfaceFinder {
  readonly buffer: GPUBuffer;
  readonly capacity: number;
  stepsThatFit = Number.POSITIVE_INFINITY;
  private readonly layout = layoutOf("surface", "Element");
  private readonly cubes: GPUBuffer;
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
  }

  async compile(): Promise<void> {
    const { context } = this;
    [this.flag, this.build] = await Promise.all(
      ["flag", "build"].map((entry) =>
        context.bound("surface", entry, (before) => ({
          ...this.schedule.resources,
          ...context.fields.as("base", before),
          ...context.fields.as("state", 1 - before),
          cubes: this.cubes,
          elements: this.buffer,
        })),
      ),
    );
  }

  /** Each invocation builds at most 32 elements. */
  private recordBuild(before: number, clock: Clock): void {
    this.context.commands.dispatch(this.build[before], clock, this.capacity / 32);
  }

  /** The surface within the step that has just led from copy `before` to the other. */
  record(before: number, clock: Clock): void {
    this.schedule.overAwake(this.flag[before], clock);
    this.recordBuild(before, clock);
  }

  /**
   * The elements of a batch up to `lastStep`. If the buffer overflowed, the device halted with both ends of that step
   * intact, and the step is searched again in parts that must fit.
   */
  async collect(
    bytes: ArrayBuffer,
    status: Status,
    lastStep: number,
    before: number,
    clock: Clock,
    readable: GPUBuffer[],
  ): Promise<Float32Array<ArrayBuffer>> {
    const parts = [new Uint32Array(bytes, 0, status.crossingsBefore * this.layout.stride)];
    const runsAtOnce = Math.floor(this.capacity / RUN);
    for (let first = 0; status.crossings > this.capacity && first < status.awake; first += runsAtOnce) {
      const last = Math.min(first + runsAtOnce, status.awake);
      this.schedule.reset(lastStep);
      const [counters, , found] = await this.context.commands.run(() => {
        this.context.commands.dispatch(this.flag[before], { ...clock, first, last }, (last - first) * RUN);
        this.recordBuild(before, clock);
      }, readable);
      parts.push(new Uint32Array(found.slice(0, this.schedule.read(counters).crossings * this.layout.bytes)));
    }
    const words = new Uint32Array(parts.reduce((total, part) => total + part.length, 0));
    parts.reduce((at, part) => {
      words.set(part, at);
      return at + part.length;
    }, 0);
    return this.toRows(words, lastStep);
  }

  /** The device appends in any order; sorting makes runs repeat bit for bit. */
  private toRows(words: Uint32Array, lastStep: number): Float32Array<ArrayBuffer> {
    const { stride, offsets } = this.layout;
    const floats = new Float32Array(words.buffer);
    const stepOf = (n: number): number => words[n * stride + offsets.step];
    const order = range(words.length / stride)
      .filter((n) => stepOf(n) <= lastStep)
      .sort((a, b) => stepOf(a) - stepOf(b) || words[a * stride + offsets.cube] - words[b * stride + offsets.cube]);
    this.stepsThatFit = Math.floor(this.capacity / (1.2 * order.filter((n) => stepOf(n) === lastStep).length));

    const energy = this.context.freezeoutEnergy;
    const pressure = this.context.problem.medium.pressure(energy);
    const rows = new Float32Array(order.length * ELEMENT.width);
    order.forEach((n, row) => {
      const from = n * stride;
      const to = row * ELEMENT.width;
      for (let k = 0; k < 4; k++) {
        rows[to + ELEMENT.position + k] = floats[from + offsets.position + k];
        rows[to + ELEMENT.normal + k] = floats[from + offsets.normal + k];
      }
      rows[to + ELEMENT.energy] = energy;
      for (let k = 0; k < 3; k++) {
        rows[to + ELEMENT.velocity + k] = floats[from + offsets.u + k];
        rows[to + ELEMENT.pressure + k] = pressure + energy * floats[from + offsets.diagonal + k];
        rows[to + ELEMENT.pressure + 3 + k] = energy * floats[from + offsets.mixed + k];
      }
    });
    return rows;
  }
}
