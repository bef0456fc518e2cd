// Rivet's reference data: the Scatter2D of YODA 1, and the Estimate1D of YODA 2.

import type { Remarks } from "../../errors.js";
import { range, rounded } from "../../math/numerics.js";
import type { Line } from "../tables/text.js";
import { fieldsOf, lineError, numbersOf, toNumber } from "../tables/text.js";
import type { Series, SeriesPoint } from "./measurement.js";
import { combinedError } from "./measurement.js";

/** x, its two errors, y, and pairs of errors. */
function scatterPoint(line: Line, path: string): SeriesPoint {
  const numbers = numbersOf(line, path);
  if (numbers.length < 6) throw lineError(path, line, `has ${numbers.length} values; a point of a Scatter2D has 6`);
  const [x, below, above, value, ...errors] = numbers;
  const bin: SeriesPoint["bin"] = below + above > 0 ? [rounded(x - below, 6), rounded(x + above, 6)] : undefined;
  return { line: line.number, x, bin, value, error: combinedError([errors.slice(0, 2)]) };
}

/** A value and pairs of errors. The first row and the last are the overflows. */
function estimatePoints(rows: Line[], edges: number[], path: string): SeriesPoint[] {
  // Edges that are points, not bins, have only one row more.
  const binned = rows.length === edges.length + 1 && !/^[-+.\d]/.test(rows[rows.length - 1].data);
  if (rows.length !== edges.length + 1)
    throw lineError(path, rows[0], `has ${rows.length} rows for ${edges.length} edges`);
  return rows.slice(1, binned ? -1 : undefined).map((line, n) => {
    const [value, ...errors] = fieldsOf(line.data).map((field) =>
      Number.isFinite(toNumber(field)) ? toNumber(field) : undefined,
    );
    const sources = range(errors.length >> 1).map((k) => errors.slice(2 * k, 2 * k + 2));
    const where: Partial<SeriesPoint> = binned
      ? { x: (edges[n] + edges[n + 1]) / 2, bin: [edges[n], edges[n + 1]] }
      : { x: edges[n] };
    return { line: line.number, ...where, value, error: combinedError(sources) };
  });
}

export function yoda(path: string, lines: Line[], { warnings }: Remarks): Series[] {
  const all: Series[] = [];
  let open: { line: Line; type: string; name: string; rows: Line[]; edges: number[] } | undefined;
  for (const line of lines) {
    const [, type, name] = /^[#\s]*BEGIN YODA_(\w+)\s+(\S+)/.exec(line.text) ?? [];
    if (type) open = { line, type, name, rows: [], edges: [] };
    else if (!open) continue;
    else if (line.data.startsWith("Edges(A1)"))
      open.edges = (line.data.slice(10).match(/[-+.\de]+/g) ?? []).map(toNumber);
    else if (/^([-+]?[.\d]|nan)/.test(line.data)) open.rows.push(line);
    else if (/^[#\s]*END YODA/.test(line.text)) {
      const { rows, edges } = open;
      let points: SeriesPoint[] = [];
      if (open.type.startsWith("SCATTER2D")) points = rows.map((row) => scatterPoint(row, path));
      else if (/ESTIMATE(1D|_)/.test(open.type) && rows.length > 0) points = estimatePoints(rows, edges, path);
      if (points.length > 0)
        all.push({ line: open.line.number, name: open.name, qualifiers: [], credit: `Rivet, ${open.name}`, points });
      else
        warnings.push(
          `${path}, line ${open.line.number}: the ${open.type} ${open.name} is no curve of points, and is left out`,
        );
      open = undefined;
    }
  }
  if (open) throw lineError(path, open.line, "this object has no END; the file is cut off");
  return all;
}
