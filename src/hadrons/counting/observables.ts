// From the counted sums of one event to what its summary stores.

import type { Cuts } from "../../config/hadrons.js";
import type { GroupSums } from "../../math/correlators.js";
import { conjugated, correlator, pairCorrelator, signedRoot } from "../../math/correlators.js";
import { range, rounded, sum } from "../../math/numerics.js";
import type { Femtoscopy } from "./femtoscopy.js";
import type { Family, KindSums, Tallies } from "./tallies.js";
import {
  COMMON_NAMES,
  ETA_EDGES,
  FLOW_EDGES,
  FLOW_ROW,
  HARMONIC_ORDERS,
  IDENTIFIED_NAMES,
  SPECTRUM_EDGES,
} from "./tallies.js";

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
  /** For each n a list between `flow_edges`. `two` pairs a hadron of the bin with a charged one within the cuts. `yields` is dN/dy in each bin, and `mean_pt` where its hadrons are. */
  flow_edges: number[];
  flow_against_pt: Record<string, FlowVectors<number[]> & { two: number[][]; yields?: number[]; mean_pt?: number[] }>;
  /** In 3+1D. */
  against_eta?: {
    edges: number[];
    dNch_deta: number[];
    dET_deta: number[];
    /** Between the same edges: dN/dy of each charge, and v_2's pair correlator with the hadrons that it has. */
    dN_dy?: Record<string, number[]>;
    flow?: { two: number[]; yields: number[] };
  };
  femtoscopy?: Femtoscopy;
}

export const FOUR_PARTICLE = [
  [2, 2],
  [3, 3],
  [3, 2],
  [4, 2],
];
const ratio = (a: number, b: number): number => (b === 0 ? 0 : a / b);
/** Tables keep four digits, which is more than their statistics. */
const brief = (x: number): number => rounded(x, 4);

/** What was counted, and how. `exposure` is the number of samples; in 2+1D, times the range of rapidity in each. */
export interface Counted {
  tallies: Tallies;
  cuts: Cuts;
  exposure: number;
  invariant: boolean;
}

/** Some of a family's signs, under the name that data have. */
interface Selection {
  name: string;
  family: Family;
  signs: number[];
}

const IDENTIFIED = IDENTIFIED_NAMES.map((family) => ({
  name: family,
  family,
  signs: family === "Lambda" ? [1] : [1, -1],
}));
const CHARGES = COMMON_NAMES.flatMap((family) => [
  { name: `${family}+`, family, signs: [1] },
  { name: `${family}-`, family, signs: [-1] },
]);
const FURTHER: Selection[] = [
  { name: "Lambda_bar", family: "Lambda", signs: [-1] },
  { name: "Lambda_plus_Lambda_bar", family: "Lambda", signs: [1, -1] },
  { name: "Xi-", family: "Xi", signs: [1] },
  { name: "Xi_bar+", family: "Xi", signs: [-1] },
  { name: "Kstar", family: "Kstar", signs: [1, -1] },
  { name: "rho", family: "rho", signs: [1] },
];

/** Each ratio is `factor` times one yield over another. */
export const RATIOS = {
  Kstar_over_kaon: { factor: 0.5, of: "dN_dy_Kstar", over: "dN_dy_kaon-" },
  phi_over_kaon: { factor: 1, of: "dN_dy_phi", over: "dN_dy_kaon-" },
  rho_over_pion: { factor: 2, of: "dN_dy_rho", over: "dN_dy_pion" },
};

/** What turns a sum within a window of this half-width into a density. Boost-invariant weights are already per unit. */
const perUnit = ({ exposure, invariant }: Counted, halfWidth: number): number =>
  1 / (exposure * (invariant ? 1 : 2 * halfWidth));

/** Q_n of the hadrons that all others are correlated with, for n = 0 to 6. */
const referenceOf = (tallies: Tallies): GroupSums[] =>
  [0, ...HARMONIC_ORDERS].map((n) => tallies.flow(n, FLOW_ROW.REFERENCE, 3));

/** The same behind the gap in eta and ahead of it. With no gap, and in 2+1D, both sides are the whole. */
function sidesOf({ tallies, cuts, invariant }: Counted): GroupSums[][] {
  const whole = invariant || cuts.flow_gap === 0;
  return [1, 2].map((side) =>
    whole ? referenceOf(tallies) : [0, ...HARMONIC_ORDERS].map((n) => tallies.flow(n, FLOW_ROW.REFERENCE + side)),
  );
}

function correlatorsOf(counted: Counted): Correlators {
  const [weights, ...Q] = referenceOf(counted.tallies);
  const [behind, ahead] = sidesOf(counted);
  const four = FOUR_PARTICLE.map(([m, n]) => {
    const factors = [Q[m - 1], Q[n - 1], conjugated(Q[m - 1]), conjugated(Q[n - 1])];
    return [`${m},${n}`, correlator(factors, [weights, weights, weights, weights])];
  });
  const pt = counted.tallies.fluctuation("pt");
  const within = counted.tallies.fluctuation("weight");
  return {
    two: HARMONIC_ORDERS.map((n) => pairCorrelator(behind[n], ahead[n], behind[0], ahead[0])),
    four: Object.fromEntries(four),
    pt: correlator([pt], [within]),
    pt_pair: pairCorrelator(pt, pt, within, within),
  };
}

function flowVectors(tallies: Tallies, row: number, rows: number): FlowVectors<number> {
  const weight = sum(tallies.flow(0, row, rows).re);
  const Q = HARMONIC_ORDERS.map((n) => tallies.flow(n, row, rows));
  return { re: Q.map(({ re }) => brief(ratio(sum(re), weight))), im: Q.map(({ im }) => brief(ratio(sum(im), weight))) };
}

function flowAgainstPt(tallies: Tallies, firstRow: number, norm: number): HadronTables["flow_against_pt"][string] {
  const reference = referenceOf(tallies);
  const bins = range(FLOW_EDGES.length - 1).map((bin) =>
    [0, ...HARMONIC_ORDERS].map((n) => tallies.flow(n, firstRow + bin)),
  );
  const table = (value: (Q: GroupSums[], n: number) => number): number[][] =>
    HARMONIC_ORDERS.map((n) => bins.map((Q) => brief(value(Q, n))));
  return {
    yields: bins.map(([weight]) => brief(norm * sum(weight.re))),
    mean_pt: bins.map(([weight], bin) => brief(ratio(tallies.flowPt(firstRow + bin), sum(weight.re)))),
    re: table((Q, n) => ratio(sum(Q[n].re), sum(Q[0].re))),
    im: table((Q, n) => ratio(sum(Q[n].im), sum(Q[0].re))),
    two: table((Q, n) => pairCorrelator(Q[n], reference[n], Q[0], reference[0])),
  };
}

const perBin = (values: number[], edges: number[], norm: number): number[] =>
  edges.slice(1).map((edge, bin) => brief((norm * values[bin]) / (edge - edges[bin])));

function againstEta(counted: Counted): HadronTables["against_eta"] {
  const { tallies, exposure } = counted;
  const bins = range(ETA_EDGES.length - 1);
  const sides = sidesOf(counted);
  const density = (values: number[]): number[] => perBin(values, ETA_EDGES, 1 / exposure);
  const two = bins.map((bin) => {
    const other = sides[ETA_EDGES[bin] < 0 ? 1 : 0];
    return brief(pairCorrelator(tallies.flowAtEta(2, bin), other[2], tallies.flowAtEta(0, bin), other[0]));
  });
  return {
    edges: ETA_EDGES,
    dNch_deta: density(bins.map((bin) => tallies.get("BY_ETA", 2 * bin + 2))),
    dET_deta: density(bins.map((bin) => tallies.get("BY_ETA", 2 * bin + 3))),
    dN_dy: Object.fromEntries(
      CHARGES.map(({ name, family, signs }) => [name, density(tallies.byRapidity(family, signs[0]).slice(1))]),
    ),
    flow: { two, yields: density(bins.map((bin) => sum(tallies.flowAtEta(0, bin).re))) },
  };
}

export function hadronTables(counted: Counted): HadronTables {
  const { tallies, cuts } = counted;
  const norm = perUnit(counted, cuts.rapidity);
  const chargedNorm = perUnit(counted, cuts.flow_eta);
  const spectrum = (sums: KindSums, scale: number): number[] =>
    perBin(sums.spectrum, SPECTRUM_EDGES, scale / (2 * Math.PI));
  const bins = FLOW_EDGES.length;
  const vectors = IDENTIFIED_NAMES.map((name, n) =>
    n < COMMON_NAMES.length
      ? [name, flowVectors(tallies, (n + 1) * bins, bins)]
      : [name, flowVectors(tallies, FLOW_ROW.RARE + n - COMMON_NAMES.length, 1)],
  );
  return {
    correlators: correlatorsOf(counted),
    flow_vectors: { charged: flowVectors(tallies, FLOW_ROW.REFERENCE, 3), ...Object.fromEntries(vectors) },
    spectrum_edges: SPECTRUM_EDGES,
    spectra: {
      charged: spectrum(tallies.kind("charged"), chargedNorm),
      ...Object.fromEntries(
        [...IDENTIFIED, ...CHARGES].map(({ name, family, signs }) => [
          name,
          spectrum(tallies.kind(family, signs), norm),
        ]),
      ),
    },
    flow_edges: FLOW_EDGES,
    flow_against_pt: Object.fromEntries(
      ["charged", ...COMMON_NAMES].map((name, n) => [
        name,
        flowAgainstPt(tallies, n * bins, n === 0 ? chargedNorm : norm),
      ]),
    ),
    against_eta: counted.invariant ? undefined : againstEta(counted),
  };
}

/** The numbers at mid-rapidity, under the names that data have. */
export function midRapidity(counted: Counted, { two, pt }: Correlators): Record<string, number> {
  const { tallies, cuts, exposure } = counted;
  const kinds = [...IDENTIFIED, ...CHARGES, ...FURTHER].map(({ name, family, signs }) => ({
    name,
    ...tallies.kind(family, signs),
  }));
  const yields = Object.fromEntries(
    kinds.map(({ name, weight }) => [`dN_dy_${name}`, weight * perUnit(counted, cuts.rapidity)]),
  );
  const everywhere = CHARGES.map(({ name, family, signs }) => [
    `N_4pi_${name}`,
    sum(tallies.byRapidity(family, signs[0])) / exposure,
  ]);
  return {
    dNch_deta: tallies.get("CHARGED") / (2 * cuts.eta * exposure),
    dET_deta: tallies.get("TRANSVERSE") * perUnit(counted, cuts.et_eta),
    ...yields,
    ...Object.fromEntries(counted.invariant ? [] : everywhere),
    ...Object.fromEntries(
      kinds.slice(0, -FURTHER.length).map(({ name, weight, pt: total }) => [`mean_pT_${name}`, ratio(total, weight)]),
    ),
    mean_pT_charged: pt,
    ...Object.fromEntries(
      Object.entries(RATIOS).map(([name, { factor, of, over }]) => [name, factor * ratio(yields[of], yields[over])]),
    ),
    ...Object.fromEntries(HARMONIC_ORDERS.map((n) => [`v${n}{2}`, signedRoot(two[n - 1])])),
  };
}
