import { InputError } from "../errors.js";
import { GREATEST_CELLS } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import { eventFiles, numbered, pick } from "./events.js";
import { Hdf5Input } from "./hdf5-input.js";
import { type Line, lineError, linesOf, numbersOf, readText, toNumber } from "./text.js";

export interface TrentoEvent {
  path: string;
  /** x, y and eta; x is the fastest index of `values`. */
  cells: Vec3;
  values: Float64Array;
  /** b, npart, mult and whatever else the file has. */
  attributes: Record<string, number>;
}

/** A text file holds several events where "# event K" lines divide it. */
function splitEvents(lines: Line[]): Map<number, Line[]> {
  const events: { label: number; lines: Line[]; hasData: boolean }[] = [{ label: 0, lines: [], hasData: false }];
  for (const line of lines) {
    const label = line.data ? undefined : /^event[\s,;]+(\d+)[\s,;"]*$/.exec(line.comment)?.[1];
    if (label && events[events.length - 1].hasData) events.push({ label: 0, lines: [], hasData: false });
    const event = events[events.length - 1];
    if (label) event.label = Number(label);
    event.lines.push(line);
    event.hasData ||= line.data !== "";
  }
  const distinct = new Set(events.map((event) => event.label)).size === events.length;
  return new Map(events.map((event, i) => [distinct ? event.label : i, event.lines]));
}

function parseEvent(lines: Line[], path: string): TrentoEvent {
  const attributes: Record<string, number> = {};
  for (const { comment } of lines) {
    const [, key, value] = /^(\w+)[\s,;]*=[\s,;]*([^\s,;"]+)[\s,;"]*$/.exec(comment) ?? [];
    if (key && Number.isFinite(toNumber(value))) attributes[key] = toNumber(value);
  }
  const rows = lines.filter((line) => line.data);
  if (rows.length === 0)
    throw new InputError(
      `${path}${lines.length ? `, line ${lines.at(-1)?.number}` : ""}: holds no grid of numbers; it is empty or cut off`,
    );
  // The commoner width of the first rows, so that a ragged first row is the one blamed.
  const [first, second, third] = rows.slice(0, 3).map((line) => numbersOf(line, path).length);
  const n = second !== undefined && second === third ? second : first;
  if (n * rows.length > GREATEST_CELLS)
    throw new InputError(`${path}: has more than the limit of ${GREATEST_CELLS} cells`);
  const values = new Float64Array(n * rows.length);
  rows.forEach((line, row) => {
    const numbers = numbersOf(line, path, n);
    const negative = numbers.findIndex((x) => x < 0);
    if (negative >= 0)
      throw lineError(path, line, `column ${negative + 1} is a negative density, ${numbers[negative]}`);
    values.set(numbers, row * n);
  });
  if (rows.length % n !== 0 || n < 2) {
    throw lineError(
      path,
      rows[rows.length - 1],
      `the grid ends after ${rows.length} rows of ${n} values, which is no whole number of squares; the file is cut off`,
    );
  }
  return { path, cells: [n, n, rows.length / n], values, attributes };
}

const datasetsOf = (file: Hdf5Input): Map<number, string> =>
  numbered(file.names("/").filter((name) => /^event_?\d+$/.test(name)));

function readDataset(file: Hdf5Input, event?: number): TrentoEvent {
  const name = pick(datasetsOf(file), event, file.path);
  const shape = file.shape(name) ?? [];
  if (shape.length !== 2 && shape.length !== 3)
    throw new InputError(`${file.path}: ${name} must be a dataset of shape (ny, nx) or (neta, ny, nx)`);
  const [nx, ny, nz = 1] = shape.toReversed();
  if (nx * ny * nz > GREATEST_CELLS)
    throw new InputError(`${file.path}: ${name} has more than the limit of ${GREATEST_CELLS} cells`);
  return { path: file.path, cells: [nx, ny, nz], values: file.read(name, [], 0), attributes: file.attributes(name) };
}

async function inEitherForm<T>(
  path: string,
  hdf5: (file: Hdf5Input) => T,
  text: (events: Map<number, Line[]>) => T,
): Promise<T> {
  const file = await Hdf5Input.open(path);
  if (!file) return text(splitEvents(linesOf(await readText(path))));
  try {
    return hdf5(file);
  } finally {
    file.close();
  }
}

/** One event of a text file, an HDF5 file or a folder; the first by default. */
export function readTrento(path: string, event?: number): Promise<TrentoEvent> {
  const folder = eventFiles(path);
  if (folder) return readTrento(pick(folder, event, path));
  return inEitherForm(
    path,
    (file) => readDataset(file, event),
    (events) => parseEvent(pick(events, event, path), path),
  );
}

export async function trentoEvents(path: string): Promise<number[]> {
  return [
    ...(eventFiles(path) ?? (await inEitherForm<Map<number, unknown>>(path, datasetsOf, (events) => events))).keys(),
  ];
}
