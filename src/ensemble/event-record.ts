// What a merge takes from an event. With keep = "sums" nothing else of it is stored.

import { eventSums } from "../analysis/event-sums.js";
import type { EventSums } from "../analysis/observable.js";
import type { Summary } from "../report/summary.js";

type Kept =
  | "ahydro_version"
  | "fingerprint"
  | "status"
  | "error"
  | "steps"
  | "final_time"
  | "touched_boundary"
  | "opacity"
  | "spectra"
  | "spectra_distribution"
  | "warnings";

/** Another code's particle list has none of the fluid's. */
export interface EventFacts extends Partial<Pick<Summary, Kept>> {
  ahydro_version: string;
  status: Summary["status"];
  warnings: string[];
  initial: Partial<
    Pick<
      Summary["initial"],
      | "impact_parameter"
      | "participants"
      | "entropy"
      | "energy"
      | "eccentricities"
      | "baryon_number"
      | "centrality"
      | "centrality_class"
    >
  >;
  final: Partial<Pick<Summary["final"], "transverse_energy" | "momentum_anisotropy">>;
  safeguards: Partial<Pick<Summary["safeguards"], "limited_hot_cells" | "added_energy_fraction">>;
}

export interface EventRecord {
  /** A whole summary, where the event has one. */
  facts: EventFacts | Summary;
  sums: EventSums;
}

export const recordOf = (summary: Summary): EventRecord => ({ facts: summary, sums: eventSums(summary) });

const picked = <T, Key extends keyof T>(from: T, keys: Key[]): Pick<T, Key> =>
  Object.fromEntries(keys.map((key) => [key, from[key]])) as Pick<T, Key>;

export const factsOf = (summary: EventFacts): EventFacts => ({
  ...picked(summary, [
    "ahydro_version",
    "fingerprint",
    "status",
    "error",
    "steps",
    "final_time",
    "touched_boundary",
    "opacity",
    "spectra",
    "spectra_distribution",
    "warnings",
  ]),
  initial: picked(summary.initial, [
    "impact_parameter",
    "participants",
    "entropy",
    "energy",
    "eccentricities",
    "baryon_number",
    "centrality",
    "centrality_class",
  ]),
  final: picked(summary.final, ["transverse_energy", "momentum_anisotropy"]),
  safeguards: picked(summary.safeguards, ["limited_hot_cells", "added_energy_fraction"]),
});
