// Measurements to compare with: in the layout of observables.csv, or as HEPData exports a table.

import { InputError } from "../../errors.js";
import { range, sum } from "../../math/numerics.js";
import type { CsvRecord, CsvRow } from "../tables/csv-input.js";
import { isComment, readCsvRecords, rowsUnder } from "../tables/csv-input.js";
import { toNumber } from "../tables/text.js";

export interface Measurement {
  line: number;
  observable: string;
  cent_low: number;
  cent_high: number;
  /** Of one against p_T or eta. */
  x_name?: string;
  x?: number;
  /** Undefined where the table has a gap. */
  value?: number;
  error?: number;
  credit: string;
}

/** What a HEPData table does not say in a form that a program can trust. */
export interface HepDataHints {
  observable?: string;
  /** "LOW-HIGH", for a table against p_T or eta. */
  centrality?: string;
  /** Which of its columns, from 1. */
  column?: string;
}

const OWN_COLUMNS = ["observable", "cent_low", "cent_high", "value"];

function ownLayout(row: CsvRow, path: string): Measurement {
  const [cent_low, cent_high] = ["cent_low", "cent_high"].map((name) => row.number(name));
  if (!(cent_low >= 0 && cent_low < cent_high && cent_high <= 100))
    throw row.error(`the class ${cent_low} to ${cent_high} must ascend within 0 to 100%`);
  const error = row.optional("error");
  if (error !== undefined && error < 0) throw row.error(`the error is negative, ${error}`);
  const arxiv = row.text("arxiv") && `arXiv:${row.text("arxiv")}`;
  return {
    line: row.record.line,
    observable: row.text("observable"),
    cent_low,
    cent_high,
    ...(row.text("x_name")
      ? { x_name: row.text("x_name"), x: row.optional("x") ?? (row.number("x_low") + row.number("x_high")) / 2 }
      : {}),
    value: row.optional("value"),
    error,
    credit: [row.text("collaboration"), arxiv].filter(Boolean).join(", ") || path.split(/[\\/]/).at(-1) || path,
  };
}

/** "0-5", "0.0 - 5.0%" or "0 TO 5". */
function rangeIn(text = ""): [number, number] | undefined {
  const [, low, high] = /(\d+\.?\d*)\s*%?\s*(?:-|–|to)\s*(\d+\.?\d*)/i.exec(text) ?? [];
  return Number(low) < Number(high) && Number(high) <= 100 ? [Number(low), Number(high)] : undefined;
}

/** HEPData writes a block for each column of a table: comments, a header, and rows. */
interface HepDataBlock {
  qualifiers: string[];
  header: CsvRecord;
  rows: CsvRecord[];
}

function blocksOf(records: CsvRecord[]): HepDataBlock[] {
  const blocks: HepDataBlock[] = [];
  let qualifiers: string[] = [];
  for (const record of records) {
    if (isComment(record)) {
      if (record.fields.length > 1 && !/^#: *(description|keyword|name|table_doi)/.test(record.fields[0]))
        qualifiers.push(
          record.fields
            .filter(Boolean)
            .join(" ")
            .replace(/^#:? */, ""),
        );
    } else if (/^[-+.\d]/.test(record.fields[0]) && blocks.length > 0) {
      blocks[blocks.length - 1].rows.push(record);
    } else {
      blocks.push({ qualifiers, header: record, rows: [] });
      qualifiers = [];
    }
  }
  return blocks.filter(({ rows }) => rows.length > 0);
}

/** What a block's first column is. */
function axisOf({ header }: HepDataBlock, path: string): "centrality" | "pT" | "eta" {
  const name = header.fields[0].replace(/[^a-z%η]/gi, "").toLowerCase();
  if (/cent|%|pct/.test(name)) return "centrality";
  if (/^p(rm|mathrm|text)?(t|perp)/.test(name)) return "pT";
  if (/^(eta|η|pseudo)/.test(name)) return "eta";
  throw new InputError(
    `${path}, line ${header.line}: the table is against "${header.fields[0]}"; only centrality, pT and eta can be compared`,
  );
}

/** The columns are x, perhaps its LOW and HIGH, the value, and then pairs of errors, which are added in quadrature. */
function measurementsIn(
  block: HepDataBlock,
  hints: HepDataHints,
  path: string,
): Omit<Measurement, "observable" | "credit">[] {
  const names = block.header.fields;
  const axis = axisOf(block, path);
  const firstError = names.findIndex((name) => / ?\+$/.test(name));
  const valueColumn = (firstError < 0 ? names.findLastIndex(Boolean) + 1 : firstError) - 1;
  if (valueColumn < 1)
    throw new InputError(`${path}, line ${block.header.line}: expected a column of values after the first`);
  const binned = /LOW$/.test(names[1]);
  const fixedClass = rangeIn(hints.centrality) ?? rangeIn(block.qualifiers.find((text) => /cent/i.test(text)));
  return block.rows.map(({ line, fields }) => {
    const refuse = (cause: string): InputError => new InputError(`${path}, line ${line}: ${cause}`);
    if (fields.slice(names.length).some(Boolean))
      throw refuse(`has ${fields.length} fields under a header of ${names.length}`);
    const numberAt = (column: number): number | undefined => {
      const text = (fields[column] ?? "").replace(/%$/, "");
      if (text === "" || text === "-") return undefined;
      if (!Number.isFinite(toNumber(text)))
        throw refuse(`column ${column + 1} is "${text.slice(0, 40)}", not a number`);
      return toNumber(text);
    };
    const value = numberAt(valueColumn);
    const sizeAt = (column: number): number =>
      Math.abs(numberAt(column) ?? 0) * (fields[column]?.endsWith("%") ? Math.abs(value ?? 0) / 100 : 1);
    // The mean of the two sides, or the one that is given.
    const pairs = range(Math.ceil((names.length - valueColumn - 1) / 2)).map((n) => {
      const sides = [1, 2].map((side) => valueColumn + side + 2 * n).filter((column) => numberAt(column) !== undefined);
      return sum(sides.map(sizeAt)) / Math.max(sides.length, 1);
    });
    const own = axis === "centrality" ? rangeIn(binned ? `${fields[1]}-${fields[2]}` : fields[0]) : fixedClass;
    if (!own)
      throw refuse(
        axis === "centrality"
          ? `"${fields[0]}" gives no range of centrality`
          : "the table does not give its centrality class; give it as --centrality LOW-HIGH",
      );
    const at =
      axis === "centrality" ? {} : { x_name: axis, x: numberAt(0) ?? ((numberAt(1) ?? 0) + (numberAt(2) ?? 0)) / 2 };
    return {
      line,
      cent_low: own[0],
      cent_high: own[1],
      ...at,
      value,
      error: pairs.length > 0 ? Math.sqrt(sum(pairs.map((x) => x * x))) : undefined,
    };
  });
}

function hepData(records: CsvRecord[], hints: HepDataHints, path: string): Measurement[] {
  const { observable } = hints;
  const blocks = blocksOf(records);
  const marked = records.some(
    ({ fields }) => fields[0].startsWith("#:") || fields.some((field) => / (LOW|\+)$/.test(field)),
  );
  if (blocks.length === 0 || !marked)
    throw new InputError(
      `${path}: expected a header with ${OWN_COLUMNS.join(", ")} and error, or a table from HEPData as CSV`,
    );
  if (!observable)
    throw new InputError(`${path}: is a HEPData table; say what it measures, as in --observable dNch_deta`);
  const chosen =
    hints.column === undefined
      ? blocks
      : blocks.slice(Number(hints.column) - 1).slice(0, Number(Number(hints.column) >= 1));
  const read = chosen.map((block) => measurementsIn(block, hints, path));
  // Columns for different classes of one spectrum belong together. Any others are different measurements.
  const classes = new Set(read.map(([first]) => (first.x_name ? `${first.cent_low}-${first.cent_high}` : "")));
  if (chosen.length === 0 || classes.size < read.length) {
    const described = blocks.map(
      ({ header, qualifiers }, n) =>
        `${n + 1}: ${[header.fields.find((name, k) => k > 0 && !/(LOW|HIGH)$/.test(name)), ...qualifiers].join(", ")}`,
    );
    throw new InputError(`${path}: has ${blocks.length} columns; choose one with --column N (${described.join("; ")})`);
  }
  const doi = records.map(({ fields }) => /^#: *table_doi: *(\S+)/.exec(fields[0])?.[1]).find(Boolean);
  return read.flat().map((point) => ({ ...point, observable, credit: doi ? `HEPData, doi:${doi}` : "HEPData" }));
}

export async function readMeasurements(path: string, hints: HepDataHints = {}): Promise<Measurement[]> {
  const records = await readCsvRecords(path);
  const rows = rowsUnder(records, OWN_COLUMNS, path);
  if (!rows) return hepData(records, hints, path);
  const wanted = rows
    .map((row) => ownLayout(row, path))
    .filter(({ observable }) => observable === (hints.observable ?? observable));
  if (wanted.length === 0)
    throw new InputError(`${path}: has no rows${hints.observable ? ` of ${hints.observable}` : ""}`);
  return wanted;
}
