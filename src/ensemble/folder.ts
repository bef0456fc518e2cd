import { inputPaths } from "../config/paths.js";
import type { Config } from "../config/schema.js";
import { InputError, messageOf } from "../errors.js";
import { isRunFile, MANIFEST, SUMMARY } from "../output/files.js";
import { yieldToEventLoop } from "../platform/host.js";
import { BusyError, type Folder } from "../platform/store.js";
import type { Fingerprint, Summary } from "../report/summary.js";
import { checkpointNames } from "../run/checkpoint/format.js";
import { storedConfig } from "../run/stored-config.js";
import { changedInput } from "../setup/fingerprint.js";
import { readVersioned, writeVersioned } from "../storage/versioned.js";
import { type EventRecord, recordOf } from "./event-record.js";
import { formatEvents, parseEvents } from "./ranges.js";
import { physicsOf, type Study } from "./study.js";
import { SumsLog } from "./sums-log.js";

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
  "events.h5",
  SUMMARY,
  "report.html",
];

interface Manifest extends Study {
  /** Every event that belongs to the ensemble, as ranges. */
  events: string;
}

/** An event's record; or why it has none, if it failed. */
interface Outcome {
  record?: EventRecord;
  error?: string;
}

/** The folder of an ensemble, which several processes share. */
export class EnsembleFolder {
  readonly log: SumsLog;

  constructor(readonly root: Folder) {
    this.log = new SumsLog(root.child("sums"));
  }

  event(n: number): Folder {
    return this.root.child(`events/${n}`);
  }

  /** The shared files are held only briefly, so a claimant waits its turn. */
  whileLocked<T>(work: () => Promise<T>): Promise<T> {
    return this.root.exclusively(work, 20_000);
  }

  get exists(): boolean {
    return this.root.has(MANIFEST);
  }

  manifest(): Study & { events: number[] } {
    if (!this.exists) throw new InputError(`${this.root.location}: holds no ensemble`);
    const stored = readVersioned<Manifest>(this.root, MANIFEST);
    return {
      config: storedConfig(stored, this.root.location),
      fingerprint: stored.fingerprint,
      events: parseEvents(stored.events),
    };
  }

  /** Another process may have given the folder to another study, before this one had begun any event. */
  requireStudy({ settings, inputs }: Fingerprint): void {
    const now = readVersioned<Manifest>(this.root, MANIFEST).fingerprint;
    if (now?.settings !== settings || changedInput(inputs, now.inputs)) throw this.taken("a different configuration");
  }

  taken(difference: string, events = "events"): InputError {
    return new InputError(
      `${this.root.location} holds ${events} of ${difference}; choose another --out, or use --force to replace them`,
    );
  }

  /** Whether an event has ended, well or not. */
  hasEnded(event: number): boolean {
    return this.log.statusOf(event) !== undefined || this.event(event).has(SUMMARY);
  }

  hasFinished(event: number): boolean {
    return (
      (this.log.statusOf(event) ??
        this.log.statusOf(event, { afresh: true }) ??
        this.outcome(event).record?.facts.status) === "finished"
    );
  }

  /** What an event's own folder says. */
  outcome(event: number): Outcome {
    const folder = this.event(event);
    try {
      if (folder.has(SUMMARY)) return { record: recordOf(readVersioned<Summary>(folder, SUMMARY)) };
      return folder.has(FAILURE) ? { error: readVersioned<{ error: string }>(folder, FAILURE).error } : {};
    } catch (error) {
      return { error: messageOf(error) };
    }
  }

  /** A record holds only until the next. Timers run during a long walk: the folder's lock has a heartbeat. */
  async *outcomes(events: number[]): AsyncGenerator<Outcome & { event: number }> {
    const logged = this.log.reader();
    for (const [n, event] of events.entries()) {
      if (n % 1000 === 999) await yieldToEventLoop();
      const record = logged(event);
      yield record ? { event, record } : { event, ...this.outcome(event) };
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

  private async clearOtherStudy(difference: string, force: boolean): Promise<void> {
    const present = this.root
      .child("events")
      .names()
      .filter((name) => /^\d+$/.test(name))
      .map(Number);
    const holdsWork = (n: number): boolean => this.event(n).has(SUMMARY) || checkpointNames(this.event(n)).length > 0;
    if (!force && (present.some(holdsWork) || !this.log.isEmpty)) throw this.taken(difference);
    // An event that is being run has no results yet, but it has its lock.
    await this.clear(present).catch((error) =>
      Promise.reject(error instanceof BusyError && !force ? this.taken(difference) : error),
    );
    await this.log.remove();
    for (const name of [SAMPLE, ...MERGED]) this.root.remove(name);
  }

  /**
   * Enters `members` into the ensemble, and gives its fingerprint. Results of other settings or inputs are never mixed in.
   * `redo` is cleared with `force`.
   */
  async join(
    config: Config,
    members: number[],
    redo: number[],
    force: boolean,
    now: Fingerprint,
  ): Promise<Fingerprint> {
    const { root } = this;
    if (!this.exists && root.names().some(isRunFile))
      throw new InputError(`${root.location} holds the results of a single run; choose another --out`);
    root.create();
    return this.whileLocked(async () => {
      const old = this.exists ? this.manifest() : undefined;
      const changed = changedInput(old?.fingerprint?.inputs, now.inputs);
      const same = old !== undefined && physicsOf(old.config) === physicsOf(config) && !changed;
      const difference = changed
        ? `other input: ${inputPaths(config)[changed]} has changed since they ran`
        : "a different configuration";
      if (!same) await this.clearOtherStudy(difference, force);
      else if (force) {
        await this.clear(redo);
        await this.log.remove(redo);
      }
      if (force) for (const name of MERGED) root.remove(name);

      let events = [...new Set([...(same ? old.events : []), ...members])].sort((a, b) => a - b);
      // Seeded events have no gaps, so a gap between two ranges is a shard that was lost.
      if (config.initial.type === "glauber") events = parseEvents(`${events[0]}-${events.at(-1)}`);
      const fingerprint = (same && old.fingerprint) || now;
      await writeVersioned(root, MANIFEST, { events: formatEvents(events), fingerprint, config } satisfies Manifest);
      return fingerprint;
    });
  }
}
