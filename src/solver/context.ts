import type { RadiationSettings } from "../config/radiation.js";
import type { RowLayout } from "../formats/surface-rows.js";
import { rowConstants, rowLayout } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { DeviceQueue } from "../gpu/device-queue.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { bound, compile, type Kernel, layoutOf, type Resources } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { includesFile, type Specialisation, unsigned } from "../gpu/shader.js";
import { cellCount, type Grid } from "../math/grid.js";
import { TABLE_POINTS } from "../medium/equilibrium.js";
import type { Medium } from "../medium/medium.js";
import { closureSource } from "../method/closure-source.js";
import { cellAccessors, layersOf } from "./cell-layout.js";
import { type Atlas, Fields, SECTOR_TILES, TILE } from "./fields.js";
import type { Region } from "./round.js";
import { ORDER, RECORD_SHIFT, SLOTS } from "./round.js";

/** The unit, in GeV/fm^2 or GeV/fm^3, in which the energy that the floor changes is summed. */
export const ENERGY_QUANTUM = 2 ** -36;
/** Safeguards on cells above this temperature are counted apart. */
const HOT_TEMPERATURE = 0.13;

/** The sums of the history are taken times this, so that a sector of finite cells cannot overflow. */
export const SUM_UNIT = 2 ** -12;
/** Sets of sums that one submission can hold for an event. */
export const RECORDS = 4;
/** What one dispatch can build of a surface. */
export const CUBES_AT_ONCE = 64 * 65535;

export interface Thresholds {
  vacuum_energy: number;
  least_pressure: number;
  greatest_pressure: number;
  greatest_momentum: number;
}

export interface Problem {
  grid: Grid;
  medium: Medium;
  freezeoutTemperature: number;
  offDiagonals: boolean;
  thresholds: Thresholds;
  /** Whether steps may be given a `Gain`. */
  sources?: boolean;
  /** Whether the matter that starts below freeze-out is a part of the surface. */
  corona?: boolean;
  /** Whether the surface has the gradients of u and T. */
  gradients?: boolean;
  radiation?: RadiationSettings;
}

export const rowsOfProblem = ({ medium, gradients }: Problem): RowLayout =>
  rowLayout({ baryons: medium.baryons, gradients });

/** How the work is cut up. None of this changes a result. */
export interface Tuning {
  /** The most events that share their dispatches. */
  batch?: number;
  /** Cells per dispatch; a multiple of 1024. */
  pieceCells?: number;
  /** The least cells in a row of the textures; a power of 2 from 1024. */
  rowCells?: number;
  surfaceCapacity?: number;
  /** How much of a surface may stay on the device, beside that capacity. */
  heldBytes?: number;
  skipVacuum?: boolean;
}

const GRID = layoutOf("grid", "Grid");

/** What the kernels share, for all events that differ from one problem only in the size of their grids. */
export class Context {
  readonly memory: Memory;
  readonly fields: Fields;
  readonly queue: DeviceQueue;
  readonly rows: RowLayout;
  readonly shared: Resources;

  readonly constants: Specialisation["constants"];
  /** The floor as the device sees it. */
  readonly vacuumEnergy: number;
  readonly freezeoutEnergy: number;

  constructor(
    readonly gpu: Gpu,
    readonly problem: Problem,
    readonly atlas: Atlas,
    memory = new Memory(gpu.device),
    { batch: events = 1 }: Tuning = {},
  ) {
    const { grid, medium, thresholds } = problem;
    this.memory = memory;
    this.fields = new Fields(memory, atlas, layersOf(medium));
    this.rows = rowsOfProblem(problem);
    this.queue = DeviceQueue.on(gpu.device);
    this.vacuumEnergy = Math.fround(thresholds.vacuum_energy);
    this.freezeoutEnergy = medium.energyAtTemperature(problem.freezeoutTemperature);

    this.shared = {
      task: this.queue.commands.task,
      mediumTable: memory.table("medium table", TABLE_POINTS, medium.table),
      grids: memory.uniform("grids", SLOTS * GRID.bytes),
      medium: memory.uniform(
        "medium",
        layoutOf("medium", "Medium").pack({
          // A viscous massless gas carries signals at sqrt(3/5).
          signalSquared: Math.max(medium.viscous ? 0.6 : 0, medium.greatestSoundSquared),
          hotEnergy: medium.energyAtTemperature(HOT_TEMPERATURE),
          freezeoutEnergy: this.freezeoutEnergy,
          vacuumEnergy: this.vacuumEnergy,
          vacuumPressure: medium.pressure(this.vacuumEnergy) / this.vacuumEnergy,
          leastPressure: thresholds.least_pressure,
          greatestPressure: thresholds.greatest_pressure,
          greatestMomentum: thresholds.greatest_momentum,
        }),
      ),
    };
    this.constants = {
      HAS_X: grid.cells[0] > 1,
      HAS_Y: grid.cells[1] > 1,
      HAS_Z: grid.cells[2] > 1,
      MILNE: grid.coordinates === "milne",
      PERIODIC: grid.boundary === "periodic",
      ...medium.constants,
      VISCOUS: medium.viscous,
      OFF_DIAGONALS: problem.offDiagonals,
      SOURCES: Boolean(problem.sources),
      ALONE: events === 1,
      ENERGY_QUANTUM,
      SUM_UNIT,
      ...unsigned({ TILE, SECTOR_TILES, RECORDS, RECORD_SHIFT, CUBES_AT_ONCE, ...ORDER }),
      ...rowConstants(this.rows),
    };
  }

  /** Tells the kernels of an event's grid. */
  admit({ slot, first, grid }: Region): void {
    const { cells, spacing } = grid;
    const reciprocal = [1 / cells[0], 1 / cells[1]];
    const packed = GRID.pack({ cells, first, spacing, count: cellCount(grid), reciprocal, shift: this.atlas.shift });
    this.gpu.device.queue.writeBuffer(this.shared.grids as GPUBuffer, slot * GRID.bytes, packed);
  }

  /** The constants and the generated functions of an entry point. */
  specialisation(shader: string, entry: string, further: Specialisation["constants"] = {}): Specialisation {
    const { medium } = this.problem;
    const resolution = entry === "predict" ? "coarse" : "fine";
    const generated = [
      includesFile(shader, "cell") ? cellAccessors(medium) : "",
      includesFile(shader, "closure") ? closureSource(medium.massless, medium.statistics, resolution) : "",
    ];
    return { constants: { ...this.constants, ...further }, generated: generated.join("\n") };
  }

  compile(shader: string, entry: string, further: Specialisation["constants"] = {}): Promise<Kernel> {
    return compile(this.gpu.device, shader, entry, this.specialisation(shader, entry, further));
  }

  /** A kernel bound once for each parity of the step: the state alternates between copies 0 and 1. */
  async bound(shader: string, entry: string, resources: (parity: number) => Resources): Promise<BoundKernel[]> {
    const kernel = await this.compile(shader, entry);
    return [0, 1].map((parity) => bound(kernel, { ...this.shared, ...resources(parity) }));
  }
}
