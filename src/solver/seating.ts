// Finds each event a place in a batch. A finished event's place goes to the next.

import { formatBytes } from "../errors.js";
import { rowLayout } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { checked, Memory } from "../gpu/memory.js";
import { Turns } from "../gpu/turns.js";
import type { Grid } from "../math/grid.js";
import { cellCount } from "../math/grid.js";
import { clamp, range } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import { Batch } from "./batch.js";
import type { Problem, Tuning } from "./context.js";
import { Context, rowsOfProblem } from "./context.js";
import { atlasFor, SECTOR, sectorsOf } from "./fields.js";
import {
  type Contents,
  checkRoom,
  deviceBytes,
  ownElements,
  SHARED_ELEMENTS_PER_CELL,
  sharedCells,
} from "./footprint.js";
import type { Place } from "./round.js";
import { SLOTS } from "./round.js";

/** Enough to fill a large card, and to make the host's calls few for each event. */
export const DEFAULT_BATCH = 48;

const contentsOf = (problem: Problem): Contents => ({ rows: rowsOfProblem(problem), sources: problem.sources });

/** How many events of about this many cells to keep on the device. */
export const batchFor = (gpu: Gpu, cells: number, wanted = DEFAULT_BATCH): number =>
  clamp(Math.floor((1.5 * sharedCells(gpu, { rows: rowLayout() })) / cells), 1, Math.min(wanted, SLOTS));

export interface Seat {
  batch: Batch;
  place: Place;
  leave(): void;
}

async function openBatch(gpu: Gpu, problem: Problem, cells: number, shared: boolean, tuning: Tuning): Promise<Batch> {
  const atlas = atlasFor(cells, gpu, tuning.rowCells);
  const rounded = atlas.rows * 2 ** atlas.shift;
  const elements = tuning.surfaceCapacity ?? (shared ? SHARED_ELEMENTS_PER_CELL * rounded : ownElements(rounded));
  const memory = new Memory(gpu.device);
  try {
    const what = `grid.cells = [${problem.grid.cells.join(", ")}], which needs ${formatBytes(deviceBytes(cells, contentsOf(problem)))}`;
    const size = { cells: rounded, elementsPerCell: elements / rounded };
    const batch = await checked(
      gpu.device,
      what,
      () => new Batch(new Context(gpu, problem, atlas, memory, tuning), size, tuning),
    );
    await batch.compile();
    return batch;
  } catch (error) {
    memory.destroy();
    throw error;
  }
}

/** A batch, and the places in it that are taken. */
class Hall {
  private readonly places: Place[] = [];
  /** A larger one has replaced it, so it ends with its last event. */
  retired = false;

  constructor(readonly batch: Batch) {}

  get empty(): boolean {
    return this.places.length === 0;
  }

  /** The first gap that is large enough. Each event has whole rows of the textures, since those are what is copied. */
  take(grid: Grid): Place | undefined {
    const { places } = this;
    const slot = range(SLOTS).find((free) => places.every((place) => place.slot !== free));
    const { width } = this.batch.context.fields;
    const ends = [0, ...places.map((place) => place.first + width * Math.ceil(cellCount(place.grid) / width))];
    const gap = ends.findIndex((end, n) => (places[n]?.first ?? this.batch.size.cells) - end >= cellCount(grid));
    if (slot === undefined || gap < 0) return undefined;
    places.splice(gap, 0, { slot, first: ends[gap], grid });
    this.batch.context.admit(places[gap]);
    return places[gap];
  }

  leave(place?: Place): void {
    if (place) this.places.splice(this.places.indexOf(place), 1);
    if (this.retired && this.empty) this.batch.context.memory.destroy();
  }
}

/** Seats the events that have the same kernels and medium, in the order in which they come. */
class Usher {
  private hall?: Hall;
  private queue: Promise<unknown> = Promise.resolve();
  private onLeave?: () => void;
  private readonly seen = { events: 0, cells: 0 };

  constructor(
    private readonly gpu: Gpu,
    private readonly tuning: Tuning,
  ) {}

  seat(problem: Problem): Promise<Seat> {
    this.seen.events++;
    this.seen.cells += SECTOR * sectorsOf(problem.grid);
    const seat = this.queue.then(() => this.find(problem));
    this.queue = seat.catch(() => {});
    return seat;
  }

  private async find(problem: Problem): Promise<Seat> {
    const { gpu, tuning, seen } = this;
    const { batch: events = 1 } = tuning;
    const own = cellCount(problem.grid);
    const most = sharedCells(gpu, contentsOf(problem));
    // The first events all ask before the batch is sized.
    if (!this.hall) await Turns.on(gpu.device).gather();
    for (;;) {
      const { hall } = this;
      const place = hall?.take(problem.grid);
      if (hall && place) return { batch: hall.batch, place, leave: () => this.leave(hall, place) };
      const wanted = Math.max(own, Math.min((events * seen.cells) / seen.events, most));
      const shared = events > 1 && own <= most;
      if (!hall || hall.empty || (shared && (wanted > 1.5 * hall.batch.size.cells || own > hall.batch.size.cells))) {
        this.close();
        this.hall = new Hall(await openBatch(gpu, problem, events > 1 ? wanted : own, shared, tuning));
      } else {
        await new Promise<void>((resolve) => {
          this.onLeave = resolve;
        });
      }
    }
  }

  private leave(hall: Hall, place: Place): void {
    hall.leave(place);
    this.onLeave?.();
  }

  close(): void {
    if (this.hall) this.hall.retired = true;
    this.hall?.leave();
    this.hall = undefined;
  }
}

const ushers = new WeakMap<GPUDevice, Map<Medium, Map<string, Usher>>>();

/** With `tuning.batch` above 1, the event shares its batch with like ones until `closeBatches`. */
export async function seatFor(gpu: Gpu, problem: Problem, tuning: Tuning): Promise<Seat> {
  checkRoom(problem.grid, contentsOf(problem), gpu);
  if (!((tuning.batch ?? 1) > 1)) {
    const usher = new Usher(gpu, tuning);
    return usher.seat(problem).finally(() => usher.close());
  }
  const { medium, grid, ...rest } = problem;
  const key = JSON.stringify([rest, grid.coordinates, grid.boundary, grid.cells.map((n) => n > 1)]);
  const ofDevice = ushers.get(gpu.device) ?? new Map<Medium, Map<string, Usher>>();
  const ofMedium = ofDevice.get(medium) ?? new Map<string, Usher>();
  const usher = ofMedium.get(key) ?? new Usher(gpu, tuning);
  ushers.set(gpu.device, ofDevice.set(medium, ofMedium.set(key, usher)));
  Turns.on(gpu.device).shared = true;
  return usher.seat(problem);
}

export function closeBatches(device: GPUDevice): void {
  for (const ofMedium of ushers.get(device)?.values() ?? []) for (const usher of ofMedium.values()) usher.close();
  ushers.delete(device);
}
