import type { Config } from "../config/schema.js";

/** How far a piece of work has come. */
export interface RunProgress {
  /** From 0 to 1, within the stage that `text` describes. */
  share: number;
  text: string;
}

/** How a caller watches and steers a run or an ensemble. */
export interface Controls {
  /** Cancels the work: a checkpoint is written, and the call rejects with the signal's reason. */
  signal?: AbortSignal;
  onProgress?(progress: RunProgress): void;
  /** What the command prints as it goes. */
  onMessage?(message: string): void;
  onWarning?(warning: string): void;
  /** Asked after each batch of steps; true writes a checkpoint. */
  wantsCheckpoint?(): boolean;
}

/** Where results go, and what computes them. */
export interface RunOptions extends Controls {
  /** The folder for the results. */
  out: string;
  /** Replaces results that are already there. */
  force?: boolean;
  /** Part of the name of the adapter to take. */
  adapter?: string;
}

/** A checked configuration, and its name for messages. */
export interface Task {
  config: Config;
  source: string;
}

/** Gives up on work that writes nothing, such as reading the input, as soon as the signal says so. */
export function unlessCancelled<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(signal?.reason);
    if (signal?.aborted) cancel();
    signal?.addEventListener("abort", cancel);
    work.then(resolve, reject).finally(() => signal?.removeEventListener("abort", cancel));
  });
}
