import { dirname, resolve } from "node:path";
import type { Centrality } from "../config/ensemble.js";
import { readDesign } from "../ensemble/design.js";
import { listEvents } from "../ensemble/ranges.js";
import { runPending } from "../ensemble/run-ensemble.js";
import { mergeScan, planScan, scanTasks } from "../ensemble/scan.js";
import { InputError, messageOf, noRemarks, RunError } from "../errors.js";
import type { Pending } from "../hosts/node/slurm.js";
import { submit } from "../hosts/node/slurm.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import { withDevices } from "../run/device-keeper.js";
import { loadTable } from "./load-config.js";
import type { RunFlags } from "./run-command.js";
import { terminalControls } from "./signals.js";
import type { SlurmFlags } from "./slurm-flags.js";
import { checkSlurmFlags, printSubmission } from "./slurm-flags.js";
import { say, warn } from "./terminal.js";

interface ScanFlags extends RunFlags, SlurmFlags {
  points?: string;
  seed?: string;
  independentSeeds?: boolean;
}

export function wholeNumber(flag: string, text: string | undefined, least: number, most: number): number | undefined {
  if (text === undefined) return undefined;
  if (!(/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most))
    throw new InputError(`${flag} ${text}: expected a whole number from ${least} to ${most}`);
  return Number(text);
}

export async function concludeScan(root: Folder, classes?: Centrality[]): Promise<void> {
  const { incomplete, warnings } = await mergeScan(root, classes);
  warnings.forEach(warn);
  say(`results: ${root.path("scan.csv")}`);
  if (incomplete.length > 0)
    throw new RunError(
      `the points ${listEvents(incomplete)} are incomplete; repeat the \`ahydro scan\` command to run what is missing`,
    );
}

export async function scanCommand(path: string, designPath: string, flags: ScanFlags): Promise<void> {
  checkSlurmFlags(flags);
  const remarks = noRemarks();
  const hypercube = {
    points: wholeNumber("--points", flags.points, 1, 100_000),
    seed: wholeNumber("--seed", flags.seed, 0, 2 ** 32),
  };
  const design = await readDesign(designPath, hypercube, remarks);
  remarks.warnings.forEach(warn);
  const tasks = scanTasks(await loadTable(path, flags.set), dirname(resolve(path)), design, flags);
  const options = { ...flags, ...terminalControls };
  const root = host().folder(flags.out);
  if (flags.slurm) {
    const pending: Pending[] = [];
    for await (const { folder, config, pending: events } of planScan(design, tasks, options))
      if (events.length > 0) pending.push({ folder: folder.root, config, events });
    if (pending.length > 0) return printSubmission(await submit(pending, root, flags), flags);
    if (flags.dryRun) return;
  } else {
    await withDevices(options, async (devices) => {
      let point = 0;
      for await (const plan of planScan(design, tasks, options)) {
        say(
          `point ${point} of 0-${tasks.length - 1}: ${design.keys.map((key, n) => `${key} = ${design.points[point].values[n]}`).join(", ")}`,
        );
        const { errors } = await runPending(plan, devices, { ...options, waitsForOthers: true });
        if (errors.length > 0)
          warn(`${errors.length} events of point ${point} failed; the first: ${messageOf(errors[0])}`);
        point++;
      }
    });
  }
  await concludeScan(root);
}
