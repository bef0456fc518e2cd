import { InputError } from "../errors.js";
import { readBytes } from "./bytes.js";

/** The text in UTF-8, UTF-16 or Windows-1252; undefined for a binary file. */
export function decodeText(bytes: Uint8Array): string | undefined {
  const head = bytes.subarray(0, 64);
  const zerosAt = (parity: number): boolean =>
    head.length > 1 && head.every((byte, i) => (byte === 0) === (i % 2 === parity));
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || zerosAt(1)) return new TextDecoder("utf-16le").decode(bytes);
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || zerosAt(0)) return new TextDecoder("utf-16be").decode(bytes);
  if (bytes.subarray(0, 1024).some((byte) => byte < 9)) return undefined;
  try {
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder("windows-1252").decode(bytes);
  }
}

export function requireText(bytes: Uint8Array, path: string): string {
  const text = decodeText(bytes);
  if (text === undefined) throw new InputError(`${path}: is a binary file, where text was expected`);
  return text;
}

export const readText = async (path: string): Promise<string> => requireText(await readBytes(path), path);

export interface Line {
  /** From 1. */
  number: number;
  /** Without its comment; empty if the line is only a comment. */
  data: string;
  comment: string;
}

/** The lines that are not blank. A comment starts at #, %, ! or //. */
export function linesOf(text: string): Line[] {
  const lines: Line[] = [];
  // Files joined with `cat` carry byte-order marks inside, and DOS ends a file with Ctrl-Z.
  text
    .replaceAll("\ufeff", "")
    .replaceAll("\x1a", "")
    .split(/\r*\n|\r/)
    .forEach((raw, i) => {
      const mark = /[#%!]|\/\//.exec(raw);
      const data = raw.slice(0, mark?.index).replaceAll('"', "").trim();
      const line = {
        number: i + 1,
        data: /^[\s,;]*$/.test(data) ? "" : data,
        comment: mark ? raw.slice(mark.index + mark[0].length).trim() : "",
      };
      if (line.data || line.comment) lines.push(line);
    });
  return lines;
}

export const lineError = (path: string, line: Line, cause: string): InputError =>
  new InputError(`${path}, line ${line.number}: ${cause}`);

export const fieldsOf = (data: string): string[] => data.replace(/[\s,;]+$/, "").split(/\s*[,;]\s*|\s+/);

/** NaN unless `field` is a decimal number. Fortran writes 1.0D-3, and drops the letter in 1.0-100. */
export function toNumber(field: string): number {
  if (/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(field)) return Number(field);
  const [, mantissa, exponent, bare] =
    /^([+-]?(?:\d+\.?\d*|\.\d+))(?:[de]([+-]?\d+)|([+-]\d{3}))?$/i.exec(field.replaceAll("\u2212", "-")) ?? [];
  return Number(`${mantissa}e${exponent ?? bare ?? 0}`);
}

/** The numbers of a line; `width` is how many there must be. */
export function numbersOf(line: Line, path: string, width?: number): number[] {
  if (/\d,\d/.test(line.data) && /\d(\s+|\s*;\s*)[-+\d]/.test(line.data)) {
    throw lineError(path, line, "has commas inside numbers; write decimal points and no thousands separators");
  }
  const values = fieldsOf(line.data).map((field, column) => {
    const value = field === "0" ? 0 : toNumber(field);
    if (!Number.isFinite(value))
      throw lineError(
        path,
        line,
        `column ${column + 1} is ${field ? `"${field.slice(0, 40)}"` : "empty"}, not a finite number`,
      );
    return value;
  });
  if (width !== undefined && values.length !== width) {
    throw lineError(
      path,
      line,
      `has ${values.length} values where ${width} are expected; the row is ragged or the file is cut off`,
    );
  }
  return values;
}
