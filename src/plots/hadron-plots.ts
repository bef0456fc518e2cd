import type { CurvePoint } from "../hadrons/counting/curves.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/tallies.js";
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

/** The spectra, flow and pseudorapidity distributions of one event or one class. */
export function hadronPlots(points: CurvePoint[]): PlotSpec[] {
  const plot = (wanted: RegExp, x: string, logarithmic = false): PlotSpec[] => {
    const own = points.filter(
      (point) => wanted.test(point.observable) && point.x_name === x && (x !== "pT" || point.x < 3),
    );
    const labelled = own.map((point) => ({ ...point, label: notationOf(point.observable).member }));
    return own.length > 0 ? plotOf(notationOf(own[0].observable).quantity, labelled, logarithmic) : [];
  };
  return [
    ...plot(/^invariant_yield_(pion|kaon|proton)$/, "pT", true),
    ...plot(/^invariant_yield_(Lambda|Xi|Omega|phi)$/, "pT", true),
    ...plot(/^v[234]\{2\}$/, "pT"),
    ...plot(/^v2\{2\}_/, "pT"),
    ...plot(/^dNch_deta$/, "eta"),
    ...plot(/^dET_deta$/, "eta"),
    ...plot(/^dN_dy_(kaon|proton|net_proton)$/, "y"),
    ...plot(/^R_/, "kT"),
    ...["pT", "phi"].flatMap((x) => [...plot(/^P_H/, x), ...plot(/^P_z/, x)]),
  ];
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
      ...IDENTIFIED_NAMES.map((name) => [name, short(`dN_dy_${name}`), short(`mean_pT_${name}`)]),
    ],
  ];
}
