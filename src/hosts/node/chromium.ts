import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { type Browser, launch } from "puppeteer-core";
import { InputError } from "../../errors.js";
import { bundled } from "./bundled.js";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];
const SWIFTSHADER = ["--use-vulkan=swiftshader", "--use-angle=swiftshader", "--enable-unsafe-swiftshader"];

/** The browser that CHROME_PATH names, or one on the PATH. */
export function installedChromium(): string | undefined {
  const names = ["google-chrome", "chromium", "chromium-browser"];
  return (
    process.env.CHROME_PATH ||
    (process.env.PATH ?? "")
      .split(delimiter)
      .flatMap((folder) => names.map((name) => join(folder, name)))
      .find(existsSync)
  );
}

/** A headless Chromium with WebGPU: the one at `executablePath`, or else the one from npm, on SwiftShader. */
export async function launchChromium(executablePath?: string): Promise<Browser> {
  const args = [
    "--enable-unsafe-webgpu",
    "--enable-features=Vulkan",
    ...QUIET,
    ...(process.getuid?.() === 0 ? ["--no-sandbox"] : []),
  ];
  if (executablePath) return launch({ executablePath, args: [...args, "--enable-gpu"], protocolTimeout: 0 });
  const folder = await bundled("chromium", ["chromium", "swiftshader.tar", "al2023.tar"]);
  if (!folder) throw new InputError("no Chromium was found; set CHROME_PATH to Chrome or Chromium");
  return launch({
    executablePath: join(folder, "chromium"),
    headless: "shell",
    args: [...args, ...SWIFTSHADER],
    env: { ...process.env, LD_LIBRARY_PATH: folder },
    protocolTimeout: 0,
  });
}
