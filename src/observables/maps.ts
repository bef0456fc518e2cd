// Coarse maps of the middle planes, for the report.

import { blocks, type Grid } from "../math/grid.js";
import { range, sum } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import type { Solver } from "../solver/solver.js";
import { type PhysicalFields, unpackCells } from "./snapshot.js";

const GREATEST_SIDE = 128;

/** Component k of the pressure. */
const pressureAt = ({ pressure }: PhysicalFields, cell: number, k: number): number =>
  pressure[(k * pressure.length) / 6 + cell];

const FIELDS = {
  temperature: (f, cell) => f.temperature[cell],
  energy: (f, cell) => f.energyDensity[cell],
  anisotropy: (f, cell) => (2 * pressureAt(f, cell, 2)) / (pressureAt(f, cell, 0) + pressureAt(f, cell, 1)),
  mixed: (f, cell) =>
    (3 * pressureAt(f, cell, 3)) / (pressureAt(f, cell, 0) + pressureAt(f, cell, 1) + pressureAt(f, cell, 2)),
  baryons: (f, cell) => f.baryonDensity?.[cell] ?? 0,
  potential: (f, cell, medium) => medium.potential(f.energyDensity[cell], f.baryonDensity?.[cell] ?? 0),
} satisfies Record<string, (fields: PhysicalFields, cell: number, medium: Medium) => number>;
export type MapField = keyof typeof FIELDS;

/** x goes across, and the axis `up` upwards. */
interface Plane {
  up: 1 | 2;
  fields: MapField[];
}

export const MAP_JOURNALS = ["maps", "planes"] as const;
export type MapJournal = (typeof MAP_JOURNALS)[number];

/** An entry of a journal is a time, and then these. "maps" has the layout that it has had since version 1. */
function planesIn(journal: MapJournal, { cells }: Grid, { baryons }: Pick<Medium, "baryons">): Plane[] {
  if (journal === "maps") return [{ up: 1, fields: ["temperature", "anisotropy", "mixed"] }];
  const dense: MapField[] = baryons ? ["baryons", "potential", "energy"] : [];
  const planes: Plane[] = baryons ? [{ up: 1, fields: dense }] : [];
  if (cells[2] > 1) planes.push({ up: 2, fields: ["temperature", "anisotropy", ...dense] });
  return planes;
}

/** The cells along an axis that a map samples. */
export function mapSamples(grid: Grid, axis: number): number[] {
  const n = grid.cells[axis];
  const count = Math.min(n, GREATEST_SIDE);
  return range(count).map((i) => Math.floor(((i + 0.5) * n) / count));
}

const sizeOf = (grid: Grid, up: number): number => mapSamples(grid, 0).length * mapSamples(grid, up).length;

/** Each row of a map: cells that hold it, and the first of its own among them. */
async function* rowsOf(
  solver: Solver,
  grid: Grid,
  medium: Medium,
  up: number,
): AsyncGenerator<[PhysicalFields, number]> {
  const [nx, ny, nz] = grid.cells;
  if (up === 2) {
    const rows = mapSamples(grid, 2).map((z) => solver.read({ z, planes: 1, y: ny >> 1, rows: 1 }));
    for (const cells of await Promise.all(rows)) yield [unpackCells(cells, medium), 0];
    return;
  }
  for (const { y: first, rows } of blocks({ ...grid, cells: [nx, ny, 1] })) {
    const fields = unpackCells(await solver.read({ z: nz >> 1, planes: 1, y: first, rows }), medium);
    for (const y of mapSamples(grid, 1)) if (y >= first && y < first + rows) yield [fields, (y - first) * nx];
  }
}

/** One entry of the journal; empty if it has no planes here. */
export async function captureMaps(
  journal: MapJournal,
  solver: Solver,
  grid: Grid,
  medium: Medium,
): Promise<Float32Array<ArrayBuffer>> {
  const planes = planesIn(journal, grid, medium);
  if (planes.length === 0) return new Float32Array();
  const xs = mapSamples(grid, 0);
  const entry = new Float32Array(1 + sum(planes.map(({ up, fields }) => fields.length * sizeOf(grid, up))));
  entry[0] = solver.time;
  let start = 1;
  for (const { up, fields } of planes) {
    const size = sizeOf(grid, up);
    let at = start;
    for await (const [cells, first] of rowsOf(solver, grid, medium, up)) {
      for (const [k, field] of fields.entries())
        for (let i = 0; i < xs.length; i++) entry[at + k * size + i] = FIELDS[field](cells, first + xs[i], medium);
      at += xs.length;
    }
    start += fields.length * size;
  }
  return entry;
}

/** One field of one plane, through time. */
export interface MapSeries {
  up: 1 | 2;
  field: MapField;
  frames: { time: number; values: Float32Array }[];
}

export function seriesIn(
  journal: MapJournal,
  entries: Float32Array,
  grid: Grid,
  medium: Pick<Medium, "baryons">,
): MapSeries[] {
  const all = planesIn(journal, grid, medium).flatMap(({ up, fields }) =>
    fields.map((field): MapSeries => ({ up, field, frames: [] })),
  );
  for (let at = 0; at < entries.length && all.length > 0; ) {
    const time = entries[at++];
    for (const { up, frames } of all) {
      frames.push({ time, values: entries.subarray(at, at + sizeOf(grid, up)) });
      at += sizeOf(grid, up);
    }
  }
  return all;
}
