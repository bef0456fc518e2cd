import { BUFFER } from "../gpu/flags.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { layoutOf } from "../gpu/kernel.js";
import { type Context, CUBES_AT_ONCE } from "./context.js";
import { SECTOR, SECTOR_TILES, sectorsOf, TILE } from "./fields.js";
import type { Region, Round } from "./round.js";
import { SLOTS } from "./round.js";

/** The members of `Status` in shaders/step/status.wgsl that the host reads. */
export type Status = Record<
  | "completed"
  | "lastHot"
  | "touchedBoundary"
  | "nonFinite"
  | "firstNonFinite"
  | "limited"
  | "limitedHot"
  | "floored"
  | "beyondTable"
  | "beyondTableHot"
  | "addedLow"
  | "addedHigh"
  | "overdriven"
  | "excessLow"
  | "excessHigh"
  | "activeCount"
  | "held"
  | "crossings"
  | "built"
  | "surfaceFirst"
  | "surfaceCapacity"
  | `hot${"Below" | "Above"}${"X" | "Y" | "Z"}`,
  number
>;

export const STATUS = layoutOf("status", "Status");
const TILE_BYTES = layoutOf("status", "Tile").bytes;
const SECTOR_BYTES = layoutOf("status", "Sector").bytes;
export const CUBE_BYTES = 8;
export const SCHEDULE_BYTES_PER_CELL = (4 + TILE_BYTES) / TILE + SECTOR_BYTES / SECTOR;

/** Which cells a round computes, and for which events. The device decides both, so the host need not wait. */
export class Schedule {
  readonly resources: Record<
    "status" | "activeTiles" | "list" | "tiles" | "sectors" | "dispatches" | "cubes",
    GPUBuffer
  >;
  private kernels!: BoundKernel[];

  constructor(
    private readonly context: Context,
    cells: number,
    elements: number,
    readonly pieceCells = 2 ** 20,
  ) {
    const { memory } = context;
    const list = memory.storage("active tiles", (4 * cells) / TILE);
    this.resources = {
      status: memory.storage("status", SLOTS * STATUS.bytes),
      activeTiles: list,
      list,
      tiles: memory.storage("tiles", (TILE_BYTES * cells) / TILE),
      sectors: memory.storage("sectors", (SECTOR_BYTES * cells) / SECTOR),
      dispatches: memory.storage("dispatches", 16 + 32 * Math.ceil(cells / pieceCells), BUFFER.INDIRECT),
      cubes: memory.storage("cubes", CUBE_BYTES * (Math.min(elements, CUBES_AT_ONCE) + 64)),
    };
  }

  async compile(): Promise<void> {
    const bind = async (entry: string): Promise<BoundKernel> =>
      (await this.context.bound("schedule", entry, () => this.resources))[0];
    this.kernels = await Promise.all(["conclude", "listWork"].map(bind));
  }

  /** Puts all of a region's tiles to sleep. */
  clear({ first, grid }: Region): void {
    const { copier } = this.context.queue.commands;
    copier.clearBuffer(this.resources.tiles, (TILE_BYTES * first) / TILE, TILE_BYTES * SECTOR_TILES * sectorsOf(grid));
    copier.clearBuffer(this.resources.sectors, (SECTOR_BYTES * first) / SECTOR, SECTOR_BYTES * sectorsOf(grid));
  }

  /** Runs `kernel` once for every cell that is listed, or for every tile of them. */
  overActive(kernel: BoundKernel, round: Round, each: "cell" | "tile"): void {
    const { pieceCells } = this;
    for (let first = 0, offset = each === "cell" ? 16 : 32; first < round.cells; first += pieceCells, offset += 32) {
      const work = Math.min(pieceCells, round.cells - first) / (each === "cell" ? 1 : TILE);
      this.context.queue.commands.dispatch(
        kernel,
        round.task(first / TILE),
        { buffer: this.resources.dispatches, offset },
        work,
      );
    }
  }

  /** Runs `kernel` once for every cube that the last `conclude` took. */
  overCubes(kernel: BoundKernel, round: Round): void {
    this.context.queue.commands.dispatch(kernel, round.task(), { buffer: this.resources.dispatches, offset: 0 });
  }

  /** Ends a round: halts the events that must stop, and lists the cells and cubes of the others. */
  conclude(round: Round): void {
    const { commands } = this.context.queue;
    const [conclude, listWork] = this.kernels;
    commands.dispatch(conclude, round.task(), 1);
    commands.dispatch(listWork, round.task(), [round.sectors, round.slots]);
  }
}
