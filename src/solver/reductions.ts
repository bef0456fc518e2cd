import type { BoundKernel } from "../gpu/kernel.js";
import { countOf, layoutOf } from "../gpu/kernel.js";
import type { Readable } from "../gpu/read-back.js";
import type { Grid } from "../math/grid.js";
import { cellVolume, isBoostInvariant, jacobian } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import { vec3 } from "../math/tensor.js";
import type { Context } from "./context.js";
import { RECORDS, SUM_UNIT } from "./context.js";
import { SECTOR, sectorsOf, TILE } from "./fields.js";
import type { Region, Round } from "./round.js";
import type { Schedule } from "./schedule.js";

/** Integrals over the grid, in GeV and fm, and averages at mid-rapidity. */
export interface Sums {
  energy: number;
  momentum: Vec3;
  entropy: number;
  /** The rates at which the Milne expansion and the open boundaries take energy away. */
  workRate: number;
  outflowRate: number;
  peakEnergy: number;
  /** Of the matter below freeze-out. */
  coldEnergy: number;
  /** In the lab; but without an eta axis, in the cells' own frames. */
  labEnergy: number;
  /** Of the matter above freeze-out. Its energy is the lab's too, and so pays no work where there is an eta axis. */
  hot: { energy: number; baryons: number; workRate: number };
  baryonNumber: number;
  baryonOutflowRate: number;
  transverseEnergy: number;
  momentumAnisotropy: number;
  eccentricities: Vec3;
  /** The rms radius of E. */
  radius: number;
  plOverPt: number;
  offDiagonal: number;
  bulk: number;
}

const ratio = (a: number, b: number): number => (b === 0 ? 0 : a / b);

const { stride: SECTOR_FLOATS, offsets: AT } = layoutOf("sums", "SectorSums");
const TILE_SUMS = countOf("sums", "TILE_SUMS");
const SHAPE_SUMS = countOf("sums", "SHAPE_SUMS");
export const SUMS_BYTES_PER_CELL = (16 * TILE_SUMS) / TILE + (4 * SECTOR_FLOATS * RECORDS) / SECTOR;

/** Runs shaders/observe/sums.wgsl. */
export class Reductions {
  private readonly buffers: Record<"tileSums" | "nextTileSums", GPUTextureView> & { sums: GPUBuffer };
  private kernels!: BoundKernel[][];

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
    cells: number,
  ) {
    const { memory, fields, atlas } = context;
    const tileSums = memory.texture("sums of tiles", fields.width / TILE, atlas.rows, TILE_SUMS).createView();
    this.buffers = {
      tileSums,
      nextTileSums: tileSums,
      sums: memory.storage("sums", (4 * SECTOR_FLOATS * RECORDS * cells) / SECTOR),
    };
  }

  async compile(): Promise<void> {
    const { context, schedule, buffers } = this;
    const bind = (entry: string): Promise<BoundKernel[]> =>
      context.bound("sums", entry, (copy) => ({
        ...schedule.resources,
        ...buffers,
        ...context.fields.as("state", copy),
      }));
    this.kernels = await Promise.all(
      ["sumTiles", "sumSectors", "findCentre", "shapeOfTiles", "shapeOfSectors"].map(bind),
    );
  }

  record(round: Round, copy: number): void {
    const { commands } = this.context.queue;
    const [sumTiles, sumSectors, findCentre, shapeOfTiles, shapeOfSectors] = this.kernels.map((kernel) => kernel[copy]);
    this.schedule.overActive(sumTiles, round, "tile");
    commands.dispatch(sumSectors, round.task(), [TILE_SUMS * round.sectors, round.slots]);
    commands.dispatch(findCentre, round.task(), round.slots);
    this.schedule.overActive(shapeOfTiles, round, "tile");
    commands.dispatch(shapeOfSectors, round.task(), [SHAPE_SUMS * round.sectors, round.slots]);
  }

  /** An event's first `records`. */
  readable({ first, grid }: Region, records: number): Readable {
    const offset = (4 * SECTOR_FLOATS * RECORDS * first) / SECTOR;
    return { buffer: this.buffers.sums, offset, bytes: 4 * SECTOR_FLOATS * sectorsOf(grid) * records };
  }
}

/** Adds the sectors of one record. */
export function sumsIn(bytes: ArrayBuffer, record: number, grid: Grid, time: number, vacuumEnergy: number): Sums {
  const length = SECTOR_FLOATS * sectorsOf(grid);
  const partial = new Float32Array(bytes, 4 * length * record, length);
  const totals = new Float64Array(SECTOR_FLOATS);
  let peakEnergy = vacuumEnergy;
  for (let first = 0; first < length; first += SECTOR_FLOATS)
    for (let n = 0; n < SECTOR_FLOATS; n++) totals[n] += partial[first + n] / SUM_UNIT;
  for (let n = AT.peakEnergy; n < length; n += SECTOR_FLOATS) peakEnergy = Math.max(peakEnergy, partial[n]);
  const shape = totals.subarray(AT.shape);
  const middlePlanes = 2 - (grid.cells[2] % 2);
  const volume = jacobian(grid, time) * cellVolume(grid);
  return {
    energy: volume * totals[AT.energy],
    momentum: vec3((axis) => volume * totals[AT.momentum + axis]),
    entropy: volume * totals[AT.entropy],
    workRate: grid.coordinates === "milne" ? (volume * totals[AT.work]) / time : 0,
    outflowRate: volume * totals[AT.outflow],
    peakEnergy,
    coldEnergy: volume * totals[AT.coldEnergy],
    labEnergy: volume * totals[AT.labEnergy],
    hot: {
      energy: volume * totals[AT.hotEnergy],
      baryons: cellVolume(grid) * totals[AT.hotBaryons],
      workRate: isBoostInvariant(grid) ? (volume * totals[AT.hotWork]) / time : 0,
    },
    baryonNumber: cellVolume(grid) * totals[AT.baryons],
    baryonOutflowRate: volume * totals[AT.baryonOutflow],
    transverseEnergy: (jacobian(grid, time) * grid.spacing[0] * grid.spacing[1] * totals[AT.transverse]) / middlePlanes,
    momentumAnisotropy: ratio(totals[AT.difference], totals[AT.both]),
    eccentricities: vec3((n) => ratio(Math.hypot(shape[4 * n], shape[4 * n + 1]), shape[4 * n + 2])),
    radius: Math.sqrt(ratio(shape[2], totals[AT.weight])),
    plOverPt: ratio(totals[AT.plOverPt], totals[AT.weight]),
    offDiagonal: ratio(totals[AT.offDiagonal], totals[AT.weight]),
    bulk: ratio(totals[AT.bulk], totals[AT.weight]),
  };
}
