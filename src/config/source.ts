import { z } from "zod";
import { index, positive } from "./values.js";

/** A parton that flies straight at the speed of light from the start of the run, and loses energy evenly. */
const jet = z.strictObject({
  from: z.tuple([z.number(), z.number(), z.number()]).default([0, 0, 0]),
  angle: z.number().default(0),
  loss: positive,
  length: positive.max(1000),
});

export const sourceSection = z.strictObject({
  file: z.string().optional(),
  event: index.optional(),
  width: positive.default(0.4),
  eta_width: positive.max(5).optional(),
  jets: z.array(jet).max(1000).optional(),
});

export type SourceSettings = z.output<typeof sourceSection>;
export type Jet = z.output<typeof jet>;
