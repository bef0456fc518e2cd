// Measurements to compare with: a table with named columns, as observables.csv is, or one of HEPData or Rivet.

import { InputError, noRemarks } from "../../errors.js";
import type { Header, Row, Vocabulary } from "../tables/header.js";
import { bareName, keysByPattern } from "../tables/header.js";
import { scanLines, toNumber } from "../tables/text.js";
import { readLines, rowsUnderHeader } from "../tables/text-table.js";
import { axisNamed } from "./description.js";
import { hepDataCsv, hepDataYaml } from "./hepdata.js";
import type { DataHints, Measurement } from "./measurement.js";
import { combinedError, rangeIn } from "./measurement.js";
import { fromSeries } from "./series.js";
import { yoda } from "./yoda.js";

const ERROR_SOURCES = [
  ["stat"],
  ["sys"],
  ["stat_low", "stat_high"],
  ["sys_low", "sys_high"],
  ["error_low", "error_high"],
];

const VOCABULARY: Vocabulary = {
  keyOf: keysByPattern({
    observable: /^(observable|obs|quantity)$/,
    cent_low: /^c(ent(rality)?)?(low|lo|min|from)$/,
    cent_high: /^c(ent(rality)?)?(high|hi|max|to|up)$/,
    cent_mid: /^c(ent(rality)?)?(mid|centre|center|mean)$/,
    x_name: /^xname$/,
    x: /^x$/,
    x_low: /^x(low|lo|min)$/,
    x_high: /^x(high|hi|max)$/,
    pT: /^pt(mid)?$/,
    pT_low: /^pt(low|lo|min)$/,
    pT_high: /^pt(high|hi|max)$/,
    value: /^val(ue)?$/,
    sqrt_s: /^sqrts(nn)?$/,
    // A polarisation scales with the decay parameter that was assumed. These are for today's, 0.732.
    current_value: /^valuealpha0732$/,
    current_error: /^erroralpha0732$/,
    error: /^(total|tot)?(err(or)?|unc(ertainty)?|sigma)$/,
    ...Object.fromEntries(
      Object.entries({ stat: "stat(istical)?", sys: "sys(t|tematic)?" }).flatMap(([key, word]) => [
        [key, new RegExp(`^(err(or)?)?${word}(err(or)?)?$`)],
        [`${key}_low`, new RegExp(`^${word}(err(or)?)?(low|down|minus)$`)],
        [`${key}_high`, new RegExp(`^${word}(err(or)?)?(high|up|plus)$`)],
      ]),
    ),
    error_low: /^err(or)?(low|down|minus|-)$/,
    error_high: /^err(or)?(high|up|plus|\+)$/,
    ...Object.fromEntries(["collaboration", "arxiv", "cuts", "events"].map((key) => [key, new RegExp(`^${key}$`)])),
  }),
  expected: "observable, cent_low, cent_high, value, and error or else stat and sys",
  isHarmless: (name) =>
    !/err|unc|sig|stat|sys|scale|factor|unit|norm|weight|val|sqrt|energy|^(pt|eta|y|kt)/.test(bareName(name)),
};

/** A share that is written as a percentage is of the value. */
function errorIn(row: Row, key: string, value = 0): number | undefined {
  const percent = toNumber(row.text(key).replace(/ *%$/, ""));
  if (row.text(key).endsWith("%") && Number.isFinite(percent)) return (percent * value) / 100;
  const error = row.optional(key);
  return error !== undefined && row.header.nameOf(key).includes("%") ? (error * value) / 100 : error;
}

function abscissaIn(row: Row): Pick<Measurement, "x_name" | "x"> {
  const key = row.header.has("pT") || row.header.has("pT_low") ? "pT" : "x";
  const name = key === "pT" ? key : row.text("x_name");
  if (!name && key === "x" && !row.header.has("x_name") && (row.header.has("x") || row.header.has("x_low")))
    throw row.header.error("has an x, and no x_name to say what it is");
  if (!name) return {};
  const middle = (): number =>
    row.header.has(`${key}_low`) ? (row.number(`${key}_low`) + row.number(`${key}_high`)) / 2 : row.number(key);
  return { x_name: axisNamed(name) ?? name, x: row.optional(key) ?? middle() };
}

function fromRow(row: Row, path: string, hints: DataHints): Measurement {
  const given =
    row.text("cent_low") + row.text("cent_high") === ""
      ? rangeIn(hints.centrality)
      : [row.number("cent_low"), row.number("cent_high")];
  const [cent_low, cent_high] = given ?? [0, 100];
  if (!(cent_low >= 0 && cent_low < cent_high && cent_high <= 100))
    throw row.error(`the class ${cent_low} to ${cent_high} must ascend within 0 to 100%`);
  const value = row.optional("current_value") ?? row.optional("value");
  if (row.text("error").startsWith("-") && errorIn(row, "error", 1))
    throw row.error(`the error is negative, ${row.text("error")}`);
  const error =
    row.optional("current_error") ??
    combinedError([[errorIn(row, "error", value)]]) ??
    combinedError(ERROR_SOURCES.map((sides) => sides.map((key) => errorIn(row, key, value))));
  const arxiv = row.text("arxiv") && `arXiv:${row.text("arxiv")}`;
  return {
    line: row.line.number,
    observable: row.text("observable") || (hints.observable ?? ""),
    cent_low,
    cent_high,
    ...abscissaIn(row),
    value,
    error,
    credit: [row.text("collaboration"), arxiv].filter(Boolean).join(", ") || path.split(/[\\/]/).at(-1) || path,
    unfit: given ? undefined : "it has no centrality class",
  };
}

function atEnergy(rows: Row[], path: string, { energy }: DataHints): Row[] {
  const energies = [...new Set(rows.flatMap((row) => row.optional("sqrt_s") ?? []))];
  if (energies.length === 0 || (energies.length === 1 && energy === undefined)) return rows;
  const own = rows.filter((row) => Math.abs((row.optional("sqrt_s") ?? 0) / Number(energy) - 1) < 0.02);
  if (own.length > 0) return own;
  throw new InputError(`${path}: has rows at sqrt_s = ${energies.join(", ")} GeV; choose among them with --energy`);
}

function fromRows(rows: Row[], path: string, hints: DataHints): Measurement[] {
  const { header } = rows[0];
  if (!header.has("observable") && !hints.observable)
    throw new InputError(`${path}: does not say what it measures; say so, as in --observable dNch_deta`);
  const wanted = atEnergy(rows, path, hints)
    .map((row) => fromRow(row, path, hints))
    .filter(({ observable }) => observable === (hints.observable ?? observable));
  if (wanted.length === 0) throw new InputError(`${path}: has no rows of ${hints.observable}`);
  return wanted;
}

export async function readMeasurements(
  path: string,
  hints: DataHints = {},
  remarks = noRemarks(),
): Promise<Measurement[]> {
  let form: "yaml" | "yoda" | undefined;
  await scanLines(path, ({ text, number }) => {
    if (/^\W*(in)?dependent_variables\W*:/.test(text.slice(0, 60))) form = "yaml";
    if (/^[#\s]*BEGIN YODA/.test(text.slice(0, 60))) form = "yoda";
    return form !== undefined || number > 200;
  });
  if (form === "yaml") return fromSeries(await hepDataYaml(path), hints, path, remarks);
  const lines = await readLines(path);
  if (form === "yoda") return fromSeries(yoda(path, lines, remarks), hints, path, remarks);
  const hasPlace = (header: Header): boolean => ["cent_low", "pT", "pT_low", "x_name"].some((key) => header.has(key));
  const rows = rowsUnderHeader(path, lines, VOCABULARY, (header) => header.has("value") && hasPlace(header), remarks);
  if (rows) return fromRows(rows, path, hints);
  const series = hepDataCsv(path, lines);
  if (!series)
    throw new InputError(
      `${path}: expected a header with ${VOCABULARY.expected}; or a table of HEPData as CSV or YAML, or of Rivet as YODA`,
    );
  return fromSeries(series, hints, path, remarks);
}
