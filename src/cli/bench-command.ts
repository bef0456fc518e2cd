import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { BenchReport } from "../../bench/suite.js";
import { runSuite } from "../../bench/suite.js";
import { formatReport } from "../../bench/tables.js";
import { InputError, RunError } from "../errors.js";
import { DiskStore } from "../hosts/node/disk.js";
import { runtimeName, say } from "./terminal.js";

interface BenchOptions {
  json?: boolean;
  adapter?: string;
  quick?: boolean;
  large?: boolean;
  chromium?: boolean;
}

async function inChromium({ adapter, quick, large }: BenchOptions): Promise<BenchReport> {
  if (adapter) throw new InputError("--adapter cannot be used with --chromium: the browser chooses its adapter");
  const [{ launchChromium }, { servePage }] = await Promise.all([
    import("../hosts/node/chromium.js"),
    import("../hosts/node/server.js"),
  ]);
  const browser = await launchChromium();
  const { server, url } = await servePage(0);
  try {
    const page = await browser.newPage();
    page.on("console", (message) => say(message.text()));
    await page.goto(`${url}bench.html?${quick ? "quick&" : ""}${large ? "large" : ""}`);
    await page.waitForSelector("[data-result]", { timeout: 0 });
    const [result, text] = await page.$eval("pre", (output) => [output.dataset.result ?? "null", output.textContent]);
    if (result === "null") throw new RunError(text);
    return JSON.parse(result);
  } finally {
    server.close();
    await browser.close();
  }
}

async function inProcess(options: BenchOptions): Promise<BenchReport> {
  const folder = mkdtempSync(join(tmpdir(), "ahydro-"));
  const cpuSeconds = (): number => (process.cpuUsage().user + process.cpuUsage().system) / 1e6;
  const runtime = runtimeName();
  const store = new DiskStore(folder);
  return runSuite({ ...options, runtime, store, folder: store.child("studies"), cpuSeconds, say }).finally(() =>
    rmSync(folder, { recursive: true }),
  );
}

export async function benchCommand(options: BenchOptions): Promise<void> {
  const report = await (options.chromium ? inChromium(options) : inProcess(options));
  console.log(options.json ? JSON.stringify(report, null, 2) : formatReport(report));
}
