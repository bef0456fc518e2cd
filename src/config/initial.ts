import { z } from "zod";
import { parseAxisOrder } from "../formats/initial-states/density-layout.js";
import { ascending, index, nonNegative, positive, symmetricTensor } from "./values.js";

export const NUCLEI = [
  "p",
  "d",
  "H3",
  "He3",
  "He4",
  "C",
  "O",
  "Ne",
  "Ar",
  "Cu",
  "Zr",
  "Ru",
  "Xe",
  "Au",
  "Pb",
  "U",
] as const;

const deformation = z.number().min(-1).max(1).optional();

/** Woods-Saxon parameters, which replace those of the named nucleus. */
const shape = z.strictObject({
  nucleons: z.number().int().min(2).max(400).optional(),
  radius: z.number().min(0.5).max(12).optional(),
  skin: z.number().min(0.05).max(2).optional(),
  beta2: deformation,
  beta3: deformation,
  beta4: deformation,
  gamma: z.number().min(0).max(2.1).optional(),
  w: z.number().min(-0.5).max(0).optional(),
});

const percentile = z.number().min(0).max(100);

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

const shareOfBeam = z.number().min(0.005).max(1);

/** The profiles in eta of a collision at `collision_energy`. Each is a share of the beam's rapidity, and by default follows it. */
const stoppingTable = z
  .strictObject({
    plateau: z.number().min(0).max(1),
    tail: shareOfBeam,
    baryon_peak: z.number().min(0).max(1),
    baryon_inward: shareOfBeam,
    baryon_outward: shareOfBeam,
    baryon_tilt: z.number().min(-1).max(1),
  })
  .partial();

/** The keys of each kind of initial state. */
export const INITIAL_KEYS = {
  fields: { file, snapshot: index.optional(), group: z.string().optional(), pl_over_pt },
  trento: {
    file,
    ...profile,
    quantity,
    spacing: positive.optional(),
    eta_spacing: positive.optional(),
    axis_order: z
      .string()
      .refine((text) => parseAxisOrder(text), 'expected x and y, and perhaps eta, as in "y,x" or "eta,y,x"')
      .optional(),
    pl_over_pt,
  },
  ipglasma: { file, ...profile, spacing: positive.optional() },
  glauber: {
    ...profile,
    quantity,
    pl_over_pt,
    tilt: z.number().optional(),
    model: z.enum(["monte-carlo", "optical"]).optional(),
    projectile: z.enum(NUCLEI).optional(),
    target: z.enum(NUCLEI).optional(),
    projectile_shape: shape.optional(),
    target_shape: shape.optional(),
    projectile_file: file,
    target_file: file,
    impact_parameter: impactParameter.optional(),
    centrality: z.tuple([percentile, percentile]).refine(ascending, "the range must ascend").optional(),
    centrality_sample: z.number().int().min(200).max(1_000_000).optional(),
    nucleon_min_distance: nonNegative.max(1.8).optional(),
    constituents: z.number().int().min(1).max(20).optional(),
    constituent_width: z.number().min(0.1).max(2).optional(),
    seed: index.optional(),
    cross_section: positive.max(20).optional(),
    nucleon_width: z.number().min(0.2).max(2).optional(),
    reduced_thickness: z.number().min(-10).max(10).optional(),
    fluctuation: positive.optional(),
    collision_energy: z.number().min(3).max(20_000).optional(),
    flow_fraction: z.number().min(0).max(1).optional(),
    stopping: stoppingTable.optional(),
  },
  gubser: {
    /** n / E^(3/4) */
    baryon_ratio: z.number().min(-0.8).max(0.8).optional(),
    q: positive.optional(),
    t_hat: positive.optional(),
    rho: z.number().min(-20).max(20).optional(),
  },
  bjorken: {
    baryon_density: z.number().min(-1e6).max(1e6).optional(),
    temperature: positive.optional(),
    energy_density: positive.optional(),
    pressure: symmetricTensor.optional(),
    lambda: positive.optional(),
    kappa: symmetricTensor.optional(),
    pl_over_pt,
  },
  vacuum: {},
};

export const GLAUBER_DEFAULTS = {
  model: "monte-carlo",
  projectile: "Pb",
  target: "Pb",
  seed: 0,
  cross_section: 7,
  nucleon_width: 0.5,
  reduced_thickness: 0,
  fluctuation: 1.4,
  quantity: "entropy",
} as const;

export type InitialKind = keyof typeof INITIAL_KEYS;

/** What the builder of one kind of state sees of [initial]. */
export type InitialSettings<Kind extends InitialKind> = z.output<z.ZodObject<(typeof INITIAL_KEYS)[Kind]>>;

/** The file may hold the keys of any kind, so that changing `type` alone works; those of another kind give a warning. */
export const initialSection = z.strictObject({
  type: z.enum(["fields", "trento", "ipglasma", "glauber", "gubser", "bjorken", "vacuum"]),
  ...INITIAL_KEYS.fields,
  ...INITIAL_KEYS.trento,
  ...INITIAL_KEYS.ipglasma,
  ...INITIAL_KEYS.glauber,
  ...INITIAL_KEYS.gubser,
  ...INITIAL_KEYS.bjorken,
});
