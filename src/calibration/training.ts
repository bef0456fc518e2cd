// A scan, from its folder or its table, beside the data that it is to meet.

import { observableOf } from "../analysis/catalogue.js";
import { meaningOf } from "../analysis/meaning.js";
import type { Config } from "../config/schema.js";
import { compare } from "../ensemble/compare.js";
import { EnsembleFolder } from "../ensemble/folder.js";
import { classesIn } from "../ensemble/join-classes.js";
import { listEvents } from "../ensemble/ranges.js";
import { describedBy, pointFolder, SCAN, type StoredDesign } from "../ensemble/scan.js";
import { InputError, type Remarks } from "../errors.js";
import { isFile } from "../formats/files/bytes.js";
import type { DataHints, Measurement } from "../formats/measurements/measurement.js";
import { readMeasurements } from "../formats/measurements/measurements.js";
import type { Row } from "../formats/tables/header.js";
import { toNumber } from "../formats/tables/text.js";
import { readLines, rowsUnderHeader } from "../formats/tables/text-table.js";
import { SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import type { ComparedPoint, EnsembleSummary } from "../report/summary.js";
import { readVersioned } from "../storage/versioned.js";

/** One point of a design. */
interface Simulated {
  place: string;
  parameters: number[];
  model: Measurement[];
}

interface Scan {
  keys: string[];
  points: Simulated[];
  /** Of a folder: that of its first point. */
  config?: Config;
  /** All its points have the same events, so their noise does not average out. */
  sharesSeeds: boolean;
}

async function fromFolder(path: string, { warnings }: Remarks): Promise<Scan> {
  const root = host().folder(path);
  if (!root.has(SCAN)) throw new InputError(`${path}: is neither a scan's folder nor a table`);
  const { keys, points: design } = readVersioned<StoredDesign>(root, SCAN);
  const points: Simulated[] = [];
  const remarked: Record<"incomplete" | "warning", number[]> = { incomplete: [], warning: [] };
  const configs: Config[] = [];
  for (const [n, values] of design.entries()) {
    const folder = pointFolder(root, n);
    const summary = folder.has(SUMMARY) ? readVersioned<EnsembleSummary>(folder, SUMMARY) : undefined;
    if (summary?.status !== "finished" || !folder.has("observables.csv")) {
      remarked.incomplete.push(n);
      continue;
    }
    const odd = values.findIndex((value) => !Number.isFinite(toNumber(value)));
    if (odd >= 0)
      throw new InputError(`${path}: point ${n} has ${keys[odd]} = ${values[odd]}; only numbers can be calibrated`);
    if (summary.warnings.length > 0) remarked.warning.push(n);
    if (configs.length < 2) configs.push(new EnsembleFolder(folder).manifest().config);
    const tables = ["observables.csv", "differential.csv"].filter((name) => folder.has(name));
    const model = (await Promise.all(tables.map((name) => readMeasurements(folder.path(name))))).flat();
    points.push({ place: folder.location, parameters: values.map(toNumber), model });
  }
  if (remarked.incomplete.length > 0)
    warnings.push(
      `${path}: the points ${listEvents(remarked.incomplete)} are incomplete or have no hadrons, and are left out`,
    );
  if (remarked.warning.length > 0)
    warnings.push(
      `${path}: the points ${listEvents(remarked.warning)} are trained on though their runs warn; see its report.html`,
    );
  return { keys, points, config: configs[0], sharesSeeds: configs[0]?.initial.seed === configs[1]?.initial.seed };
}

/** A table's columns do not spell their observables exactly, so they are found from the data's names. */
async function fromTable(
  path: string,
  keys: string[] | undefined,
  observables: string[],
  remarks: Remarks,
): Promise<Scan> {
  if (!keys)
    throw new InputError(`${path}: a table needs --ranges FILE, which names its parameters and gives their prior`);
  const vocabulary = {
    keyOf: (name: string) =>
      keys.find((key) => key.toLowerCase() === name.toLowerCase()) ?? (name.toLowerCase() || undefined),
    expected: "the parameters, and columns such as dNch_deta_0_5",
  };
  const rows = rowsUnderHeader(
    path,
    await readLines(path),
    vocabulary,
    (header) => keys.some((key) => header.keys.includes(key)),
    remarks,
  );
  if (!rows) throw new InputError(`${path}: has no header with the parameters ${keys.join(", ")}`);
  const names = rows[0].header.keys.filter((name) => name !== undefined);
  const own = keys.filter((key) => names.includes(key));
  const columns = observables.flatMap((observable) =>
    names.flatMap((name) => {
      const described = describedBy(name, observable);
      return described ? [{ name, ...described }] : [];
    }),
  );
  // A curve's points have to ascend, whatever the order of the columns.
  columns.sort((a, b) => (a.x ?? 0) - (b.x ?? 0));
  const simulated = (row: Row): Simulated => ({
    place: `${path}, line ${row.line.number}`,
    parameters: own.map((key) => row.number(key)),
    model: columns.map(({ name, ...described }) => ({
      ...described,
      line: row.line.number,
      value: row.optional(name),
      error: row.optional(`${name}_error`),
      credit: "",
    })),
  });
  return { keys: own, points: rows.map(simulated), sharesSeeds: false };
}

/** The model at each point, for each measurement. */
export interface Training extends Omit<Scan, "points"> {
  path: string;
  measured: ComparedPoint[];
  parameters: number[][];
  values: number[][];
  errors: number[][];
}

const keyOf = ({ observable, cent_low, cent_high, x_name, x, credit }: ComparedPoint): string =>
  [observable, cent_low, cent_high, x_name, x, credit].join("\n");

export const labelOf = ({ observable, cent_low, cent_high, x_name, x }: ComparedPoint): string =>
  `${observable} in ${cent_low}-${cent_high}%${x_name ? ` at ${x_name} = ${x}` : ""}`;

export interface Choice {
  /** The parameters of a table. */
  keys?: string[];
  /** Only these. */
  observables?: string[];
  /** In GeV: where curves against p_T end. */
  maxPt?: number;
  /** Exactly these, for a test. */
  measured?: ComparedPoint[];
}

export async function readTraining(
  path: string,
  dataPath: string,
  choice: Choice,
  remarks: Remarks,
): Promise<Training> {
  const folder = isFile(path) ? undefined : await fromFolder(path, remarks);
  const hints: DataHints = {
    energy: folder?.config?.initial.collision_energy?.toString(),
    classes: classesIn(folder?.points[0]?.model ?? []),
    observable: choice.observables?.length === 1 ? choice.observables[0] : undefined,
  };
  const given = await readMeasurements(dataPath, { ...hints, meaning: meaningOf(hints.observable) }, remarks);
  const data = given
    .filter(({ observable }) => hints.observable || (choice.observables?.includes(observable) ?? true))
    .filter(({ x_name, x = 0 }) => x_name !== "pT" || x <= (choice.maxPt ?? x));
  const { points, ...scan } =
    folder ?? (await fromTable(path, choice.keys, [...new Set(data.map(({ observable }) => observable))], remarks));
  const compared = points.map(({ model }) => compare(model, data));
  const measured = choice.measured ?? [
    ...new Map(compared.flatMap((one) => one.points).map((point) => [keyOf(point), point])).values(),
  ];
  if (measured.length === 0)
    throw new InputError(
      `${dataPath}: no row can be compared with ${path}${compared[0]?.not_compared[0] ? `: ${compared[0].not_compared[0].reason}` : ""}`,
    );
  const unused = new Set(compared[0].not_compared.map(({ observable }) => observable));
  if (unused.size > 0 && !choice.measured)
    remarks.warnings.push(
      `${dataPath}: rows of ${[...unused].join(", ")} cannot be compared with ${path}, and are not used`,
    );
  const rows = compared.map((one, n) => {
    const found = new Map(one.points.map((point) => [keyOf(point), point]));
    return measured.map((wanted) => {
      const point = found.get(keyOf(wanted));
      if (point) return point;
      throw new InputError(
        `${points[n].place}: has no value for ${labelOf(wanted)}; run that point again, or leave the observable out with --observables`,
      );
    });
  });
  return {
    ...scan,
    path,
    measured,
    parameters: points.map(({ parameters }) => parameters),
    values: rows.map((row) => row.map(({ model }) => model)),
    errors: rows.map((row) => row.map(({ model_error }) => model_error)),
  };
}

/** A root that comes within its noise of 0 is biased, and changes sign abruptly. This gives the power that does not. */
export const powersFor = ({ measured, values, errors }: Training): number[] =>
  measured.map((point, k) =>
    values.some((row, n) => row[k] < 2 * errors[n][k]) ? (observableOf(point).root ?? 1) : 1,
  );
