import { z } from "zod";
import { STATISTICS } from "../kinetic/statistics.js";
import { GREATEST_AXIS } from "../math/grid.js";

const positive = z.number().positive();
const index = z.number().int().nonnegative();
const six = z.tuple([z.number(), z.number(), z.number(), z.number(), z.number(), z.number()]);
const axis = z.number().int().min(1).max(GREATEST_AXIS);
const ascending = (values: number[]): boolean => values.every((x, i) => i === 0 || x > values[i - 1]);
const points = z
  .array(z.tuple([z.number().nonnegative(), z.number().nonnegative()]))
  .min(1)
  .refine((list) => ascending(list.map((point) => point[0])), "the temperatures must ascend");
/** JSON has no infinity, so a stored configuration spells it "inf". */
const infinity = z.literal([Number.POSITIVE_INFINITY, "inf"]).transform(() => Number.POSITIVE_INFINITY);

export const NUCLEI = ["p", "O", "Xe", "Au", "Pb", "U"] as const;
export const HADRONS = ["pion", "kaon", "proton"] as const;

const grid = z.strictObject({
  coordinates: z.enum(["milne", "cartesian"]).default("milne"),
  cells: z.tuple([axis, axis, axis]).optional(),
  spacing: z.tuple([positive, positive, positive]).optional(),
  boundary: z.enum(["outflow", "periodic"]).default("outflow"),
});

const time = z.strictObject({
  start: z.number().optional(),
  end: z.number().optional(),
  step_scale: positive.default(1),
});

const medium = z.strictObject({
  eos: z.enum(["conformal", "massive", "hotqcd", "table"]).default("hotqcd"),
  file: z.string().optional(),
  degeneracy: positive.default(40),
  mass: z.number().nonnegative().max(20).optional(),
  statistics: z.enum(STATISTICS).default("boltzmann"),
  quasiparticle_degeneracy: positive.default((47.5 * Math.PI ** 4) / 90),
  eta_over_s: z
    .union(
      [
        z.number().nonnegative(),
        infinity,
        points,
        z.strictObject({
          value: z.number().nonnegative(),
          kink_temperature: positive,
          slope_below: z.number().default(0),
          slope_above: z.number().default(0),
        }),
      ],
      "expected a number from 0 to inf, points [[T, value], ...], or { value, kink_temperature, slope_below, slope_above }",
    )
    .default(0.2),
  zeta_over_s: z
    .union(
      [
        z.number().nonnegative(),
        points,
        z.strictObject({
          maximum: z.number().nonnegative(),
          peak_temperature: positive,
          width: positive,
          asymmetry: z.number().gt(-1).lt(1).default(0),
        }),
      ],
      "expected a number from 0 up, points [[T, value], ...], or { maximum, peak_temperature, width, asymmetry }",
    )
    .optional(),
  off_diagonals: z.boolean().default(true),
});

const initial = z.strictObject({
  type: z.enum(["fields", "trento", "ipglasma", "glauber", "gubser", "bjorken"]),
  file: z.string().optional(),
  event: index.optional(),
  snapshot: index.optional(),
  quantity: z.enum(["energy", "entropy"]).optional(),
  normalization: positive.optional(),
  spacing: positive.optional(),
  eta_spacing: positive.optional(),
  pl_over_pt: z.number().nonnegative().default(1),
  eta_plateau: z.number().nonnegative().optional(),
  eta_sigma: positive.optional(),
  tilt: z.number().optional(),
  model: z.enum(["monte-carlo", "optical"]).optional(),
  projectile: z.enum(NUCLEI).optional(),
  target: z.enum(NUCLEI).optional(),
  impact_parameter: z
    .union(
      [
        z.number().min(0).max(30),
        z.tuple([z.number().min(0), z.number().max(30)]).refine(ascending, "the range must ascend"),
      ],
      "expected a number or a range [least, greatest], within 0 to 30 fm",
    )
    .optional(),
  seed: index.optional(),
  cross_section: positive.max(20).optional(),
  nucleon_width: z.number().min(0.2).max(2).optional(),
  reduced_thickness: z.number().min(-10).max(10).optional(),
  fluctuation: positive.optional(),
  temperature: positive.optional(),
  energy_density: positive.optional(),
  pressure: six.optional(),
  lambda: positive.optional(),
  kappa: six.optional(),
  q: positive.optional(),
  t_hat: positive.optional(),
  rho: z.number().min(-20).max(20).optional(),
});

const species = z.union(
  [
    z.enum(HADRONS),
    z.strictObject({
      name: z.string().min(1),
      mass: z.number().nonnegative(),
      degeneracy: positive,
      statistics: z.enum(STATISTICS),
    }),
  ],
  `expected one of ${HADRONS.join(", ")}, or { name, mass, degeneracy, statistics }`,
);

export const configSchema = z.strictObject({
  grid: grid.prefault({}),
  time: time.prefault({}),
  medium: medium.prefault({}),
  initial,
  freezeout: z
    .strictObject({
      temperature: positive.default(0.15),
      formats: z.array(z.enum(["music", "vah"])).default([]),
      emit_corona: z.boolean().default(false),
    })
    .prefault({}),
  spectra: z
    .strictObject({
      species: z
        .array(species)
        .min(1)
        .max(400)
        .default([...HADRONS]),
      lambda_limit: z.number().min(1).default(1.5),
      pt: z.array(z.number().nonnegative()).min(1).max(200).optional(),
      rapidities: z.array(z.number().min(-15).max(15)).min(1).max(200).optional(),
    })
    .optional(),
  output: z
    .strictObject({
      snapshots: z.array(z.number()).default([]),
      distribution: z.boolean().default(false),
      history_every: z.number().int().min(1).default(4),
      checkpoint_seconds: z.union([z.number().nonnegative(), infinity], "expected a number from 0 to inf").default(300),
    })
    .prefault({}),
  safeguards: z
    .strictObject({
      vacuum_energy: z.number().min(1e-9).max(1e-2).default(1e-7),
      least_pressure: z.number().min(1e-6).max(1e-3).default(1e-5),
      greatest_pressure: z.number().min(0.6).max(0.97).default(0.9),
      greatest_momentum: z.number().min(0.9).max(0.9999).default(0.999),
    })
    .prefault({}),
  ensemble: z
    .strictObject({
      events: z.number().int().min(1).max(10_000_000).optional(),
      centrality: z.array(z.number().min(0).max(100)).min(2).refine(ascending, "the edges must ascend").optional(),
    })
    .optional(),
});

/** What a user writes: the sections of the TOML file. */
export type ConfigInput = z.input<typeof configSchema>;
/** The same with its defaults. */
export type Config = z.output<typeof configSchema>;
