import { dirname, resolve } from "node:path";
import { checkConfig, override, parseToml } from "../config/parse.js";
import type { Config } from "../config/schema.js";
import { readText } from "../formats/text.js";

export async function loadConfig(path: string, assignments: string[]): Promise<Config> {
  const table = parseToml(await readText(path), path);
  for (const assignment of assignments) override(table, assignment);
  return checkConfig(table, assignments.length > 0 ? `${path} (with --set)` : path, dirname(resolve(path)));
}
