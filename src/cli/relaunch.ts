// Starts the command again where this process could not finish it: under Deno, or with less address space.

import { spawn } from "node:child_process";
import { existsSync, writeSync } from "node:fs";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { dirname, join } from "node:path";
import { RunError } from "../errors.js";
import { dawnFailure } from "../hosts/node/dawn.js";
import { become } from "../hosts/node/libc.js";
import {
  addressLimit,
  DENO_BYTES,
  FRUGAL_FLAG,
  GUARDED_WASM_BYTES,
  guardsWasm,
  requireWorkingSpace,
  tooFewAddresses,
} from "../hosts/node/limits.js";
import { onPath } from "../hosts/node/programs.js";
import { clamp } from "../math/numerics.js";

/** Does not return. The other program takes over this process if it can, and is otherwise run as its child. */
async function relaunch(program: string, options: string[]): Promise<never> {
  const args = [...options, ...process.argv.slice(1)];
  // Each of malloc's arenas reserves 64 MiB, and by default each thread has one.
  const env = Number.isFinite(addressLimit()) ? { MALLOC_ARENA_MAX: "2", ...process.env } : process.env;
  become(program, args, env);
  const child = spawn(program, args, { stdio: "inherit", env });
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGUSR1"] as const) {
    // Windows sends Ctrl-C to the child too, and anything passed on would kill it.
    if (signal in constants.signals) process.on(signal, () => process.platform === "win32" || child.kill(signal));
  }
  const status = await new Promise<number>((resolve, reject) => {
    child.on("error", (error) => reject(new RunError(`cannot start ${program}: ${error.message}`)));
    child.on("exit", (code, signal) => resolve(code ?? 128 + constants.signals[signal ?? "SIGKILL"]));
  });
  process.exit(status);
}

/** The Deno that npm installed beside this package, or one on the PATH. */
function installedDeno(): string | undefined {
  const { platform, arch } = process;
  const name = platform === "win32" ? "deno.exe" : "deno";
  try {
    const wrapper = createRequire(import.meta.url).resolve("deno/package.json");
    const binaries = `@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}/package.json`;
    const binary = join(dirname(createRequire(wrapper).resolve(binaries)), name);
    return existsSync(binary) ? binary : onPath([name]);
  } catch {
    return onPath([name]);
  }
}

/** Call before anything is read or written. */
export async function ensureCapableHost({ needsDevice }: { needsDevice: boolean }): Promise<void> {
  if (process.versions.deno) return;
  const cramped = addressLimit() < 4 * GUARDED_WASM_BYTES;
  if (cramped && guardsWasm() && process.allowedNodeEnvironmentFlags.has(FRUGAL_FLAG)) {
    // The HDF5 library would still reserve 2 GiB. It gets an eighth of the limit, in pages of 64 KiB.
    const pages = clamp(Math.floor(addressLimit() / 8 / 2 ** 16), 2048, 32768);
    await relaunch(process.execPath, [...process.execArgv, FRUGAL_FLAG, `--wasm-max-mem-pages=${pages}`]);
  }
  if (!needsDevice) return;
  requireWorkingSpace();
  const failure = await dawnFailure();
  if (!failure) return;
  if (addressLimit() < DENO_BYTES) throw tooFewAddresses(`Deno, which is needed because ${failure}`, DENO_BYTES);
  const deno = installedDeno();
  if (!deno) throw new RunError(`${failure}. ahydro goes on under Deno once it is there: npm install deno`);
  writeSync(2, `note: ${failure}; going on under Deno\n`);
  await relaunch(deno, ["run", "--allow-all", "--no-config", "--no-lock", "--node-modules-dir=manual"]);
}
