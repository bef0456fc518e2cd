import { bytesOf, concatenate } from "../formats/files/bytes.js";
import type { SurfaceRows } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import type { Block } from "../math/grid.js";
import { blockCells, blockStart, blocks, cellCount, cellVolume, jacobian } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import type { Batch, EventRequest } from "./batch.js";
import { MIDPOINT } from "./batch.js";
import type { Allocation } from "./batch-allocator.js";
import { allocate } from "./batch-allocator.js";
import type { CellData } from "./cell-layout.js";
import type { Context, Problem, Tuning } from "./context.js";
import { ENERGY_QUANTUM, RECORDS } from "./context.js";
import type { Deposition } from "./depositor.js";
import type { CellSource } from "./fields.js";
import { SECTOR, sectorsOf, TILE } from "./fields.js";
import { roomForSurfaces } from "./footprint.js";
import { HeldSurface } from "./held-surface.js";
import { Interpolator } from "./interpolator.js";
import { integersIn } from "./radiator.js";
import type { Sums } from "./reductions.js";
import { sumsIn } from "./reductions.js";
import type { Clock, Region } from "./round.js";
import { ORDER, RECORD_SHIFT } from "./round.js";
import type { Status } from "./schedule.js";
import { STATUS } from "./schedule.js";
import type { Gain } from "./smearing.js";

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
  /** Only with baryons. */
  beyondTable?: number;
  beyondTableHot?: number;
  addedQuanta: number;
}

export interface Conditions {
  stopWhenCold: boolean;
  /** What sources give in each of the steps. */
  gain?: Gain;
}

/** What came of some steps. */
export interface Advance {
  observed: { time: number; step: number; sums: Sums }[];
  tally: Tally;
  /** The cell-steps that a source left with more momentum than energy, and by how much, in units of ENERGY_QUANTUM. */
  overdriven: { cells: number; quanta: number };
  radiated?: number[];
  touchedBoundary: boolean;
  /** No cell is above the freeze-out temperature. */
  cold: boolean;
  /** The step to `time` gave a non-finite value in `cell`; the state is the one before it. */
  failure?: { cell: number; time: number };
}

/** A step's surface is seldom more than this many times that of the last step of the submission before. */
const SURFACE_GROWTH = 1.2;

/** The first of these steps that fit a submission, which holds RECORDS sets of sums. */
function thatFit(steps: Step[]): Step[] {
  const observed = steps.filter((step) => step.observe);
  return observed.length > RECORDS ? steps.slice(0, steps.indexOf(observed[RECORDS - 1]) + 1) : steps;
}

const tallyOf = ({
  nonFinite,
  limited,
  limitedHot,
  floored,
  beyondTable,
  beyondTableHot,
  addedHigh,
  addedLow,
}: Status): Tally => ({
  nonFinite,
  limited,
  limitedHot,
  floored,
  beyondTable,
  beyondTableHot,
  addedQuanta: addedHigh * 2 ** 32 + addedLow,
});

/** What the first state is like. */
export interface Start {
  sums: Sums;
  /** The energy in the cells that had to be changed. */
  adjustedEnergy: number;
  /** Along each axis, the least and the greatest centre of a hot cell. */
  hotExtent: number[][];
}

/** One event on the device. Its dispatches are those of its batch, which may hold it alone. */
export class Solver {
  time = 0;
  steps = 0;
  /** When the last step began. The other copy still holds that state. */
  timeBefore = 0;
  /** The copy that holds the state. */
  current = 0;
  readonly context: Context;
  readonly batch: Batch;
  readonly region: Region;
  /** What lasts from one submission to the next. */
  private lasting: Pick<Status, "activeCount" | "crossings" | "built"> = { activeCount: 0, crossings: 0, built: 0 };
  readonly surface: HeldSurface;
  /** Elements that had to leave the device, to make room. */
  private readonly evicted: SurfaceRows[] = [];
  private madeInterpolator?: Interpolator;
  private left = false;

  private constructor(
    private readonly allocation: Allocation,
    private readonly sleepless: boolean,
    { batch: events = 1, heldBytes }: Tuning,
  ) {
    this.batch = allocation.batch;
    this.context = allocation.batch.context;
    this.region = allocation.region;
    const { gpu, memory } = this.context;
    const { first, grid } = this.region;
    const [start, end] = [first, first + SECTOR * sectorsOf(grid)].map((cell) =>
      Math.floor(cell * this.batch.size.elementsPerCell),
    );
    const allowance = heldBytes ?? roomForSurfaces(gpu, memory.bytes) / events;
    this.surface = new HeldSurface(this.context, this.batch.elements, start, end - start, allowance);
  }

  static async create(gpu: Gpu, problem: Problem, tuning: Tuning = {}): Promise<Solver> {
    return new Solver(
      await allocate(gpu, problem, tuning),
      tuning.skipVacuum === false || problem.grid.boundary === "periodic",
      tuning,
    );
  }

  private async ask(
    wanted: Omit<EventRequest, "region" | "status" | "copy">,
  ): Promise<{ status: Status; sums: ArrayBuffer; radiated?: ArrayBuffer }> {
    const { first: surfaceFirst, capacity: surfaceCapacity, count: held } = this.surface;
    const before = {
      ...this.lasting,
      surfaceFirst,
      surfaceCapacity,
      held,
      completed: this.steps,
      firstNonFinite: 2 ** 32 - 1,
    };
    const request = { ...wanted, region: this.region, status: before, copy: this.current };
    const [bytes, sums, radiated] = await this.context.queue.ask(this.batch, request);
    const status = STATUS.unpackCounters<Status>(bytes);
    const { activeCount, crossings, built } = status;
    this.lasting = { activeCount, crossings, built };
    this.surface.count = status.held;
    this.current = request.copy;
    return { status, sums, radiated };
  }

  private sumsOf(bytes: ArrayBuffer, record: number, time: number): Sums {
    return sumsIn(bytes, record, this.region.grid, time, this.context.vacuumEnergy);
  }

  /** The share of its tiles that are computed. */
  get activeShare(): number {
    return this.lasting.activeCount / Math.ceil(cellCount(this.region.grid) / TILE);
  }

  /** Overwrites cells of one copy. */
  write(copy: number, block: Block, data: CellData): void {
    this.context.fields.write(
      copy,
      this.region.first + blockStart(this.region.grid, block),
      blockCells(this.region.grid, block),
      data,
    );
  }

  /** With `whole`, it gives all that `restore` needs. */
  read(block: Block, copy = this.current, whole = false): Promise<CellData> {
    const { first, grid } = this.region;
    return this.context.fields.read(copy, first + blockStart(grid, block), blockCells(grid, block), whole);
  }

  private async upload(copy: number, cellsOf: CellSource): Promise<void> {
    const { queue } = this.context.gpu.device;
    for (const [n, block] of blocks(this.region.grid).entries()) {
      // Waiting frees the staging memory of the block before.
      if (n > 0) {
        queue.submit([]);
        await queue.onSubmittedWorkDone();
      }
      this.write(copy, block, await cellsOf(block));
    }
  }

  private start(time: number, orders: number, deposition?: Deposition): ReturnType<Solver["ask"]> {
    this.time = time;
    this.timeBefore = time;
    return this.ask({
      standing: { time, orders: orders | ORDER.STARTED | (this.sleepless ? ORDER.SLEEPLESS : 0) },
      deposition,
    });
  }

  /**
   * Takes a first state in the form of shaders/step/prepare.wgsl, or builds it from a collision's participants.
   * Without either, a kernel has already left it in the copy MIDPOINT.
   */
  async initialise(time: number, given: CellSource | Deposition | undefined): Promise<Start> {
    const { grid } = this.region;
    const deposition = typeof given === "function" ? undefined : given;
    if (typeof given === "function") await this.upload(MIDPOINT, given);
    if (deposition) await this.batch.depositor.compile();
    const corona = this.context.problem.corona ? ORDER.SEARCHED | ORDER.CORONA : 0;
    const orders = ORDER.PREPARED | ORDER.OBSERVED | corona | (deposition ? ORDER.DEPOSITED : 0);
    const { status, sums } = await this.start(time, orders, deposition);
    await this.finishSurface({ time, orders: corona });
    const extent = (["X", "Y", "Z"] as const).map((name, axis) =>
      [65535 - status[`hotBelow${name}`], status[`hotAbove${name}`] - 1].map(
        (i) => (i + 0.5 - grid.cells[axis] / 2) * grid.spacing[axis],
      ),
    );
    return {
      sums: this.sumsOf(sums, 0, time),
      adjustedEnergy: tallyOf(status).addedQuanta * ENERGY_QUANTUM * jacobian(grid, time) * cellVolume(grid),
      hotExtent: status.hotAboveX > 0 ? extent : [],
    };
  }

  /** Loads cells exactly as a whole `read` gave them. */
  async restore(time: number, steps: number, cellsOf: CellSource): Promise<void> {
    this.steps = steps;
    await this.upload(0, cellsOf);
    await this.start(time, 0);
  }

  get interpolator(): Interpolator {
    this.madeInterpolator ??= new Interpolator(this.context, this.region);
    return this.madeInterpolator;
  }

  /** How much of the last step had gone by at `time`. */
  shareOfStep(time: number): number {
    return this.time > this.timeBefore ? clamp((time - this.timeBefore) / (this.time - this.timeBefore), 0, 1) : 1;
  }

  async observe(): Promise<Sums> {
    const { sums } = await this.ask({
      standing: { time: this.timeBefore, interval: this.time - this.timeBefore, orders: ORDER.OBSERVED },
    });
    return this.sumsOf(sums, 0, this.time);
  }

  /** The most steps that a submission should have, so that it ends soon, and before its surface fills the buffer. */
  get stepLimit(): number {
    const bySurface = this.surface.capacity / (SURFACE_GROWTH * this.lasting.crossings);
    return Math.max(Math.floor(Math.min(2 ** 23 / cellCount(this.region.grid), bySurface)), 1);
  }

  private clocksOf(steps: Step[], { stopWhenCold, gain }: Conditions): Clock[] {
    const common =
      ORDER.STEPPED | ORDER.SEARCHED | (stopWhenCold ? ORDER.STOPS_WHEN_COLD : 0) | (gain ? ORDER.GAINS : 0);
    let records = 0;
    return steps.map(({ to, observe }, n) => {
      const time = n === 0 ? this.time : steps[n - 1].to;
      const observed = observe ? ORDER.OBSERVED | (records++ << RECORD_SHIFT) : 0;
      return {
        time,
        interval: to - time,
        step: this.steps + n + 1,
        orders: common | observed | (n + 1 < steps.length ? ORDER.GOES_ON : 0),
      };
    });
  }

  /** Takes these steps without waiting between them. It stops early when it is cold, fails, or has filled its buffer. */
  async advance(wanted: Step[], conditions: Conditions): Promise<Advance> {
    const steps = thatFit(wanted);
    const clocks = this.clocksOf(steps, conditions);
    const expected = SURFACE_GROWTH * this.lasting.crossings * steps.length;
    if (this.surface.count + expected > this.surface.capacity) await this.makeRoom();
    const { status, sums, radiated } = await this.ask({ steps: clocks, gain: conditions.gain });
    const failed = status.nonFinite > 0;
    const last = status.completed - this.steps - 1;
    const taken = steps.slice(0, failed ? last : last + 1);
    const observed = taken
      .flatMap(({ to, observe }, n) => (observe ? [{ time: to, step: this.steps + n + 1 }] : []))
      .map(({ time, step }, record) => ({ time, step, sums: this.sumsOf(sums, record, time) }));
    this.timeBefore = clocks[taken.length - 1]?.time ?? this.timeBefore;
    this.time = taken.at(-1)?.to ?? this.time;
    this.steps += taken.length;
    this.current = (this.current + taken.length) % 2;
    if (!failed) await this.finishSurface({ ...clocks[last], orders: ORDER.SEARCHED });
    return {
      observed,
      tally: tallyOf(status),
      radiated: radiated && integersIn(radiated),
      overdriven: { cells: status.overdriven, quanta: status.excessHigh * 2 ** 32 + status.excessLow },
      touchedBoundary: status.touchedBoundary > 0,
      cold: status.lastHot !== status.completed,
      failure: failed ? { cell: status.firstNonFinite, time: steps[last].to } : undefined,
    };
  }

  /** If the buffer filled, the event halted with both ends of that step intact, and the rest is built in parts. */
  private async finishSurface(standing: Clock): Promise<void> {
    while (this.lasting.built < this.lasting.crossings) {
      await this.makeRoom();
      await this.ask({ standing });
    }
  }

  private async makeRoom(): Promise<void> {
    this.evicted.push(...(await this.surface.makeRoom()));
  }

  /** The elements that have not been taken yet, in the order of step and cell. With `hold`, those that can stay on the device do. */
  async takeSurface({ hold = false } = {}): Promise<SurfaceRows> {
    const parts = this.evicted.splice(0);
    if (!hold) for await (const rows of this.surface.read()) parts.push(rows);
    return parts.length === 1 ? parts[0] : new Float32Array(concatenate(parts.map(bytesOf)).buffer);
  }

  /** Gives up its region. */
  destroy(): void {
    if (!this.left) this.allocation.leave();
    this.left = true;
    this.surface.destroy();
    this.madeInterpolator?.destroy();
  }
}
