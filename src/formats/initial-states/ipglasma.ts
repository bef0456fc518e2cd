// Lists of cells with their flow and stress, as IP-Glasma, KoMPoST and MUSIC's converters write them.

import { GREATEST_FILE_CELLS } from "../../math/grid.js";
import { range } from "../../math/numerics.js";
import type { NumberTable } from "../tables/number-table.js";
import { readNumberTable } from "../tables/number-table.js";
import type { Line } from "../tables/text.js";
import { lineError, toNumber } from "../tables/text.js";
import type { Axis } from "./lattice.js";
import { axisOfColumn, cellsOfRows, centredAxis, isIndex, ONE_CELL, startsWithCoordinates } from "./lattice.js";

/**
 * "ideal": eta, x, y, E, u^mu, and unused columns up to 11.
 * "viscous": the same 8, then the ten pi^{mu nu}, and perhaps the bulk pressure.
 * "charges": McDIPPER's eta, x, y; tau E of gluons and of quarks; and tau n of u, d and s.
 * "tensor": x, y or their indices, then the ten T^{mu nu}.
 */
export type StressForm = "ideal" | "viscous" | "tensor" | "charges";

export interface StressList {
  form: StressForm;
  table: NumberTable;
  /** x, y and eta. */
  axes: Axis[];
  /** The cell of each row, with x as the fastest index. */
  cells: Uint32Array;
  tau?: number;
}

/** The names that the header's numbers go by. The "max" values count cells. */
const HEADER_KEYS = {
  counts: [
    ["xmax", "nx"],
    ["ymax", "ny"],
    ["etamax", "neta", "nz"],
  ],
  steps: [["dx"], ["dy"], ["deta", "dz"]],
  tau: ["tau", "tau_in_fm", "tau0"],
};

const textOf = ({ data, comment }: Line): string => `${data} ${comment}`.slice(0, 2000);

class GridHeader {
  readonly line?: Line;

  constructor(private readonly table: NumberTable) {
    this.line = table.headings.find((line) => /\b(xmax|nx)[\s,;]*=|\btau_in_fm\b/i.test(textOf(line)));
  }

  /** Undefined if the header does not give it. */
  value(keys: string[], valid: (x: number) => boolean): number | undefined {
    const { line } = this;
    const [, key, field] =
      (line && new RegExp(`\\b(${keys.join("|")})[\\s,;=:]+([^\\s,;"]+)`, "i").exec(textOf(line))) ?? [];
    if (!line || field === undefined) return undefined;
    if (!valid(toNumber(field))) throw lineError(this.table.path, line, `the header has no valid ${key}`);
    return toNumber(field);
  }

  /** All three counts of cells, where it gives the first two. */
  counts(): number[] | undefined {
    const [nx, ny, slices] = HEADER_KEYS.counts.map((keys, axis) =>
      this.value(keys, (n) => Number.isInteger(n) && n >= Number(axis < 2)),
    );
    // Some converters write etamax= 0 for one slice.
    const neta = slices || 1;
    if (!this.line || !nx || !ny) return undefined;
    if (nx * ny * neta > GREATEST_FILE_CELLS)
      throw lineError(
        this.table.path,
        this.line,
        `${nx * ny * neta} cells are more than the limit of ${GREATEST_FILE_CELLS}`,
      );
    return [nx, ny, neta];
  }
}

function formOf({ width }: NumberTable): StressForm | undefined {
  if (width === 12) return "tensor";
  if (width >= 18) return "viscous";
  return width === 8 || width === 11 ? "ideal" : undefined;
}

export function looksLikeStressList(table: NumberTable): boolean {
  const form = formOf(table);
  return (
    form !== undefined &&
    table.width < 40 &&
    (new GridHeader(table).line !== undefined || startsWithCoordinates(table, form === "tensor" ? 2 : 3))
  );
}

/** The axis in a column, as the rows have it, and checked against the header. */
function axisIn(table: NumberTable, header: GridHeader, k: number, column: number, indexed: boolean): Axis {
  const name = ["x", "y", "eta"][k];
  const count = header.counts()?.[k];
  const step = count === 1 ? 1 : header.value(HEADER_KEYS.steps[k], (dx) => dx > 0);
  if (count && step && !indexed) {
    let origin = Number.POSITIVE_INFINITY;
    for (let row = 0; row < table.rows; row++) origin = Math.min(origin, table.at(row, column));
    return { count, origin, step };
  }
  const found = axisOfColumn(table, column);
  if (!found) throw table.errorAt(0, `the values of ${name}, in column ${column + 1}, lie on no even grid`);
  return found;
}

/** Cells are placed by their coordinates, so their order cannot be mistaken. `spacing` is for a list of indices with no header. */
export async function readStressList(path: string, spacing?: number): Promise<StressList> {
  return stressListOf(await readNumberTable(path, { greatestValues: 2 ** 27, watch: requireForm }), spacing);
}

function requireForm(table: NumberTable): StressForm {
  const form = formOf(table);
  if (form) return form;
  throw table.errorAt(
    0,
    `has ${table.width} columns; expected 18 or 19 (flow and stress), 12 (T^{mu nu}) or 11 (flow alone). A density needs initial.type = "trento"`,
  );
}

/** Columns that cannot be a four-velocity are something else. */
function checkedForm(table: NumberTable): StressForm {
  const form = requireForm(table);
  if (form === "tensor") return form;
  const filled = range(table.rows).filter((row) => table.at(row, 3) > 0);
  const slow = filled.filter((row) => table.at(row, 4) < 0.99);
  if (2 * slow.length <= filled.length) return form;
  if (table.width === 8 && /charges[^\\/]*$/i.test(table.path)) return "charges";
  throw table.errorAt(
    slow[0],
    `columns 5 to 8 are no four-velocity, since u^tau is below 1 in most rows. A file of McDIPPER needs "charges" in its name`,
  );
}

function stressListOf(table: NumberTable, spacing?: number): StressList {
  const form = checkedForm(table);
  const header = new GridHeader(table);
  const promised = header.counts()?.reduce((a, b) => a * b);
  if (promised !== undefined && table.rows !== promised)
    throw table.errorAt(
      Math.min(promised, table.rows - 1),
      `the header promises ${promised} cells and the file has ${table.rows}${table.rows < promised ? "; it is cut off" : ""}`,
    );
  const columns = form === "tensor" ? [0, 1, undefined] : [1, 2, 0];
  const indexed =
    form === "tensor" && [0, 1].every((column) => isIndex(axisOfColumn(table, column) ?? centredAxis(2, 2)));
  let axes = columns.map((column, k) => (column === undefined ? ONE_CELL : axisIn(table, header, k, column, indexed)));
  const cells = cellsOfRows(table, { axes, columns });
  const count = axes[0].count * axes[1].count * axes[2].count;
  if (table.rows < count)
    throw table.errorAt(table.rows - 1, `its points span ${count} cells and the file has ${table.rows}; it is cut off`);
  if (indexed) {
    axes = axes.map((axis, k) => {
      const step = k === 2 ? 1 : (header.value(HEADER_KEYS.steps[k], (dx) => dx > 0) ?? spacing);
      if (!step)
        throw table.errorAt(0, "gives the indices of its cells and not their size; set initial.spacing, in fm");
      return centredAxis(axis.count, step);
    });
  }
  const energy = form === "tensor" ? 2 : 3;
  for (let row = 0; row < table.rows; row++)
    if (table.at(row, energy) < 0) throw table.errorAt(row, `the energy density is negative, ${table.at(row, energy)}`);
  return { form, table, axes, cells, tau: header.value(HEADER_KEYS.tau, (tau) => tau > 0) };
}
