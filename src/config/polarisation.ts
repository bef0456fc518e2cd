import { z } from "zod";
import { ascending, positive } from "./values.js";

export const polarisationSection = z.strictObject({
  shear: z.enum(["isothermal", "fluid", "none"]).default("isothermal"),
  pt: z
    .tuple([z.number().min(0.05), positive.max(10)])
    .refine(ascending, "the range must ascend")
    .default([0.5, 3]),
  /** A half-width about 0. */
  rapidity: positive.max(5).default(1),
});

export type PolarisationSettings = z.output<typeof polarisationSection>;
