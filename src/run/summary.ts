import type { Config } from "../config/schema.js";
import { version } from "../generated/version.js";
import { adapterLabel } from "../gpu/device.js";
import { nearestMidRapidity, type SpectrumRow } from "../hadrons/spectra.js";
import type { HistoryRow } from "../observables/history.js";
import { FORMAT_VERSION } from "../storage/hdf5-output.js";
import type { Evolution, InitialReport, Safeguards } from "./evolution.js";
import type { SurfaceResults } from "./write-surface.js";

/** summary.json */
export interface Summary {
  format_version: number;
  ahydro_version: string;
  status: "finished" | "failed";
  error?: string;
  steps: number;
  final_time: number;
  adapter: string;
  touched_boundary: boolean;
  safeguards: Safeguards;
  initial: InitialReport & { eccentricities: number[] };
  /** The last row of the history. */
  final: HistoryRow;
  surface: { elements: number; unmatched_elements: number; closed: boolean };
  /** By species, at the rapidity nearest 0. */
  spectra?: Record<string, Record<string, number | string>>;
  /** The rows of spectra.csv at that rapidity, and of yields.csv. */
  spectra_tables?: { against_pt: SpectrumRow[]; against_rapidity: SpectrumRow[] };
  warnings: string[];
  config: Config;
}

export const BOUNDARY_WARNING =
  "HOT MATTER REACHED THE EDGE OF THE GRID: the surface has a hole there and the results are biased. Enlarge grid.cells, or leave it out";

const percent = (share: number): string => `${(100 * share).toPrecision(3)}%`;

/** What deserves a warning about the first state. */
export function initialWarnings({ setup, progress }: Evolution): string[] {
  const { adjusted_energy_fraction: adjusted, peak_temperature: peak } = progress.initial;
  return [
    ...setup.warnings,
    ...(adjusted > 0
      ? [
          `cells with ${percent(adjusted)} of the energy had a stress or a flow that no distribution can have, and were moved to the nearest allowed one`,
        ]
      : []),
    ...(peak > 2.5
      ? [`the peak temperature is ${peak.toPrecision(3)} GeV; check initial.normalization and the units`]
      : []),
    ...(progress.history.rows[0].max_temperature <= setup.config.freezeout.temperature
      ? ["nothing is above the freeze-out temperature at the start"]
      : []),
  ];
}

export function finalWarnings({ setup: { config }, progress }: Evolution): string[] {
  const missed = config.output.snapshots.filter((time) => time > progress.time);
  const hot = progress.tally.limitedHot;
  return [
    ...(progress.touchedBoundary ? [BOUNDARY_WARNING] : []),
    ...(hot > 0 ? [`a safeguard acted on hot cells in ${hot} cell-steps`] : []),
    ...(missed.length > 0 ? [`the run ended before the snapshots at ${missed.join(", ")} fm`] : []),
    ...(!progress.cold && (config.spectra || config.freezeout.formats.length > 0)
      ? ["the run ended with matter above freeze-out, so the surface and the spectra are incomplete"]
      : []),
  ];
}

const atMidRapidity = (rows: SpectrumRow[]): Summary["spectra"] =>
  Object.fromEntries(nearestMidRapidity(rows).map(({ species, ...values }) => [species, values]));

export function summarise(evolution: Evolution, surface: SurfaceResults): Summary {
  const { progress, setup, solver } = evolution;
  const [first] = progress.history.rows;
  return {
    format_version: FORMAT_VERSION,
    ahydro_version: version,
    status: progress.failure === undefined ? "finished" : "failed",
    error: progress.failure,
    steps: progress.steps,
    final_time: progress.time,
    adapter: adapterLabel(solver.context.gpu),
    touched_boundary: progress.touchedBoundary,
    safeguards: evolution.safeguards,
    initial: {
      ...progress.initial,
      eccentricities: [first.eccentricity_2, first.eccentricity_3, first.eccentricity_4],
    },
    final: progress.history.rows[progress.history.rows.length - 1],
    surface: {
      elements: surface.elements,
      unmatched_elements: surface.unmatched,
      closed: progress.cold && !progress.touchedBoundary,
    },
    spectra: surface.spectra && atMidRapidity(surface.spectra.integrated),
    spectra_tables: surface.spectra && {
      against_pt: nearestMidRapidity(surface.spectra.differential),
      against_rapidity: surface.spectra.integrated,
    },
    warnings: [...initialWarnings(evolution), ...finalWarnings(evolution)],
    config: setup.config,
  };
}

/** What was read, in a line that shows a wrong unit at once. */
export function describeStart({ setup: { grid, config }, progress: { initial } }: Evolution): string[] {
  const last = grid.coordinates === "milne" ? "eta" : "z";
  const short = (x: number): number => Number(x.toPrecision(4));
  const extent = initial.hot_extent.flatMap(([low, high], axis) =>
    grid.cells[axis] > 1 ? [`${["x", "y", last][axis]} from ${short(low)} to ${short(high)}`] : [],
  );
  const corona = `${percent(initial.below_freezeout_energy_fraction)} of the energy starts below freeze-out and is ${config.freezeout.emit_corona ? "emitted at once" : "not emitted"}`;
  return [
    `grid: ${grid.cells.join(" x ")} cells of ${grid.spacing.map(short).join(" x ")}, ${grid.coordinates}; start at ${config.time.start} fm`,
    `initial state: total energy ${short(initial.energy)} GeV${grid.cells[2] > 1 ? "" : ` per unit ${last}`}, peak temperature ${short(initial.peak_temperature)} GeV${extent.length > 0 ? `, hot extent ${extent.join(", ")}` : ""}`,
    corona,
  ];
}
