// All that the pages ask of their worker.

import { type Report, runReport } from "../../bench/report.js";
import { type BenchReport, runSuite } from "../../bench/suite.js";
import { checkConfig } from "../config/parse.js";
import { runAndMerge } from "../ensemble/run-ensemble.js";
import { InputError } from "../errors.js";
import { givenFiles } from "../hosts/browser/browser-host.js";
import { FolderWork } from "../hosts/browser/folder-work.js";
import { emptyFolder } from "../hosts/browser/private-paths.js";
import { withPrivateFolder } from "../hosts/browser/private-store.js";
import type { Vec3 } from "../math/tensor.js";
import { REQUEST, SUMMARY } from "../output/files.js";
import type { Summary } from "../report/summary.js";
import { DeviceKeeper } from "../run/device-keeper.js";
import { resumeFolder, runInFolder } from "../run/run-folder.js";
import { ENSEMBLE_EVENTS } from "./presets.js";
import type { Settings } from "./settings.js";
import type { View } from "./slice-renderer.js";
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
    work: (event: WatchedEvent, isBegun: boolean) => Promise<T>,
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
      return withPrivateFolder(out, (folder) => work(event, folder.has(REQUEST) || folder.has(SUMMARY)));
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

  playEnsemble(task: PageTask, listener: Listener): Promise<void> {
    return this.replace(task, listener, async (event) => {
      const { settings } = task;
      const ensemble = { events: ENSEMBLE_EVENTS, centrality: [0, 100], keep: "observables" };
      const config = checkConfig(
        { ...settings, hadrons: settings.hadrons ?? {}, spectra: undefined, ensemble },
        "settings",
        ".",
      );
      if (config.initial.type !== "glauber") throw new InputError("an ensemble here needs a Glauber collision");
      await runAndMerge(
        { config, source: "settings" },
        {
          out: task.out,
          devices: this.devices,
          // A software adapter gains nothing from a large batch, and the plot would wait for it.
          batch: (await this.devices.get()).software ? 2 : undefined,
          onProgress: () => event.throwIfDropped(),
          onEvent: (summary) => listener.eventDone(summary),
        },
      );
    });
  }

  steer(playing: boolean, steps: number): void {
    this.event?.steer(playing, steps);
  }

  draw(up: number, view: View): ImageBitmap | undefined {
    return this.event?.draw(up, view);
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
