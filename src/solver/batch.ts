// The events that are on the device together, and the dispatches that they share.

import type { Commands } from "../gpu/commands.js";
import type { Stage } from "../gpu/device-queue.js";
import type { BoundKernel, Resources } from "../gpu/kernel.js";
import type { Readable } from "../gpu/read-back.js";
import { cellCount } from "../math/grid.js";
import type { Context, Tuning } from "./context.js";
import type { Deposition } from "./depositor.js";
import { Depositor } from "./depositor.js";
import { GainField } from "./gain-field.js";
import { Radiator } from "./radiator.js";
import { Reductions } from "./reductions.js";
import type { Clock, Region } from "./round.js";
import { ORDER, Round } from "./round.js";
import type { Status } from "./schedule.js";
import { Schedule, STATUS } from "./schedule.js";
import type { Gain } from "./smearing.js";

/** The state alternates between copies 0 and 1; this copy holds the middle of a step, and what is yet to be prepared. */
export const MIDPOINT = 2;

/** What an event asks of a submission. */
export interface EventRequest {
  region: Region;
  /** As the submission finds it. */
  status: Partial<Status>;
  /** The copy that holds its state. The submission may move the state, and then changes this. */
  copy: number;
  /** One round that takes no step: it starts the event, observes it, or goes on with its surface. */
  standing?: Clock;
  deposition?: Deposition;
  steps?: Clock[];
  gain?: Gain;
}

export interface BatchSize {
  cells: number;
  /** Room for surface elements, for each cell. */
  elementsPerCell: number;
}

type KernelName = "predict" | "correct" | "prepare" | "surveyStart" | "survey" | "flag" | "build" | "buildCorona";

export class Batch implements Stage<EventRequest> {
  readonly schedule: Schedule;
  readonly depositor: Depositor;
  readonly elements: GPUBuffer;
  private readonly reductions: Reductions;
  private readonly gainField: GainField;
  private readonly radiator?: Radiator;
  /** Each is bound for both copies that a step can start from. */
  private readonly kernels = {} as Record<KernelName, BoundKernel[]>;

  constructor(
    readonly context: Context,
    readonly size: BatchSize,
    { pieceCells }: Tuning,
  ) {
    const elements = Math.ceil(size.cells * size.elementsPerCell);
    this.schedule = new Schedule(context, size.cells, elements, pieceCells);
    this.reductions = new Reductions(context, this.schedule, size.cells);
    this.gainField = new GainField(context, this.schedule, size.cells);
    const { radiation } = context.problem;
    this.radiator = radiation && new Radiator(context, this.schedule, radiation);
    this.depositor = new Depositor(context, this.schedule);
    this.elements = context.memory.storage("surface", 4 * context.rows.width * elements);
  }

  async compile(): Promise<void> {
    const { context, schedule, elements } = this;
    const { fields } = context;
    const common = { ...schedule.resources, elements, ...this.gainField.resources };
    const bind = async (shader: string, entry: KernelName, copies: (before: number) => Resources): Promise<void> => {
      this.kernels[entry] = await context.bound(shader, entry, (before) => ({ ...common, ...copies(before) }));
    };
    const ends = (before: number): Resources => ({ ...fields.as("base", before), ...fields.as("state", 1 - before) });
    await Promise.all([
      bind("step", "predict", (before) => ({ ...fields.as("state", before), ...fields.as("next", MIDPOINT) })),
      bind("step", "correct", (before) => ({
        ...fields.as("base", before),
        ...fields.as("state", MIDPOINT),
        ...fields.as("next", 1 - before),
      })),
      bind("prepare", "prepare", (copy) => ({ ...fields.as("state", MIDPOINT), ...fields.as("next", copy) })),
      bind("survey", "surveyStart", (copy) => fields.as("state", copy)),
      bind("survey", "survey", ends),
      bind("survey", "flag", ends),
      bind("surface", "build", ends),
      context.problem.corona && bind("surface", "buildCorona", ends),
      schedule.compile(),
      this.reductions.compile(),
      this.gainField.compile(),
      this.radiator?.compile(MIDPOINT),
    ]);
  }

  /** The round in which each request has the clock given, if any has one. */
  private roundOf(requests: EventRequest[], clockOf: (request: EventRequest) => Clock | undefined): Round | undefined {
    const clocks = requests.flatMap((request): [Region, Clock][] => {
      const clock = clockOf(request);
      return clock ? [[request.region, clock]] : [];
    });
    return clocks.length > 0 ? new Round(clocks, this.schedule.pieceCells) : undefined;
  }

  /** Leaves the first state in all copies, so that skipped cells are vacuum in all of them. */
  private recordStarts(requests: EventRequest[], commands: Commands): void {
    const { schedule, kernels } = this;
    const starting = requests.filter(({ standing }) => standing && standing.orders & ORDER.STARTED);
    const round = this.roundOf(
      starting,
      ({ standing }) => standing && { ...standing, orders: (standing.orders & ~ORDER.SEARCHED) | ORDER.GOES_ON },
    );
    if (!round) return;
    for (const { region } of starting) {
      schedule.clear(region);
      this.gainField.admit(region);
    }
    schedule.conclude(round);
    const deposited = starting.flatMap(({ region, deposition }): [Region, Deposition][] =>
      deposition ? [[region, deposition]] : [],
    );
    if (deposited.length > 0) this.depositor.record(round, deposited, MIDPOINT);
    if (round.has(ORDER.PREPARED)) schedule.overActive(kernels.prepare[0], round, "cell");
    for (const { region } of starting)
      for (const copy of [1, MIDPOINT])
        this.context.fields.copy(commands.copier, 0, copy, region.first, cellCount(region.grid));
    schedule.overActive(kernels.surveyStart[0], round, "tile");
  }

  private recordStanding(requests: EventRequest[], copy: number): void {
    const { schedule, kernels } = this;
    const round = this.roundOf(
      requests.filter((request) => request.copy === copy),
      ({ standing }) => standing && { ...standing, orders: (standing.orders & ~ORDER.STARTED) | ORDER.GOES_ON },
    );
    if (!round) return;
    schedule.conclude(round);
    if (round.has(ORDER.CORONA)) schedule.overCubes(kernels.buildCorona[1 - copy], round);
    if (round.has(ORDER.SEARCHED)) schedule.overCubes(kernels.build[1 - copy], round);
    if (round.has(ORDER.OBSERVED)) this.reductions.record(round, copy);
  }

  /** What follows a step that has led from copy `before` to the other: its sums, and its surface. */
  private recordAfterStep(round: Round, before: number): void {
    const { schedule, kernels } = this;
    if (round.has(ORDER.OBSERVED)) this.reductions.record(round, 1 - before);
    schedule.overActive(kernels.survey[before], round, "tile");
    schedule.overActive(kernels.flag[before], round, "tile");
    schedule.conclude(round);
    schedule.overCubes(kernels.build[before], round);
  }

  private recordSteps(requests: EventRequest[], commands: Commands): void {
    const { schedule, kernels } = this;
    const stepping = requests.filter(({ steps }) => steps);
    const opening = this.roundOf(stepping, () => ({ orders: ORDER.GOES_ON }));
    if (!opening) return;
    const [{ copy }] = stepping;
    for (const request of stepping) {
      const { region, gain } = request;
      if (gain) this.gainField.load(region, gain);
      if (request.copy !== copy)
        this.context.fields.copy(commands.copier, request.copy, copy, region.first, cellCount(region.grid));
      request.copy = copy;
    }
    schedule.conclude(opening);
    this.radiator?.clear();
    for (let n = 0; ; n++) {
      const round = this.roundOf(stepping, ({ steps }) => steps?.[n]);
      if (!round) return;
      const before = (copy + n) % 2;
      schedule.overActive(kernels.predict[before], round, "cell");
      schedule.overActive(kernels.correct[before], round, "cell");
      this.radiator?.record(round);
      this.recordAfterStep(round, before);
    }
  }

  /** Each request gets back its status, its sums and what it has radiated. */
  record(requests: EventRequest[], commands: Commands): Readable[][] {
    const { status } = this.schedule.resources;
    const bySlot: Partial<Status>[] = [];
    for (const request of requests) bySlot[request.region.slot] = request.status;
    commands.write(status, 0, STATUS.packAll(Array.from(bySlot, (one) => one ?? {})));
    this.recordStarts(requests, commands);
    for (const copy of [0, 1]) this.recordStanding(requests, copy);
    this.recordSteps(requests, commands);
    return requests.map(({ region, standing, steps = [] }) => [
      { buffer: status, offset: region.slot * STATUS.bytes, bytes: STATUS.bytes },
      this.reductions.readable(
        region,
        [standing, ...steps].filter((clock) => clock && clock.orders & ORDER.OBSERVED).length,
      ),
      ...(this.radiator && steps.length > 0 ? [this.radiator.readable(region)] : []),
    ]);
  }
}
