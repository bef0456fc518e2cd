import { z } from "zod";
import { ascending } from "./values.js";

export const ensembleSection = z.strictObject({
  events: z.number().int().min(1).max(10_000_000).optional(),
  events_per_class: z.number().int().min(1).max(1_000_000).optional(),
  centrality: z.array(z.number().min(0).max(100)).min(2).refine(ascending, "the edges must ascend").optional(),
  keep: z.enum(["all", "observables"]).optional(),
});

export const DEFAULT_EDGES = [0, 5, 10, 20, 30, 40, 50, 60, 70, 80, 100];
