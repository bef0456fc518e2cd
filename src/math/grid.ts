import type { Vec3 } from "./tensor.js";

export interface Grid {
  coordinates: "milne" | "cartesian";
  cells: Vec3;
  spacing: Vec3;
  boundary: "outflow" | "periodic";
}

export const GREATEST_AXIS = 16384;
/** The most cells in a file that is read whole. */
export const GREATEST_FILE_CELLS = 2 ** 26;

export const cellCount = ({ cells }: Grid): number => cells[0] * cells[1] * cells[2];
export const planeSize = ({ cells }: Grid): number => cells[0] * cells[1];

export const centres = ({ cells, spacing }: Grid, axis: number): Float64Array =>
  Float64Array.from({ length: cells[axis] }, (_, i) => (i + 0.5 - cells[axis] / 2) * spacing[axis]);

/** Coordinate volume of a cell. Without a z axis, totals are per unit of z or eta. */
export const cellVolume = ({ cells, spacing }: Grid): number =>
  spacing[0] * spacing[1] * (cells[2] > 1 ? spacing[2] : 1);

/** sqrt(-g) */
export const jacobian = (grid: Grid, time: number): number => (grid.coordinates === "milne" ? time : 1);

/** The longest step: no signal is faster than light, and the Milne expansion changes by 5% at most. Infinite if nothing limits it. */
export function stableStep(grid: Grid, time: number): number {
  const lengths = grid.spacing.map((dx, axis) =>
    grid.cells[axis] === 1 ? Number.POSITIVE_INFINITY : axis === 2 ? dx * jacobian(grid, time) : dx,
  );
  const courant = Math.min(0.9 / lengths.reduce((total, dx) => total + 1 / dx, 0), 0.45 * Math.min(...lengths));
  return grid.coordinates === "milne" ? Math.min(courant, 0.05 * time) : courant;
}

/** A box of whole rows: several whole planes, or part of one. */
export interface Block {
  z: number;
  planes: number;
  y: number;
  rows: number;
}

export const blockCells = (grid: Grid, block: Block): number => grid.cells[0] * block.rows * block.planes;
export const blockStart = ({ cells }: Grid, block: Block): number => (block.z * cells[1] + block.y) * cells[0];

/** The grid in storage order, in the pieces by which it passes between the device and files. */
export function blocks({ cells: [nx, ny, nz] }: Grid): Block[] {
  const rowsAtOnce = Math.floor(2 ** 18 / Math.max(nx, 16));
  const planes = Math.max(Math.floor(rowsAtOnce / ny), 1);
  const rows = Math.min(rowsAtOnce, ny);
  const list: Block[] = [];
  for (let z = 0; z < nz; z += planes) {
    for (let y = 0; y < ny; y += rows)
      list.push({ z, planes: Math.min(planes, nz - z), y, rows: Math.min(rows, ny - y) });
  }
  return list;
}

/** The centre of the cell with this index. */
export function positionOf({ cells, spacing }: Grid, index: number): Vec3 {
  const row = Math.floor(index / cells[0]);
  const centre = (i: number, axis: number): number => (i + 0.5 - cells[axis] / 2) * spacing[axis];
  return [centre(index % cells[0], 0), centre(row % cells[1], 1), centre(Math.floor(row / cells[1]), 2)];
}

export const axisNames = (grid: Grid): string[] => ["x", "y", grid.coordinates === "milne" ? "eta" : "z"];

export const isBoostInvariant = (grid: Grid): boolean => grid.coordinates === "milne" && grid.cells[2] === 1;

/** An axis that is homogeneous or periodic holds every point. */
export const isInside = ({ cells, spacing, boundary }: Grid, position: Vec3): boolean =>
  boundary === "periodic" ||
  position.every((x, axis) => cells[axis] === 1 || Math.abs(x) <= (cells[axis] * spacing[axis]) / 2);

/** A coordinate in units of cells, in which the centre of the first is 0. */
export const indexAlong = ({ cells, spacing }: Grid, axis: number, x: number): number =>
  cells[axis] === 1 ? 0 : x / spacing[axis] + (cells[axis] - 1) / 2;

/** `i` brought into 0 <= i < n. */
export const wrapped = (i: number, n: number): number => i - n * Math.floor(i / n);
