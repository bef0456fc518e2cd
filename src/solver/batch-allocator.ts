// Finds each event a region in a batch. A finished event's region goes to the next.

import { formatBytes } from "../errors.js";
import { rowLayout } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { DeviceQueue } from "../gpu/device-queue.js";
import { checked, Memory } from "../gpu/memory.js";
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
import type { Region } from "./round.js";
import { SLOTS } from "./round.js";

/** Enough to fill a large card, and to make the host's calls few for each event. */
export const DEFAULT_BATCH = 48;

const contentsOf = (problem: Problem): Contents => ({ rows: rowsOfProblem(problem), sources: problem.sources });

/** How many events of about this many cells to keep on the device. */
export const batchFor = (gpu: Gpu, cells: number, wanted = DEFAULT_BATCH): number =>
  clamp(Math.floor((1.5 * sharedCells(gpu, { rows: rowLayout() })) / cells), 1, Math.min(wanted, SLOTS));

export interface Allocation {
  batch: Batch;
  region: Region;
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

/** A batch, and the regions in it that are taken. */
class OpenBatch {
  private readonly regions: Region[] = [];
  /** A larger one has replaced it, so it ends with its last event. */
  retired = false;

  constructor(readonly batch: Batch) {}

  get empty(): boolean {
    return this.regions.length === 0;
  }

  /** The first gap that is large enough. Each event has whole rows of the textures, since those are what is copied. */
  take(grid: Grid): Region | undefined {
    const { regions } = this;
    const slot = range(SLOTS).find((free) => regions.every((region) => region.slot !== free));
    const { width } = this.batch.context.fields;
    const ends = [0, ...regions.map((region) => region.first + width * Math.ceil(cellCount(region.grid) / width))];
    const gap = ends.findIndex((end, n) => (regions[n]?.first ?? this.batch.size.cells) - end >= cellCount(grid));
    if (slot === undefined || gap < 0) return undefined;
    regions.splice(gap, 0, { slot, first: ends[gap], grid });
    this.batch.context.admit(regions[gap]);
    return regions[gap];
  }

  leave(region?: Region): void {
    if (region) this.regions.splice(this.regions.indexOf(region), 1);
    if (this.retired && this.empty) this.batch.context.memory.destroy();
  }
}

/** Allocates regions to the events that have the same kernels and medium, in the order in which they come. */
class BatchAllocator {
  private open?: OpenBatch;
  private queue: Promise<unknown> = Promise.resolve();
  private onLeave?: () => void;
  private readonly seen = { events: 0, cells: 0 };

  constructor(
    private readonly gpu: Gpu,
    private readonly tuning: Tuning,
  ) {}

  allocate(problem: Problem): Promise<Allocation> {
    this.seen.events++;
    this.seen.cells += SECTOR * sectorsOf(problem.grid);
    const allocation = this.queue.then(() => this.find(problem));
    this.queue = allocation.catch(() => {});
    return allocation;
  }

  private async find(problem: Problem): Promise<Allocation> {
    const { gpu, tuning, seen } = this;
    const { batch: events = 1 } = tuning;
    const own = cellCount(problem.grid);
    const most = sharedCells(gpu, contentsOf(problem));
    // The first events all ask before the batch is sized.
    if (!this.open) await DeviceQueue.on(gpu.device).gather();
    for (;;) {
      const { open } = this;
      const region = open?.take(problem.grid);
      if (open && region) return { batch: open.batch, region, leave: () => this.leave(open, region) };
      const wanted = Math.max(own, Math.min((events * seen.cells) / seen.events, most));
      const shared = events > 1 && own <= most;
      if (!open || open.empty || (shared && (wanted > 1.5 * open.batch.size.cells || own > open.batch.size.cells))) {
        this.close();
        this.open = new OpenBatch(await openBatch(gpu, problem, events > 1 ? wanted : own, shared, tuning));
      } else {
        await new Promise<void>((resolve) => {
          this.onLeave = resolve;
        });
      }
    }
  }

  private leave(open: OpenBatch, region: Region): void {
    open.leave(region);
    this.onLeave?.();
  }

  close(): void {
    if (this.open) this.open.retired = true;
    this.open?.leave();
    this.open = undefined;
  }
}

const allocators = new WeakMap<GPUDevice, Map<Medium, Map<string, BatchAllocator>>>();

/** With `tuning.batch` above 1, the event shares its batch with like ones until `closeBatches`. */
export async function allocate(gpu: Gpu, problem: Problem, tuning: Tuning): Promise<Allocation> {
  checkRoom(problem.grid, contentsOf(problem), gpu);
  if (!((tuning.batch ?? 1) > 1)) {
    const allocator = new BatchAllocator(gpu, tuning);
    return allocator.allocate(problem).finally(() => allocator.close());
  }
  const { medium, grid, ...rest } = problem;
  const key = JSON.stringify([rest, grid.coordinates, grid.boundary, grid.cells.map((n) => n > 1)]);
  const ofDevice = allocators.get(gpu.device) ?? new Map<Medium, Map<string, BatchAllocator>>();
  const ofMedium = ofDevice.get(medium) ?? new Map<string, BatchAllocator>();
  const allocator = ofMedium.get(key) ?? new BatchAllocator(gpu, tuning);
  allocators.set(gpu.device, ofDevice.set(medium, ofMedium.set(key, allocator)));
  DeviceQueue.on(gpu.device).shared = true;
  return allocator.allocate(problem);
}

export function closeBatches(device: GPUDevice): void {
  for (const ofMedium of allocators.get(device)?.values() ?? [])
    for (const allocator of ofMedium.values()) allocator.close();
  allocators.delete(device);
}
