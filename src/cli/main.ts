#!/usr/bin/env node
import process from "node:process";
import { Command, CommanderError } from "commander";
import { InputError, RunError } from "../errors.js";
import { version } from "../generated/version.js";
import { useHost } from "../host.js";
import { nodeHost } from "./node-host.js";
import { Interrupted, listenForSignals } from "./signals.js";
import { say } from "./terminal.js";

const collect = (value: string, before: string[]): string[] => [...before, value];
const ADAPTER = ["--adapter <name>", "the adapter to use; `ahydro devices` lists them"] as const;

const program = new Command("ahydro")
  .description("3+1D anisotropic hydrodynamics on WebGPU")
  .version(version)
  .exitOverride();

const configured = (name: string, description: string): Command =>
  program
    .command(name)
    .description(description)
    .argument("<config.toml>")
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
