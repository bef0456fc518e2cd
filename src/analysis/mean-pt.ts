// How the mean p_T of an event, [p_T], fluctuates, and what goes with it.

import type { Factor } from "../config/selections.js";
import { OF_CUTS } from "../hadrons/counting/selections.js";
import { flowAxis, four, two } from "./flow.js";
import { subscript } from "./notation.js";
import { covarianceOf, meanOf, type Observable, PAIRS } from "./observable.js";

const PT: Factor = [OF_CUTS.soft, 0, 1];

const mean = meanOf("<pT>", PAIRS);
const variance = covarianceOf("<pT>", "<pT>", "<pT pT>");

export const PT_FLUCTUATION: Observable = {
  name: "pT_fluct",
  quantity: "δp_T / ⟨p_T⟩",
  member: "charged",
  statistic: (sum) => variance(sum) / mean(sum) ** 2,
  root: 2,
  joins: {},
  plot: "Fluctuation of ⟨p_T⟩",
};

/** rho_n = cov(v_n^2, [p_T]) / sqrt(var(v_n^2) var([p_T])) */
function flowCorrelation(n: number): Observable {
  const joint = `<${n},-${n} pT>`;
  const covariance = covarianceOf(two(n), "<pT>", joint);
  const flowVariance = covarianceOf(two(n), two(n), four(n, n));
  return {
    name: `rho_${n}`,
    quantity: "ρ(v_n², [p_T])",
    member: `ρ${subscript(n)}`,
    correlators: { [joint]: [[OF_CUTS.flow, n], [OF_CUTS.flow, -n], PT] },
    statistic: (sum) => covariance(sum) / Math.sqrt(flowVariance(sum)) / Math.sqrt(variance(sum)),
    plot: "Correlation of v_n² with [p_T]",
  };
}

/** <delta^3> / <delta^2>^(3/2), with delta = [p_T] - <[p_T]> */
const SKEWNESS: Observable = {
  name: "pT_skewness",
  quantity: "Skewness of [p_T]",
  member: "charged",
  correlators: { "<pT pT pT>": [PT, PT, PT] },
  statistic: (sum) => {
    const third = meanOf("<pT pT pT>", PAIRS)(sum) - 3 * meanOf("<pT pT>", PAIRS)(sum) * mean(sum) + 2 * mean(sum) ** 3;
    // About their own mean, n events have only (n - 1)(n - 2) / n^2 of the third moment.
    const n = sum(PAIRS) ** 2 / sum(PAIRS, PAIRS);
    const unbiased = n > 2.001 ? (third * n * n) / ((n - 1) * (n - 2)) : Number.NaN;
    return unbiased / variance(sum) ** 1.5;
  },
};

export const PT_CORRELATIONS: Observable[] = [flowCorrelation(2), flowCorrelation(3), SKEWNESS];

/** v_0(p_T) = cov(n, [p_T]) / (<n> sigma_[p_T]), where n is the share of an event's hadrons in the bin. */
export const RADIAL_FLOW: Observable = {
  name: "v0",
  kind: "charged",
  quantity: "v₀",
  member: "charged",
  axis: flowAxis("charged"),
  statistic: (sum) =>
    covarianceOf("share(pT)", "<pT>", "share times pT(pT)")(sum) /
    meanOf("share(pT)", PAIRS)(sum) /
    Math.sqrt(variance(sum)),
  ensembleOnly: true,
  plot: "radial flow",
};
