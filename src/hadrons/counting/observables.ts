// From the counted sums of one event to what its summary stores.

import type { GroupSums } from "../../math/correlators.js";
import { conjugated, correlator, signedRoot } from "../../math/correlators.js";
import { range, rounded, sum } from "../../math/numerics.js";
import {
  ETA_EDGES,
  FLOW_EDGES,
  type FlowSums,
  HARMONIC_ORDERS,
  type HadronCounter,
  IDENTIFIED_NAMES,
  SPECTRUM_EDGES,
} from "./counter.js";

/** The flow vectors <e^(i n phi)> for n = 1 to 6. */
interface FlowVectors<Value> {
  re: Value[];
  im: Value[];
}

/** Means over pairs and quadruplets of hadrons from different groups. An ensemble's cumulants are made of these. */
export interface Correlators {
  /** <cos n(phi_1 - phi_2)>, for n = 1 to 6 */
  two: number[];
  /** <cos(m phi_1 + n phi_2 - m phi_3 - n phi_4)>, by "m,n" */
  four: Record<string, number>;
  /** <p_T> and <p_T1 p_T2> within `cuts.fluctuation_pt` */
  pt: number;
  pt_pair: number;
}

export interface HadronTables {
  correlators: Correlators;
  flow_vectors: Record<string, FlowVectors<number>>;
  /** dN / (2 pi p_T dp_T dy) between `spectrum_edges`; for charged hadrons, per eta. */
  spectrum_edges: number[];
  spectra: Record<string, number[]>;
  /** For each n a list between `flow_edges`. `two` pairs a hadron of the bin with a charged one within the cuts. `yields` is dN/dy in each bin. */
  flow_edges: number[];
  flow_against_pt: Record<string, FlowVectors<number[]> & { two: number[][]; yields?: number[] }>;
  /** In 3+1D. */
  against_eta?: { edges: number[]; dNch_deta: number[]; dET_deta: number[] };
}

export const FOUR_PARTICLE = [
  [2, 2],
  [3, 3],
  [3, 2],
  [4, 2],
];
/** The rarer ones have too few hadrons for flow against p_T. */
const WITH_FLOW_AGAINST_PT = ["charged", "pion", "kaon", "proton"];

const ratio = (a: number, b: number): number => (b === 0 ? 0 : a / b);
const real = (re: ArrayLike<number>): GroupSums => ({ re, im: new Float64Array(re.length) });
/** Tables keep four digits, which is more than their statistics. */
const brief = (x: number): number => rounded(x, 4);

function correlatorsOf({ reference, fluctuation }: HadronCounter): Correlators {
  const [weights, ...Q] = [0, ...HARMONIC_ORDERS].map((n) => reference.vector(n));
  const four = FOUR_PARTICLE.map(([m, n]) => {
    const factors = [Q[m - 1], Q[n - 1], conjugated(Q[m - 1]), conjugated(Q[n - 1])];
    return [
      `${m},${n}`,
      correlator(
        factors,
        factors.map(() => weights),
      ),
    ];
  });
  const pt = real(fluctuation.pt);
  const counted = real(fluctuation.weight);
  return {
    two: Q.map((q) => correlator([q, conjugated(q)], [weights, weights])),
    four: Object.fromEntries(four),
    pt: correlator([pt], [counted]),
    pt_pair: correlator([pt, pt], [counted, counted]),
  };
}

function flowVector(flow: FlowSums, n: number, part: "re" | "im", bin?: number): number {
  return brief(ratio(sum(flow.vector(n, bin)[part]), sum(flow.vector(0, bin).re)));
}

function flowAgainstPt(flow: FlowSums, reference: FlowSums, exposure: number): HadronTables["flow_against_pt"][string] {
  const table = (value: (n: number, bin: number) => number): number[][] =>
    HARMONIC_ORDERS.map((n) => range(FLOW_EDGES.length - 1).map((bin) => value(n, bin)));
  const [weights, ...others] = [0, ...HARMONIC_ORDERS].map((n) => conjugated(reference.vector(n)));
  return {
    yields: range(FLOW_EDGES.length - 1).map((bin) => brief(sum(flow.vector(0, bin).re) / exposure)),
    re: table((n, bin) => flowVector(flow, n, "re", bin)),
    im: table((n, bin) => flowVector(flow, n, "im", bin)),
    two: table((n, bin) => brief(correlator([flow.vector(n, bin), others[n - 1]], [flow.vector(0, bin), weights]))),
  };
}

/** `exposure` is the number of samples; in 2+1D, times the range of rapidity in each. */
export function hadronTables(counter: HadronCounter, exposure: number, againstEta: boolean): HadronTables {
  const { cuts, charged, identified, reference } = counter;
  const kinds = [
    { name: "charged", sums: charged, flow: reference, window: 2 * cuts.flow_eta },
    ...identified.map((sums, n) => ({ name: IDENTIFIED_NAMES[n], sums, flow: sums.flow, window: 2 * cuts.rapidity })),
  ];
  const perBin = (values: Float64Array, edges: number[], norm: number): number[] =>
    edges.slice(1).map((edge, bin) => brief(values[bin] / (norm * exposure * (edge - edges[bin]))));
  const vectors = (flow: FlowSums): FlowVectors<number> => ({
    re: HARMONIC_ORDERS.map((n) => flowVector(flow, n, "re")),
    im: HARMONIC_ORDERS.map((n) => flowVector(flow, n, "im")),
  });
  const tables: HadronTables = {
    correlators: correlatorsOf(counter),
    flow_vectors: Object.fromEntries(kinds.map(({ name, flow }) => [name, vectors(flow)])),
    spectrum_edges: SPECTRUM_EDGES,
    spectra: Object.fromEntries(
      kinds.map(({ name, sums, window }) => [name, perBin(sums.spectrum, SPECTRUM_EDGES, 2 * Math.PI * window)]),
    ),
    flow_edges: FLOW_EDGES,
    flow_against_pt: Object.fromEntries(
      kinds
        .filter(({ name }) => WITH_FLOW_AGAINST_PT.includes(name))
        .map(({ name, sums, window }) => [name, flowAgainstPt(sums.flow, reference, window * exposure)]),
    ),
  };
  if (againstEta)
    tables.against_eta = {
      edges: ETA_EDGES,
      dNch_deta: perBin(counter.chargedByEta, ETA_EDGES, 1),
      dET_deta: perBin(counter.energyByEta, ETA_EDGES, 1),
    };
  return tables;
}

/** The numbers at mid-rapidity, under the names that data have. */
export function midRapidity(counter: HadronCounter, exposure: number, { two }: Correlators): Record<string, number> {
  const { cuts, identified } = counter;
  return {
    dNch_deta: counter.chargedCount / (2 * cuts.eta * exposure),
    dET_deta: counter.transverseEnergy / (2 * cuts.et_eta * exposure),
    ...Object.fromEntries(
      identified.map(({ weight }, n) => [`dN_dy_${IDENTIFIED_NAMES[n]}`, weight / (2 * cuts.rapidity * exposure)]),
    ),
    ...Object.fromEntries(identified.map(({ weight, pt }, n) => [`mean_pT_${IDENTIFIED_NAMES[n]}`, ratio(pt, weight)])),
    ...Object.fromEntries(HARMONIC_ORDERS.map((n) => [`v${n}{2}`, signedRoot(two[n - 1])])),
  };
}

/** One curve of an event. For flow, `values` are pair correlators, which the root of `reference` turns into v_n. */
export interface EventCurve {
  observable: string;
  x: "pT" | "eta";
  edges: number[];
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

export function curvesOf({
  spectra,
  spectrum_edges,
  flow_against_pt,
  flow_edges,
  against_eta,
  correlators,
}: HadronTables): EventCurve[] {
  const curves: EventCurve[] = [];
  for (const [name, values] of Object.entries(spectra))
    curves.push({ observable: `invariant_yield_${name}`, x: "pT", edges: spectrum_edges, values });
  for (const [name, { two, yields }] of Object.entries(flow_against_pt)) {
    const weights = yields ?? yieldsBetween(flow_edges, spectra[name], spectrum_edges);
    for (const n of HARMONIC_ORDERS.slice(1)) {
      const observable = name === "charged" ? `v${n}{2}` : `v${n}{2}_${name}`;
      curves.push({
        observable,
        x: "pT",
        edges: flow_edges,
        values: two[n - 1],
        weights,
        reference: correlators.two[n - 1],
      });
    }
  }
  if (against_eta) {
    for (const observable of ["dNch_deta", "dET_deta"] as const)
      curves.push({ observable, x: "eta", edges: against_eta.edges, values: against_eta[observable] });
  }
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

export const binOf = ({ x, edges }: EventCurve, bin: number): Omit<CurvePoint, "observable"> => ({
  x_name: x,
  x_low: edges[bin],
  x_high: edges[bin + 1],
  x: rounded((edges[bin] + edges[bin + 1]) / 2, 10),
});

/** v_n(p_T) = <cos n(phi - phi_reference)> / v_n{2}. It has no value where noise hides the reference flow. */
export const differentialFlow = (pair: number, reference: number): number | undefined =>
  reference > 0 ? pair / Math.sqrt(reference) : undefined;

export const eventPoints = (tables: HadronTables): CurvePoint[] =>
  curvesOf(tables).flatMap((curve) =>
    curve.values.map((value, bin) => {
      const found = curve.reference === undefined ? value : differentialFlow(value, curve.reference);
      return {
        observable: curve.observable,
        ...binOf(curve, bin),
        value: curve.weights?.[bin] === 0 ? undefined : found,
      };
    }),
  );
