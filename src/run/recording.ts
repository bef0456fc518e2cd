// What an event leaves behind as it evolves, in journals that a checkpoint can vouch for.

import type { Evolution } from "../evolution/evolution.js";
import { STEPS_AT_ONCE } from "../evolution/evolution.js";
import { appendPart, type FramePart, FrameTaker } from "../evolution/frames.js";
import { begin, type Sink } from "../evolution/loop.js";
import type { SurfaceRows } from "../formats/surface-rows.js";
import { cellCount } from "../math/grid.js";
import { captureMaps, MAP_JOURNALS } from "../observables/maps.js";
import { fieldColumns, packedFields } from "../observables/snapshot.js";
import { JOURNALS, journalFile } from "../output/files.js";
import type { Destination, Journals, Recorded } from "../output/results.js";
import { writeHistory } from "../output/results.js";
import type { Store } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { layersOf } from "../solver/cell-layout.js";
import type { Mark } from "../storage/journal.js";
import { Journal } from "../storage/journal.js";
import { writeCheckpoint } from "./checkpoint/format.js";

/** A lean run keeps up to this many values of a journal in memory until its first checkpoint. */
const LEAN_PATIENCE = 2 ** 22;

export const journalsIn = (store: Store, patience = 0): Journals =>
  Object.fromEntries(JOURNALS.map((name) => [name, new Journal(store, journalFile(name), patience)])) as Journals;

/** Each snapshot stands in a journal and in fields.h5; and there are two checkpoints while a third is written. */
export async function requireRoomFor({ config, grid, medium }: Setup, store: Store): Promise<void> {
  const floats = 2 * config.output.snapshots.length * fieldColumns(medium).width + 3 * 4 * layersOf(medium);
  await store.requireRoom?.(4 * floats * cellCount(grid));
}

/** Maps are kept after the submissions 0, 1, 2, 3, 4, 6, 8, 12, ..., so a long run has few. */
function isMapStep(steps: number): boolean {
  let submissions = steps / STEPS_AT_ONCE;
  while (submissions > 3) submissions /= 2;
  return Number.isInteger(submissions);
}

/** An evolution that streams its surface, snapshots, maps and frames into a store. */
export class Recording implements Recorded, Sink {
  readonly journals: Journals;
  readonly store: Store;
  readonly lean: boolean;
  readonly keepSummary: Destination["keepSummary"];
  readonly holdsSurface = true;
  readonly frames?: FrameTaker;

  /** With `marks`, it goes on from a checkpoint. */
  constructor(
    readonly evolution: Evolution,
    { store, lean = false, keepSummary }: Destination,
    marks?: Mark[],
  ) {
    const settings = evolution.setup.config.output.evolution;
    if (settings?.formats.length)
      this.frames = new FrameTaker(evolution, settings, settings.formats, { resumed: marks !== undefined });
    this.store = store;
    this.lean = lean;
    this.keepSummary = keepSummary;
    this.journals = journalsIn(store, lean ? LEAN_PATIENCE : 0);
    for (const [n, journal] of Object.values(this.journals).entries()) journal.rewind(marks?.[n]);
  }

  static async begin(evolution: Evolution, destination: Destination): Promise<Recording> {
    const recording = new Recording(evolution, destination);
    await begin(evolution, recording);
    return recording;
  }

  takeSurface(rows: SurfaceRows): void {
    this.journals.surface.append(rows);
  }

  takeFrame(part: FramePart): void {
    appendPart(this.journals.frames, part);
  }

  async takeState(isSnapshot: boolean): Promise<void> {
    const { setup, solver, done } = this.evolution;
    if (isSnapshot) for await (const [, values] of packedFields(solver)) this.journals.fields.append(values);
    if (!this.lean && (done || isMapStep(solver.steps)))
      for (const name of MAP_JOURNALS)
        this.journals[name].append(await captureMaps(name, solver, setup.grid, setup.medium));
  }

  async checkpoint(): Promise<void> {
    for await (const rows of this.evolution.solver.surface.read()) this.journals.surface.append(rows);
    const journals = Object.values(this.journals);
    for (const journal of journals) journal.flush();
    await writeCheckpoint(
      this.store,
      this.evolution,
      journals.map((journal) => journal.mark),
    );
    if (!this.lean) await writeHistory(this);
  }
}
