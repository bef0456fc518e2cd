// Runs shaders/observe/radiation.wgsl.

import { GREATEST_POINTS, type RadiationSettings } from "../config/radiation.js";
import { type BoundKernel, bound } from "../gpu/kernel.js";
import type { Readable } from "../gpu/read-back.js";
import { unsigned } from "../gpu/shader.js";
import { isBoostInvariant } from "../math/grid.js";
import { range, sum } from "../math/numerics.js";
import { hadronicPhotonTable, PHOTON_TABLE } from "../medium/hadronic-photons.js";
import type { Context } from "./context.js";
import { type Region, type Round, SLOTS } from "./round.js";
import type { Schedule } from "./schedule.js";

/** The members of `Emitted`, as floats. */
const PARTS = 6;
/** The units of the sums are 2^(LEAST_UNIT + 12 n). */
const UNITS = 9;
const LEAST_UNIT = -100;
/** Outside 2+1D, dileptons are counted within |y| below this, which makes one unit. */
const RAPIDITY_WINDOW = 0.5;
/** The draws of one cell for all its points. A software adapter ends a loop that is much longer. */
const DRAWS_OF_CELL = 16_384;

const pointsOf = ({ dileptons, photons }: RadiationSettings): number[] => [
  ...(dileptons?.masses ?? []),
  ...(photons?.pt ?? []),
];

/** The integers that an event's steps have left. They add exactly, however the steps were grouped. */
export function integersIn(bytes: ArrayBuffer): number[] {
  const words = new Int32Array(bytes);
  return range(words.length / 2).map((n) => (words[2 * n] >>> 0) + words[2 * n + 1] * 2 ** 32);
}

/** Over the grid's cells, and not yet times their volume. */
export interface Emitted {
  number: number;
  second: number[];
  third: number[];
  quadrupole: number;
}

export function emittedAt(integers: number[], point: number): Emitted {
  const [number, ...parts] = range(PARTS).map((k) =>
    sum(
      range(UNITS).map((unit) => (integers[(point * PARTS + k) * UNITS + unit] ?? 0) * 2 ** (LEAST_UNIT + 12 * unit)),
    ),
  );
  return { number, second: parts.slice(0, 2), third: parts.slice(2, 4), quadrupole: parts[4] };
}

export class Radiator {
  private readonly sums: GPUBuffer;
  private readonly slotBytes: number;
  private kernel?: BoundKernel;

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
    private readonly settings: RadiationSettings,
  ) {
    this.slotBytes = 8 * pointsOf(settings).length * PARTS * UNITS;
    this.sums = context.memory.storage("radiated", SLOTS * this.slotBytes);
  }

  /** `copy` holds the middle of each step. */
  async compile(copy: number): Promise<void> {
    const { context, settings } = this;
    const { memory, fields, problem } = context;
    const { dileptons, photons } = settings;
    const points = pointsOf(settings);
    const kernel = await context.compile("radiation", "radiate", {
      BOOST_INVARIANT: isBoostInvariant(problem.grid),
      HAS_HADRONS: problem.medium.definition.mass === undefined,
      EQUILIBRIUM_DILEPTONS: Boolean(dileptons?.equilibrium),
      EQUILIBRIUM_PHOTONS: Boolean(photons?.equilibrium),
      ALPHA_S: (photons?.alpha_s ?? 1).toFixed(8),
      TANH_OF_WINDOW: Math.tanh(RAPIDITY_WINDOW),
      LEAST_UNIT: LEAST_UNIT.toFixed(1),
      PHOTON_FIRST_T: PHOTON_TABLE.firstT,
      PHOTON_STEP_T: PHOTON_TABLE.stepT,
      PHOTON_STEP_E: PHOTON_TABLE.stepE,
      ...unsigned({
        PARTS,
        UNITS,
        PHOTON_TEMPERATURES: PHOTON_TABLE.temperatures,
        PHOTON_ENERGIES: PHOTON_TABLE.energies,
        MASSES_COUNT: dileptons?.masses.length ?? 0,
        PT_COUNT: photons?.pt.length ?? 0,
        POINTS_OF_GRID: 2 ** 15,
        LEAST_DRAWS: 4,
        GREATEST_DRAWS: Math.floor(DRAWS_OF_CELL / points.length),
      }),
    });
    const packed = Float32Array.from(range(2 * GREATEST_POINTS).flatMap((n) => [points[n] ?? 0, 0, 0, 0]));
    this.kernel = bound(kernel, {
      ...context.shared,
      ...this.schedule.resources,
      ...fields.as("state", copy),
      radiatedAt: memory.uniform("masses and momenta", packed),
      hadronicRates: memory.storage("hadronic photons", hadronicPhotonTable()),
      radiated: this.sums,
    });
  }

  clear(): void {
    this.context.queue.commands.copier.clearBuffer(this.sums);
  }

  record(round: Round): void {
    this.schedule.overActive(this.kernel as BoundKernel, round, "cell");
  }

  readable({ slot }: Region): Readable {
    return { buffer: this.sums, offset: slot * this.slotBytes, bytes: this.slotBytes };
  }
}
