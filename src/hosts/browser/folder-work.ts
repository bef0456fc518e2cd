// What a worker does for a page: the commands' own code, on the browser's private file system.

import type { ConfigInput } from "../../config/schema.js";
import type { EnsembleOptions } from "../../ensemble/plan.js";
import { type Located, resumeEvent, runEnsemble, runEvent } from "../../library/run.js";
import type { EnsembleSummary, Summary } from "../../report/summary.js";
import type { Controls } from "../../run/controls.js";
import { givenFiles } from "./browser-host.js";
import { withPrivateFolder } from "./private-store.js";

/** The options that can be copied to a worker. */
export type PlainOptions = Omit<EnsembleOptions & Located, keyof Controls>;

/** Passes on a call of one of the page's callbacks. */
export type Tell = (name: "onProgress" | "onMessage" | "onWarning", value: unknown) => void;

export class FolderWork {
  private readonly stopper = new AbortController();
  private checkpointAsked = false;

  stop(): void {
    this.stopper.abort();
  }

  askForCheckpoint(): void {
    this.checkpointAsked = true;
  }

  private inFolder<T>(
    options: PlainOptions,
    tell: Tell,
    work: (options: EnsembleOptions & Located) => Promise<T>,
  ): Promise<T> {
    for (const [name, content] of Object.entries(options.files ?? {})) givenFiles.set(name, content);
    const controls: Controls = {
      signal: this.stopper.signal,
      onProgress: (progress) => tell("onProgress", progress),
      onMessage: (message) => tell("onMessage", message),
      onWarning: (warning) => tell("onWarning", warning),
      wantsCheckpoint: () => {
        const asked = this.checkpointAsked;
        this.checkpointAsked = false;
        return asked;
      },
    };
    return withPrivateFolder(options.out, () => work({ ...options, ...controls, files: undefined }));
  }

  runEvent(config: ConfigInput | string, options: PlainOptions, tell: Tell): Promise<Summary> {
    return this.inFolder(options, tell, (own) => runEvent(config, own));
  }

  resumeEvent(options: PlainOptions, tell: Tell): Promise<Summary> {
    return this.inFolder(options, tell, resumeEvent);
  }

  runEnsemble(config: ConfigInput | string, options: PlainOptions, tell: Tell): Promise<EnsembleSummary> {
    return this.inFolder(options, tell, (own) => runEnsemble(config, own));
  }
}
