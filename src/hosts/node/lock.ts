import { randomUUID } from "node:crypto";
import { readFileSync, readlinkSync, statSync, utimesSync } from "node:fs";
import { hostname } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import type { Folder } from "../../platform/store.js";
import { BusyError } from "../../platform/store.js";

const HEARTBEAT_SECONDS = 5;
const STALE_SECONDS = 90;

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

/** How to release each lock of this process. A batch holds many. */
const held = new Set<() => void>();

function releaseAll(): void {
  for (const release of held) release();
}

/** Process numbers mean the same only within one host and one namespace. */
const machine = (): string =>
  `${hostname()}-${attempt(() => readlinkSync("/proc/self/ns/pid").replace(/\D/g, "")) ?? ""}`.replace(/[^\w.-]/g, "_");

/** Tells a process from a later one with the same number, and from its own zombie. */
function birth(pid: number): string {
  const fields = attempt(() => readFileSync(`/proc/${pid}/stat`, "utf8").split(") ").at(-1)?.split(" "));
  return fields?.[0] === "Z" ? "dead" : (fields?.[19] ?? "");
}

function exists(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** On this machine the process is looked up. From another, or without /proc, the lock is watched until it beats or is stale. */
async function isHeld(store: Folder, name: string): Promise<boolean> {
  const [, owner, pid, born] = name.split("@");
  if (owner === machine()) {
    if (!exists(Number(pid))) return false;
    const found = birth(Number(pid));
    if (found && born) return found === born;
  }
  const beat = (): number | undefined => attempt(() => statSync(store.path(name)).mtimeMs);
  const first = beat();
  while (first !== undefined && beat() === first && Date.now() - first < 1000 * STALE_SECONDS) await sleep(500);
  return beat() !== undefined && beat() !== first;
}

let ownName: string | undefined;

/**
 * Runs `work` as the only writer of a folder. Each claimant puts down a file of its own and then looks for others, so
 * two can never both pass, and a killed one leaves nothing that has to be cleared by hand. It gives up after
 * finding a live holder `attempts` times.
 */
export async function withLock<T>(store: Folder, work: () => Promise<T>, attempts = 4): Promise<T> {
  ownName ??= `${machine()}@${process.pid}@${birth(process.pid)}`;
  const mine = `.lock@${ownName}@${randomUUID().slice(0, 8)}`;
  const others = (): string[] => store.names().filter((name) => name.startsWith(".lock@") && name !== mine);
  for (let refusals = 0; ; await sleep(20 + 60 * Math.random())) {
    // No claim is down while this waits, or two claimants could wait for each other.
    let holder: string | undefined;
    for (const name of others()) {
      if (await isHeld(store, name)) holder = name;
      else store.remove(name);
    }
    if (holder === undefined) {
      store.append(mine, new Uint8Array());
      if (others().length === 0) break;
      store.remove(mine);
    } else if (++refusals >= attempts) {
      const [, owner, pid] = holder.split("@");
      throw new BusyError(
        `${store.location} is in use: process ${pid} on ${owner.replace(/-\d*$/, "")} is writing to it`,
      );
    }
  }
  const heartbeat = setInterval(
    () => attempt(() => utimesSync(store.path(mine), new Date(), new Date())),
    1000 * HEARTBEAT_SECONDS,
  );
  // Also where an unforeseen error, or a second Ctrl-C, ends the process at once.
  const release = (): void => attempt(() => store.remove(mine));
  held.add(release);
  if (!process.listeners("exit").includes(releaseAll)) process.once("exit", releaseAll);
  try {
    return await work();
  } finally {
    clearInterval(heartbeat);
    held.delete(release);
    store.remove(mine);
  }
}
