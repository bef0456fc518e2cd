// Tables of an equation of state, as text, NumPy or MUSIC's float64.

import { InputError, messageOf } from "../../errors.js";
import { HBARC } from "../../kinetic/statistics.js";
import { range, rounded } from "../../math/numerics.js";
import type { EosRow } from "../../medium/smooth-table.js";
import { isZip, readBytes, readHead } from "../files/bytes.js";
import { isNumPy } from "../files/numpy.js";
import { NumberTable, readNumberTable } from "../tables/number-table.js";
import { encodingOf } from "../tables/text.js";
import type { EosColumn, Quantity } from "./eos-columns.js";
import { EOS_VOCABULARY, parseColumn } from "./eos-columns.js";

const USUAL_COLUMNS: Record<number, string[]> = { 3: ["e", "p", "T"], 4: ["e", "p", "s", "T"] };
const NAME_THEM =
  'name the columns and their units in a header or in medium.columns, as in ["T[MeV]", "p/T^4", "e/T^4"]';
const GREATEST_VALUES = 2 ** 23;

async function readTable(path: string, named: boolean, warnings: string[]): Promise<NumberTable> {
  const head = await readHead(path);
  if (isNumPy(head) || encodingOf(head) || isZip(head))
    return readNumberTable(path, {
      greatestValues: GREATEST_VALUES,
      vocabulary: named ? undefined : EOS_VOCABULARY,
      remarks: { warnings, notes: [] },
    });
  const bytes = await readBytes(path, 8 * GREATEST_VALUES);
  if (bytes.length % 32 !== 0)
    throw new InputError(
      `${path}, row ${Math.floor(bytes.length / 32) + 1}: a binary table has rows of four float64; the file is cut off`,
    );
  return NumberTable.of(path, new Float64Array(bytes.buffer), 4);
}

const isEnough = (columns: EosColumn[]): boolean => {
  const has = new Set(columns.map(({ quantity }) => quantity));
  return (
    has.has("temperature") &&
    (["energy", "pressure", "entropy", "anomaly"] as const).filter((quantity) => has.has(quantity)).length >= 2
  );
};

/** From `medium.columns`, else from a header with a name for each, else the usual ones. */
function columnsOf(table: NumberTable, given: string[] | undefined): EosColumn[] {
  const { path, width, header } = table;
  const parsed = (names: string[], place: string): EosColumn[] => {
    try {
      return names.map(parseColumn);
    } catch (error) {
      throw new InputError(`${place}: ${messageOf(error)}`);
    }
  };
  if (given) {
    if (given.length !== width)
      throw table.errorAt(
        0,
        `has ${width} columns, and medium.columns names ${given.length}; write "" for one that is not used`,
      );
    const columns = parsed(given, `${path}: medium.columns`);
    if (!isEnough(columns)) throw new InputError(`${path}: medium.columns needs T, and two of e, p, s and e-3p`);
    return columns;
  }
  if (header) {
    const columns = parsed(
      table.keys.map((key) => header.nameOf(key)),
      `${path}, line ${header.line.number}`,
    );
    if (isEnough(columns)) return columns;
    throw header.error(`of its columns only ${columns.map(({ name }) => name).join(", ")} are known; ${NAME_THEM}`);
  }
  if (USUAL_COLUMNS[width]) return parsed(USUAL_COLUMNS[width], path);
  throw table.errorAt(0, `expected the columns E, P, s, T or E, P, T; found ${width}. For others, ${NAME_THEM}`);
}

/** A row in GeV and fm, and where it is in the table. */
type Entry = EosRow & { row: number; entropy?: number };

function entriesOf(table: NumberTable, columns: EosColumn[]): Entry[] {
  const places = new Map(columns.map(({ quantity }, n) => [quantity, n] as const).toReversed());
  const ofT = columns[places.get("temperature") ?? 0];
  const temperatures = range(table.rows).map((row) => table.at(row, places.get("temperature") ?? 0));
  // Lattice papers give T in MeV without saying so. Beside powers of T nothing else could be meant.
  const unsaidMeV =
    !ofT.hasUnit &&
    columns.some(({ power }) => power > 0) &&
    temperatures.some((T) => T > 50) &&
    temperatures.every((T) => T === 0 || T > 1);
  return temperatures.map((written, row) => {
    const temperature = written * (unsaidMeV ? 1e-3 : ofT.factor);
    const value = (quantity: Quantity): number | undefined => {
      const n = places.get(quantity);
      return n === undefined ? undefined : table.at(row, n) * columns[n].factor * temperature ** columns[n].power;
    };
    if (value("chemical"))
      throw table.errorAt(
        row,
        'has a chemical potential or a charge; a table must be at zero density, and NEOS needs medium.eos = "neos"',
      );
    const [e, p, s, anomaly] = (["energy", "pressure", "entropy", "anomaly"] as const).map(value);
    // e + p = T s and e - 3 p = anomaly
    const enthalpy = temperature * (s ?? Number.NaN);
    const fromEnergy =
      s === undefined ? ((e ?? Number.NaN) - (anomaly ?? Number.NaN)) / 3 : enthalpy - (e ?? Number.NaN);
    const pressure = p ?? (e === undefined ? (enthalpy - (anomaly ?? Number.NaN)) / 4 : fromEnergy);
    const energy = e ?? (anomaly === undefined ? enthalpy - pressure : anomaly + 3 * pressure);
    return { row, energy, pressure, temperature, entropy: s };
  });
}

/** Other units of E and P and of T, as factors to GeV and fm. */
const OTHER_UNITS: [guess: string, density: number, temperature: number][] = [
  ["T in MeV", 1, 1e-3],
  ["E and P in fm^-4 and T in fm^-1", HBARC, HBARC],
  ["E and P in MeV/fm^3 and T in MeV", 1e-3, 1e-3],
  ["E and P in GeV^4", HBARC ** -3, 1],
  ["E and P in fm^-4", HBARC, 1],
  ["E and P in MeV/fm^3", 1e-3, 1],
  ["T in fm^-1", 1, HBARC],
  ["E and P in fm^-4 and T in MeV", HBARC, 1e-3],
];

/** At its hot end matter has an s/T^3 between that of one free boson and that of the whole Standard Model. */
function checkUnits(entries: Entry[], path: string): void {
  const hottest = entries.reduce((best, entry) => (entry.temperature > best.temperature ? entry : best));
  const measure = (density: number, temperature: number): number =>
    (density * (hottest.energy + hottest.pressure) * HBARC ** 3) / (temperature * hottest.temperature) ** 4;
  if (hottest.temperature < 0.1 || (measure(1, 1) > 0.35 && measure(1, 1) < 55)) return;
  const guesses = OTHER_UNITS.filter(
    ([, density, temperature]) => measure(density, temperature) > 3 && measure(density, temperature) < 30,
  ).map(([guess]) => guess);
  const likely =
    guesses.length > 0
      ? `Is it written with ${guesses.slice(0, 2).join(", or with ")}?`
      : "Are its columns in another order, in MeV, or in powers of T?";
  throw new InputError(
    `${path}: in the units GeV and fm it has s/T^3 = ${measure(1, 1).toPrecision(2)} at T = ${hottest.temperature}, where QCD has about 20. ${likely} If so, ${NAME_THEM}`,
  );
}

function checkEntropy(entries: Entry[], table: NumberTable): void {
  const excess = ({ temperature, entropy = Number.NaN, energy, pressure }: Entry): number =>
    (temperature * entropy) / (energy + pressure) - 1;
  const wrong = entries.find((entry) => entry.temperature > 0.1 && Math.abs(excess(entry)) > 0.1);
  if (!wrong) return;
  const onlyWhenCold = Math.abs(excess(entries[entries.length - 1])) < 0.1 && excess(wrong) < 0;
  const cause = onlyWhenCold
    ? `T s is E + P - mu n, as in partial chemical equilibrium, which is not supported`
    : `T s is not E + P. The columns must be E, P (GeV/fm^3), s (fm^-3), T (GeV); or ${NAME_THEM}`;
  throw table.errorAt(wrong.row, `at T = ${rounded(wrong.temperature, 6)} GeV, ${cause}`);
}

/** The rows from `coldest` up, in which E and T rise. */
function risingRows(entries: Entry[], table: NumberTable, coldest: number): EosRow[] {
  const rows: EosRow[] = [];
  for (const { row, energy, pressure, temperature } of entries) {
    const refuse = (cause: string): InputError => table.errorAt(row, `at T = ${rounded(temperature, 6)} GeV, ${cause}`);
    if (temperature < coldest && temperature >= 0) continue;
    if (![energy, pressure, temperature].every((x) => x >= 0 && Number.isFinite(x)))
      throw refuse(`a value is negative or not finite: ${energy}, ${pressure}`);
    const before = rows.at(-1);
    // Rows at the origin and repeated rows carry nothing.
    const repeated = before?.energy === energy && before.temperature === temperature;
    if (energy === 0 || temperature === 0 || (pressure === 0 && !before) || repeated) continue;
    if (before && energy <= before.energy)
      throw refuse("the energy density does not rise with the temperature, which no quasiparticle gas can match");
    // Rounding may repeat a temperature in a finely spaced table; a jump in E at one T is a phase transition.
    if (before && temperature <= before.temperature) {
      if (energy < 1.05 * before.energy) continue;
      throw refuse(
        "the temperature does not rise with the energy density; no quasiparticle gas has a first-order transition",
      );
    }
    if (pressure === 0) throw refuse("the pressure is 0, which no quasiparticle gas can match");
    rows.push({ energy, pressure, temperature });
  }
  if (rows.length < 8)
    throw new InputError(`${table.path}: has ${rows.length} usable rows; an equation of state needs at least 8`);
  if (rows[0].temperature > 1)
    throw new InputError(
      `${table.path}: starts at T = ${rows[0].temperature} GeV; is the temperature in MeV? If so, ${NAME_THEM}`,
    );
  if (rows[rows.length - 1].temperature > 1e12 * rows[0].temperature)
    throw new InputError(`${table.path}: its temperatures span more than twelve decades`);
  return rows;
}

export interface EosTable {
  /** What was recognised, for the user to see. */
  layout: string;
  /** The rows from `coldest` up, in GeV and fm. */
  rows(coldest?: number): EosRow[];
}

export async function readEosTable(path: string, names?: string[], warnings: string[] = []): Promise<EosTable> {
  const table = await readTable(path, names !== undefined, warnings);
  const columns = columnsOf(table, names);
  const entries = entriesOf(table, columns);
  if (entries[0].energy > entries[entries.length - 1].energy) entries.reverse();
  checkUnits(entries, path);
  checkEntropy(entries, table);
  const used = columns.filter(({ quantity }) => quantity).map(({ name }) => name);
  const reach = [entries[0], entries[entries.length - 1]].map(({ temperature }) => rounded(temperature, 3));
  return {
    layout: `${path}: the columns ${used.join(", ")}${names || table.header ? "" : " (it names none)"}, from T = ${reach[0]} to ${reach[1]} GeV`,
    rows: (coldest = 0) => risingRows(entries, table, coldest),
  };
}
