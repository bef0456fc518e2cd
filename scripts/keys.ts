// The tables of docs/configuration.md, from the schema. `npm run docs` writes them.

import { z } from "zod";
import { GLAUBER_DEFAULTS, INITIAL_KEYS } from "../src/config/initial.js";
import { configSchema } from "../src/config/schema.js";
import { unwrapped } from "../src/config/spelling.js";
import { measureOf } from "../src/config/units.js";
import { markdownTable } from "../src/formats/tables/markdown.js";
import { rounded } from "../src/math/numerics.js";
import { TABLES } from "./key-meanings.js";

export const MARKER =
  "<!-- From here on, `npm run docs` writes this page from the schema and scripts/key-meanings.ts. -->";

/** The keys that it has, if it can be a table. */
function shapeOf(wrapped: z.ZodType): Record<string, z.ZodType> | undefined {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodUnion) return (schema.options as z.ZodType[]).map(shapeOf).find(Boolean);
  return schema instanceof z.ZodObject ? schema.shape : undefined;
}

function choicesOf(wrapped: z.ZodType): string[] {
  const schema = unwrapped(wrapped);
  if (schema instanceof z.ZodArray) return choicesOf(schema.element as z.ZodType);
  return schema instanceof z.ZodEnum ? schema.options.map(String) : [];
}

const written = (value: unknown): string =>
  `\`${JSON.stringify(value, (_, x) => (typeof x === "number" ? rounded(x, 6) : x)).replaceAll(",", ", ")}\``;

function rowOf(path: string, name: string, schema: z.ZodType): string[] {
  const key = `${path}.${name}`;
  const given = TABLES[path].keys[name];
  if (!given) throw new Error(`scripts/key-meanings.ts lacks ${key}`);
  const [meaning, usual] = [given].flat();
  const own =
    schema.safeParse(undefined).data ??
    (path === "initial" ? (GLAUBER_DEFAULTS as Record<string, unknown>)[name] : undefined);
  const choices = choicesOf(schema);
  const isListed = choices.length > 0 && !["target", "beams"].includes(name);
  const types = Object.entries(INITIAL_KEYS)
    .filter(([, keys]) => name in keys)
    .map(([type]) => type);
  return [
    `\`${name}\``,
    ...(path === "initial" ? [types.join(", ")] : []),
    usual ?? (own === undefined ? "" : written(own)),
    measureOf(key)?.unit ?? "",
    meaning + (isListed ? ` Choices: ${choices.map(written).join(", ")}.` : ""),
  ];
}

function sectionOf(path: string, shape: Record<string, z.ZodType>): string[] {
  const { before, after, keys } = TABLES[path];
  const isOnlyTable = (schema: z.ZodType): boolean => unwrapped(schema) instanceof z.ZodObject;
  const listed = Object.keys(keys).length > 0 ? Object.entries(shape).filter(([, schema]) => !isOnlyTable(schema)) : [];
  const header = ["Key", ...(path === "initial" ? ["Types"] : []), "Default", "Unit", "Meaning"];
  const rows = [header, ...listed.map(([name, schema]) => rowOf(path, name, schema))];
  return [
    `${path.includes(".") ? "###" : "##"} [${path}]`,
    before,
    listed.length > 0 ? markdownTable(rows) : undefined,
    after,
    ...sectionsIn(shape, `${path}.`),
  ].filter((part) => part !== undefined);
}

const sectionsIn = (shape: Record<string, z.ZodType>, prefix: string): string[] =>
  Object.entries(shape).flatMap(([name, schema]) => {
    const inner = shapeOf(schema);
    return inner ? sectionOf(prefix + name, inner) : [];
  });

export const withKeys = (page: string): string =>
  `${[page.split(MARKER)[0] + MARKER, ...sectionsIn(configSchema.shape, "")].join("\n\n")}\n`;
