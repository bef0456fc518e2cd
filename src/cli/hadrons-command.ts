import { realpathSync } from "node:fs";
import { EnsembleFolder } from "../ensemble/folder.js";
import { resampleEnsemble } from "../ensemble/resample.js";
import { InputError, RunError } from "../errors.js";
import { MANIFEST } from "../output/files.js";
import { host } from "../platform/host.js";
import { resampleRun } from "../run/resample.js";
import { listingControls } from "./ensemble-command.js";
import type { RunFlags } from "./run-command.js";
import { printHadrons } from "./run-command.js";
import { terminalControls } from "./signals.js";
import { say, warn } from "./terminal.js";

export async function hadronsCommand(path: string, flags: RunFlags): Promise<void> {
  const from = host().folder(path);
  const to = host().folder(flags.out);
  if (to.has(".") && from.has(".") && realpathSync(to.location) === realpathSync(from.location))
    throw new InputError(`--out ${flags.out}: is the folder that is read; choose another`);
  if (from.has(MANIFEST)) {
    const { status } = await resampleEnsemble(new EnsembleFolder(from), flags.set, { ...flags, ...listingControls });
    if (status !== "finished") throw new RunError(`${from.location} is incomplete, and so is ${to.location}`);
    return;
  }
  const summary = await resampleRun(from, flags.set, { ...flags, ...terminalControls });
  summary.warnings.forEach(warn);
  printHadrons(summary);
  say(`results: ${to.location} (open report.html)`);
}
