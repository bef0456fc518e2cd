// From an event's summary, of any format version, to the columns that observables read. What it lacks is left out.

import { RATIOS } from "../hadrons/counting/families.js";
import { RADII } from "../hadrons/counting/femtoscopy.js";
import type { Correlators, HadronTables } from "../hadrons/counting/observables.js";
import { HARMONIC_ORDERS } from "../hadrons/counting/tallies.js";
import type { PolarisationResults } from "../hadrons/spin/polarisation.js";
import { sum } from "../math/numerics.js";
import type { RadiationResults } from "../observables/radiation.js";
import type { EventSums } from "./observable.js";
import { addRadiation } from "./radiation.js";
import { SPIN } from "./spin.js";
import { THERMAL_KEYS, thermalColumn } from "./thermal.js";

/** The parts of a summary that the analysis reads. */
export interface Emitted extends RadiationResults {
  hadrons?: Record<string, number>;
  hadron_tables?: HadronTables;
  polarisation?: PolarisationResults["observables"];
  polarisation_curves?: PolarisationResults["curves"];
  spectra?: Record<string, Record<string, number | string>>;
}

export const selectionColumn = (name: string): string => `sums/${name}`;
export const multiplicityColumn = (name: string): string => `multiplicity/${name}`;

/** What a summary shows, though it follows from the sums. */
const DERIVED = new Set([...Object.keys(RATIOS), ...HARMONIC_ORDERS.map((n) => `v${n}{2}`)]);

/** Format version 1 has no yields beside its flow, but they follow from its spectrum. */
function yieldsBetween(edges: number[], spectrum: number[], own: number[]): number[] {
  const within = (low: number, high: number): number => (low < high ? Math.PI * (high ** 2 - low ** 2) : 0);
  return edges
    .slice(1)
    .map((high, bin) =>
      sum(spectrum.map((height, n) => height * within(Math.max(own[n], edges[bin]), Math.min(own[n + 1], high)))),
    );
}

function addCorrelators(sums: EventSums, { two, four, pt, pt_pair, further = {} }: Correlators): void {
  for (const [n, value] of two.entries()) sums[`<2>${n + 1}`] = [value];
  for (const [orders, value] of Object.entries(four)) sums[`<4>${orders}`] = [value];
  sums["<pT>"] = [pt];
  sums["<pT pT>"] = [pt_pair];
  for (const [name, { mean, tuples }] of Object.entries(further)) {
    sums[name] = [mean];
    sums[`tuples/${name}`] = [tuples];
  }
}

function addAgainstPt(
  sums: EventSums,
  { spectra, spectrum_edges, flow_against_pt, flow_edges, radial_flow }: HadronTables,
): void {
  sums["spectrum edges"] = spectrum_edges;
  sums["flow edges"] = flow_edges;
  for (const [kind, values] of Object.entries(spectra)) sums[`invariant_yield_${kind}(pT)`] = values;
  for (const [kind, { two, yields, mean_pt }] of Object.entries(flow_against_pt)) {
    sums[`${kind} in flow(pT)`] = yields ?? yieldsBetween(flow_edges, spectra[kind], spectrum_edges);
    sums[`pT of ${kind}(pT)`] = mean_pt;
    for (let n = 2; n <= two.length; n++) sums[`v${n}{2}${kind === "charged" ? "" : `_${kind}`}(pT)`] = two[n - 1];
  }
  sums["share(pT)"] = radial_flow?.shares;
  sums["share times pT(pT)"] = radial_flow?.times_pt;
}

function addAgainstEta(sums: EventSums, tables: NonNullable<HadronTables["against_eta"]>): void {
  const { edges, dN_dy = {}, flow, v1 = {}, decorrelation = [] } = tables;
  sums["eta edges"] = edges;
  sums["dNch_deta(eta)"] = tables.dNch_deta;
  sums["dET_deta(eta)"] = tables.dET_deta;
  sums["v2{2}(eta)"] = flow?.two;
  sums["charged in flow(eta)"] = flow?.yields;
  for (const [kind, values] of Object.entries(dN_dy)) sums[`dN_dy_${kind}(y)`] = values;
  for (const [kind, values] of Object.entries(v1)) sums[`v1_${kind}(y)`] = values;
  for (const [k, { near, far }] of decorrelation.entries()) {
    sums["decorrelation edges"] = edges.slice(edges.indexOf(0), edges.indexOf(0) + near.length + 1);
    sums[`near ${k + 2}(eta)`] = near;
    sums[`far ${k + 2}(eta)`] = far;
  }
}

function addTables(sums: EventSums, tables: HadronTables): void {
  const { correlators, selections = {}, against_eta, femtoscopy } = tables;
  addCorrelators(sums, correlators);
  addAgainstPt(sums, tables);
  if (against_eta) addAgainstEta(sums, against_eta);
  for (const [name, selection] of Object.entries(selections)) {
    sums[selectionColumn(name)] = selection.sums;
    sums[multiplicityColumn(name)] = [selection.multiplicity];
  }
  if (!femtoscopy) return;
  sums["kT edges"] = femtoscopy.edges;
  sums["pairs(kT)"] = femtoscopy.pairs;
  for (const name of RADII) sums[`${name}(kT)`] = femtoscopy[name];
}

export function eventSums({
  hadrons = {},
  hadron_tables,
  polarisation,
  polarisation_curves = [],
  spectra = {},
  dileptons,
  photons,
}: Emitted): EventSums {
  const sums: EventSums = Object.create(null);
  for (const [name, value] of Object.entries(hadrons)) if (!DERIVED.has(name)) sums[name] = [value];
  if (hadron_tables) addTables(sums, hadron_tables);
  addRadiation(sums, { dileptons, photons }, hadron_tables);
  if (polarisation) {
    sums.Lambdas = [polarisation.yield];
    for (const { name } of SPIN) sums[name] = [polarisation[name]];
  }
  for (const { observable, x, values, edges, weights, centres } of polarisation_curves) {
    const column = `${observable}(${x})`;
    sums[column] = values;
    sums[`${column} edges`] = edges;
    sums[`${column} weights`] = weights;
    sums[`${column} centres`] = centres;
  }
  for (const [species, values] of Object.entries(spectra)) {
    const filled = Number(values.dn_dy) > 0;
    sums[thermalColumn(species, "filled")] = [Number(filled)];
    for (const key of THERMAL_KEYS) sums[thermalColumn(species, key)] = [filled ? Number(values[key]) : 0];
  }
  return sums;
}
