// The kinds of value that several sections share.
import { z } from "zod";

export const positive = z.number().positive();
export const nonNegative = z.number().nonnegative();
export const index = z.number().int().nonnegative();
export const symmetricTensor = z.tuple([z.number(), z.number(), z.number(), z.number(), z.number(), z.number()]);

export const ascending = (values: number[]): boolean => values.every((x, i) => i === 0 || x > values[i - 1]);

/** JSON has no infinity, so a stored configuration spells it "inf". */
export const infinity = z.literal([Number.POSITIVE_INFINITY, "inf"]).transform(() => Number.POSITIVE_INFINITY);
