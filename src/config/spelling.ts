// What a user meant: choices in any letter case, nuclei by their mass numbers, and the key that a wrong one stands for.

import { distance } from "fastest-levenshtein";
import { z } from "zod";
import { configSchema } from "./schema.js";

const MASS_NUMBERS = {
  p: 1,
  d: 2,
  C: 12,
  O: 16,
  Ne: 20,
  Ar: 40,
  Cu: 63,
  Zr: 96,
  Ru: 96,
  Xe: 129,
  Au: 197,
  Pb: 208,
  U: 238,
};

/** Further spellings of a choice, in lower case and without hyphens. */
const SPELLINGS = new Map<string, string>([
  ...Object.entries(MASS_NUMBERS).flatMap(([name, A]) =>
    [`${name}${A}`, `${A}${name}`].map((spelling): [string, string] => [spelling.toLowerCase(), name]),
  ),
  ["proton", "p"],
  ["deuteron", "d"],
  ["3he", "He3"],
  ["4he", "He4"],
  ["alpha", "He4"],
  ["3h", "H3"],
  ["triton", "H3"],
]);

const bare = (text: string): string => text.toLowerCase().replace(/[\s_-]/g, "");

export const unwrapped = (schema: z.ZodType): z.ZodType =>
  schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault || schema instanceof z.ZodDefault
    ? unwrapped(schema.unwrap() as z.ZodType)
    : schema;

/** A copy of `value` in which every choice is spelt as the schema has it. */
export function respelt(value: unknown, wrapped: z.ZodType): unknown {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodUnion) return (schema.options as z.ZodType[]).reduce(respelt, value);
  if (schema instanceof z.ZodEnum && typeof value === "string")
    return (
      schema.options.find((choice) => bare(String(choice)) === bare(value) || choice === SPELLINGS.get(bare(value))) ??
      value
    );
  if (schema instanceof z.ZodArray && Array.isArray(value))
    return value.map((item) => respelt(item, schema.element as z.ZodType));
  if (
    schema instanceof z.ZodObject &&
    typeof value === "object" &&
    value !== null &&
    !Array.isArray(value) &&
    !(value instanceof Date)
  )
    return Object.fromEntries(
      Object.entries(value).map(([key, inner]) => [
        key,
        Object.hasOwn(schema.shape, key) ? respelt(inner, schema.shape[key]) : inner,
      ]),
    );
  return value;
}

export function keysOf(wrapped: z.ZodType, prefix = ""): string[] {
  const schema = unwrapped(wrapped);
  if (prefix === "hadrons.rescattering." && schema instanceof z.ZodUnion)
    return keysOf(schema.options[1] as z.ZodType, prefix);
  if (!(schema instanceof z.ZodObject)) return [];
  return Object.entries(schema.shape).flatMap(([name, inner]) => [
    prefix + name,
    ...keysOf(inner, `${prefix}${name}.`),
  ]);
}

/** What other codes and papers call a key. */
const SYNONYMS: [RegExp, string][] = [
  [/^(tau0?|t0|taustart|starttime|initialtime(tau0)?)$/, "time.start"],
  [/^(taumax|taufinal|tauend|tmax|endtime|stop)$/, "time.end"],
  [/^(dt|dtau|deltatau|cfl)$/, "time.step_scale"],
  [/^(n[xyz]|neta|size)$/, "grid.cells"],
  [/^(d[xyz]|deta|step|gridstep)$/, "grid.spacing"],
  [/^(etas|eta\/s|shear|viscosity|shearviscosity|sheartosratio)$/, "medium.eta_over_s"],
  [/^(zetas|zeta\/s|bulk|bulkviscosity)$/, "medium.zeta_over_s"],
  [/^(tfo|tfreeze|tf|tsw|tswitch|tdec)$/, "freezeout.temperature"],
  [/^(efo|esw|eswitch|ecrit|edec|epsilon|epsilonfreeze)$/, "freezeout.energy_density"],
  [/^b$/, "initial.impact_parameter"],
  [/^(sigmann|sigma|xsec)$/, "initial.cross_section"],
  [/^(norm|sfactor)$/, "initial.normalization"],
  [/^(dmin|nucleonmindist)$/, "initial.nucleon_min_distance"],
  [/^(nevents?|numberevents)$/, "ensemble.events"],
  [/^(oversampling|oversamples|nsamples)$/, "hadrons.samples"],
];

/** For an unknown key `name` in the table `path`: the key that was likely meant, or else those that there are. */
export function suggestion(path: string, name: string, known: string[]): string {
  const lastOf = (key: string): string => key.slice(key.lastIndexOf(".") + 1);
  const siblings = known.filter((key) => key === (path ? `${path}.${lastOf(key)}` : lastOf(key)));
  const gap = (key: string): number => distance(bare(name).slice(0, 60), bare(lastOf(key)));
  const near = siblings
    .toSorted((a, b) => gap(a) - gap(b))
    .find((key) => gap(key) <= Math.max(name.length, lastOf(key).length) / 3);
  const begun = siblings.find((key) => name.length > 2 && bare(lastOf(key)).startsWith(bare(name)));
  const elsewhere = known.filter((key) => lastOf(key) === name).join(" or ");
  const meant =
    near ?? (elsewhere || undefined) ?? SYNONYMS.find(([pattern]) => pattern.test(bare(name)))?.[1] ?? begun;
  if (meant) return `; did you mean ${meant}?`;
  return siblings.length > 0
    ? `; ${path ? `[${path}] has the keys` : "the sections are"} ${siblings.map(lastOf).join(", ")}`
    : "";
}

export function takesWholeNumbers(key: string): boolean {
  let schema: z.ZodType | undefined = configSchema;
  for (const name of key.split("."))
    schema =
      schema instanceof z.ZodObject && Object.hasOwn(schema.shape, name) ? unwrapped(schema.shape[name]) : undefined;
  return schema instanceof z.ZodNumber && schema.format === "safeint";
}
