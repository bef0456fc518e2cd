import { InputError } from "../../errors.js";
import { Evolution } from "../../evolution/evolution.js";
import type { Gpu } from "../../gpu/device.js";
import { loadSources } from "../../initial/sources.js";
import type { Grid } from "../../math/grid.js";
import type { Destination } from "../../output/results.js";
import { buildMatter } from "../../setup/matter.js";
import type { Setup } from "../../setup/setup.js";
import type { Tuning } from "../../solver/context.js";
import { journalsIn, Recording } from "../recording.js";
import type { Checkpoint } from "./format.js";
import { checkpointNames, mediumDigest, readCheckpoint, sourcesDigest } from "./format.js";

/** What a checkpoint's run was set up with. Its input files must still say the same. */
async function setupOf(checkpoint: Checkpoint, name: string): Promise<Setup> {
  const { config, warnings } = checkpoint;
  const { medium, gas } = await buildMatter(config, name);
  const sources = await loadSources(config);
  const changed = (file?: string): InputError =>
    new InputError(`${file}: has changed since the run began, so the run cannot go on from its checkpoint`);
  if (config.medium.eos === "table" && (await mediumDigest(medium.table)) !== checkpoint.medium)
    throw changed(config.medium.file);
  if (config.source?.file && (await sourcesDigest(sources)) !== checkpoint.sources) throw changed(config.source.file);
  return { config, grid: config.grid as Grid, medium, gas, sources, warnings };
}

/** From the newest checkpoint that is whole; undefined if there is none. */
export async function resumeRecording(
  destination: Destination & Tuning,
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
      await setupOf(checkpoint, name),
      gpu,
      checkpoint.progress,
      checkpoint.cellsOf,
      destination,
    );
    return new Recording(evolution, destination, checkpoint.marks);
  }
  return undefined;
}
