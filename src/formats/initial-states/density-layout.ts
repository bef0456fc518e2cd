// How the numbers of a file lie in space. A layout is recognised where the file shows it, and asked for where it does not.

import { InputError } from "../../errors.js";
import type { NdArray } from "../../math/arrays.js";
import { transposed } from "../../math/arrays.js";
import { range, sum } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { vec3 } from "../../math/tensor.js";
import type { Vocabulary } from "../tables/header.js";
import { Header, keysByPattern } from "../tables/header.js";
import type { NumberTable } from "../tables/number-table.js";
import type { Axis } from "./lattice.js";
import { axisOfColumn, cellsOfRows, ONE_CELL, startsWithCoordinates } from "./lattice.js";

export type AxisName = "x" | "y" | "eta";

/** A density on a grid, with x as the fastest index. */
export interface Density {
  cells: Vec3;
  values: Float64Array;
  /** Of a list whose header names such a last column. */
  baryons?: Float64Array;
  /** What was recognised, for the user to see. */
  layout: string;
  /** Of a list, whose coordinates give the grid. */
  axes?: Axis[];
}

/** "yx", "eta,y,x" or "x y z". Undefined unless it names x and y, and perhaps eta, once each. */
export function parseAxisOrder(text: string): AxisName[] | undefined {
  const names = (text.toLowerCase().match(/eta|[^\s,]/g) ?? []).map((name) => (name === "z" ? "eta" : name));
  return ["x,y", "eta,x,y"].includes(String(names.toSorted())) ? (names as AxisName[]) : undefined;
}

const TRENTO: AxisName[] = ["eta", "y", "x"];
const TRENTO_3D_1: AxisName[] = ["y", "x", "eta"];
const ASK =
  'set initial.axis_order to its indices from slowest to fastest: "eta,y,x" for TRENTo-3D 2.0, or "y,x,eta" for 1.0';

function arranged(array: NdArray, order: AxisName[], reason: string): Density {
  const { shape, values } = transposed(
    array,
    TRENTO.map((name) => order.indexOf(name)),
  );
  const named = order.filter((name) => name !== "eta" || shape[0] > 1);
  return {
    cells: [shape[2], shape[1], shape[0]],
    values,
    layout: `an array with the indices ${named.join(", ")} from slowest to fastest (${reason})`,
  };
}

/** The share of the density on the outermost cells in x and y. A collision leaves them empty, and a wrong order does not. */
function rimShare({ cells: [nx, ny], values }: Density): number {
  let rim = 0;
  for (let n = 0; n < values.length; n++) {
    const i = n % nx;
    const j = Math.floor(n / nx) % ny;
    if (i === 0 || j === 0 || i === nx - 1 || j === ny - 1) rim += values[n];
  }
  return rim / sum(values) || 0;
}

/** Of two readings that both fit the sizes, the one in which the matter keeps clear of the transverse edges. */
function clearer(newer: Density, older: Density, path: string): Density {
  const [newerRim, olderRim] = [newer, older].map(rimShare);
  if (sum(newer.values) === 0 || (olderRim > 0.01 && olderRim > 10 * newerRim)) return newer;
  if (newerRim > 0.01 && newerRim > 10 * olderRim) return older;
  throw new InputError(
    `${path}: could hold ${newer.cells.join(" x ")} cells with eta as the slowest index, or ${older.cells.join(" x ")} with eta as the fastest; ${ASK}`,
  );
}

/** An array of HDF5 or NumPy. `hasSteps` says that it has the attributes of TRENTo-3D 1.0. */
export function densityOfArray(array: NdArray, path: string, given?: AxisName[], hasSteps = false): Density {
  const { shape, values } = array;
  if (shape.length === 2) {
    const order = given?.filter((name) => name !== "eta");
    return arranged(
      { shape: [1, ...shape], values },
      ["eta", ...(order ?? (["y", "x"] as const))],
      order ? "initial.axis_order" : "as TRENTo writes",
    );
  }
  if (shape.length !== 3)
    throw new InputError(`${path}: has the shape (${shape.join(", ")}); a density has two or three dimensions`);
  const etaLast = shape[0] === shape[1] && (shape[1] !== shape[2] || hasSteps);
  if (given?.length === 2)
    return arranged(array, etaLast || shape[2] === 1 ? [...given, "eta"] : ["eta", ...given], "initial.axis_order");
  if (given) return arranged(array, given, "initial.axis_order");
  const older = (): Density => arranged(array, TRENTO_3D_1, "as TRENTo-3D 1.0 writes");
  const newer = (): Density => arranged(array, TRENTO, "as TRENTo-3D 2.0 writes");
  if (etaLast || shape[2] === 1 || (hasSteps && shape[1] !== shape[2])) return older();
  if (shape[0] === 1 || (shape[1] === shape[2] && shape[0] !== shape[1])) return newer();
  return clearer(newer(), older(), path);
}

/** superMC and VISHNew name their files so, and pad each number to 22 characters. */
function isBlockOfSuperMc({ path, headings, firstLength, width }: NumberTable): boolean {
  const named = /(_block|-block|^Initial[SE]d)\.(dat|txt)(\.gz)?$/i.test(path.split(/[\\/]/).at(-1) ?? "");
  return headings.length === 0 && (named || firstLength === 22 * width);
}

/** Text has only lines: of one row of a square, or of all eta at one point of a square. */
export function densityOfMatrix(table: NumberTable, given?: AxisName[]): Density {
  const { path, rows, width, values } = table;
  const side = Math.sqrt(rows);
  const asSquares = width > 1 && rows % width === 0 ? { shape: [rows / width, width, width], values } : undefined;
  const asPoints = side > 1 && Number.isInteger(side) ? { shape: [side, side, width], values } : undefined;
  const cutOff = (): InputError =>
    table.errorAt(
      rows - 1,
      `the grid ends after ${rows} rows of ${width} values, which is no whole number of squares; the file is cut off, or needs initial.axis_order`,
    );
  if (given) {
    const flat = given.length === 2;
    if (flat && width > 1) return densityOfArray({ shape: [rows, width], values }, path, given);
    const order: AxisName[] = flat ? [...given, "eta"] : given;
    const etaBetween = asSquares && { shape: [width, rows / width, width], values };
    const array = [asSquares, etaBetween, asPoints][order.indexOf("eta")];
    if (!array) throw cutOff();
    return arranged(array, order, "initial.axis_order");
  }
  if (asSquares && rows === width) {
    if (isBlockOfSuperMc(table))
      return arranged(asSquares, ["eta", "x", "y"], "as superMC and VISHNew write; initial.axis_order changes it");
    return arranged(asSquares, TRENTO, 'as TRENTo writes; for a line for each x, set initial.axis_order = "x,y"');
  }
  const newer = asSquares && arranged(asSquares, TRENTO, "as TRENTo-3D 2.0 writes");
  const older = asPoints && arranged(asPoints, TRENTO_3D_1, "as TRENTo-3D 1.0 writes");
  if (newer && older) return clearer(newer, older, path);
  // A square that is cut off after a square number of rows is wider than it is long.
  const only = newer ?? (rows > width ? older : undefined);
  if (!only) throw cutOff();
  return only;
}

const LIST_VOCABULARY: Vocabulary = {
  keyOf: keysByPattern({ x: /^i?x$/, y: /^i?y$/, eta: /^(i?z|i?etas?|rapidity)$/ }),
  expected: "x, y, perhaps eta, and then the density",
};

/** The order that a line of column names gives, if there is one. */
const BARYON_COLUMN = /(^|[\s,;|])\\?(rho|n|ρ)_?\{?(b|baryon)\}?\s*([[(][^\])]*[\])])?[\s,;|]*$/i;

function namedColumns({ path, headings, width }: NumberTable, coordinates: number): AxisName[] | undefined {
  const header = headings
    .map((line) => Header.of(path, line, LIST_VOCABULARY))
    .findLast((one) => one?.names.length === width);
  const order = header && parseAxisOrder(header.keys.slice(0, coordinates).join());
  if (header && (order?.length !== coordinates || header.keys[coordinates]))
    throw header.error(`expected the columns ${LIST_VOCABULARY.expected}`);
  return order;
}

/** Of three coordinates, eta is the one that is constant, or else the one whose step or range the other two do not share. */
function columnOrder(table: NumberTable, axes: Axis[]): AxisName[] {
  if (axes.length === 2) return ["x", "y"];
  const [first, middle, last] = axes;
  const tests = [
    (a: Axis): boolean => a.count > 1,
    (a: Axis): boolean => Math.abs(a.step / middle.step - 1) < 0.01,
    (a: Axis): boolean => a.count === middle.count,
  ];
  const telling = tests.find((likeMiddle) => likeMiddle(first) !== likeMiddle(last));
  if (telling) return telling(first) ? ["x", "y", "eta"] : ["eta", "x", "y"];
  throw table.errorAt(
    0,
    'is a list whose three coordinates look alike; set initial.axis_order to its columns, such as "x,y,eta"',
  );
}

/** A list of x, y, perhaps eta, and the value. Cells that it leaves out are empty. Undefined if the table is no such list. */
export function densityOfList(table: NumberTable, given?: AxisName[]): Density | undefined {
  const hasBaryons = table.headings.some(({ text }) => BARYON_COLUMN.test(text.slice(-200)));
  const coordinates = table.width - (hasBaryons ? 2 : 1);
  if ((coordinates !== 2 && coordinates !== 3) || !startsWithCoordinates(table, coordinates)) return undefined;
  const found = range(coordinates).map((column) => axisOfColumn(table, column) as Axis);
  if (given && given.length !== coordinates)
    throw table.errorAt(0, `is a list with ${coordinates} coordinates, and initial.axis_order names ${given.length}`);
  const order = given ?? namedColumns(table, coordinates) ?? columnOrder(table, found);
  const columns = (["x", "y", "eta"] as const).map((name) => (order.includes(name) ? order.indexOf(name) : undefined));
  const axes = columns.map((column) => (column === undefined ? ONE_CELL : found[column]));
  const cells = vec3((k) => axes[k].count);
  const places = cellsOfRows(table, { axes, columns });
  const values = new Float64Array(cells[0] * cells[1] * cells[2]);
  const baryons = hasBaryons ? new Float64Array(values.length) : undefined;
  for (const [row, cell] of places.entries()) {
    if (baryons) baryons[cell] = table.at(row, coordinates + 1);
    values[cell] = table.at(row, coordinates);
    if (values[cell] < 0) throw table.errorAt(row, `column ${coordinates + 1} is a negative density, ${values[cell]}`);
  }
  const left = values.length - table.rows;
  return {
    cells,
    values,
    baryons,
    axes,
    layout: `a list of ${order.join(", ")} and the value${hasBaryons ? ", with a baryon density" : ""}${left > 0 ? `; the ${left} cells that it leaves out are empty` : ""}`,
  };
}
