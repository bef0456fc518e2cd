// Positions of nucleons, in fm, from a calculation of nuclear structure.

import { InputError } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { isZip, readBytes, readHead } from "../files/bytes.js";
import { Hdf5Input } from "../files/hdf5-input.js";
import { isNumPy } from "../files/numpy.js";
import type { Vocabulary } from "../tables/header.js";
import { bareName, keysByPattern } from "../tables/header.js";
import { NumberTable, readNumberTable } from "../tables/number-table.js";
import { encodingOf } from "../tables/text.js";

export interface NucleonConfigurations {
  nucleons: number;
  /** x, y, z of each nucleon of each configuration. */
  positions: Float64Array;
}

const GREATEST_VALUES = 2 ** 26;
const GREATEST_NUCLEONS = 400;
const GREATEST_RADIUS = 50;

/** TRENTo's layout: one dataset of shape (configurations, nucleons, 3). */
function fromHdf5(file: Hdf5Input, warnings: string[]): NucleonConfigurations {
  const datasets = file.datasets();
  const name = datasets.find((one) => file.shape(one)?.length === 3 && file.shape(one)?.[2] === 3);
  if (!name)
    throw new InputError(`${file.path}: needs a dataset of shape (configurations, nucleons, 3); ${file.contents()}`);
  for (const other of datasets.filter((one) => one !== name))
    warnings.push(`${file.path}: ${other} is not used; the nucleons are those of ${name}`);
  const [count, nucleons] = file.shape(name) as number[];
  if (3 * count * nucleons > GREATEST_VALUES)
    throw new InputError(`${file.path}: ${name} has more than the limit of ${GREATEST_VALUES} values`);
  return { nucleons, positions: file.read(name) };
}

const VOCABULARY: Vocabulary = {
  keyOf: keysByPattern({ x: /^r?x$/, y: /^r?y$/, z: /^r?z$/ }),
  expected: "x, y and z, in fm",
  isHarmless: (name) =>
    /^(spin|s|sz|isospin|iso|t3|i3|charge|q|type|isproton|proton|nucleon|nucleus|event|config(uration)?)$/.test(
      bareName(name),
    ),
};

/** A line for each nucleon. Blank lines between the nuclei give their size; without them it is that of the named nucleus. */
function fromNucleonRows(table: NumberTable, expected: number, warnings: string[]): NucleonConfigurations {
  const { path, width, rows, header, keys } = table;
  if (header && width < 3) throw header.error(`expected the columns ${VOCABULARY.expected}`);
  if (width > 3) warnings.push(`${path}: the numbers after x, y and z of each nucleon are not used`);
  const firstGap = range(Math.min(rows - 1, GREATEST_NUCLEONS)).find(
    (row) => table.lineOf(row + 1) > table.lineOf(row) + 1,
  );
  const nucleons = firstGap ? firstGap + 1 : expected;
  if (rows % nucleons !== 0)
    throw table.errorAt(
      rows - 1,
      `${rows} nucleons are no whole number of nuclei of ${nucleons}; the file is cut off, or is of another nucleus than the one named`,
    );
  const columns = header ? ["x", "y", "z"].map((key) => keys.indexOf(key)) : [0, 1, 2];
  return { nucleons, positions: new Float64Array(3 * rows).map((_, n) => table.at(Math.floor(n / 3), columns[n % 3])) };
}

/** Where the positions stand in a line that holds a whole nucleus. */
interface LineLayout {
  nucleons: number;
  first: number;
  perNucleon: number;
  about?: string;
}

function lineLayoutOf(table: NumberTable, expected: number): LineLayout {
  const { width, values } = table;
  // A fourth number is an isospin, so it is whole; without that it would be a coordinate of a larger nucleus.
  if (width === 4 * expected && (width % 3 !== 0 || values.every((x, n) => n % 4 < 3 || Number.isInteger(x))))
    return { nucleons: expected, first: 0, perNucleon: 4, about: "the fourth number of each nucleon is not used" };
  if (width === 13)
    return {
      nucleons: 3,
      first: 0,
      perNucleon: 3,
      about: "the last 4 numbers of a line are not used, as in TGlauberMC",
    };
  if (width === 38)
    return {
      nucleons: 12,
      first: 2,
      perNucleon: 3,
      about: "the first 2 numbers of a line are not used, as in TGlauberMC",
    };
  if (width % 3 === 0) return { nucleons: width / 3, first: 0, perNucleon: 3 };
  throw table.errorAt(0, `has ${width} values; expected x, y, z for one nucleon, or for all ${expected} of a nucleus`);
}

function fromTable(table: NumberTable, expected: number, warnings: string[]): NucleonConfigurations {
  const { path, width, values } = table;
  if (width <= 5) return fromNucleonRows(table, expected, warnings);
  const { nucleons, first, perNucleon, about } = lineLayoutOf(table, expected);
  if (about) warnings.push(`${path}: ${about}`);
  const isPosition = (column: number): boolean =>
    column >= 0 && column < nucleons * perNucleon && column % perNucleon < 3;
  return { nucleons, positions: values.filter((_, n) => isPosition((n % width) - first)) };
}

/** The NAME.bin.in of IP-Glasma and 3dMCGlauber: float32 with no header, and for the heaviest nuclei a fourth number. */
async function readRawTable(path: string, expected: number): Promise<NumberTable> {
  const bytes = await readBytes(path, 4 * GREATEST_VALUES);
  const values = Float64Array.from(new Float32Array(bytes.buffer, 0, bytes.length >> 2));
  const hasIsospin = values.length % (4 * expected) === 0 && values.every((x, n) => n % 4 < 3 || Number.isInteger(x));
  const perNucleon = hasIsospin ? 4 : 3;
  if (bytes.length % (4 * perNucleon * expected) !== 0 || !values.every(Number.isFinite))
    throw new InputError(
      `${path}: is binary, and its ${bytes.length} bytes are not float32 x, y, z for a whole number of nuclei of ${expected}; is it of another nucleus than the one named?`,
    );
  return NumberTable.of(path, values, perNucleon);
}

async function readTable(path: string, expected: number, warnings: string[]): Promise<NumberTable> {
  const head = await readHead(path);
  if (!isNumPy(head) && !isZip(head) && !encodingOf(head)) return readRawTable(path, expected);
  return readNumberTable(path, {
    greatestValues: GREATEST_VALUES,
    vocabulary: VOCABULARY,
    remarks: { warnings, notes: [] },
  });
}

/** `expected` is the size of the nucleus that the configuration names. */
export async function readNucleons(path: string, expected: number, warnings: string[]): Promise<NucleonConfigurations> {
  const file = await Hdf5Input.open(path);
  let read: NucleonConfigurations;
  try {
    read = file ? fromHdf5(file, warnings) : fromTable(await readTable(path, expected, warnings), expected, warnings);
  } finally {
    file?.close();
  }
  if (read.positions.length === 0 || read.nucleons > GREATEST_NUCLEONS)
    throw new InputError(`${path}: needs at least one configuration, of 1 to ${GREATEST_NUCLEONS} nucleons`);
  const far = read.positions.findIndex((x) => Math.abs(x) > GREATEST_RADIUS);
  if (far >= 0)
    throw new InputError(
      `${path}: configuration ${Math.floor(far / (3 * read.nucleons))} has a coordinate of ${read.positions[far]}; positions are in fm`,
    );
  return read;
}
