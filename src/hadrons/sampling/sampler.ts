// From a surface to counted hadrons, all on the device: match, sample, rescatter, decay, count.

import type { HadronSettings } from "../../config/hadrons.js";
import { rescatteringOf } from "../../config/hadrons.js";
import type { Surface } from "../../formats/surface-rows.js";
import type { Commands } from "../../gpu/commands.js";
import { describeAdapter } from "../../gpu/device.js";
import type { Stage } from "../../gpu/device-queue.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import type { BoundKernel, Kernel, Resources } from "../../gpu/kernel.js";
import { bound, compile, countOf, layoutOf } from "../../gpu/kernel.js";
import { checked, Memory } from "../../gpu/memory.js";
import type { Readable } from "../../gpu/read-back.js";
import type { Specialisation } from "../../gpu/shader.js";
import { isBoostInvariant } from "../../math/grid.js";
import { range, sum } from "../../math/numerics.js";
import type { Moment } from "../cascade/timetable.js";
import { GREATEST_HEADS } from "../cascade/timetable.js";
import { selectionsOf } from "../counting/selections.js";
import {
  type Counting,
  countingResources,
  selectionConstants,
  TALLY_CONSTANTS,
  tallyWords,
} from "../counting/tallies.js";
import type { Decays } from "../gas/decay-tables.js";
import { DECAY_CONSTANTS, decayTables } from "../gas/decay-tables.js";
import type { Matching } from "../gas/device-gas.js";
import { matchingConstants, matchingResources } from "../gas/device-gas.js";
import type { HadronGas } from "../gas/gas.js";
import { compileMatch, hadronTask, MATCH_WORK, partsInto } from "../gas/matching.js";
import type { SurfaceIntegral } from "../gas/surface-integral.js";
import { GREATEST_POOL, LIST_COUNTERS, POOL_CONSTANTS, Pool } from "./pool.js";

export interface Sampling extends Matching {
  settings: HadronSettings;
  decays: Decays;
}

/** One Poisson draw over a surface. */
export interface Draw {
  /** Or the hadrons themselves, packed. Such a draw has the pool to itself. */
  surface: Surface | ArrayBuffer;
  /** The members of `Job` in shaders/hadrons/sampling/lists.wgsl that are its own. */
  job: Record<string, number | number[]>;
  /** Room for its hadrons, and for the heads of its cells. Neither changes a result. */
  capacity: number;
  heads: number;
  moments: Moment[];
  wantsList: boolean;
  /** Summed in the same pass over the surface. */
  integrals: SurfaceIntegral[];
  /** Once it is aborted, the draw may end early, with nothing read back. */
  signal?: AbortSignal;
}

const JOBS = countOf("jobs", "JOBS");
/** Draws without a cascade share a pool up to this size. They have few dispatches, so a larger one would not pay. */
const SHARED_POOL = 2 ** 19;
/** A cascade has hundreds of dispatches, so it waits for this many draws to share them. */
const CASCADES_AT_ONCE = 10;
/** The steps of hadrons that one submission takes, in about a second: a signal is heeded between submissions. */
const CASCADE_WORK = { software: 2 ** 23, hardware: 2 ** 29 };
/** A draw whose cascade has ended, or has none. */
const NEVER = { time: -1e30 };

const ENTRIES = {
  sample: ["issueTickets", "drawCandidates"],
  decay: ["findUnstable", "decayGeneration"],
  count: ["countHadrons"],
  pairing: ["beginCascade", "binHadrons", "pairHadrons"],
  collide: ["screenPairs", "collide"],
  femtoscopy: ["binPions", "pairPions"],
} as const;
type Entry = (typeof ENTRIES)[keyof typeof ENTRIES][number] | "matchElements";
type Kernels<Kind> = Record<Entry, Kind>;

const needsWholePool = ({ wantsList, surface }: Draw): boolean => wantsList || surface instanceof ArrayBuffer;

/** Consecutive draws, in groups that each fit a pool of this capacity, or are one draw. */
function groupsOf(draws: Draw[], greatest: number): Draw[][] {
  const groups: Draw[][] = [];
  for (const draw of draws) {
    const last = groups.at(-1);
    if (last && capacityOf([...last, draw]) <= greatest) last.push(draw);
    else groups.push([draw]);
  }
  return groups;
}

const capacityOf = (draws: Draw[]): number => sum(draws.map(({ capacity }) => capacity));

const countingOf = ({ settings, grid }: Sampling): Counting => ({
  femtoscopy: settings.femtoscopy,
  selections: selectionsOf(settings, isBoostInvariant(grid)),
});

function constantsOf(sampling: Sampling): Specialisation["constants"] {
  const { settings, gas, grid } = sampling;
  const rescattering = rescatteringOf(settings);
  return {
    ...matchingConstants(sampling),
    ...POOL_CONSTANTS,
    ...TALLY_CONSTANTS,
    ...selectionConstants(countingOf(sampling).selections),
    ...DECAY_CONSTANTS,
    WIDTHS: gas.widths,
    RESCATTERING: rescattering !== undefined,
    ANNIHILATION: Boolean(rescattering?.annihilation),
    // A boost-invariant cascade does work along the beam, so there the energy is that at the surface.
    TALLIES_AT_SURFACE: rescattering !== undefined && isBoostInvariant(grid),
    ONLY_PROTONS_FED: settings.cuts.feed_down === "protons",
  };
}

export class Sampler implements Stage<Draw> {
  private readonly resources: Resources & Record<"rows" | "jobs", GPUBuffer>;
  readonly counting: Counting;
  private readonly pool: Pool;
  private readonly generations: number;
  private readonly rescatters: boolean;
  /** The words of one draw's tallies. */
  private readonly tallies: number;
  /** The draws that take several submissions. */
  private begun?: { count: number; recording: Generator<undefined, Readable[][]> };

  private constructor(
    private readonly sampling: Sampling,
    readonly memory: Memory,
    private readonly kernels: Kernels<Kernel>,
    openList: Kernel,
  ) {
    const { gas, decays, settings, device } = sampling;
    this.rescatters = rescatteringOf(settings) !== undefined;
    this.counting = countingOf(sampling);
    const { resources, generations } = decayTables(memory, gas, decays, this.rescatters, this.counting.selections);
    this.generations = generations;
    this.tallies = tallyWords(this.counting);
    this.resources = {
      ...matchingResources(sampling, memory),
      ...resources,
      ...countingResources(settings.cuts, this.counting, memory),
      jobs: memory.uniform("jobs", JOBS * layoutOf("decay", "Job").bytes),
    };
    this.pool = new Pool(memory, DeviceQueue.on(device).commands, openList, this.resources.jobs, this.rescatters);
  }

  static async create(sampling: Sampling): Promise<Sampler> {
    const { device, settings } = sampling;
    const constants = constantsOf(sampling);
    const unused = [
      ...(rescatteringOf(settings) ? [] : ["pairing", "collide"]),
      ...(settings.femtoscopy ? [] : ["femtoscopy"]),
    ];
    const compiled = Object.entries(ENTRIES)
      .filter(([shader]) => !unused.includes(shader))
      .flatMap(([shader, entries]) =>
        entries.map(async (entry) => [entry, await compile(device, shader, entry, { constants })]),
      );
    const kernels = { ...Object.fromEntries(await Promise.all(compiled)), matchElements: await compileMatch(sampling) };
    const openList = await compile(device, "open-list", "openList", { constants });
    return checked(
      device,
      "the tables of the hadrons",
      () => new Sampler(sampling, new Memory(device), kernels, openList),
    );
  }

  /** A draw that gives its list has the pool to itself. */
  take(waiting: Draw[], alone: boolean): number {
    if (this.begun) return this.begun.count;
    const fits = (draws: Draw[]): boolean =>
      draws.length <= JOBS &&
      !draws.some(needsWholePool) &&
      sum(draws.map(({ heads }) => heads)) <= GREATEST_HEADS &&
      (!this.rescatters || capacityOf(draws) <= GREATEST_POOL);
    let count = 1;
    while (count < waiting.length && fits(waiting.slice(0, count + 1))) count++;
    const hasRoom = count === waiting.length && count < CASCADES_AT_ONCE && !needsWholePool(waiting[0]);
    return this.rescatters && hasRoom && !alone ? 0 : count;
  }

  private *recordSampling(
    draw: Draw,
    job: number,
    kernels: Kernels<BoundKernel>,
    commands: Commands,
  ): Generator<undefined> {
    if (draw.surface instanceof ArrayBuffer) {
      this.pool.fill(draw.surface);
      return;
    }
    for (const { first, count } of partsInto(this.resources.rows, draw.surface, commands)) {
      const task = hadronTask({ job, first, count });
      commands.dispatch(kernels.matchElements, task, count, MATCH_WORK * count);
      commands.dispatch(kernels.issueTickets, task, count);
      this.pool.over("TICKETS", kernels.drawCandidates, task);
      for (const integral of draw.integrals) yield* integral.add(count, this.resources, commands);
    }
  }

  /** Yields at the end of each submission. */
  private *recordCascade(draws: Draw[], kernels: Kernels<BoundKernel>): Generator<undefined> {
    const { pool } = this;
    const work = CASCADE_WORK[describeAdapter(this.sampling.device.adapterInfo).software ? "software" : "hardware"];
    const stepsAtOnce = Math.ceil(work / capacityOf(draws));
    pool.over("POOL", kernels.beginCascade, hadronTask({}));
    for (let step = 0; draws.some(({ moments }) => step < moments.length); step++) {
      const task = hadronTask(
        { step, inCascade: 1 },
        draws.map(({ moments }) => moments[step] ?? NEVER),
      );
      pool.over("POOL", kernels.binHadrons, task);
      pool.over("CELLS", kernels.pairHadrons, task);
      pool.over("PAIRS", kernels.screenPairs, task);
      pool.over("HITS", kernels.collide, task);
      pool.over("UNSTABLE", kernels.decayGeneration, task);
      if ((step + 1) % stepsAtOnce === 0) yield;
    }
  }

  private recordDecaysAndCounts(kernels: Kernels<BoundKernel>): void {
    const { pool } = this;
    const task = hadronTask({});
    pool.over("POOL", kernels.findUnstable, task);
    for (const step of range(this.generations)) pool.over("UNSTABLE", kernels.decayGeneration, hadronTask({ step }));
    pool.over("POOL", kernels.countHadrons, task);
    if (!this.sampling.settings.femtoscopy) return;
    pool.over("POOL", kernels.binPions, task);
    pool.over("POOL", kernels.pairPions, task);
  }

  get unfinished(): boolean {
    return this.begun !== undefined;
  }

  record(draws: Draw[], commands: Commands): Readable[][] {
    const recording = this.begun?.recording ?? this.recordAll(draws, commands);
    this.begun = undefined;
    if (draws.every(({ signal }) => signal?.aborted)) return draws.map(() => []);
    const { done, value } = recording.next();
    if (done) return value;
    this.begun = { count: draws.length, recording };
    return draws.map(() => []);
  }

  private *recordAll(draws: Draw[], commands: Commands): Generator<undefined, Readable[][]> {
    const { pool, tallies } = this;
    const groups = groupsOf(draws, this.rescatters ? GREATEST_POOL : SHARED_POOL);
    const talliesAt = (job: number): number => LIST_COUNTERS + job * tallies;
    const headsAt = (job: number): number =>
      talliesAt(draws.length) + sum(draws.slice(0, job).map(({ heads }) => heads));
    pool.open(Math.max(...groups.map(capacityOf)), headsAt(draws.length));
    const jobs = draws.map(({ job, heads }, n) => ({ ...job, heads, talliesAt: talliesAt(n), headsAt: headsAt(n) }));
    commands.write(this.resources.jobs, 0, layoutOf("decay", "Job").packAll(jobs));
    const resources = { ...this.resources, ...pool.buffers, ...pool.views };
    const kernels = Object.fromEntries(
      Object.entries(this.kernels).map(([entry, kernel]) => [entry, bound(kernel, resources)]),
    ) as Kernels<BoundKernel>;
    for (const group of groups) {
      pool.empty(draws.indexOf(group[0]), group.length);
      for (const draw of group) yield* this.recordSampling(draw, draws.indexOf(draw), kernels, commands);
      if (this.rescatters) yield* this.recordCascade(group, kernels);
      this.recordDecaysAndCounts(kernels);
    }
    return draws.map(({ wantsList }, job) => [
      { buffer: pool.buffers.counters, offset: 4 * talliesAt(job), bytes: 4 * tallies },
      ...(wantsList ? pool.contents : []),
    ]);
  }
}

interface Kept {
  key: string;
  gas: HadronGas;
  medium: Sampling["medium"];
  sampler: Promise<Sampler>;
  users: number;
}

const kept = new WeakMap<GPUDevice, Kept[]>();

/** Events that sample alike share one sampler. Where they share the device too, it stays until another is needed. */
export async function withSampler<T>(sampling: Sampling, work: (sampler: Sampler) => Promise<T>): Promise<T> {
  const { device, gas, medium, grid, ...rest } = sampling;
  const key = JSON.stringify([
    rest.settings,
    rest.decays,
    rest.layout,
    rest.lambdaLimit,
    rest.temperature,
    grid.coordinates,
    isBoostInvariant(grid),
  ]);
  const all = kept.get(device) ?? [];
  const dropIdle = (): void => {
    for (const idle of all.filter(({ users }) => users === 0))
      all.splice(all.indexOf(idle), 1)[0].sampler.then(
        ({ memory }) => memory.destroy(),
        () => {},
      );
  };
  kept.set(device, all);
  const own = all.find((one) => one.key === key && one.gas === gas && one.medium === medium) ?? {
    key,
    gas,
    medium,
    sampler: Sampler.create(sampling),
    users: 0,
  };
  if (!all.includes(own)) all.push(own);
  own.users++;
  dropIdle();
  try {
    return await work(await own.sampler);
  } finally {
    own.users--;
    if (!DeviceQueue.on(device).shared) dropIdle();
  }
}
