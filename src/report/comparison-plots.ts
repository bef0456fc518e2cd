// The model beside data, as the field draws it: points, a band, and their ratio underneath.

import { observableOf } from "../analysis/catalogue.js";
import { shortNumber } from "../plots/notation.js";
import type { Curve, PlotSpec } from "../plots/specs.js";
import { axisLabel, notationOf } from "../plots/symbols.js";
import type { Section } from "./document.js";
import type { ComparedPoint } from "./summary.js";

export const CENTRALITY = "centrality (%)";
export const classLabel = ({ cent_low, cent_high }: { cent_low: number; cent_high: number }): string =>
  `${cent_low}–${cent_high}%`;

/** The comparisons that share a plot: one quantity against centrality, or one class of it against another x. */
function panelOf(point: ComparedPoint): string {
  const { quantity } = notationOf(point.observable);
  return point.x === undefined
    ? quantity
    : `${quantity} against ${axisLabel(point.x_name ?? "").replace(" (GeV)", "")}, ${classLabel(point)}`;
}

const xOf = (point: ComparedPoint): number => point.x ?? (point.cent_low + point.cent_high) / 2;

/** Spectra that share a plot are set apart by this factor each. */
const SPECTRUM_SPACING = 10;

const distinct = <T>(values: T[]): T[] => [...new Set(values)];

function panel(title: string, points: ComparedPoint[]): PlotSpec {
  const [first] = points;
  const x = distinct(points.map(xOf)).sort((a, b) => a - b);
  const names = distinct(points.map(({ observable }) => observable));
  const logarithmic =
    observableOf(first).isYield && !["eta", "y"].includes(first.x_name ?? "") && points.every(({ data }) => data > 0);
  const scaleOf = (colour: number): number => (logarithmic && first.x_name === "pT" ? SPECTRUM_SPACING ** -colour : 1);
  const curveOf = (
    own: ComparedPoint[],
    pick: (point: ComparedPoint) => number[],
  ): Pick<Curve, "values" | "errors"> => {
    const picked = x.map((at) => own.find((point) => xOf(point) === at)).map((point) => point && pick(point));
    return { values: picked.map((pair) => pair?.[0] ?? null), errors: picked.map((pair) => pair?.[1] ?? null) };
  };
  const curves: Curve[] = [];
  const ratios: Curve[] = [{ label: "", dashed: true, colour: 7, values: x.map(() => 1) }];
  for (const [colour, name] of names.entries()) {
    const own = points.filter(({ observable }) => observable === name);
    const scale = scaleOf(colour);
    const label = notationOf(name).member + (scale === 1 ? "" : ` × ${shortNumber(scale)}`);
    curves.push({
      label,
      name: `${label}: model`,
      form: "band",
      colour,
      ...curveOf(own, (p) => [scale * p.model, scale * p.model_error]),
    });
    for (const credit of distinct(own.map((point) => point.credit))) {
      const measured = own.filter((point) => point.credit === credit);
      curves.push({
        label: "",
        name: `${label}: ${credit}`,
        form: "points",
        colour,
        ...curveOf(measured, (p) => [scale * p.data, scale * p.data_error]),
      });
      const ratio = (p: ComparedPoint): number[] => [
        p.model / p.data,
        Math.hypot(p.model_error, (p.model * p.data_error) / p.data) / Math.abs(p.data),
      ];
      ratios.push({ label: "", form: "band", colour, ...curveOf(measured, ratio) });
    }
  }
  return {
    title: first.x === undefined ? "Against centrality" : classLabel(first),
    yLabel: first.x === undefined ? title : notationOf(first.observable).quantity,
    xLabel: axisLabel(first.x_name ?? CENTRALITY),
    x,
    logarithmic,
    curves,
    ratios,
    credits: distinct(points.map(({ credit }) => `Data: ${credit}`)),
  };
}

/** What a report shows of a comparison. */
export interface Compared {
  points: ComparedPoint[];
  observables?: { observable: string; points: number; chi2_per_point: number; rms: number }[];
  not_compared?: { observable: string; reason: string }[];
}

export function comparisonSections(
  { points, observables = [], not_compared = [] }: Compared,
  band = "the model with its statistical error",
): Section[] {
  if (points.length === 0) return [];
  const rows = observables.map((one) => [
    one.observable,
    one.points,
    one.chi2_per_point.toFixed(2),
    `${(100 * one.rms).toFixed(1)}%`,
  ]);
  const left = distinct(not_compared.map(({ observable, reason }) => `${observable}: ${reason.replace(/ = \S+/, "")}`));
  return [
    {
      title: "Comparison with data",
      note: `Points are data, and bands ${band}. A ratio's band has both errors.`,
      plots: distinct(points.map(panelOf)).map((title) =>
        panel(
          title,
          points.filter((point) => panelOf(point) === title),
        ),
      ),
    },
    ...(rows.length > 0
      ? [{ title: "Agreement", table: [["observable", "points", "χ² per point", "rms deviation"], ...rows] }]
      : []),
    ...(left.length > 0 ? [{ title: "Not compared", text: left.join("\n") }] : []),
  ];
}
