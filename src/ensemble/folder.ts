import type { Config } from "../config/schema.js";
import { configSchema } from "../config/schema.js";
import { InputError, messageOf } from "../errors.js";
import { isRunFile, MANIFEST, SUMMARY } from "../output/files.js";
import { nextTurn } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import type { Summary } from "../report/summary.js";
import { checkpointNames } from "../run/checkpoint/format.js";
import { storedConfig } from "../run/stored-config.js";
import { readVersioned, toJson, writeVersioned } from "../storage/versioned.js";
import { classesOf } from "./members.js";
import { formatEvents, parseEvents } from "./ranges.js";

/** Why an event has no summary. */
export const FAILURE = "failure.json";
export const SAMPLE = "centrality-sample.json";
/** What a merge writes. */
const MERGED = [
  "events.csv",
  "centrality.csv",
  "observables.csv",
  "differential.csv",
  "comparison.csv",
  SUMMARY,
  "report.html",
];

interface Manifest {
  /** Every event that belongs to the ensemble, as ranges. */
  events: string;
  config: Config;
}

/** What decides the events' results. The schema fills in the keys that an older release lacked, and fixes their order. */
function physicsOf(config: Config): string {
  const own = configSchema.parse({
    ...config,
    ensemble: undefined,
    output: { ...config.output, checkpoint_seconds: undefined },
  });
  return toJson([own, config.ensemble?.events_per_class ? classesOf(config) : []]);
}

/** The folder of an ensemble, which several processes share. */
export class EnsembleFolder {
  constructor(readonly root: Folder) {}

  event(n: number): Folder {
    return this.root.child(`events/${n}`);
  }

  /** The shared files are held only briefly, so a claimant waits its turn. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    return this.root.exclusively(work, 20_000);
  }

  get exists(): boolean {
    return this.root.has(MANIFEST);
  }

  manifest(): { config: Config; events: number[] } {
    if (!this.exists) throw new InputError(`${this.root.location}: holds no ensemble`);
    const stored = readVersioned<Manifest>(this.root, MANIFEST);
    return { config: storedConfig(stored, this.root.location), events: parseEvents(stored.events) };
  }

  /** An event's summary; or why it has none, if it failed. */
  outcome(event: number): { summary?: Summary; error?: string } {
    const folder = this.event(event);
    try {
      if (folder.has(SUMMARY)) return { summary: readVersioned<Summary>(folder, SUMMARY) };
      return folder.has(FAILURE) ? { error: readVersioned<{ error: string }>(folder, FAILURE).error } : {};
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** Lets timers run during a long walk over the events: the folder's lock has a heartbeat. */
  async *outcomes(events: number[]): AsyncGenerator<{ event: number; summary?: Summary; error?: string }> {
    for (const [n, event] of events.entries()) {
      if (n % 1000 === 999) await nextTurn();
      yield { event, ...this.outcome(event) };
    }
  }

  private async clear(events: number[]): Promise<void> {
    for (const folder of events.map((n) => this.event(n)).filter((event) => event.has("."))) {
      await folder.exclusively(async () => {
        for (const name of [SUMMARY, FAILURE, ...folder.names().filter(isRunFile)]) folder.remove(name);
      });
      folder.removeIfEmpty();
    }
  }

  private async clearOtherConfiguration(force: boolean): Promise<void> {
    const present = this.root
      .child("events")
      .names()
      .filter((name) => /^\d+$/.test(name))
      .map(Number);
    const holdsWork = (n: number): boolean => this.event(n).has(SUMMARY) || checkpointNames(this.event(n)).length > 0;
    if (!force && present.some(holdsWork))
      throw new InputError(
        `${this.root.location} holds events of a different configuration; choose another --out, or use --force to replace them`,
      );
    await this.clear(present);
  }

  /** Enters `members` into the ensemble. Results of another configuration are never mixed in. `redo` is cleared with `force`. */
  async join(config: Config, members: number[], redo: number[], force: boolean): Promise<void> {
    const { root } = this;
    if (!this.exists && root.names().some(isRunFile))
      throw new InputError(`${root.location} holds the results of a single run; choose another --out`);
    root.create();
    await this.inTurn(async () => {
      const old = this.exists ? this.manifest() : undefined;
      const same = old !== undefined && physicsOf(old.config) === physicsOf(config);
      if (!same) await this.clearOtherConfiguration(force);
      else if (force) await this.clear(redo);
      if (force) for (const name of MERGED) root.remove(name);

      let events = [...new Set([...(same ? old.events : []), ...members])].sort((a, b) => a - b);
      // Seeded events have no gaps, so a gap between two ranges is a shard that was lost.
      if (config.initial.type === "glauber") events = parseEvents(`${events[0]}-${events.at(-1)}`);
      await writeVersioned(root, MANIFEST, { events: formatEvents(events), config } satisfies Manifest);
    });
  }
}
