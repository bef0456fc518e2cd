// Whether results belong to an ensemble.

import type { Config } from "../config/schema.js";
import { version } from "../generated/version.js";
import type { Fingerprint } from "../report/summary.js";
import { migratedConfig } from "../run/stored-config.js";
import { changedInput, decisiveSettings, ownInput, sharedInputs, textDigest } from "../setup/fingerprint.js";
import { toJson } from "../storage/versioned.js";
import type { EventRecord } from "./event-record.js";
import { classesOf, memberConfig } from "./members.js";

/** An ensemble's configuration, and the fingerprint that all its events share. An earlier release's has none. */
export interface Study {
  config: Config;
  fingerprint?: Fingerprint;
}

/** What decides the events' results. */
export const physicsOf = (config: Config): string =>
  toJson([decisiveSettings(config), config.ensemble?.events_per_class ? classesOf(config) : []]);

export const studyFingerprint = async (config: Config): Promise<Fingerprint> => ({
  release: version,
  settings: await textDigest(physicsOf(config)),
  inputs: await sharedInputs(config),
});

export const memberFingerprint = async (shared: Fingerprint, member: Config): Promise<Fingerprint> => ({
  ...shared,
  inputs: { ...shared.inputs, ...(await ownInput(member)) },
});

/** A run fills in what is left open, sorts the snapshots, and turns a freeze-out energy into a temperature. */
function agrees(asked: unknown, resolved: unknown, key = ""): boolean {
  if (asked === undefined || key === ".output.snapshots") return true;
  if (typeof asked !== "object" || typeof resolved !== "object") return asked === resolved;
  const byEnergy = (asked as Config["freezeout"]).energy_density !== undefined && key === ".freezeout";
  return Object.entries(asked as object).every(
    ([name, value]) =>
      (byEnergy && ["temperature", "energy_density"].includes(name)) ||
      agrees(value, (resolved as Record<string, unknown>)[name], `${key}.${name}`),
  );
}

/** How an event differs from its study; undefined if it does not. Another release may digest the same settings otherwise. */
export function differenceFrom(
  { config, fingerprint }: Study,
  event: number,
  summary: EventRecord["facts"],
): string | undefined {
  const key = changedInput(fingerprint?.inputs, summary.fingerprint?.inputs);
  if (key) return `other contents of ${key}`;
  if (fingerprint && summary.fingerprint?.settings === fingerprint.settings) return undefined;
  const comparable = fingerprint && summary.fingerprint?.release === fingerprint.release;
  if (comparable || !("config" in summary)) return "a different configuration";
  const own = decisiveSettings(migratedConfig(summary.config, summary.format_version));
  return agrees(decisiveSettings(memberConfig(config, event)), own) ? undefined : "a different configuration";
}

/** Whether an event's own input file is no longer the one that it ran from. */
export async function hasStaleInput(
  config: Config,
  event: number,
  { fingerprint }: EventRecord["facts"],
): Promise<boolean> {
  if (!fingerprint?.inputs["initial.file"]) return false;
  return changedInput(fingerprint.inputs, await ownInput(memberConfig(config, event))) !== undefined;
}
