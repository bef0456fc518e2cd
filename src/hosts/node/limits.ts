// What a batch system or a container leaves this process of the machine.

import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { dirname } from "node:path";
import { formatBytes, InputError } from "../../errors.js";

const UNLIMITED = Number.POSITIVE_INFINITY;

/** Empty where the system has no such file. */
export function systemText(path: string): string {
  try {
    return readFileSync(path, "utf8").trim();
  } catch {
    return "";
  }
}

/** The names in a folder of the system. Deno shows /sys and /dev only to a program that has every permission. */
export function systemNames(path: string): string[] | undefined {
  try {
    return readdirSync(path);
  } catch {
    return undefined;
  }
}

/** The tightest CPU quota of this process's control group and of those above it, in cores. */
function quotaCores(read: (path: string) => string): number {
  let cores = UNLIMITED;
  for (const [, controllers, group] of read("/proc/self/cgroup").matchAll(/^\d+:(|[\w,]*\bcpu\b[\w,]*):(\/.*)$/gm)) {
    for (let path = group, done = false; !done; path = dirname(path)) {
      const at = (name: string): string => read(`/sys/fs/cgroup/${controllers}/${path}/${name}`.replace(/\/+/g, "/"));
      const [quota, period] = controllers
        ? [at("cpu.cfs_quota_us"), at("cpu.cfs_period_us")]
        : at("cpu.max").split(" ");
      if (Number(quota) > 0) cores = Math.min(cores, Math.ceil(Number(quota) / Number(period)));
      done = path === "/";
    }
  }
  return cores;
}

/** The cores that this process may use: by its affinity, its quota and Slurm's word. */
export function allottedCores(environment = process.env, read = systemText, visible = availableParallelism()): number {
  const fromSlurm = Number(environment.SLURM_CPUS_PER_TASK ?? environment.SLURM_CPUS_ON_NODE);
  return Math.min(visible, quotaCores(read), fromSlurm >= 1 ? fromSlurm : UNLIMITED);
}

/** `ulimit -v`, in bytes. */
export const addressLimit = (): number =>
  Number(/^Max address space\s+(\d+)/m.exec(systemText("/proc/self/limits"))?.[1] ?? UNLIMITED);

export const addressSpaceLeft = (): number =>
  addressLimit() - 1024 * Number(/^VmSize:\s+(\d+)/m.exec(systemText("/proc/self/status"))?.[1] ?? 0);

/** Unless it has this flag, Node reserves 10 GiB of addresses around the memory of the HDF5 library. */
export const FRUGAL_FLAG = "--disable-wasm-trap-handler";
export const GUARDED_WASM_BYTES = 10.2 * 2 ** 30;
/** For the adapter's libraries, its threads and its compiler, and for the host's own arrays. */
const WORKING_BYTES = 2 ** 30;
/** Deno's heap reserves this much as it starts. */
export const DENO_BYTES = 36 * 2 ** 30;

export const tooFewAddresses = (what: string, needed: number, advice = ""): InputError =>
  new InputError(
    `the limit on the address space (ulimit -v) of ${formatBytes(addressLimit())} is too low for ${what}; ` +
      `raise it to at least ${formatBytes(addressLimit() - addressSpaceLeft() + needed)}${advice}`,
  );

export function requireWorkingSpace(): void {
  if (addressSpaceLeft() < WORKING_BYTES) throw tooFewAddresses("a run", WORKING_BYTES);
}

/** What a software adapter can hold. */
export const memoryForGrids = (): number =>
  Math.min(totalmem(), process.constrainedMemory?.() || UNLIMITED, Math.max(addressSpaceLeft() - WORKING_BYTES / 2, 0));

export const guardsWasm = (): boolean =>
  !process.versions.deno && ![...process.execArgv, process.env.NODE_OPTIONS].join(" ").includes(FRUGAL_FLAG);
