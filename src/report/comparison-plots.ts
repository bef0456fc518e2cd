// The model beside data, as the field draws it: points, a band, and their ratio underneath.

import { observableOf } from "../analysis/catalogue.js";
import type { Curve, PlotSpec } from "../plots/specs.js";
import { axisLabel, notationOf } from "../plots/symbols.js";
import type { Section } from "./document.js";
import type { ComparedPoint } from "./summary.js";

export const CENTRALITY = "centrality (%)";
export const classLabel = ({ cent_low, cent_high }: { cent_low: number; cent_high: number }): string =>
  `${cent_low}–${cent_high}%`;

/** The comparisons that share a plot: one quantity against centrality, or one class of it against another x. */
export function panelOf(point: ComparedPoint): string {
  const { quantity } = notationOf(point.observable);
  return point.x === undefined
    ? quantity
    : `${quantity} against ${axisLabel(point.x_name ?? "").replace(" (GeV)", "")}, ${classLabel(point)}`;
}

const xOf = (point: ComparedPoint): number => point.x ?? (point.cent_low + point.cent_high) / 2;

function panel(title: string, points: ComparedPoint[]): PlotSpec {
  const x = [...new Set(points.map(xOf))].sort((a, b) => a - b);
  const names = [...new Set(points.map(({ observable }) => observable))];
  const logarithmic =
    observableOf(points[0]).isYield &&
    !["eta", "y"].includes(points[0].x_name ?? "") &&
    points.every(({ data }) => data > 0);
  const curves = (form: Curve["form"], listed: boolean, pick: (point: ComparedPoint) => number[]): Curve[] =>
    names.map((name, colour) => {
      const own = x.map((at) => points.find((point) => point.observable === name && xOf(point) === at));
      const [values, errors] = [0, 1].map((k) =>
        own.map((point) => (point && pick(point)[0] !== 0 ? pick(point)[k] : null)),
      );
      return { label: listed ? notationOf(name).member : "", form, colour, values, errors };
    });
  return {
    title,
    xLabel: axisLabel(points[0].x_name ?? CENTRALITY),
    x,
    logarithmic,
    curves: [
      ...curves("band", true, (p) => [p.model, p.model_error]),
      ...curves("points", false, (p) => [p.data, p.data_error]),
    ],
    ratios: [
      { label: "", dashed: true, colour: 5, values: x.map(() => 1) },
      ...curves("band", false, (p) => [
        p.model / p.data,
        Math.hypot(p.model_error, (p.model * p.data_error) / p.data) / Math.abs(p.data),
      ]),
    ],
  };
}

export function comparisonSections(points: ComparedPoint[]): Section[] {
  if (points.length === 0) return [];
  const credits = [...new Set(points.map(({ credit }) => credit))].join("; ");
  return [
    {
      title: "Comparison with data",
      text: `Points are data, and bands the model with its statistical error. A ratio's band has both errors.\nData: ${credits}`,
      plots: [...new Set(points.map(panelOf))].map((title) =>
        panel(
          title,
          points.filter((point) => panelOf(point) === title),
        ),
      ),
    },
  ];
}
