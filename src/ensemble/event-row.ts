import type { CsvValue } from "../formats/csv.js";
import type { Summary } from "../report/summary.js";

/** A row of events.csv. */
export type EventRow = { event: number; status: "finished" | "failed" | "missing" } & Record<string, CsvValue>;

const OBSERVABLES = ["dn_dy", "mean_pt", "v1", "v2", "v3", "v4", "psi1", "psi2", "psi3", "psi4"];

/** The same columns for every event, with or without a summary. Nothing in it depends on where or when the event ran. */
export function eventRow(event: number, species: string[], summary?: Summary, error?: string): EventRow {
  const initial = summary?.initial;
  return {
    event,
    status: summary?.status ?? (error === undefined ? "missing" : "failed"),
    impact_parameter: initial?.impact_parameter,
    participants: initial?.participants,
    initial_entropy: initial?.entropy,
    initial_energy: initial?.energy,
    ...Object.fromEntries([2, 3, 4].map((n) => [`eccentricity_${n}`, initial?.eccentricities[n - 2]])),
    steps: summary?.steps,
    final_time: summary?.final_time,
    transverse_energy: summary?.final.transverse_energy,
    momentum_anisotropy: summary?.final.momentum_anisotropy,
    touched_boundary: summary && Number(summary.touched_boundary),
    limited_hot_cells: summary?.safeguards.limited_hot_cells,
    added_energy_fraction: summary?.safeguards.added_energy_fraction,
    ...Object.fromEntries(
      species.flatMap((name) => OBSERVABLES.map((key) => [`${name}_${key}`, summary?.spectra?.[name]?.[key]])),
    ),
    error: summary ? summary.error : error,
  };
}
