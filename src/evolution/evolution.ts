import { radiationOf } from "../config/radiation.js";
import type { SurfaceRows } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { packer } from "../initial/initial-state.js";
import { cellVolume, type Grid, jacobian } from "../math/grid.js";
import { rounded } from "../math/numerics.js";
import { enterSums, type FluidAccount, openAccount } from "../observables/account.js";
import { appendRow, type History } from "../observables/history.js";
import { opacityOf } from "../observables/opacity.js";
import type { InitialReport, Safeguards } from "../report/summary.js";
import type { Prepared, Setup } from "../setup/setup.js";
import { ENERGY_QUANTUM, type Tuning } from "../solver/context.js";
import type { CellSource } from "../solver/fields.js";
import type { Advance } from "../solver/solver.js";
import { Solver, type Tally } from "../solver/solver.js";
import { isSound, nonFiniteCells, placeOf, vanishedEnergy } from "./failures.js";
import type { SourceAccount } from "./source-queue.js";
import { emptyAccount, SourceQueue } from "./source-queue.js";
import type { Horizon } from "./step-plan.js";
import { planSteps } from "./step-plan.js";

/** Submissions end on multiples of this many steps. */
export const STEPS_AT_ONCE = 16;
/** A run with no end time that has not frozen out by now never will. */
const GREATEST_STEPS = 200_000;

/** With the cells, all that an evolution needs to go on. */
export interface Progress {
  time: number;
  steps: number;
  history: History;
  tally: Tally;
  touchedBoundary: boolean;
  cold: boolean;
  initial: InitialReport;
  opacity?: number;
  /** A run that an earlier release began has none. */
  account?: FluidAccount;
  sources?: SourceAccount;
  /** The sums of src/solver/radiator.ts. */
  radiated?: number[];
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
      sources: config.source !== undefined,
      corona: config.freezeout.emit_corona,
      gradients: config.polarisation !== undefined,
      radiation: radiationOf(config),
    },
    tuning,
  );

const isFireball = ({ coordinates, boundary, cells }: Grid): boolean =>
  coordinates === "milne" && boundary === "outflow" && cells[0] > 1 && cells[1] > 1;

/** What wraps around in eta changes its energy in the lab. */
const hasLabFrame = ({ coordinates, boundary, cells }: Grid): boolean =>
  !(coordinates === "milne" && boundary === "periodic" && cells[2] > 1);

/** Chooses the steps of one event and keeps its accounts. It knows nothing of files. */
export class Evolution {
  readonly sources?: SourceQueue;

  private constructor(
    readonly setup: Setup,
    readonly solver: Solver,
    readonly progress: Progress,
  ) {
    const { sources, grid, config } = setup;
    if (sources && config.source && progress.sources)
      this.sources = new SourceQueue(sources, grid, config.source, progress.sources);
  }

  static async start(setup: Prepared, gpu: Gpu, tuning?: Tuning): Promise<Evolution> {
    const { config, grid, medium, initial } = setup;
    let solver: Solver | undefined;
    try {
      solver = await createSolver(setup, gpu, tuning);
      const { freezeoutEnergy } = solver.context;
      const built = await initial.build?.(solver);
      setup.warnings.push(...(built?.warnings ?? []));
      const given = built
        ? undefined
        : (initial.deposition ?? packer(initial, grid, medium, config.initial.pl_over_pt, gpu.device));
      const { sums, adjustedEnergy, hotExtent } = await solver.initialise(initial.start, given);
      const history = { rows: [], workRate: 0, outflowRate: 0 };
      const sources = config.source && emptyAccount();
      appendRow(history, initial.start, 0, sums, medium, sources?.energy);
      const share = (energy: number): number => (sums.energy > 0 ? energy / sums.energy : 0);
      return new Evolution(setup, solver, {
        time: initial.start,
        steps: 0,
        history,
        tally: { nonFinite: 0, limited: 0, limitedHot: 0, floored: 0, addedQuanta: 0 },
        touchedBoundary: false,
        cold: sums.peakEnergy <= freezeoutEnergy,
        sources,
        account: hasLabFrame(grid) ? openAccount(initial.start, sums) : undefined,
        opacity: isFireball(grid) ? opacityOf(sums, initial.start, medium) : undefined,
        initial: {
          ...initial.collision,
          ...built?.collision,
          energy: sums.energy,
          entropy: sums.entropy,
          ...(medium.baryons && { baryon_number: sums.baryonNumber }),
          peak_temperature: medium.temperature(sums.peakEnergy),
          hot_extent: hotExtent,
          adjusted_energy_fraction: share(adjustedEnergy),
          below_freezeout_energy_fraction: share(sums.coldEnergy),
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
    cellsOf: CellSource,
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
    if (this.progress.failure !== undefined) return true;
    return end === undefined ? this.progress.cold && this.sources?.nextTime === undefined : this.progress.time >= end;
  }

  get safeguards(): Safeguards {
    const { tally, initial, sources } = this.progress;
    const given = initial.energy + (sources?.energy ?? 0);
    const added = tally.addedQuanta * ENERGY_QUANTUM * cellVolume(this.setup.grid);
    return {
      non_finite_cells: tally.nonFinite,
      limited_cells: tally.limited,
      limited_hot_cells: tally.limitedHot,
      floored_cells: tally.floored,
      added_energy_fraction: given > 0 ? added / given : 0,
      ...(this.setup.medium.baryons && {
        beyond_table_cells: tally.beyondTable ?? 0,
        beyond_table_hot_cells: tally.beyondTableHot ?? 0,
      }),
    };
  }

  /**
   * One submission of at most `limit` steps. With `until`, freeze-out does not end it.
   * Returns the new surface elements; with `hold`, only those that could not stay on the device.
   */
  async advance(
    limit = STEPS_AT_ONCE,
    { until, pause, hold }: Omit<Horizon, "deposit"> & { hold?: boolean } = {},
  ): Promise<SurfaceRows> {
    const { solver, progress, sources } = this;
    const { config, grid, medium } = this.setup;
    const endless = config.time.end === undefined && until === undefined;
    const count = Math.min(limit, solver.stepLimit, STEPS_AT_ONCE - (progress.steps % STEPS_AT_ONCE));
    const deposit = sources?.nextTime;
    const steps = planSteps(config, grid, progress, count, { until, pause, deposit });
    const gain = sources?.take(steps[0].to);
    const soundElements = solver.surface.total;
    const taken = await solver.advance(steps, { stopWhenCold: endless && deposit === undefined, gain });
    sources?.countOverdriven(taken.overdriven);

    for (const key of Object.keys(taken.tally) as (keyof Tally)[])
      progress.tally[key] = (progress.tally[key] ?? 0) + (taken.tally[key] ?? 0);
    if (taken.radiated) progress.radiated = taken.radiated.map((own, n) => own + (progress.radiated?.[n] ?? 0));
    progress.time = solver.time;
    progress.steps = solver.steps;
    progress.cold = taken.cold;
    progress.touchedBoundary ||= taken.touchedBoundary;
    progress.failure = this.failureOf(taken, endless);

    const { rows } = progress.history;
    if (this.done && (taken.observed.at(-1) ?? rows.at(-1))?.step !== progress.steps)
      taken.observed.push({ time: progress.time, step: progress.steps, sums: await solver.observe() });
    const elements = await solver.takeSurface({ hold });
    if (!isSound(taken, elements)) {
      solver.surface.truncate(soundElements);
      await this.failUnsound();
      return new Float32Array();
    }
    for (const { time, step, sums } of taken.observed) {
      appendRow(progress.history, time, step, sums, medium, progress.sources?.energy);
      if (progress.account) enterSums(progress.account, time, sums);
      progress.failure ??= vanishedEnergy(
        rows[rows.length - 2],
        rows[rows.length - 1],
        grid,
        solver.context.vacuumEnergy,
      );
    }
    return elements;
  }

  /** Ends a run whose non-finite values the device did not notice. */
  private async failUnsound(): Promise<void> {
    const { solver, progress, setup } = this;
    const { count, first } = await nonFiniteCells(solver, setup.grid);
    const place = first === undefined ? "in the sums over the grid" : `at ${placeOf(setup.grid, first)}`;
    progress.tally.nonFinite ||= Math.max(count, 1);
    progress.failure ??= `a non-finite value appeared ${place} by time ${rounded(progress.time, 6)} fm`;
  }

  /** Why the run cannot go on after these steps, if it cannot. */
  private failureOf({ failure }: Advance, endless: boolean): string | undefined {
    const { grid } = this.setup;
    const { time, steps } = this.progress;
    if (failure)
      return `a non-finite value appeared at ${placeOf(grid, failure.cell)} at time ${rounded(failure.time, 6)} fm`;
    if ((this.done || steps % STEPS_AT_ONCE === 0) && this.isUnstable) {
      const added = this.safeguards.added_energy_fraction.toPrecision(3);
      return `the run is unstable: by time ${rounded(time, 6)} fm the floor has added ${added} times the initial energy; lower time.step_scale`;
    }
    if (endless && steps >= GREATEST_STEPS) return `no freeze-out after ${steps} steps; set time.end`;
    return undefined;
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
