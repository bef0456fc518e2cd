// Counts sampled hadrons as a detector would.
import type { Cuts } from "../../config/hadrons.js";
import type { GroupSums } from "../../math/correlators.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { range } from "../../math/numerics.js";
import { hash32 } from "../../math/random.js";
import type { FourMomentum } from "../../observables/surface-flux.js";
import { addBoosted, frameRapidity } from "../../observables/surface-flux.js";
import type { Sampled } from "../sampling/sampled.js";
import { FAMILY, FATE } from "../sampling/sampled.js";

/** The ids that each name counts, as ALICE publishes them: Lambda alone, the others with their antiparticles. */
const IDENTIFIED = {
  pion: [211, -211],
  kaon: [321, -321],
  proton: [2212, -2212],
  Lambda: [3122],
  Xi: [3312, -3312],
  Omega: [3334, -3334],
  phi: [333],
};
export const IDENTIFIED_NAMES = Object.keys(IDENTIFIED);

export const HARMONIC_ORDERS = [1, 2, 3, 4, 5, 6];
/** Families are dealt at random into this many groups, which are independent of each other. */
const GROUPS = 16;

const tenths = (from: number, to: number, step: number): number[] =>
  range((to - from) / step).map((n) => (from + n * step) / 10);
/** In GeV. Every edge is a multiple of 0.1. */
export const SPECTRUM_EDGES = [...tenths(0, 20, 1), ...tenths(20, 30, 2), ...tenths(30, 55, 5)];
export const FLOW_EDGES = [...tenths(0, 16, 2), 1.6, 2, 2.5, 3, 5];
export const ETA_EDGES = tenths(-80, 85, 5);

/** The bin of each tenth of a GeV; all beyond the last edge share one more. */
const binsByTenth = (edges: number[]): Uint8Array =>
  Uint8Array.from(range(51), (n) => edges.findLastIndex((edge) => edge < (n + 0.5) / 10));
const SPECTRUM_BIN = binsByTenth(SPECTRUM_EDGES);
const FLOW_BIN = binsByTenth(FLOW_EDGES);

/** For n = 0 to 6, the real and the imaginary part. */
const PHASES = 2 * (HARMONIC_ORDERS.length + 1);

/** Q_n = sum w e^(i n phi), by bin and by group. */
export class FlowSums {
  private readonly sums: Float64Array;

  constructor(readonly bins: number) {
    this.sums = new Float64Array(bins * GROUPS * PHASES);
  }

  add(bin: number, group: number, weight: number, phases: Float64Array): void {
    const at = (bin * GROUPS + group) * PHASES;
    for (let k = 0; k < PHASES; k++) this.sums[at + k] += weight * phases[k];
  }

  /** Of one bin, or of all. */
  vector(n: number, bin?: number): GroupSums {
    const re = new Float64Array(GROUPS);
    const im = new Float64Array(GROUPS);
    for (let b = bin ?? 0; b <= (bin ?? this.bins - 1); b++) {
      for (let group = 0; group < GROUPS; group++) {
        re[group] += this.sums[(b * GROUPS + group) * PHASES + 2 * n];
        im[group] += this.sums[(b * GROUPS + group) * PHASES + 2 * n + 1];
      }
    }
    return { re, im };
  }
}

/** The sums of one kind of hadron within its window. */
export class SpeciesSums {
  weight = 0;
  pt = 0;
  /** sum w / p_T, by bin */
  readonly spectrum = new Float64Array(SPECTRUM_EDGES.length);
  readonly flow = new FlowSums(FLOW_EDGES.length);

  add(pt: number, group: number, weight: number, phases: Float64Array): void {
    const tenth = Math.min(Math.floor(10 * pt), 50);
    this.weight += weight;
    this.pt += weight * pt;
    this.spectrum[SPECTRUM_BIN[tenth]] += weight / pt;
    this.flow.add(FLOW_BIN[tenth], group, weight, phases);
  }
}

/** asinh, for x >= 0, at a third of the built-in's cost. */
const asinh = (x: number): number => Math.log(x + Math.sqrt(x * x + 1));

/**
 * In 3+1D a hadron is within a window or not. A boost-invariant hadron stands for all its boosts, so its weight is the
 * range of rapidities at which it would be within the window, and none is lost to a cut.
 */
export class HadronCounter {
  count = 0;
  undecayed = 0;
  readonly emitted: FourMomentum = [0, 0, 0, 0];
  readonly backflow: FourMomentum = [0, 0, 0, 0];
  chargedCount = 0;
  transverseEnergy = 0;
  readonly chargedByEta = new Float64Array(ETA_EDGES.length - 1);
  readonly energyByEta = new Float64Array(ETA_EDGES.length - 1);
  /** Charged hadrons within `flow_eta`; then those of them within `flow_pt`, which the others are correlated with. */
  readonly charged = new SpeciesSums();
  readonly reference = new FlowSums(1);
  /** Within `fluctuation_pt`, by group: sum w and sum w p_T. */
  readonly fluctuation = { weight: new Float64Array(GROUPS), pt: new Float64Array(GROUPS) };
  readonly identified = IDENTIFIED_NAMES.map(() => new SpeciesSums());

  private readonly invariant: boolean;
  private readonly sinhEta: number;
  private readonly sinhFlowEta: number;
  private readonly isCharged: boolean[];
  private readonly sumsOf: (SpeciesSums | undefined)[];
  private readonly phases = new Float64Array(PHASES).fill(1, 0, 1);

  constructor(
    species: { id: number; charge: number }[],
    private readonly grid: Grid,
    readonly cuts: Cuts,
  ) {
    this.invariant = isBoostInvariant(grid);
    this.sinhEta = Math.sinh(cuts.eta);
    this.sinhFlowEta = Math.sinh(cuts.flow_eta);
    this.isCharged = species.map(({ charge }) => charge !== 0);
    this.sumsOf = species.map(
      ({ id }) => this.identified[Object.values(IDENTIFIED).findIndex((ids) => ids.includes(id))],
    );
  }

  private setPhases(cos: number, sin: number): void {
    const { phases } = this;
    for (let k = 2; k < PHASES; k += 2) {
      phases[k] = phases[k - 2] * cos - phases[k - 1] * sin;
      phases[k + 1] = phases[k - 2] * sin + phases[k - 1] * cos;
    }
  }

  private addCharged(pt: number, group: number, weight: number): void {
    if (weight === 0) return;
    const { flow_pt, fluctuation_pt } = this.cuts;
    this.charged.add(pt, group, weight, this.phases);
    if (pt > flow_pt[0] && pt < flow_pt[1]) this.reference.add(0, group, weight, this.phases);
    if (pt > fluctuation_pt[0] && pt < fluctuation_pt[1]) {
      this.fluctuation.weight[group] += weight;
      this.fluctuation.pt[group] += weight * pt;
    }
  }

  /** Over all its boosts, a hadron's E sin(theta) adds up to p_T for each unit of eta. */
  private addInvariant(charged: boolean, pt: number, mt: number, group: number): void {
    this.transverseEnergy += 2 * this.cuts.et_eta * pt;
    if (!charged) return;
    this.chargedCount += 2 * asinh((this.sinhEta * pt) / mt);
    this.addCharged(pt, group, 2 * asinh((this.sinhFlowEta * pt) / mt));
  }

  private addAtRapidity(charged: boolean, pt: number, mt: number, rapidity: number, group: number): void {
    const eta = Math.asinh((mt * Math.sinh(rapidity)) / pt);
    const transverseEnergy = (mt * Math.cosh(rapidity)) / Math.cosh(eta);
    const bin = Math.floor((eta - ETA_EDGES[0]) / (ETA_EDGES[1] - ETA_EDGES[0]));
    if (bin >= 0 && bin < this.energyByEta.length) {
      this.energyByEta[bin] += transverseEnergy;
      this.chargedByEta[bin] += Number(charged);
    }
    if (Math.abs(eta) < this.cuts.et_eta) this.transverseEnergy += transverseEnergy;
    if (!charged) return;
    this.chargedCount += Number(Math.abs(eta) < this.cuts.eta);
    this.addCharged(pt, group, Number(Math.abs(eta) < this.cuts.flow_eta));
  }

  add({ count, rows, row, momentum, species, fate, family }: Sampled): void {
    for (let n = 0; n < count; n++) {
      const px = momentum[4 * n];
      const py = momentum[4 * n + 1];
      const pz = momentum[4 * n + 2];
      const pt = Math.sqrt(px * px + py * py) || 1e-30;
      const mt = Math.sqrt(pt * pt + momentum[4 * n + 3] ** 2);
      const energy = Math.sqrt(mt * mt + pz * pz);
      const frame = frameRapidity(rows, row[n], this.grid);
      if (fate[n] === FATE.backflow) {
        addBoosted(this.backflow, energy, px, py, pz, frame);
        continue;
      }

      const charged = this.isCharged[species[n]];
      const identified = this.sumsOf[species[n]];
      const group = (hash32(family[n], FAMILY.group) >>> 0) % GROUPS;
      const rapidity = this.invariant ? 0 : frame + Math.asinh(pz / mt);
      if (charged || identified) this.setPhases(px / pt, py / pt);
      if (Math.abs(rapidity) < this.cuts.rapidity)
        identified?.add(pt, group, this.invariant ? 2 * this.cuts.rapidity : 1, this.phases);
      if (fate[n] === FATE.decayed) continue;

      this.count++;
      if (fate[n] === FATE.undecayed) this.undecayed++;
      addBoosted(this.emitted, energy, px, py, pz, frame);
      if (this.invariant) this.addInvariant(charged, pt, mt, group);
      else this.addAtRapidity(charged, pt, mt, rapidity, group);
    }
  }
}
