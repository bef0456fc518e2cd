import { sum } from "../math/numerics.js";
import type { ClassRow } from "../report/summary.js";
import type { EventRow } from "./event-row.js";

export const DEFAULT_EDGES = [0, 5, 10, 20, 30, 40, 50, 60, 70, 80, 100];

/** The mean and its standard error; one value gives no error, and none gives no mean. */
function meanOf(values: number[]): [number?, number?] {
  const n = values.length;
  if (n === 0) return [];
  const mean = sum(values) / n;
  return [mean, n > 1 ? Math.sqrt(sum(values.map((x) => (x - mean) ** 2)) / (n * (n - 1))) : undefined];
}

/** v{2} = sqrt(<v^2>) */
function rootMeanSquare(values: number[]): [number?, number?] {
  const [square, error] = meanOf(values.map((v) => v * v));
  return square === undefined ? [] : [Math.sqrt(square), error && error / (2 * Math.sqrt(square))];
}

/** Classes are percentiles of the initial entropy among the finished events. Empty events count only in dN/dy. */
export function centralityClasses(rows: EventRow[], species: string[], edges: number[]): ClassRow[] {
  const ranked = rows
    .filter((row) => row.status === "finished")
    .sort((a, b) => Number(b.initial_entropy) - Number(a.initial_entropy) || a.event - b.event);
  return edges.slice(1).flatMap((to, n) => {
    const members = ranked.filter((_, rank) => {
      const percentile = (100 * (rank + 0.5)) / ranked.length;
      return percentile >= edges[n] && percentile < to;
    });
    return species.map((name) => {
      const emitting = members.filter((row) => Number(row[`${name}_dn_dy`]) > 0);
      const values = (of: EventRow[], key: string): number[] => of.map((row) => Number(row[`${name}_${key}`]));
      const estimates = {
        dn_dy: meanOf(values(members, "dn_dy")),
        mean_pt: meanOf(values(emitting, "mean_pt")),
        ...Object.fromEntries(["v2", "v3", "v4"].map((key) => [key, rootMeanSquare(values(emitting, key))])),
      };
      const columns = Object.entries(estimates).flatMap(([key, [value, error]]) => [
        [key, value],
        [`${key}_error`, error],
      ]);
      return { from: edges[n], to, species: name, events: members.length, ...Object.fromEntries(columns) };
    });
  });
}
