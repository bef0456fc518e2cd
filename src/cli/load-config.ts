import { dirname, resolve } from "node:path";
import { checkConfig, override, parseToml } from "../config/parse.js";
import type { Config } from "../config/schema.js";
import { readText } from "../formats/tables/text.js";

/** A configuration file with the assignments of --set, not yet checked. */
export async function loadTable(path: string, assignments: string[]): Promise<object> {
  const table = parseToml(await readText(path), path);
  for (const assignment of assignments) override(table, assignment);
  return table;
}

export async function loadConfig(path: string, assignments: string[]): Promise<Config> {
  return checkConfig(
    await loadTable(path, assignments),
    assignments.length > 0 ? `${path} (with --set)` : path,
    dirname(resolve(path)),
  );
}
