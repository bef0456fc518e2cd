// One event in a folder of its own: starting it, and finishing it after a stop.

import { inputFiles } from "../config/paths.js";
import type { Config } from "../config/schema.js";
import { InputError, RunError } from "../errors.js";
import type { Gpu } from "../gpu/device.js";
import { isRunFile, MANIFEST, REQUEST, removeWorkFiles, SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import type { Summary } from "../report/summary.js";
import { fingerprintOf } from "../setup/fingerprint.js";
import { prepare } from "../setup/setup.js";
import { readVersioned, writeVersioned } from "../storage/versioned.js";
import { type RunOptions, type Task, unlessCancelled } from "./controls.js";
import { type DeviceKeeper, withDevices } from "./device-keeper.js";
import { drive, type Observer } from "./driver.js";
import { storedConfig } from "./stored-config.js";

/** What the page adds to a run. */
interface Watched {
  observer?: Observer;
  devices?: DeviceKeeper;
}

/** run.json */
interface Request {
  adapter?: string;
  config: Config;
}

export const writeRequest = (folder: Folder, config: Config, adapter?: string): Promise<void> =>
  writeVersioned(folder, REQUEST, { adapter, config } satisfies Request);

/** The adapter that a stopped run in this folder had. */
export const formerAdapterOf = (folder: Folder): string | undefined =>
  folder.has(REQUEST) ? readVersioned<Request>(folder, REQUEST).adapter : undefined;

export function refuseToOverwriteInput(config: Config, folder: Folder): void {
  const results = folder
    .names()
    .filter(isRunFile)
    .map((name) => folder.path(name));
  const input = inputFiles(config).find((file) => results.includes(file));
  if (input) throw new InputError(`${input}: is an input, and this run would overwrite it; choose another --out`);
}

/** The files of an earlier run in the folder, if they may be replaced. */
export function replaceableFiles(folder: Folder, force?: boolean): string[] {
  const old = folder.names().filter(isRunFile);
  if (folder.has(MANIFEST)) throw new InputError(`${folder.location} holds an ensemble; choose another --out`);
  if (old.length === 0 || force) return old;
  const orResume = folder.has(REQUEST) ? ", or `ahydro resume` to finish them" : "";
  throw new InputError(`${folder.location} already holds results; use --force to replace them${orResume}`);
}

async function runLocked({ config, source }: Task, folder: Folder, options: RunOptions & Watched): Promise<Summary> {
  const old = replaceableFiles(folder, options.force);
  const fresh = old.length === 0;
  // In a fresh folder the request goes first, so that even a run killed at once can be resumed.
  if (fresh) await writeRequest(folder, config, options.adapter);
  let claimed = false;
  const claim = async (gpu: Gpu): Promise<void> => {
    // The old request and checkpoints go first and the summary next, so that a kill here leaves nothing misleading.
    if (!fresh) removeWorkFiles(folder);
    for (const name of [SUMMARY, ...old]) folder.remove(name);
    await writeRequest(folder, config, gpu.name);
    claimed = true;
  };
  if (config.initial.type === "glauber" && config.initial.centrality)
    options.onMessage?.("sampling collisions, to find the centrality class");
  try {
    const fingerprint = await unlessCancelled(fingerprintOf(config), options.signal);
    const job = {
      store: folder,
      prepare: () => prepare(config, source),
      fingerprint,
      claim,
      observer: options.observer,
    };
    return await withDevices(options, (devices) => drive(job, devices, options));
  } catch (error) {
    if (error instanceof InputError && fresh && !claimed) folder.remove(REQUEST);
    throw error;
  }
}

/** Runs `work` as the only writer of a folder, which is left behind only if it existed or has gained files. */
export async function inFolder<T>(folder: Folder, work: () => Promise<T>): Promise<T> {
  const existed = folder.has(".");
  folder.create();
  try {
    return await folder.exclusively(work);
  } finally {
    if (!existed) folder.removeIfEmpty();
  }
}

export async function runInFolder(task: Task, options: RunOptions & Watched): Promise<Summary> {
  const folder = host().folder(options.out);
  refuseToOverwriteInput(task.config, folder);
  return inFolder(folder, () => runLocked(task, folder, options));
}

export async function resumeFolder(options: Omit<RunOptions, "force"> & Watched): Promise<Summary> {
  const folder = host().folder(options.out);
  if (folder.has(MANIFEST))
    throw new InputError(`${folder.location} holds an ensemble; repeat its \`ahydro ensemble\` command to finish it`);
  if (!folder.has(REQUEST) && !folder.has(SUMMARY)) throw new InputError(`${folder.location}: holds no run to resume`);
  return folder.exclusively(async () => {
    if (folder.has(SUMMARY)) {
      removeWorkFiles(folder);
      options.onMessage?.("this run is already complete");
      return readVersioned<Summary>(folder, SUMMARY);
    }
    const request = readVersioned<Request>(folder, REQUEST);
    const config = storedConfig(request, folder.location);
    const formerAdapter = request.adapter;
    const job = {
      store: folder,
      prepare: () => prepare(config, folder.path(REQUEST)),
      fingerprint: await fingerprintOf(config),
      formerAdapter,
      observer: options.observer,
    };
    return withDevices({ ...options, formerAdapter }, (devices) => drive(job, devices, options));
  });
}

export function requireFinished(summary: Summary, out: string): Summary {
  if (summary.status === "failed")
    throw new RunError(`${summary.error}. The results so far are in ${host().folder(out).location}`);
  return summary;
}
