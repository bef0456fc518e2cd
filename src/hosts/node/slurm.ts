import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { toToml } from "../../config/parse.js";
import type { Plan } from "../../ensemble/plan.js";
import { formatEvents } from "../../ensemble/ranges.js";
import { arrayScript, mergeScript, type SlurmJob } from "../../ensemble/slurm-script.js";
import { InputError, RunError } from "../../errors.js";
import { range } from "../../math/numerics.js";
import { writeText } from "../../platform/store.js";

export interface SlurmOptions {
  dryRun?: boolean;
  shardSize?: string;
  partition?: string;
  gpus?: string;
  time?: string;
  sbatch: string[];
  adapter?: string;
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

function sbatch(script: string, options: string[], submitted: string[]): string {
  const { stdout, stderr, status, error } = spawnSync("sbatch", ["--parsable", ...options, script], {
    encoding: "utf8",
  });
  if (error) throw new InputError(`cannot run sbatch (${error.message}); --slurm needs a node that can submit jobs`);
  const id = /(\d+)(;\S*)?\s*$/.exec(stdout)?.[1];
  if (status === 0 && id) return id;
  const queued =
    submitted.length > 0 ? ` Job(s) ${submitted.join(", ")} are queued; when they end, repeat this command.` : "";
  throw new RunError(`sbatch refused ${script}: ${stderr.trim()}.${queued}`);
}

/** Submits job arrays for the pending events, and a job that merges after them. Returns what was submitted, or the scripts of a dry run. */
export async function submit(
  { folder: { root: folder }, config, pending: events }: Plan,
  options: SlurmOptions,
): Promise<string> {
  const shardSize = Number(options.shardSize ?? 20);
  if (!(Number.isInteger(shardSize) && shardSize > 0))
    throw new InputError(`--shard-size ${options.shardSize}: expected a positive whole number`);
  const store = folder.child("slurm");
  const launcher = [
    process.execPath,
    ...("Deno" in globalThis ? ["run", "--allow-all"] : []),
    fileURLToPath(new URL("../../cli/main.js", import.meta.url)),
  ];
  const job: SlurmJob = {
    ...options,
    // A job that was given a GPU must not fall back to the CPU unnoticed.
    adapter: options.adapter ?? (options.gpus && options.gpus !== "0" ? "hardware" : undefined),
    launcher,
    out: folder.location,
    folder: store.location,
    config: store.path("config.toml"),
    options: options.sbatch,
  };
  const shards = portions(events, shardSize).map(formatEvents);
  const arrays = portions(shards, arrayLimit()).map((part) => arrayScript(job, part));
  if (options.dryRun)
    return [...arrays, `# Then, with --dependency=afterany on the above:\n${mergeScript(job)}`].join("\n");

  store.create();
  await writeText(store, "config.toml", toToml(config));
  const ids: string[] = [];
  for (const [n, script] of arrays.entries()) {
    await writeText(store, `array-${n}.sh`, script);
    ids.push(sbatch(store.path(`array-${n}.sh`), [], ids));
  }
  await writeText(store, "merge.sh", mergeScript(job));
  const mergeId = sbatch(store.path("merge.sh"), [`--dependency=afterany:${ids.join(":")}`], ids);
  return `submitted ${events.length} events as ${shards.length} tasks in job array(s) ${ids.join(", ")}; job ${mergeId} merges them. Logs: ${store.location}`;
}
