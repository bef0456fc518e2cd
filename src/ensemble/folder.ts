import { readdirSync, rmdirSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { toJson } from "../config/parse.js";
import { type Config, configSchema } from "../config/schema.js";
import { InputError } from "../errors.js";
import { DiskStore } from "../hosts/node/disk.js";
import { withLock } from "../hosts/node/lock.js";
import { checkpointNames } from "../run/checkpoint.js";
import { isRunFile, SUMMARY } from "../run/event-run.js";
import { FORMAT_VERSION } from "../storage/hdf5-output.js";
import { writeText } from "../storage/store.js";
import { readVersioned } from "../storage/versioned.js";
import { formatEvents, parseEvents } from "./ranges.js";

export const MANIFEST = "ensemble.json";
/** Why an event has no summary. */
export const FAILURE = "failure.json";

interface Manifest {
  format_version: number;
  /** Every event that belongs to the ensemble, as ranges. */
  events: string;
  config: Config;
}

/** What decides the events' results. */
const physicsOf = (config: Config): unknown =>
  JSON.parse(toJson({ ...config, ensemble: undefined, output: { ...config.output, checkpoint_seconds: undefined } }));

/** The folder of an ensemble, which several processes share. */
export class EnsembleFolder extends DiskStore {
  event(n: number): DiskStore {
    return new DiskStore(this.path(`events/${n}`));
  }

  /** The shared files are held only briefly, so a claimant waits its turn. */
  exclusively<T>(work: () => Promise<T>): Promise<T> {
    return withLock(this, work, 20_000);
  }

  manifest(): { config: Config; events: number[] } {
    if (!this.has(MANIFEST)) throw new InputError(`${this.location}: holds no ensemble`);
    const { config, events } = readVersioned<Manifest>(this, MANIFEST);
    return { config: configSchema.parse(config), events: parseEvents(events) };
  }

  private async clear(events: number[]): Promise<void> {
    for (const store of events.map((n) => this.event(n)).filter((event) => event.has("."))) {
      await withLock(store, async () => {
        for (const name of [SUMMARY, FAILURE, ...store.names().filter(isRunFile)]) store.remove(name);
      });
      if (store.names().length === 0) rmdirSync(store.location);
    }
  }

  /** Enters `members` into the ensemble. Results of another configuration are never mixed in. `redo` is cleared with --force. */
  async join(config: Config, members: number[], redo: number[], force: boolean): Promise<void> {
    if (!this.has(MANIFEST) && this.names().some(isRunFile))
      throw new InputError(`${this.location} holds the results of a single run; choose another --out`);
    this.create();
    await this.exclusively(async () => {
      const old = this.has(MANIFEST) ? this.manifest() : undefined;
      const same = old !== undefined && isDeepStrictEqual(physicsOf(old.config), physicsOf(config));
      if (!same) {
        const present = (this.has("events") ? readdirSync(this.path("events")) : [])
          .filter((name) => /^\d+$/.test(name))
          .map(Number);
        if (!force && present.some((n) => this.event(n).has(SUMMARY) || checkpointNames(this.event(n)).length > 0)) {
          throw new InputError(
            `${this.location} holds events of a different configuration; choose another --out, or use --force to replace them`,
          );
        }
        await this.clear(present);
      } else if (force) await this.clear(redo);
      if (force) for (const name of ["events.csv", "centrality.csv", SUMMARY, "report.html"]) this.remove(name);

      let events = [...new Set([...(same ? old.events : []), ...members])].sort((a, b) => a - b);
      // Seeded events have no gaps, so a gap between two ranges is a shard that was lost.
      if (config.initial.type === "glauber") events = parseEvents(`${events[0]}-${events.at(-1)}`);
      await writeText(
        this,
        MANIFEST,
        toJson({ format_version: FORMAT_VERSION, events: formatEvents(events), config } satisfies Manifest),
      );
    });
  }
}
