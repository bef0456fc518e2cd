// The frames of [output.evolution], from the device into a journal and out of it again.

import type { EvolutionFormat, EvolutionSettings } from "../config/output.js";
import { type Block, blocks, indexAlong } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import { vec3 } from "../math/tensor.js";
import {
  type FrameLattice,
  framesUpTo,
  frameTime,
  latticeFor,
  leastTemperatureOf,
  nextFrameDue,
} from "../observables/frame-lattice.js";
import type { Setup } from "../setup/setup.js";
import { CELL_FLOATS } from "../solver/cell-layout.js";
import type { Samples } from "../solver/interpolator.js";
import type { Journal } from "../storage/journal.js";
import type { Evolution } from "./evolution.js";

/** The points of one block of a frame's lattice that are hot enough. They are counted from the block's first. */
export interface FramePart extends Samples {
  format: EvolutionFormat;
  frame: number;
  block: Block;
}

/** Takes the frames that each batch of steps has passed. It interpolates in time, so the steps stay as they are. */
export class FrameTaker {
  private readonly start: number;
  private taken: number;

  constructor(
    private readonly evolution: Evolution,
    private readonly settings: EvolutionSettings,
    private readonly formats: EvolutionFormat[],
    { resumed = false } = {},
  ) {
    this.start = evolution.setup.config.time.start as number;
    this.taken = resumed ? framesUpTo(this.start, settings, evolution.progress.time) : 0;
  }

  /** A batch must end with the step that reaches this time. */
  get due(): number {
    return nextFrameDue(this.start, this.settings, this.evolution.progress.time);
  }

  async *take(): AsyncGenerator<FramePart> {
    const { start, settings } = this;
    const { solver, progress } = this.evolution;
    for (; progress.failure === undefined && this.taken < framesUpTo(start, settings, solver.time); this.taken++)
      yield* this.partsAt(frameTime(start, settings, this.taken));
  }

  /** The state itself, as a frame would have it. */
  async now(): Promise<FramePart[]> {
    const parts: FramePart[] = [];
    for await (const part of this.partsAt(this.evolution.solver.time)) parts.push(part);
    return parts;
  }

  private async *partsAt(time: number): AsyncGenerator<FramePart> {
    const { setup, solver } = this.evolution;
    const { config, grid, medium } = setup;
    const least = leastTemperatureOf(config);
    const leastEnergy = Math.max(
      least > 0 ? medium.energyAtTemperature(least) : 0,
      1.001 * solver.context.vacuumEnergy,
    );
    for (const format of new Set(this.formats)) {
      const lattice = latticeFor(format, grid, this.settings);
      const stride = vec3((axis) => (grid.cells[axis] > 1 ? snapped(lattice.spacing[axis] / grid.spacing[axis]) : 0));
      const corner = vec3((axis) => snapped(indexAlong(grid, axis, lattice.origin[axis])));
      for (const block of blocks(lattice)) {
        const first = [
          corner[0],
          corner[1] + block.y * stride[1],
          corner[2] + block.z * stride[2],
          solver.shareOfStep(time),
        ];
        const points: Vec3 = [lattice.cells[0], block.rows, block.planes];
        const samples = await solver.interpolator.onLattice({ first, stride, points, leastEnergy }, solver.current);
        yield { format, frame: this.taken, block, ...samples };
      }
    }
  }
}

/** Without the rounding that would make a cell's centre a place between two. */
const snapped = (x: number): number => Math.round(x * 2 ** 20) / 2 ** 20;

/** In a journal a part is the number of its points, those points and their cells; the order says which part it is. */
export function appendPart(journal: Journal, { points, cells }: FramePart): void {
  journal.append(Float32Array.of(points.length));
  journal.append(new Float32Array(points));
  journal.append(cells);
}

/** The parts of one format, in the order of frames and blocks. */
export function* partsIn(journal: Journal, { config, grid }: Setup, wanted: EvolutionFormat): Generator<FramePart> {
  const settings = config.output.evolution as EvolutionSettings;
  for (let frame = 0, at = 0; at < journal.mark.floats; frame++) {
    for (const format of new Set(settings.formats)) {
      for (const block of blocks(latticeFor(format, grid, settings))) {
        const [count] = journal.read(at++, 1);
        if (format === wanted)
          yield {
            format,
            frame,
            block,
            points: new Uint32Array(journal.read(at, count)),
            cells: journal.read(at + count, CELL_FLOATS * count),
          };
        at += (1 + CELL_FLOATS) * count;
      }
    }
  }
}

/** The indices along x, y and z of a part's point. */
export function indicesIn({ cells: [nx] }: FrameLattice, block: Block, point: number): Vec3 {
  const row = Math.floor(point / nx);
  return [point - row * nx, block.y + (row % block.rows), block.z + Math.floor(row / block.rows)];
}
