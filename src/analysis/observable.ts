// What an observable is. Each family of them has a file here, and catalogue.ts lists them all.

import type { Factor } from "../config/selections.js";
import type { Predictors } from "../initial/glauber/centrality-sample.js";

/** What an event gives the analysis: columns of numbers, by name. A scalar has one number, and a curve one for each bin. */
export type EventSums = Record<string, ArrayLike<number> | undefined>;

/** A column, with a control variate if the class allows one: its mean stays, and its scatter shrinks. */
export interface Controlled {
  column: string;
  predictor: keyof Predictors;
}

export type Column = string | Controlled;

/** The sum over a class's events of the product of these columns, in one bin. The first is one of the weights below. */
export type Sum = (...columns: Column[]) => number;

/** A function of such sums. It has to ask for the same sums in the same order, whatever their values. */
export type Statistic = (sum: Sum) => number;

/** An event's weight: 1, unless its class was drawn more or less often than the others that it is joined with. */
export const EVENT = "event weight";
/** That times dNch/deta squared, as an experiment weighs a pair correlator. It is 0 where there is no pair. */
export const PAIRS = "pair weight";
export const QUADRUPLETS = "quadruplet weight";
/** The event's entropy over the known mean of its class; else 1. */
export const ENTROPY_SHARE = "entropy share";

export const AXES = ["pT", "kT", "eta", "y", "phi", "M"] as const;

export interface Axis {
  name: (typeof AXES)[number];
  /** The column that has the edges. */
  edges: string;
  /** That column has points, and no bins. */
  atPoints?: boolean;
  /** Where a point stands, if not in the middle of its bin. */
  centre?: Statistic;
}

export interface Observable {
  /** As in the tables and the data. A scalar and curves against different axes may share it. */
  name: string;
  /** Observables of one `quantity` can share a plot, in which `member` tells them apart. */
  quantity: string;
  member: string;
  /** The `member` says what it is, without the quantity. */
  standsAlone?: boolean;
  unit?: string;
  axis?: Axis;
  /** The observable to the power `root`. With one event behind its first sum it has no error. */
  statistic: Statistic;
  root?: number;
  /** The correlators that the statistic reads, by the names of their columns. */
  correlators?: Record<string, Factor[]>;
  /** The initial quantity that it follows, to this power. The error of that one's mean in the class adds to its own. */
  follows?: [predictor: keyof Predictors, power: number];
  /** Over classes it is the mean of this power, or else of its `root`; weighed by the yield `per`. Without `joins` it has no such mean. */
  joins?: { power?: number; per?: string };
  /** A number of hadrons, or their energy. */
  isYield?: boolean;
  /** The hadrons that it counts, as in hadrons/counting/families.ts. */
  kind?: string;
  /** It needs the scatter over events. */
  ensembleOnly?: boolean;
  /** It is among the points by which a tuning is judged. */
  core?: boolean;
  /** The plot of a report that shows it. */
  plot?: string;
}

export const meanOf =
  (column: Column, ...weights: Column[]): Statistic =>
  (sum) => {
    const weight = sum(...weights);
    return sum(...weights, column) / weight;
  };

/** <a><b> with the weights of pairs, without each event's product with itself. */
export const productOfMeans =
  (a: Column, b: Column): Statistic =>
  (sum) => {
    const pairs = sum(PAIRS) ** 2 - sum(PAIRS, PAIRS);
    return (sum(PAIRS, a) * sum(PAIRS, b) - sum(PAIRS, PAIRS, a, b)) / pairs;
  };

/** <a b> - <a><b>, where `joint` is a b from different hadrons. It is taken about the means, which may be far larger. */
export const covarianceOf =
  (a: Column, b: Column, joint: Column): Statistic =>
  (sum) => {
    const [meanA, meanB, meanJoint] = [a, b, joint].map((column) => meanOf(column, PAIRS)(sum));
    const squares = sum(PAIRS, PAIRS);
    const own =
      sum(PAIRS, PAIRS, a, b) - meanA * sum(PAIRS, PAIRS, b) - meanB * sum(PAIRS, PAIRS, a) + meanA * meanB * squares;
    return meanJoint - meanA * meanB + own / (sum(PAIRS) ** 2 - squares);
  };
