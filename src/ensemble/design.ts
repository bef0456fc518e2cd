// The points of a scan: a table of configuration keys, or ranges to draw them from.

import { InputError } from "../errors.js";
import type { CsvRecord } from "../formats/tables/csv-input.js";
import { CsvRow, isComment, readCsvRecords, rowsUnder } from "../formats/tables/csv-input.js";
import { toNumber } from "../formats/tables/text.js";
import { range, rounded } from "../math/numerics.js";
import { Random } from "../math/random.js";

/** Each point is a value for each key, as `--set` would take it. */
export interface Design {
  keys: string[];
  points: { values: string[]; source: string }[];
}

export interface Hypercube {
  /** Without it, ten for each key. */
  points?: number;
  seed?: number;
}

/** A Latin hypercube: along each key, one point falls in each of as many equal parts as there are points. */
export function latinHypercube(ranges: [number, number][], count: number, seed: number): number[][] {
  const columns = ranges.map(([low, high], key) => {
    const random = new Random(seed, key);
    const parts = range(count)
      .map((part) => ({ part, place: random.uniform() }))
      .sort((a, b) => a.place - b.place);
    return parts.map(({ part }) => low + ((high - low) * (part + random.uniform(0.001, 0.999))) / count);
  });
  return range(count).map((point) => columns.map((column) => column[point]));
}

function fromRanges(rows: CsvRow[], path: string, { points = 10 * rows.length, seed = 0 }: Hypercube): Design {
  const ranges = rows.map((row): [number, number] => {
    if (!(row.number("low") < row.number("high"))) throw row.error("low must be below high");
    return [row.number("low"), row.number("high")];
  });
  return {
    keys: rows.map((row) => row.text("key")),
    points: latinHypercube(ranges, points, seed).map((values, n) => ({
      values: values.map((x) => String(rounded(x, 7))),
      source: `${path}, point ${n}`,
    })),
  };
}

function fromPoints(records: CsvRecord[], path: string): Design {
  const isHeader = ({ fields }: CsvRecord): boolean => fields.some((field) => /^[a-z]\w*\.[a-z]/i.test(field));
  const first = records.findIndex(isHeader);
  if (first < 0)
    throw new InputError(
      `${path}: expected a header of configuration keys, such as medium.eta_over_s; or the header key, low, high`,
    );
  const { fields: header, line } = records[first];
  // A table from pandas or a spreadsheet may have a nameless column of row numbers.
  const keys = header.filter(Boolean);
  const bad = keys.find((key) => !/^[a-z]\w*(\.[a-z]\w*)+$/i.test(key));
  if (bad)
    throw new InputError(`${path}, line ${line}: the column "${bad}" is no configuration key; expected section.key`);
  const rows = records.slice(first + 1).filter(({ fields }) => String(fields) !== String(header));
  const points = rows.map((record) => {
    const row = new CsvRow(path, header, record);
    const empty = keys.find((key) => row.text(key) === "");
    if (empty) throw row.error(`${empty} is empty`);
    // Spreadsheets write TRUE, .5 and 1E-3.
    const plain = (text: string): string =>
      Number.isFinite(toNumber(text))
        ? String(toNumber(text))
        : text.replace(/^(true|false)$/i, (word) => word.toLowerCase());
    return { values: keys.map((key) => plain(row.text(key))), source: `${path}, line ${record.line}` };
  });
  return { keys: keys.map((key) => key.toLowerCase()), points };
}

export async function readDesign(path: string, hypercube: Hypercube = {}): Promise<Design> {
  const records = (await readCsvRecords(path)).filter((record) => !isComment(record));
  const ranges = rowsUnder(records, ["key", "low", "high"], path);
  if (!ranges && (hypercube.points ?? hypercube.seed) !== undefined)
    throw new InputError(`${path}: lists its points; --points and --seed need the header key, low, high`);
  const design = ranges ? fromRanges(ranges, path, hypercube) : fromPoints(records, path);
  const repeated = design.keys.find((key, n) => design.keys.indexOf(key) !== n);
  if (repeated) throw new InputError(`${path}: has ${repeated} twice`);
  if (design.points.length === 0) throw new InputError(`${path}: has no point under its header`);
  return design;
}
