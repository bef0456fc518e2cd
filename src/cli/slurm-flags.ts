import { InputError } from "../errors.js";
import type { SlurmOptions } from "../hosts/node/slurm.js";
import { say } from "./terminal.js";

export interface SlurmFlags extends SlurmOptions {
  slurm?: boolean;
}

export function checkSlurmFlags({ slurm, dryRun, shardSize, partition, gpus, time, sbatch }: SlurmFlags): void {
  if (!slurm && [dryRun, shardSize, partition, gpus, time, ...sbatch].some((flag) => flag !== undefined))
    throw new InputError("--dry-run, --shard-size, --partition, --gpus, --time and --sbatch need --slurm");
}

/** The scripts of a dry run are its result, and go to stdout. */
export function printSubmission(text: string, { dryRun }: SlurmFlags): void {
  if (dryRun) console.log(text);
  else say(text);
}
