import { z } from "zod";
import { GREATEST_AXIS } from "../math/grid.js";
import { positive } from "./values.js";

const axis = z.number().int().min(1).max(GREATEST_AXIS);

export const gridSection = z.strictObject({
  coordinates: z.enum(["milne", "cartesian"]).default("milne"),
  cells: z.tuple([axis, axis, axis]).optional(),
  spacing: z.tuple([positive, positive, positive]).optional(),
  boundary: z.enum(["outflow", "periodic"]).default("outflow"),
});

export const timeSection = z.strictObject({
  start: z.number().optional(),
  end: z.number().optional(),
  step_scale: positive.default(1),
});

export const safeguardsSection = z.strictObject({
  vacuum_energy: z.number().min(1e-9).max(1e-2).default(1e-7),
  least_pressure: z.number().min(1e-6).max(1e-3).default(1e-5),
  greatest_pressure: z.number().min(0.6).max(0.97).default(0.9),
  greatest_momentum: z.number().min(0.9).max(0.9999).default(0.999),
});
