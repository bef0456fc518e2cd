import type { EvolutionSettings } from "../config/output.js";
import type { Evolution } from "../evolution/evolution.js";
import type { FramePart } from "../evolution/frames.js";
import { FrameTaker } from "../evolution/frames.js";
import { withMemory } from "../gpu/dispatch.js";
import type { Grid } from "../math/grid.js";
import { blockCells, blockStart, cellCount } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { frameTime, latticeFor } from "../observables/frame-lattice.js";
import type { CellData } from "../solver/cell-layout.js";
import { CELL_FLOATS } from "../solver/cell-layout.js";
import { Context } from "../solver/context.js";
import { atlasFor } from "../solver/fields.js";
import { Interpolator } from "../solver/interpolator.js";
import type { MediumQuery } from "./medium-query.js";

/** The frames of a Simulation, kept on the host. Two at a time go back to the device to be interpolated. */
export class KeptFrames {
  readonly taker: FrameTaker;
  private readonly frames: FramePart[][] = [];

  constructor(
    private readonly evolution: Evolution,
    private readonly settings: EvolutionSettings,
  ) {
    this.taker = new FrameTaker(evolution, settings, ["hdf5"]);
  }

  keep(part: FramePart): void {
    this.frames[part.frame] ??= [];
    this.frames[part.frame].push(part);
  }

  /** Answers the points before `time`. After the last frame, the state stands in for the next one. */
  async answer(query: MediumQuery, time: number): Promise<void> {
    const { settings, frames } = this;
    const { setup, solver } = this.evolution;
    const { gpu, problem } = solver.context;
    const start = setup.config.time.start as number;
    const lattice = latticeFor("hdf5", setup.grid, settings);
    await withMemory(gpu.device, async (memory) => {
      const context = new Context(gpu, { ...problem, grid: lattice }, atlasFor(cellCount(lattice), gpu), memory);
      const place = { slot: 0, first: 0, grid: lattice };
      context.admit(place);
      const interpolator = new Interpolator(context, place, memory);
      for (let next = query.nextTime; next !== undefined && next <= time; next = query.nextTime) {
        const later = clamp(Math.ceil((next - start) / settings.interval), 1, frames.length);
        const from = frameTime(start, settings, later - 1);
        const to = later < frames.length ? frameTime(start, settings, later) : solver.time;
        const last = frames[later] ?? (await this.taker.now());
        for (const [copy, parts] of [frames[later - 1], last].entries())
          for (const part of parts)
            context.fields.write(
              copy,
              blockStart(lattice, part.block),
              blockCells(lattice, part.block),
              filled(part, lattice),
            );
        await query.answer(Math.min(Math.max(to, next), time), {
          grid: lattice,
          shareAt: (t) => (to > from ? clamp((t - from) / (to - from), 0, 1) : 1),
          cellsAt: (places) => interpolator.atPlaces(places, 1),
        });
      }
    });
  }
}

/** A part's whole block, with zeros where it was too cold. */
function filled({ block, points, cells }: FramePart, lattice: Grid): CellData {
  const size = blockCells(lattice, block);
  const data = new Float32Array(CELL_FLOATS * size);
  for (let part = 0; part < 3; part++) {
    for (let n = 0; n < points.length; n++)
      for (let k = 0; k < 4; k++) data[4 * (part * size + points[n]) + k] = cells[4 * (part * points.length + n) + k];
  }
  return data;
}
