import type { Config } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import { toCsv } from "../formats/csv.js";
import { writeText } from "../platform/store.js";
import { ensembleReport } from "../report/ensemble-report.js";
import type { ClassRow } from "../report/summary.js";
import type { Controls } from "../run/controls.js";
import { SUMMARY } from "../run/files.js";
import { writeVersioned } from "../storage/versioned.js";
import { centralityClasses, DEFAULT_EDGES } from "./centrality.js";
import type { EventRow } from "./event-row.js";
import { eventRow } from "./event-row.js";
import type { EnsembleFolder } from "./folder.js";
import { listEvents } from "./ranges.js";

/** The summary.json of an ensemble. */
export interface EnsembleSummary {
  status: "finished" | "incomplete";
  events: number;
  finished: number;
  failed: number;
  missing: number;
  failed_events: number[];
  missing_events: number[];
  warnings: string[];
  classes: ClassRow[];
  config: Config;
}

/** Writes the ensemble's table, classes and report from whatever events it has. */
export async function merge(folder: EnsembleFolder, controls: Controls = {}): Promise<EnsembleSummary> {
  folder.manifest();
  return folder.inTurn(async () => {
    const { root } = folder;
    const { config, events } = folder.manifest();
    const species = speciesNames(config.spectra);
    const rows = events.map((event) => {
      const { summary, error } = folder.outcome(event);
      return eventRow(event, species, summary, error);
    });
    const where = (test: (row: EventRow) => boolean): number[] => rows.filter(test).map((row) => row.event);
    const [finished, failed, missing] = ["finished", "failed", "missing"].map((status) =>
      where((row) => row.status === status),
    );
    const about = (list: number[], text: string): string[] =>
      list.length > 0 ? [`${list.length} of ${rows.length} events ${text}: ${listEvents(list)}`] : [];
    const warnings = [
      ...about(missing, "are missing, which biases the centrality classes"),
      ...about(failed, "failed, which biases the centrality classes"),
      ...about(
        where((row) => row.touched_boundary === 1),
        "reached the edge of the grid",
      ),
    ];
    if (!config.spectra)
      warnings.push("the configuration has no [spectra] section, so there are no yields or flow to sum by centrality");
    const classes = centralityClasses(rows, species, config.ensemble?.centrality ?? DEFAULT_EDGES);
    const counts = { events: rows.length, finished: finished.length, failed: failed.length, missing: missing.length };
    const summary: EnsembleSummary = {
      status: finished.length === rows.length ? "finished" : "incomplete",
      ...counts,
      failed_events: failed,
      missing_events: missing,
      warnings,
      classes,
      config,
    };
    await writeText(root, "events.csv", toCsv(rows));
    if (classes.length > 0) await writeText(root, "centrality.csv", toCsv(classes));
    await writeText(root, "report.html", ensembleReport(config, counts, classes, warnings));
    await writeVersioned(root, SUMMARY, summary);
    for (const warning of warnings) controls.onWarning?.(warning);
    controls.onMessage?.(
      `${finished.length} of ${rows.length} events finished; results: ${root.location} (open report.html)`,
    );
    return summary;
  });
}
