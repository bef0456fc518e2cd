import { spawnSync } from "node:child_process";
import { toToml } from "../../config/parse.js";
import type { Config } from "../../config/schema.js";
import { formatEvents } from "../../ensemble/ranges.js";
import type { BatchScript } from "../../ensemble/slurm-script.js";
import { arrayScript, mergeScript, type SlurmJob } from "../../ensemble/slurm-script.js";
import { InputError, RunError } from "../../errors.js";
import { range, sum } from "../../math/numerics.js";
import type { Folder } from "../../platform/store.js";
import { writeText } from "../../platform/store.js";
import { ownCommand } from "./self.js";

export interface SlurmOptions {
  dryRun?: boolean;
  shardSize?: string;
  partition?: string;
  gpus?: string;
  time?: string;
  sbatch: string[];
  adapter?: string;
  batch?: number;
  memory?: number;
}

const portions = <T>(list: T[], size: number): T[][] =>
  range(Math.ceil(list.length / size)).map((n) => list.slice(n * size, (n + 1) * size));

/** The most tasks in one array: the cluster's limit, or Slurm's default. */
function arrayLimit(): number {
  const settings = spawnSync("scontrol", ["show", "config"], { encoding: "utf8", timeout: 20_000 }).stdout ?? "";
  const limit = Math.min(
    Number(/MaxArraySize\s*=\s*(\d+)/.exec(settings)?.[1] ?? 1001),
    Number(/max_array_tasks=(\d+)/.exec(settings)?.[1] ?? Number.POSITIVE_INFINITY),
  );
  if (limit === 0)
    throw new InputError("this cluster allows no job arrays (MaxArraySize = 0); submit jobs with --events A-B instead");
  return limit;
}

function sbatch(script: string, { args, unwanted }: BatchScript, more: string[], submitted: string[]): string {
  const { stdout, stderr, status, error } = spawnSync("sbatch", ["--parsable", ...args, ...more, script], {
    encoding: "utf8",
    env: Object.fromEntries(Object.entries(process.env).filter(([name]) => !unwanted.test(name))),
  });
  if (error) throw new InputError(`cannot run sbatch (${error.message}); --slurm needs a node that can submit jobs`);
  const id = /(\d+)(;\S*)?\s*$/.exec(stdout)?.[1];
  if (status === 0 && id) return id;
  const queued =
    submitted.length > 0 ? ` Job(s) ${submitted.join(", ")} are queued; when they end, repeat this command.` : "";
  throw new RunError(`sbatch refused ${script}: ${stderr.trim()}.${queued}`);
}

/** Events of one ensemble that are still to run. */
export interface Pending {
  folder: Folder;
  config: Config;
  events: number[];
}

function jobFor(folder: Folder, options: SlurmOptions): SlurmJob {
  const scripts = folder.child("slurm");
  const askedForGpu = options.gpus !== undefined && options.gpus !== "0";
  return {
    ...options,
    // A job that was given a GPU must not fall back to the CPU unnoticed.
    adapter: options.adapter ?? (askedForGpu ? "hardware" : undefined),
    batch: options.batch,
    launcher: ownCommand(),
    out: folder.location,
    folder: scripts.location,
    config: scripts.path("config.toml"),
    options: options.sbatch,
    siteTime: process.env.SBATCH_TIMELIMIT,
  };
}

/**
 * Submits job arrays for the events, and a job that merges `root` after them: the one ensemble, or the scan of several.
 * Returns what was submitted, or the scripts of a dry run.
 */
export async function submit(ensembles: Pending[], root: Folder, options: SlurmOptions): Promise<string> {
  const shardSize = Number(options.shardSize ?? 20);
  if (!(Number.isInteger(shardSize) && shardSize > 0))
    throw new InputError(`--shard-size ${options.shardSize}: expected a positive whole number`);
  const limit = arrayLimit();
  const arrays = ensembles.map(({ folder, events }) =>
    portions(portions(events, shardSize).map(formatEvents), limit).map((shards) =>
      arrayScript(jobFor(folder, options), shards),
    ),
  );
  const merging = mergeScript(jobFor(root, options));
  if (options.dryRun)
    return [
      ...arrays.flat().map(({ text }) => text),
      `# Then, with --dependency=afterany on the above:\n${merging.text}`,
    ].join("\n");

  const ids: string[] = [];
  const enqueue = async (folder: Folder, name: string, script: BatchScript, more: string[] = []): Promise<string> => {
    const scripts = folder.child("slurm");
    scripts.create();
    await writeText(scripts, name, script.text);
    return sbatch(scripts.path(name), script, more, ids);
  };
  for (const [n, { folder, config }] of ensembles.entries()) {
    folder.child("slurm").create();
    await writeText(folder.child("slurm"), "config.toml", toToml(config));
    for (const [k, script] of arrays[n].entries()) ids.push(await enqueue(folder, `array-${k}.sh`, script));
  }
  const mergeId = await enqueue(root, "merge.sh", merging, [`--dependency=afterany:${ids.join(":")}`]);
  const events = sum(ensembles.map((one) => one.events.length));
  const tasks = sum(ensembles.map((one) => Math.ceil(one.events.length / shardSize)));
  return `submitted ${events} events as ${tasks} tasks in job array(s) ${ids.join(", ")}; job ${mergeId} merges them. Logs: ${root.path("slurm")}`;
}
