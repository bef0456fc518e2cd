// Fewer events for the same error, in a class that was picked from the centrality sample.
//
// Where y is nearly proportional to an x whose true mean is known, y - slope (x - <x>) has the mean of y and less
// scatter. Each event's slope comes from the other events, so it is independent of that event's x, and there is no bias.

import type { ClassMembership, Predictors } from "../initial/glauber/centrality-sample.js";
import type { Controlled, EventSums } from "./observable.js";

/** Fewer events cannot tell a slope. */
const LEAST_EVENTS = 4;

/** An eccentricity below 0.01, as of two round protons, is rounding and predicts no flow. */
const LEAST_MEANS: Predictors = { entropy: 0, e2_squared: 1e-4, e3_squared: 1e-4, e4_squared: 1e-4, e2_fourth: 1e-8 };
const PREDICTORS = Object.keys(LEAST_MEANS) as (keyof Predictors)[];

export const hasPairs = (sums: EventSums): boolean => (sums["<pT pT>"]?.[0] ?? 0) > 0;

export class ControlVariates {
  private events = 0;
  private allPaired = true;
  private known?: ClassMembership;
  private readonly totals: Map<string, number>;
  private readonly predictors = new Map(PREDICTORS.map((name) => [name, { total: 0, greatest: 0 }]));

  constructor(columns: string[]) {
    this.totals = new Map(columns.map((column) => [column, 0]));
  }

  /** Every event of the class has to be seen, before any is corrected. */
  survey(sums: EventSums, membership: ClassMembership): void {
    this.events++;
    this.allPaired &&= hasPairs(sums);
    if (!this.known?.weighted_means) this.known = membership;
    for (const [column, total] of this.totals) this.totals.set(column, total + (sums[column]?.[0] ?? 0));
    for (const [name, seen] of this.predictors) {
      seen.total += membership.predictors[name];
      seen.greatest = Math.max(seen.greatest, membership.predictors[name]);
    }
  }

  /** Undefined where it cannot serve. The slope divides by the other events' x, so their mean must be near the true one. */
  private trueMean(predictor: keyof Predictors): number | undefined {
    const { events, known, allPaired } = this;
    const mean = predictor === "entropy" ? known?.means.entropy : known?.weighted_means?.[predictor];
    if (events < LEAST_EVENTS || mean === undefined || !(allPaired || predictor === "entropy")) return undefined;
    const { total = 0, greatest = 0 } = this.predictors.get(predictor) ?? {};
    return mean > LEAST_MEANS[predictor] && (total - greatest) / (events - 1) > mean / 10 ? mean : undefined;
  }

  corrected(y: number, { column, predictor }: Controlled, { predictors }: ClassMembership): number {
    const mean = this.trueMean(predictor);
    if (mean === undefined) return y;
    const x = predictors[predictor];
    const slope = ((this.totals.get(column) ?? 0) - y) / ((this.predictors.get(predictor)?.total ?? 0) - x);
    return y - slope * (x - mean);
  }

  /** The relative error of a true mean that is used. */
  uncertainty(predictor: keyof Predictors): number | undefined {
    const { known } = this;
    const used = predictor === "entropy" || this.trueMean(predictor) !== undefined;
    return known && used ? known.errors[predictor] / known.means[predictor] : undefined;
  }
}
