// The points of a scan: a table of configuration keys, or ranges to draw them from.

import { isParameter, isWhole, spelled, systemOf } from "../config/parameters.js";
import { InputError, noRemarks } from "../errors.js";
import type { Header, Row, Vocabulary } from "../formats/tables/header.js";
import { keysByPattern } from "../formats/tables/header.js";
import { lineError, toNumber } from "../formats/tables/text.js";
import { readLines, rowsUnderHeader } from "../formats/tables/text-table.js";
import { quantile, range, rounded, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";

/** Each point is a value for each key, as `--set` would take it. */
export interface Design {
  keys: string[];
  points: { values: string[]; source: string }[];
}

export interface Hypercube {
  /** Without it, ten for each key. */
  points?: number;
  seed?: number;
}

/** A Latin hypercube: along each key, one point falls in each of as many equal parts as there are points. */
export function latinHypercube(ranges: [number, number][], count: number, seed: number): number[][] {
  const columns = ranges.map(([low, high], key) => {
    const random = new Random(seed, key);
    const parts = range(count)
      .map((part) => ({ part, place: random.uniform() }))
      .sort((a, b) => a.place - b.place);
    return parts.map(({ part }) => low + ((high - low) * (part + random.uniform(0.001, 0.999))) / count);
  });
  return range(count).map((point) => columns.map((column) => column[point]));
}

const RANGES: Vocabulary = {
  keyOf: keysByPattern({
    key: /^(key|param(eter)?s?|name)$/,
    low: /^(low(er)?|min(imum)?|from)$/,
    high: /^(high|upper|max(imum)?|to)$/,
  }),
  expected: "key, low and high",
};

const POINTS: Vocabulary = {
  keyOf: (name) => (isParameter(name) ? spelled(name) : undefined),
  expected: "configuration keys, written as section.key",
};

export interface Range {
  key: string;
  low: number;
  high: number;
}

function rangesIn(rows: Row[], keyOf: (row: Row) => string): Range[] {
  const keys = rows.map(keyOf);
  return rows.map((row, n) => {
    if (keys.indexOf(keys[n]) !== n) throw row.error(`has ${keys[n]} twice`);
    if (!(row.number("low") < row.number("high"))) throw row.error("low must be below high");
    return { key: keys[n], low: row.number("low"), high: row.number("high") };
  });
}

/** A prior. Its keys need not be ours. */
export async function readRanges(path: string, remarks = noRemarks()): Promise<Range[]> {
  const rows = rowsUnderHeader(path, await readLines(path), RANGES, (header) => header.known === 3, remarks);
  if (!rows) throw new InputError(`${path}: expected the header key, low, high`);
  return rangesIn(rows, (row) => row.text("key"));
}

function fromRanges(rows: Row[], path: string, { points = 10 * rows.length, seed = 0 }: Hypercube): Design {
  const given = rangesIn(rows, (row) => {
    if (!isParameter(row.text("key")))
      throw row.error(`"${row.text("key")}" is no configuration key; expected section.key`);
    return spelled(row.text("key"));
  });
  const keys = given.map(({ key }) => key);
  // Each whole number of a range gets an equal share of it.
  const ranges = given.map(({ key, low, high }): [number, number] =>
    isWhole(key) ? [Math.ceil(low), Math.floor(high) + 1] : [low, high],
  );
  return {
    keys,
    points: latinHypercube(ranges, points, seed).map((values, n) => ({
      values: values.map((x, k) => String(isWhole(keys[k]) ? Math.floor(x) : rounded(x, 7))),
      source: `${path}, point ${n}`,
    })),
  };
}

/** Spreadsheets write TRUE, .5 and 1E-3. */
const plain = (text: string): string =>
  Number.isFinite(toNumber(text))
    ? String(toNumber(text))
    : text.replace(/^(true|false)$/i, (word) => word.toLowerCase());

function fromPoints(rows: Row[], path: string): Design {
  const keys = rows[0].header.keys.filter((key) => key !== undefined);
  const points = rows.map((row) => {
    const empty = keys.find((key) => row.text(key) === "");
    if (empty) throw row.error(`${empty} is empty`);
    return { values: keys.map((key) => plain(row.text(key))), source: `${path}, line ${row.line.number}` };
  });
  return { keys, points };
}

export async function readDesign(path: string, hypercube: Hypercube = {}, remarks = noRemarks()): Promise<Design> {
  const lines = await readLines(path);
  const ranges = rowsUnderHeader(path, lines, RANGES, (header) => header.known === 3, remarks);
  if (ranges) return fromRanges(ranges, path, hypercube);
  // A line with a number in it is a row, such as a range under a header that is not known.
  const isHeader = ({ names }: Header): boolean => names.every((name) => Number.isNaN(toNumber(name)));
  const rows = rowsUnderHeader(path, lines, POINTS, isHeader, remarks);
  if (!rows)
    throw lineError(
      path,
      lines.find(({ data }) => data) ?? { number: 1 },
      "expected a header of configuration keys, such as medium.eta_over_s; or the header key, low, high",
    );
  if ((hypercube.points ?? hypercube.seed) !== undefined)
    throw new InputError(`${path}: lists its points; --points and --seed need the header key, low, high`);
  return fromPoints(rows, path);
}

/** The design as one system takes it: without the parameters of the others. */
export function designFor(system: string, { keys, points }: Design): Design {
  const own = keys.map((key) => [undefined, system].includes(systemOf(key)));
  return {
    keys: keys.filter((_, k) => own[k]),
    points: points.map(({ values, source }) => ({ values: values.filter((_, k) => own[k]), source })),
  };
}

/** So many of a posterior's points, each the farthest from those before it, so that they cover it. */
export function spreadOver({ keys, points }: Design, count: number): Design {
  const columns = keys.map((key, k) => {
    const values = points.map(({ values: own, source }) => {
      if (!Number.isFinite(toNumber(own[k]))) throw new InputError(`${source}: ${key} is ${own[k]}, not a number`);
      return toNumber(own[k]);
    });
    const spread = quantile(values, 0.95) - quantile(values, 0.05) || 1;
    return values.map((x) => x / spread);
  });
  // The farthest of all would be outliers, so the choice is among a few.
  const candidates = range(Math.min(5 * count, points.length)).map((n, _, all) =>
    Math.floor((n * points.length) / all.length),
  );
  const chosen = [candidates[0]];
  const gapOf = (n: number): number => Math.min(...chosen.map((m) => sum(columns.map((x) => (x[n] - x[m]) ** 2))));
  while (chosen.length < Math.min(count, candidates.length)) {
    const gaps = candidates.map(gapOf);
    if (Math.max(...gaps) === 0) break;
    chosen.push(candidates[gaps.indexOf(Math.max(...gaps))]);
  }
  const whole = (value: string, k: number): string => (isWhole(keys[k]) ? String(Math.round(toNumber(value))) : value);
  return { keys, points: chosen.map((n) => ({ ...points[n], values: points[n].values.map(whole) })) };
}
