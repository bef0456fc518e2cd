// Tables with a header, as people and spreadsheets save them.

import { CsvError, parse } from "csv-parse/sync";
import { InputError } from "../../errors.js";
import { readText, SPREADSHEET_ERROR, toNumber } from "./text.js";

export interface CsvRecord {
  line: number;
  fields: string[];
}

const GREATEST_RECORDS = 1_000_000;

/** The records that are not blank. The delimiter is whichever of comma, semicolon and tab the first lines use most. */
export function csvRecords(text: string, path: string): CsvRecord[] {
  const hint = /^"?sep=(.)"?\r?\n/.exec(text);
  const head = text
    .slice(0, 20_000)
    .replace(/"[^"]*"|^#.*/gm, "")
    .split(/[\r\n]+/)
    .filter((line) => line.trim())
    .slice(0, 5);
  const uses = (delimiter: string): number => head.filter((line) => line.includes(delimiter)).length;
  const delimiter = hint?.[1] ?? ["\t", ";", ","].reduce((best, one) => (uses(one) > uses(best) ? one : best));
  const records: CsvRecord[] = [];
  try {
    parse(
      text
        .replaceAll("\ufeff", "")
        .replaceAll("\x1a", "")
        .replace(/\r+\n?/g, "\n"),
      {
        delimiter,
        from_line: hint ? 2 : 1,
        relax_column_count: true,
        relax_quotes: true,
        skip_empty_lines: true,
        on_record: (fields: string[], { lines }) => {
          if (records.length === GREATEST_RECORDS)
            throw new InputError(`${path}, line ${lines}: the limit is ${GREATEST_RECORDS} rows`);
          const trimmed = fields.map((field) => field.trim());
          if (trimmed.some(Boolean)) records.push({ line: lines, fields: trimmed });
          return null;
        },
      },
    );
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new InputError(`${path}, line ${error.lines}: ${error.message}`);
  }
  return records;
}

export const readCsvRecords = async (path: string): Promise<CsvRecord[]> => csvRecords(await readText(path), path);

export const isComment = ({ fields }: CsvRecord): boolean =>
  fields[0].startsWith("#") && !SPREADSHEET_ERROR.test(fields[0]);

/** A row under a header. Names are matched in any letter case. */
export class CsvRow {
  constructor(
    private readonly path: string,
    private readonly header: string[],
    readonly record: CsvRecord,
  ) {
    if (record.fields.slice(header.length).some(Boolean))
      throw this.error(
        `has ${record.fields.length} fields under a header of ${header.length}; text with a comma needs quotes, and numbers need decimal points`,
      );
  }

  error(cause: string): InputError {
    return new InputError(`${this.path}, line ${this.record.line}: ${cause}`);
  }

  text(name: string): string {
    return this.record.fields[this.header.findIndex((one) => one.toLowerCase() === name.toLowerCase())] ?? "";
  }

  optional(name: string): number | undefined {
    return this.text(name) === "" ? undefined : this.number(name);
  }

  number(name: string): number {
    const text = this.text(name);
    const value = toNumber(text);
    if (Number.isFinite(value)) return value;
    throw this.error(
      `${name} is ${text ? `"${text.slice(0, 40)}"` : "empty"}, not a number${/^-?\d+,\d+/.test(text) ? "; write a decimal point" : ""}`,
    );
  }
}

/** The rows under the first record that has all the `required` names; undefined if none has. A repeated header is passed over. */
export function rowsUnder(records: CsvRecord[], required: string[], path: string): CsvRow[] | undefined {
  const isHeader = ({ fields }: CsvRecord): boolean =>
    required.every((name) => fields.some((field) => field.toLowerCase() === name));
  const plain = records.filter((record) => !isComment(record));
  const first = plain.findIndex(isHeader);
  if (first < 0) return undefined;
  return plain
    .slice(first + 1)
    .filter((record) => !isHeader(record))
    .map((record) => new CsvRow(path, plain[first].fields, record));
}
