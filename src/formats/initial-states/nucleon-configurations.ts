// Positions of nucleons, in fm, from a calculation of nuclear structure.

import { InputError } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { Hdf5Input } from "../files/hdf5-input.js";
import type { NumberTable } from "../tables/number-table.js";
import { readNumberTable } from "../tables/number-table.js";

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

/** A line for each configuration; or a line of x, y, z and perhaps the isospin for each nucleon. */
function fromText(table: NumberTable, expected: number, warnings: string[]): NucleonConfigurations {
  const { path, width, rows, values } = table;
  const perNucleon = [3, 4].find((columns) => width === columns || width === columns * expected);
  if (perNucleon === undefined && width % 3 === 0) return { nucleons: width / 3, positions: values };
  if (perNucleon === undefined)
    throw table.errorAt(
      0,
      `has ${width} values; expected x, y, z for one nucleon, or for all ${expected} of a nucleus`,
    );
  if (perNucleon === 4) warnings.push(`${path}: the fourth number of each nucleon is not used`);
  // Blank lines between the nuclei give their size; without them it is that of the named nucleus.
  const firstGap = range(Math.min(rows - 1, GREATEST_NUCLEONS)).find(
    (row) => table.lineOf(row + 1) > table.lineOf(row) + 1,
  );
  const nucleons = width === perNucleon && firstGap ? firstGap + 1 : expected;
  if ((values.length / perNucleon) % nucleons !== 0)
    throw table.errorAt(
      rows - 1,
      `${rows} nucleons are no whole number of nuclei of ${nucleons}; the file is cut off, or is of another nucleus than the one named`,
    );
  return { nucleons, positions: values.filter((_, n) => n % perNucleon < 3) };
}

/** `expected` is the size of the nucleus that the configuration names. */
export async function readNucleons(path: string, expected: number, warnings: string[]): Promise<NucleonConfigurations> {
  const file = await Hdf5Input.open(path);
  let read: NucleonConfigurations;
  try {
    read = file
      ? fromHdf5(file, warnings)
      : fromText(await readNumberTable(path, { greatestValues: GREATEST_VALUES }), expected, warnings);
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
