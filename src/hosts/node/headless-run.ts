// One event in headless Chrome, which computes it in its own storage. Its files are then downloaded into the folder.

import { mkdtempSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { CDPSession, ElementHandle, Page } from "puppeteer-core";
import { toToml } from "../../config/parse.js";
import { inputFiles } from "../../config/paths.js";
import type { Config } from "../../config/schema.js";
import { InputError, RunError } from "../../errors.js";
import { isRunFile, REQUEST, removeWorkFiles, SUMMARY } from "../../output/files.js";
import { host } from "../../platform/host.js";
import type { Folder } from "../../platform/store.js";
import type { Summary } from "../../report/summary.js";
import type { RunOptions, Task } from "../../run/controls.js";
import { inFolder, refuseToOverwriteInput, replaceableFiles, writeRequest } from "../../run/run-folder.js";
import { readVersioned } from "../../storage/versioned.js";
import type { Tell } from "../browser/folder-work.js";
import { withPage } from "./chromium.js";

/** The globals of src/page/headless.ts. The command adds `tell`. */
export interface HeadlessPage {
  tell: Tell;
  /** `paths` name the chosen files. Gives the error, if there is one. */
  run(toml: string, paths: string[], memory?: number): Promise<{ name: string; message: string } | undefined>;
  stopRun(): void;
  askForCheckpoint(): void;
  results(): Promise<string[]>;
  download(name: string): Promise<void>;
}

function call<Name extends keyof HeadlessPage>(
  page: Page,
  name: Name,
  ...values: Parameters<HeadlessPage[Name]>
): Promise<Awaited<ReturnType<HeadlessPage[Name]>>> {
  return page.evaluate(`${name}(${values.map((value) => JSON.stringify(value))})`) as never;
}

/** Every file that a configuration names, and those in the folders that it names. */
function inputsOf(config: Config): string[] {
  return inputFiles(config).flatMap((path) => {
    const found = host().files.inspect(path);
    if (typeof found === "number") return [path];
    return found.map((name) => `${path}/${name}`).filter((inner) => typeof host().files.inspect(inner) === "number");
  });
}

/** Gives the name that the browser has saved the next download under. */
function nextDownload(session: CDPSession, path: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const listen = ({ guid, state }: { guid: string; state: string }): void => {
      if (state === "inProgress") return;
      session.off("Browser.downloadProgress", listen);
      if (state === "completed") resolve(guid);
      else reject(new RunError(`cannot write ${path}: Chromium gave up the download; is the disk full?`));
    };
    session.on("Browser.downloadProgress", listen);
  });
}

/** They replace what the folder has. The summary comes last, as in any run. */
async function downloadResults(page: Page, names: string[], folder: Folder): Promise<void> {
  const downloadPath = mkdtempSync(folder.path("downloads-"));
  try {
    const session = await page.browser().target().createCDPSession();
    await session.send("Browser.setDownloadBehavior", { behavior: "allowAndName", downloadPath, eventsEnabled: true });
    const saved = new Map<string, string>();
    for (const name of [...names.filter((name) => name !== SUMMARY), ...names.filter((name) => name === SUMMARY)]) {
      const [guid] = await Promise.all([nextDownload(session, folder.path(name)), call(page, "download", name)]);
      saved.set(name, join(downloadPath, guid));
    }
    for (const name of [SUMMARY, ...folder.names().filter(isRunFile)]) if (name !== REQUEST) folder.remove(name);
    for (const [name, path] of saved) renameSync(path, folder.path(name));
    if (folder.has(SUMMARY)) removeWorkFiles(folder);
  } finally {
    rmSync(downloadPath, { recursive: true, force: true });
  }
}

async function runInPage(page: Page, { config, source }: Task, folder: Folder, options: RunOptions): Promise<Summary> {
  const { signal } = options;
  const paths = inputsOf(config);
  await page.exposeFunction("tell", ((name, value) => {
    options[name]?.(value as never);
    if (name === "onProgress" && options.wantsCheckpoint?.()) void call(page, "askForCheckpoint");
  }) satisfies Tell);
  if (paths.length > 0) await ((await page.$("#inputs")) as ElementHandle<HTMLInputElement>).uploadFile(...paths);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", () => call(page, "stopRun").catch(() => {}));
  const error = await call(page, "run", toToml(config), paths, options.memory);
  const names = await call(page, "results");
  // A stopped run brings its checkpoint, from which `ahydro resume` goes on.
  if (names.some((name) => name !== REQUEST)) await downloadResults(page, names, folder);
  if (!error || names.includes(SUMMARY)) return readVersioned<Summary>(folder, SUMMARY);
  signal?.throwIfAborted();
  const message = error.message.replace(/^configuration:/gm, () => `${source}:`);
  throw error.name === "InputError" ? new InputError(message) : new RunError(message);
}

export function runInChromium(task: Task, options: RunOptions): Promise<Summary> {
  const folder = host().folder(options.out);
  refuseToOverwriteInput(task.config, folder);
  return inFolder(folder, async () => {
    const fresh = replaceableFiles(folder, options.force).length === 0;
    if (fresh) await writeRequest(folder, task.config);
    try {
      return await withPage("headless.html", options, (page) => runInPage(page, task, folder, options));
    } catch (error) {
      if (error instanceof InputError && fresh) folder.remove(REQUEST);
      throw error;
    }
  });
}
