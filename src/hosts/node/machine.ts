// What Node and Deno can tell of their machine.

import { cpus, loadavg, release } from "node:os";
import type { Machine } from "../../../bench/machine.js";
import { allottedCores, systemNames, systemText } from "./limits.js";

export const thisMachine = (): Machine => ({
  runtime: process.versions.deno ? `Deno ${process.versions.deno}` : `Node ${process.versions.node}`,
  system: `${process.platform} ${release()} ${process.arch}`,
  processor: cpus()[0]?.model.trim(),
  cores: allottedCores(),
  load: process.platform === "win32" ? undefined : loadavg()[0],
});

/** The CPU seconds of each thread but the main one. Empty where /proc cannot be read. */
export function threadSeconds(): Map<string, number> {
  const threads = (systemNames("/proc/self/task") ?? []).filter((id) => id !== String(process.pid));
  return new Map(
    threads.map((id) => {
      const fields = systemText(`/proc/self/task/${id}/stat`).split(") ").at(-1)?.split(" ") ?? [];
      return [id, (Number(fields[11]) + Number(fields[12])) / 100 || 0];
    }),
  );
}
