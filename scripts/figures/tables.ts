import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import type { Curve, FigureSpec, PlotSpec } from "../../src/plots/specs.js";

/** Gives rows of panels. */
export type Drawing = (folders: string[]) => Promise<FigureSpec[][]>;

/** Empty cells are left out. */
export const readRows = <Row = Record<string, number>>(path: string): Row[] =>
  parse<Record<string, unknown>>(readFileSync(path), { columns: true, cast: true, comment: "#" }).map(
    (row) => Object.fromEntries(Object.entries(row).filter(([, value]) => value !== "")) as Row,
  );

export type Series = Omit<Curve, "values" | "errors"> & { points: { x: number; value?: number; error?: number }[] };

/** A plot of curves that each have an x of their own. */
export function plotOfSeries(spec: Omit<PlotSpec, "x" | "curves">, all: Series[]): PlotSpec {
  const x = [...new Set(all.flatMap(({ points }) => points.map((point) => point.x)))].sort((a, b) => a - b);
  const curves = all.map(({ points, ...curve }): Curve => {
    const own = x.map((at) => points.find((point) => point.x === at));
    const errors = points.some(({ error }) => error) ? own.map((point) => point?.error ?? null) : undefined;
    return { ...curve, values: own.map((point) => point?.value ?? null), errors };
  });
  return { ...spec, x, curves };
}
