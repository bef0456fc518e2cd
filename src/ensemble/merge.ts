// From the events' records to the tables of an ensemble. Records are read one at a time, and none is kept.

import type { Centrality } from "../config/ensemble.js";
import { radiationOf } from "../config/radiation.js";
import type { Config } from "../config/schema.js";
import { needsHadronGas } from "../config/schema.js";
import { InputError } from "../errors.js";
import { csvLine, toCsv } from "../formats/tables/csv.js";
import { OPACITY_CAVEAT } from "../observables/opacity.js";
import { SUMMARY } from "../output/files.js";
import { BOUNDARY_WARNING } from "../output/summary.js";
import { type Folder, replace, writeText } from "../platform/store.js";
import { ensembleReport } from "../report/ensemble-report.js";
import type { ClassPoint, EnsembleSummary, ObservableRow } from "../report/summary.js";
import type { Controls } from "../run/controls.js";
import { writeHdf5 } from "../storage/hdf5-output.js";
import { writeVersioned } from "../storage/versioned.js";
import { type CentralityClass, classAt, classify } from "./classes.js";
import { eventColumns, type ListedEvent } from "./event-columns.js";
import { EventsFile } from "./events-file.js";
import type { EnsembleFolder } from "./folder.js";
import { listEvents } from "./ranges.js";
import { differenceFrom, hasStaleInput } from "./study.js";
import { WarningKinds } from "./warning-kinds.js";

interface MergeOptions extends Controls {
  /** In place of the configuration's. */
  classes?: Centrality[];
  onCurves?(points: ClassPoint[]): void;
}

/** The events that deserve a word. */
type Noted = Record<"missing" | "failed" | "touched" | "limited" | "outdated" | "stale", number[]>;

function warningsOf(
  config: Config,
  total: number,
  remarks: Noted,
  classes: CentralityClass[],
  said: WarningKinds,
): string[] {
  const about = (list: number[], text: string): string[] =>
    list.length > 0 ? [`${list.length} of ${total} events ${text}: ${listEvents(list)}`] : [];
  const warnings = [
    ...about(remarks.missing, "are missing, which biases the centrality classes"),
    ...about(remarks.failed, "failed, which biases the centrality classes"),
    ...about(remarks.stale, "ran from input files that have changed since"),
    ...about(remarks.touched, "reached the edge of the grid"),
    ...about(remarks.limited, "had a safeguard act on hot cells"),
    ...about(
      remarks.outdated,
      "have the first release's spectra, which do not conserve energy; `ahydro hadrons` computes them again",
    ),
    ...said.describe(total, "events"),
  ];
  const transparent = classes
    .filter((one) => one.transparent > 0)
    .map(({ range, transparent, events }) => `${range.join("-")}% (${transparent} of ${events} events)`);
  if (transparent.length > 0) warnings.push(`the opacity is low in ${transparent.join(", ")}; ${OPACITY_CAVEAT}`);
  if (!config.spectra && !config.hadrons && !config.polarisation && !radiationOf(config))
    warnings.push(
      "the configuration has neither [hadrons] nor [spectra], so there are no yields or flow to sum by centrality",
    );
  return warnings;
}

/** These warnings of an event are counted apart, or are usual in an ensemble. */
const isCountedApart = (warning: string): boolean =>
  warning === BOUNDARY_WARNING || /opacity|safeguard acted|nothing is above/.test(warning);

/** Whether the file had to be written. */
async function update(folder: Folder, name: string, text: string): Promise<boolean> {
  if (folder.has(name) && new TextDecoder().decode(folder.read(name)) === text) return false;
  await writeText(folder, name, text);
  return true;
}

const COMPARISON = "comparison.csv";

async function mergeLocked(folder: EnsembleFolder, controls: MergeOptions): Promise<EnsembleSummary> {
  const { root } = folder;
  const study = folder.manifest();
  const { config, events } = study;
  const { classes, centralityOf, weightOf, warnings } = await classify(folder, config, events, controls.classes);
  const remarks: Noted = { missing: [], failed: [], touched: [], limited: [], outdated: [], stale: [] };
  const said = new WarningKinds();
  const releases = new Map<string, number>();

  const walk = async (scratch: string, file?: EventsFile): Promise<void> => {
    const columns = eventColumns(config);
    let text = csvLine(columns.map(([name]) => name));
    for await (const { event, record, error } of folder.outcomes(events)) {
      const centrality = centralityOf(event, record);
      const status = record?.facts.status ?? (error === undefined ? "missing" : "failed");
      const listed: ListedEvent = { event, status, centrality, error, facts: record?.facts, sums: record?.sums };
      text += csvLine(columns.map(([, of]) => of(listed)));
      if (text.length > 2 ** 18 || event === events.at(-1)) {
        root.append(scratch, new TextEncoder().encode(text));
        text = "";
      }
      if (status !== "finished") remarks[status].push(event);
      if (!record) continue;
      const { facts } = record;
      const difference = differenceFrom(study, event, facts);
      if (difference)
        throw new InputError(
          `${folder.event(event).location}: is an event of ${difference}, not of this ensemble; remove it, or run it again with --force --events ${event}`,
        );
      if (config.initial.file && (await hasStaleInput(config, event, facts))) remarks.stale.push(event);
      releases.set(facts.ahydro_version, (releases.get(facts.ahydro_version) ?? 0) + 1);
      if (facts.touched_boundary) remarks.touched.push(event);
      if (facts.status !== "finished") continue;
      if (facts.safeguards.limited_hot_cells) remarks.limited.push(event);
      if (facts.spectra && !facts.spectra_distribution && needsHadronGas(config)) remarks.outdated.push(event);
      said.add(
        event,
        facts.warnings.filter((warning) => !isCountedApart(warning)),
      );
      file?.add({ event, centrality, record });
      const own = classAt(classes, centrality);
      own?.add(record, weightOf(record, own.range));
    }
    file?.close(classes);
  };
  const { hadrons } = config;
  await replace(root, "events.csv", (scratch) =>
    hadrons
      ? writeHdf5(root, "events.h5", (file) => walk(scratch, new EventsFile(file, hadrons, events.length)))
      : walk(scratch),
  );

  const finished = events.length - remarks.failed.length - remarks.missing.length;
  const summary: EnsembleSummary = {
    status: finished === events.length ? "finished" : "incomplete",
    events: events.length,
    finished,
    failed: remarks.failed.length,
    missing: remarks.missing.length,
    failed_events: remarks.failed,
    missing_events: remarks.missing,
    releases: Object.fromEntries(releases),
    warnings: [...warningsOf(config, events.length, remarks, classes, said), ...warnings],
    classes: classes.flatMap((one) => one.thermalRows()),
    observables: byObservable(classes.flatMap((one) => one.observables())),
    config,
  };
  const curves = classes.flatMap((one) => one.points());
  controls.onCurves?.(curves);
  const tables = {
    "centrality.csv": summary.classes,
    "observables.csv": summary.observables,
    "differential.csv": curves,
  };
  let changed = false;
  for (const [name, rows] of Object.entries(tables))
    if (rows.length > 0) changed = (await update(root, name, toCsv(rows))) || changed;
    else root.remove(name);
  // A comparison, and the report that shows it, hold for as long as the numbers do.
  if (changed && root.has(COMPARISON)) {
    root.remove(COMPARISON);
    controls.onMessage?.(
      "the results have changed, so the comparison with data is removed; run `ahydro compare` again",
    );
  }
  if (!root.has(COMPARISON)) await writeText(root, "report.html", ensembleReport(summary, curves));
  await writeVersioned(root, SUMMARY, summary);
  return summary;
}

const byObservable = (rows: ObservableRow[]): ObservableRow[] =>
  [...new Set(rows.map(({ observable }) => observable))].flatMap((name) =>
    rows.filter(({ observable }) => observable === name),
  );

/** Writes the ensemble's tables and report from whatever events it has. */
export async function merge(folder: EnsembleFolder, controls: MergeOptions = {}): Promise<EnsembleSummary> {
  folder.manifest();
  const summary = await folder.whileLocked(() => mergeLocked(folder, controls));
  const releases = Object.entries(summary.releases ?? {}).map(([release, count]) => `${count} from ${release}`);
  if (releases.length > 1)
    controls.onMessage?.(
      `note: the events are from different releases (${releases.join(", ")}), whose schemes may differ a little`,
    );
  for (const warning of summary.warnings) controls.onWarning?.(warning);
  controls.onMessage?.(
    `${summary.finished} of ${summary.events} events finished; results: ${folder.root.location} (open report.html)`,
  );
  return summary;
}
