import { DEFAULT_LAMBDA_LIMIT } from "../config/hadrons.js";
import { shareLambdaLimit } from "../config/parse.js";
import { changePaths } from "../config/paths.js";
import { type Config, configSchema } from "../config/schema.js";
import { range } from "../math/numerics.js";
import { host } from "../platform/host.js";

/**
 * Points a stored configuration at its input files, where they have moved together with its folder, as they do under
 * HTCondor. A file that is gone is looked for under the folder and those above it, by as much of its old path as fits.
 */
function relocateInputs(config: Config, location: string): Config {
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

/** The limits that differ from the default. Up to version 2, only those counted as given. */
export function chosenLimits({ hadrons, spectra }: Config): Record<"hadrons" | "spectra", { lambda_limit?: number }> {
  const chosen = (limit?: number): { lambda_limit?: number } => ({
    lambda_limit: limit === DEFAULT_LAMBDA_LIMIT ? undefined : limit,
  });
  return { hadrons: chosen(hadrons?.lambda_limit), spectra: chosen(spectra?.lambda_limit) };
}

/** A configuration that was stored with this version of the format, as this release means it. */
export function migratedConfig(stored: Config, version: number): Config {
  const config = configSchema.parse(stored);
  if (version <= 2) shareLambdaLimit(config, chosenLimits(config));
  return config;
}

/** The same from a file in the folder at `location`, with its input files where they are now. */
export const storedConfig = (
  { config, format_version }: { config: Config; format_version: number },
  location: string,
): Config => relocateInputs(migratedConfig(config, format_version), location);
