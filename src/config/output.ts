import { z } from "zod";
import { infinity, nonNegative, positive } from "./values.js";

const stride = z.number().int().min(1).max(1000);

const evolution = z.strictObject({
  formats: z.array(z.enum(["hdf5", "music", "jetscape"])).default(["hdf5"]),
  interval: positive.default(0.1),
  stride: z
    .union([stride, z.tuple([stride, stride, stride])], "expected a whole number from 1, or one for each axis")
    .default(1),
  least_temperature: nonNegative.optional(),
  distribution: z.boolean().default(false),
});

export type EvolutionSettings = z.output<typeof evolution>;
export type EvolutionFormat = EvolutionSettings["formats"][number];

export const outputSection = z.strictObject({
  snapshots: z.array(z.number()).default([]),
  distribution: z.boolean().default(false),
  history_every: z.number().int().min(1).default(4),
  checkpoint_seconds: z.union([nonNegative, infinity], "expected a number from 0 to inf").default(300),
  evolution: evolution.optional(),
});
