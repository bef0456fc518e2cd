import type { Config } from "./schema.js";

/** Replaces, in place, every path that a configuration names. */
export function changePaths(config: Config, change: (path: string) => string): void {
  for (const section of [config.initial, config.medium, config.source]) {
    if (section?.file !== undefined) section.file = change(section.file);
  }
  for (const key of ["projectile_file", "target_file"] as const) {
    if (config.initial[key] !== undefined) config.initial[key] = change(config.initial[key]);
  }
  if (config.hadrons?.table !== undefined) config.hadrons.table = change(config.hadrons.table);
}

export function inputFiles(config: Config): string[] {
  const paths: string[] = [];
  changePaths(config, (path) => {
    paths.push(path);
    return path;
  });
  return paths;
}
