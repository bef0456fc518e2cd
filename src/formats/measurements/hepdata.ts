// A table of HEPData, in its own YAML or as the CSV that it exports.

import { z } from "zod";
import { InputError, messageOf } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { checkFileSize } from "../files/bytes.js";
import type { Row, Vocabulary } from "../tables/header.js";
import { Header } from "../tables/header.js";
import type { Line } from "../tables/text.js";
import { lineError, readText, toNumber } from "../tables/text.js";
import type { Series, SeriesPoint } from "./measurement.js";
import { combinedError, rangeIn } from "./measurement.js";

/** A number, or for an error also a percentage of `whole`. Undefined for a gap. */
function numberIn(given: unknown, place: string, whole?: number): number | undefined {
  const text = typeof given === "object" && given !== null ? "a list or a table" : String(given ?? "").trim();
  if (text === "" || text === "-") return undefined;
  const value = toNumber(text.replace(/%$/, ""));
  if (!Number.isFinite(value)) throw new InputError(`${place} is "${text.slice(0, 40)}", not a number`);
  return text.endsWith("%") && whole !== undefined ? (value * whole) / 100 : value;
}

/** An x may be a number, or a range in words. */
function abscissaOf(x: unknown, low: unknown, high: unknown, place: string): Pick<SeriesPoint, "x" | "bin"> {
  const inWords = typeof x === "string" && Number.isNaN(toNumber(x)) ? rangeIn(x) : undefined;
  const [from, to] = inWords ?? [numberIn(low, place), numberIn(high, place)];
  const bin: SeriesPoint["bin"] = from !== undefined && to !== undefined && from < to ? [from, to] : undefined;
  return { bin, x: (inWords ? undefined : numberIn(x, place)) ?? (bin && (bin[0] + bin[1]) / 2) };
}

/** Its columns are known by their ends. The first is x, and the one before the errors is the value. */
const CSV_VOCABULARY: Vocabulary = {
  keyOf: (name) => (/ (LOW|HIGH)$|.[+-]$/.test(name) ? name : undefined),
  expected: "x, its LOW and HIGH, a value and its errors",
};

function pointIn({ names }: Header, { fields, line, header }: Row): SeriesPoint {
  const place = (column: number): string => `${header.path}, line ${line.number}: column ${column + 1}`;
  const valueColumn = valueColumnOf(names);
  const value = numberIn(fields[valueColumn], place(valueColumn));
  const sources = range(Math.ceil((names.length - valueColumn - 1) / 2)).map((n) =>
    [1, 2]
      .map((side) => valueColumn + side + 2 * n)
      .map((column) => numberIn(fields[column], place(column), value ?? 0)),
  );
  const bounds = /LOW$/.test(names[1]) ? fields.slice(1, 3) : [];
  return {
    line: line.number,
    ...abscissaOf(fields[0], bounds[0], bounds[1], place(0)),
    value,
    error: combinedError(sources),
  };
}

function valueColumnOf(names: string[]): number {
  const firstError = names.findIndex((name, n) => n > 1 && name.endsWith("+") && names[n + 1]?.endsWith("-"));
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
        axis: names[0],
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
const title = z.object({ name: z.coerce.string(), units: z.coerce.string().optional() });
const yamlTable = z.object({
  independent_variables: z
    .array(z.object({ header: title, values: z.array(z.object({ value: scalar, low: scalar, high: scalar })) }))
    .min(1),
  dependent_variables: z.array(
    z.object({
      header: title,
      qualifiers: z.array(z.object({ name: z.coerce.string(), value: scalar })).default([]),
      values: z.array(
        z.object({
          value: scalar,
          errors: z
            .array(z.object({ symerror: scalar, asymerror: z.object({ plus: scalar, minus: scalar }).optional() }))
            .default([]),
        }),
      ),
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
  if (axes.length > 1)
    throw new InputError(
      `${path}: is against ${axes.map(({ header }) => header.name).join(" and ")} at once; only one can be compared`,
    );
  const [{ header, values: xs }] = axes;
  return columns.map(({ header: { name }, qualifiers, values }, column) => {
    const line = lineAt(["dependent_variables", column]);
    if (values.length !== xs.length)
      throw lineError(path, { number: line }, `has ${values.length} values for ${xs.length} of ${header.name}`);
    const points = values.map(({ value: given, errors }, n): SeriesPoint => {
      const own = lineAt(["dependent_variables", column, "values", n]);
      const place = `${path}, line ${own}: a value`;
      const value = numberIn(given, place);
      const sides = errors.map(({ symerror, asymerror }) =>
        [symerror, asymerror?.plus, asymerror?.minus].map((side) => numberIn(side, place, value ?? 0)),
      );
      return {
        line: own,
        ...abscissaOf(xs[n].value, xs[n].low, xs[n].high, place),
        value,
        error: combinedError(sides),
      };
    });
    const axis = [header.name, header.units].filter(Boolean).join(" ");
    return {
      line,
      name,
      axis,
      qualifiers: qualifiers.map((one) => `${one.name} ${one.value}`),
      credit: "HEPData",
      points,
    };
  });
}
