// Rows of numbers, from text or NumPy, in one typed array.

import type { Remarks } from "../../errors.js";
import { InputError, noRemarks } from "../../errors.js";
import { readHead } from "../files/bytes.js";
import { isNumPy, readNumPy } from "../files/numpy.js";
import type { Vocabulary } from "./header.js";
import { Header } from "./header.js";
import type { Line } from "./text.js";
import { fieldsOf, lineError, numbersOf, scanLines, toNumber } from "./text.js";

export interface TableLimits {
  greatestValues: number;
  /** Called as the table grows, so that a hopeless file is refused early. */
  watch?(table: NumberTable): void;
  /** With these, a header says which columns are read. */
  vocabulary?: Vocabulary;
  remarks?: Remarks;
  mayBeEmpty?: boolean;
}

const GREATEST_HEADINGS = 200;

/** `values` has `width` numbers for each of its `rows`. */
export class NumberTable {
  width = 0;
  rows = 0;
  /** The comments and the lines of words above the numbers. */
  readonly headings: Line[] = [];
  /** Where there is one, `keys` says what each column of `values` is; it has only the known ones. */
  header?: Header;
  keys: string[] = [];
  /** The length of the first row as it was written. */
  firstLength = 0;
  private store: Float64Array = new Float64Array(1024);
  private lines?: Uint32Array = new Uint32Array(256);
  /** The first rows, until they show how wide the table is. */
  private readonly opening: Line[] = [];
  private readonly headers: Header[] = [];

  constructor(
    readonly path: string,
    private readonly limits: TableLimits,
  ) {}

  static of(path: string, values: Float64Array, width: number): NumberTable {
    const table = new NumberTable(path, { greatestValues: values.length });
    table.store = values;
    table.lines = undefined;
    table.width = width;
    table.rows = values.length / width;
    return table;
  }

  get values(): Float64Array {
    return this.store.subarray(0, this.rows * this.width);
  }

  at(row: number, column: number): number {
    return this.store[row * this.width + column];
  }

  lineOf(row: number): number {
    return this.lines?.[row] ?? row + 1;
  }

  /** "line 7", or for a binary table "row 7". */
  placeOf(row: number): string {
    return `${this.lines ? "line" : "row"} ${this.lineOf(row)}`;
  }

  errorAt(row: number, cause: string): InputError {
    return new InputError(`${this.path}, ${this.placeOf(row)}: ${cause}`);
  }

  add(line: Line): void {
    const started = this.width > 0 || this.opening.length > 0;
    if (!started && isHeading(line) && !this.headers.at(-1)?.startsRows(line)) {
      if (this.headings.length === GREATEST_HEADINGS) this.headings.pop();
      const { vocabulary } = this.limits;
      const header =
        vocabulary && this.headings.length < GREATEST_HEADINGS - 1 && Header.of(this.path, line, vocabulary);
      if (header) this.headers.push(header);
      this.headings.push(line);
      return;
    }
    if (this.header?.isRepeatedIn(line)) return;
    if (!line.data) {
      this.refuseOtherHeader(line);
      return;
    }
    if (!started) this.chooseHeader(line);
    if (this.width > 0) this.push(line);
    else if (this.opening.push(line) === 3) this.open();
  }

  /** Files with different columns may have been joined. */
  private refuseOtherHeader(line: Line): void {
    const { vocabulary } = this.limits;
    const other = vocabulary && Header.of(this.path, line, vocabulary, Math.max(Math.ceil(0.75 * this.width), 3));
    if (other && String(other.keys.filter(Boolean)) !== String(this.keys))
      throw other.error(
        "is a further header, with other columns than the rows before it; give one order for the whole file",
      );
  }

  /** The last line of names that fits the first row. One that does not fit is never passed over for the usual order. */
  private chooseHeader(row: Line): void {
    const { vocabulary, remarks = noRemarks() } = this.limits;
    this.header = this.headers.map((header) => header.fittedTo(row)).findLast(Boolean);
    if (this.header) {
      this.header.review(this.header.fieldsIn(row), remarks);
      this.keys = this.header.keys.filter((key) => key !== undefined);
      this.width = this.keys.length;
      return;
    }
    if (!vocabulary) return;
    const width = fieldsOf(row.data).length;
    // Names may also stand for a group of columns that repeats along the row.
    const misfit = this.headers.findLast(
      ({ known, names }) => 4 * known >= 3 * names.length && width <= 2 * names.length,
    );
    if (misfit)
      throw misfit.error(
        `names ${misfit.names.length} columns, and the rows have ${width}; expected ${vocabulary.expected}`,
      );
    const unknown = this.headings.findLast(({ data, comment }) => fieldsOf(data || comment).length === width);
    if (unknown)
      remarks.warnings.push(
        `${this.path}, line ${unknown.number}: names no known columns, so they are taken in their usual order`,
      );
  }

  /** The commoner width of the first rows is taken, so that a ragged first row is the one blamed. */
  private open(): void {
    const [first, second, third] = this.opening.map((line) => numbersOf(line, this.path).length);
    this.width = second !== undefined && second === third ? second : first;
    this.firstLength = this.opening[0].text.length;
    for (const line of this.opening.splice(0)) this.push(line);
  }

  private push(line: Line): void {
    const { width, path, limits } = this;
    const row = this.header?.rowAt(line);
    const numbers = row ? this.keys.map((key) => row.number(key)) : numbersOf(line, path);
    if (numbers.length !== width)
      throw lineError(
        path,
        line,
        `has ${numbers.length} values where ${width} are expected; the row is ragged or the file is cut off`,
      );
    const end = (this.rows + 1) * width;
    if (end > limits.greatestValues)
      throw lineError(path, line, `the table has more than the limit of ${limits.greatestValues} values`);
    if (end > this.store.length)
      this.store = grown(this.store, new Float64Array(Math.min(2 * end, limits.greatestValues)));
    if (this.lines?.length === this.rows) this.lines = grown(this.lines, new Uint32Array(2 * this.rows));
    this.store.set(numbers, end - width);
    if (this.lines) this.lines[this.rows] = line.number;
    if (++this.rows % 1024 === 0) limits.watch?.(this);
  }

  finish(): this {
    if (this.opening.length > 0) this.open();
    // Only a header or a comment shows that an empty table is whole.
    if (
      this.rows > 0 ||
      (this.limits.mayBeEmpty &&
        this.headings.length > 0 &&
        (this.headers.length > 0 || this.headings.every(({ data }) => !data)))
    )
      return this;
    const last = this.headings.at(-1);
    throw new InputError(
      `${this.path}${last ? `, line ${last.number}` : ""}: holds no numbers; it is empty or cut off`,
    );
  }
}

function grown<T extends Float64Array | Uint32Array>(from: T, to: T): T {
  to.set(from);
  return to;
}

/** A comment, a title or column names. A row of numbers with one bad field is none of these, and is refused as a row. */
function isHeading({ data }: Line): boolean {
  const fields = fieldsOf(data.slice(0, 2000)).filter(Boolean);
  const numeric = fields.filter(
    (field) =>
      !Number.isNaN(toNumber(field)) || /^[-+]?(nan|inf(inity)?)$/i.test(field) || /^[-+]?\d[\d.,]*$/.test(field),
  );
  return (
    numeric.length === 0 ||
    (numeric[0] !== fields[0] && 2 * numeric.length <= fields.length + 1 && fields.length - numeric.length > 1)
  );
}

/** A table from text, or from a NumPy array of two dimensions. */
export async function readNumberTable(path: string, limits: TableLimits): Promise<NumberTable> {
  if (isNumPy(await readHead(path))) {
    const { shape, values } = await readNumPy(path);
    return NumberTable.of(path, values, values.length / shape[0]);
  }
  const table = new NumberTable(path, limits);
  await scanLines(path, (line) => table.add(line));
  return table.finish();
}
