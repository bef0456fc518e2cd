import { z } from "zod";
import { ascending } from "./values.js";

export const ensembleSection = z.strictObject({
  events: z.number().int().min(1).max(10_000_000).optional(),
  centrality: z.array(z.number().min(0).max(100)).min(2).refine(ascending, "the edges must ascend").optional(),
});
