import type { Gpu } from "../gpu/device.js";
import type { BoundKernel } from "../gpu/kernel.js";
import { compile, type Kernel, layoutOf, type Resources } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { includesFile, type Specialisation } from "../gpu/shader.js";
import { cellCount, type Grid } from "../math/grid.js";
import { type Medium, TABLE_POINTS, TABLE_SCALE, TABLE_START } from "../medium/medium.js";
import { closureSource } from "../method/closure-source.js";
import { Commands } from "./commands.js";
import { type Atlas, Fields } from "./fields.js";

/** Cells that are skipped or computed together: 256 bytes of each texture row. */
export const RUN = 16;
/** The unit, in GeV/fm^2 or GeV/fm^3, in which the energy that the floor changes is summed. */
export const ENERGY_QUANTUM = 2 ** -36;
/** Safeguards on cells above this temperature are counted apart. */
export const HOT_TEMPERATURE = 0.13;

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
}

/** How the work is cut up. None of this changes a result. */
export interface Tuning {
  /** Cells per dispatch; a multiple of 64. */
  pieceCells?: number;
  surfaceCapacity?: number;
  skipVacuum?: boolean;
}

/** What all kernels of one problem share. */
export class Context {
  readonly memory: Memory;
  readonly fields: Fields;
  readonly commands: Commands;
  readonly shared: Resources;
  readonly cells: number;
  readonly constants: Specialisation["constants"];
  /** The floor as the device sees it. */
  readonly vacuumEnergy: number;
  readonly freezeoutEnergy: number;

  constructor(
    readonly gpu: Gpu,
    readonly problem: Problem,
    atlas: Atlas,
    memory = new Memory(gpu.device),
  ) {
    const { grid, medium, thresholds } = problem;
    this.memory = memory;
    this.cells = cellCount(grid);
    this.fields = new Fields(memory, grid, atlas);
    this.commands = new Commands(memory);
    this.vacuumEnergy = Math.fround(thresholds.vacuum_energy);
    this.freezeoutEnergy = medium.energyAtTemperature(problem.freezeoutTemperature);

    this.shared = {
      clock: this.commands.clock,
      mediumTable: memory.table("medium table", TABLE_POINTS, medium.table),
      grid: memory.uniform(
        "grid",
        layoutOf("grid", "Grid").pack({
          cells: grid.cells,
          shift: atlas.shift,
          spacing: grid.spacing,
          count: this.cells,
          reciprocal: [1 / grid.cells[0], 1 / grid.cells[1]],
        }),
      ),
      medium: memory.uniform(
        "medium",
        layoutOf("medium", "Medium").pack({
          tableStart: TABLE_START,
          tableScale: TABLE_SCALE,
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
      MASSIVE: !medium.massless,
      VISCOUS: medium.viscous,
      OFF_DIAGONALS: problem.offDiagonals,
      SOURCES: Boolean(problem.sources),
      TABLE_POINTS,
      RUN: `${RUN}u`,
      ENERGY_QUANTUM,
    };
  }

  compile(shader: string, entry: string): Promise<Kernel> {
    const { massless, statistics } = this.problem.medium;
    const generated = includesFile(shader, "closure")
      ? closureSource(massless, statistics, entry === "predict" ? "coarse" : "fine")
      : "";
    return compile(this.gpu.device, shader, entry, { constants: this.constants, generated });
  }

  /** A kernel bound once for each parity of the step: the state alternates between copies 0 and 1. */
  async bound(shader: string, entry: string, resources: (parity: number) => Resources): Promise<BoundKernel[]> {
    const { pipeline, bindings } = await this.compile(shader, entry);
    return [0, 1].map((parity) => ({ pipeline, group: bindings.bind({ ...this.shared, ...resources(parity) }) }));
  }
}
