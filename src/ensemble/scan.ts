// An ensemble for each point of a design.

import { AXES } from "../analysis/observable.js";
import { THERMAL_KEYS } from "../analysis/thermal.js";
import { checkSettings } from "../config/checks.js";
import type { Centrality } from "../config/ensemble.js";
import { setParameter } from "../config/parameters.js";
import { checkConfig } from "../config/parse.js";
import { InputError } from "../errors.js";
import type { Measurement } from "../formats/measurements/measurement.js";
import type { CsvValue } from "../formats/tables/csv.js";
import { toCsv } from "../formats/tables/csv.js";
import { toNumber } from "../formats/tables/text.js";
import { interpolate, rounded } from "../math/numerics.js";
import { hash32 } from "../math/random.js";
import { MANIFEST, REQUEST, SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import { type ScanPoint, scanReport } from "../report/scan-report.js";
import type { ClassPoint } from "../report/summary.js";
import type { RunOptions, Task } from "../run/controls.js";
import { readVersioned, writeVersioned } from "../storage/versioned.js";
import type { Design } from "./design.js";
import { EnsembleFolder } from "./folder.js";
import { merge } from "./merge.js";
import type { Plan } from "./plan.js";
import { planEnsemble } from "./plan.js";
import { WarningKinds } from "./warning-kinds.js";

/** Marks the folder of a scan, and holds its design. */
export const SCAN = "scan.json";

export interface StoredDesign {
  keys: string[];
  points: string[][];
  /** The observables whose curves scan.csv has. */
  curves?: string[];
}

export const pointFolder = (root: Folder, point: number): Folder => root.child(`points/${point}`);

/** The configuration of every point. All are checked before any is run. `base` is the table of the file, whose paths start from `folder`. */
export function scanTasks(
  base: object,
  folder: string,
  { keys, points }: Design,
  { independentSeeds = false } = {},
): Task[] {
  return points.map(({ values, source }, point) => {
    const table = structuredClone(base) as Record<string, unknown>;
    for (const [n, key] of keys.entries()) setParameter(table, key, values[n]);
    const config = checkConfig(table, source, folder);
    if (independentSeeds && config.initial.type !== "glauber")
      throw new InputError(`${source}: --independent-seeds needs initial.type = "glauber"`);
    if (independentSeeds) config.initial.seed = hash32(config.initial.seed ?? 0, point + 1) >>> 0;
    checkSettings(config, source);
    return { config, source };
  });
}

/** The design of the scan in `root`, and then those points of `further` that it lacks. */
export function extendedDesign(root: Folder, further: Design): Design {
  if (!root.has(SCAN)) throw new InputError(`${root.location}: holds no scan that --refine could add to`);
  const { keys, points } = readVersioned<StoredDesign>(root, SCAN);
  const lacking = keys.find((key) => !further.keys.includes(key));
  if (lacking) throw new InputError(`${further.points[0].source}: has no ${lacking}, which ${root.location} varies`);
  const added = further.points
    .map(({ values, source }) => ({ values: keys.map((key) => values[further.keys.indexOf(key)]), source }))
    .filter(({ values }) => !points.some((old) => String(old) === String(values)));
  return {
    keys,
    points: [...points.map((values, n) => ({ values, source: `${root.location}, point ${n}` })), ...added],
  };
}

export interface ScanOptions extends RunOptions {
  dryRun?: boolean;
  curves?: string[];
  /** Which points this job runs; all by default. */
  takes?(point: number): boolean;
}

/** Enters the design into the folder, and gives the plan of each point in turn. */
export async function* planScan(
  design: Design,
  tasks: Task[],
  options: ScanOptions,
): AsyncGenerator<Plan & { point: number }> {
  const root = host().folder(options.out);
  if (root.has(MANIFEST) || root.has(SUMMARY) || root.has(REQUEST))
    throw new InputError(`${root.location} holds a run or an ensemble; choose another --out`);
  let plan: Plan | undefined;
  const stored: StoredDesign = {
    keys: design.keys,
    points: design.points.map(({ values }) => values),
    curves: options.curves,
  };
  if (root.has(SCAN) && !options.force) {
    const old = readVersioned<StoredDesign>(root, SCAN);
    stored.curves ??= old.curves;
    const grown =
      String(old.keys) === String(stored.keys) &&
      old.points.every((values, n) => String(values) === String(stored.points[n]));
    if (!grown)
      throw new InputError(
        `${root.location} holds a scan of another design; rows may be added, but not changed without --force`,
      );
  }
  for (const [point, task] of tasks.entries()) {
    if (options.takes && !options.takes(point)) continue;
    const isFirst = plan === undefined;
    plan = await planEnsemble(task, { ...options, out: pointFolder(root, point).location }, plan);
    if (isFirst && !options.dryRun) await root.exclusively(() => writeVersioned(root, SCAN, stored), 20_000);
    yield { ...plan, point };
  }
}

/** numpy takes only letters, digits and underscores in a name: v2{2} in 0-2.5% becomes v2_2_0_2p5, and pion+ is pion_plus. */
const columnStem = (observable: string): string =>
  observable.replace("+", "_plus").replace("-", "_minus").replace(/\W+/g, "_").replace(/_$/, "");

type Described = Pick<Measurement, "observable" | "cent_low" | "cent_high" | "x_name" | "x">;

/** A point of a curve goes on as in v2_2_0_5_at_pT_0p25, with m for a minus. */
const columnName = ({ observable, cent_low, cent_high, x_name, x }: Described): string =>
  `${columnStem(observable)}_${cent_low}_${cent_high}${x_name ? `_at_${x_name}_${x}` : ""}`
    .replaceAll(".", "p")
    .replaceAll("-", "m");

/** The inverse, for a column of this observable. */
export function describedBy(column: string, observable: string): Described | undefined {
  const stem = `${columnStem(observable)}_`.toLowerCase();
  const name = column.toLowerCase();
  const found =
    name.startsWith(stem) && /^([\d.p]+)_([\d.p]+)(?:_at_([a-z]+)_(m?[\d.p]+))?$/.exec(name.slice(stem.length));
  if (!found) return undefined;
  const numberIn = (text: string): number => Number(text.replace("p", ".").replace("m", "-"));
  const [, low, high, axis, x] = found;
  const x_name = AXES.find((own) => own.toLowerCase() === axis) ?? axis;
  return { observable, cent_low: numberIn(low), cent_high: numberIn(high), ...(x_name && { x_name, x: numberIn(x) }) };
}

/** A point of v_n(p_T) stands at the mean p_T of its hadrons. A column must mean the same in every row, so this moves it. */
function atMiddleOfBin(point: ClassPoint, all: ClassPoint[]): ClassPoint {
  const keys = ["observable", "cent_low", "x_name"] as const;
  const curve = all.filter((one) => keys.every((key) => one[key] === point[key]) && one.value !== undefined);
  const x = rounded((point.x_low + point.x_high) / 2, 6);
  if (point.value === undefined) return { ...point, x };
  return {
    ...point,
    x,
    value: interpolate(
      curve.map((one) => one.x),
      curve.map(({ value = 0 }) => value),
      x,
    ),
  };
}

/** Merges every point, and writes scan.csv with a row for each. Returns the points that are incomplete, and the points' warnings. */
export async function mergeScan(
  root: Folder,
  classes?: Centrality[],
): Promise<{ incomplete: number[]; warnings: string[] }> {
  const { keys, points, curves = [] } = readVersioned<StoredDesign>(root, SCAN);
  const absent = new Set(curves);
  const rows: Record<string, CsvValue>[] = [];
  const incomplete: number[] = [];
  const said = new WarningKinds();
  const shown: ScanPoint[] = [];
  for (const [point, values] of points.entries()) {
    const folder = new EnsembleFolder(pointFolder(root, point));
    const wanted: ClassPoint[] = [];
    const onCurves = (all: ClassPoint[]): number =>
      wanted.push(...all.filter(({ observable }) => curves.includes(observable)));
    const summary = folder.exists ? await merge(folder, { classes, onCurves }) : undefined;
    if (summary?.status !== "finished") incomplete.push(point);
    shown.push({ values, summary });
    said.add(point, summary?.warnings ?? []);
    const row: Record<string, CsvValue> = { point };
    for (const [n, key] of keys.entries())
      row[key] = Number.isFinite(toNumber(values[n])) ? toNumber(values[n]) : values[n].replaceAll(",", " ");
    row.finished_events = summary?.finished ?? 0;
    const put = (name: string, value: CsvValue, error: CsvValue): unknown =>
      Object.assign(row, { [name]: value, [`${name}_error`]: error });
    for (const one of summary?.observables ?? []) put(columnName(one), one.value, one.error);
    for (const one of summary?.classes ?? []) {
      for (const key of THERMAL_KEYS) {
        const name = columnName({ observable: `thermal_${one.species}_${key}`, cent_low: one.from, cent_high: one.to });
        put(name, one[key], one[`${key}_error`]);
      }
    }
    for (const one of wanted.map((point) => atMiddleOfBin(point, wanted))) {
      put(columnName(one), one.value, one.error);
      absent.delete(one.observable);
    }
    rows.push(row);
  }
  const columns = [...new Set(rows.flatMap(Object.keys))];
  const filled = rows.map((row) => Object.fromEntries(columns.map((name) => [name, row[name] ?? "nan"])));
  const warnings = said.describe(points.length, "points");
  for (const name of absent) warnings.push(`--curves names ${name}, of which no point has a curve`);
  await root.exclusively(async () => {
    await writeText(root, "scan.csv", toCsv(filled));
    await writeText(root, "report.html", scanReport(keys, shown, warnings));
  }, 20_000);
  return { incomplete, warnings };
}
