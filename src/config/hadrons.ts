import { z } from "zod";
import { ascending, index, nonNegative, positive } from "./values.js";

const ptRange = z.tuple([nonNegative, positive]).refine(ascending, "the range must ascend");
const halfWidth = positive.max(10);

/** The defaults are ALICE's. Each of eta and y is a half-width about 0. */
const cuts = z.strictObject({
  eta: halfWidth.default(0.5),
  et_eta: halfWidth.default(0.6),
  rapidity: halfWidth.default(0.5),
  flow_eta: halfWidth.default(0.8),
  flow_pt: ptRange.default([0.2, 5]),
  fluctuation_pt: ptRange.default([0.15, 2]),
});

export const DEFAULT_LAMBDA_LIMIT = 1.5;

export const hadronsSection = z.strictObject({
  table: z.string().optional(),
  samples: z.number().int().min(1).max(1e9).optional(),
  seed: index.default(0),
  decays: z.boolean().default(true),
  widths: z.boolean().default(true),
  lambda_limit: z.number().min(1).default(DEFAULT_LAMBDA_LIMIT),
  rapidity_range: positive.max(20).default(4),
  formats: z.array(z.enum(["hdf5", "oscar2013", "oscar1997a"])).default([]),
  cuts: cuts.prefault({}),
});

export type HadronSettings = z.output<typeof hadronsSection>;
export type Cuts = HadronSettings["cuts"];
