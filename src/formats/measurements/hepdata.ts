// A table of HEPData, in its own YAML or as the CSV that it exports.

import { z } from "zod";
import { InputError, messageOf } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { checkFileSize } from "../files/bytes.js";
import type { Row, Vocabulary } from "../tables/header.js";
import { Header } from "../tables/header.js";
import type { Line } from "../tables/text.js";
import { lineError, readText, toNumber } from "../tables/text.js";
import type { Abscissa, Series, SeriesPoint } from "./measurement.js";
import { rangeIn } from "./measurement.js";

/** A number, or for an error also a percentage of `whole`. Undefined for a gap. */
function numberIn(given: unknown, place: string, whole?: number): number | undefined {
  const text = typeof given === "object" && given !== null ? "a list or a table" : String(given ?? "").trim();
  // A limit is no measurement either.
  if (/^(|[-–—]+|null|none|\.?nan|n\/?a|[<>].*)$/i.test(text)) return undefined;
  const value = toNumber(text.replace(/%$/, ""));
  if (!Number.isFinite(value)) throw new InputError(`${place} is "${text.slice(0, 40)}", not a number`);
  return text.endsWith("%") && whole !== undefined ? (value * whole) / 100 : value;
}

/** An x may be a number, or a range in words. */
function abscissaOf(x: unknown, low: unknown, high: unknown, place: string): Abscissa {
  const inWords = typeof x === "string" && Number.isNaN(toNumber(x)) ? rangeIn(x) : undefined;
  // A label, such as a hadron's name, is no place on an axis.
  if (typeof x === "string" && !inWords && /^[^-+.\d]/.test(x.trim())) return {};
  const [from, to] = inWords ?? [numberIn(low, place), numberIn(high, place)];
  const bin: Abscissa["bin"] = from !== undefined && to !== undefined && from < to ? [from, to] : undefined;
  return { bin, x: (inWords ? undefined : numberIn(x, place)) ?? (bin && (bin[0] + bin[1]) / 2) };
}

/** Its columns are known by their ends. The first is x, and the one before the errors is the value. */
const CSV_VOCABULARY: Vocabulary = {
  keyOf: (name) => (/ (LOW|HIGH)$|.[+-]$/.test(name) ? name : undefined),
  expected: "x, its LOW and HIGH, a value and its errors",
};

/** Where the variables begin. Each may be followed by its LOW and HIGH. */
const axisColumns = (names: string[]): number[] =>
  range(valueColumnOf(names)).filter((n) => !/ (LOW|HIGH)$/.test(names[n]));

function pointIn({ names }: Header, { fields, line, header }: Row): SeriesPoint {
  const place = (column: number): string => `${header.path}, line ${line.number}: column ${column + 1}`;
  const valueColumn = valueColumnOf(names);
  const value = numberIn(fields[valueColumn], place(valueColumn));
  const errors: SeriesPoint["errors"] = [];
  for (let column = valueColumn + 1; column < names.length; column++) {
    const label = names[column].replace(/\s*[+-]$/, "");
    const isSecondSide =
      names[column].endsWith("-") && errors.at(-1)?.label === label && errors.at(-1)?.sides.length === 1;
    if (!isSecondSide) errors.push({ label, sides: [] });
    errors.at(-1)?.sides.push(numberIn(fields[column], place(column), value ?? 0));
  }
  const at = axisColumns(names).map((n) => {
    const [low, high] = /LOW$/.test(names[n + 1]) ? fields.slice(n + 1, n + 3) : [];
    return abscissaOf(fields[n], low, high, place(n));
  });
  return { line: line.number, at, value, errors };
}

/** A value's own name may end in a charge, but an error's sign stands apart, or has its partner. */
function valueColumnOf(names: string[]): number {
  const isError = (name: string, n: number): boolean =>
    n > 1 &&
    !/ (LOW|HIGH)$/.test(names[n - 1]) &&
    (/ [+-]$/.test(name) || (name.endsWith("+") && names[n + 1] === `${name.slice(0, -1)}-`));
  const firstError = names.findIndex(isError);
  return (firstError < 0 ? names.length : firstError) - 1;
}

/** The CSV has a block for each column of the table: comments, a header, and rows. Undefined if the lines are not that. */
export function hepDataCsv(path: string, lines: Line[]): Series[] | undefined {
  const marked = lines.some(({ text }) => /^"?#:/.test(text));
  const doi = lines.map(({ comment }) => /^: *table_doi: *([^\s,;"]+)/.exec(comment)?.[1]).find(Boolean);
  const all: Series[] = [];
  let qualifiers: string[] = [];
  let header: Header | undefined;
  for (const line of lines) {
    if (!line.data) {
      if (!/^: *(description|keyword|name|table_doi|data_file)/.test(line.comment))
        qualifiers.push(line.comment.replace(/^:|[,;"\t]+/g, " ").trim());
    } else if (header && /^[-+.\d]/.test(line.data)) {
      all[all.length - 1].points.push(pointIn(header, header.rowAt(line)));
    } else {
      header = Header.of(path, line, CSV_VOCABULARY, marked ? 0 : 2);
      if (!header || header.names.length < 2) {
        header = undefined;
        continue;
      }
      const { names } = header;
      const credit = doi ? `HEPData, doi:${doi}` : "HEPData";
      all.push({
        line: line.number,
        name: names[valueColumnOf(names)],
        axes: axisColumns(names).map((n) => names[n]),
        qualifiers,
        credit,
        points: [],
      });
      qualifiers = [];
    }
  }
  const filled = all.filter(({ points }) => points.length > 0);
  return filled.length > 0 ? filled : undefined;
}

const scalar = z.union([z.number(), z.nan(), z.string(), z.null()]).optional();
const listOf = <Item extends z.ZodType>(item: Item) =>
  z
    .array(item)
    .nullish()
    .transform((list) => list ?? []);
const title = z
  .object({ name: scalar, units: scalar })
  .transform(({ name, units }) => `${name ?? ""}${units ? ` [${units}]` : ""}`);
const error = z.object({
  label: scalar,
  symerror: scalar,
  asymerror: z.object({ plus: scalar, minus: scalar }).nullish(),
});
const yamlTable = z.object({
  independent_variables: z
    .array(z.object({ header: title, values: z.array(z.object({ value: scalar, low: scalar, high: scalar })) }))
    .min(1),
  dependent_variables: z.array(
    z.object({
      header: title,
      qualifiers: listOf(z.object({ name: scalar, value: scalar, units: scalar })),
      values: z.array(z.object({ value: scalar, errors: listOf(error) })),
    }),
  ),
});

const GREATEST_YAML = 2 ** 23;

export async function hepDataYaml(path: string): Promise<Series[]> {
  const { LineCounter, isNode, parseDocument } = await import("yaml");
  const text = await readText(path);
  checkFileSize(path, text.length, GREATEST_YAML);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false });
  const lineAt = (keys: unknown[]): number => {
    const node = document.getIn(keys, true);
    return isNode(node) ? lineCounter.linePos(node.range?.[0] ?? 0).line : 1;
  };
  const [fault] = document.errors;
  if (fault) throw lineError(path, { number: lineCounter.linePos(fault.pos[0]).line }, fault.message);
  let parsed: ReturnType<typeof yamlTable.safeParse>;
  try {
    parsed = yamlTable.safeParse(document.toJS());
  } catch (error) {
    throw new InputError(`${path}: ${messageOf(error)}`);
  }
  if (!parsed.success) {
    const [{ path: keys, message }] = parsed.error.issues;
    throw lineError(path, { number: lineAt(keys) }, `is no table of HEPData: ${keys.join(".")}: ${message}`);
  }
  const { independent_variables: axes, dependent_variables: columns } = parsed.data;
  return columns.map(({ header: name, qualifiers, values }, column) => {
    const line = lineAt(["dependent_variables", column]);
    const ragged = axes.find((axis) => axis.values.length !== values.length);
    if (ragged)
      throw lineError(
        path,
        { number: line },
        `has ${values.length} values for ${ragged.values.length} of ${ragged.header}`,
      );
    const points = values.map(({ value: given, errors }, n): SeriesPoint => {
      const own = lineAt(["dependent_variables", column, "values", n]);
      const place = `${path}, line ${own}: a value`;
      const value = numberIn(given, place);
      return {
        line: own,
        at: axes.map(({ values: xs }) => abscissaOf(xs[n].value, xs[n].low, xs[n].high, place)),
        value,
        errors: errors.map(({ label, symerror, asymerror }) => ({
          label: String(label ?? ""),
          sides: [symerror, asymerror?.plus, asymerror?.minus].map((side) => numberIn(side, place, value ?? 0)),
        })),
      };
    });
    return {
      line,
      name,
      axes: axes.map(({ header }) => header),
      qualifiers: qualifiers.map((one) => [one.name, one.value, one.units].join(" ").trim()),
      credit: "HEPData",
      points,
    };
  });
}
