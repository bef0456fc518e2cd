// Text as people and programs save it, a line at a time.

import { InputError } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { isZip, readBytes, readChunks } from "../files/bytes.js";

/** A file that is read whole, such as a configuration. */
const GREATEST_TEXT = 64 * 2 ** 20;
/** Far more than a row of the largest grid. */
const GREATEST_LINE = 4 * 2 ** 20;

/** UTF-8, UTF-16 or Windows-1252, as the first bytes show; undefined for a binary file. */
export function encodingOf(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 64);
  const zerosAt = (parity: number): boolean =>
    head.length > 1 && head.every((byte, i) => (byte === 0) === (i % 2 === parity));
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || zerosAt(1)) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || zerosAt(0)) return "utf-16be";
  if (bytes.subarray(0, 1024).some((byte) => byte < 9)) return undefined;
  try {
    new TextDecoder("utf-8", { fatal: true }).decode(bytes, { stream: true });
    return "utf-8";
  } catch {
    return "windows-1252";
  }
}

function decoderFor(bytes: Uint8Array, path: string): TextDecoder {
  const encoding = encodingOf(bytes);
  if (encoding) return new TextDecoder(encoding);
  if (isZip(bytes))
    throw new InputError(
      `${path}: is a zip archive, such as .npz or .xlsx; save one array as .npy, or the table as text`,
    );
  throw new InputError(`${path}: is a binary file, where text was expected`);
}

export async function readText(path: string): Promise<string> {
  const bytes = await readBytes(path, GREATEST_TEXT);
  return decoderFor(bytes, path).decode(bytes);
}

export interface Line {
  /** From 1. */
  number: number;
  /** Without its comment and its quotes; empty if the line is only a comment. */
  data: string;
  comment: string;
  /** As it was written. */
  text: string;
}

/** A row that starts with one of these is a bad row, and no comment. */
const SPREADSHEET_ERROR = /^"?#(DIV\/0!|N\/A|VALUE!|REF!|NUM!|NAME\?)/;

/** A comment starts at #, %, ! or //. Files joined with `cat` carry byte-order marks inside, and DOS ends one with Ctrl-Z. */
function lineOf(raw: string, number: number): Line {
  const text = raw.replaceAll("\ufeff", "").replaceAll("\x1a", "");
  const mark = SPREADSHEET_ERROR.test(text) ? null : /[#%!]|\/\//.exec(text);
  const data = text.slice(0, mark?.index).replace(/["']/g, "").trim();
  const comment = mark ? text.slice(mark.index + mark[0].length).trim() : "";
  return { number, data: /^[\s,;|]*$/.test(data) ? "" : data, comment, text };
}

/** By character code: a line of nothing but these is blank. */
const FILLER = Uint8Array.from(range(128), (code) => Number(/[\s,;|#%!]/.test(String.fromCharCode(code))));
const LF = 10;
const CR = 13;
const EMPTY_LINES = /\n+/y;

export const lineError = (path: string, line: { number: number }, cause: string): InputError =>
  new InputError(`${path}, line ${line.number}: ${cause}`);

/** The fields of a row of numbers are parted by white space, or by one comma, semicolon or bar. */
export function fieldsOf(data: string): string[] {
  if (!/[,;|]/.test(data)) return data.split(/\s+/);
  const fields = data
    .replace(/^\|/, "")
    .split(/[,;|]/)
    .flatMap((part) => part.trim().split(/\s+/));
  return fields.slice(0, fields.findLastIndex(Boolean) + 1);
}

/** NaN unless `field` is a decimal number. Fortran writes 1.0D-3, and drops the letter in 1.0-100. */
export function toNumber(field: string): number {
  if (field.length > 400) return Number.NaN;
  if (/^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(field)) return Number(field);
  const [, mantissa, exponent, bare] =
    /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:[de]([+-]?\d+)|([+-]\d{3}))?$/i.exec(field.replaceAll("\u2212", "-")) ?? [];
  return Number(`${mantissa}e${exponent ?? bare ?? 0}`);
}

export function numbersOf(line: Line, path: string): number[] {
  if (/\d,\d/.test(line.data) && /\d(\s+|\s*[;|]\s*)[-+\d]/.test(line.data))
    throw lineError(path, line, "has commas inside numbers; write decimal points and no thousands separators");
  return fieldsOf(line.data).map((field, column) => {
    const value = field === "0" ? 0 : toNumber(field);
    if (Number.isFinite(value)) return value;
    throw lineError(
      path,
      line,
      `column ${column + 1} is ${field ? `"${field.slice(0, 40)}"` : "empty"}, not a finite number`,
    );
  });
}

/** Cuts text that arrives in pieces into lines. */
class LineCutter {
  /** The line that has begun: its number, its text so far, and whether that is all filler. */
  number = 1;
  begun = "";
  private blank = true;
  /** The carriage returns just before. */
  private returns = 0;

  constructor(private readonly visit: (line: Line) => unknown) {}

  /** Whether the visitor has had enough. */
  offer(raw: string, number: number): boolean {
    const line = lineOf(raw, number);
    return Boolean(line.data || line.comment) && this.visit(line) === true;
  }

  cut(text: string): boolean {
    let start = 0;
    for (let at = 0, end = text.length; at < end; at++) {
      const code = text.charCodeAt(at);
      if (code === LF || code === CR) {
        if (
          !this.blank &&
          this.offer(start === 0 ? this.begun + text.slice(0, at) : text.slice(start, at), this.number)
        )
          return true;
        // CR LF is one line end, and so is the CR CR LF of a file that was converted twice.
        if (code === CR || this.returns === 0) this.number++;
        else if (this.returns > 1) this.number--;
        this.returns = code === CR ? this.returns + 1 : 0;
        this.blank = true;
        if (code === LF && text.charCodeAt(at + 1) === LF) {
          EMPTY_LINES.lastIndex = at + 1;
          EMPTY_LINES.test(text);
          this.number += EMPTY_LINES.lastIndex - at - 1;
          at = EMPTY_LINES.lastIndex - 1;
        }
        start = at + 1;
      } else {
        this.returns = 0;
        if (code > 127 || FILLER[code] === 0) this.blank = false;
      }
    }
    this.begun = (start === 0 ? this.begun : "") + text.slice(start);
    return false;
  }
}

/** Calls `visit` for each line that is not blank, until it returns true. Only one piece of the file is in memory at a time. */
export async function scanLines(path: string, visit: (line: Line) => unknown): Promise<void> {
  const cutter = new LineCutter(visit);
  let decoder: TextDecoder | undefined;
  for await (const chunk of readChunks(path)) {
    decoder ??= decoderFor(chunk, path);
    if (cutter.cut(decoder.decode(chunk, { stream: true }))) return;
    if (cutter.begun.length > GREATEST_LINE)
      throw lineError(path, cutter, `is longer than the limit of ${GREATEST_LINE} characters`);
  }
  cutter.offer(cutter.begun, cutter.number);
}
