import { realpathSync } from "node:fs";
import { EnsembleFolder } from "../ensemble/folder.js";
import { takeForeignList } from "../ensemble/foreign-list.js";
import { resampleEnsemble } from "../ensemble/resample.js";
import { InputError, RunError } from "../errors.js";
import { isFile } from "../formats/files/bytes.js";
import { isOscarList } from "../formats/from-others/oscar-list.js";
import { rounded } from "../math/numerics.js";
import { MANIFEST } from "../output/files.js";
import { host } from "../platform/host.js";
import { sampleForeignSurface } from "../run/foreign.js";
import { resampleRun } from "../run/resample.js";
import { listingControls } from "./ensemble-command.js";
import type { RunFlags } from "./run-command.js";
import { printHadrons } from "./run-command.js";
import { terminalControls } from "./signals.js";
import { say, warn } from "./terminal.js";

async function fromForeignFile(path: string, flags: RunFlags): Promise<void> {
  const take = (await isOscarList(path)) ? takeForeignList : sampleForeignSurface;
  const summary = await take(path, flags.set, { ...flags, ...terminalControls });
  if (!("input" in summary)) return;
  summary.warnings.forEach(warn);
  printHadrons(summary);
  for (const [name, { surface = 0, hadrons = 0 } = {}] of Object.entries(summary.account))
    if (surface !== 0) say(`account of ${name}: the file ${rounded(surface, 4)}, hadrons ${rounded(hadrons, 4)}`);
  say(`results: ${host().folder(flags.out).location} (open report.html)`);
}

export async function hadronsCommand(path: string, flags: RunFlags): Promise<void> {
  if (isFile(path)) return fromForeignFile(path, flags);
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
