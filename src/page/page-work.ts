// All that the pages ask of their worker.

import { type Report, runReport } from "../../bench/report.js";
import { type BenchReport, runSuite } from "../../bench/suite.js";
import { checkConfig } from "../config/parse.js";
import { EnsembleFolder } from "../ensemble/folder.js";
import { merge } from "../ensemble/merge.js";
import { runAndMerge } from "../ensemble/run-ensemble.js";
import { givenFiles } from "../hosts/browser/browser-host.js";
import { FolderWork } from "../hosts/browser/folder-work.js";
import { emptyFolder } from "../hosts/browser/private-paths.js";
import { withPrivateFolder } from "../hosts/browser/private-store.js";
import type { Vec3 } from "../math/tensor.js";
import { REQUEST, SUMMARY } from "../output/files.js";
import type { Folder } from "../platform/store.js";
import type { EnsembleSummary, Summary } from "../report/summary.js";
import { DeviceKeeper } from "../run/device-keeper.js";
import { resumeFolder, runInFolder } from "../run/run-folder.js";
import type { Settings } from "./edits.js";
import type { Flights } from "./flights.js";
import type { Projection, View } from "./renderer.js";
import { type EventState, WatchedEvent } from "./watched-event.js";

export interface PageTask {
  settings: Settings;
  out: string;
  files: typeof givenFiles;
  playing: boolean;
  /** After a reload: go on from what the folder has. */
  resume: boolean;
}

/** The page's callbacks. */
export interface Listener {
  show(state: EventState): Promise<void>;
  finishing(share: number): void;
  eventDone(summary: Summary): void;
  /** An ensemble has been paused, or has ended. */
  merged(summary: EnsembleSummary): Promise<void>;
}

function browserMachine(): { runtime: string; system: string; cores: number } {
  const { userAgent, hardwareConcurrency: cores } = navigator;
  return {
    runtime: /(Chrome|Firefox|Safari)\/[\d.]+/.exec(userAgent)?.[0] ?? "browser",
    system: /\(([^)]*)\)/.exec(userAgent)?.[1] ?? "unknown",
    cores,
  };
}

export class PageWork extends FolderWork {
  private readonly devices = new DeviceKeeper();
  private event?: WatchedEvent;
  private last: Promise<unknown> = Promise.resolve();

  /** Drops the work in progress, and runs this once that has stopped. */
  private replace<T>(
    { out, files, playing, resume }: PageTask,
    listener: Listener,
    work: (event: WatchedEvent, isBegun: boolean, folder: Folder) => Promise<T>,
  ): Promise<T> {
    const before = this.event;
    const event = new WatchedEvent(playing, (state) => listener.show(state));
    this.event = event;
    before?.drop();
    const running = this.last.then(async () => {
      before?.destroy();
      event.throwIfDropped();
      for (const [name, content] of files) givenFiles.set(name, content);
      if (!resume) await emptyFolder(out);
      return withPrivateFolder(out, (folder) => work(event, folder.has(REQUEST) || folder.has(SUMMARY), folder));
    });
    this.last = running.catch(() => {});
    return running;
  }

  play(task: PageTask, listener: Listener): Promise<Summary> {
    return this.replace(task, listener, (event, isBegun) => {
      const options = {
        out: task.out,
        devices: this.devices,
        observer: event,
        wantsCheckpoint: () => event.wantsCheckpoint(),
        onProgress: ({ share }: { share: number }) => {
          event.throwIfDropped();
          listener.finishing(share);
        },
      };
      if (isBegun) return resumeFolder(options);
      return runInFolder({ config: checkConfig(task.settings, "settings", "."), source: "settings" }, options);
    });
  }

  /** A pause stops it at its checkpoints, and merges what there is. */
  playEnsemble(task: PageTask, listener: Listener): Promise<void> {
    return this.replace(task, listener, async (event, _, folder) => {
      const config = checkConfig(task.settings, "settings", ".");
      for (let done = false; !done; ) {
        const signal = await event.untilPlaying();
        const options = {
          out: task.out,
          devices: this.devices,
          // A software adapter gains nothing from a large batch, and the plots would wait for it.
          batch: (await this.devices.get()).software ? 2 : undefined,
          signal,
          onEvent: (summary: Summary) => listener.eventDone(summary),
        };
        const summary = await runAndMerge({ config, source: "settings" }, options).catch((error) => {
          event.throwIfDropped();
          if (!signal.aborted) throw error;
        });
        done = summary !== undefined;
        const ensemble = new EnsembleFolder(folder);
        if (ensemble.exists) await listener.merged(summary ?? (await merge(ensemble)));
      }
    });
  }

  steer(playing: boolean, steps: number): void {
    this.event?.steer(playing, steps);
  }

  draw(projection: Projection, view: View): ImageBitmap | undefined {
    return this.event?.draw(projection, view);
  }

  flights(): Flights | undefined {
    return this.event?.flights;
  }

  async describe(cell: Vec3): Promise<string> {
    return (await this.event?.describe(cell)) ?? "";
  }

  async bench(
    { report, known, ...options }: { report: boolean; known: object; quick: boolean; large: boolean; memory?: number },
    say: (message: string) => void,
  ): Promise<BenchReport | Report> {
    const out = "bench";
    await emptyFolder(out);
    const measure = report ? runReport : runSuite;
    return withPrivateFolder<BenchReport | Report>(out, (folder) =>
      measure({ ...options, machine: { ...browserMachine(), ...known }, folder, say }),
    ).finally(() => emptyFolder(out));
  }
}
