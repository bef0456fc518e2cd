import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { type Report, runReport } from "../../bench/report.js";
import { type BenchReport, runSuite } from "../../bench/suite.js";
import { formatResults } from "../../bench/tables.js";
import { InputError, RunError } from "../errors.js";
import { causeOf, DiskStore } from "../hosts/node/disk.js";
import { thisMachine, threadSeconds } from "../hosts/node/machine.js";
import { say } from "./terminal.js";

interface BenchFlags {
  json?: boolean;
  report?: string;
  adapter?: string;
  memory?: number;
  quick?: boolean;
  large?: boolean;
  chromium?: boolean;
}

async function inChromium(flags: BenchFlags): Promise<BenchReport | Report> {
  const { withPage } = await import("../hosts/node/chromium.js");
  const { runtime, ...machine } = thisMachine();
  const query = (["report", "quick", "large"] as const).filter((name) => flags[name]);
  const address = `bench.html?${new URLSearchParams([...query.map((name) => [name, ""]), ["memory", String(flags.memory ?? "")], ["machine", JSON.stringify(machine)]])}`;
  return withPage(address, flags, async (page) => {
    page.on("console", (message) => say(message.text()));
    await page.waitForSelector("[data-result]", { timeout: 0 });
    const [result, text] = await page.$eval("pre", (output) => [output.dataset.result ?? "null", output.textContent]);
    if (result === "null") throw new RunError(text);
    return JSON.parse(result);
  });
}

async function inProcess(flags: BenchFlags): Promise<BenchReport | Report> {
  const folder = mkdtempSync(join(tmpdir(), "ahydro-"));
  const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const options = { ...flags, machine: thisMachine(), folder: new DiskStore(folder), cpuSeconds, threadSeconds, say };
  try {
    return await (flags.report ? runReport(options) : runSuite(options));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

function writeReport(path: string, text: string, flag = "w"): void {
  try {
    writeFileSync(path, text, { flag });
  } catch (error) {
    throw new InputError(`--report ${path}: ${causeOf(error)}`);
  }
}

export async function benchCommand(flags: BenchFlags): Promise<void> {
  if (flags.report && flags.large) throw new InputError("--report chooses its own sizes, so leave out --large");
  // A file that cannot be written shows now, and not after the measurements.
  if (flags.report) writeReport(flags.report, "", "a");
  const results = await (flags.chromium ? inChromium(flags) : inProcess(flags));
  const json = JSON.stringify(results, null, 2);
  if (flags.report) writeReport(flags.report, `${json}\n`);
  console.log(flags.json ? json : formatResults(results));
  if ("doctor" in results && !results.doctor.passed)
    throw new RunError("this adapter fails a check; please send the report");
}
