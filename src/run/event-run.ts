import { toJson, toToml } from "../config/parse.js";
import { InputError } from "../errors.js";
import { toCsv } from "../formats/csv.js";
import type { Gpu } from "../gpu/device.js";
import { blocks, type Grid } from "../math/grid.js";
import { captureMaps } from "../observables/maps.js";
import { unpackCells } from "../observables/snapshot.js";
import { coronaElements } from "../observables/surface.js";
import { runReport } from "../report/run-report.js";
import type { Tuning } from "../solver/context.js";
import { Journal } from "../storage/journal.js";
import { type Store, temporary, writeText } from "../storage/store.js";
import { checkpointNames, mediumDigest, readCheckpoint, writeCheckpoint } from "./checkpoint.js";
import { BATCH, Evolution } from "./evolution.js";
import { buildMedium } from "./setup.js";
import { type Summary, summarise } from "./summary.js";
import { writeFields } from "./write-fields.js";
import { type SurfaceResults, writeSurface } from "./write-surface.js";

export const SUMMARY = "summary.json";
/** What a run was asked to do; it exists from the first moment until the summary does. */
export const REQUEST = "run.json";
const JOURNALS = ["surface.part", "snapshots.part", "maps.part"];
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
  "report.html",
  "resolved.toml",
];

const isWorkFile = (name: string): boolean =>
  name === REQUEST ||
  JOURNALS.includes(name) ||
  /^checkpoint-\d+\.bin(\.tmp)?$/.test(name) ||
  [REQUEST, ...RESULTS].map(temporary).includes(name);

/** Whether a run writes a file of this name. Nothing else in its folder is ever touched. */
export const isRunFile = (name: string): boolean => RESULTS.includes(name) || isWorkFile(name);

export function removeWorkFiles(store: Store): void {
  for (const name of store.names().filter(isWorkFile)) store.remove(name);
}

/** Maps are kept at the batch counts 0, 1, 2, 3, 4, 6, 8, 12, ..., so a long run has few. */
const isMapStep = (steps: number): boolean => steps % BATCH === 0 && /^(0|11?0*)$/.test((steps / BATCH).toString(2));

/** An evolution that streams into a store, and turns what it streamed into the result files. */
export class EventRun {
  private readonly journals: Journal[];

  private constructor(
    readonly evolution: Evolution,
    private readonly store: Store,
  ) {
    this.journals = JOURNALS.map((name) => new Journal(store, name));
  }

  static async begin(evolution: Evolution, store: Store): Promise<EventRun> {
    const run = new EventRun(evolution, store);
    const { setup, solver } = evolution;
    for (const journal of run.journals) journal.rewind();
    for (const block of setup.config.freezeout.emit_corona ? blocks(setup.grid) : []) {
      const fields = unpackCells(await solver.read(block), setup.medium);
      run.journals[0].append(
        coronaElements(
          fields,
          setup.grid,
          block,
          solver.time,
          solver.context.vacuumEnergy,
          solver.context.freezeoutEnergy,
        ),
      );
    }
    await run.capture();
    return run;
  }

  /** From the newest checkpoint that is whole; undefined if there is none. */
  static async resume(
    store: Store,
    gpu: Gpu,
    warn: (message: string) => void,
    tuning?: Tuning,
  ): Promise<EventRun | undefined> {
    for (const name of checkpointNames(store)) {
      const checkpoint = await readCheckpoint(store, name);
      if (!checkpoint || !JOURNALS.every((journal, n) => new Journal(store, journal).holds(checkpoint.marks[n]))) {
        warn(`${store.location}/${name} is damaged, or the results before it are; falling back`);
        store.remove(name);
        continue;
      }
      const { config, warnings, progress, marks } = checkpoint;
      const medium = await buildMedium(config, name);
      if (config.medium.eos === "table" && (await mediumDigest(medium.table)) !== checkpoint.medium) {
        throw new InputError(
          `${config.medium.file}: has changed since the run began, so the run cannot go on from its checkpoint`,
        );
      }
      const setup = { config, grid: config.grid as Grid, medium, warnings };
      const run = new EventRun(await Evolution.restore(setup, gpu, progress, checkpoint.cellsOf, tuning), store);
      for (const [n, journal] of run.journals.entries()) journal.rewind(marks[n]);
      return run;
    }
    return undefined;
  }

  private async capture(): Promise<void> {
    const { setup, solver, done } = this.evolution;
    const [, snapshots, maps] = this.journals;
    for (const block of setup.config.output.snapshots.includes(solver.time) ? blocks(setup.grid) : [])
      snapshots.append(await solver.read(block));
    if (done || isMapStep(solver.steps)) maps.append(await captureMaps(solver, setup.grid, setup.medium));
  }

  /** One batch of at most `limit` steps. */
  async advance(limit?: number): Promise<void> {
    const before = this.evolution.progress.steps;
    this.journals[0].append(await this.evolution.advance(limit));
    if (this.evolution.progress.steps > before) await this.capture();
  }

  private writeHistory(): Promise<void> {
    return writeText(this.store, "history.csv", toCsv(this.evolution.progress.history.rows));
  }

  async checkpoint(): Promise<void> {
    for (const journal of this.journals) journal.flush();
    await writeCheckpoint(
      this.store,
      this.evolution,
      this.journals.map((journal) => journal.mark),
    );
    await this.writeHistory();
  }

  /** Writes the results. The summary comes last: where it exists, all else does. `onProgress` may throw, to stop. */
  async finish(
    onProgress: (share: number) => void | Promise<void> = () => {},
  ): Promise<{ summary: Summary; spectra: SurfaceResults["spectra"] }> {
    const { store, evolution } = this;
    const { setup, solver, progress } = evolution;
    const [elements, snapshots, maps] = this.journals;
    const { device } = solver.context.gpu;
    await this.writeHistory();
    await writeText(store, "resolved.toml", toToml(setup.config));
    await writeFields(store, setup, device, snapshots);
    const surface = await writeSurface(store, setup, device, elements, onProgress);
    const summary = summarise(evolution, surface);
    await writeText(
      store,
      "report.html",
      runReport(summary, progress.history.rows, setup.grid, maps.read(0, maps.mark.floats), surface.spectra),
    );
    await writeText(store, SUMMARY, toJson(summary));
    removeWorkFiles(store);
    return { summary, spectra: surface.spectra };
  }
}
