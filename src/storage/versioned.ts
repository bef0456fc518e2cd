import { InputError } from "../errors.js";
import type { DiskStore } from "../hosts/node/disk.js";
import { FORMAT_VERSION } from "./hdf5-output.js";
import { readJson } from "./store.js";

/** One of the project's own JSON files, if this release can read it. */
export function readVersioned<T extends { format_version: number }>(store: DiskStore, name: string): T {
  let content: T;
  try {
    content = readJson<T>(store, name);
  } catch {
    throw new InputError(`${store.path(name)}: is damaged`);
  }
  if (!(content?.format_version <= FORMAT_VERSION)) {
    throw new InputError(
      `${store.path(name)}: has format version ${content?.format_version}; this release reads up to ${FORMAT_VERSION}`,
    );
  }
  return content;
}
