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
  /** The bytes of the adapter's memory that may be used. WebGPU does not tell them. */
  memory?: number;
}

/** A checked configuration, and its name for messages. */
export interface Task {
  config: Config;
  source: string;
}

/** A whole batch waits on one signal, and Node warns of more than ten listeners: so they share one. */
const waiting = new WeakMap<AbortSignal, Set<() => void>>();

function waitersOf(signal: AbortSignal): Set<() => void> {
  const known = waiting.get(signal);
  if (known) return known;
  const waiters = new Set<() => void>();
  waiting.set(signal, waiters);
  signal.addEventListener("abort", () => {
    for (const cancel of waiters) cancel();
  });
  return waiters;
}

/** Gives up on work that writes nothing, such as reading the input, as soon as the signal says so. */
export function unlessCancelled<T>(work: Promise<T>, signal?: AbortSignal): Promise<T> {
  if (!signal) return work;
  const waiters = waitersOf(signal);
  return new Promise((resolve, reject) => {
    const cancel = (): void => reject(signal.reason);
    if (signal.aborted) cancel();
    waiters.add(cancel);
    work.then(resolve, reject).finally(() => waiters.delete(cancel));
  });
}
