// The hadrons of one centrality class, over its events.

import { HARMONIC_ORDERS, IDENTIFIED_NAMES } from "../hadrons/counting/counter.js";
import type { Correlators } from "../hadrons/counting/observables.js";
import type { ClassMembership, Predictors } from "../initial/glauber/centrality-sample.js";
import { PREDICTORS } from "../initial/glauber/centrality-sample.js";
import { signedRoot } from "../math/correlators.js";
import type { Estimate } from "../math/estimates.js";
import { jackknife, meanOf, productOfMeans, withControlVariate } from "../math/estimates.js";
import type { Centrality } from "./members.js";

/** Fewer events cannot tell the slope of a control variate. */
const LEAST_FOR_CONTROL = 4;
const YIELDS = ["dNch_deta", "dET_deta", ...IDENTIFIED_NAMES.map((name) => `dN_dy_${name}`)];

/** What one event gives a class. */
export interface HadronEvent {
  hadrons: Record<string, number>;
  correlators: Correlators;
  membership?: ClassMembership;
}

/** Numbers by name, one for each event. */
class Columns {
  private readonly columns = new Map<string, number[]>();

  get(name: string): number[] {
    return this.columns.get(name) ?? [];
  }

  push(name: string, value: number): void {
    if (!this.columns.has(name)) this.columns.set(name, []);
    this.columns.get(name)?.push(value);
  }
}

const multiplied = (a: number[], b: number[]): number[] => a.map((x, n) => x * b[n]);

/** The observables at mid-rapidity. Events weigh equally; those with no hadron count only in the yields. */
export class HadronClass {
  events = 0;
  private readonly columns = new Columns();
  private membership?: ClassMembership;

  constructor(private readonly range: Centrality) {}

  add({ hadrons, correlators, membership }: HadronEvent): void {
    const { columns } = this;
    this.events++;
    for (const name of YIELDS) columns.push(name, hadrons[name]);
    for (const name of IDENTIFIED_NAMES)
      columns.push(`pT ${name}`, hadrons[`dN_dy_${name}`] * hadrons[`mean_pT_${name}`]);
    if (membership && String(membership.range) === String(this.range)) {
      this.membership = membership;
      for (const name of PREDICTORS) columns.push(name, membership.predictors[name]);
    }
    if (!(correlators.pt_pair > 0)) return;
    for (const n of HARMONIC_ORDERS) columns.push(`two ${n}`, correlators.two[n - 1]);
    for (const [orders, value] of Object.entries(correlators.four)) columns.push(`four ${orders}`, value);
    columns.push("pt", correlators.pt);
    columns.push("pt pair", correlators.pt_pair);
  }

  /** A column with a predictor as its control variate, where every event has one; and the relative error of that predictor's mean. */
  private controlled(name: string, predictor?: keyof Predictors): { values: number[]; uncertainty: number } {
    const values = this.columns.get(name);
    const { membership, events } = this;
    const usable =
      predictor &&
      membership &&
      events >= LEAST_FOR_CONTROL &&
      [values, this.columns.get(predictor)].every(({ length }) => length === events);
    if (!usable) return { values, uncertainty: 0 };
    const mean = membership.means[predictor];
    return {
      values: withControlVariate(values, this.columns.get(predictor), mean),
      uncertainty: membership.errors[predictor] / mean,
    };
  }

  private pairs(n: number): { values: number[]; uncertainty: number } {
    return this.controlled(`two ${n}`, ({ 2: "e2_squared", 3: "e3_squared", 4: "e4_squared" } as const)[n]);
  }

  private yieldOf(name: string): Estimate {
    const { values, uncertainty } = this.controlled(name, "entropy");
    return widened(meanOf(values), uncertainty);
  }

  /** v_n{2}^2 = <<2>> */
  private twoParticleFlow(n: number): Estimate {
    const { values, uncertainty } = this.pairs(n);
    return widened(rootOf(meanOf(values), 2), uncertainty / 2);
  }

  /** v_2{4}^4 = 2 <<2>>^2 - <<4>> */
  private fourParticleFlow(): Estimate {
    const { values: two, uncertainty } = this.pairs(2);
    const four = this.controlled("four 2,2", "e2_fourth").values;
    const cumulant = jackknife(
      [two, multiplied(two, two), four],
      ([pair, square, quadruplet], count) => 2 * productOfMeans(pair, pair, square, count) - quadruplet,
    );
    return widened(rootOf(cumulant, 4), uncertainty / 2);
  }

  /** SC(m, n) = <v_m^2 v_n^2> - <v_m^2> <v_n^2>, and the same over the second term. */
  private symmetricCumulants(m: number, n: number): Record<string, Estimate> {
    const [a, b] = [m, n].map((order) => this.columns.get(`two ${order}`));
    const columns = [a, b, multiplied(a, b), this.columns.get(`four ${m},${n}`)];
    return {
      [`SC${m}${n}`]: jackknife(columns, ([x, y, xy, four], count) => four - productOfMeans(x, y, xy, count)),
      [`NSC${m}${n}`]: jackknife(columns, ([x, y, xy, four], count) => four / productOfMeans(x, y, xy, count) - 1),
    };
  }

  /** sqrt(<(p_T1 - <p_T>) (p_T2 - <p_T>)>) / <p_T> */
  private ptFluctuation(): Estimate {
    const pt = this.columns.get("pt");
    const columns = [pt, multiplied(pt, pt), this.columns.get("pt pair")];
    return rootOf(
      jackknife(
        columns,
        ([mean, square, pair], count) => (pair - productOfMeans(mean, mean, square, count)) / mean ** 2,
      ),
      2,
    );
  }

  estimates(): Record<string, Estimate> {
    const meanPt = (name: string): Estimate =>
      jackknife([this.columns.get(`pT ${name}`), this.columns.get(`dN_dy_${name}`)], ([pt, count]) => pt / count);
    return {
      ...Object.fromEntries(YIELDS.map((name) => [name, this.yieldOf(name)])),
      ...Object.fromEntries(IDENTIFIED_NAMES.map((name) => [`mean_pT_${name}`, meanPt(name)])),
      ...Object.fromEntries(HARMONIC_ORDERS.slice(1).map((n) => [`v${n}{2}`, this.twoParticleFlow(n)])),
      "v2{4}": this.fourParticleFlow(),
      ...this.symmetricCumulants(3, 2),
      ...this.symmetricCumulants(4, 2),
      pT_fluct: this.ptFluctuation(),
    };
  }
}

/** The signed root of an estimate. Its error is half the image of the interval, which stays finite near 0. */
function rootOf({ value, error }: Estimate, order: number): Estimate {
  if (value === undefined) return {};
  return {
    value: signedRoot(value, order),
    error: error === undefined ? undefined : (signedRoot(value + error, order) - signedRoot(value - error, order)) / 2,
  };
}

const widened = ({ value, error }: Estimate, relative: number): Estimate => ({
  value,
  error: value === undefined || error === undefined ? undefined : Math.hypot(error, relative * value),
});
