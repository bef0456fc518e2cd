import { eventPoints } from "../analysis/event-points.js";
import { RADIATION } from "../analysis/radiation.js";
import { SPIN } from "../analysis/spin.js";
import { toToml } from "../config/parse.js";
import { radiationOf } from "../config/radiation.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import type { Grid } from "../math/grid.js";
import { clamp, range } from "../math/numerics.js";
import type { HistoryRow } from "../observables/history.js";
import { MAP_FIELDS, mapSamples } from "../observables/maps.js";
import { hadronPlots, hadronRows } from "../plots/hadron-plots.js";
import { shortNumber } from "../plots/notation.js";
import { type ColourScale, historyPlots, spectraPlots } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { collisionTitle } from "./collision-title.js";
import { type MapSpec, reportDocument, type Section } from "./document.js";
import type { EmissionParts, ForeignSummary, Summary } from "./summary.js";

/** Each field at four of the times that were captured. */
function mapsOf(grid: Grid, captured: Float32Array, frozen: number): MapSpec[] {
  const columns = mapSamples(grid, 0).length;
  const size = columns * mapSamples(grid, 1).length;
  const stride = 1 + MAP_FIELDS * size;
  const frames = range(captured.length / stride).map((n) => captured.subarray(n * stride, (n + 1) * stride));
  if (frames.length === 0) return [];
  const first = frames[0][0];
  const last = frames[frames.length - 1][0];
  const nearest = (time: number): Float32Array =>
    frames.reduce((best, frame) => (Math.abs(frame[0] - time) < Math.abs(best[0] - time) ? frame : best));
  const chosen = [...new Set([0, 0.2, 0.5, 0.85].map((share) => nearest(first + share * (last - first))))];
  const hottest = Math.max(...chosen.map((frame) => Math.max(...frame.subarray(1, 1 + size))));
  const axes = ["x", "y"].map((name, axis) => ({
    label: `${name} (fm)`,
    range: [-0.5, 0.5].map((side) => side * grid.cells[axis] * grid.spacing[axis]),
  }));

  return range(MAP_FIELDS).flatMap((field) =>
    chosen.map((frame) => {
      const temperature = frame.subarray(1, 1 + size);
      const scales: ColourScale[] = [
        { label: "T (GeV)", range: [0, hottest], palette: "heat" },
        { label: "P_L/P_T", range: [0, 2], palette: "diverging" },
        { label: "P_xy/P", range: [-0.4, 0.4], palette: "diverging" },
      ];
      const scale = scales[field];
      const [low, high] = scale.range;
      const level = (value: number, i: number): number =>
        field > 0 && temperature[i] < 0.6 * frozen
          ? 0
          : 1 + Math.round(254 * clamp((value - low) / (high - low), 0, 1));
      const levels = btoa(String.fromCharCode(...frame.subarray(1 + field * size, 1 + (field + 1) * size).map(level)));
      return { title: `${scale.label} at ${frame[0].toFixed(2)} fm`, axes, scale, columns, levels };
    }),
  );
}

/** The hadrons and the thermal spectra, where the run has them. */
function emissionSections(
  { hadrons, hadron_tables, spectra, polarisation, polarisation_curves = [] }: EmissionParts,
  tables?: SpectraTables,
): Section[] {
  const sections: Section[] = [];
  if (hadrons && hadron_tables) {
    const [overall, identified] = hadronRows(hadrons);
    sections.push(
      { title: "Hadrons at mid-rapidity", table: overall },
      { title: "Identified hadrons", table: identified, plots: hadronPlots(eventPoints({ hadrons, hadron_tables })) },
    );
  }
  if (polarisation) {
    const names = SPIN.map(({ name }) => name);
    const table = [names.map(plainSymbol), names.map((name) => shortNumber(polarisation[name]))];
    sections.push({
      title: "Polarisation, without feed-down",
      table,
      plots: hadronPlots(eventPoints({ polarisation_curves })),
    });
  }
  if (spectra && tables) {
    const columns = ["dn_dy", "mean_pt", "v2", "v3", "v4"];
    const rows = Object.entries(spectra).map(([name, values]) => [
      name,
      ...columns.map((key) => shortNumber(Number(values[key]), 4)),
    ]);
    sections.push({
      title: "Thermal spectra, without decays",
      table: [["species", "dN/dy", "⟨pT⟩ (GeV)", "v₂", "v₃", "v₄"], ...rows],
      plots: spectraPlots(tables),
    });
  }
  return sections;
}

/** What was recorded of the fluid as it ran. */
export interface FluidRecord {
  history: HistoryRow[];
  maps: Float32Array;
}

function fluidSections({ config }: Summary, { history, maps }: FluidRecord): Section[] {
  const grid = config.grid as Grid;
  return [
    { title: "History", plots: historyPlots(history, grid.coordinates === "milne") },
    { title: "Maps at mid-rapidity", maps: mapsOf(grid, maps, config.freezeout.temperature) },
  ];
}

const isRadiation = ({ observable }: { observable: string }): boolean =>
  RADIATION.some(({ name }) => name === observable);

export function runReport(summary: Summary, spectra?: SpectraTables, fluid?: FluidRecord): string {
  const { status, final_time, steps, surface, adapter, safeguards, config, error, warnings } = summary;
  const counts = Object.values(safeguards).map((x) => (Number.isInteger(x) ? x : shortNumber(x)));
  return reportDocument(`${collisionTitle(config)}: one event`, error ? [error, ...warnings] : warnings, [
    {
      title: "Run",
      table: [
        ["status", "final time (fm)", "steps", "surface elements", "adapter"],
        [status, shortNumber(final_time, 4), steps, surface.elements, adapter],
      ],
    },
    ...(fluid ? fluidSections(summary, fluid) : []),
    ...emissionSections(summary, spectra),
    ...(radiationOf(config)
      ? [{ title: "Thermal radiation", plots: hadronPlots(eventPoints(summary).filter(isRadiation)) }]
      : []),
    { title: "Safeguards", table: [Object.keys(safeguards), counts] },
    { title: "Settings", text: toToml(config) },
  ]);
}

export function foreignReport(summary: ForeignSummary, settings: string, spectra?: SpectraTables): string {
  const { file, form } = summary.input;
  return reportDocument(`Hadrons from ${file.split(/[\\/]/).at(-1)}`, summary.warnings, [
    { title: "Input", text: form },
    ...emissionSections(summary, spectra),
    { title: "Settings", text: settings },
  ]);
}
