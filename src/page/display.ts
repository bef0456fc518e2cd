import type { Remote } from "comlink";
import { eventPoints } from "../analysis/event-points.js";
import type { Vec3 } from "../math/tensor.js";
import { hadronPlots, hadronRows } from "../plots/hadron-plots.js";
import { LinePlot } from "../plots/line-plot.js";
import { setNotation } from "../plots/notation.js";
import { historyPlots, type PlotSpec, spectraPlots } from "../plots/specs.js";
import type { Summary } from "../report/summary.js";
import { byId, downloadLink, element } from "./dom.js";
import { fieldScales } from "./fields.js";
import { MapView } from "./map-view.js";
import type { PageWork } from "./page-work.js";
import type { EventState } from "./watched-event.js";

/** Offers files for download, in place of those offered before. */
export function offerDownloads(files: File[]): void {
  for (const link of byId("downloads").querySelectorAll("a")) URL.revokeObjectURL(link.href);
  byId("downloads").replaceChildren(...files.map(downloadLink));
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
  private maps: MapView[] = [];
  private readonly plots: LinePlot[] = [];
  private peakTemperature = 0;
  private probed?: Vec3;
  private probing = false;
  private closed = false;

  constructor(private readonly work: Remote<PageWork>) {}

  private openMaps(state: EventState): void {
    const axes: (1 | 2)[] = state.grid.cells[2] > 1 ? [1, 2] : [1];
    this.maps = axes.map(
      (up) =>
        new MapView(
          state,
          up,
          (view) => this.work.draw(up, view),
          () => this.drawMaps(),
          (cell) => this.probe(cell),
        ),
    );
    document.querySelector("main")?.classList.toggle("wide", this.maps.length > 1);
    byId("maps").replaceChildren(...this.maps.map((map) => map.figure));
    byId("probe").textContent = "Point at a cell, or focus a map and use the arrow keys, to see its numbers.";
  }

  private async probe(cell = this.probed): Promise<void> {
    this.probed = cell;
    if (!cell || this.probing || this.closed) return;
    this.probing = true;
    const text = await this.work.describe(cell);
    this.probing = false;
    if (!this.closed) setNotation(byId("probe"), text);
    if (this.probed !== cell) await this.probe();
  }

  async drawMaps(): Promise<void> {
    const field = byId<HTMLSelectElement>("field").selectedIndex;
    const scale = fieldScales(this.peakTemperature)[field];
    const [contour, ellipses] = ["contour", "ellipses"].map((id) => byId<HTMLInputElement>(id).checked);
    await Promise.all(this.maps.map((map) => map.draw({ field, scale, contour, ellipses })));
  }

  async update(state: EventState): Promise<void> {
    const { progress, grid, warnings, profiles } = state;
    const milne = grid.coordinates === "milne";
    if (this.maps.length === 0) this.openMaps(state);
    this.peakTemperature = progress.history.rows.reduce((most, row) => Math.max(most, row.max_temperature), 0);
    byId("clock").textContent = `${milne ? "τ" : "t"} = ${progress.time.toFixed(2)} fm`;
    showWarnings(warnings);
    const specs: PlotSpec[] = [...profiles, ...historyPlots(progress.history.rows, milne).slice(0, 4)];
    for (const [n, spec] of specs.entries()) {
      if (this.plots[n]) this.plots[n].update(spec);
      else this.plots[n] = new LinePlot(byId("history"), spec);
    }
    await Promise.all([this.drawMaps(), this.probe()]);
  }

  showResults(summary: Summary): void {
    const { warnings, hadrons, spectra_tables: spectra } = summary;
    const specs = [
      ...hadronPlots(eventPoints(summary)),
      ...(spectra ? spectraPlots({ differential: spectra.against_pt, integrated: spectra.against_rapidity }) : []),
    ];
    byId("hadrons").replaceChildren(...(hadrons ? hadronRows(hadrons).map(tableOf) : []));
    this.plots.push(...specs.map((spec) => new LinePlot(byId("spectra"), spec)));
    showWarnings(warnings);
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
