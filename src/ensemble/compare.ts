// An ensemble beside measurements.

import { observableOf, withBothCharges } from "../analysis/catalogue.js";
import { meaningOf } from "../analysis/meaning.js";
import type { Remarks } from "../errors.js";
import { InputError } from "../errors.js";
import type { DataHints, Measurement } from "../formats/measurements/measurement.js";
import { readMeasurements } from "../formats/measurements/measurements.js";
import { toCsv } from "../formats/tables/csv.js";
import { interpolate, quantile, sum } from "../math/numerics.js";
import { SUMMARY } from "../output/files.js";
import type { Folder } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import { comparisonReport, ensembleReport } from "../report/ensemble-report.js";
import type { ClassPoint, ComparedPoint, EnsembleSummary } from "../report/summary.js";
import { readVersioned } from "../storage/versioned.js";
import { EnsembleFolder } from "./folder.js";
import { classesIn, joinNarrowClasses, meanOverClasses, powerOf, weightOf } from "./join-classes.js";

/** `chi2` has the data's and the model's errors in quadrature; `rms` is that of model / data - 1. */
export interface Agreement {
  points: number;
  chi2: number;
  chi2_per_point: number;
  /** With the data's errors alone, which the model's noise cannot flatter. */
  data_chi2_per_point: number;
  rms: number;
}

export interface Comparison {
  observables: (Agreement & { observable: string })[];
  total: Agreement;
  /** Over dN_ch/deta, the yields and mean p_T of pions, kaons and protons, v2{2} and v3{2}. */
  core?: Agreement;
  points: ComparedPoint[];
  not_compared: { line: number; observable: string; cent_low: number; cent_high: number; reason: string }[];
}

type Value = { value: number; error: number };
/** The model's value, or why it has none. */
type Found = Value | string;

/** The value of one class at the measurement's x: between the centres of two bins, and for a spectrum in its logarithm. */
function valueAt(rows: Measurement[], { x, x_name, observable }: Measurement): Found {
  const known = rows.filter((row): row is Measurement & Value => row.value !== undefined);
  if (x === undefined)
    return known[0] ? { value: known[0].value, error: known[0].error ?? 0 } : "the ensemble has no value in this class";
  const xs = known.map((row) => row.x ?? 0);
  if (!(x >= xs[0] && x <= xs[xs.length - 1])) return `${x_name} = ${x} is outside the ensemble's range`;
  const logarithmic = observableOf({ observable, x_name }).isYield && (x_name === "pT" || x_name === "M");
  const value = interpolate(
    xs,
    known.map((row) => (logarithmic ? Math.log(row.value) : row.value)),
    x,
  );
  if (!Number.isFinite(value)) return `the ensemble has no hadron at ${x_name} = ${x}`;
  return {
    value: logarithmic ? Math.exp(value) : value,
    error: interpolate(
      xs,
      known.map((row) => row.error ?? 0),
      x,
    ),
  };
}

/** The model for one measurement, from the classes that together make up its class. */
function modelFor(wanted: Measurement, model: Measurement[]): Found {
  const rowsOf = (name: string): Measurement[] =>
    model.filter(({ observable, x_name }) => observable === name && x_name === wanted.x_name);
  // An ensemble of format version 1 has only both charges together. It has no baryon density, so one is half of that.
  const whole = rowsOf(wanted.observable).length === 0 ? withBothCharges(observableOf(wanted)) : undefined;
  const name = whole?.name ?? wanted.observable;
  const rows = rowsOf(name);
  if (rows.length === 0) return `the ensemble has no ${name}${wanted.x_name ? ` against ${wanted.x_name}` : ""}`;

  const parts: (Value & { weight: number })[] = [];
  for (let low = wanted.cent_low; low < wanted.cent_high; ) {
    const own = rows.filter(({ cent_low }) => cent_low === low);
    if (own.length === 0 || own[0].cent_high > wanted.cent_high) {
      const overlaps = rows.some(({ cent_low, cent_high }) => cent_low <= low && low < cent_high);
      return overlaps
        ? "its class is narrower than the ensemble's and its neighbours do not fill that, or it has other edges"
        : "the ensemble has no events in part of its class";
    }
    const found = valueAt(own, wanted);
    if (typeof found === "string") return found;
    parts.push({ ...found, weight: weightOf(own[0], [model]) });
    low = own[0].cent_high;
  }

  const share = whole?.isYield ? 0.5 : 1;
  if (parts.length === 1) return { value: share * parts[0].value, error: share * parts[0].error };
  const power = powerOf(rows[0]);
  if (power === undefined) return "this observable cannot be combined from narrower classes";
  const { value, error } = meanOverClasses(parts, power, (errors) => Math.hypot(...errors));
  return { value: share * value, error: share * error };
}

function agreementOf(points: ComparedPoint[]): Agreement {
  const chi2 = sum(
    points.map(
      ({ model, data, model_error, data_error }) => (model - data) ** 2 / (model_error ** 2 + data_error ** 2),
    ),
  );
  const rms = Math.sqrt(sum(points.map(({ model, data }) => (model / data - 1) ** 2)) / points.length);
  const strict = sum(points.map(({ model, data, data_error }) => ((model - data) / data_error) ** 2));
  return {
    points: points.length,
    chi2,
    chi2_per_point: chi2 / points.length,
    data_chi2_per_point: strict / points.length,
    rms,
  };
}

export function compare(model: Measurement[], data: Measurement[]): Comparison {
  const points: ComparedPoint[] = [];
  const skipped: Comparison["not_compared"] = [];
  for (const measurement of joinNarrowClasses(data, model)) {
    const { line, observable, cent_low, cent_high, x_name, x, value, error, credit } = measurement;
    let found = modelFor(measurement, model);
    if (!error) found = "it has no error";
    if (!value) found = "it has no value, or 0";
    found = measurement.unfit ?? found;
    if (typeof found === "string") skipped.push({ line, observable, cent_low, cent_high, reason: found });
    else
      points.push({
        observable,
        cent_low,
        cent_high,
        x_name,
        x,
        data: value as number,
        data_error: error as number,
        model: found.value,
        model_error: found.error,
        credit,
      });
  }
  const labelOf = ({ observable, x_name }: ComparedPoint): string => (x_name ? `${observable}(${x_name})` : observable);
  const core = points.filter((point) => observableOf(point).core && !point.x_name);
  return {
    observables: [...new Set(points.map(labelOf))].map((observable) => ({
      observable,
      ...agreementOf(points.filter((point) => labelOf(point) === observable)),
    })),
    total: agreementOf(points),
    core: core.length > 0 ? agreementOf(core) : undefined,
    points,
    not_compared: skipped,
  };
}

/** Factors that a misread table is off by. */
const SUSPECT_FACTORS = new Map([
  [2, "one charge may have been taken for both, or a mean of the two for their sum"],
  [100, "one of them may be in percent"],
  [1000, "one of them may be in MeV"],
]);

function factorWarnings({ points }: Comparison): string[] {
  return [...new Set(points.map(({ observable }) => observable))].flatMap((name) => {
    const logarithms = points
      .filter(({ observable }) => observable === name)
      .map(({ model, data }) => Math.log(Math.abs(model / data)));
    const median = Math.abs(quantile(logarithms, 0.5));
    const [factor, cause] =
      [...SUSPECT_FACTORS].find(([own]) => Math.abs(median - Math.log(own)) < (own === 2 ? 0.15 : 0.7)) ?? [];
    return factor && (factor > 2 || observableOf({ observable: name }).isYield)
      ? [`the model and the data of ${name} differ by a factor near ${factor}; ${cause}`]
      : [];
  });
}

/** Compares an ensemble's tables with files of data. Writes comparison.csv, and adds the panels to the report. */
export async function compareFolder(
  folder: Folder,
  paths: string[],
  hints: DataHints,
  remarks: Remarks,
): Promise<Comparison> {
  const tables = ["observables.csv", "differential.csv"];
  if (!tables.some((name) => folder.has(name)))
    throw new InputError(
      `${folder.location}: has no observables.csv; it needs a merged ensemble with a [hadrons] section, which \`ahydro hadrons\` can add`,
    );
  const [scalars, curves] = await Promise.all(
    tables.map((name) => (folder.has(name) ? readMeasurements(folder.path(name)) : [])),
  );
  const model = [...scalars, ...curves];
  const stored = folder.has(SUMMARY) ? readVersioned<EnsembleSummary>(folder, SUMMARY) : undefined;
  const energy = hints.energy ?? stored?.config.initial.collision_energy?.toString();
  const read = (path: string): Promise<Measurement[]> =>
    readMeasurements(
      path,
      { ...hints, energy, classes: classesIn(model), meaning: meaningOf(hints.observable) },
      remarks,
    );
  const comparison = compare(model, (await Promise.all(paths.map(read))).flat());
  if (comparison.points.length === 0) {
    const reasons = [...new Set(comparison.not_compared.map(({ reason }) => reason))];
    throw new InputError(
      `${paths.join(", ")}: no row can be compared with ${folder.location}: ${reasons.slice(0, 5).join("; ")}`,
    );
  }
  remarks.warnings.push(...factorWarnings(comparison));
  await new EnsembleFolder(folder).whileLocked(async () => {
    const { points } = comparison;
    await writeText(folder, "comparison.csv", toCsv(points));
    const report = stored
      ? ensembleReport(stored, curves as unknown as ClassPoint[], comparison, remarks.warnings)
      : comparisonReport(comparison);
    await writeText(folder, "report.html", report);
  });
  return comparison;
}
