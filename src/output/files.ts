// The names of the files in a run's folder.

import { type Store, temporary } from "../platform/store.js";
import { EVOLUTION_FILES } from "./write-evolution.js";
import { PARTICLE_FILES } from "./write-particles.js";

export const SUMMARY = "summary.json";
/** What a run was asked to do; it exists from the first moment until the summary does. */
export const REQUEST = "run.json";
/** Marks the folder of an ensemble. */
export const MANIFEST = "ensemble.json";

/**
 * A checkpoint lists its journals in this order, so a new one goes last. Up to version 2 the snapshots went into
 * "snapshots", as the device's cells; now they go into "fields", as fields.h5 has them.
 */
export const JOURNALS = ["surface", "snapshots", "maps", "frames", "fields", "planes"] as const;
export const journalFile = (journal: string): string => `${journal}.part`;

const RESULTS = [
  SUMMARY,
  "history.csv",
  "fields.h5",
  "surface.h5",
  "surface.music.dat",
  "surface.vah.dat",
  "music_input",
  "spectra.csv",
  "yields.csv",
  "differential.csv",
  ...Object.values(PARTICLE_FILES),
  ...Object.values(EVOLUTION_FILES),
  "report.html",
  "resolved.toml",
];
const WORK_FILES = [REQUEST, ...JOURNALS.map(journalFile), ...[REQUEST, ...RESULTS].map(temporary)];

const isWorkFile = (name: string): boolean => WORK_FILES.includes(name) || /^checkpoint-\d+\.bin(\.tmp)?$/.test(name);

/** Whether a run writes a file of this name. Nothing else in its folder is ever touched. */
export const isRunFile = (name: string): boolean => RESULTS.includes(name) || isWorkFile(name);

export function removeWorkFiles(store: Store): void {
  for (const name of store.names().filter(isWorkFile)) store.remove(name);
}
