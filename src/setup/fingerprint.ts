// What a result was made from: its settings, and the contents of its input files.

import { changePaths, inputPaths } from "../config/paths.js";
import { type Config, configSchema } from "../config/schema.js";
import { InputError } from "../errors.js";
import { concatenate, sha256, toHex } from "../formats/files/bytes.js";
import { eventFile } from "../formats/initial-states/events.js";
import { version } from "../generated/version.js";
import { host } from "../platform/host.js";
import type { Fingerprint } from "../report/summary.js";
import { toJson } from "../storage/versioned.js";

const CHUNK = 2 ** 24;

const digestOf = async (bytes: Uint8Array<ArrayBuffer>): Promise<string> => toHex(await sha256(bytes)).slice(0, 16);

export const textDigest = (text: string): Promise<string> => digestOf(new TextEncoder().encode(text));

/** What decides the results: not where the files are, nor when checkpoints are written. The schema fixes the order. */
export function decisiveSettings(config: Config): Config {
  const own = configSchema.parse({
    ...config,
    ensemble: undefined,
    output: { ...config.output, checkpoint_seconds: undefined },
  });
  changePaths(own, () => "");
  return own;
}

/** Of a file, or of all the files in a folder. Undefined where there is none. */
async function contentsDigest(path: string): Promise<string | undefined> {
  const { files } = host();
  try {
    const found = files.inspect(path);
    if (typeof found !== "number") {
      const names = found.filter((name) => !name.startsWith(".")).sort();
      const digests = [];
      for (const name of names) digests.push([name, await contentsDigest(files.resolve(path, name))]);
      return await textDigest(toJson(digests));
    }
    const parts: Uint8Array[] = [];
    for (let at = 0; at < found; at += CHUNK) parts.push(await sha256(files.read(path, CHUNK, at)));
    return await digestOf(concatenate(parts));
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether each event has a file of its own, in the folder `initial.file`. */
function hasFilePerEvent({ initial: { type, file } }: Config): boolean {
  try {
    return (
      (type === "trento" || type === "ipglasma") && file !== undefined && typeof host().files.inspect(file) !== "number"
    );
  } catch {
    return false;
  }
}

/** The digest of an event's own file, if it has one. The rest of its folder may change. */
export async function ownInput(config: Config): Promise<Fingerprint["inputs"]> {
  if (!hasFilePerEvent(config)) return {};
  const { file, event, quantity } = config.initial;
  try {
    return {
      "initial.file": await contentsDigest(
        eventFile(file as string, event, { start: config.time.start, quantity }, []).path,
      ),
    };
  } catch (error) {
    if (error instanceof InputError) return {};
    throw error;
  }
}

/** The digests of the inputs that all events of a configuration share. One that is not there is left out. */
export async function sharedInputs(config: Config): Promise<Fingerprint["inputs"]> {
  const inputs: Fingerprint["inputs"] = {};
  for (const [key, path] of Object.entries(inputPaths(config)))
    if (key !== "initial.file" || !hasFilePerEvent(config)) inputs[key] = await contentsDigest(path);
  return inputs;
}

export async function fingerprintOf(config: Config): Promise<Fingerprint> {
  return {
    release: version,
    settings: await textDigest(toJson(decisiveSettings(config))),
    inputs: { ...(await sharedInputs(config)), ...(await ownInput(config)) },
  };
}

/** The key of an input that both know, and that differs. */
export const changedInput = (before: Fingerprint["inputs"] = {}, now: Fingerprint["inputs"] = {}): string | undefined =>
  Object.keys(before).find((key) => before[key] && now[key] && before[key] !== now[key]);

/** Refuses to go on with other inputs than a result began with. */
export function requireSameInputs(
  before: Fingerprint | undefined,
  now: Fingerprint["inputs"],
  config: Config,
  consequence: string,
): void {
  const key = changedInput(before?.inputs, now);
  if (key) throw new InputError(`${inputPaths(config)[key]}: has changed since the run began, so ${consequence}`);
}
