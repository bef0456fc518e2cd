import { z } from "zod";
import { infinity, nonNegative } from "./values.js";

export const outputSection = z.strictObject({
  snapshots: z.array(z.number()).default([]),
  distribution: z.boolean().default(false),
  history_every: z.number().int().min(1).default(4),
  checkpoint_seconds: z.union([nonNegative, infinity], "expected a number from 0 to inf").default(300),
});
