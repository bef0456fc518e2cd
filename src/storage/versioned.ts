import { InputError } from "../errors.js";
import type { Folder, Store } from "../platform/store.js";
import { writeText } from "../platform/store.js";

/** The version of every result file and of the summary. 3 has fingerprints, and a lambda_limit that is always its own. */
export const FORMAT_VERSION = 3;

/** JSON has no infinity, so it is spelt "inf". A list of numbers stays on one line. */
export function toJson(value: unknown): string {
  const text = JSON.stringify(value, (_, x) => (x === Number.POSITIVE_INFINITY ? "inf" : x), 2);
  return `${text.replace(/\[\n[-+.,\de\s]+\]/g, (list) => list.replace(/\s/g, ""))}\n`;
}

/** Writes one of the project's own JSON files, with its version. */
export const writeVersioned = (store: Store, name: string, content: object): Promise<void> =>
  writeText(store, name, toJson({ format_version: FORMAT_VERSION, ...content }));

export function checkVersion(path: string, version: number): void {
  if (!(version <= FORMAT_VERSION))
    throw new InputError(`${path}: has format version ${version}; this release reads up to ${FORMAT_VERSION}`);
}

/** One of the project's own JSON files, if this release can read it. */
export function readVersioned<T>(folder: Folder, name: string): T & { format_version: number } {
  let content: T & { format_version: number };
  try {
    content = JSON.parse(new TextDecoder().decode(folder.read(name)));
  } catch {
    throw new InputError(`${folder.path(name)}: is damaged`);
  }
  checkVersion(folder.path(name), content?.format_version);
  return content;
}
