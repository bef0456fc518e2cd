import type { Config } from "../../config/schema.js";
import { InputError } from "../../errors.js";
import type { Evolution, Progress } from "../../evolution/evolution.js";
import { bytesOf, concatenate, sha256, toHex } from "../../formats/files/bytes.js";
import type { Block, Grid } from "../../math/grid.js";
import { blockCells, blocks } from "../../math/grid.js";
import type { Store } from "../../platform/store.js";
import { replace } from "../../platform/store.js";
import type { Fingerprint } from "../../report/summary.js";
import type { CellData } from "../../solver/cell-layout.js";
import { layersOf } from "../../solver/cell-layout.js";
import type { Mark } from "../../storage/journal.js";
import { toJson } from "../../storage/versioned.js";
import { storedConfig } from "../stored-config.js";

/**
 * A checkpoint is "AHYDROCK", the version and the length of the header as little-endian uint32, the header as JSON, and
 * then the cells of each block. A SHA-256 follows the header (covering all before it) and each block.
 * Version 2 adds, with baryons, a fourth layer to the cells; and n and the gradients to the rows of the surface's journal.
 * Version 3 adds the journal of packed snapshots, and the run's fingerprint.
 */
const VERSION = 3;
const MAGIC = new TextEncoder().encode("AHYDROCK");
const PREAMBLE = 16;
const DIGEST = 32;

export interface CheckpointHeader {
  config: Config;
  warnings: string[];
  progress: Progress;
  marks: Mark[];
  fingerprint?: Fingerprint;
  /** In its place, up to version 2: the SHA-256 of the medium's table, and that of the deposits. */
  medium?: string;
  sources?: string;
  /** The order of the cells in the file. */
  blocks: Block[];
}

export interface Checkpoint extends CheckpointHeader {
  cellsOf(block: Block): Promise<CellData>;
}

/** Newest first. */
export const checkpointNames = (store: Store): string[] =>
  store
    .names()
    .filter((name) => /^checkpoint-\d+\.bin$/.test(name))
    .sort()
    .reverse();

/** Writes a checkpoint, and keeps one before it. */
export async function writeCheckpoint(
  store: Store,
  { setup, solver, progress }: Evolution,
  marks: Mark[],
): Promise<void> {
  const { config, warnings, grid, fingerprint } = setup;
  const header: CheckpointHeader = {
    config,
    warnings,
    progress,
    marks,
    fingerprint,
    blocks: blocks(grid),
  };
  const json = new TextEncoder().encode(toJson(header));
  await replace(store, `checkpoint-${String(progress.steps).padStart(9, "0")}.bin`, async (name) => {
    const add = async (bytes: Uint8Array<ArrayBuffer>): Promise<void> => {
      store.append(name, bytes);
      store.append(name, await sha256(bytes));
    };
    await add(concatenate([MAGIC, bytesOf(Uint32Array.of(VERSION, json.length)), json]));
    for (const block of header.blocks) await add(bytesOf(await solver.read(block, solver.current, true)));
  });
  for (const name of checkpointNames(store).slice(2)) store.remove(name);
}

/** Undefined if any byte of it is damaged. */
export async function readCheckpoint(store: Store, name: string): Promise<Checkpoint | undefined> {
  const size = store.size(name);
  const verified = async (offset: number, length: number): Promise<Uint8Array<ArrayBuffer> | undefined> => {
    if (offset + length + DIGEST > size) return undefined;
    const bytes = store.read(name, offset, length);
    return toHex(await sha256(bytes)) === toHex(store.read(name, offset + length, DIGEST)) ? bytes : undefined;
  };
  if (size < PREAMBLE) return undefined;
  const [version, length] = new Uint32Array(store.read(name, MAGIC.length, 8).buffer);
  const head = await verified(0, PREAMBLE + length);
  if (!head) return undefined;
  if (version > VERSION)
    throw new InputError(`${store.location}/${name}: has version ${version}; this release reads up to ${VERSION}`);
  const header: CheckpointHeader = JSON.parse(new TextDecoder().decode(head.subarray(PREAMBLE)));
  header.config = storedConfig({ ...header, format_version: version }, store.location);
  if (typeof header.progress.opacity === "string") header.progress.opacity = Number.POSITIVE_INFINITY;

  const lengthOf = (block: Block): number =>
    16 * layersOf(header.config.medium) * blockCells(header.config.grid as Grid, block);
  const offsets = new Map<string, number>();
  let offset = head.length + DIGEST;
  for (const block of header.blocks) {
    if (!(await verified(offset, lengthOf(block)))) return undefined;
    offsets.set(`${block.z} ${block.y}`, offset);
    offset += lengthOf(block) + DIGEST;
  }
  return {
    ...header,
    cellsOf: async (block) =>
      new Float32Array(store.read(name, offsets.get(`${block.z} ${block.y}`), lengthOf(block)).buffer),
  };
}
