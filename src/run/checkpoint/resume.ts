import { InputError } from "../../errors.js";
import { Evolution } from "../../evolution/evolution.js";
import { bytesOf, sha256, toHex } from "../../formats/files/bytes.js";
import type { Gpu } from "../../gpu/device.js";
import { loadSources, type Sources } from "../../initial/sources.js";
import type { Grid } from "../../math/grid.js";
import type { Destination } from "../../output/results.js";
import type { Fingerprint } from "../../report/summary.js";
import { requireSameInputs } from "../../setup/fingerprint.js";
import { buildMatter, type Matter } from "../../setup/matter.js";
import type { Setup } from "../../setup/setup.js";
import type { Tuning } from "../../solver/context.js";
import { journalsIn, Recording } from "../recording.js";
import type { Checkpoint } from "./format.js";
import { checkpointNames, readCheckpoint } from "./format.js";

const mediumDigest = async (table: Float32Array<ArrayBuffer>): Promise<string> => toHex(await sha256(bytesOf(table)));

const sourcesDigest = async (sources?: Sources): Promise<string | undefined> =>
  sources &&
  toHex(
    await sha256(
      bytesOf(
        Float64Array.from(sources.deposits.flatMap(({ time, position, momentum }) => [time, ...position, ...momentum])),
      ),
    ),
  );

/** Up to version 2, a checkpoint knew only these two of its inputs. */
async function changedBefore3({ config, medium, sources }: Checkpoint, setup: Setup): Promise<string | undefined> {
  const isTable = config.medium.eos === "table" || config.medium.eos === "neos";
  if (medium && isTable && medium !== (await mediumDigest(setup.medium.table))) return config.medium.file;
  return sources && sources !== (await sourcesDigest(setup.sources)) ? config.source?.file : undefined;
}

const CANNOT_GO_ON = "the run cannot go on from its checkpoint";

/** What a checkpoint's run was set up with. Its input files must still say the same. */
async function setupOf(checkpoint: Checkpoint, name: string, { matter, fingerprint: now }: Resumed): Promise<Setup> {
  const { config, warnings, fingerprint = now } = checkpoint;
  if (fingerprint.release === now.release && fingerprint.settings !== now.settings)
    throw new InputError(
      `${name}: belongs to a run of a different configuration; remove it, or start again with --force`,
    );
  requireSameInputs(fingerprint, now.inputs, config, CANNOT_GO_ON);
  const { medium, gas } = matter ?? (await buildMatter(config, name));
  const setup = {
    config,
    grid: config.grid as Grid,
    medium,
    gas,
    sources: await loadSources(config),
    fingerprint,
    warnings,
  };
  const changed = await changedBefore3(checkpoint, setup);
  if (changed) throw new InputError(`${changed}: has changed since the run began, so ${CANNOT_GO_ON}`);
  return setup;
}

/** What is known of an event, checkpoint or not. */
export interface Resumed {
  /** Of its settings and inputs as they are now. */
  fingerprint: Fingerprint;
  /** What it shares with the other events of its ensemble. */
  matter?: Matter;
}

/** From the newest checkpoint that is whole; undefined if there is none. */
export async function resumeRecording(
  destination: Destination & Tuning & Resumed,
  gpu: Gpu,
  warn: (message: string) => void,
): Promise<Recording | undefined> {
  const { store } = destination;
  for (const name of checkpointNames(store)) {
    const checkpoint = await readCheckpoint(store, name);
    const journals = Object.values(journalsIn(store));
    if (!checkpoint?.marks.every((mark, n) => journals[n].holds(mark))) {
      warn(`${store.location}/${name} is damaged, or the results before it are; falling back`);
      store.remove(name);
      continue;
    }
    const evolution = await Evolution.restore(
      await setupOf(checkpoint, `${store.location}/${name}`, destination),
      gpu,
      checkpoint.progress,
      checkpoint.cellsOf,
      destination,
    );
    return new Recording(evolution, destination, checkpoint.marks);
  }
  return undefined;
}
