import { z } from "zod";
import { countOf } from "../gpu/kernel.js";
import { ascending } from "./values.js";

export const GREATEST_POINTS = countOf("radiation", "RADIATED_POINTS") / 2;

const points = (least: number, greatest: number) =>
  z.array(z.number().min(least).max(greatest)).min(1).max(GREATEST_POINTS).refine(ascending, "the values must ascend");

export const dileptonsSection = z.strictObject({
  masses: points(0.2, 8).default([1, 1.5, 2, 3, 4]),
  equilibrium: z.boolean().default(false),
});

export const photonsSection = z.strictObject({
  pt: points(0.2, 8).default([0.5, 1, 1.5, 2, 3]),
  alpha_s: z.number().min(0.05).max(1).default(0.3),
  equilibrium: z.boolean().default(false),
});

export interface RadiationSettings {
  dileptons?: z.output<typeof dileptonsSection>;
  photons?: z.output<typeof photonsSection>;
}

export const radiationOf = ({ dileptons, photons }: RadiationSettings): RadiationSettings | undefined =>
  dileptons || photons ? { dileptons, photons } : undefined;
