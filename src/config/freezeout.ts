import { z } from "zod";
import { positive } from "./values.js";

export const freezeoutSection = z.strictObject({
  temperature: positive.default(0.15),
  /** In place of the temperature. */
  energy_density: positive.optional(),
  formats: z.array(z.enum(["music", "vah"])).default([]),
  afterburner: z.enum(["urqmd", "smash"]).optional(),
  emit_corona: z.boolean().default(false),
});
