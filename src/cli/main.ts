#!/usr/bin/env node
import process from "node:process";
import { Command, Option } from "commander";
import { version } from "../generated/version.js";
import { keepFreedMemory } from "../hosts/node/libc.js";
import { nodeHost } from "../hosts/node/node-host.js";
import { useHost } from "../platform/host.js";
import { catchStrayErrors, explain } from "./failures.js";
import { ensureCapableHost } from "./relaunch.js";
import { listenForSignals, terminalControls } from "./signals.js";
import { bytesIn } from "./sizes.js";

const collect = (value: string, before: string[]): string[] => [...before, value];
const SET = ["--set <section.key=value>", "override a key; may be repeated", collect, [] as string[]] as const;
const ADAPTER = ["--adapter <name>", "the adapter to use; `ahydro devices` lists them"] as const;
const MEMORY = ["--memory <size>", "the adapter's memory that may be used, such as 24G or 500M", bytesIn] as const;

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
    .option(...SET)
    .option(...ADAPTER)
    .option(...MEMORY)
    .option("--force", "replace results that are already in the folder")
    .hook("preAction", listenForSignals);

// Commands load their modules on demand, to start quickly.
configured("run", "run one event")
  .option("--chromium", "compute it in headless Chrome or Chromium")
  .action(async (path, options) => (await import("./run-command.js")).runCommand(path, options));

program
  .command("check")
  .description("read a configuration and its files, and say what was understood; needs no device")
  .argument("<config.toml>")
  .option(...SET)
  .action(async (path, options) => (await import("./check-command.js")).checkCommand(path, options));

program
  .command("resume")
  .description("finish a run that was stopped")
  .argument("<dir>")
  .option(...ADAPTER)
  .option(...MEMORY)
  .hook("preAction", listenForSignals)
  .action(async (folder, options) => (await import("./run-command.js")).resumeCommand(folder, options));

const forStudies = (command: Command): Command =>
  command
    .option("--batch <n>", "the most events on the device at once (default: what suits it)", Number)
    .option("--slurm", "submit Slurm job arrays")
    .option("--shard-size <n>", "events per Slurm task (default: 20)")
    .option("--partition <name>", "the Slurm partition")
    .option("--gpus <[type:]n>", "GPUs per task")
    .option("--time <limit>", "the time limit per task, as sbatch takes it")
    .option("--sbatch <option>", "a further sbatch option, as --sbatch=--mem=4G; may be repeated", collect, [])
    .option("--dry-run", "print the Slurm scripts and submit nothing");

forStudies(configured("ensemble", "run many events; repeating it runs only what is missing"))
  .option("--events <A-B>", "only these events, both ends included")
  .option("--no-merge", "leave the tables to `ahydro merge`")
  .action(async (path, options) => (await import("./ensemble-command.js")).ensembleCommand(path, options));

forStudies(configured("scan", "run an ensemble for each point of a design; repeating it runs only what is missing"))
  .argument("<design.csv...>", "further configurations, if any; then columns of keys, or rows of key, low, high")
  .option("--points <n>", "the size of the Latin hypercube (default: 10 for each key)")
  .option("--independent-seeds", "give each point events of its own, as a calibration needs")
  .option("--seed <n>", "the seed of the Latin hypercube (default: 0)")
  .option("--curves <a,b>", "also put the curves of these observables into scan.csv")
  .option("--shard <i/n>", "run every nth point, from the ith on")
  .option("--refine <n>", "add so many points to the scan, from a posterior.csv given as the design")
  .action(async (path, rest, options) => (await import("./scan-command.js")).scanCommand([path, ...rest], options));

program
  .command("calibrate")
  .description("find the posterior of a scan's parameters, given data")
  .argument("<scan data...>", "a scan's folder or table, and then its measurements; there may be several such pairs")
  .requiredOption("--out <dir>", "the folder for the results")
  .option("--ranges <file>", "rows of key, low, high: the prior, and the parameters of a table")
  .option("--observables <a,b>", "only these")
  .option("--max-pt <GeV>", "leave out the points of curves above this p_T")
  .option("--config <file>", "the configuration that a table was scanned with, for best.toml and the viscosities")
  .option("--model-error <share>", "the model's relative error (default: 0)")
  .option("--test <table>", "further points of the first scan, on which the emulator is checked")
  .option("--seed <n>", "the seed of the sampler (default: 0)")
  .option("--force", "replace results that are already in the folder")
  .action(async (paths, options) => (await import("./calibrate-command.js")).calibrateCommand(paths, options));

program
  .command("compare")
  .description("compare an ensemble with measurements")
  .argument("<dir>")
  .argument("<data.csv...>", "in the layout of observables.csv, a table of HEPData or Rivet, or a system's name")
  .option("--json", "print JSON instead of a table")
  .option("--observable <name>", "what a HEPData table measures, such as v2{2}")
  .option("--centrality <low-high>", "the class of a HEPData table against pT or eta")
  .option("--column <n>", "which column of a HEPData table or object of a YODA file, from 1")
  .option("--against <name>", "what the x of a table is: centrality, pT, kT, eta or y")
  .option("--energy <GeV>", "which rows to take, of a table with a column sqrt_s")
  .action(async (folder, files, options) =>
    (await import("./compare-command.js")).compareCommand(folder, files, options),
  );

configured(
  "hadrons",
  "sample a stored run or ensemble again, or take another code's surface or particle list",
  "<dir-or-file>",
).action(async (folder, options) => (await import("./hadrons-command.js")).hadronsCommand(folder, options));

program
  .command("merge")
  .description("write the tables and the report of an ensemble or a scan")
  .argument("<dir>")
  .option("--centrality <classes>", "other classes: their edges, as 0,1,2,5, or themselves, as 0-5,20-30")
  .action(async (folder, flags) => (await import("./ensemble-command.js")).mergeCommand(folder, flags));

program
  .command("init")
  .description("write a commented starting configuration")
  .argument("[file]", "its name, or - for stdout", "ahydro.toml")
  .option("--system <name>", "a tuned collision system, such as PbPb2760")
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
  .option(...MEMORY)
  .option("--quick", "the smallest sizes only")
  .option("--large", "add 64^3, 256^3 and a whole 3+1D event")
  .option(
    "--report <file.json>",
    "the short benchmark to send back, the same on every host; it is written to this file",
  )
  .option("--chromium", "run in headless Chromium")
  .action(async (options) => (await import("./bench-command.js")).benchCommand(options));

program
  .command("devices")
  .description("list the adapters")
  .action(async () => (await import("./devices-command.js")).devicesCommand());

program
  .command("doctor")
  .description("check the adapter against exact answers, and print a block for a bug report")
  .option(...ADAPTER)
  .option("--timeout <seconds>", "when a check counts as hung (default: 180)", Number)
  .addOption(new Option("--from-check <n>").argParser(Number).hideHelp())
  .action(async (options) => (await import("./doctor-command.js")).doctorCommand(options));

const ON_DEVICE = ["run", "resume", "ensemble", "scan", "hadrons", "bench", "devices", "doctor"];

program.hook("preAction", async (_, command) => {
  const { slurm, chromium } = command.opts();
  const needsDevice = ON_DEVICE.includes(command.name()) && !slurm && !chromium;
  await ensureCapableHost({ needsDevice });
  if ((needsDevice || command.name() === "merge") && !process.versions.deno) keepFreedMemory();
});

catchStrayErrors();
useHost(nodeHost);
process.exitCode = await program.parseAsync().then(() => 0, explain);
// Reading that was given up on may still be under way.
if (terminalControls.signal?.aborted) process.exit();
