// An ensemble on several adapters. A process can open only one card, so each has its own; the folder's locks share out the events.

import { spawn } from "node:child_process";
import { createInterface } from "node:readline";
import { InputError, RunError } from "../errors.js";
import { listAdapters } from "../hosts/node/adapters.js";
import { cardSelection, usableCards } from "../hosts/node/cards.js";
import { canSpawn, ownCommand } from "../hosts/node/self.js";
import { say } from "./terminal.js";

export const namesSeveral = (adapter?: string): adapter is string => /^all$|,/i.test(adapter ?? "");

/** The names that "all", or a list with commas, stands for. With no card, "all" is the default adapter. */
export async function adaptersFor(wanted: string): Promise<string[]> {
  const cards = wanted.includes(",")
    ? wanted.split(",").map((name) => name.trim())
    : usableCards().map((n) => `gpu:${n}`);
  // A card that cannot be chosen is refused here, once.
  if (cards.length > 1) for (const name of cards) cardSelection(name);
  if (cards.length > 1) return cards;
  const adapters = await listAdapters();
  const hardware = adapters.filter(({ software }) => !software);
  return (hardware.length > 0 ? hardware : adapters.slice(0, 1)).map(({ name }) => name);
}

function runOn(adapter: string, words: string[], signal?: AbortSignal): Promise<number | null> {
  const [program, ...start] = ownCommand();
  const child = spawn(program, [...start, ...words, "--adapter", adapter], { stdio: ["ignore", "inherit", "pipe"] });
  const stop = (): boolean => child.kill("SIGTERM");
  signal?.addEventListener("abort", stop);
  createInterface({ input: child.stderr }).on("line", (line) => say(`${adapter}: ${line}`));
  return new Promise((resolve, reject) => {
    child.on("error", (error) => reject(new RunError(`cannot start a process for ${adapter}: ${error.message}`)));
    child.on("close", resolve);
  });
}

/** Runs the command `words` on each adapter. Gives those on which it did not end well. */
export async function runOnEach(adapters: string[], words: string[], signal?: AbortSignal): Promise<string[]> {
  if (!canSpawn()) throw new InputError("several adapters need a process each; give Deno --allow-run");
  const statuses = await Promise.all(adapters.map((adapter) => runOn(adapter, words, signal)));
  signal?.throwIfAborted();
  return adapters.filter((_, n) => statuses[n] !== 0);
}
