// Where shaders/hadrons/counting puts each count, and their totals over the draws.

import type { Cuts } from "../../config/hadrons.js";
import type { Resources } from "../../gpu/kernel.js";
import { layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { unsigned } from "../../gpu/shader.js";
import type { GroupSums } from "../../math/correlators.js";
import { range, sum } from "../../math/numerics.js";

/** The families that are counted, each as a particle and perhaps its antiparticle. Kstar and rho are the neutral ones. */
const FAMILIES = {
  pion: 211,
  kaon: 321,
  proton: 2212,
  Lambda: 3122,
  Xi: 3312,
  Omega: 3334,
  phi: 333,
  Kstar: 313,
  rho: 113,
};
export type Family = keyof typeof FAMILIES;
const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];
/** These have spectra and flow. As ALICE publishes them, Lambda is alone, and the others are with their antiparticles. */
export const IDENTIFIED_NAMES = FAMILY_NAMES.slice(0, 7);
/** These also have flow against p_T, and each charge alone. */
export const COMMON_NAMES = FAMILY_NAMES.slice(0, 3);

/** 2 f + 1 for the particle of family f, 2 f + 2 for its antiparticle, and 0 for any other. */
export function countedAs(id: number): number {
  const family = Object.values(FAMILIES).indexOf(Math.abs(id));
  return family < 0 ? 0 : 2 * family + (id > 0 ? 1 : 2);
}

export const HARMONIC_ORDERS = [1, 2, 3, 4, 5, 6];
export const COLLISION_KINDS = ["elastic", "formation", "annihilation", "exchange"];

/** Families are dealt at random into this many groups, which are independent of each other unless they rescatter. */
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
    FLUCTUATION: 2 * GROUPS,
  },
  KINDS: (1 + 2 * FAMILY_NAMES.length) * KIND_TALLIES,
  BY_ETA: 2 * (ETA_BINS + 2),
  BY_RAPIDITY: 2 * COMMON_NAMES.length * (ETA_BINS + 2),
});

/** A row of flow has Q_0 to Q_6 and the sum of p_T for each group. Charged hadrons and the common families have a row for each bin. */
export const FLOW_ROW = placesOf({
  BINNED: (1 + COMMON_NAMES.length) * FLOW_EDGES.length,
  RARE: IDENTIFIED_NAMES.length - COMMON_NAMES.length,
  REFERENCE: 3,
});
export const FLOW_WORDS = 2 + 2 * HARMONIC_ORDERS.length;
/** The counts of 32 bits, in words. */
export const NARROW = placesOf(
  {
    FLOW: FLOW_ROW.END * GROUPS * FLOW_WORDS,
    FLOW_BY_ETA: (ETA_BINS + 2) * GROUPS * 3,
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
      ETA_BINS,
      Q_BINS,
      FLOW_BINS: FLOW_EDGES.length,
      FLOW_ROW_RARE: FLOW_ROW.RARE,
      FLOW_ROW_REFERENCE: FLOW_ROW.REFERENCE,
    },
    FAMILIES_WITH_FLOW: IDENTIFIED_NAMES.length,
    ANTI_LAMBDA: countedAs(-FAMILIES.Lambda),
  }),
};

export const tallyWords = (femtoscopy: boolean): number => (femtoscopy ? NARROW.END : NARROW.PAIRS);

export function countingResources(cuts: Cuts, memory: Memory): Resources {
  // All beyond the last edge share one more bin.
  const binOf = (edges: number[], tenth: number): number => edges.findLastIndex((edge) => edge < (tenth + 0.5) / 10);
  const packed = layoutOf("count", "Cuts").pack({
    flowPt: cuts.flow_pt,
    fluctuationPt: cuts.fluctuation_pt,
    sinhEta: Math.sinh(cuts.eta),
    sinhEtEta: Math.sinh(cuts.et_eta),
    sinhFlowEta: Math.sinh(cuts.flow_eta),
    sinhHalfGap: Math.sinh(cuts.flow_gap / 2),
    rapidity: cuts.rapidity,
    flowEta: cuts.flow_eta,
  });
  return {
    cuts: memory.uniform("cuts", packed),
    binsByTenth: memory.uniform(
      "bins",
      Uint32Array.from(range(51).flatMap((n) => [binOf(SPECTRUM_EDGES, n), binOf(FLOW_EDGES, n), 0, 0])),
    ),
  };
}

/** Whether a draw found no room for all its hadrons. */
export const hasOverflowed = (bytes: ArrayBuffer): boolean => new Uint32Array(bytes)[2 * WIDE.OVERFLOW] !== 0;

/** The sums of one kind of hadron within its window. `spectrum` is sum w / p_T, by bin. */
export interface KindSums {
  weight: number;
  pt: number;
  spectrum: number[];
}

export class Tallies {
  private readonly wide = new Float64Array(WIDE.END);
  /** By word, and not yet scaled. */
  readonly narrow: Float64Array;

  /** Only so many of the `groups` are independent. */
  constructor(
    readonly groups = GROUPS,
    femtoscopy = false,
  ) {
    this.narrow = new Float64Array(tallyWords(femtoscopy));
  }

  add(bytes: ArrayBuffer): void {
    const { wide, narrow } = this;
    const words = new Int32Array(bytes);
    for (let n = 0; n < wide.length; n++)
      wide[n] += ((words[2 * n] >>> 0) + words[2 * n + 1] * 2 ** 32) / SCALES.WIDE_SCALE;
    for (let n = NARROW.FLOW; n < narrow.length; n++) narrow[n] += words[n];
  }

  get(name: keyof typeof WIDE, offset = 0): number {
    return (
      this.wide[WIDE[name] + offset] / (name === "ADJUSTED" || name === "UNSETTLED_SHARE" ? SCALES.SHARE_SCALE : 1)
    );
  }

  /** Of all charged hadrons, or of some of a family's signs: 1 for the particle and -1 for its antiparticle. */
  kind(family: Family | "charged", signs = [1, -1]): KindSums {
    const kinds = family === "charged" ? [0] : signs.map((sign) => countedAs(sign * FAMILIES[family]));
    const [weight, pt, ...spectrum] = range(KIND_TALLIES).map((n) =>
      sum(kinds.map((kind) => this.get("KINDS", kind * KIND_TALLIES + n))),
    );
    return { weight, pt, spectrum };
  }

  /** In each bin of ETA_EDGES, after the one below them. */
  byRapidity(family: Family, sign: number): number[] {
    return range(ETA_BINS + 2).map((bin) =>
      this.get("BY_RAPIDITY", (countedAs(sign * FAMILIES[family]) - 1) * (ETA_BINS + 2) + bin),
    );
  }

  /** sum w, or sum w p_T, within `fluctuation_pt`. */
  fluctuation(part: "weight" | "pt"): GroupSums {
    const re = new Float64Array(this.groups);
    for (let group = 0; group < GROUPS; group++)
      re[group % this.groups] += this.get("FLUCTUATION", 2 * group + Number(part === "pt"));
    return { re, im: new Float64Array(this.groups) };
  }

  private groupSums(first: number, stride: number, rows: number, imaginary: boolean): GroupSums {
    const { groups, narrow } = this;
    const re = new Array<number>(groups).fill(0);
    const im = new Array<number>(groups).fill(0);
    for (let n = 0; n < rows * GROUPS; n++) {
      re[n % groups] += narrow[first + n * stride] / SCALES.NARROW_SCALE;
      if (imaginary) im[n % groups] += narrow[first + n * stride + 1] / SCALES.NARROW_SCALE;
    }
    return { re, im };
  }

  /** Q_n = sum w e^(i n phi), over `rows` of flow from `row` on. */
  flow(n: number, row: number, rows = 1): GroupSums {
    return this.groupSums(NARROW.FLOW + row * GROUPS * FLOW_WORDS + Math.max(2 * n - 1, 0), FLOW_WORDS, rows, n > 0);
  }

  /** sum w p_T of a row of flow. */
  flowPt(row: number): number {
    return (
      FLOW_PT_UNIT * sum(this.groupSums(NARROW.FLOW + (row * GROUPS + 1) * FLOW_WORDS - 1, FLOW_WORDS, 1, false).re)
    );
  }

  flowAtEta(n: 0 | 2, bin: number): GroupSums {
    return this.groupSums(NARROW.FLOW_BY_ETA + (bin + 1) * GROUPS * 3 + n / 2, 3, 1, n > 0);
  }

  /** In one bin of k_T, for each bin of q: the pairs, and their mean cos(q.x). */
  correlation(bin: number): { pairs: number; wave: number }[] {
    return range(Q_BINS ** 3).map((n) => {
      const at = NARROW.PAIRS + 2 * (bin * Q_BINS ** 3 + n);
      return { pairs: this.narrow[at], wave: this.narrow[at + 1] / (SCALES.WAVE_SCALE * Math.max(this.narrow[at], 1)) };
    });
  }
}
