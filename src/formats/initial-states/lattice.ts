// The grid that the coordinates of a list of cells lie on.
import { GREATEST_AXIS, GREATEST_FILE_CELLS } from "../../math/grid.js";
import { range, rounded, sum } from "../../math/numerics.js";
import type { NumberTable } from "../tables/number-table.js";

export interface Axis {
  count: number;
  /** The centre of the first cell. */
  origin: number;
  /** 1 for an axis of one cell. */
  step: number;
}

/** Coordinates are printed to few digits, so they may be off their place by this share of a step. */
const SLACK = 0.1;

/** The even steps that a column's values take, some of which may be missing; undefined if they take none. */
export function axisOfColumn(table: NumberTable, column: number): Axis | undefined {
  const seen = new Set<number>();
  for (let row = 0; row < table.rows; row++)
    if (seen.add(table.at(row, column)).size > 4 * GREATEST_AXIS) return undefined;
  const sorted = [...seen].sort((a, b) => a - b);
  const span = sorted[sorted.length - 1] - sorted[0];
  // Values that differ only by rounding are one.
  const places = sorted.filter((x, n) => n === 0 || x - sorted[n - 1] > 1e-6 * span);
  if (places.length === 1) return { count: 1, origin: places[0], step: 1 };
  const gaps = places.slice(1).map((x, n) => x - places[n]);
  const least = gaps.reduce((a, b) => Math.min(a, b));
  const single = gaps.filter((gap) => gap < 1.5 * least);
  const steps = sum(gaps.map((gap) => Math.round((gap * single.length) / sum(single))));
  const step = rounded(span / steps, 10);
  const onLattice = places.every((x) => Math.abs((x - places[0]) / step - Math.round((x - places[0]) / step)) < SLACK);
  return onLattice && steps < GREATEST_AXIS ? { count: steps + 1, origin: places[0], step } : undefined;
}

/** Where the rows of a list lie: its x, y and eta axes, and the columns that hold them. Without a column there is one cell. */
export interface Lattice {
  axes: Axis[];
  columns: (number | undefined)[];
}

export const ONE_CELL: Axis = { count: 1, origin: 0, step: 1 };

/** The cell of each row, with x as the fastest index. */
export function cellsOfRows(table: NumberTable, { axes, columns }: Lattice): Uint32Array {
  const count = axes[0].count * axes[1].count * axes[2].count;
  if (count > GREATEST_FILE_CELLS)
    throw table.errorAt(
      0,
      `the points span ${axes.map((axis) => axis.count).join(" x ")} cells, more than the limit of ${GREATEST_FILE_CELLS}`,
    );
  const seen = new Uint8Array(count);
  return new Uint32Array(table.rows).map((_, row) => {
    let cell = 0;
    let off = false;
    for (let k = 2; k >= 0; k--) {
      const column = columns[k];
      const place = column === undefined ? 0 : (table.at(row, column) - axes[k].origin) / axes[k].step;
      off ||= Math.abs(place - Math.round(place)) > 2 * SLACK || place > axes[k].count - 0.5;
      cell = cell * axes[k].count + Math.round(place);
    }
    if (off || seen[cell]) {
      const point = columns.flatMap((column, k) =>
        column === undefined ? [] : [`${["x", "y", "eta"][k]} = ${table.at(row, column)}`],
      );
      throw table.errorAt(row, `the point ${point.join(", ")} is repeated, or off the grid`);
    }
    seen[cell] = 1;
    return cell;
  });
}

/** Whether the first `count` columns are coordinates: they lie on a lattice, and tell nearly all rows apart. */
export function startsWithCoordinates(table: NumberTable, count: number): boolean {
  const axes = range(count).map((column) => axisOfColumn(table, column));
  if (table.rows <= table.width || axes.includes(undefined) || axes.filter((axis) => axis?.count !== 1).length < 2)
    return false;
  const looked = Math.min(table.rows, 4096);
  return (
    new Set(
      range(looked).map((row) =>
        range(count)
          .map((column) => table.at(row, column))
          .join(),
      ),
    ).size >
    0.9 * looked
  );
}

/** Whether an axis counts cells, from 0 or 1, rather than giving positions in fm. */
export const isIndex = ({ origin, step }: Axis): boolean => step === 1 && origin >= 0 && Number.isInteger(origin);

export const centredAxis = (count: number, step: number): Axis => ({ count, step, origin: ((1 - count) / 2) * step });
