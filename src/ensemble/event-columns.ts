// The columns of events.csv. Nothing in them depends on where or when an event ran.

import { two } from "../analysis/flow.js";
import { SPIN } from "../analysis/spin.js";
import type { Config } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import type { CsvValue } from "../formats/tables/csv.js";
import { IDENTIFIED_NAMES } from "../hadrons/counting/families.js";
import { HARMONIC_ORDERS } from "../hadrons/counting/tallies.js";
import { signedRoot } from "../math/correlators.js";
import type { EventRecord } from "./event-record.js";

/** An event with or without a record. */
export interface ListedEvent extends Partial<EventRecord> {
  event: number;
  status: "finished" | "failed" | "missing";
  centrality?: number;
  error?: string;
}

type Column = [name: string, of: (event: ListedEvent) => CsvValue];

const THERMAL = ["dn_dy", "mean_pt", "v1", "v2", "v3", "v4", "psi1", "psi2", "psi3", "psi4"];

const summed = (name: string): Column => [name, ({ sums }) => sums?.[name]?.[0]];

const FLUID: Column[] = [
  ["event", ({ event }) => event],
  ["status", ({ status }) => status],
  ["impact_parameter", ({ facts }) => facts?.initial.impact_parameter],
  ["participants", ({ facts }) => facts?.initial.participants],
  ["initial_entropy", ({ facts }) => facts?.initial.entropy],
  ["initial_energy", ({ facts }) => facts?.initial.energy],
  ...[2, 3, 4].map((n): Column => [`eccentricity_${n}`, ({ facts }) => facts?.initial.eccentricities?.[n - 2]]),
  ["steps", ({ facts }) => facts?.steps],
  ["final_time", ({ facts }) => facts?.final_time],
  ["transverse_energy", ({ facts }) => facts?.final.transverse_energy],
  ["momentum_anisotropy", ({ facts }) => facts?.final.momentum_anisotropy],
  [
    "touched_boundary",
    ({ facts }) => (facts?.touched_boundary === undefined ? undefined : Number(facts.touched_boundary)),
  ],
  ["limited_hot_cells", ({ facts }) => facts?.safeguards.limited_hot_cells],
  ["added_energy_fraction", ({ facts }) => facts?.safeguards.added_energy_fraction],
];

function flowColumn(n: number): Column {
  const pairs = two(n);
  return [`v${n}{2}`, ({ sums }) => sums?.[pairs] && signedRoot(sums[pairs][0])];
}

const HADRONIC: Column[] = [
  ...["dNch_deta", "dET_deta", ...IDENTIFIED_NAMES.flatMap((name) => [`dN_dy_${name}`, `mean_pT_${name}`])].map(summed),
  ...HARMONIC_ORDERS.map(flowColumn),
  summed("energy_ratio"),
];

const BARYON_NUMBER: Column = ["baryon_number", ({ facts }) => facts?.initial.baryon_number];

/** Later columns go last, so that a script that counts columns keeps working. */
export const eventColumns = (config: Config): Column[] => [
  ...FLUID,
  ...speciesNames(config.spectra).flatMap((name) =>
    THERMAL.map((key): Column => [`${name}_${key}`, ({ facts }) => facts?.spectra?.[name]?.[key]]),
  ),
  ["error", ({ facts, error }) => (facts ? facts.error : error)],
  ["centrality", ({ centrality }) => centrality],
  ["opacity", ({ facts }) => facts?.opacity],
  ...(config.hadrons ? HADRONIC : []),
  ...(config.medium.baryons ? [BARYON_NUMBER] : []),
  ...(config.polarisation ? SPIN.map(({ name }) => summed(name)) : []),
  ...Object.keys(config.hadrons?.correlators ?? {}).map(summed),
];
