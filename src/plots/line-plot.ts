import "./valid-locale.js";
import uPlot from "uplot";
import { clamp } from "../math/numerics.js";
import { setNotation, shortNumber } from "./notation.js";
import type { PlotSpec } from "./specs.js";

/** Okabe and Ito's colours, which stay distinct with colour blindness. */
const COLOURS = ["#e69f00", "#56b4e9", "#1fbf92", "#cc79a7", "#d55e00", "#c9bd2a"];
const HEIGHT = 230;

export class LinePlot {
  private readonly plot: uPlot;
  private readonly observer: ResizeObserver;
  private readonly figure = document.createElement("figure");

  constructor(
    parent: HTMLElement,
    private spec: PlotSpec,
  ) {
    const caption = this.figure.appendChild(document.createElement("figcaption"));
    setNotation(caption, spec.title);
    parent.append(this.figure);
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
        height: HEIGHT,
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
          { ...axis, size: 58, ...(spec.logarithmic ? decadesOnly : {}) },
        ],
        series: [
          { label: "", value },
          ...spec.curves.map(({ label, dashed, errors }, n) => ({
            label,
            value,
            stroke: COLOURS[n % COLOURS.length],
            width: 2,
            dash: dashed ? [6, 5] : undefined,
            spanGaps: true,
            points: { show: Boolean(errors) },
          })),
        ],
        hooks: { draw: [(plot) => this.drawErrors(plot)] },
      },
      this.data(),
      this.figure,
    );
    for (const [n, label] of [...this.figure.querySelectorAll(".u-label")].entries())
      setNotation(label, spec.curves[n - 1]?.label ?? "");
    this.observer = new ResizeObserver(() => this.plot.setSize({ width: caption.clientWidth, height: HEIGHT }));
    this.observer.observe(caption);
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

  private drawErrors(plot: uPlot): void {
    for (const [n, { values, errors = [] }] of this.spec.curves.entries()) {
      plot.ctx.fillStyle = COLOURS[n % COLOURS.length];
      for (const [i, error] of errors.entries()) {
        const value = values[i];
        if (!error || value === null) continue;
        const [top, bottom] = [value + error, value - error].map((y) =>
          clamp(plot.valToPos(y, "y", true) || 1e9, plot.bbox.top, plot.bbox.top + plot.bbox.height),
        );
        plot.ctx.fillRect(plot.valToPos(this.spec.x[i], "x", true) - 1, top, 2, bottom - top);
      }
    }
  }

  update(spec: PlotSpec): void {
    this.spec = spec;
    this.plot.setData(this.data());
  }

  destroy(): void {
    this.observer.disconnect();
    this.plot.destroy();
    this.figure.remove();
  }
}
