import type { Config } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import type { CsvValue } from "../formats/tables/csv.js";
import { HARMONIC_ORDERS, IDENTIFIED_NAMES } from "../hadrons/counting/tallies.js";
import type { Summary } from "../report/summary.js";
import { SPIN_OBSERVABLES } from "./spin-class.js";

/** A row of events.csv. */
export type EventRow = { event: number; status: "finished" | "failed" | "missing" } & Record<string, CsvValue>;

const THERMAL = ["dn_dy", "mean_pt", "v1", "v2", "v3", "v4", "psi1", "psi2", "psi3", "psi4"];
const HADRONIC = [
  "dNch_deta",
  "dET_deta",
  ...IDENTIFIED_NAMES.flatMap((name) => [`dN_dy_${name}`, `mean_pT_${name}`]),
  ...HARMONIC_ORDERS.map((n) => `v${n}{2}`),
  "energy_ratio",
];

/** The same columns for every event, with or without a summary. Nothing in it depends on where or when the event ran. */
export function eventRow(
  config: Config,
  event: number,
  centrality?: number,
  summary?: Summary,
  error?: string,
): EventRow {
  const initial = summary?.initial;
  const row: EventRow = {
    event,
    status: summary?.status ?? (error === undefined ? "missing" : "failed"),
    impact_parameter: initial?.impact_parameter,
    participants: initial?.participants,
    initial_entropy: initial?.entropy,
    initial_energy: initial?.energy,
    eccentricity_2: initial?.eccentricities[0],
    eccentricity_3: initial?.eccentricities[1],
    eccentricity_4: initial?.eccentricities[2],
    steps: summary?.steps,
    final_time: summary?.final_time,
    transverse_energy: summary?.final.transverse_energy,
    momentum_anisotropy: summary?.final.momentum_anisotropy,
    touched_boundary: summary && Number(summary.touched_boundary),
    limited_hot_cells: summary?.safeguards.limited_hot_cells,
    added_energy_fraction: summary?.safeguards.added_energy_fraction,
  };
  for (const name of speciesNames(config.spectra))
    for (const key of THERMAL) row[`${name}_${key}`] = summary?.spectra?.[name]?.[key];
  row.error = summary ? summary.error : error;
  // Later columns go last, so that a script that counts columns keeps working.
  row.centrality = centrality;
  row.opacity = summary?.opacity;
  if (config.hadrons) for (const key of HADRONIC) row[key] = summary?.hadrons?.[key];
  if (config.medium.baryons) row.baryon_number = initial?.baryon_number;
  if (config.polarisation) for (const key of SPIN_OBSERVABLES) row[key] = summary?.polarisation?.[key];
  return row;
}
