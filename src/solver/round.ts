// What one round of dispatches does for each event of a batch: `Task` in shaders/step/clock.wgsl.

import { concatenate } from "../formats/files/bytes.js";
import { countOf, layoutOf } from "../gpu/kernel.js";
import type { Grid } from "../math/grid.js";
import { range, sum } from "../math/numerics.js";
import { SECTOR, sectorsOf } from "./fields.js";

/** The most events in a batch. */
export const SLOTS = countOf("grid", "SLOTS");

export const ORDER = {
  /** It is loaded, so the round takes all of its cells; these are then deposited, and prepared. */
  STARTED: 1,
  DEPOSITED: 2,
  PREPARED: 4,
  /** None of its cells is skipped as vacuum. */
  SLEEPLESS: 8,
  STEPPED: 16,
  GAINS: 32,
  STOPS_WHEN_COLD: 64,
  OBSERVED: 128,
  /** The elements of its crossed cubes are built; or those of its corona. */
  SEARCHED: 256,
  CORONA: 512,
  /** Its cells are listed for what follows. */
  GOES_ON: 1024,
};

/** Above the orders stands the number of the record that an observed event's sums go to. */
export const RECORD_SHIFT = 16;

export type Clock = { time?: number; interval?: number; step?: number; orders: number };

/** Where an event's cells are. */
export interface Region {
  slot: number;
  first: number;
  grid: Grid;
}

const TASK = layoutOf("clock", "Task");
const CLOCK = layoutOf("clock", "Clock");

export class Round {
  readonly slots: number;
  /** The cells of all its events, and the sectors of the largest. */
  readonly cells: number;
  readonly sectors: number;
  private readonly orders: number;
  private readonly tasks = new Map<number, ArrayBuffer>();

  constructor(
    private readonly clocks: [Region, Clock][],
    private readonly pieceCells = 0,
  ) {
    const sectors = clocks.map(([{ grid }]) => sectorsOf(grid));
    this.slots = Math.max(...clocks.map(([{ slot }]) => slot)) + 1;
    this.cells = SECTOR * sum(sectors);
    this.sectors = Math.max(...sectors);
    this.orders = clocks.reduce((all, [, { orders }]) => all | orders, 0);
  }

  /** Whether any event has this order. */
  has(order: number): boolean {
    return (this.orders & order) !== 0;
  }

  pack(header: { first?: number; last?: number; slot?: number }): ArrayBuffer {
    const bySlot: Clock[] = range(this.slots).map(() => ({ orders: 0 }));
    for (const [{ slot }, clock] of this.clocks) bySlot[slot] = clock;
    const head = TASK.pack({ ...header, slots: this.slots, pieceGroups: this.pieceCells / 64 });
    return concatenate([new Uint8Array(head, 0, 4 * TASK.offsets.clocks), new Uint8Array(CLOCK.packAll(bySlot))])
      .buffer;
  }

  /** For the list of active tiles from `first` on. */
  task(first = 0): ArrayBuffer {
    if (!this.tasks.has(first)) this.tasks.set(first, this.pack({ first }));
    return this.tasks.get(first) as ArrayBuffer;
  }
}

/** The task of a kernel that serves one event, on the items from `first` up to `last`. */
export const taskFor = (region: Region, first: number, last: number): ArrayBuffer =>
  new Round([[region, { orders: 0 }]]).pack({ first, last, slot: region.slot });
