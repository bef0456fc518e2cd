// Why an evolution cannot go on. WGSL may assume that no value is NaN, so the device's own check is not relied on.

import type { SurfaceRows } from "../formats/surface-rows.js";
import {
  axisNames,
  blockCells,
  blockStart,
  blocks,
  cellCount,
  cellVolume,
  type Grid,
  jacobian,
  positionOf,
} from "../math/grid.js";
import { percent, rounded, sum } from "../math/numerics.js";
import type { HistoryRow } from "../observables/history.js";
import type { Sums } from "../solver/reductions.js";
import type { Advance, Solver } from "../solver/solver.js";

const areFinite = (value: Sums | number): boolean =>
  typeof value === "number" ? Number.isFinite(value) : Object.values(value).every(areFinite);

export function isSound({ observed }: Advance, elements: SurfaceRows): boolean {
  for (let n = 0; n < elements.length; n++) if (!Number.isFinite(elements[n])) return false;
  return observed.every(({ sums }) => areFinite(sums));
}

/** Reads the whole state. */
export async function nonFiniteCells(solver: Solver, grid: Grid): Promise<{ count: number; first?: number }> {
  let count = 0;
  let first: number | undefined;
  for (const block of blocks(grid)) {
    const data = await solver.read(block);
    const cells = blockCells(grid, block);
    for (let n = 0; n < cells; n++) {
      if (
        [0, 1, 2].every((part) =>
          data.subarray(4 * (part * cells + n), 4 * (part * cells + n + 1)).every(Number.isFinite),
        )
      )
        continue;
      first ??= blockStart(grid, block) + n;
      count++;
    }
  }
  return { count, first };
}

export function placeOf(grid: Grid, cell: number): string {
  return positionOf(grid, cell)
    .map((x, axis) => `${axisNames(grid)[axis]} = ${rounded(x, 5)}`)
    .join(", ");
}

/** Rows further apart than this many steps know the outflow between them too poorly. */
const CLOSE_ROWS = 8;

/** A device may also turn a NaN into vacuum. That shows as energy that is gone and went nowhere. */
export function vanishedEnergy(
  before: HistoryRow,
  after: HistoryRow,
  grid: Grid,
  vacuumEnergy: number,
): string | undefined {
  const floor = vacuumEnergy * cellCount(grid) * cellVolume(grid) * jacobian(grid, after.time);
  if (after.step - before.step > CLOSE_ROWS || before.energy < 1e3 * floor) return undefined;
  const explained = sum(
    (["work", "outflow", "deposited_energy"] as const).map((key) => Math.abs((after[key] ?? 0) - (before[key] ?? 0))),
  );
  const lost = before.energy - after.energy;
  if (lost - 2 * explained < 0.1 * before.energy) return undefined;
  return `${percent(lost / before.energy)} of the energy vanished by time ${rounded(after.time, 6)} fm, as it does where a device turns non-finite values into vacuum`;
}
