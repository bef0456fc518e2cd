import { changePaths } from "../config/paths.js";
import type { Config } from "../config/schema.js";
import { range } from "../math/numerics.js";
import { host } from "../platform/host.js";

/**
 * Points a stored configuration at its input files, where they have moved together with its folder, as they do under
 * HTCondor. A file that is gone is looked for under the folder and those above it, by as much of its old path as fits.
 */
export function relocateInputs(config: Config, location: string): Config {
  const { files } = host();
  const exists = (path: string): boolean => {
    try {
      return files.inspect(path) !== undefined;
    } catch {
      return false;
    }
  };
  const bases = [...range(6).map((up) => files.resolve(location, "../".repeat(up) || ".")), files.resolve(".", ".")];
  changePaths(config, (path) => {
    const parts = path.split(/[\\/]/).filter(Boolean);
    const moved = parts.flatMap((_, first) => bases.map((base) => files.resolve(base, parts.slice(first).join("/"))));
    return [path, ...moved].find(exists) ?? path;
  });
  return config;
}
