// The one rule for the header of every kind of table. docs/tables.md states it.

import { parse } from "csv-parse/browser/esm/sync";
import type { InputError, Remarks } from "../../errors.js";
import { range } from "../../math/numerics.js";
import type { Line } from "./text.js";
import { fieldsOf, lineError, toNumber } from "./text.js";

/** The columns that one kind of table can have. */
export interface Vocabulary {
  /** What a column of this name holds; undefined if it is not known. */
  keyOf(name: string): string | undefined;
  /** For messages. */
  expected: string;
  /** Whether an unknown column of numbers is sure to leave the meaning of the others as it is. */
  isHarmless?(name: string): boolean;
}

/** "Cent. low [%]" is "centlow". */
export const bareName = (name: string): string =>
  name.toLowerCase().replace(/\[[^[\]]*\]|\([^()]*\)|[\s_.$\\{}^]/g, "");

/** A `keyOf` from a pattern of bare names for each key. */
export const keysByPattern =
  (patterns: Record<string, RegExp>) =>
  (name: string): string | undefined =>
    Object.keys(patterns).find((key) => patterns[key].test(bareName(name)));

const INDEX_OR_REMARK =
  /^(#?|i|id|idx|index|n[or]?|num(ber)?|row|point|run|unnamed:?\d*|remarks?|comments?|notes?|label)$/;
const SEPARATORS = ["\t", ";", ",", "|", " "];
const GREATEST_HEADER = 100_000;

const unquoted = (field: string): string => field.trim().replace(/^'(.*)'$/s, "$1");

/** Fields may be quoted. With the separator " ", any run of white space parts them. */
function splitFields(text: string, separator: string): string[] {
  const spaced = separator === " " ? text.trim().replace(/\s+/g, " ") : text;
  let fields = spaced.split(separator);
  const quote = spaced.includes('"') ? '"' : "'";
  if (fields.some((field) => field.trimStart().startsWith(quote))) {
    try {
      const options = { delimiter: separator, quote, escape: quote, relax_quotes: true, ltrim: separator !== " " };
      [fields = []] = parse(spaced, options);
    } catch {
      // A quote that is never closed is part of its field, which is then refused as that.
    }
  }
  return fields.map(unquoted);
}

const withoutEmptyEnd = (fields: string[]): string[] => fields.slice(0, fields.findLastIndex(Boolean) + 1);

/** A unit that stands apart in brackets belongs to the name before it, and columns may be numbered, as in "1:T". */
function namesIn(text: string, separator: string): string[] {
  const joined = text.replace(/ ?[[(][^[\]()]{0,30}[\])]/g, (unit) =>
    separator === " " && /ev|fm|%/i.test(unit) ? unit.replace(/\s/g, "") : unit,
  );
  return withoutEmptyEnd(
    splitFields(joined, separator).map((name) => name.replace(/^(\d+[:.)](?=\D)|\(\d+\))/, "").trim()),
  );
}

/** A line of column names, commented out or not. */
export class Header {
  readonly keys: (string | undefined)[];

  private constructor(
    readonly path: string,
    readonly line: Line,
    readonly names: string[],
    private readonly separator: string,
    private readonly vocabulary: Vocabulary,
  ) {
    this.keys = names.map((name) => vocabulary.keyOf(name));
  }

  /** The line as a header, parted in the way that gives the most known names; undefined if that is fewer than `least`. */
  static of(path: string, line: Line, vocabulary: Vocabulary, least = 2): Header | undefined {
    if (line.text.length > GREATEST_HEADER) return undefined;
    const text = line.data ? line.text.replace(/\s(#|\/\/) .*/, "") : line.comment.replace(/^[#%!:\s]+/, "");
    const readings = SEPARATORS.filter((separator) => separator === " " || text.includes(separator)).map(
      (separator) => new Header(path, line, namesIn(text, separator), separator, vocabulary),
    );
    const best = readings.reduce((a, b) => (b.known > a.known ? b : a));
    return best.known >= least ? best : undefined;
  }

  get known(): number {
    return this.keys.filter(Boolean).length;
  }

  has(key: string): boolean {
    return this.keys.includes(key);
  }

  nameOf(key: string): string {
    return this.names[this.keys.indexOf(key)] ?? key;
  }

  error(cause: string): InputError {
    return lineError(this.path, this.line, cause);
  }

  /** A row is parted as its header is. Rows of numbers under a comment may have another separator. */
  fieldsIn(line: Line): string[] {
    const { separator, names } = this;
    const fields = withoutEmptyEnd(splitFields(line.text.replace(/\s(#|%\s|!|\/\/)[^"]{0,999}$/, ""), separator));
    if (fields.length === names.length && !/[#!]|\/\//.test(fields[fields.length - 1])) return fields;
    const whole = withoutEmptyEnd(splitFields(line.text, separator));
    if (separator !== " " && whole.length === names.length && Number.isNaN(Number.parseFloat(whole[whole.length - 1])))
      return whole;
    const plain = fieldsOf(line.data);
    const sameSeparator = separator !== " " && line.text.includes(separator);
    if (sameSeparator && /\d,\d/.test(line.data) && separator !== ",") return fields;
    if (plain.length === names.length && plain.every((field) => !Number.isNaN(toNumber(field)))) return plain;
    if (sameSeparator || (separator === " " && !/[,;|]/.test(line.data))) return fields;
    const other = SEPARATORS.map((one) => withoutEmptyEnd(splitFields(line.text, one)));
    return other.find(({ length }) => length === names.length) ?? plain;
  }

  /** This header for rows like `row`, if they fit: it may have words around its names, or no name for an index. */
  fittedTo(row: Line): Header | undefined {
    const { path, line, names, separator, vocabulary } = this;
    const fields = this.fieldsIn(row);
    if (fields.length === names.length) return this;
    if (!line.data && fields.length === this.known)
      return new Header(
        path,
        line,
        names.filter((_, n) => this.keys[n]),
        separator,
        vocabulary,
      );
    const mayLackRemarks = fields.length < names.length && !this.keys.slice(fields.length).some(Boolean);
    if (mayLackRemarks && names.slice(fields.length).every((name) => INDEX_OR_REMARK.test(bareName(name)))) return this;
    // R quotes the numbers of its rows, and gives them no name. "# x y" may name them by its mark.
    const indexed = /^\s*"1"/.test(row.text) || (/^\s*#[,;\t]/.test(line.text) && /^[01]$/.test(fields[0]));
    return indexed && fields.length === names.length + 1
      ? new Header(path, line, ["", ...names], separator, vocabulary)
      : undefined;
  }

  /** Notes the columns that are passed over, and refuses any other that is unknown or comes twice. `fields` is a row. */
  review(fields: string[], { warnings }: Remarks): void {
    const { names, keys, vocabulary } = this;
    const twice = keys.findIndex((key, n) => key !== undefined && keys.indexOf(key) !== n);
    if (twice >= 0)
      throw this.error(`has ${names[keys.indexOf(keys[twice])]} twice, the second time as "${names[twice]}"`);
    const unused = range(names.length).filter((n) => !keys[n]);
    const doubtful = unused.filter(
      (n) =>
        !INDEX_OR_REMARK.test(bareName(names[n])) &&
        !Number.isNaN(toNumber(fields[n] ?? "")) &&
        !vocabulary.isHarmless?.(names[n]),
    );
    const listed = (columns: number[]): string =>
      columns
        .map((n) => `"${names[n].slice(0, 40)}"`)
        .slice(0, 12)
        .join(", ");
    if (doubtful.length > 0)
      throw this.error(
        `the column ${listed(doubtful)} is not known, and could change the meaning of the others; expected ${vocabulary.expected}`,
      );
    const named = unused.filter((n) => names[n] !== "");
    if (named.length > 0) warnings.push(`${this.path}: the column ${listed(named)} is not used`);
  }

  rowAt(line: Line): Row {
    const row = new Row(this, line, this.fieldsIn(line));
    if (row.fields.length > this.names.length)
      throw row.error(
        `has ${row.fields.length} fields under a header of ${this.names.length}; text with a separator in it needs quotes, and numbers need decimal points`,
      );
    return row;
  }

  /** A row that starts with a remark looks like a title, but has a number under every known name. */
  startsRows(line: Line): boolean {
    const fields = line.data ? this.fieldsIn(line) : [];
    return this.keys.every((key, n) => !key || !Number.isNaN(toNumber(fields[n] ?? "")));
  }

  /** Files that were joined repeat their header. */
  isRepeatedIn(line: Line): boolean {
    return line.text.trim() === this.line.text.trim();
  }
}

/** A row under a header, whose fields are taken by key. */
export class Row {
  constructor(
    readonly header: Header,
    readonly line: Line,
    readonly fields: string[],
  ) {}

  error(cause: string): InputError {
    return lineError(this.header.path, this.line, cause);
  }

  text(key: string): string {
    return this.fields[this.header.keys.indexOf(key)] ?? "";
  }

  optional(key: string): number | undefined {
    return /^(|-|na|nan)$/i.test(this.text(key)) ? undefined : this.number(key);
  }

  number(key: string): number {
    const text = this.text(key);
    if (Number.isFinite(toNumber(text))) return toNumber(text);
    const hint = /^-?\d+,\d+/.test(text) ? "; write a decimal point" : "";
    const column = `column ${this.header.keys.indexOf(key) + 1} is ${text ? `"${text.slice(0, 40)}"` : "empty"}`;
    throw this.error(`${column}, and ${this.header.nameOf(key)} needs a finite number${hint}`);
  }
}
