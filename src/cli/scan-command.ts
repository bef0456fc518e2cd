import { basename, dirname, extname, join, resolve } from "node:path";
import type { Centrality } from "../config/ensemble.js";
import { systemOf } from "../config/parameters.js";
import { type Design, designFor, readDesign, spreadOver } from "../ensemble/design.js";
import { listEvents } from "../ensemble/ranges.js";
import { runPending } from "../ensemble/run-ensemble.js";
import { extendedDesign, mergeScan, planScan, scanTasks } from "../ensemble/scan.js";
import { InputError, messageOf, noRemarks, RunError } from "../errors.js";
import type { Pending } from "../hosts/node/slurm.js";
import { submit } from "../hosts/node/slurm.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import type { Task } from "../run/controls.js";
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
  curves?: string;
  shard?: string;
  refine?: string;
}

export function wholeNumber(flag: string, text: string | undefined, least: number, most: number): number | undefined {
  if (text === undefined) return undefined;
  if (!(/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most))
    throw new InputError(`${flag} ${text}: expected a whole number from ${least} to ${most}`);
  return Number(text);
}

/** With `takes`, it is no failure that other jobs' points are incomplete. */
export async function concludeScan(
  root: Folder,
  classes?: Centrality[],
  takes = (_: number): boolean => true,
): Promise<void> {
  const { incomplete, warnings } = await mergeScan(root, classes);
  warnings.forEach(warn);
  say(`results: ${root.path("scan.csv")}`);
  const own = incomplete.filter(takes);
  if (own.length > 0)
    throw new RunError(
      `the points ${listEvents(own)} are incomplete; repeat the \`ahydro scan\` command to run what is missing`,
    );
  if (incomplete.length > 0) say(`the points ${listEvents(incomplete)} are left to the other shards`);
}

/** "I/N" takes every Nth point, from the Ith on. */
function shardOf({ shard, slurm, force }: ScanFlags): ((point: number) => boolean) | undefined {
  if (shard === undefined) return undefined;
  const [index, count] = (/^(\d+)\/(\d+)$/.exec(shard) ?? []).slice(1).map(Number);
  if (!(index >= 1 && index <= count)) throw new InputError(`--shard ${shard}: expected I/N, with I from 1 to N`);
  if (slurm || force) throw new InputError(`--shard does not go with ${slurm ? "--slurm" : "--force"}`);
  return (point) => point % count === index - 1;
}

async function runScan(design: Design, tasks: Task[], flags: ScanFlags): Promise<void> {
  const takes = shardOf(flags);
  const curves = flags.curves?.split(",").map((name) => name.trim());
  const options = { ...flags, ...terminalControls, takes, curves };
  const root = host().folder(flags.out);
  if (takes && !tasks.some((_, point) => takes(point))) return say(`the shard ${flags.shard} has no points`);
  if (flags.slurm) {
    const pending: Pending[] = [];
    for await (const { folder, config, pending: events } of planScan(design, tasks, options))
      if (events.length > 0) pending.push({ folder: folder.root, config, events });
    if (pending.length > 0) return printSubmission(await submit(pending, root, flags), flags);
    if (flags.dryRun) return;
  } else {
    await withDevices(options, async (devices) => {
      for await (const { point, ...plan } of planScan(design, tasks, options)) {
        const settings = design.keys.map((key, n) => `${key} = ${design.points[point].values[n]}`);
        say(`point ${point} of 0-${tasks.length - 1}: ${settings.join(", ")}`);
        const { errors } = await runPending(plan, devices, { ...options, waitsForOthers: true });
        if (errors.length > 0)
          warn(`${errors.length} events of point ${point} failed; the first: ${messageOf(errors[0])}`);
      }
    });
  }
  await concludeScan(root, undefined, takes);
}

/** The design comes last. Each of several configurations is a system, named as its file, with a scan of its own. */
export async function scanCommand(given: string[], flags: ScanFlags): Promise<void> {
  checkSlurmFlags(flags);
  const paths = given.slice(0, -1);
  const designPath = given[paths.length];
  const systems = paths.map((path) => basename(path, extname(path)));
  if (new Set(systems).size < systems.length) throw new InputError("each configuration needs a file name of its own");
  const remarks = noRemarks();
  const hypercube = {
    points: wholeNumber("--points", flags.points, 1, 100_000),
    seed: wholeNumber("--seed", flags.seed, 0, 2 ** 32),
  };
  const refine = wholeNumber("--refine", flags.refine, 1, 500);
  const read = await readDesign(designPath, hypercube, remarks);
  remarks.warnings.forEach(warn);
  const stray = read.keys.find((key) => ![undefined, ...systems].includes(systemOf(key)));
  if (stray) throw new InputError(`${designPath}: ${stray} is for none of the configurations, ${systems.join(", ")}`);
  const whole = refine ? spreadOver(read, refine) : read;
  const scans = [];
  for (const [n, path] of paths.entries()) {
    const out = paths.length > 1 ? join(flags.out, systems[n]) : flags.out;
    const own = designFor(systems[n], whole);
    const design = refine ? extendedDesign(host().folder(out), own) : own;
    scans.push({
      out,
      design,
      tasks: scanTasks(await loadTable(path, flags.set), dirname(resolve(path)), design, flags),
    });
  }
  for (const { out, design, tasks } of scans) await runScan(design, tasks, { ...flags, out });
}
