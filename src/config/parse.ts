import { parse, stringify, TomlError } from "smol-toml";
import type { z } from "zod";
import { InputError } from "../errors.js";
import { host } from "../platform/host.js";
import { changePaths } from "./paths.js";
import type { ConfigInput } from "./schema.js";
import { type Config, configSchema } from "./schema.js";
import { selectionsTable } from "./selections.js";
import { keysOf, respelt, suggestion } from "./spelling.js";
import { unitHint } from "./units.js";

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
    if (!/(file|\.table)$/.test(key) || typeof parsed === "string") value = parsed;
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
  // Either of these takes the place of the other.
  if (key === "freezeout.energy_density") delete parent.temperature;
  if (key === "freezeout.temperature") delete parent.energy_density;
}

function describe(issue: z.core.$ZodIssue): string[] {
  const path = issue.path
    .map((part) => (typeof part === "number" ? `[${part}]` : `.${String(part)}`))
    .join("")
    .slice(1);
  if (issue.code === "unrecognized_keys") {
    const known = issue.path[1] === "selections" ? keysOf(selectionsTable.valueType, `${path}.`) : keysOf(configSchema);
    return issue.keys.map((name) => `unknown key ${path ? `${path}.${name}` : name}${suggestion(path, name, known)}`);
  }
  if (issue.input === undefined && issue.code !== "custom") return [`${path} is missing`];
  const given =
    typeof issue.input === "number"
      ? issue.input
      : JSON.stringify(issue.input, (_, x) => (typeof x === "bigint" ? Number(x) : x));
  const cause = issue.message.replace(/^Invalid (input|option): /, "");
  const isotope = /^initial\.(projectile|target)$/.test(path)
    ? `. Any other nucleus needs ${path}_shape or ${path}_file`
    : "";
  return [`${path} = ${given}: ${cause}${unitHint(path, issue.code === "too_big")}${isotope}`];
}

/** A limit that is `given` in only one of [hadrons] and [spectra] holds for both. */
export function shareLambdaLimit(config: Config, given: Pick<ConfigInput, "hadrons" | "spectra">): void {
  const limit = given.hadrons?.lambda_limit ?? given.spectra?.lambda_limit;
  for (const name of ["hadrons", "spectra"] as const)
    if (config[name] && limit !== undefined) config[name].lambda_limit = given[name]?.lambda_limit ?? limit;
}

/** Checks a configuration, fills in its defaults, and resolves its paths from the folder `base`. */
export function checkConfig(table: unknown, source: string, base: string): Config {
  const result = configSchema.safeParse(respelt(table, configSchema), { reportInput: true });
  if (!result.success)
    throw new InputError(
      result.error.issues
        .flatMap(describe)
        .map((line) => `${source}: ${line}`)
        .join("\n"),
    );
  const { freezeout } = table as ConfigInput;
  if (freezeout?.energy_density !== undefined && freezeout.temperature !== undefined)
    throw new InputError(`${source}: give only one of freezeout.temperature and freezeout.energy_density`);
  shareLambdaLimit(result.data, table as ConfigInput);
  changePaths(result.data, (path) => host().files.resolve(base, path));
  return result.data;
}

/** A configuration as a program gives it: the sections of the file, or its text. */
export const givenConfig = (given: ConfigInput | string, source: string, base = "."): Config =>
  checkConfig(typeof given === "string" ? parseToml(given, source) : given, source, base);

export function toToml(config: object): string {
  // Beside an energy density, the temperature is only the schema's default.
  const { freezeout } = config as ConfigInput;
  const own =
    freezeout?.energy_density === undefined
      ? config
      : { ...config, freezeout: { ...freezeout, temperature: undefined } };
  return `${stringify(own).trimEnd()}\n`;
}
