// Where shaders/hadrons/counting puts each count, and their totals over the draws.

import type { Cuts } from "../../config/hadrons.js";
import type { Resources } from "../../gpu/kernel.js";
import { countOf, layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { type Specialisation, unsigned } from "../../gpu/shader.js";
import { addToGroup, emptySums, type GroupSums } from "../../math/correlators.js";
import { range, sum } from "../../math/numerics.js";
import { COMMON_NAMES, countedAs, FAMILIES, FAMILY_NAMES, type Family, IDENTIFIED_NAMES } from "./families.js";
import { isOfCuts, type Selection } from "./selections.js";

export const HARMONIC_ORDERS = [1, 2, 3, 4, 5, 6];
export const COLLISION_KINDS = ["elastic", "formation", "annihilation", "exchange"];

/** Each decay chain is assigned at random to one of this many groups, which are independent of each other unless they rescatter. */
export const GROUPS = 16;

const tenths = (from: number, to: number, step: number): number[] =>
  range((to - from) / step).map((n) => (from + n * step) / 10);
/** In GeV. Every edge is a multiple of 0.1. */
export const SPECTRUM_EDGES = [...tenths(0, 20, 1), ...tenths(20, 30, 2), ...tenths(30, 55, 5)];
export const FLOW_EDGES = [...tenths(0, 16, 2), 1.6, 2, 2.5, 3, 5];
export const ETA_EDGES = tenths(-80, 85, 5);

const ETA_BINS = ETA_EDGES.length - 1;
export const KT_EDGES = [0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 1];
/** Along each of q_out, q_side and q_long. */
export const Q_BINS = 8;

/** Consecutive places, from their lengths; `END` follows the last. */
function placesOf<Name extends string>(lengths: Record<Name, number>, first = 0): Record<Name | "END", number> {
  const names = [...Object.keys(lengths), "END"];
  return Object.fromEntries(
    names.map((name, n) => [name, first + sum(Object.values<number>(lengths).slice(0, n))]),
  ) as Record<Name | "END", number>;
}

/** A kind has its weight, its sum of p_T, and its spectrum. */
const KIND_TALLIES = 2 + SPECTRUM_EDGES.length;
/** The counts of 64 bits. Curves against rapidity have a further bin at each end. */
const WIDE = placesOf({
  ...{ OVERFLOW: 1, COUNT: 1, UNDECAYED: 1, PENDING: 1, LOST: 1 },
  ...{ ADJUSTED: 1, UNSETTLED: 1, UNSETTLED_SHARE: 1, UNMATCHED: 1 },
  ...{
    COLLISIONS: COLLISION_KINDS.length,
    EMITTED: 4,
    NET: 3,
    BACKFLOW: 4,
    CHARGED: 1,
    TRANSVERSE: 1,
  },
  KINDS: (1 + 2 * FAMILY_NAMES.length) * KIND_TALLIES,
  BY_ETA: 2 * (ETA_BINS + 2),
  BY_RAPIDITY: 2 * 2 * COMMON_NAMES.length * (ETA_BINS + 2),
});

/** A row of flow has Q_0 to Q_6 and the sum of p_T for each group. Charged hadrons and the common families have a row for each bin. */
export const FLOW_ROW = placesOf({
  BINNED: (1 + COMMON_NAMES.length) * FLOW_EDGES.length,
  RARE: IDENTIFIED_NAMES.length - COMMON_NAMES.length,
});
const FLOW_WORDS = 2 + 2 * HARMONIC_ORDERS.length;
/** Q_0, Q_2 and Q_3 */
const ETA_FLOW_WORDS = 5;
/** The counts of 32 bits, in words. */
const NARROW = placesOf(
  {
    FLOW: FLOW_ROW.END * GROUPS * FLOW_WORDS,
    FLOW_BY_ETA: (ETA_BINS + 2) * GROUPS * ETA_FLOW_WORDS,
    PAIRS: 2 * (KT_EDGES.length - 1) * Q_BINS ** 3,
  },
  2 * WIDE.END,
);

const FLOW_PT_UNIT = FLOW_EDGES[FLOW_EDGES.length - 1];
const SCALES = { WIDE_SCALE: 2 ** 16, NARROW_SCALE: 2 ** 13, WAVE_SCALE: 2 ** 8, SHARE_SCALE: 1e6 };

export const TALLY_CONSTANTS = {
  ...SCALES,
  FLOW_PT_UNIT,
  FIRST_ETA: ETA_EDGES[0],
  ETA_STEP: ETA_EDGES[1] - ETA_EDGES[0],
  ...unsigned({
    ...Object.fromEntries(Object.entries({ ...WIDE, ...NARROW }).map(([name, at]) => [`TALLY_${name}`, at])),
    ...{
      GROUPS,
      KIND_TALLIES,
      FLOW_WORDS,
      ETA_FLOW_WORDS,
      ETA_BINS,
      Q_BINS,
      FLOW_BINS: FLOW_EDGES.length,
      FLOW_ROW_RARE: FLOW_ROW.RARE,
    },
    FAMILIES_WITH_FLOW: IDENTIFIED_NAMES.length,
    ANTI_LAMBDA: countedAs(-FAMILIES.Lambda),
  }),
};

/** What is counted, beside what always is. */
export interface Counting {
  femtoscopy: boolean;
  selections: Selection[];
}

const sumsInGroup = ({ powers, harmonics }: Selection): number => 2 * powers * harmonics;

/** The selections' counts have 64 bits and follow all others. This gives the place of each, and then the end. */
function selectionPlaces({ femtoscopy, selections }: Counting): number[] {
  const places = [(femtoscopy ? NARROW.END : NARROW.PAIRS) / 2];
  for (const [n, selection] of selections.entries()) places.push(places[n] + 1 + GROUPS * sumsInGroup(selection));
  return places;
}

export const tallyWords = (counting: Counting): number => 2 * selectionPlaces(counting)[counting.selections.length];

export const selectionConstants = (selections: Selection[]): Specialisation["constants"] =>
  unsigned({ SELECTIONS_OF_CUTS: 2 ** selections.filter(isOfCuts).length - 1 });

function packedSelections(counting: Counting): ArrayBuffer {
  const places = selectionPlaces(counting);
  const packed = counting.selections.map(({ pt = [0, 1e30], eta = [0, 0], rapidity, powers, harmonics }, n) => ({
    pt,
    window: rapidity ?? eta.map(Math.sinh),
    byRapidity: Number(rapidity !== undefined),
    at: places[n],
    powers,
    harmonics,
  }));
  return layoutOf("count", "Selection").packAll(range(countOf("count", "SELECTIONS")).map((n) => packed[n] ?? {}));
}

export function countingResources(cuts: Cuts, counting: Counting, memory: Memory): Resources {
  // All beyond the last edge share one more bin.
  const binOf = (edges: number[], tenth: number): number => edges.findLastIndex((edge) => edge < (tenth + 0.5) / 10);
  const packed = layoutOf("count", "Cuts").pack({
    flowPt: cuts.flow_pt,
    sinhEta: Math.sinh(cuts.eta),
    sinhEtEta: Math.sinh(cuts.et_eta),
    sinhFlowEta: Math.sinh(cuts.flow_eta),
    rapidity: cuts.rapidity,
    flowEta: cuts.flow_eta,
  });
  return {
    cuts: memory.uniform("cuts", packed),
    selections: memory.uniform("selections", packedSelections(counting)),
    binsByTenth: memory.uniform(
      "bins",
      Uint32Array.from(
        range(countOf("count", "TENTHS")).flatMap((n) => [binOf(SPECTRUM_EDGES, n), binOf(FLOW_EDGES, n), 0, 0]),
      ),
    ),
  };
}

/** Whether a draw found no room for all its hadrons. */
export const hasOverflowed = (bytes: ArrayBuffer): boolean => new Uint32Array(bytes)[2 * WIDE.OVERFLOW] !== 0;

/** The sums of one kind of hadron within its window. `spectrum` is sum w / p_T, by bin. */
export interface KindSums {
  weight: number;
  pt: number;
  spectrum: ArrayLike<number>;
}

export class Tallies {
  /** By word. A count of 64 bits stands at its first word. */
  private readonly totals: Float64Array;
  private readonly places: number[];

  /** Only so many of the `groups` are independent. */
  constructor(
    readonly counting: Counting,
    readonly groups = GROUPS,
  ) {
    this.totals = new Float64Array(tallyWords(counting));
    this.places = selectionPlaces(counting);
  }

  add(bytes: ArrayBuffer): void {
    const { totals } = this;
    const words = new Int32Array(bytes);
    const addWide = (first: number, end: number): void => {
      for (let n = first; n < end; n += 2) totals[n] += ((words[n] >>> 0) + words[n + 1] * 2 ** 32) / SCALES.WIDE_SCALE;
    };
    const selectionsAt = 2 * this.places[0];
    addWide(0, NARROW.FLOW);
    for (let n = NARROW.FLOW; n < selectionsAt; n++) totals[n] += words[n];
    addWide(selectionsAt, totals.length);
  }

  get(name: keyof typeof WIDE, offset = 0): number {
    return (
      this.totals[2 * (WIDE[name] + offset)] /
      (name === "ADJUSTED" || name === "UNSETTLED_SHARE" ? SCALES.SHARE_SCALE : 1)
    );
  }

  /** Of all charged hadrons, or of some of a family's signs: 1 for the particle and -1 for its antiparticle. */
  kind(family: Family | "charged", signs = [1, -1]): KindSums {
    const kinds = family === "charged" ? [0] : signs.map((sign) => countedAs(sign * FAMILIES[family]));
    const sums = new Float64Array(KIND_TALLIES);
    for (const kind of kinds)
      for (let n = 0; n < KIND_TALLIES; n++) sums[n] += this.get("KINDS", kind * KIND_TALLIES + n);
    return { weight: sums[0], pt: sums[1], spectrum: sums.subarray(2) };
  }

  /** The sum of cos(n phi) in each bin of ETA_EDGES, after the one below them. */
  byRapidity(family: Family, sign: number, n: 0 | 1 = 0): number[] {
    const first = (countedAs(sign * FAMILIES[family]) - 1) * (ETA_BINS + 2);
    return range(ETA_BINS + 2).map((bin) => this.get("BY_RAPIDITY", 2 * (first + bin) + n));
  }

  private placeOf(selection: Selection): number {
    return this.places[this.counting.selections.indexOf(selection)];
  }

  /** The hadrons of a selection in the first sample. */
  multiplicity(selection: Selection): number {
    return this.totals[2 * this.placeOf(selection)];
  }

  /** sum w p_T^k e^(i n phi) */
  selected(selection: Selection, n: number, k = 0, groups = this.groups): GroupSums {
    const first = this.placeOf(selection) + 1 + 2 * (k * selection.harmonics + Math.abs(n));
    const sums = emptySums(groups);
    for (let group = 0; group < GROUPS; group++) {
      const at = 2 * (first + group * sumsInGroup(selection));
      addToGroup(sums, group, this.totals[at], Math.sign(n) * this.totals[at + 2]);
    }
    return sums;
  }

  private groupSums(first: number, stride: number, rows: number, imaginary: boolean): GroupSums {
    const { groups, totals } = this;
    const sums = emptySums(groups);
    const unit = 1 / SCALES.NARROW_SCALE;
    for (let n = 0, at = first; n < rows * GROUPS; n++, at += stride)
      addToGroup(sums, n, unit * totals[at], imaginary ? unit * totals[at + 1] : 0);
    return sums;
  }

  /** Q_n = sum w e^(i n phi), over `rows` of flow from `row` on. */
  flow(n: number, row: number, rows = 1): GroupSums {
    return this.groupSums(NARROW.FLOW + row * GROUPS * FLOW_WORDS + Math.max(2 * n - 1, 0), FLOW_WORDS, rows, n > 0);
  }

  /** sum w p_T of a row of flow. */
  flowPt(row: number): number {
    return (
      FLOW_PT_UNIT * this.groupSums(NARROW.FLOW + (row * GROUPS + 1) * FLOW_WORDS - 1, FLOW_WORDS, 1, false).totalRe
    );
  }

  flowAtEta(n: 0 | 2 | 3, bin: number): GroupSums {
    return this.groupSums(
      NARROW.FLOW_BY_ETA + (bin + 1) * GROUPS * ETA_FLOW_WORDS + Math.max(2 * n - 3, 0),
      ETA_FLOW_WORDS,
      1,
      n > 0,
    );
  }

  /** In one bin of k_T, for each bin of q: the pairs, and their mean cos(q.x). */
  correlation(bin: number): { pairs: number; wave: number }[] {
    return range(Q_BINS ** 3).map((n) => {
      const at = NARROW.PAIRS + 2 * (bin * Q_BINS ** 3 + n);
      return { pairs: this.totals[at], wave: this.totals[at + 1] / (SCALES.WAVE_SCALE * Math.max(this.totals[at], 1)) };
    });
  }
}
