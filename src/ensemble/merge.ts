import { say, warn } from "../cli/terminal.js";
import { toJson } from "../config/parse.js";
import { messageOf, RunError } from "../errors.js";
import { toCsv } from "../formats/csv.js";
import { speciesNames } from "../hadrons/spectra.js";
import { ensembleReport } from "../report/ensemble-report.js";
import { SUMMARY } from "../run/event-run.js";
import type { Summary } from "../run/summary.js";
import { FORMAT_VERSION } from "../storage/hdf5-output.js";
import { writeText } from "../storage/store.js";
import { readVersioned } from "../storage/versioned.js";
import { centralityClasses, DEFAULT_EDGES } from "./centrality.js";
import { type EventRow, eventRow } from "./event-row.js";
import { EnsembleFolder, FAILURE } from "./folder.js";
import { formatEvents } from "./ranges.js";

export function readEventRow(folder: EnsembleFolder, event: number, species: string[] = []): EventRow {
  const store = folder.event(event);
  try {
    if (store.has(SUMMARY)) return eventRow(event, species, readVersioned<Summary>(store, SUMMARY));
    return eventRow(
      event,
      species,
      undefined,
      store.has(FAILURE) ? readVersioned<{ format_version: number; error: string }>(store, FAILURE).error : undefined,
    );
  } catch (error) {
    return eventRow(event, species, undefined, messageOf(error));
  }
}

/** Writes the ensemble's table, classes and report from whatever events it has. Returns whether it has them all. */
export function merge(folder: EnsembleFolder): Promise<boolean> {
  return folder.exclusively(async () => {
    const { config, events } = folder.manifest();
    const species = speciesNames(config.spectra);
    const rows = events.map((event) => readEventRow(folder, event, species));
    const where = (test: (row: EventRow) => boolean): number[] => rows.filter(test).map((row) => row.event);
    const [finished, failed, missing] = ["finished", "failed", "missing"].map((status) =>
      where((row) => row.status === status),
    );
    const about = (list: number[], text: string): string[] =>
      list.length > 0
        ? [`${list.length} of ${rows.length} events ${text}: ${formatEvents(list).replace(/^(.{200}).+/, "$1...")}`]
        : [];
    const warnings = [
      ...about(missing, "are missing, which biases the centrality classes"),
      ...about(failed, "failed, which biases the centrality classes"),
      ...about(
        where((row) => row.touched_boundary === 1),
        "reached the edge of the grid",
      ),
      ...(config.spectra
        ? []
        : ["the configuration has no [spectra] section, so there are no yields or flow to sum by centrality"]),
    ];
    const classes = centralityClasses(rows, species, config.ensemble?.centrality ?? DEFAULT_EDGES);
    const counts = { events: rows.length, finished: finished.length, failed: failed.length, missing: missing.length };
    const complete = finished.length === rows.length;

    await writeText(folder, "events.csv", toCsv(rows));
    if (classes.length > 0) await writeText(folder, "centrality.csv", toCsv(classes));
    await writeText(folder, "report.html", ensembleReport(config, counts, classes, warnings));
    const lists = { failed_events: failed, missing_events: missing };
    await writeText(
      folder,
      SUMMARY,
      toJson({
        format_version: FORMAT_VERSION,
        status: complete ? "finished" : "incomplete",
        ...counts,
        ...lists,
        warnings,
        classes,
        config,
      }),
    );
    warnings.forEach(warn);
    say(`${finished.length} of ${rows.length} events finished; results: ${folder.location} (open report.html)`);
    return complete;
  });
}

export async function mergeCommand(path: string): Promise<void> {
  const folder = new EnsembleFolder(path);
  folder.manifest();
  if (!(await merge(folder)))
    throw new RunError("the ensemble is incomplete; repeat its `ahydro ensemble` command to run what is missing");
}
