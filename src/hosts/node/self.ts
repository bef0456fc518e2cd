import { fileURLToPath } from "node:url";

/** The program and the arguments that start the command again. */
export const ownCommand = (): string[] => [
  process.execPath,
  ...(process.versions.deno ? ["run", "--allow-all"] : []),
  fileURLToPath(new URL("../../cli/main.js", import.meta.url)),
];

/** Deno starts no process without --allow-run. */
export function canSpawn(): boolean {
  const deno = (globalThis as { Deno?: { permissions: { querySync(what: object): { state: string } } } }).Deno;
  return !deno || deno.permissions.querySync({ name: "run" }).state === "granted";
}
