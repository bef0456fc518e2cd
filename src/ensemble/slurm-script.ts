import { InputError } from "../errors.js";

export interface SlurmJob {
  /** The program and the arguments that start ahydro. */
  launcher: string[];
  /** The ensemble's folder; and the folder for scripts, logs and the configuration. */
  out: string;
  folder: string;
  config: string;
  adapter?: string;
  batch?: number;
  memory?: number;
  partition?: string;
  gpus?: string;
  time?: string;
  /** Further sbatch options, one word each. */
  options: string[];
  /** The time limit that the site's variables set. */
  siteTime?: string;
}

export interface BatchScript {
  text: string;
  /** Its #SBATCH lines again. A site's SBATCH_* variables override those lines, but not sbatch's arguments. */
  args: string[];
  /** The variables of a site that must not reach this job. */
  unwanted: RegExp;
}

/** A task that has gone back into the queue this often is not getting anywhere. */
const GREATEST_RESTARTS = 100;

const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

interface SbatchOption {
  name: string;
  separator: string;
  value: string;
}

function parseOption(option: string): SbatchOption {
  // A line break would end a directive.
  if (/[\r\n]/.test(option))
    throw new InputError(`a Slurm option or folder name cannot hold a line break: ${JSON.stringify(option)}`);
  const [, name, separator, value] = /^(--[\w-]+|-\w)(=| +|)(.*)$/.exec(option) ?? [];
  if (!name) throw new InputError(`${JSON.stringify(option)} is not an sbatch option; write it as --name=value`);
  return { name, separator, value };
}

/** sbatch reads a directive with its own quoting. */
function directive({ name, separator, value }: SbatchOption): string {
  const word = /^[\w@%+=:,./-]*$/.test(value) ? value : `"${value.replace(/["\\]/g, "\\$&")}"`;
  return `#SBATCH ${name}${separator}${word}`;
}

const argument = ({ name, value }: SbatchOption): string =>
  name.startsWith("--") && value ? `${name}=${value}` : name + value;

/** From minutes, minutes:seconds, hours:minutes:seconds, or days-hours[:minutes[:seconds]]. 0 where there is no limit. */
function secondsOf(time = ""): number {
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(time) ?? [];
  const parts = clock?.split(":").map(Number) ?? [];
  const units = days !== undefined || parts.length === 3 ? [3600, 60, 1] : [60, 1];
  return parts.reduce((total, part, n) => total + part * units[n], 86_400 * Number(days ?? 0));
}

/** Seconds of warning before the time limit: two minutes, or a quarter of a short limit. */
function warningSeconds({ options, time, siteTime }: SlurmJob): number {
  const given = options.map(parseOption).findLast(({ name }) => name === "--time" || name === "-t");
  const seconds = secondsOf(given?.value ?? time ?? siteTime);
  return seconds === 0 ? 120 : Math.ceil(Math.min(120, Math.max(seconds, 60) / 4));
}

function script(job: SlurmJob, own: string[], body: string, unwanted: RegExp): BatchScript {
  const partition = job.partition ? [`--partition=${job.partition}`] : [];
  const options = [
    `--chdir=${job.folder}`,
    "--open-mode=append",
    "--requeue",
    ...partition,
    ...own,
    ...job.options,
  ].map(parseOption);
  return {
    text: ["#!/bin/bash", ...options.map(directive), "", body].join("\n"),
    args: options.map(argument),
    unwanted,
  };
}

/** A job array with one task for each of `shards`, which are values of --events. */
export function arrayScript(job: SlurmJob, shards: string[]): BatchScript {
  const own = [
    "--job-name=ahydro",
    `--array=0-${shards.length - 1}`,
    "--output=%A_%a.log",
    `--signal=B:USR1@${warningSeconds(job)}`,
    ...(job.gpus ? [`--gres=gpu:${job.gpus}`] : []),
    ...(job.time ? [`--time=${job.time}`] : []),
  ];
  const command = [
    ...job.launcher,
    "ensemble",
    job.config,
    "--out",
    job.out,
    "--no-merge",
    ...(job.adapter ? ["--adapter", job.adapter] : []),
    ...(job.batch ? ["--batch", String(job.batch)] : []),
    ...(job.memory ? ["--memory", `${job.memory / 2 ** 20}M`] : []),
  ];
  const body = `shards=(${shards.join(" ")})
task="\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"

# Before the time limit: have the run write a checkpoint and stop, then go back into the queue. Slurm may warn a
# minute early, which under a short limit is at once; the run then keeps three quarters of its time.
warned=0
wind_up() {
  warned=1
  local left=$(squeue -h -j "$task" -o %L 2>/dev/null)
  if [[ $left =~ ^([0-3]):([0-9][0-9])$ ]]; then
    left=$((60 * BASH_REMATCH[1] + 10#\${BASH_REMATCH[2]}))
    local until=$((3 * (SECONDS + left) / 4))
    while ((SECONDS < until && until < 360)) && kill -0 "$child" 2>/dev/null; do sleep 1; done
  fi
  kill -TERM "$child" 2>/dev/null
}
trap wind_up USR1
trap 'kill -TERM "$child"' TERM
${command.map(shellWord).join(" ")} --events "\${shards[$SLURM_ARRAY_TASK_ID]}" &
child=$!

# A signal ends the wait early.
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
status=$?
if [ "$warned" = 1 ] && [ "$status" = 143 ]; then
  if ((\${SLURM_RESTART_COUNT:-0} < ${GREATEST_RESTARTS})); then
    scontrol requeue "$task"
  else
    echo "error: requeued ${GREATEST_RESTARTS} times and not done; repeat the command with a longer --time" >&2
  fi
fi
exit "$status"
`;
  return script(job, own, body, job.gpus ? /^SBATCH_(WAIT$|GPUS)/ : /^SBATCH_WAIT$/);
}

/** The merge is one job, and needs neither a GPU nor a whole node. */
export function mergeScript(job: SlurmJob): BatchScript {
  const command = [...job.launcher, "merge", job.out].map(shellWord).join(" ");
  const options = job.options.filter(
    (option) => !/^(--gres|--gpu|-G|--\w+-per-gpu|--exclusive|--array|-a)/.test(option),
  );
  const own = ["--job-name=ahydro-merge", "--output=merge-%j.log", `--time=${job.time ?? 30}`];
  return script(
    { ...job, options },
    own,
    `${command}\n`,
    /^SBATCH_(WAIT$|GRES|GPU|\w+_PER_GPU|EXCLUSIVE|ARRAY_INX|SIGNAL)/,
  );
}
