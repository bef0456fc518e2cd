import { z } from "zod";
import { STATISTICS } from "../kinetic/statistics.js";
import { ascending, infinity, nonNegative, positive } from "./values.js";

const points = z
  .array(z.tuple([nonNegative, nonNegative]))
  .min(1)
  .refine((list) => ascending(list.map(([temperature]) => temperature)), "the temperatures must ascend");

const kinkedLine = z.strictObject({
  value: nonNegative,
  kink_temperature: positive,
  slope_below: z.number().default(0),
  slope_above: z.number().default(0),
});

const peak = z.strictObject({
  maximum: nonNegative,
  peak_temperature: positive,
  width: positive,
  asymmetry: z.number().gt(-1).lt(1).default(0),
});

const shearViscosity = z.union(
  [nonNegative, infinity, points, kinkedLine],
  "expected a number from 0 to inf, points [[T, value], ...], or { value, kink_temperature, slope_below, slope_above }",
);

const bulkViscosity = z.union(
  [nonNegative, points, peak],
  "expected a number from 0 up, points [[T, value], ...], or { maximum, peak_temperature, width, asymmetry }",
);

/** A Boltzmann gas of this many states has the entropy of three massless flavours and the gluons. */
export const QUASIPARTICLE_DEGENERACY = (47.5 * Math.PI ** 4) / 90;

export const mediumSection = z.strictObject({
  eos: z.enum(["conformal", "massive", "hotqcd", "table", "neos"]).default("hotqcd"),
  file: z.string().optional(),
  columns: z.array(z.string()).optional(),
  degeneracy: positive.default(40),
  mass: nonNegative.max(20).optional(),
  statistics: z.enum(STATISTICS).default("boltzmann"),
  quasiparticle_degeneracy: positive.default(QUASIPARTICLE_DEGENERACY),
  eta_over_s: shearViscosity.default(0.2),
  zeta_over_s: bulkViscosity.optional(),
  off_diagonals: z.boolean().default(true),
  baryons: z.boolean().default(false),
});

export type MediumSettings = z.output<typeof mediumSection>;

const EVERY_MEDIUM = ["eos", "eta_over_s", "off_diagonals", "baryons"];

/** The keys that each equation of state reads. */
export const MEDIUM_KEYS: Record<MediumSettings["eos"], string[]> = {
  conformal: [...EVERY_MEDIUM, "degeneracy", "statistics"],
  massive: [...EVERY_MEDIUM, "degeneracy", "statistics", "mass", "zeta_over_s"],
  hotqcd: [...EVERY_MEDIUM, "quasiparticle_degeneracy", "zeta_over_s"],
  table: [...EVERY_MEDIUM, "quasiparticle_degeneracy", "zeta_over_s", "file", "columns"],
  neos: [...EVERY_MEDIUM, "quasiparticle_degeneracy", "zeta_over_s", "file"],
};

/** These media are made of quasiparticles, and freeze out into hadrons. */
export const isQcd = ({ eos }: MediumSettings): boolean => eos !== "conformal" && eos !== "massive";
