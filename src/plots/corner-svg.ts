// The corner plot of a posterior: each parameter's density, and for each pair the regions that hold 68% and 95%.

import { areaY, contour, frame, type Markish, plot, type ScaleOptions } from "@observablehq/plot";
import { clamp, range, sum } from "../math/numerics.js";
import { shortNumber } from "./notation.js";
import type { CornerSpec } from "./specs.js";
import { addLabel, PLOT_STYLE, place, svgFigure } from "./svg.js";

const BINS = 24;
const CELL = 104;
const GAP = 6;
const MARGIN = 62;
const COLOUR = "#0072b2";

/** Over 1, 2, 1 along one axis, mirrored at the edges of the prior. */
const smoothed = (counts: number[], stride: number): number[] =>
  counts.map((count, n) => {
    const i = Math.floor(n / stride) % BINS;
    return (2 * count + counts[i > 0 ? n - stride : n] + counts[i < BINS - 1 ? n + stride : n]) / 4;
  });

/** The density above which this share lies. */
function levelHolding(share: number, counts: number[]): number {
  let left = share * sum(counts);
  for (const count of counts.toSorted((a, b) => b - a)) {
    left -= count;
    if (left <= 0) return count;
  }
  return 0;
}

function marksOf({ axes, samples }: CornerSpec, across: number, up: number): Markish[] {
  const [x1, x2] = axes[across].range;
  const [y1, y2] = axes[up].range;
  const binOf = (x: number, low: number, high: number): number =>
    clamp(Math.floor((BINS * (x - low)) / (high - low)), 0, BINS - 1);
  const counts = range(across === up ? BINS : BINS * BINS).map(() => 0);
  for (const point of samples)
    counts[binOf(point[across], x1, x2) + (across === up ? 0 : BINS * binOf(point[up], y1, y2))]++;
  if (across === up) {
    const heights = smoothed(counts, 1);
    const x = (_: number, n: number): number => x1 + (n / (BINS - 1)) * (x2 - x1);
    const y = (height: number): number => y1 + (0.92 * (y2 - y1) * height) / Math.max(...heights);
    return [areaY(heights, { x, y1, y2: y, fill: COLOUR, fillOpacity: 0.6 })];
  }
  const density = smoothed(smoothed(smoothed(smoothed(counts, 1), BINS), 1), BINS);
  const thresholds = [0.95, 0.68].map((share) => levelHolding(share, density));
  return [contour(density, { width: BINS, height: BINS, x1, x2, y1, y2, thresholds, fill: COLOUR, fillOpacity: 0.35 })];
}

export function cornerSvg(spec: CornerSpec): SVGElement {
  const { title, axes } = spec;
  const side = MARGIN + axes.length * CELL;
  // A label at the end of an axis would run into its neighbour's.
  const axisOver = ([low, high]: number[]): ScaleOptions => ({
    domain: [low, high],
    label: null,
    ticks: 3,
    tickSize: 3,
    tickFormat: (tick: number) => (Math.min(tick - low, high - tick) < 0.05 * (high - low) ? "" : shortNumber(tick)),
  });
  return svgFigure(title, side, (svg) => {
    for (const [up, { label, range: ends }] of axes.entries()) {
      for (const across of range(up + 1)) {
        const drawn = plot({
          width: MARGIN + CELL,
          height: CELL + MARGIN,
          marginLeft: MARGIN,
          marginBottom: MARGIN,
          marginTop: GAP,
          marginRight: GAP,
          style: { ...PLOT_STYLE, fontSize: "10px" },
          x: { ...axisOver(axes[across].range), tickRotate: -45, axis: up === axes.length - 1 ? "bottom" : null },
          y: { ...axisOver(ends), axis: across === 0 && up > 0 ? "left" : null },
          marks: [...marksOf(spec, across, up), frame({ strokeOpacity: 0.5 })],
        });
        place(svg, drawn, across * CELL, up * CELL);
      }
      if (up > 0) addLabel(svg, label, 14, (up + 0.5) * CELL, -90).setAttribute("font-size", "11");
      addLabel(svg, label, MARGIN + (up + 0.5) * CELL, side - 12).setAttribute("font-size", "11");
    }
    return side;
  });
}
