// From the counted sums of one event to what its summary stores.

import type { Cuts } from "../../config/hadrons.js";
import { type Factor, selectionNames } from "../../config/selections.js";
import type { GroupSums } from "../../math/correlators.js";
import { correlator, pairCorrelator, signedRoot } from "../../math/correlators.js";
import { range, rounded, sum } from "../../math/numerics.js";
import { CHARGES, COMMON_NAMES, FURTHER, IDENTIFIED, IDENTIFIED_NAMES, RATIOS } from "./families.js";
import type { Femtoscopy } from "./femtoscopy.js";
import { isOfCuts, OF_CUTS, type Selection, selectionNamed } from "./selections.js";
import type { KindSums, Tallies } from "./tallies.js";
import { ETA_EDGES, FLOW_EDGES, FLOW_ROW, GROUPS, HARMONIC_ORDERS, SPECTRUM_EDGES } from "./tallies.js";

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
  /** The user's, and those that observables ask for. `tuples` is the product of the factors' multiplicities. */
  further?: Record<string, { mean: number; tuples: number }>;
}

export interface SelectionSums {
  /** In one sample. */
  multiplicity: number;
  /** sum p_T^k e^(i n phi) over all samples, by k, by n, and then its real and imaginary parts. */
  sums: number[];
}

export interface HadronTables {
  correlators: Correlators;
  selections?: Record<string, SelectionSums>;
  flow_vectors: Record<string, FlowVectors<number>>;
  /** dN / (2 pi p_T dp_T dy) between `spectrum_edges`; for charged hadrons, per eta. */
  spectrum_edges: number[];
  spectra: Record<string, number[]>;
  /** For each n a list between `flow_edges`. `two` pairs a hadron of the bin with a charged one within the cuts. `yields` is dN/dy in each bin, and `mean_pt` where its hadrons are. */
  flow_edges: number[];
  flow_against_pt: Record<string, FlowVectors<number[]> & { two: number[][]; yields?: number[]; mean_pt?: number[] }>;
  /** Between the same edges: the share of the charged hadrons in each bin, and its product with another hadron's p_T. */
  radial_flow?: { shares: number[]; times_pt: number[] };
  /** In 3+1D. */
  against_eta?: {
    edges: number[];
    dNch_deta: number[];
    dET_deta: number[];
    /** Between the same edges: dN/dy of each charge, and v_2's pair correlator with the hadrons that it has. */
    dN_dy?: Record<string, number[]>;
    flow?: { two: number[]; yields: number[] };
    /** <cos phi> of each charge, against y. */
    v1?: Record<string, number[]>;
    /** For n = 2 and 3 and the bins above 0: the pair correlators with `cuts.reference_eta` on the same side, and on the other. */
    decorrelation?: { near: number[]; far: number[] }[];
  };
  femtoscopy?: Femtoscopy;
}

const FOUR_PARTICLE = [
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
  samples: number;
  invariant: boolean;
  correlators: Record<string, Factor[]>;
}

/** What turns a sum within a window of this half-width into a density. Boost-invariant weights are already per unit. */
const perUnit = ({ exposure, invariant }: Counted, halfWidth: number): number =>
  1 / (exposure * (invariant ? 1 : 2 * halfWidth));

const selectionOf = (tallies: Tallies, name: string): Selection =>
  selectionNamed(tallies.counting.selections, name) as Selection;

/** Q_n of a selection, from n = 0 on. */
function harmonicsOf(tallies: Tallies, name: string): GroupSums[] {
  const selection = selectionOf(tallies, name);
  return range(selection.harmonics).map((n) => tallies.selected(selection, n));
}

/** The selections behind the gap in eta and ahead of it. With no gap, and in 2+1D, both sides are the whole. */
const sidesOf = ({ cuts, invariant }: Counted): string[] =>
  invariant || cuts.flow_gap === 0 ? [OF_CUTS.flow, OF_CUTS.flow] : [OF_CUTS.behind, OF_CUTS.ahead];

/** Beyond as many factors as there are independent gases, hadrons of one gas have to be taken together. */
function meanOver(tallies: Tallies, factors: Factor[]): number {
  const groups = factors.length <= tallies.groups ? tallies.groups : GROUPS;
  return correlator(
    factors.map(([name, n, k]) => tallies.selected(selectionOf(tallies, name), n, k, groups)),
    factors.map(([name]) => tallies.selected(selectionOf(tallies, name), 0, 0, groups)),
  );
}

function correlatorsOf(counted: Counted): Correlators {
  const { tallies, exposure } = counted;
  const [behind, ahead] = sidesOf(counted);
  const { flow, soft } = OF_CUTS;
  const four = FOUR_PARTICLE.map(([m, n]) => [
    `${m},${n}`,
    meanOver(
      tallies,
      [m, n, -m, -n].map((order) => [flow, order]),
    ),
  ]);
  const multiplicity = ([name]: Factor): number => tallies.selected(selectionOf(tallies, name), 0).totalRe / exposure;
  const further = Object.entries(counted.correlators).map(([name, factors]) => {
    const mean = meanOver(tallies, factors);
    return [name, { mean, tuples: mean === 0 ? 0 : factors.map(multiplicity).reduce((a, b) => a * b) }];
  });
  return {
    two: HARMONIC_ORDERS.map((n) =>
      meanOver(tallies, [
        [behind, n],
        [ahead, -n],
      ]),
    ),
    four: Object.fromEntries(four),
    pt: meanOver(tallies, [[soft, 0, 1]]),
    pt_pair: meanOver(tallies, [
      [soft, 0, 1],
      [soft, 0, 1],
    ]),
    further: Object.fromEntries(further),
  };
}

function selectionSums({ tallies, samples, exposure }: Counted): Record<string, SelectionSums> {
  const own = tallies.counting.selections.filter((selection) => !isOfCuts(selection));
  const names = selectionNames({ selections: Object.fromEntries(own.map(({ name }) => [name, true])) });
  return Object.fromEntries(
    names.map((name) => {
      const selection = selectionOf(tallies, name);
      const sums: number[] = [];
      for (let k = 0; k < selection.powers; k++)
        for (let n = 0; n < selection.harmonics; n++) {
          const { re, im } = tallies.selected(selection, n, k, 1);
          sums.push((re[0] * samples) / exposure, (im[0] * samples) / exposure);
        }
      return [name, { multiplicity: tallies.multiplicity(selection), sums }];
    }),
  );
}

/** From Q_0 to Q_6. */
function flowVectors([weights, ...Q]: GroupSums[]): FlowVectors<number> {
  const mean = (part: number): number => brief(ratio(part, weights.totalRe));
  const own = Q.slice(0, HARMONIC_ORDERS.length);
  return { re: own.map(({ totalRe }) => mean(totalRe)), im: own.map(({ totalIm }) => mean(totalIm)) };
}

const rowsOfFlow = (tallies: Tallies, row: number, rows = 1): GroupSums[] =>
  [0, ...HARMONIC_ORDERS].map((n) => tallies.flow(n, row, rows));

function radialFlow(tallies: Tallies): HadronTables["radial_flow"] {
  const [weight, pt] = [0, 1].map((k) => tallies.selected(selectionOf(tallies, OF_CUTS.soft), 0, k));
  const all = tallies.flow(0, 0, FLOW_EDGES.length);
  const bins = range(FLOW_EDGES.length - 1).map((bin) => tallies.flow(0, bin));
  return {
    shares: bins.map((own) => ratio(own.totalRe, all.totalRe)),
    times_pt: bins.map((own) => pairCorrelator(own, pt, all, weight)),
  };
}

function flowAgainstPt(tallies: Tallies, firstRow: number, norm: number): HadronTables["flow_against_pt"][string] {
  const reference = harmonicsOf(tallies, OF_CUTS.flow);
  const bins = range(FLOW_EDGES.length - 1).map((bin) => rowsOfFlow(tallies, firstRow + bin));
  const table = (value: (Q: GroupSums[], n: number) => number): number[][] =>
    HARMONIC_ORDERS.map((n) => bins.map((Q) => brief(value(Q, n))));
  return {
    yields: bins.map(([weight]) => brief(norm * weight.totalRe)),
    mean_pt: bins.map(([weight], bin) => brief(ratio(tallies.flowPt(firstRow + bin), weight.totalRe))),
    re: table((Q, n) => ratio(Q[n].totalRe, Q[0].totalRe)),
    im: table((Q, n) => ratio(Q[n].totalIm, Q[0].totalRe)),
    two: table((Q, n) => pairCorrelator(Q[n], reference[n], Q[0], reference[0])),
  };
}

const perBin = (values: ArrayLike<number>, edges: number[], norm: number): number[] =>
  edges.slice(1).map((edge, bin) => brief((norm * values[bin]) / (edge - edges[bin])));

function decorrelation(tallies: Tallies, n: 2 | 3): { near: number[]; far: number[] } {
  const references = [OF_CUTS.backward, OF_CUTS.forward].map((name) => harmonicsOf(tallies, name));
  const middle = ETA_EDGES.indexOf(0);
  const pair = (bin: number, reference: GroupSums[]): number =>
    pairCorrelator(tallies.flowAtEta(n, bin), reference[n], tallies.flowAtEta(0, bin), reference[0]);
  const bothSides = ([behind, ahead]: GroupSums[][]): number[] =>
    range(middle).map((bin) => brief((pair(middle - 1 - bin, behind) + pair(middle + bin, ahead)) / 2));
  return { near: bothSides(references), far: bothSides(references.toReversed()) };
}

function againstEta(counted: Counted): HadronTables["against_eta"] {
  const { tallies, exposure } = counted;
  const bins = range(ETA_EDGES.length - 1);
  const sides = sidesOf(counted).map((name) => harmonicsOf(tallies, name));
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
    flow: { two, yields: density(bins.map((bin) => tallies.flowAtEta(0, bin).totalRe)) },
    v1: Object.fromEntries(
      CHARGES.map(({ name, family, signs }) => {
        const [counts, cosines] = ([0, 1] as const).map((n) => tallies.byRapidity(family, signs[0], n));
        return [name, bins.map((bin) => brief(ratio(cosines[bin + 1], counts[bin + 1])))];
      }),
    ),
    decorrelation: [decorrelation(tallies, 2), decorrelation(tallies, 3)],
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
      ? [name, flowVectors(rowsOfFlow(tallies, (n + 1) * bins, bins))]
      : [name, flowVectors(rowsOfFlow(tallies, FLOW_ROW.RARE + n - COMMON_NAMES.length))],
  );
  return {
    correlators: correlatorsOf(counted),
    selections: selectionSums(counted),
    flow_vectors: { charged: flowVectors(harmonicsOf(tallies, OF_CUTS.flow)), ...Object.fromEntries(vectors) },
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
    radial_flow: radialFlow(tallies),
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
