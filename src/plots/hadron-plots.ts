import { observableOf } from "../analysis/catalogue.js";
import type { CurvePoint } from "../analysis/estimator.js";
import { speciesSymbol } from "../analysis/notation.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/families.js";
import { shortNumber } from "./notation.js";
import type { Curve, PlotSpec } from "./specs.js";
import { axisLabel, notationOf } from "./symbols.js";

export type PlotPoint = Pick<CurvePoint, "x" | "x_name" | "value" | "error"> & { label: string };

/** One plot of curves that share their x. */
export function plotOf(title: string, points: PlotPoint[], logarithmic = false): PlotSpec[] {
  const shown = points.filter(({ value }) => value !== undefined && (!logarithmic || value > 0));
  if (shown.every(({ value }) => value === 0)) return [];
  const x = [...new Set(shown.map((point) => point.x))].sort((a, b) => a - b);
  const curves = [...new Set(shown.map(({ label }) => label))].map((label): Curve => {
    const own = x.map((at) => shown.find((point) => point.label === label && point.x === at));
    const errors = own.some((point) => point?.error !== undefined)
      ? own.map((point) => point?.error ?? null)
      : undefined;
    return { label, values: own.map((point) => point?.value ?? null), errors };
  });
  return [{ title, xLabel: axisLabel(shown[0].x_name), x, curves, logarithmic }];
}

/** The rows that a report shows, by their plot. */
export function byPlot<Row extends { observable: string; x_name?: string }>(rows: Row[]): Map<string, Row[]> {
  const plots = new Map<string, Row[]>();
  for (const row of rows) {
    const { plot } = observableOf(row);
    if (plot && !plots.get(plot)?.push(row)) plots.set(plot, [row]);
  }
  return plots;
}

/** The curves of one event or one class. */
export function hadronPlots(points: CurvePoint[]): PlotSpec[] {
  const soft = points.filter(({ x_name, x }) => x_name !== "pT" || x <= 3);
  return [...byPlot(soft).values()].flatMap((own) => {
    const labelled = own.map((point) => ({ ...point, label: notationOf(point.observable).member }));
    const logarithmic = observableOf(own[0]).isYield && ["pT", "M"].includes(own[0].x_name);
    return plotOf(notationOf(own[0].observable).quantity, labelled, logarithmic);
  });
}

/** The same event's numbers at mid-rapidity, as two tables. */
export function hadronRows(hadrons: Record<string, number>): (string | number)[][][] {
  const short = (key: string): string => shortNumber(hadrons[key]);
  const overall = {
    dNch_deta: "dNch/dη",
    dET_deta: "dET/dη (GeV)",
    "v2{2}": "v₂",
    "v3{2}": "v₃",
    "v4{2}": "v₄",
    energy_ratio: "energy over the surface's",
  };
  return [
    [Object.values(overall), Object.keys(overall).map(short)],
    [
      ["species", "dN/dy", "⟨pT⟩ (GeV)"],
      ...IDENTIFIED_NAMES.map((name) => [speciesSymbol(name), short(`dN_dy_${name}`), short(`mean_pT_${name}`)]),
    ],
  ];
}
