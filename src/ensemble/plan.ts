import { checkSettings } from "../config/checks.js";
import { InputError } from "../errors.js";
import { eventFiles } from "../formats/events.js";
import { trentoEvents } from "../formats/trento.js";
import { range } from "../math/numerics.js";
import { host } from "../platform/host.js";
import type { Controls, RunOptions, Task } from "../run/controls.js";
import { SUMMARY } from "../run/files.js";
import type { Matter } from "../run/setup.js";
import { buildMatter } from "../run/setup.js";
import { EnsembleFolder } from "./folder.js";
import { listEvents } from "./ranges.js";

export interface EnsembleOptions extends RunOptions {
  /** Only these events. */
  events?: number[];
}

/** An ensemble whose input has proved good. `events` are those asked for, and `pending` those of them still to run. */
export interface Plan extends Task {
  folder: EnsembleFolder;
  matter: Matter;
  events: number[];
  pending: number[];
}

/** The events that the configuration stands for; undefined where only the caller can say. */
async function membersOf({ config: { initial, ensemble }, source }: Task): Promise<number[] | undefined> {
  if (initial.type === "glauber") return ensemble?.events === undefined ? undefined : range(ensemble.events);
  if ((initial.type !== "trento" && initial.type !== "ipglasma") || initial.file === undefined)
    throw new InputError(
      `${source}: an ensemble needs initial.type = "glauber", or "trento" or "ipglasma" with initial.file`,
    );
  const all =
    initial.type === "trento" ? await trentoEvents(initial.file) : [...(eventFiles(initial.file)?.keys() ?? [0])];
  if (all.length < (ensemble?.events ?? 1))
    throw new InputError(
      `${initial.file}: holds ${all.length} events; the ensemble needs ${ensemble?.events ?? "at least 1"}`,
    );
  return all.slice(0, ensemble?.events);
}

/** The last shard of a study may run past the end of a file. */
function among(members: number[], asked: number[], controls: Controls): number[] {
  const belongs = new Set(members);
  const events = asked.filter((event) => belongs.has(event));
  const option = `--events ${listEvents(asked)}`;
  if (events.length === 0) throw new InputError(`${option}: the ensemble has only the events ${listEvents(members)}`);
  if (events.length < asked.length)
    controls.onMessage?.(`note: of ${option}, the ensemble has only ${listEvents(events)}`);
  return events;
}

/** Checks the input and enters the events into the folder; with `dryRun` it writes nothing. */
export async function planEnsemble(task: Task, options: EnsembleOptions & { dryRun?: boolean }): Promise<Plan> {
  const { config, source } = task;
  checkSettings(config, source);
  const matter = await buildMatter(config, source);
  const folder = new EnsembleFolder(host().folder(options.out));
  const members = (await membersOf(task)) ?? options.events ?? (folder.exists ? folder.manifest().events : undefined);
  if (!members)
    throw new InputError(`${source}: say how many Glauber events to run, with ensemble.events = N or --events A-B`);
  const events = options.events ? among(members, options.events, options) : members;

  if (!options.dryRun) await folder.join(config, members, events, Boolean(options.force));
  const pending = events.filter((event) => options.force || !folder.event(event).has(SUMMARY));
  if (pending.length < events.length)
    options.onMessage?.(`${events.length - pending.length} of ${events.length} events are already done`);
  return { ...task, folder, matter, events, pending };
}
