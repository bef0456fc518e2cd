import { loadConfig } from "../cli/load-config.js";
import { Interrupted, stopIfAsked } from "../cli/signals.js";
import { say } from "../cli/terminal.js";
import { checkSettings } from "../config/checks.js";
import { toJson } from "../config/parse.js";
import type { Config } from "../config/schema.js";
import { InputError, messageOf, RunError } from "../errors.js";
import { eventFiles } from "../formats/events.js";
import { trentoEvents } from "../formats/trento.js";
import { BusyError, withLock } from "../hosts/node/lock.js";
import { type SlurmOptions, submit } from "../hosts/node/slurm.js";
import { range } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import { DeviceKeeper, drive } from "../run/driver.js";
import { removeWorkFiles, SUMMARY } from "../run/event-run.js";
import { type RunOptions, writeRequest } from "../run/run-folder.js";
import { buildMedium, prepare } from "../run/setup.js";
import { FORMAT_VERSION } from "../storage/hdf5-output.js";
import { writeText } from "../storage/store.js";
import { EnsembleFolder, FAILURE, MANIFEST } from "./folder.js";
import { merge, readEventRow } from "./merge.js";
import { formatEvents, parseEvents } from "./ranges.js";

export interface EnsembleOptions extends RunOptions, SlurmOptions {
  events?: string;
  slurm?: boolean;
  merge: boolean;
}

/** The events that the configuration stands for; undefined where only --events can say. */
async function membersOf({ initial, ensemble }: Config, source: string): Promise<number[] | undefined> {
  if (initial.type === "glauber") return ensemble?.events === undefined ? undefined : range(ensemble.events);
  if ((initial.type !== "trento" && initial.type !== "ipglasma") || initial.file === undefined) {
    throw new InputError(
      `${source}: an ensemble needs initial.type = "glauber", or "trento" or "ipglasma" with initial.file`,
    );
  }
  const all =
    initial.type === "trento" ? await trentoEvents(initial.file) : [...(eventFiles(initial.file)?.keys() ?? [0])];
  if (all.length < (ensemble?.events ?? 1))
    throw new InputError(
      `${initial.file}: holds ${all.length} events; the ensemble needs ${ensemble?.events ?? "at least 1"}`,
    );
  return all.slice(0, ensemble?.events);
}

/** Runs one event unless it is done. Returns its error, which has been recorded. */
async function runEvent(
  folder: EnsembleFolder,
  event: number,
  base: Config,
  source: string,
  medium: Medium,
  devices: DeviceKeeper,
): Promise<unknown> {
  const store = folder.event(event);
  const config = { ...base, ensemble: undefined, initial: { ...base.initial, event } };
  const run = async (): Promise<unknown> => {
    try {
      if (store.has(SUMMARY)) return removeWorkFiles(store);
      store.remove(FAILURE);
      await writeRequest(store, config, (await devices.get()).name);
      await drive({ store, prepare: () => prepare(config, source, { medium }), quiet: true }, devices);
    } catch (error) {
      if (error instanceof Interrupted) throw error;
      await writeText(store, FAILURE, toJson({ format_version: FORMAT_VERSION, error: messageOf(error) }));
      return error;
    }
  };
  store.create();
  return withLock(store, run).catch((error) => (error instanceof BusyError ? error : Promise.reject(error)));
}

async function runEvents(
  folder: EnsembleFolder,
  events: number[],
  config: Config,
  source: string,
  medium: Medium,
  adapter?: string,
): Promise<unknown[]> {
  const devices = new DeviceKeeper(adapter);
  const errors: unknown[] = [];
  try {
    for (const [n, event] of events.entries()) {
      stopIfAsked();
      // A missing adapter is no fault of the event.
      await devices.get();
      const error = await runEvent(folder, event, config, source, medium, devices);
      const row = readEventRow(folder, event);
      say(
        `[${n + 1}/${events.length}] event ${event}: ${row.status === "finished" ? `finished after ${row.steps} steps` : `${row.status}: ${row.error ?? messageOf(error)}`}`,
      );
      if (error) errors.push(error);
    }
  } finally {
    devices.release();
  }
  return errors;
}

export async function ensembleCommand(path: string, options: EnsembleOptions): Promise<void> {
  const slurmOnly =
    (["dryRun", "shardSize", "partition", "gpus", "time"] as const).some((name) => options[name] !== undefined) ||
    options.sbatch.length > 0;
  if (slurmOnly && !options.slurm)
    throw new InputError("--dry-run, --shard-size, --partition, --gpus, --time and --sbatch need --slurm");
  const config = await loadConfig(path, options.set);
  checkSettings(config, path);
  const medium = await buildMedium(config, path);
  const asked = options.events === undefined ? undefined : parseEvents(options.events);
  const folder = new EnsembleFolder(options.out);
  const members =
    (await membersOf(config, path)) ?? asked ?? (folder.has(MANIFEST) ? folder.manifest().events : undefined);
  if (!members)
    throw new InputError(`${path}: say how many Glauber events to run, with ensemble.events = N or --events A-B`);
  // The last shard of a study may run past the end of a file.
  const belongs = new Set(members);
  const events = asked?.filter((event) => belongs.has(event)) ?? members;
  if (events.length === 0)
    throw new InputError(
      `--events ${options.events}: the ensemble has only the events ${formatEvents(members).slice(0, 200)}`,
    );
  if (asked && events.length < asked.length)
    say(`note: of --events ${options.events}, the ensemble has only ${formatEvents(events)}`);

  if (!options.dryRun) await folder.join(config, members, events, Boolean(options.force));
  const pending = events.filter((event) => options.force || !folder.event(event).has(SUMMARY));
  if (pending.length < events.length)
    say(`${events.length - pending.length} of ${events.length} events are already done`);
  if (options.slurm && pending.length > 0) return submit(folder, config, pending, options);
  if (options.dryRun) return;

  const errors = await runEvents(folder, pending, config, path, medium, options.adapter);
  if (options.merge) await merge(folder);
  const unfinished = events.filter((event) => readEventRow(folder, event).status !== "finished");
  if (errors.length === events.length && errors.every((error) => error instanceof InputError)) throw errors[0];
  if (unfinished.length > 0)
    throw new RunError(
      `${unfinished.length} of ${events.length} events did not finish: ${formatEvents(unfinished).slice(0, 200)}`,
    );
}
