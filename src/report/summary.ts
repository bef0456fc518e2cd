// What a run says about itself: the shape of summary.json.

import type { CurvePoint } from "../analysis/estimator.js";
import type { Config } from "../config/schema.js";
import type { CsvValue } from "../formats/tables/csv.js";
import type { HadronTables } from "../hadrons/counting/observables.js";
import type { HadronResults } from "../hadrons/particlise.js";
import type { SpectrumRow } from "../hadrons/spectra/spectra.js";
import type { PolarisationResults } from "../hadrons/spin/polarisation.js";
import type { CollisionReport } from "../initial/initial-state.js";
import type { Account } from "../observables/account.js";
import type { HistoryRow } from "../observables/history.js";
import type { RadiationResults } from "../observables/radiation.js";

/** What the first state was like. */
export interface InitialReport extends CollisionReport {
  energy: number;
  entropy: number;
  baryon_number?: number;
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
  /** Only with baryons: denser than the table of the medium; and of those, above freeze-out. */
  beyond_table_cells?: number;
  beyond_table_hot_cells?: number;
}

/** What became of the deposits. Energies and momenta are in GeV. */
export interface SourceReport {
  /** Those that were made, and their sum in the lab frame. */
  deposits: number;
  four_momentum: number[];
  baryons?: number;
  waiting: number;
  /** Those outside the grid or the run's times. */
  left_out: number;
  left_out_energy: number;
  /** The cell-steps that a deposit left with more momentum than a cell can have, and the sum of the excess, which is lost. */
  overdriven_cells: number;
  excess_momentum: number;
}

/** Digests of what a result was made from. The events of an ensemble have the `settings` of their ensemble. */
export interface Fingerprint {
  /** The one that digested the settings. */
  release: string;
  settings: string;
  /** Of the contents of each input, by its key. */
  inputs: Record<string, string | undefined>;
}

export interface Summary extends RadiationResults {
  format_version: number;
  ahydro_version: string;
  /** Since format version 3. */
  fingerprint?: Fingerprint;
  status: "finished" | "failed";
  error?: string;
  /** Only what the surface emits has failed. */
  fluid_finished?: boolean;
  steps: number;
  final_time: number;
  adapter: string;
  touched_boundary: boolean;
  safeguards: Safeguards;
  sources?: SourceReport;
  /** Of a fireball in Milne coordinates. A stored file spells that of ideal flow "inf". */
  opacity?: number;
  initial: InitialReport & { eccentricities: number[] };
  /** The last row of the history. */
  final: HistoryRow;
  surface: { elements: number; unmatched_elements?: number; closed: boolean };
  account?: Account;
  /** By species, at the rapidity nearest 0. */
  spectra?: Record<string, Record<string, number | string>>;
  /** The rows of spectra.csv at that rapidity, and of yields.csv. */
  spectra_tables?: { against_pt: SpectrumRow[]; against_rapidity: SpectrumRow[] };
  /** Whose lambda and kappa the spectra have. It is absent from the first release's, which took the quasiparticles'. */
  spectra_distribution?: "hadron gas" | "medium";
  hadrons?: HadronResults["observables"];
  four_momentum?: HadronResults["four_momentum"];
  hadron_tables?: HadronTables;
  polarisation?: PolarisationResults["observables"];
  polarisation_curves?: PolarisationResults["curves"];
  warnings: string[];
  config: Config;
}

export type EmissionParts = Pick<
  Summary,
  | "spectra"
  | "spectra_distribution"
  | "spectra_tables"
  | "hadrons"
  | "four_momentum"
  | "hadron_tables"
  | "polarisation"
  | "polarisation_curves"
>;

/** The summary.json of hadrons from another code's file. Its `surface` is what that file holds. */
export interface ForeignSummary extends EmissionParts, Pick<Summary, "ahydro_version" | "status" | "warnings"> {
  input: { file: string; form: string };
  account: Record<"energy" | "baryons", { surface?: number; hadrons?: number } | undefined>;
  config: Partial<Config>;
}

/** A row of centrality.csv. */
export type ClassRow = { from: number; to: number; species: string; events: number } & Record<string, CsvValue>;

/** A row of observables.csv. */
export type ObservableRow = {
  observable: string;
  cent_low: number;
  cent_high: number;
  value: number;
  error?: number;
  events?: number;
};

/** A row of an ensemble's differential.csv. */
export type ClassPoint = CurvePoint & { cent_low: number; cent_high: number };

/** The summary.json of an ensemble. */
export interface EnsembleSummary {
  status: "finished" | "incomplete";
  events: number;
  finished: number;
  failed: number;
  missing: number;
  failed_events: number[];
  missing_events: number[];
  /** How many events each release has run. */
  releases?: Record<string, number>;
  warnings: string[];
  classes: ClassRow[];
  observables: ObservableRow[];
  config: Config;
}

/** A measurement beside the model. One against p_T or eta also has its `x`. */
export type ComparedPoint = {
  observable: string;
  cent_low: number;
  cent_high: number;
  x_name?: string;
  x?: number;
  data: number;
  data_error: number;
  model: number;
  model_error: number;
  /** Whose measurement it is. */
  credit: string;
};
