import { InputError } from "../errors.js";
import { GREATEST_CELLS } from "../math/grid.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import { lineError, linesOf, numbersOf, readText, toNumber } from "./text.js";

export const IPGLASMA_COLUMNS = 18;

export interface IpGlasmaEvent {
  cells: Vec3;
  spacing: Vec3;
  /** The centre of the first cell. */
  origin: Vec3;
  tau?: number;
  /** The file's columns for each cell, with x as the fastest index. */
  rows: Float64Array;
}

/** Reads IP-Glasma or KoMPoST. Cells are placed by their coordinates, so their order cannot be mistaken. */
export async function readIpGlasma(path: string): Promise<IpGlasmaEvent> {
  const lines = linesOf(await readText(path));
  const header = lines.find((line) => /xmax[\s,;]*=/.test(line.comment));
  if (!header)
    throw new InputError(
      `${path}, line 1: expected the header "# dummy 1 etamax= ... xmax= ... ymax= ... deta= ... dx= ... dy= ..."`,
    );
  const optional = (key: string): number | undefined => {
    const field = new RegExp(`\\b${key}[\\s,;=]+([^\\s,;"]+)`).exec(header.comment)?.[1];
    return field === undefined ? undefined : toNumber(field);
  };
  const required = (key: string, valid: (x: number) => boolean): number => {
    const value = optional(key);
    if (value === undefined || !valid(value)) throw lineError(path, header, `the header has no valid ${key}`);
    return value;
  };
  const cells = vec3((k) => required(["xmax", "ymax", "etamax"][k], (n) => Number.isInteger(n) && n > 0));
  const spacing = vec3((k) => (k === 2 && cells[2] === 1 ? 1 : required(["dx", "dy", "deta"][k], (dx) => dx > 0)));
  const tauKey = ["tau", "tau_in_fm"].find((key) => optional(key) !== undefined);
  const count = cells[0] * cells[1] * cells[2];
  if (count > GREATEST_CELLS)
    throw lineError(path, header, `${count} cells are more than the limit of ${GREATEST_CELLS}`);

  const data = lines.filter((line) => line.data);
  const width = Math.max(data.length > 0 ? numbersOf(data[0], path).length : 0, IPGLASMA_COLUMNS);
  const table = data.map((line) => numbersOf(line, path, width));
  if (data.length !== count) {
    throw lineError(
      path,
      data[Math.min(count, data.length - 1)] ?? header,
      `the header promises ${count} cells and the file has ${data.length}${data.length < count ? "; it is cut off" : ""}`,
    );
  }
  const coordinate = (row: number[], axis: number): number => row[(axis + 1) % 3];
  const origin = vec3((axis) =>
    table.reduce((least, row) => Math.min(least, coordinate(row, axis)), Number.POSITIVE_INFINITY),
  );
  const rows = new Float64Array(count * IPGLASMA_COLUMNS);
  const seen = new Uint8Array(count);
  table.forEach((row, n) => {
    const place = vec3((axis) => (coordinate(row, axis) - origin[axis]) / spacing[axis]);
    const [i, j, k] = place.map(Math.round);
    const cell = (k * cells[1] + j) * cells[0] + i;
    if (place.some((x, axis) => Math.abs(x - Math.round(x)) > 0.2 || x > cells[axis] - 0.5) || seen[cell]) {
      throw lineError(
        path,
        data[n],
        `the point x = ${row[1]}, y = ${row[2]}, eta = ${row[0]} is repeated, or off the grid of the header`,
      );
    }
    if (row[3] < 0) throw lineError(path, data[n], `the energy density is negative, ${row[3]}`);
    seen[cell] = 1;
    rows.set(row.slice(0, IPGLASMA_COLUMNS), cell * IPGLASMA_COLUMNS);
  });
  return { cells, spacing, origin, tau: tauKey === undefined ? undefined : required(tauKey, (tau) => tau > 0), rows };
}
