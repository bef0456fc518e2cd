// A table of four-momentum to deposit: a row of time, x, y, eta, E, px, py, pz for each.

import { InputError } from "../../errors.js";
import type { NumberTable } from "../tables/number-table.js";
import { readNumberTable } from "../tables/number-table.js";
import { fieldsOf } from "../tables/text.js";

/** `position` is in the grid's coordinates. `momentum` is (E, px, py, pz), Cartesian and in the lab frame. */
export interface Deposit {
  time: number;
  position: [number, number, number];
  momentum: [number, number, number, number];
}

const GREATEST_DEPOSITS = 4_000_000;
/** In GeV. No parton of a collider has more. */
export const GREATEST_DEPOSIT = 20_000;

const COLUMNS = [
  /^(t|tau|time)$/,
  /^x$/,
  /^y$/,
  /^(eta_?s?|z)$/,
  /^(e|p_?0|energy)$/,
  /^p_?[x1]$/,
  /^p_?[y2]$/,
  /^p_?[z3]$/,
];

/** Where each of the eight columns stands: as a header names them, or else in the usual order. */
function columnOrder({ headings, path }: NumberTable, milne: boolean): number[] {
  for (const { data, comment, number } of headings.toReversed()) {
    const text = (data || comment)
      .toLowerCase()
      .replace(/\[.*?\]|\(.*?\)/g, "")
      .trim();
    const names = fieldsOf(text);
    const order = COLUMNS.map((pattern) => names.findIndex((name) => pattern.test(name)));
    if (order.includes(-1) || names.length !== COLUMNS.length) continue;
    if (milne && names[order[3]] === "z")
      throw new InputError(`${path}, line ${number}: has t and z, where a grid in Milne coordinates needs tau and eta`);
    if (/mev/i.test(data + comment)) throw new InputError(`${path}, line ${number}: momenta must be in GeV, not MeV`);
    return order;
  }
  return COLUMNS.map((_, n) => n);
}

/** Also gives the place of each deposit in the file, for messages. */
export async function readDeposits(
  path: string,
  milne: boolean,
): Promise<{ deposits: Deposit[]; placeOf(n: number): string }> {
  const requireWidth = (table: NumberTable): void => {
    if (table.width !== COLUMNS.length)
      throw table.errorAt(
        0,
        `has ${table.width} columns; expected the 8 of time, x, y, ${milne ? "eta" : "z"}, E, px, py, pz`,
      );
  };
  const table = await readNumberTable(path, {
    greatestValues: COLUMNS.length * GREATEST_DEPOSITS,
    watch: requireWidth,
  });
  requireWidth(table);
  const order = columnOrder(table, milne);
  const deposits: Deposit[] = [];
  for (let row = 0; row < table.rows; row++) {
    const [time, x, y, z, E, px, py, pz] = order.map((column) => table.at(row, column));
    if (!Number.isFinite(time + x + y + z + E + px + py + pz))
      throw table.errorAt(row, "has a value that is not finite");
    if (Math.max(Math.abs(E), Math.hypot(px, py, pz)) > GREATEST_DEPOSIT)
      throw table.errorAt(row, `has more than ${GREATEST_DEPOSIT} GeV; momenta are in GeV, not MeV`);
    deposits.push({ time, position: [x, y, z], momentum: [E, px, py, pz] });
  }
  return { deposits, placeOf: (n) => `${path}, ${table.placeOf(n)}` };
}
