import { InputError } from "../errors.js";

export interface SlurmJob {
  /** The program and the arguments that start ahydro. */
  launcher: string[];
  /** The ensemble's folder; and the folder for scripts, logs and the configuration. */
  out: string;
  folder: string;
  config: string;
  adapter?: string;
  partition?: string;
  gpus?: string;
  time?: string;
  /** Further sbatch options, one word each. */
  options: string[];
}

const shellWord = (text: string): string => `'${text.replaceAll("'", "'\\''")}'`;

/** sbatch reads a directive with its own quoting, and a line break would end it. */
function directive(option: string): string {
  if (/[\r\n]/.test(option))
    throw new InputError(`a Slurm option or folder name cannot hold a line break: ${JSON.stringify(option)}`);
  const word = (text: string): string => (/^[\w@%+=:,./-]+$/.test(text) ? text : `"${text.replace(/["\\]/g, "\\$&")}"`);
  const [, name, separator, value] = /^(--?[\w-]+)(=| +|)(.*)$/.exec(option) ?? [];
  if (!name) throw new InputError(`${JSON.stringify(option)} is not an sbatch option; write it as --name=value`);
  return `#SBATCH ${name}${separator}${value && word(value)}`;
}

/** Seconds of warning before the time limit: two minutes, or a quarter of a short limit. */
function warningSeconds(time?: string): number {
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(time ?? "") ?? [];
  if (!clock || days) return 120;
  const parts = clock.split(":").map(Number);
  const seconds = parts.length === 1 ? 60 * parts[0] : parts.reduce((total, part) => 60 * total + part);
  return seconds === 0 ? 120 : Math.ceil(Math.min(120, Math.max(seconds, 60) / 4));
}

function header(job: SlurmJob, own: string[]): string {
  const partition = job.partition ? [`--partition=${job.partition}`] : [];
  return [
    "#!/bin/bash",
    ...[`--chdir=${job.folder}`, "--open-mode=append", "--requeue", ...partition, ...own, ...job.options].map(
      directive,
    ),
  ].join("\n");
}

/** A job array with one task for each of `shards`, which are values of --events. */
export function arrayScript(job: SlurmJob, shards: string[]): string {
  const own = [
    "--job-name=ahydro",
    `--array=0-${shards.length - 1}`,
    "--output=%A_%a.log",
    `--signal=B:USR1@${warningSeconds(job.time)}`,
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
  ];
  return `${header(job, own)}

shards=(${shards.join(" ")})

# Before the time limit: have the run write a checkpoint and stop, then go back into the queue.
warned=0
trap 'warned=1; kill -TERM "$child"' USR1
trap 'kill -TERM "$child"' TERM
${command.map(shellWord).join(" ")} --events "\${shards[$SLURM_ARRAY_TASK_ID]}" &
child=$!

# A signal ends the wait early.
while kill -0 "$child" 2>/dev/null; do wait "$child"; done
wait "$child"
status=$?
if [ "$warned" = 1 ] && [ "$status" = 143 ]; then
  scontrol requeue "\${SLURM_ARRAY_JOB_ID}_\${SLURM_ARRAY_TASK_ID}"
fi
exit "$status"
`;
}

export function mergeScript(job: SlurmJob): string {
  const command = [...job.launcher, "merge", job.out].map(shellWord).join(" ");
  // The merge needs no GPU, and is one job.
  const options = job.options.filter((option) => !/^(--gres|--gpu|-G|--\w+-per-gpu)/.test(option));
  return `${header({ ...job, options }, ["--job-name=ahydro-merge", "--output=merge-%j.log", `--time=${job.time ?? 30}`])}\n\n${command}\n`;
}
