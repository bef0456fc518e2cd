#!/usr/bin/env node
import process from "node:process";
import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../errors.js";
import { version } from "../generated/version.js";
import { nodeHost } from "../hosts/node/node-host.js";
import { useHost } from "../platform/host.js";
import { Interrupted, listenForSignals } from "./signals.js";
import { say } from "./terminal.js";

const collect = (value: string, before: string[]): string[] => [...before, value];
const ADAPTER = ["--adapter <name>", "the adapter to use; `ahydro devices` lists them"] as const;

const program = new Command("ahydro")
  .description("3+1D anisotropic hydrodynamics on WebGPU")
  .version(version)
  .exitOverride();

const configured = (name: string, description: string, input = "<config.toml>"): Command =>
  program
    .command(name)
    .description(description)
    .argument(input)
    .requiredOption("--out <dir>", "the folder for the results")
    .option("--set <section.key=value>", "override a key; may be repeated", collect, [])
    .option(...ADAPTER)
    .option("--force", "replace results that are already in the folder")
    .hook("preAction", listenForSignals);

// Commands load their modules on demand, to start quickly.
configured("run", "run one event").action(async (path, options) =>
  (await import("./run-command.js")).runCommand(path, options),
);

program
  .command("resume")
  .description("finish a run that was stopped")
  .argument("<dir>")
  .option(...ADAPTER)
  .hook("preAction", listenForSignals)
  .action(async (folder, options) => (await import("./run-command.js")).resumeCommand(folder, options));

configured("ensemble", "run many events; repeating it runs only what is missing")
  .option("--events <A-B>", "only these events, both ends included")
  .option("--no-merge", "leave the table to `ahydro merge`")
  .option("--slurm", "submit a Slurm job array")
  .option("--shard-size <n>", "events per Slurm task (default: 20)")
  .option("--partition <name>", "the Slurm partition")
  .option("--gpus <[type:]n>", "GPUs per task")
  .option("--time <limit>", "the time limit per task, as sbatch takes it")
  .option("--sbatch <option>", "a further sbatch option, as --sbatch=--mem=4G; may be repeated", collect, [])
  .option("--dry-run", "print the Slurm scripts and submit nothing")
  .action(async (path, options) => (await import("./ensemble-command.js")).ensembleCommand(path, options));

configured("hadrons", "sample the hadrons of a stored run or ensemble again", "<dir>").action(async (folder, options) =>
  (await import("./hadrons-command.js")).hadronsCommand(folder, options),
);

program
  .command("merge")
  .description("write an ensemble's table, centrality classes and report")
  .argument("<dir>")
  .action(async (folder) => (await import("./ensemble-command.js")).mergeCommand(folder));

program
  .command("init")
  .description("write a commented starting configuration")
  .argument("[file]", "its name, or - for stdout", "ahydro.toml")
  .option("--force", "replace the file if it exists")
  .action(async (path, options) => (await import("./init-command.js")).initCommand(path, options));

program
  .command("serve")
  .description("open the interactive page")
  .option("--port <n>", "the port on 127.0.0.1 (default: 8421, or any free one)")
  .option("--no-open", "only print the address")
  .action(async (options) => (await import("./serve-command.js")).serveCommand(options));

program
  .command("bench")
  .description("measure and check the kernels on this machine")
  .option("--json", "print JSON instead of tables")
  .option(...ADAPTER)
  .option("--quick", "the smallest sizes only")
  .option("--large", "add 64^3 and 256^3")
  .option("--chromium", "run in headless Chromium")
  .action(async (options) => (await import("./bench-command.js")).benchCommand(options));

program
  .command("devices")
  .description("list the adapters")
  .action(async () => (await import("./devices-command.js")).devicesCommand());

function statusOf(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
  if (error instanceof Interrupted) {
    say(error.message);
    return error.status;
  }
  const expected = error instanceof InputError || error instanceof RunError;
  say(`error: ${expected ? error.message : error instanceof Error ? error.stack : error}`);
  return error instanceof InputError ? 2 : 3;
}

useHost(nodeHost);
process.exitCode = await program.parseAsync().then(() => 0, statusOf);
