// When and where the frames of [output.evolution] sample the fluid.

import type { EvolutionFormat, EvolutionSettings } from "../config/output.js";
import type { Config } from "../config/schema.js";
import { formatBytes } from "../errors.js";
import { cellCount, type Grid } from "../math/grid.js";
import { rounded, sum } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";

/** Evenly spaced points from `origin` on. */
export interface FrameLattice extends Grid {
  origin: Vec3;
}

const centred = (grid: Grid): FrameLattice => ({
  ...grid,
  origin: vec3((axis) => (-(grid.cells[axis] - 1) / 2) * grid.spacing[axis]),
});

/** As many as fit the grid symmetrically; one fewer if that puts them on the cells' centres. */
function pointsAlong(cells: number, stride: number): number {
  const most = Math.floor((cells - 1) / stride) + 1;
  const between = (cells - 1 - (most - 1) * stride) % 2 === 1;
  return between && stride % 2 === 1 && most > 1 ? most - 1 : most;
}

export function latticeFor(format: EvolutionFormat, grid: Grid, { stride }: EvolutionSettings): FrameLattice {
  const strides = typeof stride === "number" ? [stride, stride, stride] : stride;
  const spacing = vec3((axis) => grid.spacing[axis] * (grid.cells[axis] > 1 ? strides[axis] : 1));
  const [nx, ny, nz] = vec3((axis) => pointsAlong(grid.cells[axis], strides[axis]));
  if (format === "hdf5") return centred({ ...grid, cells: [nx, ny, nz], spacing });
  // JetData.h5 is one plane, with a point on the axis.
  if (format === "jetscape") return centred({ ...grid, cells: [nx | 1, ny | 1, 1], spacing });

  // JETSCAPE takes MUSIC's lattice to be square, and its first eta to be -n/2 steps.
  const step = Math.min(spacing[0], spacing[1]);
  const side = Math.round(Math.max(nx * spacing[0], ny * spacing[1]) / step);
  const planes = nz === 1 ? 1 : nz + (nz % 2);
  const square = centred({ ...grid, cells: [side, side, planes], spacing: [step, step, spacing[2]] });
  if (planes > 1) square.origin[2] = (-planes / 2) * spacing[2];
  return square;
}

/** A frame within this share of an interval after a step's end is taken there. */
const ROUNDING = 1e-6;

export const frameTime = (start: number, { interval }: EvolutionSettings, frame: number): number =>
  start + frame * interval;

/** How many frames there are up to `time`. */
export const framesUpTo = (start: number, { interval }: EvolutionSettings, time: number): number =>
  Math.floor((time - start) / interval + ROUNDING) + 1;

/** When the first frame after `time` is due. */
export const nextFrameDue = (start: number, settings: EvolutionSettings, time: number): number =>
  frameTime(start, settings, framesUpTo(start, settings, time) - 2 * ROUNDING);

export const leastTemperatureOf = ({ output, freezeout }: Config): number =>
  output.evolution?.least_temperature ?? (2 / 3) * freezeout.temperature;

/** An estimate for the start of a run. Without an end time, a fireball lives about as long as its grid's radius. */
export function describeFrames(config: Config, grid: Grid): string[] {
  const settings = config.output.evolution;
  if (!settings || settings.formats.length === 0) return [];
  const start = config.time.start ?? 0;
  const radius = Math.max(grid.cells[0] * grid.spacing[0], grid.cells[1] * grid.spacing[1]) / 2;
  const frames = framesUpTo(start, settings, config.time.end ?? start + radius);
  const valuesPerPoint = { hdf5: settings.distribution ? 18 : 11, music: 17, jetscape: 6 };
  const bytes =
    4 *
    frames *
    sum(
      [...new Set(settings.formats)].map(
        (format) => valuesPerPoint[format] * cellCount(latticeFor(format, grid, settings)),
      ),
    );
  return [
    `evolution: about ${frames} frames, whose size is at most about ${formatBytes(bytes)}; cells below T = ${rounded(leastTemperatureOf(config), 3)} GeV are left out`,
  ];
}
