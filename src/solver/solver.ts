import type { Gpu } from "../gpu/device.js";
import { checked, formatBytes, Memory } from "../gpu/memory.js";
import { type Block, BYTES_PER_CELL, blockCells, blockStart, blocks, cellCount } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { type BoundKernel, Context, type Problem, RUN, type Tuning } from "./context.js";
import { type CellData, planAtlas } from "./fields.js";
import { RECORDS, Reductions, type Sums } from "./reductions.js";
import { Schedule } from "./schedule.js";
import { SurfaceFinder } from "./surface-finder.js";

const MIDPOINT = 2;

export interface Step {
  /** The time at its end. */
  to: number;
  /** Whether to take the sums of the history there. */
  observe: boolean;
}

/** Counts of cell-steps, and the energy that the floor changed in units of ENERGY_QUANTUM. Integers add in any order. */
export interface Tally {
  nonFinite: number;
  limited: number;
  limitedHot: number;
  floored: number;
  addedQuanta: number;
}

export interface Batch {
  observed: { time: number; step: number; sums: Sums }[];
  /** Rows of `ELEMENT`, in the order of step and cell. */
  elements: Float32Array<ArrayBuffer>;
  tally: Tally;
  touchedBoundary: boolean;
  /** No cell is above the freeze-out temperature. */
  cold: boolean;
  /** The step to `time` gave a non-finite value in `cell`; the state is the one before it. */
  failure?: { cell: number; time: number };
}

/** The state of one problem on the device, and the kernels that advance it. */
export class Solver {
  time = 0;
  steps = 0;
  /** The copy that holds the state. */
  current = 0;
  readonly schedule: Schedule;
  readonly reductions: Reductions;
  readonly surface: SurfaceFinder;
  predict!: BoundKernel[];
  correct!: BoundKernel[];

  private constructor(
    readonly context: Context,
    tuning: Tuning,
  ) {
    this.schedule = new Schedule(context, tuning);
    this.reductions = new Reductions(context);
    this.surface = new SurfaceFinder(context, this.schedule, tuning);
  }

  static async create(gpu: Gpu, problem: Problem, tuning: Tuning = {}): Promise<Solver> {
    const atlas = planAtlas(problem.grid, gpu);
    const memory = new Memory(gpu.device);
    try {
      const what = `grid.cells = [${problem.grid.cells.join(", ")}], which needs ${formatBytes(BYTES_PER_CELL * cellCount(problem.grid))}`;
      const solver = await checked(
        gpu.device,
        what,
        () => new Solver(new Context(gpu, problem, atlas, memory), tuning),
      );
      const { context, schedule } = solver;
      const { fields } = context;
      [solver.predict, solver.correct] = await Promise.all([
        context.bound("step", "predict", (now) => ({
          ...schedule.resources,
          ...fields.as("state", now),
          ...fields.as("next", MIDPOINT),
        })),
        context.bound("step", "correct", (now) => ({
          ...schedule.resources,
          ...fields.as("base", now),
          ...fields.as("state", MIDPOINT),
          ...fields.as("next", 1 - now),
        })),
        schedule.compile(),
        solver.reductions.compile(),
        solver.surface.compile(),
      ]);
      return solver;
    } catch (error) {
      memory.destroy();
      throw error;
    }
  }

  private async upload(copy: number, cellsOf: (block: Block) => CellData | Promise<CellData>): Promise<void> {
    const { fields, problem, gpu, vacuumEnergy } = this.context;
    const occupied = new Uint8Array(this.schedule.runs);
    for (const block of blocks(problem.grid)) {
      const data = await cellsOf(block);
      const start = blockStart(problem.grid, block);
      for (let n = blockCells(problem.grid, block) - 1; n >= 0; n--) {
        // A moving cell below the floor can still have a T^{tau tau} above it.
        const matter =
          !(data[4 * n + 3] <= vacuumEnergy) || data[4 * n] !== 0 || data[4 * n + 1] !== 0 || data[4 * n + 2] !== 0;
        if (matter) occupied[Math.floor((start + n) / RUN)] = 1;
      }
      fields.write(copy, block, data);
      // Waiting frees the upload's staging memory.
      gpu.device.queue.submit([]);
      await gpu.device.queue.onSubmittedWorkDone();
    }
    this.schedule.start(occupied);
  }

  /** Loads a first state in the form of shaders/step/prepare.wgsl. Returns the energy in the cells that had to be changed. */
  async initialise(time: number, cellsOf: (block: Block) => CellData | Promise<CellData>): Promise<number> {
    const { context } = this;
    const { fields, commands, cells } = context;
    this.time = time;
    this.steps = 0;
    this.current = 0;
    await this.upload(MIDPOINT, cellsOf);
    const prepare = await context.bound("prepare", "prepare", (copy) => ({
      ...fields.as("state", MIDPOINT),
      ...fields.as("next", copy),
    }));
    for (const record of [0, 1]) {
      for (let first = 0; first < cells; first += 2 ** 20) {
        const last = Math.min(first + 2 ** 20, cells);
        commands.dispatch(prepare[record], { first, last, record }, last - first, last - first);
      }
    }
    const changed = await this.observe(false, 1);
    fields.replicate(0);
    return changed.energy;
  }

  /** Loads cells exactly as `read` gave them. */
  async restore(time: number, steps: number, cellsOf: (block: Block) => CellData | Promise<CellData>): Promise<void> {
    this.time = time;
    this.steps = steps;
    this.current = 0;
    await this.upload(0, cellsOf);
    this.context.fields.replicate(0);
  }

  read(block: Block): Promise<CellData> {
    return this.context.fields.read(this.current, block);
  }

  private get readable(): GPUBuffer[] {
    return [this.schedule.status, this.reductions.buffer, this.surface.buffer];
  }

  async observe(coldOnly = false, copy = this.current): Promise<Sums> {
    const [, sums] = await this.context.commands.run(
      () => this.reductions.record(0, copy, this.time, coldOnly),
      this.readable,
    );
    return this.reductions.read(sums, 0, this.time);
  }

  /** The most steps that a batch should have, so that its results fit and it ends soon. */
  get batchLimit(): number {
    return Math.max(Math.min(this.surface.stepsThatFit, Math.floor(2 ** 23 / this.context.cells)), 1);
  }

  /** Takes these steps with one read-back. It stops early when it is cold, fails, or has filled its buffers. */
  async advance(steps: Step[], stopWhenCold: boolean): Promise<Batch> {
    const { context, schedule, reductions, surface } = this;
    const observing = range(steps.length).filter((n) => steps[n].observe);
    const planned = steps.slice(0, observing.length > RECORDS ? observing[RECORDS - 1] + 1 : undefined);
    const clocks = planned.map(({ to }, n) => {
      const time = n === 0 ? this.time : planned[n - 1].to;
      return {
        time,
        interval: to - time,
        step: this.steps + n + 1,
        stopWhenCold: Number(stopWhenCold),
        surfaceCapacity: surface.capacity,
      };
    });

    await schedule.tidy();
    schedule.reset(this.steps);
    const [statusBytes, sums, found] = await context.commands.run(() => {
      schedule.conclude({ step: this.steps });
      clocks.forEach((clock, n) => {
        const now = (this.current + n) % 2;
        schedule.overAwake(this.predict[now], clock);
        schedule.overAwake(this.correct[now], clock);
        surface.record(now, clock);
        schedule.conclude(clock);
        if (planned[n].observe) reductions.record(observing.indexOf(n), 1 - now, planned[n].to);
      });
    }, this.readable);

    const status = schedule.read(statusBytes);
    const tried = status.completed - this.steps;
    const taken = tried - (status.nonFinite > 0 ? 1 : 0);
    const lastParity = (this.current + tried - 1) % 2;
    const elements = await surface.collect(
      found,
      status,
      this.steps + taken,
      lastParity,
      clocks[tried - 1],
      this.readable,
    );
    const batch: Batch = {
      observed: observing
        .filter((n) => n < taken)
        .map((n, slot) => ({
          time: planned[n].to,
          step: clocks[n].step,
          sums: reductions.read(sums, slot, planned[n].to),
        })),
      elements,
      tally: {
        nonFinite: status.nonFinite,
        limited: status.limited,
        limitedHot: status.limitedHot,
        floored: status.floored,
        addedQuanta: status.addedHigh * 2 ** 32 + status.addedLow,
      },
      touchedBoundary: status.touchedBoundary > 0,
      cold: status.lastHot !== status.completed,
      failure: status.nonFinite > 0 ? { cell: status.firstNonFinite, time: planned[tried - 1].to } : undefined,
    };
    this.time = planned[taken - 1]?.to ?? this.time;
    this.steps += taken;
    this.current = (this.current + taken) % 2;
    return batch;
  }

  destroy(): void {
    this.context.memory.destroy();
  }
}
