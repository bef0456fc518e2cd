import type { Curve } from "./specs.js";
import "./valid-locale.js";
import uPlot from "uplot";
import { clamp } from "../math/numerics.js";
import { setNotation, shortNumber } from "./notation.js";
import type { PlotSpec } from "./specs.js";

/** Okabe and Ito's colours, which stay distinct with colour blindness. */
const COLOURS = ["#e69f00", "#56b4e9", "#1fbf92", "#cc79a7", "#d55e00", "#c9bd2a"];
const HEIGHT = 230;
const RATIO_HEIGHT = 145;

const colourOf = ({ colour }: Curve, n: number): string => COLOURS[(colour ?? n) % COLOURS.length];

export class LinePlot {
  private readonly plot: uPlot;
  private readonly observer: ResizeObserver;
  private readonly figure: HTMLElement;
  private readonly lower?: LinePlot;

  /** With `above`, it is the ratio under that figure's plot. */
  constructor(
    parent: HTMLElement,
    private spec: PlotSpec,
    above?: HTMLElement,
  ) {
    this.figure = above ?? parent.appendChild(document.createElement("figure"));
    const caption = above?.querySelector("figcaption") ?? this.figure.appendChild(document.createElement("figcaption"));
    if (!above) setNotation(caption, spec.title);
    const height = above ? RATIO_HEIGHT : HEIGHT;
    const style = getComputedStyle(parent);
    const lines = { stroke: style.getPropertyValue("--line"), width: 1 };
    const axis: uPlot.Axis = {
      stroke: style.getPropertyValue("--muted"),
      grid: lines,
      ticks: lines,
      values: (_, ticks) => ticks.map((tick) => (tick === null ? "" : shortNumber(tick, 5))),
    };
    const filter = (_: uPlot, ticks: number[]): (number | null)[] =>
      ticks.map((tick) => (/^1e/.test(tick.toExponential(0)) ? tick : null));
    const decadesOnly = { grid: { ...lines, filter }, ticks: { ...lines, filter } };
    const value = (_: uPlot, x: number | null): string => (x === null ? "" : shortNumber(x, 4));
    const yScale: uPlot.Scale = { distr: spec.logarithmic ? 3 : 1 };
    if (!spec.logarithmic && spec.curves.some(({ errors }) => errors)) yScale.range = () => this.rangeWithErrors();
    this.plot = new uPlot(
      {
        width: 300,
        height,
        legend: { show: !above },
        scales: { x: { time: false }, y: yScale },
        axes: [
          {
            ...axis,
            label: spec.xLabel.replace("_T", "T"),
            labelSize: 16,
            space: 36,
            size: 30,
            labelFont: "12px system-ui, sans-serif",
          },
          {
            ...axis,
            label: above ? "model / data" : spec.ratios && " ",
            labelSize: spec.ratios || above ? 14 : 0,
            labelFont: "11px system-ui, sans-serif",
            size: 58,
            space: above ? 16 : 30,
            ...(spec.logarithmic ? decadesOnly : {}),
          },
        ],
        series: [
          { label: "", value },
          ...spec.curves.map((curve, n) => ({
            label: curve.label,
            value,
            class: curve.label ? undefined : "unlisted",
            stroke: colourOf(curve, n),
            width: curve.form === "points" ? 0 : 2,
            dash: curve.dashed ? [6, 5] : undefined,
            spanGaps: true,
            points:
              curve.form === "points"
                ? { show: true, size: 6, width: 1, stroke: "#222", fill: colourOf(curve, n) }
                : { show: Boolean(curve.errors) && !curve.form },
          })),
        ],
        hooks: { draw: [(plot) => this.drawErrors(plot)] },
      },
      this.data(),
      this.figure,
    );
    for (const [n, label] of [...this.plot.root.querySelectorAll(".u-label")].entries())
      setNotation(label, spec.curves[n - 1]?.label ?? "");
    this.observer = new ResizeObserver(() => this.plot.setSize({ width: caption.clientWidth, height }));
    this.observer.observe(caption);
    if (!spec.ratios) return;
    this.lower = new LinePlot(
      parent,
      { ...spec, curves: spec.ratios, ratios: undefined, logarithmic: false },
      this.figure,
    );
    this.figure.append(this.plot.root.querySelector(".u-legend") as Element);
  }

  private data(): uPlot.AlignedData {
    return [this.spec.x, ...this.spec.curves.map((curve) => curve.values)];
  }

  private rangeWithErrors(): uPlot.Range.MinMax {
    let low = Number.POSITIVE_INFINITY;
    let high = Number.NEGATIVE_INFINITY;
    for (const { values, errors } of this.spec.curves) {
      for (const [i, value] of values.entries()) {
        if (value === null) continue;
        low = Math.min(low, value - (errors?.[i] || 0));
        high = Math.max(high, value + (errors?.[i] || 0));
      }
    }
    return low <= high ? uPlot.rangeNum(low, high, 0.1, true) : [0, 1];
  }

  private drawErrors({ ctx, bbox, valToPos }: uPlot): void {
    for (const [n, curve] of this.spec.curves.entries()) {
      const bars = (curve.errors ?? []).flatMap((error, i) => {
        const value = curve.values[i];
        if (!error || value === null) return [];
        const [top, bottom] = [value + error, value - error].map((y) =>
          clamp(valToPos(y, "y", true) || 1e9, bbox.top, bbox.top + bbox.height),
        );
        return [{ x: valToPos(this.spec.x[i], "x", true), top, bottom }];
      });
      const isBand = curve.form === "band" && bars.length > 1;
      ctx.fillStyle = colourOf(curve, n) + (isBand ? "55" : "");
      ctx.beginPath();
      if (isBand) {
        for (const { x, top } of bars) ctx.lineTo(x, top);
        for (const { x, bottom } of bars.toReversed()) ctx.lineTo(x, bottom);
      } else for (const { x, top, bottom } of bars) ctx.rect(x - 1, top, 2, bottom - top);
      ctx.fill();
    }
  }

  update(spec: PlotSpec): void {
    this.spec = spec;
    this.plot.setData(this.data());
  }

  destroy(): void {
    this.lower?.destroy();
    this.observer.disconnect();
    this.plot.destroy();
    this.figure.remove();
  }
}
