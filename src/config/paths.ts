import type { Config } from "./schema.js";

const PATH_KEYS = [
  "initial.file",
  "initial.projectile_file",
  "initial.target_file",
  "medium.file",
  "source.file",
  "hadrons.table",
];

/** Replaces, in place, every path that a configuration names. */
export function changePaths(config: Config, change: (path: string, key: string) => string): void {
  for (const key of PATH_KEYS) {
    const [section, name] = key.split(".");
    const table = (config as unknown as Record<string, Record<string, string> | undefined>)[section];
    if (table?.[name] !== undefined) table[name] = change(table[name], key);
  }
}

/** By their keys. */
export function inputPaths(config: Config): Record<string, string> {
  const paths: Record<string, string> = {};
  changePaths(config, (path, key) => {
    paths[key] = path;
    return path;
  });
  return paths;
}

export const inputFiles = (config: Config): string[] => Object.values(inputPaths(config));
