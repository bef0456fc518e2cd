import { BUFFER } from "../gpu/flags.js";
import { type BoundKernel, layoutOf, type Resources } from "../gpu/kernel.js";
import { planeSize } from "../math/grid.js";
import type { Clock } from "./commands.js";
import { type Context, RUN, type Tuning } from "./context.js";

/** `Status` in shaders/step/status.wgsl. */
export interface Status {
  completed: number;
  lastHot: number;
  touchedBoundary: number;
  nonFinite: number;
  firstNonFinite: number;
  limited: number;
  limitedHot: number;
  floored: number;
  addedLow: number;
  addedHigh: number;
  overdriven: number;
  excessLow: number;
  excessHigh: number;
  crossings: number;
  crossingsBefore: number;
  awake: number;
}

const OCCUPIED_AND_LISTED = 5;
const SPREAD = 2;
/** A run whose cells lie beyond every grid. */
const NO_RUN = 0x7ffffff;

/** Which cells a step computes, and whether it runs at all. The device decides both, so the host need not wait. */
export class Schedule {
  readonly status: GPUBuffer;
  readonly resources: Resources;
  readonly runs: number;
  awake = 0;
  private readonly layout = layoutOf("status", "Status");
  private readonly pieceRuns: number;
  private readonly dispatches: GPUBuffer;
  private readonly skips: boolean;
  /** How much of the list is in order. */
  private ordered = 0;
  private wakeKernel!: BoundKernel;
  private concludeKernel!: BoundKernel;

  constructor(
    private readonly context: Context,
    { pieceCells = 2 ** 20, skipVacuum = true }: Tuning,
  ) {
    const { memory } = context;
    this.runs = Math.ceil(context.cells / RUN);
    this.pieceRuns = pieceCells / RUN;
    this.skips = skipVacuum && context.problem.grid.boundary !== "periodic";
    this.status = memory.storage("status", this.layout.bytes);
    this.dispatches = memory.storage("dispatches", 32 * Math.ceil(this.runs / this.pieceRuns), BUFFER.INDIRECT);
    const list = memory.storage("awake runs", 4 * this.runs);
    this.resources = {
      status: this.status,
      awakeRuns: list,
      list,
      runs: memory.storage("runs", 4 * this.runs),
      dispatches: this.dispatches,
    };
  }

  async compile(): Promise<void> {
    [[this.wakeKernel], [this.concludeKernel]] = await Promise.all(
      ["wake", "conclude"].map((entry) => this.context.bound("schedule", entry, () => this.resources)),
    );
  }

  /** Lists the marked runs, sweeping each band of rows through all planes so that its neighbours in z are still cached. */
  private writeList(marked: Uint8Array): void {
    const { grid } = this.context.problem;
    const plane = planeSize(grid);
    const bandCells = Math.max(8 * grid.cells[0], 2048);
    const list = new Uint32Array(this.runs).fill(NO_RUN);
    this.awake = 0;
    for (let band = 0; band < plane; band += bandCells) {
      for (let z = 0; z < grid.cells[2]; z++) {
        const end = z * plane + Math.min(band + bandCells, plane);
        for (let run = Math.ceil((z * plane + band) / RUN); run * RUN < end; run++)
          if (marked[run]) list[this.awake++] = run;
      }
    }
    this.ordered = this.awake;
    this.context.gpu.device.queue.writeBuffer(this.resources.list as GPUBuffer, 0, list);
  }

  /** Starts from the runs that hold matter. */
  start(occupied: Uint8Array): void {
    const everywhere = !this.skips || !occupied.includes(0);
    const marked = everywhere ? new Uint8Array(this.runs).fill(1) : occupied;
    this.writeList(marked);
    const bits = new Uint32Array(marked).map((mark) => mark * (OCCUPIED_AND_LISTED + (everywhere ? SPREAD : 0)));
    this.context.gpu.device.queue.writeBuffer(this.resources.runs as GPUBuffer, 0, bits);
  }

  /** Runs wake in any order, and scattered ones miss the cache. So the list is put in order once 4% of it is new. */
  async tidy(): Promise<void> {
    if (this.awake <= 1.04 * this.ordered) return;
    const bytes = await this.context.commands.read(this.resources.list as GPUBuffer, 4 * this.awake);
    const marked = new Uint8Array(this.runs);
    for (const run of new Uint32Array(bytes, 0, this.awake)) marked[run] = 1;
    this.writeList(marked);
  }

  /** Clears the counters for a batch that starts after `step`. */
  reset(step: number): void {
    const cleared = this.layout.pack({ completed: step, firstNonFinite: 2 ** 32 - 1, awake: this.awake });
    this.context.gpu.device.queue.writeBuffer(this.status, 0, cleared);
  }

  read(bytes: ArrayBuffer): Status {
    const status = this.layout.unpackCounters<Status>(bytes);
    this.awake = status.awake;
    return status;
  }

  /** Runs `kernel` once for every cell that is awake, or for every run of them. */
  overAwake(kernel: BoundKernel, clock: Clock, each: "cell" | "run" = "cell"): void {
    for (let first = 0, offset = each === "cell" ? 0 : 16; first < this.runs; first += this.pieceRuns, offset += 32) {
      const last = Math.min(first + this.pieceRuns, this.runs);
      const work = (last - first) * (each === "cell" ? RUN : 1);
      this.context.commands.dispatch(kernel, { ...clock, first, last }, { buffer: this.dispatches, offset }, work);
    }
  }

  /** Ends a step: wakes the runs that matter has come near, then sizes or empties the next dispatches. */
  conclude(clock: Clock, { wake = true } = {}): void {
    const { commands } = this.context;
    const most = 64 * 65535;
    for (let first = 0; wake && first < this.runs && this.awake < this.runs; first += most) {
      const last = Math.min(first + most, this.runs);
      commands.dispatch(this.wakeKernel, { first, last }, last - first);
    }
    commands.dispatch(this.concludeKernel, { ...clock, pieceGroups: (this.pieceRuns * RUN) / 64 }, 1);
  }
}
