import { EnsembleFolder } from "../ensemble/folder.js";
import { merge } from "../ensemble/merge.js";
import { planEnsemble } from "../ensemble/plan.js";
import { listEvents, parseEvents } from "../ensemble/ranges.js";
import { runPending, throwIfAllRefused } from "../ensemble/run-ensemble.js";
import { SCAN } from "../ensemble/scan.js";
import { RunError } from "../errors.js";
import { submit } from "../hosts/node/slurm.js";
import { host } from "../platform/host.js";
import type { Controls } from "../run/controls.js";
import { withDevices } from "../run/device-keeper.js";
import { loadConfig } from "./load-config.js";
import type { RunFlags } from "./run-command.js";
import { concludeScan } from "./scan-command.js";
import { terminalControls } from "./signals.js";
import type { SlurmFlags } from "./slurm-flags.js";
import { checkSlurmFlags, printSubmission } from "./slurm-flags.js";
import { say } from "./terminal.js";

interface EnsembleFlags extends RunFlags, SlurmFlags {
  events?: string;
  merge: boolean;
}

/** An ensemble gives a line for each event, in place of a bar. */
export const listingControls: Controls = { ...terminalControls, onProgress: ({ text }) => say(text) };

export async function ensembleCommand(path: string, flags: EnsembleFlags): Promise<void> {
  checkSlurmFlags(flags);
  const task = { config: await loadConfig(path, flags.set), source: path };
  const options = {
    ...flags,
    ...listingControls,
    events: flags.events === undefined ? undefined : parseEvents(flags.events),
  };
  const plan = await planEnsemble(task, options);
  if (flags.slurm && plan.pending.length > 0) {
    const { root } = plan.folder;
    return printSubmission(
      await submit([{ folder: root, config: plan.config, events: plan.pending }], root, flags),
      flags,
    );
  }
  if (flags.dryRun) return;

  const errors = await withDevices(options, (devices) => runPending(plan, devices, options));
  if (flags.merge) await merge(plan.folder, options);
  throwIfAllRefused(plan, errors);
  const unfinished = plan.events.filter((event) => plan.folder.outcome(event).summary?.status !== "finished");
  if (unfinished.length > 0)
    throw new RunError(
      `${unfinished.length} of ${plan.events.length} events did not finish: ${listEvents(unfinished)}`,
    );
}

export async function mergeCommand(path: string): Promise<void> {
  const root = host().folder(path);
  if (root.has(SCAN)) return concludeScan(root);
  const { status } = await merge(new EnsembleFolder(root), terminalControls);
  if (status !== "finished")
    throw new RunError("the ensemble is incomplete; repeat its `ahydro ensemble` command to run what is missing");
}
