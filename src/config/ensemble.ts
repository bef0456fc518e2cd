import { z } from "zod";
import { ascending } from "./values.js";

export type Centrality = [low: number, high: number];

const percentile = z.number().min(0).max(100);

const areApart = (classes: Centrality[]): boolean =>
  classes.every(([low, high], n) => low < high && (n === 0 || low >= classes[n - 1][1]));

/** The edges of classes that follow each other; or the classes themselves, which may have gaps. */
export const centralityClasses = z.union(
  [
    z.array(percentile).min(2).refine(ascending, "the edges must ascend"),
    z
      .array(z.tuple([percentile, percentile]))
      .min(1)
      .refine(areApart, "the classes must ascend, and not overlap"),
  ],
  "expected ascending edges from 0 to 100, such as [0, 5, 10], or classes, such as [[0, 5], [20, 30]]",
);

export const ensembleSection = z.strictObject({
  events: z.number().int().min(1).max(10_000_000).optional(),
  events_per_class: z.number().int().min(1).max(1_000_000).optional(),
  centrality: centralityClasses.optional(),
  estimator: z.string().optional(),
  keep: z.enum(["all", "observables", "sums"]).optional(),
});

export const DEFAULT_EDGES = [0, 5, 10, 20, 30, 40, 50, 60, 70, 80, 100];

export const classesFrom = (given: number[] | Centrality[]): Centrality[] =>
  given.flatMap((high, n): Centrality[] => {
    if (typeof high !== "number") return [high];
    return n === 0 ? [] : [[given[n - 1] as number, high]];
  });
