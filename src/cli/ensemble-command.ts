import { type Centrality, centralityClasses, classesFrom } from "../config/ensemble.js";
import { EnsembleFolder } from "../ensemble/folder.js";
import { merge } from "../ensemble/merge.js";
import { type Plan, planEnsemble, shareSample } from "../ensemble/plan.js";
import { listEvents, parseEvents } from "../ensemble/ranges.js";
import { runPending, throwIfAllRefused } from "../ensemble/run-ensemble.js";
import { SCAN } from "../ensemble/scan.js";
import { InputError, RunError } from "../errors.js";
import { submit } from "../hosts/node/slurm.js";
import { host } from "../platform/host.js";
import type { Controls } from "../run/controls.js";
import { withDevices } from "../run/device-keeper.js";
import { DEFAULT_BATCH } from "../solver/batch-allocator.js";
import { adaptersFor, namesSeveral, runOnEach } from "./every-card.js";
import { loadConfig } from "./load-config.js";
import type { RunFlags } from "./run-command.js";
import { concludeScan } from "./scan-command.js";
import { terminalControls } from "./signals.js";
import type { SlurmFlags } from "./slurm-flags.js";
import { checkSlurmFlags, printSubmission } from "./slurm-flags.js";
import { say, warn } from "./terminal.js";

interface EnsembleFlags extends RunFlags, SlurmFlags {
  events?: string;
  merge: boolean;
}

/** An ensemble gives a line for each event, in place of a bar. */
export const listingControls: Controls = { ...terminalControls, onProgress: ({ text }) => say(text) };

/** Each adapter takes the next event that no other holds. No batch takes more than its share at once. */
async function shareOut(path: string, flags: EnsembleFlags, plan: Plan, adapters: string[]): Promise<void> {
  const batch = Math.min(flags.batch ?? DEFAULT_BATCH, Math.ceil(plan.pending.length / adapters.length));
  const words = [
    ...["ensemble", path, "--out", flags.out, "--no-merge", "--batch", String(batch)],
    ...flags.set.flatMap((assignment) => ["--set", assignment]),
    ...(flags.events ? ["--events", flags.events] : []),
    ...(flags.memory ? ["--memory", `${flags.memory / 2 ** 20}M`] : []),
  ];
  for (const adapter of await runOnEach(adapters, words, terminalControls.signal))
    warn(`the process on the adapter "${adapter}" did not end well`);
}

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
    // A class that the sample cannot fill shows here, and not in every task.
    if (!flags.dryRun) await shareSample(plan, options);
    return printSubmission(
      await submit([{ folder: root, config: plan.config, events: plan.pending }], root, flags),
      flags,
    );
  }
  if (flags.dryRun) return;

  const adapters =
    namesSeveral(flags.adapter) && plan.pending.length > 0 ? await adaptersFor(flags.adapter) : [flags.adapter];
  let errors: unknown[] = [];
  let held: number[] = [];
  if (adapters.length > 1) await shareOut(path, flags, plan, adapters as string[]);
  else {
    const own = { ...options, adapter: adapters[0], waitsForOthers: flags.merge };
    ({ errors, held } = await withDevices(own, (devices) => runPending(plan, devices, own)));
  }
  if (flags.merge) await merge(plan.folder, options);
  throwIfAllRefused(plan, errors);
  const elsewhere = new Set(held);
  const unfinished = plan.events.filter((event) => !elsewhere.has(event) && !plan.folder.hasFinished(event));
  if (unfinished.length > 0)
    throw new RunError(
      `${unfinished.length} of ${plan.events.length} events did not finish: ${listEvents(unfinished)}`,
    );
  if (held.length === 0) return;
  const others = `another process is still running ${held.length} of ${plan.events.length} events: ${listEvents(held)}`;
  if (flags.merge) throw new RunError(`${others}. When it has ended, run \`ahydro merge ${flags.out}\``);
  say(others);
}

/** "0,1,2,5" are edges, and "0-5,20-30" classes. */
function parseClasses(text: string): Centrality[] {
  const parts = text
    .replace(/[[\]%\s]/g, "")
    .split(",")
    .map((part) => part.split("-").map((edge) => (edge ? Number(edge) : Number.NaN)));
  const { data } = centralityClasses.safeParse(parts.every((part) => part.length === 1) ? parts.flat() : parts);
  if (!data)
    throw new InputError(
      `--centrality ${text}: expected ascending edges from 0 to 100, such as 0,5,10, or classes, such as 0-5,20-30`,
    );
  return classesFrom(data);
}

export async function mergeCommand(path: string, flags: { centrality?: string }): Promise<void> {
  const root = host().folder(path);
  const classes = flags.centrality === undefined ? undefined : parseClasses(flags.centrality);
  if (root.has(SCAN)) return concludeScan(root, classes);
  const { status } = await merge(new EnsembleFolder(root), { ...terminalControls, classes });
  if (status !== "finished")
    throw new RunError("the ensemble is incomplete; repeat its `ahydro ensemble` command to run what is missing");
}
