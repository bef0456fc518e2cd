import { z } from "zod";
import { ascending, index, nonNegative, positive, symmetricTensor } from "./values.js";

export const NUCLEI = ["p", "O", "Xe", "Au", "Pb", "U"] as const;

const file = z.string().optional();
const quantity = z.enum(["energy", "entropy"]).optional();
const pl_over_pt = nonNegative.default(1);

/** The keys of a state that is a density profile, which can be scaled and extended in eta. */
const profile = {
  event: index.optional(),
  normalization: positive.optional(),
  eta_plateau: nonNegative.optional(),
  eta_sigma: positive.optional(),
};

const impactParameter = z.union(
  [
    z.number().min(0).max(30),
    z.tuple([z.number().min(0), z.number().max(30)]).refine(ascending, "the range must ascend"),
  ],
  "expected a number or a range [least, greatest], within 0 to 30 fm",
);

/** The keys of each kind of initial state. */
export const INITIAL_KEYS = {
  fields: { file, snapshot: index.optional(), pl_over_pt },
  trento: { file, ...profile, quantity, spacing: positive.optional(), eta_spacing: positive.optional(), pl_over_pt },
  ipglasma: { file, ...profile },
  glauber: {
    ...profile,
    quantity,
    pl_over_pt,
    tilt: z.number().optional(),
    model: z.enum(["monte-carlo", "optical"]).optional(),
    projectile: z.enum(NUCLEI).optional(),
    target: z.enum(NUCLEI).optional(),
    impact_parameter: impactParameter.optional(),
    seed: index.optional(),
    cross_section: positive.max(20).optional(),
    nucleon_width: z.number().min(0.2).max(2).optional(),
    reduced_thickness: z.number().min(-10).max(10).optional(),
    fluctuation: positive.optional(),
  },
  gubser: { q: positive.optional(), t_hat: positive.optional(), rho: z.number().min(-20).max(20).optional() },
  bjorken: {
    temperature: positive.optional(),
    energy_density: positive.optional(),
    pressure: symmetricTensor.optional(),
    lambda: positive.optional(),
    kappa: symmetricTensor.optional(),
    pl_over_pt,
  },
};

export type InitialKind = keyof typeof INITIAL_KEYS;

/** What the builder of one kind of state sees of [initial]. */
export type InitialSettings<Kind extends InitialKind> = z.output<z.ZodObject<(typeof INITIAL_KEYS)[Kind]>>;

/** The file may hold the keys of any kind, so that changing `type` alone works; those of another kind give a warning. */
export const initialSection = z.strictObject({
  type: z.enum(["fields", "trento", "ipglasma", "glauber", "gubser", "bjorken"]),
  ...INITIAL_KEYS.fields,
  ...INITIAL_KEYS.trento,
  ...INITIAL_KEYS.ipglasma,
  ...INITIAL_KEYS.glauber,
  ...INITIAL_KEYS.gubser,
  ...INITIAL_KEYS.bjorken,
});
