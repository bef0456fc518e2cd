// A plot as one SVG, with its labels, its legend and its credit inside.

import { areaY, dot, frame, line, type Markish, plot, ruleX } from "@observablehq/plot";
import type { CsvValue } from "../formats/tables/csv.js";
import { shortNumber } from "./notation.js";
import type { Curve, PlotSpec } from "./specs.js";
import { add, addLabel, PLOT_STYLE, place, svgFigure } from "./svg.js";

/** Okabe and Ito's colours, which stay distinct with colour blindness. */
const COLOURS = ["#e69f00", "#56b4e9", "#1fbf92", "#cc79a7", "#d55e00", "#c9bd2a", "#0072b2", "#888888"];
const WIDTH = 400;
const HEIGHT = 250;
const RATIO_HEIGHT = 115;
const MARGINS = { marginLeft: 68, marginRight: 14, marginTop: 8, marginBottom: 22 };
const LINE_HEIGHT = 17;
/** About the width of a letter of the legend. */
const LETTER = 6.6;

const colourOf = ({ colour }: Curve, n: number): string => COLOURS[(colour ?? n) % COLOURS.length];

function marksOf(curve: Curve, colour: string, xs: number[], logarithmic?: boolean): Markish[] {
  const points = curve.values.flatMap((y, n) => {
    if (y === null || !Number.isFinite(y) || (logarithmic && y <= 0)) return [];
    const error = curve.errors?.[n] || 0;
    // On a logarithmic axis, an error that reaches 0 is drawn a decade down.
    return [{ x: xs[n], y, y1: logarithmic && error >= y ? y / 10 : y - error, y2: y + error }];
  });
  const at = { x: "x", y: "y" };
  const between = { x: "x", y1: "y1", y2: "y2" };
  const bars = ruleX(points, { ...between, stroke: colour, strokeWidth: 1.5 });
  if (curve.form === "points")
    return [bars, dot(points, { ...at, r: 3, fill: colour, stroke: "currentColor", strokeWidth: 0.7 })];
  if (points.length === 1) return [bars, dot(points, { ...at, r: 6, symbol: "square", stroke: colour })];
  const drawn = line(points, {
    ...at,
    stroke: colour,
    strokeWidth: 1.8,
    strokeDasharray: curve.dashed ? "6 5" : undefined,
  });
  if (curve.form === "band") return [areaY(points, { ...between, fill: colour, fillOpacity: 0.3 }), drawn];
  return curve.errors ? [bars, drawn, dot(points, { ...at, r: 2, fill: colour })] : [drawn];
}

function panel(
  { x }: PlotSpec,
  curves: Curve[],
  height: number,
  { logarithmic = false, range = undefined as number[] | undefined } = {},
): Element {
  const ends = [Math.min(...x), Math.max(...x)];
  const tickFormat = (tick: number): string => shortNumber(tick, 5);
  const shown = curves.flatMap(({ values }) => values.filter((y): y is number => y !== null && y > 0));
  const isWide = logarithmic && Math.max(...shown) > 30 * Math.min(...shown);
  const decades = (tick: number): string => (/^1e/.test(tick.toExponential(0)) ? tickFormat(tick) : "");
  return plot({
    ...MARGINS,
    width: WIDTH,
    height,
    style: PLOT_STYLE,
    x: {
      label: null,
      domain: ends[0] < ends[1] ? ends : [(x[0] ?? 0) - 1, (x[0] ?? 0) + 1],
      ticks: 6,
      inset: 8,
      tickFormat,
    },
    y: {
      label: null,
      type: isWide ? "log" : "linear",
      domain: range,
      ticks: height / 45,
      inset: 8,
      grid: !isWide,
      tickFormat: isWide ? decades : tickFormat,
    },
    marks: [
      frame({ strokeOpacity: 0.6 }),
      ...curves.map((curve, n) => marksOf(curve, colourOf(curve, n), x, logarithmic)),
    ],
  });
}

/** Gives the height below it. */
function addLegend(svg: Element, curves: Curve[], top: number): number {
  let x = MARGINS.marginLeft;
  let y = top + LINE_HEIGHT;
  for (const [n, curve] of curves.entries()) {
    if (!curve.label) continue;
    const width = 30 + LETTER * curve.label.length;
    if (x + width > WIDTH && x > MARGINS.marginLeft) {
      x = MARGINS.marginLeft;
      y += LINE_HEIGHT;
    }
    add(svg, "rect", { x, y: y - 6, width: 14, height: 3, fill: colourOf(curve, n) });
    add(svg, "text", { x: x + 18, y }, curve.label);
    x += width;
  }
  return x === MARGINS.marginLeft ? top : y + 3;
}

export const lineSvg = (spec: PlotSpec): SVGElement =>
  svgFigure(spec.title, WIDTH, (svg) => {
    let top = 0;
    if (spec.yLabel) {
      top = LINE_HEIGHT;
      addLabel(svg, spec.title, WIDTH / 2, 13).setAttribute("font-weight", "600");
    }
    top = addLegend(svg, spec.curves, top);
    const addPanel = (drawn: Element, label: string, height: number): void => {
      place(svg, drawn, 0, top);
      addLabel(svg, label, 13, top + height / 2 - 7, -90);
      top += height;
    };
    addPanel(panel(spec, spec.curves, HEIGHT, spec), spec.yLabel ?? spec.title, HEIGHT);
    if (spec.ratios) addPanel(panel(spec, spec.ratios, RATIO_HEIGHT), "model / data", RATIO_HEIGHT);
    addLabel(svg, spec.xLabel, (MARGINS.marginLeft + WIDTH - MARGINS.marginRight) / 2, top + 13);
    top += LINE_HEIGHT + 2;
    for (const credit of spec.credits ?? []) {
      top += 12;
      add(svg, "text", { x: 4, y: top - 3, "font-size": 9.5 }).textContent = credit;
    }
    return top;
  });

export const lineNumbers = ({ x, xLabel, curves }: PlotSpec): Record<string, CsvValue>[] =>
  curves.flatMap(({ label, name = label, values, errors }) =>
    values.flatMap((value, n) =>
      value === null ? [] : [{ curve: name, [xLabel]: x[n], value, error: errors?.[n] ?? undefined }],
    ),
  );
