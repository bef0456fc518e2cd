// Densities as TRENTo and its relatives write them: in text, HDF5 or NumPy.

import { InputError } from "../../errors.js";
import { indicesOf } from "../../math/arrays.js";
import { GREATEST_AXIS, GREATEST_FILE_CELLS } from "../../math/grid.js";
import { range } from "../../math/numerics.js";
import { readHead } from "../files/bytes.js";
import { Hdf5Input } from "../files/hdf5-input.js";
import { isNumPy, readNumPy } from "../files/numpy.js";
import { NumberTable } from "../tables/number-table.js";
import type { Line } from "../tables/text.js";
import { lineError, scanLines, toNumber } from "../tables/text.js";
import type { AxisName, Density } from "./density-layout.js";
import { densityOfArray, densityOfList, densityOfMatrix } from "./density-layout.js";
import type { Preference } from "./events.js";
import { eventFile, eventFiles, numbered, pick } from "./events.js";
import { looksLikeStressList } from "./ipglasma.js";
import { startsWithCoordinates } from "./lattice.js";

export interface TrentoEvent extends Density {
  path: string;
  /** b, npart, mult and whatever else the file has. */
  attributes: Record<string, number>;
}

export interface TrentoRequest extends Preference {
  event?: number;
  order?: AxisName[];
  warnings?: string[];
}

/** A file of a whole stress tensor, given where a density was expected. */
export class StressListError extends InputError {}

/** The most lines of a file with one value to a line: a square of 2048. */
const GREATEST_COLUMN = 2 ** 22;
const GREATEST_EVENTS = 1_000_000;

/** A narrow table that is too long for any matrix must be a list, or a line for each point of a square. */
function refuseHopeless(table: NumberTable): void {
  const { rows, width } = table;
  if (width > 4 || rows <= GREATEST_COLUMN / (width === 1 ? 1 : 4)) return;
  const repeats =
    width < 3 || range(width - 1).every((column) => table.at(rows - 1, column) === table.at(rows - 2, column));
  if (repeats)
    throw table.errorAt(rows - 1, `${rows} rows of ${width} value(s) are neither a grid nor a list of points`);
}

/** Calls `visit` with each line and the place of its event. "# event K" lines divide a file. Returns the events' places by number. */
async function scanEvents(
  path: string,
  visit?: (line: Line, place: number, label: number) => unknown,
): Promise<Map<number, number>> {
  const labels = [0];
  let hasData = false;
  await scanLines(path, (line) => {
    const label = line.data ? undefined : /^event[\s,;]+(\d+)[\s,;"]*$/.exec(line.comment)?.[1];
    if (label && hasData && labels.push(0) > GREATEST_EVENTS)
      throw lineError(path, line, `the limit is ${GREATEST_EVENTS} events in a file`);
    if (label) labels[labels.length - 1] = Number(label);
    hasData = line.data !== "" || (hasData && !label);
    return visit?.(line, labels.length - 1, labels[labels.length - 1]);
  });
  const distinct = new Set(labels).size === labels.length;
  return new Map(labels.map((label, place) => [distinct ? label : place, place]));
}

const LIMITS = { greatestValues: GREATEST_FILE_CELLS, watch: refuseHopeless };

async function tableOfEvent(path: string, place: number): Promise<NumberTable> {
  const table = new NumberTable(path, LIMITS);
  await scanEvents(path, (line, at) => (at === place ? table.add(line) : at > place));
  return table.finish();
}

/** Only a file that names an event can hold several, so any other is read just once. */
async function textEvents(path: string): Promise<Map<number, number>> {
  let labelled = false;
  let rows = 0;
  await scanLines(path, ({ data, comment }) => {
    labelled = /^event\b/.test(comment);
    return labelled || (data !== "" && ++rows > GREATEST_AXIS);
  });
  return labelled ? scanEvents(path) : new Map([[0, 0]]);
}

function densityOfTable(table: NumberTable, order?: AxisName[]): Density {
  const list = densityOfList(table, order);
  if (list) return list;
  if (looksLikeStressList(table))
    throw new StressListError(
      `${table.path}: is a list of T^{mu nu} in ${table.width} columns, which needs initial.type = "ipglasma"`,
    );
  if (table.width > 4 && table.width < 40 && [2, 3].some((count) => startsWithCoordinates(table, count)))
    throw table.errorAt(
      0,
      `is a list of points with ${table.width} columns, and no matrix; keep only x, y, perhaps eta, and the density`,
    );
  const negative = table.values.findIndex((x) => x < 0);
  if (negative >= 0) {
    const asList = table.width <= 4 ? "; or, if this is a list of points, they lie on no even grid" : "";
    throw table.errorAt(
      Math.floor(negative / table.width),
      `column ${(negative % table.width) + 1} is a negative density, ${table.values[negative]}${asList}`,
    );
  }
  return densityOfMatrix(table, order);
}

async function fromText(path: string, { event, order }: TrentoRequest): Promise<TrentoEvent> {
  const table = await tableOfEvent(path, event === undefined ? 0 : pick(await textEvents(path), event, path));
  const attributes: Record<string, number> = {};
  for (const { comment } of table.headings) {
    const [, key, value] = /^(\w+)[\s,;]*=[\s,;]*([^\s,;"]+)[\s,;"]*$/.exec(comment.slice(0, 200)) ?? [];
    if (key && Number.isFinite(toNumber(value))) attributes[key] = toNumber(value);
  }
  return { path, attributes, ...densityOfTable(table, order) };
}

async function fromNumPy(path: string, { event, order }: TrentoRequest): Promise<TrentoEvent> {
  pick(new Map([[0, path]]), event, path);
  const { shape, values } = await readNumPy(path);
  const list = shape.length === 2 ? densityOfList(NumberTable.of(path, values, shape[1]), order) : undefined;
  const negative = list ? -1 : values.findIndex((x) => x < 0);
  if (negative >= 0)
    throw new InputError(
      `${path}: element [${indicesOf(shape, negative).join(", ")}] is a negative density, ${values[negative]}`,
    );
  return { path, attributes: {}, ...(list ?? densityOfArray({ shape, values }, path, order)) };
}

/** The datasets or groups /event_K; or, in a file of another origin, the whole as one event. */
function eventsIn(file: Hdf5Input): Map<number, string> {
  const named = file.names("/").filter((name) => /^event_?\d+$/.test(name));
  return named.length > 0 ? numbered(named) : new Map([[0, ""]]);
}

/** An event's density: the event itself, JETSCAPE's `matter_density`, or the only array in its group. */
function densityDataset(file: Hdf5Input, entry: string, warnings: string[]): string {
  if (entry && file.shape(entry)) return entry;
  const arrays = file.datasets(entry).filter((name) => (file.shape(name)?.length ?? 0) >= 2);
  const name = arrays.find((one) => /(^|\/)matter_density$/.test(one)) ?? (arrays.length === 1 ? arrays[0] : undefined);
  if (!name)
    throw new InputError(
      `${file.path}: expected the datasets /event_K, or /event_K/matter_density, or one array; ${file.contents()}`,
    );
  warnings.push(...file.unused(entry, (one) => one === name, `the density is ${name}`));
  return name;
}

function fromHdf5(file: Hdf5Input, { event, order, warnings = [] }: TrentoRequest): TrentoEvent {
  const { path } = file;
  const events = eventsIn(file);
  const entry = pick(events, event, path);
  const name = densityDataset(file, entry, warnings);
  const entries = new Set(events.values());
  const others = entry ? file.names("/").filter((other) => !entries.has(other)) : [];
  if (others.length > 0)
    warnings.push(`${path}: ${others.slice(0, 8).join(", ")} is not used; the events are /event_K`);
  const shape = file.shape(name) ?? [];
  if (shape.reduce((a, b) => a * b, 1) > GREATEST_FILE_CELLS || shape.includes(0))
    throw new InputError(
      `${path}: ${name} has the shape (${shape.join(", ")}); the limits are 1 and ${GREATEST_FILE_CELLS} cells`,
    );
  const attributes = { ...file.attributes("/"), ...file.attributes(entry || "/"), ...file.attributes(name) };
  return {
    path,
    attributes,
    ...densityOfArray(
      { shape, values: file.read(name, [], 0) },
      `${path}: ${name}`,
      order,
      "deta" in attributes && "dxy" in attributes,
    ),
  };
}

async function withHdf5<T>(path: string, work: (file: Hdf5Input) => T): Promise<T | undefined> {
  const file = await Hdf5Input.open(path);
  try {
    return file && work(file);
  } finally {
    file?.close();
  }
}

/** One event of a file or a folder; the first by default. */
export async function readTrento(given: string, request: TrentoRequest = {}): Promise<TrentoEvent> {
  const { path, event } = eventFile(given, request.event, request, request.warnings ?? []);
  const within = { ...request, event };
  if (path !== given && (await trentoEvents(path)).length > 1)
    request.warnings?.push(`${path}: holds several events, and a file in a folder gives only its first`);
  if (isNumPy(await readHead(path))) return fromNumPy(path, within);
  return (await withHdf5(path, (file) => fromHdf5(file, within))) ?? fromText(path, within);
}

export async function trentoEvents(
  path: string,
  preference: Preference = {},
  warnings: string[] = [],
): Promise<number[]> {
  const folder = eventFiles(path, preference, warnings);
  if (folder) return [...folder.keys()];
  if (isNumPy(await readHead(path))) return [0];
  return [...((await withHdf5(path, eventsIn)) ?? (await textEvents(path))).keys()];
}
