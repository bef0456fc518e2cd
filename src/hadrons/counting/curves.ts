// The tables of an event as curves, which differential.csv, the plots and an ensemble take.

import { rounded, sum } from "../../math/numerics.js";
import { RADII } from "./femtoscopy.js";
import type { HadronTables } from "./observables.js";
import { COMMON_NAMES, HARMONIC_ORDERS } from "./tallies.js";

/** One curve of an event. For flow, `values` are pair correlators, which the root of `reference` turns into v_n. */
export interface EventCurve {
  observable: string;
  x: "pT" | "eta" | "y" | "kT" | "phi";
  edges: number[];
  /** Where the values are, if not in the middle of each bin; 0 in an empty one. */
  centres?: number[];
  values: number[];
  /** Of a mean over hadrons: how many each bin has. A curve without them is a yield. */
  weights?: number[];
  reference?: number;
}

/** A summary of format version 1 has no yields beside its flow, but they follow from its spectrum. */
function yieldsBetween(edges: number[], spectrum: number[], own: number[]): number[] {
  const within = (low: number, high: number): number => (low < high ? Math.PI * (high ** 2 - low ** 2) : 0);
  return edges
    .slice(1)
    .map((high, bin) =>
      sum(spectrum.map((height, n) => height * within(Math.max(own[n], edges[bin]), Math.min(own[n + 1], high)))),
    );
}

function longitudinalCurves(
  { edges, dNch_deta, dET_deta, dN_dy, flow }: NonNullable<HadronTables["against_eta"]>,
  reference: number,
): EventCurve[] {
  const curves: EventCurve[] = Object.entries({ dNch_deta, dET_deta }).map(([observable, values]) => ({
    observable,
    x: "eta",
    edges,
    values,
  }));
  if (!dN_dy || !flow) return curves;
  const combined = (family: string, sign: number): number[] =>
    dN_dy[`${family}+`].map((plus, bin) => plus + sign * dN_dy[`${family}-`][bin]);
  const yields = {
    ...Object.fromEntries(COMMON_NAMES.map((family) => [family, combined(family, 1)])),
    ...dN_dy,
    net_proton: combined("proton", -1),
  };
  return [
    ...curves,
    ...Object.entries(yields).map(
      ([name, values]): EventCurve => ({ observable: `dN_dy_${name}`, x: "y", edges, values }),
    ),
    { observable: "v2{2}", x: "eta", edges, values: flow.two, weights: flow.yields, reference },
  ];
}

export function curvesOf({
  spectra,
  spectrum_edges,
  flow_against_pt,
  flow_edges,
  against_eta,
  correlators,
  femtoscopy,
}: HadronTables): EventCurve[] {
  const curves: EventCurve[] = [];
  for (const [name, values] of Object.entries(spectra))
    curves.push({ observable: `invariant_yield_${name}`, x: "pT", edges: spectrum_edges, values });
  for (const [name, { two, yields, mean_pt }] of Object.entries(flow_against_pt)) {
    const weights = yields ?? yieldsBetween(flow_edges, spectra[name], spectrum_edges);
    for (const n of HARMONIC_ORDERS.slice(1)) {
      const observable = name === "charged" ? `v${n}{2}` : `v${n}{2}_${name}`;
      curves.push({
        observable,
        x: "pT",
        edges: flow_edges,
        centres: mean_pt,
        values: two[n - 1],
        weights,
        reference: correlators.two[n - 1],
      });
    }
  }
  if (against_eta) curves.push(...longitudinalCurves(against_eta, correlators.two[1]));
  if (femtoscopy)
    for (const observable of RADII)
      curves.push({
        observable,
        x: "kT",
        edges: femtoscopy.edges,
        values: femtoscopy[observable],
        weights: femtoscopy.pairs,
      });
  return curves;
}

/** A point of a curve: a row of differential.csv. An ensemble's rows also have a class. */
export type CurvePoint = {
  observable: string;
  x_name: string;
  x_low: number;
  x_high: number;
  x: number;
  value?: number;
  error?: number;
};

export const binOf = ({ x, edges, centres }: EventCurve, bin: number): Omit<CurvePoint, "observable"> => ({
  x_name: x,
  x_low: edges[bin],
  x_high: edges[bin + 1],
  x: rounded(centres?.[bin] || (edges[bin] + edges[bin + 1]) / 2, 10),
});

/** v_n(p_T) = <cos n(phi - phi_reference)> / v_n{2}. It has no value where noise hides the reference flow. */
export const differentialFlow = (pair: number, reference: number): number | undefined =>
  reference > 0 ? pair / Math.sqrt(reference) : undefined;

export const eventPoints = (curves: EventCurve[]): CurvePoint[] =>
  curves.flatMap((curve) =>
    curve.values.map((value, bin) => {
      const found = curve.reference === undefined ? value : differentialFlow(value, curve.reference);
      return {
        observable: curve.observable,
        ...binOf(curve, bin),
        value: curve.weights?.[bin] === 0 ? undefined : found,
      };
    }),
  );
