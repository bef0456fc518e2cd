import type { Evolution } from "../evolution/evolution.js";
import { curvesOf, eventPoints } from "../hadrons/counting/curves.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import type { GubserFlow } from "../initial/gubser-flow.js";
import type { Vec3 } from "../math/tensor.js";
import { BOUNDARY_WARNING, initialWarnings } from "../output/summary.js";
import type { Store } from "../platform/store.js";
import { hadronPlots, hadronRows } from "../plots/hadron-plots.js";
import { LinePlot } from "../plots/line-plot.js";
import { setNotation } from "../plots/notation.js";
import { historyPlots, type PlotSpec, spectraPlots } from "../plots/specs.js";
import type { Summary } from "../report/summary.js";
import { byId, element } from "./dom.js";
import { fieldScales } from "./fields.js";
import { MapView } from "./map-view.js";
import { describeCell, exactFlow, profilePlots } from "./readouts.js";

/** Offers files for download, in place of those offered before. */
export function offerDownloads(files: [name: string, content: BlobPart][]): void {
  for (const link of byId("downloads").querySelectorAll("a")) URL.revokeObjectURL(link.href);
  byId("downloads").replaceChildren(
    ...files.map(([name, content]) =>
      element("a", { download: name, href: URL.createObjectURL(new Blob([content])) }, name),
    ),
  );
}

const showWarnings = (warnings: string[]): void =>
  byId("warnings").replaceChildren(...warnings.map((text) => element("li", {}, text)));

const tableOf = (rows: (string | number)[][]): HTMLElement =>
  element(
    "table",
    {},
    ...rows.map((row, n) => element("tr", {}, ...row.map((cell) => element(n === 0 ? "th" : "td", {}, String(cell))))),
  );

/** All that the page shows of one event. */
export class Display {
  private readonly maps: MapView[];
  private readonly plots: LinePlot[] = [];
  private readonly exact?: GubserFlow;
  private probed?: Vec3;
  private probing = false;
  private closed = false;

  private constructor(private readonly evolution: Evolution) {
    const axes: (1 | 2)[] = evolution.setup.grid.cells[2] > 1 ? [1, 2] : [1];
    this.maps = axes.map(
      (up) =>
        new MapView(
          evolution,
          up,
          () => this.drawMaps(),
          (cell) => this.probe(cell),
        ),
    );
    this.exact = exactFlow(evolution);
  }

  static async open(evolution: Evolution): Promise<Display> {
    const display = new Display(evolution);
    await Promise.all(display.maps.map((map) => map.renderer.compile()));
    document.querySelector("main")?.classList.toggle("wide", display.maps.length > 1);
    byId("maps").replaceChildren(...display.maps.map((map) => map.figure));
    byId("probe").textContent = "Point at a cell, or focus a map and use the arrow keys, to see its numbers.";
    return display;
  }

  private async probe(cell = this.probed): Promise<void> {
    this.probed = cell;
    if (!cell || this.probing || this.closed) return;
    this.probing = true;
    // A lost device is reported by the run itself.
    const text = await describeCell(this.evolution, cell).catch(() => "");
    this.probing = false;
    if (!this.closed) setNotation(byId("probe"), text);
    if (this.probed !== cell) await this.probe();
  }

  drawMaps(): void {
    const field = byId<HTMLSelectElement>("field").selectedIndex;
    const scale = fieldScales(this.evolution.progress.history.rows.at(-1)?.max_temperature ?? 0)[field];
    const [contour, ellipses] = ["contour", "ellipses"].map((id) => byId<HTMLInputElement>(id).checked);
    for (const map of this.maps) map.draw({ field, scale, contour, ellipses });
  }

  async update(): Promise<void> {
    const { evolution } = this;
    const { progress, setup } = evolution;
    const milne = setup.grid.coordinates === "milne";
    byId("clock").textContent = `${milne ? "τ" : "t"} = ${progress.time.toFixed(2)} fm`;
    this.drawMaps();
    showWarnings([...initialWarnings(evolution), ...(progress.touchedBoundary ? [BOUNDARY_WARNING] : [])]);
    const specs: PlotSpec[] = [
      ...(this.exact ? await profilePlots(evolution, this.exact) : []),
      ...historyPlots(progress.history.rows, milne).slice(0, 4),
    ];
    for (const [n, spec] of specs.entries()) {
      if (this.plots[n]) this.plots[n].update(spec);
      else this.plots[n] = new LinePlot(byId("history"), spec);
    }
    await this.probe();
  }

  showResults(
    store: Store,
    { warnings, hadrons, hadron_tables, polarisation_curves = [] }: Summary,
    spectra?: SpectraTables,
  ): void {
    const specs = [
      ...(hadron_tables ? hadronPlots(eventPoints(curvesOf(hadron_tables))) : []),
      ...hadronPlots(eventPoints(polarisation_curves)),
      ...(spectra ? spectraPlots(spectra) : []),
    ];
    byId("hadrons").replaceChildren(...(hadrons ? hadronRows(hadrons).map(tableOf) : []));
    this.plots.push(...specs.map((spec) => new LinePlot(byId("spectra"), spec)));
    showWarnings(warnings);
    offerDownloads(
      store
        .names()
        .sort()
        .map((name) => [name, store.read(name)]),
    );
  }

  close(): void {
    this.closed = true;
    for (const plot of this.plots) plot.destroy();
    byId("maps").replaceChildren();
    byId("probe").replaceChildren();
    byId("hadrons").replaceChildren();
    showWarnings([]);
  }
}
