import { readFileSync, writeFileSync } from "node:fs";
import { systemFile } from "../config/systems.js";
import { InputError } from "../errors.js";
import { causeOf } from "../hosts/node/disk.js";
import { say } from "./terminal.js";

export function initCommand(path: string, { force, system }: { force?: boolean; system?: string }): void {
  const text = system
    ? systemFile(system)
    : readFileSync(new URL("../../../examples/starter.toml", import.meta.url), "utf8");
  if (path === "-") {
    process.stdout.write(text);
    return;
  }
  try {
    writeFileSync(path, text, { flag: force ? "w" : "wx" });
  } catch (error) {
    throw new InputError(
      `${path}: ${(error as NodeJS.ErrnoException).code === "EEXIST" ? "exists; use --force to replace it" : causeOf(error)}`,
    );
  }
  say(`wrote ${path}; run it with: ahydro ${system ? "ensemble" : "run"} ${path} --out results`);
}
