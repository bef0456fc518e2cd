// What a run says about itself: the shape of summary.json.

import type { Config } from "../config/schema.js";
import type { CsvValue } from "../formats/csv.js";
import type { HadronTables } from "../hadrons/observables.js";
import type { HadronResults } from "../hadrons/particlise.js";
import type { SpectrumRow } from "../hadrons/spectra.js";
import type { HistoryRow } from "../observables/history.js";

/** What the first state was like. */
export interface InitialReport {
  impact_parameter?: number;
  participants?: number;
  energy: number;
  entropy: number;
  peak_temperature: number;
  /** The ranges of x, y and z of the matter above freeze-out. */
  hot_extent: number[][];
  adjusted_energy_fraction: number;
  below_freezeout_energy_fraction: number;
}

/** The counts are cell-steps. */
export interface Safeguards {
  non_finite_cells: number;
  limited_cells: number;
  limited_hot_cells: number;
  floored_cells: number;
  added_energy_fraction: number;
}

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
  surface: { elements: number; unmatched_elements?: number; closed: boolean };
  /** By species, at the rapidity nearest 0. */
  spectra?: Record<string, Record<string, number | string>>;
  /** The rows of spectra.csv at that rapidity, and of yields.csv. */
  spectra_tables?: { against_pt: SpectrumRow[]; against_rapidity: SpectrumRow[] };
  /** Whose lambda and kappa the spectra have. It is absent from the first release's, which took the quasiparticles'. */
  spectra_distribution?: "hadron gas" | "medium";
  hadrons?: HadronResults["observables"];
  four_momentum?: HadronResults["four_momentum"];
  hadron_tables?: HadronTables;
  warnings: string[];
  config: Config;
}

/** A row of centrality.csv. */
export type ClassRow = { from: number; to: number; species: string; events: number } & Record<string, CsvValue>;
