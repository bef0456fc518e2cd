import type { Gpu } from "../gpu/device.js";
import { packer } from "../initial/initial-state.js";
import {
  type Block,
  blockCells,
  blockStart,
  cellVolume,
  type Grid,
  jacobian,
  positionOf,
  stableStep,
} from "../math/grid.js";
import { appendRow, type History } from "../observables/history.js";
import { ENERGY_QUANTUM, type Tuning } from "../solver/context.js";
import type { CellData } from "../solver/fields.js";
import { Solver, type Step, type Tally } from "../solver/solver.js";
import type { Prepared, Setup } from "./setup.js";

/** Batches end on multiples of this many steps. */
export const BATCH = 16;
/** A run with no end time that has not frozen out by now never will. */
const GREATEST_STEPS = 200_000;

/** What the first state was like; the `initial` part of the summary. */
export interface InitialReport {
  impact_parameter?: number;
  participants?: number;
  energy: number;
  entropy: number;
  peak_temperature: number;
  /** The ranges of x, y and z of the matter above freeze-out. */
  hot_extent: number[][];
  adjusted_energy_fraction: number;
  below_freezeout_energy_fraction: number;
}

/** The counts are cell-steps. */
export interface Safeguards {
  non_finite_cells: number;
  limited_cells: number;
  limited_hot_cells: number;
  floored_cells: number;
  added_energy_fraction: number;
}

/** With the cells, all that an evolution needs to go on. */
export interface Progress {
  time: number;
  steps: number;
  history: History;
  tally: Tally;
  touchedBoundary: boolean;
  cold: boolean;
  initial: InitialReport;
  failure?: string;
}

const createSolver = ({ config, grid, medium }: Setup, gpu: Gpu, tuning?: Tuning): Promise<Solver> =>
  Solver.create(
    gpu,
    {
      grid,
      medium,
      freezeoutTemperature: config.freezeout.temperature,
      offDiagonals: config.medium.off_diagonals,
      thresholds: config.safeguards,
    },
    tuning,
  );

function widenExtent(extent: number[][], grid: Grid, block: Block, data: CellData, threshold: number): void {
  for (let n = blockCells(grid, block) - 1; n >= 0; n--) {
    if (!(data[4 * n + 3] > threshold)) continue;
    positionOf(grid, blockStart(grid, block) + n).forEach((x, axis) => {
      extent[axis] ??= [x, x];
      if (x < extent[axis][0]) extent[axis][0] = x;
      if (x > extent[axis][1]) extent[axis][1] = x;
    });
  }
}

/** Chooses the steps of one event and keeps its accounts. It knows nothing of files. */
export class Evolution {
  private constructor(
    readonly setup: Setup,
    readonly solver: Solver,
    readonly progress: Progress,
  ) {}

  static async start(setup: Prepared, gpu: Gpu, tuning?: Tuning): Promise<Evolution> {
    const { config, grid, medium, initial } = setup;
    let solver: Solver | undefined;
    try {
      solver = await createSolver(setup, gpu, tuning);
      const { freezeoutEnergy } = solver.context;
      const pack = packer(initial, grid, medium, config.initial.pl_over_pt, gpu.device);
      const extent: number[][] = [];
      const adjusted = await solver.initialise(initial.start, async (block) => {
        const data = await pack(block);
        widenExtent(extent, grid, block, data, freezeoutEnergy);
        return data;
      });
      const sums = await solver.observe();
      const corona = await solver.observe(true);
      const history = { rows: [], workRate: 0, outflowRate: 0 };
      appendRow(history, initial.start, 0, sums, medium);
      const share = (energy: number): number => (sums.energy > 0 ? energy / sums.energy : 0);
      return new Evolution(setup, solver, {
        time: initial.start,
        steps: 0,
        history,
        tally: { nonFinite: 0, limited: 0, limitedHot: 0, floored: 0, addedQuanta: 0 },
        touchedBoundary: false,
        cold: sums.peakEnergy <= freezeoutEnergy,
        initial: {
          ...initial.collision,
          energy: sums.energy,
          entropy: sums.entropy,
          peak_temperature: medium.temperature(sums.peakEnergy),
          hot_extent: extent,
          adjusted_energy_fraction: share(adjusted),
          below_freezeout_energy_fraction: share(corona.energy),
        },
      });
    } catch (error) {
      solver?.destroy();
      throw error;
    } finally {
      initial.close?.();
    }
  }

  static async restore(
    setup: Setup,
    gpu: Gpu,
    progress: Progress,
    cellsOf: (block: Block) => Promise<CellData>,
    tuning?: Tuning,
  ): Promise<Evolution> {
    const solver = await createSolver(setup, gpu, tuning);
    try {
      await solver.restore(progress.time, progress.steps, cellsOf);
    } catch (error) {
      solver.destroy();
      throw error;
    }
    return new Evolution(setup, solver, progress);
  }

  get done(): boolean {
    const { end } = this.setup.config.time;
    return this.progress.failure !== undefined || (end === undefined ? this.progress.cold : this.progress.time >= end);
  }

  get safeguards(): Safeguards {
    const { tally, initial } = this.progress;
    return {
      non_finite_cells: tally.nonFinite,
      limited_cells: tally.limited,
      limited_hot_cells: tally.limitedHot,
      floored_cells: tally.floored,
      added_energy_fraction:
        initial.energy > 0 ? (tally.addedQuanta * ENERGY_QUANTUM * cellVolume(this.setup.grid)) / initial.energy : 0,
    };
  }

  /** The steps up to the next stop at most. They depend only on the time, so batches and resuming change nothing. */
  private plan(count: number, until: number | undefined): Step[] {
    const { config, grid } = this.setup;
    const { start = 0, end, step_scale: scale } = config.time;
    let { time, steps } = this.progress;
    const stop = Math.min(
      ...[...config.output.snapshots, end, until].filter((t): t is number => t !== undefined && t > time),
    );
    const planned: Step[] = [];
    while (planned.length < count && time < stop) {
      const stable = stableStep(grid, time);
      const longest = scale * (Number.isFinite(stable) ? stable : (Math.max(end ?? 0, stop) - start) / 100);
      const left = stop - time;
      // Two equal steps rather than a full one and a sliver.
      time = left <= longest * (1 + 1e-9) ? stop : time + Math.min(longest, left / 2);
      planned.push({ to: time, observe: ++steps % config.output.history_every === 0 || time === stop });
    }
    return planned;
  }

  /** One batch of at most `limit` steps. With `until`, freeze-out does not end it. Returns the new surface elements. */
  async advance(limit = BATCH, until?: number): Promise<Float32Array<ArrayBuffer>> {
    const { solver, progress } = this;
    const { config, grid, medium } = this.setup;
    const open = config.time.end === undefined && until === undefined;
    const batch = await solver.advance(
      this.plan(Math.min(limit, solver.batchLimit, BATCH - (progress.steps % BATCH)), until),
      open,
    );
    for (const { time, step, sums } of batch.observed) appendRow(progress.history, time, step, sums, medium);
    for (const key of Object.keys(batch.tally) as (keyof Tally)[]) progress.tally[key] += batch.tally[key];
    Object.assign(progress, { time: solver.time, steps: solver.steps, cold: batch.cold });
    progress.touchedBoundary ||= batch.touchedBoundary;

    if (batch.failure) {
      const place = positionOf(grid, batch.failure.cell).map((x) => Number(x.toPrecision(5)));
      const last = grid.coordinates === "milne" ? "eta" : "z";
      progress.failure = `a non-finite value appeared at x = ${place[0]}, y = ${place[1]}, ${last} = ${place[2]} at time ${Number(batch.failure.time.toPrecision(6))} fm`;
    } else if ((this.done || progress.steps % BATCH === 0) && this.isUnstable) {
      const added = this.safeguards.added_energy_fraction.toPrecision(3);
      progress.failure = `the run is unstable: by time ${Number(progress.time.toPrecision(6))} fm the floor has added ${added} times the initial energy; lower time.step_scale`;
    } else if (open && progress.steps >= GREATEST_STEPS) {
      progress.failure = `no freeze-out after ${progress.steps} steps; set time.end`;
    }
    if (this.done && progress.history.rows.at(-1)?.step !== progress.steps) {
      appendRow(progress.history, progress.time, progress.steps, await solver.observe(), medium);
    }
    return batch.elements;
  }

  /**
   * The safeguards can keep an unstable run finite, and then it never cools. It shows as a floor that adds much energy in
   * large amounts; a state that is itself near the floor gains as much, but in amounts of the floor's own size.
   */
  private get isUnstable(): boolean {
    const { tally, time } = this.progress;
    const meanAmount = (tally.addedQuanta * ENERGY_QUANTUM) / (tally.floored * jacobian(this.setup.grid, time));
    return this.safeguards.added_energy_fraction > 0.1 && meanAmount > 1e3 * this.setup.config.safeguards.vacuum_energy;
  }
}
