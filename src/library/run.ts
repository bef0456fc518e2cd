// What the commands do, for programs.

import { givenConfig } from "../config/parse.js";
import type { ConfigInput } from "../config/schema.js";
import type { EnsembleOptions } from "../ensemble/plan.js";
import { runAndMerge } from "../ensemble/run-ensemble.js";
import { InputError } from "../errors.js";
import type { EnsembleSummary, Summary } from "../report/summary.js";
import type { RunOptions, Task } from "../run/controls.js";
import { requireFinished, resumeFolder, runInFolder } from "../run/run-folder.js";

export interface Located {
  /** The folder that the configuration's paths start from. */
  directory?: string;
  /** Only in a browser: the files that the configuration names, under those names. */
  files?: Record<string, Blob | Uint8Array<ArrayBuffer>>;
}

function taskOf(config: ConfigInput | string, { directory, files }: Located): Task {
  if (files) throw new InputError('the option "files" is for a browser; here the files are read from the disk');
  const source = "configuration";
  return { config: givenConfig(config, source, directory), source };
}

/** Takes one event to its result files, as `ahydro run` does. A failed run leaves its results so far, and throws. */
export async function runEvent(config: ConfigInput | string, options: RunOptions & Located): Promise<Summary> {
  return requireFinished(await runInFolder(taskOf(config, options), options), options.out);
}

/** Finishes a run that was stopped, as `ahydro resume` does. */
export async function resumeEvent(options: Omit<RunOptions, "force"> & Pick<Located, "files">): Promise<Summary> {
  return requireFinished(await resumeFolder(options), options.out);
}

/** Runs the missing events of an ensemble and merges it, as `ahydro ensemble` does. Failed events are listed, not thrown. */
export async function runEnsemble(
  config: ConfigInput | string,
  options: EnsembleOptions & Located,
): Promise<EnsembleSummary> {
  return runAndMerge(taskOf(config, options), options);
}
