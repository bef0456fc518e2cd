// The page's side of `FolderWork`.

import { proxy, type Remote, wrap } from "comlink";
import type { EnsembleOptions } from "../../ensemble/plan.js";
import { RunError, revived } from "../../errors.js";
import type { Located } from "../../library/run.js";
import type { FolderWork, PlainOptions, Tell } from "./folder-work.js";

/** Rejects if the worker cannot start, or dies. */
export const failureOf = (worker: Worker): Promise<never> =>
  new Promise((_, reject) =>
    worker.addEventListener("error", ({ message }) =>
      reject(new RunError(`the worker failed: ${message ?? "it cannot be loaded"}`)),
    ),
  );

/** Makes one call of a new worker, with the callbacks and the signal of `options`, and then ends the worker. */
export async function inWorker<T>(
  worker: Worker,
  options: EnsembleOptions & Located,
  call: (work: Remote<FolderWork>, options: PlainOptions, tell: Tell) => Promise<T>,
): Promise<T> {
  const { signal, onProgress, onMessage, onWarning, wantsCheckpoint, ...plain } = options;
  const work = wrap<FolderWork>(worker);
  const stop = (): void => void work.stop();
  const tell: Tell = (name, value) => {
    options[name]?.(value as never);
    if (name === "onProgress" && wantsCheckpoint?.()) void work.askForCheckpoint();
  };
  signal?.addEventListener("abort", stop);
  try {
    signal?.throwIfAborted();
    return await Promise.race([call(work, plain, proxy(tell)), failureOf(worker)]);
  } catch (error) {
    throw signal?.aborted ? signal.reason : revived(error);
  } finally {
    signal?.removeEventListener("abort", stop);
    worker.terminate();
  }
}
