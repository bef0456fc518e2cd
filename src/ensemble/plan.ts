import { checkSettings } from "../config/checks.js";
import type { Centrality } from "../config/ensemble.js";
import { unusedKeys } from "../config/unused-keys.js";
import { InputError } from "../errors.js";
import { ranksOfClass, type SampleTable } from "../initial/glauber/centrality-sample.js";
import { host } from "../platform/host.js";
import type { Fingerprint } from "../report/summary.js";
import type { Controls, RunOptions, Task } from "../run/controls.js";
import type { Matter } from "../setup/matter.js";
import { buildMatter, colliderFor } from "../setup/matter.js";
import { readVersioned, writeVersioned } from "../storage/versioned.js";
import { EnsembleFolder, SAMPLE } from "./folder.js";
import { classesOf, isPickedByCentrality, membersOf } from "./members.js";
import { listEvents } from "./ranges.js";
import { hasStaleInput, studyFingerprint } from "./study.js";

export interface EnsembleOptions extends RunOptions {
  /** Only these events. */
  events?: number[];
  /** The most events on the device at once. No result depends on it. */
  batch?: number;
}

/** An ensemble whose input has proved good. `events` are those asked for, and `pending` those of them still to run. */
export interface Plan extends Task {
  folder: EnsembleFolder;
  matter: Matter;
  fingerprint: Fingerprint;
  events: number[];
  pending: number[];
}

/** Draws the centrality sample, unless the folder has it. Its first comer leaves it there for the other shards. */
export async function shareSample(
  { config, source, folder, matter: { collider } }: Plan,
  controls: Controls,
): Promise<void> {
  if (!collider || !isPickedByCentrality(config)) return;
  const table = await folder.whileLocked(async () => {
    const stored = folder.root.has(SAMPLE)
      ? readVersioned<{ key: string; table: SampleTable }>(folder.root, SAMPLE)
      : undefined;
    if (stored?.key === collider.key) return collider.sample(stored.table);
    controls.onMessage?.("sampling collisions, to find the centrality classes");
    const drawn = await collider.sample(undefined, controls.signal);
    await writeVersioned(folder.root, SAMPLE, { key: collider.key, table: drawn });
    return drawn;
  });
  const picked = config.ensemble?.events_per_class ? classesOf(config) : [config.initial.centrality as Centrality];
  for (const range of picked) ranksOfClass(range, table.trial.length, source);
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

/** The finished events must be those that would be run now. */
async function checkFinished({ config, folder, events, pending }: Plan, controls: Controls): Promise<void> {
  const toRun = new Set(pending);
  const finished = events.filter((event) => !toRun.has(event));
  const stale: number[] = [];
  for await (const { event, record } of folder.outcomes(config.initial.file ? finished : []))
    if (record && (await hasStaleInput(config, event, record.facts))) stale.push(event);
  if (stale.length > 0)
    throw folder.taken(
      `other input: their files in ${config.initial.file} have changed`,
      `the events ${listEvents(stale)}`,
    );
  const lacking =
    (config.ensemble?.keep ?? "all") === "all"
      ? finished.filter((event) => !folder.event(event).has("surface.h5"))
      : [];
  if (lacking.length > 0)
    controls.onWarning?.(
      `ensemble.keep = "all", but the finished events ${listEvents(lacking)} lack their files, such as surface.h5; run them again with --force --events ${listEvents(lacking)}`,
    );
}

/** Checks the input and enters the events into the folder; with `dryRun` it writes nothing. An `earlier` plan may lend its sample. */
export async function planEnsemble(
  task: Task,
  options: EnsembleOptions & { dryRun?: boolean },
  earlier?: Plan,
): Promise<Plan> {
  const { config, source } = task;
  checkSettings(config, source);
  if (options.batch !== undefined && !(Number.isInteger(options.batch) && options.batch >= 1))
    throw new InputError(`--batch ${options.batch}: expected a whole number from 1`);
  const matter = await buildMatter(config, source);
  matter.collider = await colliderFor(config, matter.medium, source);
  if (matter.collider?.key === earlier?.matter.collider?.key) matter.collider = earlier?.matter.collider;
  const warnings = [...unusedKeys(config), ...matter.said.warnings, ...(matter.collider?.warnings ?? [])];
  if (config.initial.event)
    warnings.push("initial.event has no effect on an ensemble; --events chooses among its events");
  const folder = new EnsembleFolder(host().folder(options.out));
  const members =
    (await membersOf(task, warnings)) ?? options.events ?? (folder.exists ? folder.manifest().events : undefined);
  if (!members)
    throw new InputError(
      `${source}: say how many Glauber events to run, with ensemble.events, ensemble.events_per_class or --events A-B`,
    );
  const events = options.events ? among(members, options.events, options) : members;

  for (const warning of warnings) options.onWarning?.(warning);
  const now = await studyFingerprint(config);
  const fingerprint = options.dryRun ? now : await folder.join(config, members, events, Boolean(options.force), now);
  const pending = events.filter((event) => options.force || !folder.hasEnded(event));
  if (pending.length < events.length)
    options.onMessage?.(`${events.length - pending.length} of ${events.length} events are already done`);
  const plan = { ...task, folder, matter, fingerprint, events, pending };
  await checkFinished(plan, options);
  return plan;
}
