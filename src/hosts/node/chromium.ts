import { existsSync } from "node:fs";
import { join } from "node:path";
import { type Browser, launch, type Page } from "puppeteer-core";
import { InputError, RunError } from "../../errors.js";
import { mayHaveGpu } from "./adapters.js";
import { bundled } from "./bundled.js";
import { onPath } from "./programs.js";
import { servePage } from "./server.js";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
  // It only ever shows our own page, so it needs no host but this one.
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
];
const SWIFTSHADER = ["--use-vulkan=swiftshader", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** A run may take days, and a signal must find the browser still there to write its checkpoint. */
const PATIENT = { protocolTimeout: 0, handleSIGINT: false, handleSIGTERM: false, handleSIGHUP: false, pipe: true };

/** Where Chrome is on systems that keep it off the PATH. */
const USUAL_PLACES = [
  "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
  "/Applications/Chromium.app/Contents/MacOS/Chromium",
  ...[process.env.PROGRAMFILES, process.env["PROGRAMFILES(X86)"], process.env.LOCALAPPDATA].flatMap((folder) =>
    folder ? [join(folder, "Google/Chrome/Application/chrome.exe")] : [],
  ),
];

function installedChromium(): string | undefined {
  const named = process.env.CHROME_PATH;
  if (named && !existsSync(named)) throw new InputError(`CHROME_PATH = ${named}: no such file`);
  return named || (onPath(["google-chrome", "chromium", "chromium-browser"]) ?? USUAL_PLACES.find(existsSync));
}

/** A headless Chromium with WebGPU: the one that CHROME_PATH names, an installed one, or else the one from npm. */
export async function launchChromium(): Promise<Browser> {
  const args = [
    "--enable-unsafe-webgpu",
    "--enable-webgpu-developer-features",
    ...(process.platform === "linux" ? ["--enable-features=Vulkan"] : []),
    ...QUIET,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  const executablePath = installedChromium();
  const graphics = mayHaveGpu() ? ["--enable-gpu"] : SWIFTSHADER;
  if (executablePath) return launch({ executablePath, args: [...args, ...graphics], ...PATIENT });
  const folder = await bundled("chromium", ["chromium", "swiftshader.tar", "al2023.tar"]);
  if (!folder) throw new InputError("no Chromium was found; set CHROME_PATH to Chrome or Chromium");
  return launch({
    executablePath: join(folder, "chromium"),
    headless: "shell",
    args: [...args, ...SWIFTSHADER],
    env: { ...process.env, LD_LIBRARY_PATH: folder },
    ...PATIENT,
  });
}

/** Runs `work` on one of our pages. */
export async function withPage<T>(
  address: string,
  { adapter }: { adapter?: string },
  work: (page: Page) => Promise<T>,
): Promise<T> {
  if (adapter) throw new InputError("--adapter cannot be used with --chromium: the browser chooses its adapter");
  const browser = await launchChromium();
  const { server, url } = await servePage(0);
  try {
    const page = await browser.newPage();
    const crashed = new Promise<never>((_, reject) =>
      page.on("error", () => reject(new RunError("Chromium's tab crashed, as it does when memory runs out"))),
    );
    await page.goto(url + address, { timeout: 0 });
    return await Promise.race([work(page), crashed]);
  } finally {
    server.close();
    await browser.close();
  }
}
