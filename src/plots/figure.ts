// A figure in a document, which can be enlarged, and saved as SVG and as its numbers.

import { type CsvValue, toCsv } from "../formats/tables/csv.js";
import { cornerSvg } from "./corner-svg.js";
import { lineNumbers, lineSvg } from "./line-svg.js";
import { mapNumbers, mapSvg } from "./map-svg.js";
import type { FigureSpec, MapSpec } from "./specs.js";

/** In ms. A running event changes its plots far more often than anyone can read them. */
const REDRAW_DELAY = 200;
const FRAME_DELAY = 450;

function svgOf(spec: FigureSpec, frame = 0): SVGElement {
  if (spec.kind === "map") return mapSvg(spec, frame);
  return spec.kind === "corner" ? cornerSvg(spec) : lineSvg(spec);
}

function numbersOf(spec: FigureSpec, frame: number): Record<string, CsvValue>[] {
  if (spec.kind === "map") return mapNumbers(spec, frame);
  if (spec.kind !== "corner") return lineNumbers(spec);
  return spec.samples.map((point) => Object.fromEntries(spec.axes.map(({ label }, k) => [label, point[k]])));
}

const button = (textContent: string, onclick: () => void): HTMLButtonElement =>
  Object.assign(document.createElement("button"), { type: "button", textContent, onclick });

export class Figure {
  private readonly figure: HTMLElement;
  private drawn: Element;
  private frame: number;
  private pending?: ReturnType<typeof setTimeout>;

  constructor(
    parent: HTMLElement,
    private spec: FigureSpec,
  ) {
    this.frame = spec.kind === "map" ? spec.first : 0;
    this.figure = parent.appendChild(document.createElement("figure"));
    this.figure.className = spec.kind ?? "";
    this.drawn = this.figure.appendChild(svgOf(spec, this.frame));
    const markup = (): string => new XMLSerializer().serializeToString(svgOf(this.spec, this.frame));
    this.figure.appendChild(document.createElement("menu")).append(
      ...(spec.kind === "map" && spec.frames.length > 1 ? this.playControls(spec) : []),
      button("Enlarge", () => this.figure.classList.toggle("enlarged")),
      button("SVG", () => this.save("svg", "image/svg+xml", markup())),
      button("CSV", () => this.save("csv", "text/csv", toCsv(numbersOf(this.spec, this.frame)))),
    );
  }

  private playControls({ frames }: MapSpec): HTMLElement[] {
    const slider = Object.assign(document.createElement("input"), {
      type: "range",
      ariaLabel: "Time",
      max: frames.length - 1,
    });
    const show = (frame: number, goesOn: boolean): void => {
      clearTimeout(this.pending);
      this.frame = frame;
      slider.valueAsNumber = frame;
      this.redraw();
      if (goesOn && frame + 1 < frames.length) this.pending = setTimeout(() => show(frame + 1, true), FRAME_DELAY);
    };
    slider.valueAsNumber = this.frame;
    slider.oninput = () => show(slider.valueAsNumber, false);
    return [button("Play", () => show(0, true)), slider];
  }

  private save(extension: string, type: string, text: string): void {
    const href = URL.createObjectURL(new Blob([text], { type }));
    const { title, yLabel = "" } = { yLabel: undefined, ...this.spec };
    const name = `${yLabel} ${title}`.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "figure";
    Object.assign(document.createElement("a"), { href, download: `${name}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  private redraw(): void {
    this.pending = undefined;
    const drawn = svgOf(this.spec, this.frame);
    this.drawn.replaceWith(drawn);
    this.drawn = drawn;
  }

  update(spec: FigureSpec): void {
    this.spec = spec;
    this.pending ??= setTimeout(() => this.redraw(), REDRAW_DELAY);
  }

  destroy(): void {
    clearTimeout(this.pending);
    this.figure.remove();
  }
}
