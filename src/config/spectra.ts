import { z } from "zod";
import { STATISTICS } from "../kinetic/statistics.js";
import { DEFAULT_LAMBDA_LIMIT } from "./hadrons.js";
import { nonNegative, positive } from "./values.js";

const NAMED_SPECIES = ["pion", "kaon", "proton"] as const;

const species = z.union(
  [
    z.enum(NAMED_SPECIES),
    z.strictObject({
      name: z.string().min(1),
      mass: nonNegative,
      degeneracy: positive,
      statistics: z.enum(STATISTICS),
    }),
  ],
  `expected one of ${NAMED_SPECIES.join(", ")}, or { name, mass, degeneracy, statistics }`,
);

export const spectraSection = z.strictObject({
  species: z
    .array(species)
    .min(1)
    .max(400)
    .default([...NAMED_SPECIES]),
  lambda_limit: z.number().min(1).default(DEFAULT_LAMBDA_LIMIT),
  pt: z.array(nonNegative).min(1).max(200).optional(),
  rapidities: z.array(z.number().min(-15).max(15)).min(1).max(200).optional(),
});

export type SpectraSettings = z.output<typeof spectraSection>;

export const speciesNames = (settings?: SpectraSettings): string[] =>
  (settings?.species ?? []).map((one) => (typeof one === "string" ? one : one.name));
