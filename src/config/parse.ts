import { closest } from "fastest-levenshtein";
import { parse, stringify, TomlError } from "smol-toml";
import { z } from "zod";
import { InputError } from "../errors.js";
import { host } from "../platform/host.js";
import { changePaths } from "./paths.js";
import type { ConfigInput } from "./schema.js";
import { type Config, configSchema } from "./schema.js";

type Table = Record<string, unknown>;

const isTable = (value: unknown): value is Table =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export function parseToml(text: string, source: string): Table {
  try {
    // Text pasted from a web page has non-breaking spaces; outside strings they are spaces.
    return parse(
      text.replace(/\r\n?/g, "\n").replace(/("(?:\\.|[^"\\\n])*"|'[^'\n]*')|\u00a0/g, (_, quoted) => quoted ?? " "),
    );
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split("\n")[0].replace("Invalid TOML document: ", "");
    throw new InputError(`${source}, line ${error.line}, column ${error.column}: ${cause}`);
  }
}

/** Applies "section.key=value". A value that is not TOML is a string, so that it needs no quotes in a shell. */
export function override(table: Table, assignment: string): void {
  const [, key, text] = /^\s*([a-z]\w*(?:\.[a-z]\w*)+)\s*=(.*)$/is.exec(assignment) ?? [];
  if (!key) throw new InputError(`--set ${assignment}: expected section.key=value`);
  let value: unknown = text.trim();
  try {
    const parsed = parse(`value = ${text}`).value;
    if (!/\.(file|table)$/.test(key) || typeof parsed === "string") value = parsed;
  } catch {
    // It stays a string.
  }
  const path = key.split(".");
  let parent = table;
  for (const name of path.slice(0, -1)) {
    if (!(Object.hasOwn(parent, name) && isTable(parent[name]))) parent[name] = {};
    parent = parent[name] as Table;
  }
  parent[path[path.length - 1]] = value;
}

export function keysOf(schema: z.ZodType, prefix = ""): string[] {
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodPrefault)
    return keysOf(schema.unwrap() as z.ZodType, prefix);
  if (!(schema instanceof z.ZodObject)) return [];
  return Object.entries(schema.shape).flatMap(([name, inner]) => [
    prefix + name,
    ...keysOf(inner, `${prefix}${name}.`),
  ]);
}

function describe(issue: z.core.$ZodIssue): string[] {
  const path = issue.path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .slice(1);
  if (issue.code === "unrecognized_keys") {
    const known = keysOf(configSchema);
    return issue.keys.map((name) => {
      const key = path ? `${path}.${name}` : name;
      if (path.includes(".")) return `unknown key ${key}`;
      const siblings = known.filter((other) => (path ? other.startsWith(`${path}.`) : !other.includes(".")));
      return `unknown key ${key}; did you mean ${known.find((other) => other.endsWith(`.${name}`)) ?? closest(key, siblings)}?`;
    });
  }
  if (issue.input === undefined && issue.code !== "custom") return [`${path} is missing`];
  const given = typeof issue.input === "number" ? issue.input : JSON.stringify(issue.input);
  return [`${path} = ${given}: ${issue.message.replace(/^Invalid (input|option): /, "")}`];
}

/** Checks a configuration, fills in its defaults, and resolves its paths from the folder `base`. */
export function checkConfig(table: unknown, source: string, base: string): Config {
  const result = configSchema.safeParse(table, { reportInput: true });
  if (!result.success)
    throw new InputError(
      result.error.issues
        .flatMap(describe)
        .map((line) => `${source}: ${line}`)
        .join("\n"),
    );
  changePaths(result.data, (path) => host().files.resolve(base, path));
  return result.data;
}

/** A configuration as a program gives it: the sections of the file, or its text. */
export const givenConfig = (given: ConfigInput | string, source: string, base = "."): Config =>
  checkConfig(typeof given === "string" ? parseToml(given, source) : given, source, base);

export const toToml = (config: object): string => `${stringify(config).trimEnd()}\n`;
