// From a finished evolution and its journals to the files of an event.

import { toToml } from "../config/parse.js";
import { InputError } from "../errors.js";
import type { Evolution } from "../evolution/evolution.js";
import { type Surface, type SurfaceRows, surfaceFrom } from "../formats/surface-rows.js";
import { toCsv } from "../formats/tables/csv.js";
import { accountOf } from "../hadrons/gas/account.js";
import type { Pause } from "../hadrons/gas/surface-integral.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import { MAP_JOURNALS, seriesIn } from "../observables/maps.js";
import type { Store } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import { runReport } from "../report/run-report.js";
import type { Summary } from "../report/summary.js";
import type { Solver } from "../solver/solver.js";
import type { Journal } from "../storage/journal.js";
import { toJson } from "../storage/versioned.js";
import { type Emission, emit, writeTables } from "./emission.js";
import type { JOURNALS } from "./files.js";
import { removeWorkFiles, SUMMARY } from "./files.js";
import { summarise, withEmission } from "./summary.js";
import { writeOwnEvolution } from "./write-evolution.js";
import { writeFields } from "./write-fields.js";
import { writeJetData, writeMusicEvolution } from "./write-foreign-evolution.js";
import { writeForeignSurfaces, writeSurface } from "./write-surface.js";

export type Journals = Record<(typeof JOURNALS)[number], Journal>;

export interface Destination {
  store: Store;
  /** Writes only the summary, and the files that the configuration asks for by name. */
  lean?: boolean;
  /** Takes the summary, in place of its file. */
  keepSummary?(summary: Summary): void;
}

export interface Recorded extends Destination {
  evolution: Evolution;
  journals: Journals;
}

export const writeHistory = ({ store, evolution }: Recorded): Promise<void> =>
  writeText(store, "history.csv", toCsv(evolution.progress.history.rows));

/** What a checkpoint has put into the journal, and then what is still on the device. */
function surfaceIn(journal: Journal, { surface, context: { rows: layout } }: Solver): Surface {
  const { width } = layout;
  const read = (first: number, count: number): SurfaceRows => journal.read(first * width, count * width);
  return surfaceFrom([{ count: journal.mark.floats / width, read }, ...surface.pieces], layout);
}

async function writeFrames({ store, evolution, journals: { frames } }: Recorded, pause: Pause): Promise<void> {
  const { setup, solver } = evolution;
  const formats = setup.config.output.evolution?.formats ?? [];
  if (formats.includes("hdf5")) await writeOwnEvolution(store, setup, solver.context.gpu.device, frames, pause);
  if (formats.includes("music")) await writeMusicEvolution(store, setup, frames, pause);
  if (formats.includes("jetscape")) await writeJetData(store, setup, frames, pause);
}

/** The summary comes last: where it exists, all else does. */
export async function writeResults(
  recorded: Recorded,
  pause: Pause = () => {},
  { signal, onSurface }: { signal?: AbortSignal; onSurface?(surface: Surface): unknown } = {},
): Promise<{ summary: Summary; spectra?: SpectraTables }> {
  const { store, evolution, journals, lean } = recorded;
  const { setup, solver, progress } = evolution;
  const { snapshots, fields } = journals;
  const { device } = solver.context.gpu;
  const surface = surfaceIn(journals.surface, solver);
  let unmatched: number | undefined;
  if (!lean) {
    await writeHistory(recorded);
    await writeText(store, "resolved.toml", toToml(setup.config));
    unmatched = await writeSurface(store, setup, device, surface, pause);
  }
  if (!lean || snapshots.mark.floats + fields.mark.floats > 0) await writeFields(store, setup, device, journals);
  await writeForeignSurfaces(store, setup, device, surface);
  await writeFrames(recorded, pause);
  const fluid = summarise(evolution, {
    elements: surface.count,
    unmatched,
    sums: await accountOf(device, surface, setup.grid),
  });
  let emission: Emission = {};
  let refusal: InputError | undefined;
  try {
    emission = await emit(store, surface, setup, device, progress.initial, pause, signal);
    await onSurface?.(surface);
  } catch (error) {
    // Other settings of the hadrons can mend this, so the fluid is kept.
    if (lean || !(error instanceof InputError)) throw error;
    refusal = new InputError(
      `${error.message}. The fluid is kept: sample it with \`ahydro hadrons ${store.location} --out DIR --set ...\``,
    );
    Object.assign(fluid, { status: "failed", error: fluid.error ?? refusal.message, fluid_finished: !fluid.error });
  }
  const { spectra } = emission;
  const summary = withEmission(fluid, emission);
  if (!lean) {
    const maps = MAP_JOURNALS.flatMap((name) =>
      seriesIn(name, journals[name].read(0, journals[name].mark.floats), setup.grid, setup.medium),
    );
    const shown = { history: progress.history.rows, maps };
    await writeTables(store, summary, spectra);
    await writeText(store, "report.html", runReport(summary, spectra, shown));
  }
  if (recorded.keepSummary) recorded.keepSummary(summary);
  else await writeText(store, SUMMARY, toJson(summary));
  removeWorkFiles(store);
  if (refusal) throw refusal;
  return { summary, spectra };
}
