// A figure in a document, which can be enlarged, and saved as SVG and as its numbers.

import { toCsv } from "../formats/tables/csv.js";
import { figureSvg } from "./figure-svg.js";
import type { PlotSpec } from "./specs.js";

/** In ms. A running event changes its plots far more often than anyone can read them. */
const REDRAW_DELAY = 200;

function numbersOf({ x, xLabel, curves }: PlotSpec): string {
  const rows = curves.flatMap(({ label, name = label, values, errors }) =>
    values.flatMap((value, n) =>
      value === null ? [] : [{ curve: name, [xLabel]: x[n], value, error: errors?.[n] ?? undefined }],
    ),
  );
  return toCsv(rows);
}

export class LinePlot {
  private readonly figure: HTMLElement;
  private drawn: Element;
  private pending?: ReturnType<typeof setTimeout>;

  constructor(
    parent: HTMLElement,
    private spec: PlotSpec,
  ) {
    this.figure = parent.appendChild(document.createElement("figure"));
    this.drawn = this.figure.appendChild(figureSvg(spec));
    const actions = {
      Enlarge: () => this.figure.classList.toggle("enlarged"),
      SVG: () => this.save("svg", "image/svg+xml", new XMLSerializer().serializeToString(figureSvg(this.spec))),
      CSV: () => this.save("csv", "text/csv", numbersOf(this.spec)),
    };
    const menu = this.figure.appendChild(document.createElement("menu"));
    for (const [textContent, onclick] of Object.entries(actions))
      menu.append(Object.assign(document.createElement("button"), { type: "button", textContent, onclick }));
  }

  private save(extension: string, type: string, text: string): void {
    const href = URL.createObjectURL(new Blob([text], { type }));
    const name = this.spec.title.replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "figure";
    Object.assign(document.createElement("a"), { href, download: `${name}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }

  update(spec: PlotSpec): void {
    this.spec = spec;
    this.pending ??= setTimeout(() => {
      this.pending = undefined;
      const drawn = figureSvg(this.spec);
      this.drawn.replaceWith(drawn);
      this.drawn = drawn;
    }, REDRAW_DELAY);
  }

  destroy(): void {
    clearTimeout(this.pending);
    this.figure.remove();
  }
}
