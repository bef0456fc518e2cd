import { blocks, type Grid } from "../math/grid.js";
import { range } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import type { Solver } from "../solver/solver.js";
import { unpackCells } from "./snapshot.js";

const GREATEST_SIDE = 128;
/** T, P_L / P_T and P_xy / mean P. */
export const MAP_FIELDS = 3;

/** The cells along an axis that a map samples. */
export function mapSamples(grid: Grid, axis: number): number[] {
  const n = grid.cells[axis];
  const count = Math.min(n, GREATEST_SIDE);
  return range(count).map((i) => Math.floor(((i + 0.5) * n) / count));
}

/** The time, then coarse maps of the middle x-y plane, for the report. */
export async function captureMaps(solver: Solver, grid: Grid, medium: Medium): Promise<Float32Array<ArrayBuffer>> {
  const xs = mapSamples(grid, 0);
  const ys = mapSamples(grid, 1);
  const z = grid.cells[2] >> 1;
  const size = xs.length * ys.length;
  const maps = new Float32Array(1 + MAP_FIELDS * size).fill(solver.time, 0, 1);
  for (const { y: first, rows } of blocks({ ...grid, cells: [grid.cells[0], grid.cells[1], 1] })) {
    const { temperature, pressure: p } = unpackCells(await solver.read({ z, planes: 1, y: first, rows }), medium);
    const n = temperature.length;
    for (const [j, y] of ys.entries()) {
      for (let i = 0; i < xs.length && y >= first && y < first + rows; i++) {
        const cell = (y - first) * grid.cells[0] + xs[i];
        const to = 1 + j * xs.length + i;
        maps[to] = temperature[cell];
        maps[to + size] = (2 * p[2 * n + cell]) / (p[cell] + p[n + cell]);
        maps[to + 2 * size] = (3 * p[3 * n + cell]) / (p[cell] + p[n + cell] + p[2 * n + cell]);
      }
    }
  }
  return maps;
}
