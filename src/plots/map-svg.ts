// One frame of a map as an SVG, with its axes and its colour bar.

import { contour, frame, plot, raster } from "@observablehq/plot";
import { range, rounded } from "../math/numerics.js";
import { PALETTES } from "./map-frame.js";
import { shortNumber } from "./notation.js";
import type { MapSpec } from "./specs.js";
import { addLabel, PLOT_STYLE, place, svgFigure } from "./svg.js";

const SIDE = 200;
const LEFT = 48;
const TOP = 24;
const BAR = 74;

const decoded = (text: string): number[] => Array.from(atob(text), (c) => c.charCodeAt(0));

const valuesOf = ({ frames, scale }: MapSpec, n: number): number[] =>
  decoded(frames[n].levels).map((level) =>
    level ? scale.range[0] + ((level - 1) / 254) * (scale.range[1] - scale.range[0]) : Number.NaN,
  );

export function mapSvg(spec: MapSpec, n: number): SVGElement {
  const { title, axes, scale, columns, frames } = spec;
  const [x, y] = axes;
  const values = valuesOf(spec, n);
  const outline = decoded(frames[n].outline);
  const box = {
    width: columns,
    height: values.length / columns,
    x1: x.range[0],
    x2: x.range[1],
    y1: y.range[0],
    y2: y.range[1],
  };
  const common = {
    height: SIDE + 28,
    marginTop: 6,
    marginBottom: 22,
    style: PLOT_STYLE,
    color: { type: "linear" as const, domain: scale.range, interpolate: PALETTES[scale.palette] },
  };
  const ticks = { label: null, ticks: 5, tickFormat: (tick: number) => shortNumber(tick) };
  const hasLine = box.width > 1 && box.height > 1 && outline.some((level) => level > 128);
  const picture = plot({
    ...common,
    width: LEFT + SIDE + 8,
    marginLeft: LEFT,
    marginRight: 8,
    x: { ...ticks, domain: x.range },
    y: { ...ticks, domain: y.range },
    marks: [
      frame({ fill: "#cdd0d6" }),
      raster(values, box),
      hasLine ? contour(outline, { ...box, thresholds: [128], stroke: "#19c3d8", strokeWidth: 1.3 }) : null,
    ],
  });
  const [low, high] = scale.range;
  const shades = range(64).map((k) => low + ((k + 0.5) * (high - low)) / 64);
  const bar = plot({
    ...common,
    width: BAR - 14,
    marginLeft: 0,
    marginRight: BAR - 26,
    x: { axis: null },
    y: { ...ticks, axis: "right", domain: scale.range },
    marks: [raster(shades, { width: 1, height: 64, x1: 0, x2: 1, y1: low, y2: high })],
  });
  return svgFigure(`${title} at ${frames[n].label}`, LEFT + SIDE + 8 + BAR, (svg) => {
    addLabel(svg, frames[n].label, LEFT + SIDE / 2, 15).setAttribute("font-weight", "600");
    place(svg, picture, 0, TOP - 6);
    place(svg, bar, LEFT + SIDE + 10, TOP - 6);
    addLabel(svg, y.label, 13, TOP + SIDE / 2, -90);
    addLabel(svg, scale.label, LEFT + SIDE + BAR + 1, TOP + SIDE / 2, -90);
    addLabel(svg, x.label, LEFT + SIDE / 2, TOP + SIDE + 35);
    return TOP + SIDE + 41;
  });
}

/** They have the 255 levels of the picture. */
export function mapNumbers(spec: MapSpec, n: number): Record<string, number>[] {
  const { axes, columns, scale } = spec;
  const values = valuesOf(spec, n);
  const centre = (axis: number, i: number, count: number): number =>
    rounded(axes[axis].range[0] + ((i + 0.5) / count) * (axes[axis].range[1] - axes[axis].range[0]), 5);
  return values
    .map((value, i) => ({
      [axes[0].label]: centre(0, i % columns, columns),
      [axes[1].label]: centre(1, Math.floor(i / columns), values.length / columns),
      [scale.label]: rounded(value, 3),
    }))
    .filter((_, i) => !Number.isNaN(values[i]));
}
