import { SPIN } from "../analysis/spin.js";
import type { Config } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import type { CsvValue } from "../formats/tables/csv.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/families.js";
import { HARMONIC_ORDERS } from "../hadrons/counting/tallies.js";
import type { EventRecord } from "./event-record.js";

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
  record?: EventRecord,
  error?: string,
): EventRow {
  const summary = record?.facts;
  const initial = summary?.initial;
  const row: EventRow = {
    event,
    status: summary?.status ?? (error === undefined ? "missing" : "failed"),
    impact_parameter: initial?.impact_parameter,
    participants: initial?.participants,
    initial_entropy: initial?.entropy,
    initial_energy: initial?.energy,
    eccentricity_2: initial?.eccentricities?.[0],
    eccentricity_3: initial?.eccentricities?.[1],
    eccentricity_4: initial?.eccentricities?.[2],
    steps: summary?.steps,
    final_time: summary?.final_time,
    transverse_energy: summary?.final.transverse_energy,
    momentum_anisotropy: summary?.final.momentum_anisotropy,
    touched_boundary: summary?.touched_boundary === undefined ? undefined : Number(summary.touched_boundary),
    limited_hot_cells: summary?.safeguards.limited_hot_cells,
    added_energy_fraction: summary?.safeguards.added_energy_fraction,
  };
  for (const name of speciesNames(config.spectra))
    for (const key of THERMAL) row[`${name}_${key}`] = summary?.spectra?.[name]?.[key];
  row.error = summary ? summary.error : error;
  // Later columns go last, so that a script that counts columns keeps working.
  row.centrality = centrality;
  row.opacity = summary?.opacity;
  if (config.hadrons) for (const key of HADRONIC) row[key] = record?.sums[key]?.[0];
  if (config.medium.baryons) row.baryon_number = initial?.baryon_number;
  if (config.polarisation) for (const { name } of SPIN) row[name] = record?.sums[name]?.[0];
  for (const name of Object.keys(config.hadrons?.correlators ?? {})) row[name] = record?.sums[name]?.[0];
  return row;
}
