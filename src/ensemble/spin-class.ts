// The polarisation of one centrality class, over its events.

import type { Estimate } from "../math/estimates.js";
import { weightedMean } from "../math/estimates.js";

export const SPIN_OBSERVABLES = ["P_H_Lambda", "P_H_Lambda_bar", "P_z_sin2"];

/** Each event weighs as its Lambdas. */
export function spinEstimates(events: Record<string, number>[]): Record<string, Estimate> {
  const weights = events.map((event) => event.yield);
  const meanOf = (name: string): Estimate =>
    weightedMean(
      events.map((event) => event[name]),
      weights,
    );
  return events.length > 0 ? Object.fromEntries(SPIN_OBSERVABLES.map((name) => [name, meanOf(name)])) : {};
}
