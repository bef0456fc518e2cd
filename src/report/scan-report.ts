// A scan's observables against its parameters, and the health of its points.

import { observableOf } from "../analysis/catalogue.js";
import type { PlotSpec } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { classLabel } from "./comparison-plots.js";
import { reportDocument } from "./document.js";
import type { EnsembleSummary } from "./summary.js";

export interface ScanPoint {
  values: string[];
  summary?: Pick<EnsembleSummary, "events" | "finished" | "warnings" | "observables">;
}

/** The first class and the middle one. */
function plotAgainst(name: string, key: string, column: number, points: ScanPoint[]): PlotSpec {
  const rows = points.map(({ summary }) => summary?.observables.filter(({ observable }) => observable === name) ?? []);
  const all = [...new Set(rows.flat().map(classLabel))];
  const curves = [...new Set([all[0], all[all.length >> 1]])].map((label) => {
    const own = rows.map((found) => found.find((row) => classLabel(row) === label));
    return {
      label,
      form: "points" as const,
      values: own.map((row) => row?.value ?? null),
      errors: own.map((row) => row?.error ?? null),
    };
  });
  return { title: plainSymbol(name), xLabel: key, x: points.map(({ values }) => Number(values[column])), curves };
}

export function scanReport(keys: string[], points: ScanPoint[], warnings: string[]): string {
  const names = [
    ...new Set(points.flatMap(({ summary }) => summary?.observables.map(({ observable }) => observable) ?? [])),
  ];
  const shown = names.filter((observable) => observableOf({ observable }).core && observableOf({ observable }).plot);
  const sections = keys.flatMap((key, column) =>
    points.every(({ values }) => Number.isFinite(Number(values[column])))
      ? [{ title: `Against ${key}`, plots: shown.map((name) => plotAgainst(name, key, column, points)) }]
      : [],
  );
  const health = points.map(({ values, summary }, n) => [
    n,
    ...values,
    `${summary?.finished ?? 0} of ${summary?.events ?? "?"}`,
    summary?.warnings.length ?? 0,
  ]);
  return reportDocument(`A scan of ${points.length} points`, warnings, [
    ...sections,
    { title: "Points", table: [["point", ...keys, "finished events", "warnings"], ...health] },
  ]);
}
