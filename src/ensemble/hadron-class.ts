// The hadrons of one centrality class, over its events.

import type { Correlators } from "../hadrons/counting/observables.js";
import { RATIOS } from "../hadrons/counting/observables.js";
import { HARMONIC_ORDERS } from "../hadrons/counting/tallies.js";
import type { ClassMembership, Predictors } from "../initial/glauber/centrality-sample.js";
import type { Estimate } from "../math/estimates.js";
import {
  functionOfMeans,
  productOfMeans,
  rootOf,
  suitsAsControl,
  weightedMean,
  widened,
  withControlVariate,
} from "../math/estimates.js";
import type { Centrality } from "./members.js";

/** Fewer events cannot tell the slope of a control variate. */
export const LEAST_FOR_CONTROL = 4;

/** An eccentricity below 0.01, as of two round protons, is rounding and predicts no flow. */
const LEAST_PREDICTOR: Predictors = {
  entropy: 0,
  e2_squared: 1e-4,
  e3_squared: 1e-4,
  e4_squared: 1e-4,
  e2_fourth: 1e-8,
};

/** What one event gives a class. */
export interface HadronEvent {
  hadrons: Record<string, number>;
  correlators: Correlators;
  membership?: ClassMembership;
}

/** What is kept of it. */
interface Member {
  hadrons: Record<string, number>;
  correlators: Correlators;
  predictors?: Predictors;
}

/** Values, one for each event, and the relative error that their control variate brings. */
interface Controlled {
  values: number[];
  uncertainty: number;
}

const multiplied = (a: number[], b: number[]): number[] => a.map((x, n) => x * b[n]);

/** As in an experiment, an event weighs as its number of pairs. One with no hadron counts only in the yields. */
export const pairsOf = (hadrons: Record<string, number>): number => hadrons.dNch_deta ** 2;

/** The observables at mid-rapidity. */
export class HadronClass {
  private readonly members: Member[] = [];
  private membership?: ClassMembership;

  /** `edgeNoise` is the relative error of the class's mean entropy, where its edges come from the events themselves. */
  constructor(
    private readonly range: Centrality,
    private readonly edgeNoise = 0,
  ) {}

  get events(): number {
    return this.members.length;
  }

  add({ hadrons, correlators, membership }: HadronEvent): void {
    const own = String(membership?.range) === String(this.range) ? membership : undefined;
    if (own && !this.membership?.weighted_means) this.membership = own;
    this.members.push({ hadrons, correlators, predictors: own?.predictors });
  }

  private get paired(): Member[] {
    return this.members.filter(({ correlators }) => correlators.pt_pair > 0);
  }

  /** Events that were picked from the sample are spread evenly over its entropies. */
  private get spread(): boolean {
    return this.members.every(({ predictors }) => predictors);
  }

  private estimate(columns: number[][], of: (means: number[]) => number): Estimate {
    return functionOfMeans(columns, of, { spread: this.spread });
  }

  private controlled(values: number[], predictor: keyof Predictors | undefined, means?: Predictors): Controlled {
    const { membership, members } = this;
    if (
      !(
        predictor &&
        means &&
        membership &&
        this.spread &&
        values.length === members.length &&
        values.length >= LEAST_FOR_CONTROL
      )
    )
      return { values, uncertainty: 0 };
    const xs = members.map(({ predictors }) => predictors?.[predictor] ?? 0);
    if (!(means[predictor] > LEAST_PREDICTOR[predictor] && suitsAsControl(xs, means[predictor])))
      return { values, uncertainty: 0 };
    return {
      values: withControlVariate(values, xs, means[predictor]),
      uncertainty: membership.errors[predictor] / membership.means[predictor],
    };
  }

  private column(name: string): number[] {
    return this.members.map(({ hadrons }) => hadrons[name]);
  }

  private yieldOf(name: string): Estimate {
    const { values, uncertainty } = this.controlled(this.column(name), "entropy", this.membership?.means);
    return widened(
      this.estimate([values], ([mean]) => mean),
      uncertainty || this.edgeNoise,
    );
  }

  private weightedMean(values: number[], weights: number[]): Estimate {
    return weightedMean(values, weights, { spread: this.spread });
  }

  private ratioOf({ factor, of, over }: (typeof RATIOS)[keyof typeof RATIOS]): Estimate {
    return this.estimate([this.column(of), this.column(over)], ([above, below]) => (factor * above) / below);
  }

  private get weights(): number[] {
    return this.paired.map(({ hadrons }) => pairsOf(hadrons));
  }

  private pairs(n: number): Controlled {
    const predictor = ({ 2: "e2_squared", 3: "e3_squared", 4: "e4_squared" } as const)[n];
    return this.controlled(
      this.paired.map(({ correlators }) => correlators.two[n - 1]),
      predictor,
      this.membership?.weighted_means,
    );
  }

  /** v_n{2}^2 = <<2>> */
  private twoParticleFlow(n: number): Estimate {
    const { values, uncertainty } = this.pairs(n);
    return widened(rootOf(this.weightedMean(values, this.weights), 2), uncertainty / 2);
  }

  /** A function of <<a>> <<b>>, without each event's product with itself, and of <<c>>, which has the weights `ofC`. */
  private cumulant(
    a: number[],
    b: number[],
    c: number[],
    ofC: number[],
    of: (product: number, joint: number) => number,
  ): Estimate {
    const w = this.weights;
    const columns = [
      multiplied(w, a),
      multiplied(w, b),
      multiplied(multiplied(w, a), multiplied(w, b)),
      w,
      multiplied(w, w),
      multiplied(ofC, c),
      ofC,
    ];
    return this.estimate(columns, ([wa, wb, wawb, weight, square, wc, weightOfC]) =>
      of(productOfMeans(wa, wb, wawb, w.length) / productOfMeans(weight, weight, square, w.length), wc / weightOfC),
    );
  }

  private quadruplets(orders: string): number[] {
    return this.paired.map(({ correlators }) => correlators.four[orders]);
  }

  /** v_2{4}^4 = 2 <<2>>^2 - <<4>> */
  private fourParticleFlow(): Estimate {
    const { values: two, uncertainty } = this.pairs(2);
    const four = this.controlled(this.quadruplets("2,2"), "e2_fourth", this.membership?.weighted_means).values;
    const cumulant = this.cumulant(
      two,
      two,
      four,
      multiplied(this.weights, this.weights),
      (product, joint) => 2 * product - joint,
    );
    return widened(rootOf(cumulant, 4), uncertainty / 2);
  }

  /** SC(m, n) = <v_m^2 v_n^2> - <v_m^2> <v_n^2>, and the same over the second term. */
  private symmetricCumulants(m: number, n: number): Record<string, Estimate> {
    const [a, b] = [m, n].map((order) => this.paired.map(({ correlators }) => correlators.two[order - 1]));
    const of = (combine: (product: number, joint: number) => number): Estimate =>
      this.cumulant(a, b, this.quadruplets(`${m},${n}`), multiplied(this.weights, this.weights), combine);
    return {
      [`SC${m}${n}`]: of((product, joint) => joint - product),
      [`NSC${m}${n}`]: of((product, joint) => joint / product - 1),
    };
  }

  /** sqrt(<(p_T1 - <p_T>) (p_T2 - <p_T>)>) / <p_T> */
  private ptFluctuation(): Estimate {
    // About the mean. Unequal weights leave the product of two means a small bias, but the signal is only 1e-4 of it.
    const { value: mean = 0 } = this.weightedMean(
      this.paired.map(({ correlators }) => correlators.pt),
      this.weights,
    );
    const single = this.paired.map(({ correlators: { pt } }) => pt / mean - 1);
    const pair = this.paired.map(({ correlators: { pt, pt_pair } }) => pt_pair / mean ** 2 - (2 * pt) / mean + 1);
    return rootOf(
      this.cumulant(single, single, pair, this.weights, (product, joint) => joint - product),
      2,
    );
  }

  estimates(): Record<string, Estimate> {
    if (this.spread) this.members.sort((a, b) => (a.predictors?.entropy ?? 0) - (b.predictors?.entropy ?? 0));
    const meanPt = (name: string): Estimate =>
      this.weightedMean(
        this.column(name),
        this.column(name === "mean_pT_charged" ? "dNch_deta" : name.replace("mean_pT", "dN_dy")),
      );
    // An event of format version 1 lacks the later observables.
    const names = Object.keys(this.members[0]?.hadrons ?? {}).filter((name) =>
      this.members.every(({ hadrons }) => name in hadrons),
    );
    const named = (pattern: RegExp, estimate: (name: string) => Estimate): Record<string, Estimate> =>
      Object.fromEntries(names.filter((name) => pattern.test(name)).map((name) => [name, estimate(name)]));
    return {
      ...named(/^(dNch_deta|dET_deta|dN_dy_|N_4pi_)/, (name) => this.yieldOf(name)),
      ...named(/^mean_pT_/, meanPt),
      ...named(/_over_/, (name) => this.ratioOf(RATIOS[name as keyof typeof RATIOS])),
      ...Object.fromEntries(HARMONIC_ORDERS.slice(1).map((n) => [`v${n}{2}`, this.twoParticleFlow(n)])),
      "v2{4}": this.fourParticleFlow(),
      ...this.symmetricCumulants(3, 2),
      ...this.symmetricCumulants(4, 2),
      pT_fluct: this.ptFluctuation(),
    };
  }
}
