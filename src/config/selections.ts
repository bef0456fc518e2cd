// The user's own sets of hadrons, and correlators between them.

import { z } from "zod";
import { ascending, nonNegative, positive } from "./values.js";

/** The sums of p_T^k e^(i n phi) go up to these. */
export const GREATEST_POWER = 2;
export const GREATEST_HARMONIC = 8;
/** Each factor takes one of the 16 groups of hadrons. */
const GREATEST_ORDER = 16;
/** A species has a bit for each selection, and a few are built in. */
const GREATEST_SELECTIONS = 24;

export const ptRange = z.tuple([nonNegative, positive]).refine(ascending, "the range must ascend");
const edge = z.number().min(-20).max(20);
export const rapidityWindow = z.tuple([edge, edge]).refine(ascending, "the range must ascend");

const species = z.union([z.string(), z.number().int()]);

const selection = z
  .strictObject({
    species: z
      .union([species, z.array(species).min(1)], 'expected "charged", or a list of names and PDG ids')
      .default("charged"),
    eta: rapidityWindow.optional(),
    rapidity: rapidityWindow.optional(),
    pt: ptRange.optional(),
  })
  .refine(({ eta, rapidity }) => !(eta && rapidity), "give only one of eta and rapidity");

const harmonic = z
  .number()
  .int()
  .refine((n) => Math.abs(n) <= GREATEST_HARMONIC, `a harmonic lies within ±${GREATEST_HARMONIC}`);
const factor = z.union(
  [z.tuple([z.string(), harmonic]), z.tuple([z.string(), harmonic, z.number().int().min(0).max(GREATEST_POWER)])],
  `expected [selection, harmonic] or [selection, harmonic, power of p_T], with |harmonic| <= ${GREATEST_HARMONIC} and a power from 0 to ${GREATEST_POWER}`,
);

/** A name goes into a CSV file's cell, and names a dataset of an HDF5 file. */
const hasPlainNames = (table: object): boolean =>
  Object.keys(table).every((name) => /^[\p{L}\p{N}_][^/\p{C}]*$/u.test(name));
const PLAIN_NAMES = 'a name begins with a letter or a digit, and has no "/"';

export const selectionsTable = z
  .record(z.string(), selection)
  .refine(hasPlainNames, PLAIN_NAMES)
  .refine((table) => Object.keys(table).length <= GREATEST_SELECTIONS, `at most ${GREATEST_SELECTIONS} selections`);

export const correlatorsTable = z
  .record(z.string(), z.array(factor).min(1).max(GREATEST_ORDER))
  .refine(hasPlainNames, PLAIN_NAMES);

export type SelectionSettings = z.output<typeof selection>;
export type Factor = z.output<typeof factor>;

/** Unless the user gives this name to another, it is the charged hadrons within the cuts of the flow. */
export const CHARGED = "charged";

export const selectionNames = ({ selections = {} }: { selections?: object }): string[] => [
  ...new Set([CHARGED, ...Object.keys(selections)]),
];
