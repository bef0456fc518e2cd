// Rivet's reference data: the Scatter2D of YODA 1, and the Estimate1D of YODA 2.

import type { Remarks } from "../../errors.js";
import { range, rounded } from "../../math/numerics.js";
import type { Line } from "../tables/text.js";
import { fieldsOf, lineError, numbersOf, toNumber } from "../tables/text.js";
import type { Abscissa, Series, SeriesPoint } from "./measurement.js";
import { rangeIn } from "./measurement.js";

/** x, its two errors, y, and pairs of errors. */
function scatterPoint(line: Line, path: string): SeriesPoint {
  const numbers = numbersOf(line, path);
  if (numbers.length < 6) throw lineError(path, line, `has ${numbers.length} values; a point of a Scatter2D has 6`);
  const [x, below, above, value, ...errors] = numbers;
  const bin: Abscissa["bin"] = below + above > 0 ? [rounded(x - below, 6), rounded(x + above, 6)] : undefined;
  return { line: line.number, at: [{ x, bin }], value, errors: [{ label: "total", sides: errors.slice(0, 2) }] };
}

interface Block {
  line: Line;
  type: string;
  name: string;
  rows: Line[];
  edges: string[];
  labels: string[];
}

/** The items of a list in brackets, with or without quotes. */
const itemsOf = (text: string): string[] =>
  [...text.slice(text.indexOf("[") + 1, text.lastIndexOf("]")).matchAll(/"([^"]*)"|[^\s,"]+/g)].map(
    ([whole, quoted]) => quoted ?? whole,
  );

/** A value and pairs of errors. Bins have an overflow at each end; points, which are integers or text, only one before them. */
function estimatePoints({ type, rows, edges, labels }: Block, path: string): SeriesPoint[] {
  if (rows.length !== edges.length + 1)
    throw lineError(path, rows[0], `has ${rows.length} rows for ${edges.length} edges`);
  const binned = !/<[SI]>/.test(type);
  return rows.slice(1, binned ? -1 : undefined).map((line, n) => {
    const [value, ...sides] = fieldsOf(line.data).map((field) =>
      Number.isFinite(toNumber(field)) ? toNumber(field) : undefined,
    );
    const errors = range(sides.length >> 1).map((k) => ({
      label: labels[k] ?? "",
      sides: sides.slice(2 * k, 2 * k + 2),
    }));
    const point = toNumber(edges[n]);
    const bin: Abscissa["bin"] = binned
      ? [point, toNumber(edges[n + 1])]
      : Number.isNaN(point)
        ? rangeIn(edges[n])
        : undefined;
    const x = bin ? (bin[0] + bin[1]) / 2 : point;
    return { line: line.number, at: [{ x: Number.isFinite(x) ? x : undefined, bin }], value, errors };
  });
}

export function yoda(path: string, lines: Line[], { warnings }: Remarks): Series[] {
  const all: Series[] = [];
  let open: Block | undefined;
  for (const line of lines) {
    const [, type, name] = /^[#\s]*BEGIN YODA_(\S+)\s+(\S+)/.exec(line.text) ?? [];
    if (type) open = { line, type, name, rows: [], edges: [], labels: [] };
    else if (!open) continue;
    else if (line.data.startsWith("Edges(A1)")) open.edges = itemsOf(line.text);
    else if (line.data.startsWith("ErrorLabels")) open.labels = itemsOf(line.text);
    else if (/^([-+]?[.\d]|nan)/.test(line.data)) open.rows.push(line);
    else if (/^[#\s]*END YODA/.test(line.text)) {
      const { rows } = open;
      let points: SeriesPoint[] = [];
      if (open.type.startsWith("SCATTER2D")) points = rows.map((row) => scatterPoint(row, path));
      else if (/ESTIMATE(1D|_|<[DSI]>)/.test(open.type) && rows.length > 0) points = estimatePoints(open, path);
      // One that cannot be used keeps its number, so that --column counts as the file does.
      all.push({
        line: open.line.number,
        name: open.name,
        axes: [undefined],
        qualifiers: [],
        credit: `Rivet, ${open.name}`,
        points,
      });
      if (points.length === 0)
        warnings.push(
          `${path}, line ${open.line.number}: the ${open.type} ${open.name} is no curve of points, and is left out`,
        );
      open = undefined;
    }
  }
  if (open) throw lineError(path, open.line, "this object has no END; the file is cut off");
  return all;
}
