import type { CurvePoint } from "../hadrons/counting/curves.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/tallies.js";
import { shortNumber } from "./notation.js";
import type { Curve, PlotSpec } from "./specs.js";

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
  const xLabel = { pT: "p_T (GeV)", kT: "k_T (GeV)", eta: "η", phi: "φ" }[shown[0].x_name] ?? shown[0].x_name;
  return [{ title, xLabel, x, curves, logarithmic }];
}

/** The spectra, flow and pseudorapidity distributions of one event or one class. */
export function hadronPlots(points: CurvePoint[]): PlotSpec[] {
  const named = (labels: string[], observableOf: (label: string) => string): PlotPoint[] =>
    labels.flatMap((label) =>
      points.filter(({ observable }) => observable === observableOf(label)).map((point) => ({ ...point, label })),
    );
  const soft = (list: PlotPoint[]): PlotPoint[] => list.filter(({ x }) => x < 3);
  const common = ["pion", "kaon", "proton"];
  const spectrum = (name: string): string => `invariant_yield_${name}`;
  return [
    ...plotOf("dN / (2π p_T dp_T dy) after decays (GeV⁻²)", soft(named(common, spectrum)), true),
    ...plotOf("The same for strange hadrons", soft(named(["Lambda", "Xi", "Omega", "phi"], spectrum)), true),
    ...plotOf("Charged flow", soft(named(["v2", "v3", "v4"], (order) => `${order}{2}`))),
    ...plotOf("Identified v₂", soft(named(common, (name) => `v2{2}_${name}`))),
    ...plotOf(
      "Against pseudorapidity",
      named(["dNch_deta", "dET_deta"], (name) => name),
    ),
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
