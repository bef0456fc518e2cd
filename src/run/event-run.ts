import { toToml } from "../config/parse.js";
import { InputError } from "../errors.js";
import { toCsv } from "../formats/csv.js";
import type { Surface } from "../formats/surface-rows.js";
import { ELEMENT } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import type { Pause } from "../hadrons/particlise.js";
import type { SpectraTables } from "../hadrons/spectra.js";
import { loadSources } from "../initial/sources.js";
import { blocks, type Grid } from "../math/grid.js";
import { captureMaps } from "../observables/maps.js";
import { type Store, writeText } from "../platform/store.js";
import { runReport } from "../report/run-report.js";
import type { Summary } from "../report/summary.js";
import type { Tuning } from "../solver/context.js";
import { Journal } from "../storage/journal.js";
import { toJson } from "../storage/versioned.js";
import { checkpointNames, mediumDigest, readCheckpoint, sourcesDigest, writeCheckpoint } from "./checkpoint.js";
import { emit, writeTables } from "./emission.js";
import { BATCH, Evolution } from "./evolution.js";
import { JOURNALS, journalFile, removeWorkFiles, SUMMARY } from "./files.js";
import { appendPart, FrameTaker } from "./frames.js";
import { buildMatter } from "./matter.js";
import { summarise, withEmission } from "./summary.js";
import { writeOwnEvolution } from "./write-evolution.js";
import { writeFields } from "./write-fields.js";
import { writeJetData, writeMusicEvolution } from "./write-foreign-evolution.js";
import { writeForeignSurfaces, writeSurface } from "./write-surface.js";

type Journals = Record<(typeof JOURNALS)[number], Journal>;

/** A lean run keeps up to this many values of a journal in memory until its first checkpoint. */
const LEAN_PATIENCE = 2 ** 22;

const journalsIn = (store: Store, patience = 0): Journals =>
  Object.fromEntries(JOURNALS.map((name) => [name, new Journal(store, journalFile(name), patience)])) as Journals;

/** Maps are kept at the batch counts 0, 1, 2, 3, 4, 6, 8, 12, ..., so a long run has few. */
function isMapStep(steps: number): boolean {
  let batches = steps / BATCH;
  while (batches > 3) batches /= 2;
  return Number.isInteger(batches);
}

/** An evolution that streams into a store, and turns what it streamed into the result files. */
export class EventRun {
  private readonly journals: Journals;
  private readonly frames?: FrameTaker;

  private constructor(
    readonly evolution: Evolution,
    private readonly store: Store,
    /** Writes only the summary, and the files that the configuration asks for by name. */
    private readonly lean: boolean,
    { resumed = false } = {},
  ) {
    const settings = evolution.setup.config.output.evolution;
    if (settings?.formats.length) this.frames = new FrameTaker(evolution, settings, settings.formats, { resumed });
    this.journals = journalsIn(store, lean ? LEAN_PATIENCE : 0);
  }

  static async begin(evolution: Evolution, store: Store, { lean = false } = {}): Promise<EventRun> {
    const run = new EventRun(evolution, store, lean);
    for (const journal of Object.values(run.journals)) journal.rewind();
    for await (const rows of evolution.corona()) run.journals.surface.append(rows);
    await run.capture();
    return run;
  }

  /** From the newest checkpoint that is whole; undefined if there is none. */
  static async resume(
    { store, lean = false }: { store: Store; lean?: boolean },
    gpu: Gpu,
    warn: (message: string) => void,
    tuning?: Tuning,
  ): Promise<EventRun | undefined> {
    for (const name of checkpointNames(store)) {
      const checkpoint = await readCheckpoint(store, name);
      const journals = Object.values(journalsIn(store));
      if (!checkpoint?.marks.every((mark, n) => journals[n].holds(mark))) {
        warn(`${store.location}/${name} is damaged, or the results before it are; falling back`);
        store.remove(name);
        continue;
      }
      const { config, warnings, progress, marks } = checkpoint;
      const { medium, gas } = await buildMatter(config, name);
      const sources = await loadSources(config);
      const changed = (file?: string): InputError =>
        new InputError(`${file}: has changed since the run began, so the run cannot go on from its checkpoint`);
      if (config.medium.eos === "table" && (await mediumDigest(medium.table)) !== checkpoint.medium)
        throw changed(config.medium.file);
      if (config.source?.file && (await sourcesDigest(sources)) !== checkpoint.sources)
        throw changed(config.source.file);
      const setup = { config, grid: config.grid as Grid, medium, gas, sources, warnings };
      const evolution = await Evolution.restore(setup, gpu, progress, checkpoint.cellsOf, tuning);
      const run = new EventRun(evolution, store, lean, { resumed: true });
      for (const [n, journal] of Object.values(run.journals).entries()) journal.rewind(marks[n]);
      return run;
    }
    return undefined;
  }

  private async capture(): Promise<void> {
    const { setup, solver, done } = this.evolution;
    const { snapshots, maps } = this.journals;
    if (setup.config.output.snapshots.includes(solver.time)) {
      for (const block of blocks(setup.grid)) snapshots.append(await solver.read(block));
    }
    for await (const part of this.frames?.take() ?? []) appendPart(this.journals.frames, part);
    if (!this.lean && (done || isMapStep(solver.steps)))
      maps.append(await captureMaps(solver, setup.grid, setup.medium));
  }

  /** One batch of at most `limit` steps. */
  async advance(limit?: number): Promise<void> {
    const before = this.evolution.progress.steps;
    this.journals.surface.append(await this.evolution.advance(limit, { pause: this.frames?.due }));
    if (this.evolution.progress.steps > before) await this.capture();
  }

  private writeHistory(): Promise<void> {
    return writeText(this.store, "history.csv", toCsv(this.evolution.progress.history.rows));
  }

  async checkpoint(): Promise<void> {
    const journals = Object.values(this.journals);
    for (const journal of journals) journal.flush();
    await writeCheckpoint(
      this.store,
      this.evolution,
      journals.map((journal) => journal.mark),
    );
    if (!this.lean) await this.writeHistory();
  }

  private get surface(): Surface {
    const journal = this.journals.surface;
    return {
      count: journal.mark.floats / ELEMENT.width,
      rows: (first, count) => journal.read(first * ELEMENT.width, count * ELEMENT.width),
    };
  }

  private async writeFrames(device: GPUDevice, pause: Pause): Promise<void> {
    const { store } = this;
    const { setup } = this.evolution;
    const { frames } = this.journals;
    const formats = setup.config.output.evolution?.formats ?? [];
    if (formats.includes("hdf5")) await writeOwnEvolution(store, setup, device, frames, pause);
    if (formats.includes("music")) await writeMusicEvolution(store, setup, frames, pause);
    if (formats.includes("jetscape")) await writeJetData(store, setup, frames, pause);
  }

  /** Writes the results. The summary comes last: where it exists, all else does. */
  async finish(pause: Pause = () => {}): Promise<{ summary: Summary; spectra?: SpectraTables }> {
    const { store, evolution, surface, lean } = this;
    const { setup, solver, progress } = evolution;
    const { snapshots, maps } = this.journals;
    const { device } = solver.context.gpu;
    let unmatched: number | undefined;
    if (!lean) {
      await this.writeHistory();
      await writeText(store, "resolved.toml", toToml(setup.config));
      unmatched = await writeSurface(store, setup, device, surface, pause);
    }
    if (!lean || snapshots.mark.floats > 0) await writeFields(store, setup, device, snapshots);
    await writeForeignSurfaces(store, setup, surface);
    await this.writeFrames(device, pause);
    const emission = await emit(store, surface, setup, device, progress.initial.impact_parameter, pause);
    const { spectra } = emission;
    const summary = withEmission(summarise(evolution, { elements: surface.count, unmatched }), emission);
    if (!lean) {
      await writeTables(store, emission);
      await writeText(
        store,
        "report.html",
        runReport(summary, spectra, { history: progress.history.rows, maps: maps.read(0, maps.mark.floats) }),
      );
    }
    await writeText(store, SUMMARY, toJson(summary));
    removeWorkFiles(store);
    return { summary, spectra };
  }
}
