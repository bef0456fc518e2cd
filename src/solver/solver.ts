import { formatBytes } from "../errors.js";
import type { SurfaceRows } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { checked, Memory } from "../gpu/memory.js";
import { type Block, BYTES_PER_CELL, blockCells, blockStart, blocks, cellCount } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import type { Clock } from "./commands.js";
import { Context, type Problem, RUN, type Tuning } from "./context.js";
import type { CellSource } from "./fields.js";
import { type CellData, energyOf, planAtlas, velocityOf } from "./fields.js";
import { GainField } from "./gain-field.js";
import { Interpolator } from "./interpolator.js";
import { RECORDS, Reductions, type Sums } from "./reductions.js";
import type { Status } from "./schedule.js";
import { Schedule } from "./schedule.js";
import type { Gain } from "./smearing.js";
import { SurfaceFinder } from "./surface-finder.js";

/** The state alternates between copies 0 and 1; this copy holds the middle of a step. */
const MIDPOINT = 2;
/** `prepare` leaves the first state in one copy, and in the other only the cells that it had to change. */
const FIRST_STATE = 0;
const CHANGED_CELLS = 1;
const CELLS_PER_DISPATCH = 2 ** 20;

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

export interface Conditions {
  stopWhenCold: boolean;
  /** What sources give in each of the steps. */
  gain?: Gain;
}

export interface Batch {
  observed: { time: number; step: number; sums: Sums }[];
  /** Rows of `ELEMENT`, in the order of step and cell. */
  elements: SurfaceRows;
  tally: Tally;
  /** The cell-steps that a source left with more momentum than energy, and by how much, in units of ENERGY_QUANTUM. */
  overdriven: { cells: number; quanta: number };
  touchedBoundary: boolean;
  /** No cell is above the freeze-out temperature. */
  cold: boolean;
  /** The step to `time` gave a non-finite value in `cell`; the state is the one before it. */
  failure?: { cell: number; time: number };
}

/** A moving cell below the floor can still have a T^{tau tau} above it. */
function holdsMatter(data: CellData, n: number, vacuumEnergy: number): boolean {
  const moving = velocityOf(data, n, 0) !== 0 || velocityOf(data, n, 1) !== 0 || velocityOf(data, n, 2) !== 0;
  return moving || !(energyOf(data, n) <= vacuumEnergy);
}

/** The first of these steps that fit a batch, which holds RECORDS sets of sums. */
function thatFit(steps: Step[]): Step[] {
  const observed = steps.filter((step) => step.observe);
  return observed.length > RECORDS ? steps.slice(0, steps.indexOf(observed[RECORDS - 1]) + 1) : steps;
}

const tallyOf = ({ nonFinite, limited, limitedHot, floored, addedHigh, addedLow }: Status): Tally => ({
  nonFinite,
  limited,
  limitedHot,
  floored,
  addedQuanta: addedHigh * 2 ** 32 + addedLow,
});

/** The state of one problem on the device, and the kernels that advance it. */
export class Solver {
  time = 0;
  steps = 0;
  /** When the last step began. The other copy still holds that state. */
  timeBefore = 0;
  /** The copy that holds the state. */
  current = 0;
  readonly schedule: Schedule;
  readonly reductions: Reductions;
  readonly surface: SurfaceFinder;
  private readonly gainField: GainField;
  private madeInterpolator?: Interpolator;
  predict!: BoundKernel[];
  correct!: BoundKernel[];

  private constructor(
    readonly context: Context,
    tuning: Tuning,
  ) {
    this.schedule = new Schedule(context, tuning);
    this.reductions = new Reductions(context);
    this.gainField = new GainField(context, this.schedule);
    this.surface = new SurfaceFinder(context, this.schedule, tuning);
  }

  static async create(gpu: Gpu, problem: Problem, tuning: Tuning = {}): Promise<Solver> {
    const atlas = planAtlas(problem.grid, gpu);
    const memory = new Memory(gpu.device);
    try {
      const needed = formatBytes(BYTES_PER_CELL * cellCount(problem.grid));
      const what = `grid.cells = [${problem.grid.cells.join(", ")}], which needs ${needed}`;
      const solver = await checked(
        gpu.device,
        what,
        () => new Solver(new Context(gpu, problem, atlas, memory), tuning),
      );
      await Promise.all([
        solver.compileStages(),
        solver.schedule.compile(),
        solver.reductions.compile(),
        solver.surface.compile(),
        solver.gainField.compile(),
      ]);
      return solver;
    } catch (error) {
      memory.destroy();
      throw error;
    }
  }

  private async compileStages(): Promise<void> {
    const { context, schedule } = this;
    const { fields } = context;
    const common = { ...schedule.resources, gain: this.gainField.texture.createView() };
    const predict = context.bound("step", "predict", (now) => ({
      ...common,
      ...fields.as("state", now),
      ...fields.as("next", MIDPOINT),
    }));
    const correct = context.bound("step", "correct", (now) => ({
      ...common,
      ...fields.as("base", now),
      ...fields.as("state", MIDPOINT),
      ...fields.as("next", 1 - now),
    }));
    [this.predict, this.correct] = await Promise.all([predict, correct]);
  }

  private async upload(copy: number, cellsOf: CellSource): Promise<void> {
    const { fields, problem, gpu, vacuumEnergy } = this.context;
    const occupied = new Uint8Array(this.schedule.runs);
    for (const block of blocks(problem.grid)) {
      const data = await cellsOf(block);
      const start = blockStart(problem.grid, block);
      for (let n = blockCells(problem.grid, block) - 1; n >= 0; n--) {
        if (holdsMatter(data, n, vacuumEnergy)) occupied[Math.floor((start + n) / RUN)] = 1;
      }
      fields.write(copy, block, data);
      // Waiting frees the upload's staging memory.
      gpu.device.queue.submit([]);
      await gpu.device.queue.onSubmittedWorkDone();
    }
    this.schedule.start(occupied);
  }

  /** Loads a first state in the form of shaders/step/prepare.wgsl. Returns the energy in the cells that had to be changed. */
  async initialise(time: number, cellsOf: CellSource): Promise<number> {
    const { fields, commands, cells } = this.context;
    this.time = time;
    this.timeBefore = time;
    await this.upload(MIDPOINT, cellsOf);
    const prepare = await this.context.bound("prepare", "prepare", (copy) => ({
      ...fields.as("state", MIDPOINT),
      ...fields.as("next", copy),
    }));
    for (const copy of [FIRST_STATE, CHANGED_CELLS]) {
      for (let first = 0; first < cells; first += CELLS_PER_DISPATCH) {
        const last = Math.min(first + CELLS_PER_DISPATCH, cells);
        commands.dispatch(prepare[copy], { first, last, record: copy }, last - first, last - first);
      }
    }
    const changed = await this.observe({ copy: CHANGED_CELLS });
    fields.replicate(FIRST_STATE);
    this.surveyFirstState();
    return changed.energy;
  }

  /** Loads cells exactly as `read` gave them. */
  async restore(time: number, steps: number, cellsOf: CellSource): Promise<void> {
    this.time = time;
    this.timeBefore = time;
    this.steps = steps;
    await this.upload(this.current, cellsOf);
    this.context.fields.replicate(this.current);
    this.surveyFirstState();
  }

  private surveyFirstState(): void {
    const { schedule, surface, context } = this;
    schedule.reset(this.steps);
    schedule.conclude({ step: this.steps }, { wake: false });
    surface.recordStart(this.current);
    context.commands.submit();
  }

  read(block: Block): Promise<CellData> {
    return this.context.fields.read(this.current, block);
  }

  get interpolator(): Interpolator {
    this.madeInterpolator ??= new Interpolator(this.context);
    return this.madeInterpolator;
  }

  /** How much of the last step had gone by at `time`. */
  shareOfStep(time: number): number {
    return this.time > this.timeBefore ? clamp((time - this.timeBefore) / (this.time - this.timeBefore), 0, 1) : 1;
  }

  /** The sums over the state; with `coldOnly`, over the cells below freeze-out. */
  async observe({ coldOnly = false, copy = this.current } = {}): Promise<Sums> {
    const { reductions, time } = this;
    const [sums] = await this.context.commands.run(
      () => reductions.record(0, copy, time, { coldOnly }),
      [reductions.buffer],
    );
    return reductions.read(sums, 0, time);
  }

  /** The most steps that a batch should have, so that its results fit and it ends soon. */
  get batchLimit(): number {
    return Math.max(Math.min(this.surface.stepsThatFit, Math.floor(2 ** 23 / this.context.cells)), 1);
  }

  /** The copy that holds the state once `steps` more have been taken. */
  private copyAfter(steps: number): number {
    return (this.current + steps) % 2;
  }

  private clocksOf(steps: Step[], { stopWhenCold, gain }: Conditions): Clock[] {
    return steps.map(({ to }, n) => {
      const time = n === 0 ? this.time : steps[n - 1].to;
      return {
        time,
        interval: to - time,
        step: this.steps + n + 1,
        stopWhenCold: Number(stopWhenCold),
        surfaceCapacity: this.surface.capacity,
        gaining: Number(gain !== undefined),
      };
    });
  }

  private recordSteps(steps: Step[], clocks: Clock[], stir?: () => void): void {
    const { schedule, reductions, surface } = this;
    stir?.();
    schedule.conclude({ step: this.steps });
    let slot = 0;
    for (const [n, clock] of clocks.entries()) {
      const before = this.copyAfter(n);
      schedule.overAwake(this.predict[before], clock);
      schedule.overAwake(this.correct[before], clock);
      surface.record(before, clock);
      schedule.conclude(clock);
      if (steps[n].observe) reductions.record(slot++, this.copyAfter(n + 1), steps[n].to);
    }
  }

  /** Takes these steps without waiting between them. It stops early when it is cold, fails, or has filled its buffers. */
  async advance(wanted: Step[], conditions: Conditions): Promise<Batch> {
    const { schedule, reductions } = this;
    const steps = thatFit(wanted);
    const clocks = this.clocksOf(steps, conditions);
    const stir = conditions.gain && this.gainField.load(conditions.gain);
    await schedule.tidy();
    schedule.reset(this.steps);
    const [statusBytes, sums] = await this.context.commands.run(
      () => this.recordSteps(steps, clocks, stir),
      [schedule.status, reductions.buffer],
    );

    const status = schedule.read(statusBytes);
    const failed = status.nonFinite > 0;
    const last = status.completed - this.steps - 1;
    const taken = steps.slice(0, failed ? last : last + 1);
    const elements = await this.surface.collect(status, this.steps + taken.length, this.copyAfter(last), clocks[last]);
    const observed = taken
      .flatMap(({ to, observe }, n) => (observe ? [{ time: to, step: clocks[n].step }] : []))
      .map(({ time, step }, slot) => ({ time, step, sums: reductions.read(sums, slot, time) }));

    this.timeBefore = clocks[taken.length - 1]?.time ?? this.timeBefore;
    this.time = taken.at(-1)?.to ?? this.time;
    this.steps += taken.length;
    this.current = this.copyAfter(taken.length);
    return {
      observed,
      elements,
      tally: tallyOf(status),
      overdriven: { cells: status.overdriven, quanta: status.excessHigh * 2 ** 32 + status.excessLow },
      touchedBoundary: status.touchedBoundary > 0,
      cold: status.lastHot !== status.completed,
      failure: failed ? { cell: status.firstNonFinite, time: steps[last].to } : undefined,
    };
  }

  destroy(): void {
    this.context.memory.destroy();
  }
}
