// The means, errors and covariances of all observables in one class of events, in memory that does not grow.
//
// The events' terms are summed in blocks. A block's pull is how far it moves an observable, to first order. The error is
// that of the pulls' mean.

import type { ClassMembership } from "../initial/glauber/centrality-sample.js";
import { type Estimate, rootOf, widened } from "../math/estimates.js";
import { range, rounded, sum } from "../math/numerics.js";
import { ControlVariates, hasPairs } from "./control-variates.js";
import type { Column, Controlled, EventSums, Observable, Statistic } from "./observable.js";
import { ENTROPY_SHARE, EVENT, PAIRS, QUADRUPLETS } from "./observable.js";

/** Up to so many events, each is a block. The errors are then known to 4% or as well as the events allow. */
const BLOCKS = 256;
const STEP = 1e-5;

export interface Member {
  sums: EventSums;
  /** Only where it was picked for this very class. */
  membership?: ClassMembership;
  weight?: number;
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

/** A column, and its values in the event at hand. One that is computed has room for its `own` value. */
interface Operand {
  column: Column;
  values?: ArrayLike<number>;
  own: Float64Array;
}

/** A product of columns, summed in each block and bin, from `at` on. It is `lacking` once an event has lacked a column. */
interface Term {
  operands: Operand[];
  at: number;
  bins: number;
  lacking: boolean;
}

const keyOf = (column: Column): string =>
  typeof column === "string" ? column : `${column.column}\n${column.predictor}`;

const nameOf = (column: Column): string => (typeof column === "string" ? column : column.column);

export class Estimator {
  events = 0;
  private readonly operands = new Map<string, Operand>();
  private readonly terms = new Map<string, Term>();
  private readonly termsOf = new Map<Statistic, Term[]>();
  private summed: Term[];
  /** For each block, all terms. An event then touches one stretch of memory. */
  private totals = new Float64Array(0);
  private stride = 0;
  /** The columns that the operands have been found in. Stored events come in the same ones. */
  private source?: EventSums;
  private readonly controlled: Operand[];
  private readonly edges = new Map<string, number[]>();
  private readonly counts = new Float64Array(BLOCKS);
  private readonly controls: ControlVariates;
  /** The surveyed events' entropies. */
  private readonly entropies: number[] = [];
  private ranks?: Map<number, number>;
  private allPicked = true;

  /** `edgeNoise` is the relative error of the class's mean entropy, where its edges come from the events themselves. */
  constructor(
    private readonly observables: Observable[],
    private readonly edgeNoise = 0,
    private readonly blocks = BLOCKS,
  ) {
    for (const { statistic, axis } of observables)
      for (const one of [statistic, axis?.centre]) if (one) this.enter(one);
    this.summed = [...this.terms.values()];
    this.controlled = [...this.operands.values()].filter(({ column }) => typeof column !== "string");
    this.controls = new ControlVariates(this.controlled.map(({ column }) => nameOf(column)));
  }

  /** Learns a statistic's terms by calling it. */
  private enter(statistic: Statistic): void {
    const own: Term[] = [];
    statistic((...columns) => {
      const keys = columns.map(keyOf);
      for (const [n, key] of keys.entries())
        if (!this.operands.has(key))
          this.operands.set(key, { column: columns[n], values: undefined, own: new Float64Array(1) });
      const key = keys.join("\t");
      if (!this.terms.has(key))
        this.terms.set(key, {
          operands: keys.map((one) => this.operands.get(one) as Operand),
          at: 0,
          bins: 0,
          lacking: false,
        });
      own.push(this.terms.get(key) as Term);
      return 1;
    });
    this.termsOf.set(statistic, own);
  }

  /** Events that were picked from the centrality sample are all surveyed first, and then added. */
  survey({ sums, membership }: Member): void {
    this.allPicked &&= membership !== undefined;
    if (!membership) return;
    this.controls.survey(sums, membership);
    this.entropies.push(membership.predictors.entropy);
  }

  /** Such events are spread evenly over the entropies, so they scatter only about a trend. */
  private get spread(): boolean {
    return this.allPicked && this.entropies.length > 0;
  }

  private blockOf({ membership }: Member): number {
    if (!this.spread || !membership) return this.events % this.blocks;
    this.ranks ??= new Map(
      this.entropies
        .sort((a, b) => a - b)
        .map((entropy, rank) => [entropy, rank] as const)
        .reverse(),
    );
    const { entropy } = membership.predictors;
    // One collision of the sample may have been picked twice.
    const rank = this.ranks.get(entropy) ?? 0;
    this.ranks.set(entropy, rank + 1);
    return rank % this.blocks;
  }

  private readOperands({ sums, membership, weight = 1 }: Member): void {
    if (sums !== this.source)
      for (const operand of this.operands.values()) operand.values = sums[nameOf(operand.column)];
    this.source = sums;
    const multiplicity = sums.dNch_deta?.[0];
    const pairs = multiplicity === undefined ? undefined : Number(hasPairs(sums)) * multiplicity ** 2;
    setTo(this.operands.get(EVENT), weight);
    setTo(this.operands.get(PAIRS), pairs && weight * pairs);
    setTo(this.operands.get(QUADRUPLETS), pairs && weight * pairs ** 2);
    setTo(this.operands.get(ENTROPY_SHARE), membership ? membership.predictors.entropy / membership.means.entropy : 1);
    if (!membership || !this.spread) return;
    for (const operand of this.controlled) {
      const column = operand.column as Controlled;
      const given = sums[column.column];
      setTo(operand, given && this.controls.corrected(given[0], column, membership));
    }
  }

  private begin(sums: EventSums): void {
    for (const term of this.summed) {
      term.at = this.stride;
      term.bins = Math.max(...term.operands.map(({ values }) => values?.length ?? 0));
      if (term.operands.every(({ values }) => values)) this.stride += term.bins;
    }
    this.totals = new Float64Array(this.blocks * this.stride);
    for (const { axis } of this.observables) if (axis) this.edges.set(axis.edges, Array.from(sums[axis.edges] ?? []));
  }

  add(member: Member): void {
    this.readOperands(member);
    if (this.events === 0) this.begin(member.sums);
    const block = this.blockOf(member);
    let lacking = false;
    for (const term of this.summed) {
      addProduct(term, this.totals, block * this.stride + term.at);
      lacking ||= term.lacking;
    }
    if (lacking) this.summed = this.summed.filter((term) => !term.lacking);
    this.counts[block]++;
    this.events++;
  }

  private has(statistic?: Statistic): statistic is Statistic {
    return this.events > 0 && Boolean(statistic && this.termsOf.get(statistic)?.every(({ lacking }) => !lacking));
  }

  /** Its value in a bin; and each block's pull, if more than one has a weight there. */
  private evaluate(statistic: Statistic, bin: number): { value: number; pulls?: number[] } {
    const used = Math.min(this.events, this.blocks);
    const columns = (this.termsOf.get(statistic) as Term[]).map(({ at, bins }) => {
      const column: number[] = [];
      for (let block = 0; block < used; block++)
        column.push(this.totals[block * this.stride + at + Math.min(bin, bins - 1)]);
      return column;
    });
    const totals = columns.map(sum);
    const at = (block: number, step: number): number => {
      const share = this.counts[block] / this.events;
      let k = -1;
      return statistic(() => totals[++k] + step * used * (columns[k][block] - share * totals[k]));
    };
    const value = at(0, 0);
    if (!Number.isFinite(value) || columns[0].filter((weight) => weight !== 0).length < 2) return { value };
    return { value, pulls: range(used).map((block) => (at(block, STEP) - value) / STEP) };
  }

  /** The pulls' scatter, as numbers whose squares add up to the error's. With a trend, it is that between neighbours. */
  private deviations(pulls: number[]): number[] {
    const n = pulls.length;
    if (this.spread) return pulls.slice(1).map((pull, k) => (pull - pulls[k]) / Math.sqrt(2 * n * (n - 1)));
    const mean = sum(pulls) / n;
    return pulls.map((pull) => (pull - mean) / Math.sqrt(n * (n - 1)));
  }

  /** The relative error that it has from the class's mean initial state. */
  private sharedError({ follows }: Observable): number {
    if (!follows) return 0;
    const [predictor, power] = follows;
    const known = this.spread ? this.controls.uncertainty(predictor) : undefined;
    return power * (known ?? (predictor === "entropy" ? this.edgeNoise : 0));
  }

  estimate(observable: Observable, bin = 0): Estimate {
    const { statistic, root } = observable;
    if (!this.has(statistic)) return {};
    const { value, pulls } = this.evaluate(statistic, bin);
    if (!Number.isFinite(value)) return {};
    const error = pulls && Math.hypot(...this.deviations(pulls));
    const found = { value, error: Number.isFinite(error) ? error : undefined };
    return widened(root ? rootOf(found, root) : found, this.sharedError(observable));
  }

  /** Those that have a value. */
  scalars(): (Required<Pick<Estimate, "value">> & Estimate & { observable: Observable })[] {
    return this.observables.flatMap((observable) => {
      const { value, error } = observable.axis ? ({} as Estimate) : this.estimate(observable);
      return value === undefined ? [] : [{ observable, value, error }];
    });
  }

  /** Of the `scalars`, by rows. It is NaN for one that has no error. */
  covariance(): Float64Array {
    const parts = this.scalars().map(({ observable, value, error = Number.NaN }) => {
      const deviations = this.deviations(this.evaluate(observable.statistic, 0).pulls ?? []);
      const shared = value * this.sharedError(observable);
      const scale = Math.sqrt(Math.max(error ** 2 - shared ** 2, 0)) / (Math.hypot(...deviations) || 1);
      return { deviations: deviations.map((x) => x * scale), shared, predictor: observable.follows?.[0], error };
    });
    return Float64Array.from(
      parts.flatMap((a) =>
        parts.map((b) => {
          if (Number.isNaN(a.error + b.error)) return Number.NaN;
          const shared = a.predictor === b.predictor ? a.shared * b.shared : 0;
          return shared + sum(a.deviations.map((x, block) => x * b.deviations[block]));
        }),
      ),
    );
  }

  points(): CurvePoint[] {
    return this.observables.flatMap((observable) => {
      const { name, axis, statistic } = observable;
      if (!axis || !this.has(statistic)) return [];
      const edges = this.edges.get(axis.edges) ?? [];
      return edges.slice(axis.atPoints ? 0 : 1).map((high, bin) => {
        const centre = this.has(axis.centre) && this.evaluate(axis.centre, bin).value;
        const x = rounded(centre || (edges[bin] + high) / 2, 10);
        const { value, error } = this.estimate(observable, bin);
        return { observable: name, x_name: axis.name, x_low: edges[bin], x_high: high, x, value, error };
      });
    });
  }
}

function setTo(operand: Operand | undefined, value: number | undefined): void {
  if (!operand) return;
  operand.own[0] = value ?? 0;
  operand.values = value === undefined ? undefined : operand.own;
}

/** Adds the event at hand to a term's bins, which lie in `totals` from `at` on. */
function addProduct(term: Term, totals: Float64Array, at: number): void {
  const { operands, bins } = term;
  let scale = 1;
  let curve: ArrayLike<number> | undefined;
  for (const { values } of operands) {
    if (!values) {
      term.lacking = true;
      return;
    }
    if (values.length === 1) scale *= values[0];
    else curve = curve ? productOf(curve, values, bins) : values;
  }
  if (!curve) totals[at] += scale;
  else for (let bin = 0; bin < bins; bin++) totals[at + bin] += scale * curve[bin];
}

let product = new Float64Array(0);

/** It holds until the next call. */
function productOf(a: ArrayLike<number>, b: ArrayLike<number>, bins: number): Float64Array {
  if (product.length < bins) product = new Float64Array(bins);
  for (let bin = 0; bin < bins; bin++) product[bin] = a[bin] * b[bin];
  return product;
}
