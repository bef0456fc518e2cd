import { z } from "zod";
import { NUCLEI } from "./initial.js";
import { correlatorsTable, ptRange, rapidityWindow, selectionsTable } from "./selections.js";
import { index, nonNegative, positive } from "./values.js";

const halfWidth = positive.max(10);

/** The defaults are ALICE's. Each of eta and y is a half-width about 0. */
const cuts = z.strictObject({
  eta: halfWidth.default(0.5),
  et_eta: halfWidth.default(0.6),
  rapidity: halfWidth.default(0.5),
  flow_eta: halfWidth.default(0.8),
  flow_pt: ptRange.default([0.2, 5]),
  flow_gap: nonNegative.max(20).default(0),
  fluctuation_pt: ptRange.default([0.15, 2]),
  reference_eta: rapidityWindow.refine(([low]) => low >= 0, "the range is that of |eta|").default([3, 4]),
  feed_down: z.enum(["all", "protons"]).default("all"),
});

const rescattering = z.strictObject({
  annihilation: z.boolean().default(true),
  cell: z.number().min(0.1).max(10).default(1),
  step: z.number().min(0.005).max(5).default(0.2),
  end: z.number().optional(),
});

export type Rescattering = z.output<typeof rescattering>;

export const DEFAULT_LAMBDA_LIMIT = 1.5;

export const hadronsSection = z.strictObject({
  table: z.string().optional(),
  samples: z.number().int().min(1).max(1e9).optional(),
  count: z.number().min(1).max(1e10).default(100_000),
  seed: index.default(0),
  decays: z.boolean().default(true),
  widths: z.boolean().default(true),
  weak_decays: z.boolean().default(false),
  rescattering: z
    .union(
      [z.boolean(), rescattering],
      "expected true, false, or a table with annihilation, cell (0.1 to 10 fm), step (0.005 to 5 fm) and end",
    )
    .default(false),
  femtoscopy: z.boolean().default(false),
  lambda_limit: z.number().min(1).default(DEFAULT_LAMBDA_LIMIT),
  rapidity_range: positive.max(20).default(4),
  formats: z.array(z.enum(["hdf5", "oscar2013", "oscar1997a", "hepmc3"])).default([]),
  beams: z.array(z.enum(NUCLEI)).length(2).optional(),
  beam_energy: z.number().min(2).max(1e6).optional(),
  random_plane: z.boolean().default(false),
  cuts: cuts.prefault({}),
  selections: selectionsTable.optional(),
  correlators: correlatorsTable.optional(),
});

export type HadronSettings = z.output<typeof hadronsSection>;
export type Cuts = HadronSettings["cuts"];

const DEFAULT_RESCATTERING = rescattering.parse({});

export const rescatteringOf = ({ rescattering: given }: HadronSettings): Rescattering | undefined =>
  given === true ? DEFAULT_RESCATTERING : given || undefined;
