import type { Remote } from "comlink";
import { eventPoints } from "../analysis/event-points.js";
import type { Vec3 } from "../math/tensor.js";
import { Figure } from "../plots/figure.js";
import { hadronPlots, hadronRows } from "../plots/hadron-plots.js";
import { setNotation } from "../plots/notation.js";
import { historyPlots, type PlotSpec, spectraPlots } from "../plots/specs.js";
import type { Summary } from "../report/summary.js";
import { byId, downloadLink, element } from "./dom.js";
import { fieldScales } from "./fields.js";
import type { Flights } from "./flights.js";
import { MapView } from "./map-view.js";
import type { PageWork } from "./page-work.js";
import type { Glyphs, Projection, View } from "./renderer.js";
import { Timeline } from "./timeline.js";
import { VolumeView } from "./volume-view.js";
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
  private maps: (MapView | VolumeView)[] = [];
  private readonly timeline = new Timeline(() => this.drawMaps());
  private state?: EventState;
  private flights?: Flights;
  /** The pictures that are being drawn, and those that wait for them. */
  private drawing: Promise<void> = Promise.resolve();
  private waiting?: Promise<void>;
  private readonly plots: Figure[] = [];
  private peakTemperature = 0;
  private probed?: Vec3;
  private probing = false;
  private closed = false;

  constructor(private readonly work: Remote<PageWork>) {}

  private openMaps(state: EventState): void {
    const redraw = (): Promise<void> => this.drawMaps();
    const render = (projection: Projection) => (view: View) => this.work.draw(projection, view);
    const slice = (up: 1 | 2): MapView =>
      new MapView(state, up, render(up === 1 ? "xy" : "xz"), redraw, (cell) => this.probe(cell));
    this.maps =
      state.grid.cells[2] > 1 ? [new VolumeView(state, render("volume"), redraw), slice(1), slice(2)] : [slice(1)];
    document.querySelector("main")?.classList.toggle("wide", this.maps.length > 1);
    byId("maps").replaceChildren(...this.maps.map((map) => map.figure));
    byId("probe").textContent = "Point at a cell, or focus a map and use the arrow keys, to see its numbers.";
  }

  private async probe(cell = this.probed): Promise<void> {
    this.probed = cell;
    if (!cell || this.probing || this.closed) return;
    this.probing = true;
    const isPast = this.timeline.instant?.frame !== undefined;
    const text = isPast ? "The numbers of a cell are read at the latest time." : await this.work.describe(cell);
    this.probing = false;
    if (!this.closed) setNotation(byId("probe"), text);
    if (this.probed !== cell) await this.probe();
  }

  private async drawNow(): Promise<void> {
    if (!this.state || this.closed) return;
    const field = byId<HTMLSelectElement>("field").selectedIndex;
    const { instant } = this.timeline;
    const scene = {
      ...instant,
      field,
      scale: fieldScales(this.peakTemperature)[field],
      contour: byId<HTMLInputElement>("contour").checked,
      glyphs: byId<HTMLSelectElement>("glyphs").value as Glyphs,
      flights: byId<HTMLInputElement>("flights").checked ? this.flights : undefined,
    };
    byId("clock").textContent =
      `${this.state.grid.coordinates === "milne" ? "τ" : "t"} = ${instant.time.toFixed(2)} fm`;
    await Promise.all(this.maps.map((map) => map.draw(scene)));
  }

  /** Calls that come while it draws are answered together. */
  drawMaps(): Promise<void> {
    this.waiting ??= this.drawing.then(() => {
      this.waiting = undefined;
      const drawn = this.drawNow();
      this.drawing = drawn.catch(() => {});
      return drawn;
    });
    return this.waiting;
  }

  async update(state: EventState): Promise<void> {
    const { progress, grid, warnings, profiles } = state;
    const milne = grid.coordinates === "milne";
    if (this.maps.length === 0) this.openMaps(state);
    this.peakTemperature = progress.history.rows.reduce((most, row) => Math.max(most, row.max_temperature), 0);
    this.state = state;
    this.timeline.update(state.times, progress.time);
    showWarnings(warnings);
    const specs: PlotSpec[] = [...profiles, ...historyPlots(progress.history.rows, milne).slice(0, 4)];
    for (const [n, spec] of specs.entries()) {
      if (this.plots[n]) this.plots[n].update(spec);
      else this.plots[n] = new Figure(byId("history"), spec);
    }
    await Promise.all([this.drawMaps(), this.probe()]);
  }

  /** On a GPU the event is then replayed with them. */
  async showFlights(flights?: Flights): Promise<void> {
    if (!flights || !this.state) return;
    this.flights = flights;
    this.timeline.update(this.state.times, this.state.progress.time, true);
    if (this.state.adapter.software || matchMedia("(prefers-reduced-motion)").matches) await this.drawMaps();
    else void this.timeline.replay();
  }

  showResults(summary: Summary): void {
    const { warnings, hadrons, spectra_tables: spectra } = summary;
    const specs = [
      ...hadronPlots(eventPoints(summary)),
      ...(spectra ? spectraPlots({ differential: spectra.against_pt, integrated: spectra.against_rapidity }) : []),
    ];
    byId("hadrons").replaceChildren(...(hadrons ? hadronRows(hadrons).map(tableOf) : []));
    this.plots.push(...specs.map((spec) => new Figure(byId("spectra"), spec)));
    showWarnings(warnings);
  }

  close(): void {
    this.closed = true;
    this.timeline.close();
    for (const plot of this.plots) plot.destroy();
    byId("maps").replaceChildren();
    byId("probe").replaceChildren();
    byId("hadrons").replaceChildren();
    showWarnings([]);
  }
}
