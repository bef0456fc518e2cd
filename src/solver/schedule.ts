import { BUFFER } from "../gpu/flags.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { layoutOf } from "../gpu/kernel.js";
import { type Context, CUBES_AT_ONCE } from "./context.js";
import { RUN, SECTOR, sectorsOf } from "./fields.js";
import type { Place, Round } from "./round.js";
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
  | "awake"
  | "held"
  | "crossings"
  | "built"
  | "surfaceFirst"
  | "surfaceCapacity"
  | `hot${"Below" | "Above"}${"X" | "Y" | "Z"}`,
  number
>;

export const STATUS = layoutOf("status", "Status");
const RUN_BYTES = layoutOf("status", "Run").bytes;
const SECTOR_BYTES = layoutOf("status", "Sector").bytes;
export const CUBE_BYTES = 8;
export const SCHEDULE_BYTES_PER_CELL = (4 + RUN_BYTES) / RUN + SECTOR_BYTES / SECTOR;

/** Which cells a round computes, and for which events. The device decides both, so the host need not wait. */
export class Schedule {
  readonly resources: Record<"status" | "awakeRuns" | "list" | "runs" | "sectors" | "dispatches" | "cubes", GPUBuffer>;
  private kernels!: BoundKernel[];

  constructor(
    private readonly context: Context,
    cells: number,
    elements: number,
    readonly pieceCells = 2 ** 20,
  ) {
    const { memory } = context;
    const list = memory.storage("awake runs", (4 * cells) / RUN);
    this.resources = {
      status: memory.storage("status", SLOTS * STATUS.bytes),
      awakeRuns: list,
      list,
      runs: memory.storage("runs", (RUN_BYTES * cells) / RUN),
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

  /** Puts all of a place's runs to sleep. */
  clear({ first, grid }: Place): void {
    const { copier } = this.context.turns.commands;
    copier.clearBuffer(this.resources.runs, (RUN_BYTES * first) / RUN, RUN_BYTES * 64 * sectorsOf(grid));
    copier.clearBuffer(this.resources.sectors, (SECTOR_BYTES * first) / SECTOR, SECTOR_BYTES * sectorsOf(grid));
  }

  /** Runs `kernel` once for every cell that is listed, or for every run of them. */
  overAwake(kernel: BoundKernel, round: Round, each: "cell" | "run"): void {
    const { pieceCells } = this;
    for (let first = 0, offset = each === "cell" ? 16 : 32; first < round.cells; first += pieceCells, offset += 32) {
      const work = Math.min(pieceCells, round.cells - first) / (each === "cell" ? 1 : RUN);
      this.context.turns.commands.dispatch(
        kernel,
        round.task(first / RUN),
        { buffer: this.resources.dispatches, offset },
        work,
      );
    }
  }

  /** Runs `kernel` once for every cube that the last `conclude` took. */
  overCubes(kernel: BoundKernel, round: Round): void {
    this.context.turns.commands.dispatch(kernel, round.task(), { buffer: this.resources.dispatches, offset: 0 });
  }

  /** Ends a round: halts the events that must stop, and lists the cells and cubes of the others. */
  conclude(round: Round): void {
    const { commands } = this.context.turns;
    const [conclude, listWork] = this.kernels;
    commands.dispatch(conclude, round.task(), 1);
    commands.dispatch(listWork, round.task(), [round.sectors, round.slots]);
  }
}
