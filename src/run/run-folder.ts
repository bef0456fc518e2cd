import { rmdirSync } from "node:fs";
import { basename, dirname } from "node:path";
import { loadConfig } from "../cli/load-config.js";
import { Interrupted } from "../cli/signals.js";
import { say } from "../cli/terminal.js";
import { toJson } from "../config/parse.js";
import { type Config, configSchema } from "../config/schema.js";
import { MANIFEST } from "../ensemble/folder.js";
import { InputError, RunError } from "../errors.js";
import { DiskStore } from "../hosts/node/disk.js";
import { withLock } from "../hosts/node/lock.js";
import { FORMAT_VERSION } from "../storage/hdf5-output.js";
import { writeText } from "../storage/store.js";
import { readVersioned } from "../storage/versioned.js";
import { DeviceKeeper, drive, type Job } from "./driver.js";
import { isRunFile, REQUEST, removeWorkFiles, SUMMARY } from "./event-run.js";
import { prepare } from "./setup.js";
import type { Summary } from "./summary.js";

export interface RunOptions {
  out: string;
  set: string[];
  adapter?: string;
  force?: boolean;
}

interface Request {
  format_version: number;
  adapter?: string;
  config: Config;
}

export const writeRequest = (store: DiskStore, config: Config, adapter?: string): Promise<void> =>
  writeText(store, REQUEST, toJson({ format_version: FORMAT_VERSION, adapter, config } satisfies Request));

function conclude(summary: Summary, store: DiskStore): void {
  const { limited_cells, limited_hot_cells, added_energy_fraction } = summary.safeguards;
  if (summary.status === "failed") throw new RunError(`${summary.error}. The results so far are in ${store.location}`);
  say(
    `finished at ${summary.final_time.toFixed(2)} fm after ${summary.steps} steps, with ${summary.surface.elements} surface elements`,
  );
  say(
    `safeguards: ${limited_cells} cell-steps limited, ${limited_hot_cells} of them hot; the floor changed ${added_energy_fraction.toExponential(1)} of the energy`,
  );
  for (const [name, s] of Object.entries(summary.spectra ?? {})) {
    const [yields, pt, v2, v3] = [s.dn_dy, s.mean_pt, s.v2, s.v3].map((x) => Number(x).toPrecision(3));
    say(`${name}: dN/dy ${yields}, <pT> ${pt} GeV, v2 ${v2}, v3 ${v3}`);
  }
  say(`results: ${store.location} (open report.html)`);
}

async function carryOut(job: Job, store: DiskStore, adapter?: string): Promise<void> {
  const devices = new DeviceKeeper(adapter);
  try {
    conclude(await drive(job, devices), store);
  } catch (error) {
    if ((error instanceof Interrupted || error instanceof RunError) && store.has(REQUEST))
      error.message += `. To go on: ahydro resume ${store.location}`;
    throw error;
  } finally {
    devices.release();
  }
}

export async function runCommand(path: string, options: RunOptions): Promise<void> {
  const config = await loadConfig(path, options.set);
  const store = new DiskStore(options.out);
  const input = [config.initial.file, config.medium.file].find(
    (file) => file && dirname(file) === store.location && isRunFile(basename(file)),
  );
  if (input) throw new InputError(`${input}: is an input, and this run would overwrite it; choose another --out`);
  const existed = store.has(".");
  store.create();
  try {
    await withLock(store, async () => {
      const old = store.names().filter(isRunFile);
      if (store.has(MANIFEST)) throw new InputError(`${store.location} holds an ensemble; choose another --out`);
      if (old.length > 0 && !options.force) {
        throw new InputError(
          `${store.location} already holds results; use --force to replace them${store.has(REQUEST) ? ", or `ahydro resume` to finish them" : ""}`,
        );
      }
      // In a fresh folder the request goes first, so that even a run killed at once can be resumed.
      if (old.length === 0) await writeRequest(store, config, options.adapter);
      let claimed = false;
      const claim: Job["claim"] = async (gpu) => {
        // The old request and checkpoints go first and the summary next, so that a kill here leaves nothing misleading.
        if (old.length > 0) removeWorkFiles(store);
        for (const name of [SUMMARY, ...old]) store.remove(name);
        await writeRequest(store, config, gpu.name);
        claimed = true;
      };
      await carryOut({ store, prepare: () => prepare(config, path), claim }, store, options.adapter).catch((error) => {
        if (error instanceof InputError && !claimed && old.length === 0) store.remove(REQUEST);
        throw error;
      });
    });
  } finally {
    if (!existed && store.names().length === 0) rmdirSync(store.location);
  }
}

export async function resumeCommand(folder: string, options: { adapter?: string }): Promise<void> {
  const store = new DiskStore(folder);
  if (store.has(MANIFEST))
    throw new InputError(`${store.location} holds an ensemble; repeat its \`ahydro ensemble\` command to finish it`);
  if (!store.has(REQUEST) && !store.has(SUMMARY)) throw new InputError(`${store.location}: holds no run to resume`);
  await withLock(store, async () => {
    if (store.has(SUMMARY)) {
      removeWorkFiles(store);
      say("this run is already complete");
      return conclude(readVersioned<Summary>(store, SUMMARY), store);
    }
    const request = readVersioned<Request>(store, REQUEST);
    const config = configSchema.parse(request.config);
    await carryOut(
      { store, prepare: () => prepare(config, store.path(REQUEST)) },
      store,
      options.adapter ?? request.adapter,
    );
  });
}
