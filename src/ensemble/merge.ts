// From the events' summaries to the tables of an ensemble. Summaries are read one at a time, and none is kept.

import type { Config } from "../config/schema.js";
import { needsHadronGas } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import { InputError } from "../errors.js";
import { csvLine, toCsv } from "../formats/tables/csv.js";
import { curvesOf } from "../hadrons/counting/curves.js";
import { LEAST_OPACITY, OPACITY_CAVEAT } from "../observables/opacity.js";
import { SUMMARY } from "../output/files.js";
import { BOUNDARY_WARNING } from "../output/summary.js";
import { type Folder, replace, writeText } from "../platform/store.js";
import { ensembleReport } from "../report/ensemble-report.js";
import type { EnsembleSummary, ObservableRow, Summary } from "../report/summary.js";
import type { Controls } from "../run/controls.js";
import { writeVersioned } from "../storage/versioned.js";
import { edgeNoiseOf, percentiles, ThermalClass } from "./centrality.js";
import { CurveClass } from "./curve-class.js";
import { eventRow } from "./event-row.js";
import type { EnsembleFolder } from "./folder.js";
import { HadronClass } from "./hadron-class.js";
import type { Centrality } from "./members.js";
import { classesOf, isPickedByCentrality } from "./members.js";
import { listEvents } from "./ranges.js";
import { spinEstimates } from "./spin-class.js";
import { differenceFrom, hasStaleInput } from "./study.js";
import { WarningKinds } from "./warning-kinds.js";

/** All that is summed over the events of one class. */
class ClassSums {
  readonly thermal: ThermalClass[];
  readonly hadrons: HadronClass;
  readonly curves: CurveClass;
  private readonly spins: Record<string, number>[] = [];
  events = 0;
  transparent = 0;

  constructor(
    readonly range: Centrality,
    species: string[],
    edgeNoise: number,
  ) {
    this.thermal = species.map((name) => new ThermalClass(range, name));
    this.hadrons = new HadronClass(range, edgeNoise);
    this.curves = new CurveClass(range, edgeNoise);
  }

  add({ spectra, hadrons, hadron_tables: tables, initial, opacity, polarisation, polarisation_curves }: Summary): void {
    this.events++;
    if (typeof opacity === "number" && opacity < LEAST_OPACITY) this.transparent++;
    if (spectra) for (const one of this.thermal) one.add(spectra[one.species]);
    if (polarisation) this.spins.push(polarisation);
    this.curves.add(polarisation_curves ?? [], 1);
    if (!hadrons || !tables) return;
    this.hadrons.add({ hadrons, correlators: tables.correlators, membership: initial.centrality_class });
    this.curves.add(curvesOf(tables), hadrons.dNch_deta, initial.centrality_class);
  }

  get bounds(): { cent_low: number; cent_high: number } {
    return { cent_low: this.range[0], cent_high: this.range[1] };
  }

  observables(): ObservableRow[] {
    const events = Math.max(this.hadrons.events, this.spins.length);
    const estimates = Object.entries({
      ...(this.hadrons.events > 0 && this.hadrons.estimates()),
      ...spinEstimates(this.spins),
    });
    return estimates.flatMap(([observable, { value, error }]) =>
      value === undefined ? [] : [{ observable, ...this.bounds, value, error, events }],
    );
  }
}

/** The events that deserve a word. */
type Noted = Record<"missing" | "failed" | "touched" | "limited" | "outdated" | "stale", number[]>;

function warningsOf(config: Config, total: number, remarks: Noted, classes: ClassSums[], said: WarningKinds): string[] {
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
  if (!config.spectra && !config.hadrons && !config.polarisation)
    warnings.push(
      "the configuration has neither [hadrons] nor [spectra], so there are no yields or flow to sum by centrality",
    );
  return warnings;
}

/** These warnings of an event are counted apart, or are usual in an ensemble. */
const isCountedApart = (warning: string): boolean =>
  warning === BOUNDARY_WARNING || /opacity|safeguard acted|nothing is above/.test(warning);

/** Events that were not picked by their centrality are ranked among the finished ones. */
async function entropiesOf(folder: EnsembleFolder, events: number[]): Promise<Map<number, number>> {
  const entropies = new Map<number, number>();
  for await (const { event, summary } of folder.outcomes(events))
    if (summary?.status === "finished") entropies.set(event, summary.initial.entropy);
  return entropies;
}

/** Whether the file had to be written. */
async function update(folder: Folder, name: string, text: string): Promise<boolean> {
  if (folder.has(name) && new TextDecoder().decode(folder.read(name)) === text) return false;
  await writeText(folder, name, text);
  return true;
}

const COMPARISON = "comparison.csv";

async function mergeInTurn(folder: EnsembleFolder, controls: Controls): Promise<EnsembleSummary> {
  const { root } = folder;
  const study = folder.manifest();
  const { config, events } = study;
  const entropies = isPickedByCentrality(config) ? undefined : await entropiesOf(folder, events);
  const ranks = entropies && percentiles(entropies);
  const classes = classesOf(config).map(
    (range) => new ClassSums(range, speciesNames(config.spectra), edgeNoiseOf([...(entropies?.values() ?? [])], range)),
  );
  const remarks: Noted = { missing: [], failed: [], touched: [], limited: [], outdated: [], stale: [] };
  const said = new WarningKinds();
  const releases = new Map<string, number>();

  await replace(root, "events.csv", async (scratch) => {
    let text = csvLine(Object.keys(eventRow(config, 0)));
    for await (const { event, summary, error } of folder.outcomes(events)) {
      if (summary) {
        const difference = differenceFrom(study, event, summary);
        if (difference)
          throw new InputError(
            `${folder.event(event).location}: is an event of ${difference}, not of this ensemble; remove it, or run it again with --force --events ${event}`,
          );
        if (await hasStaleInput(config, event, summary)) remarks.stale.push(event);
        releases.set(summary.ahydro_version, (releases.get(summary.ahydro_version) ?? 0) + 1);
      }
      const centrality = ranks ? ranks.get(event) : summary?.initial.centrality;
      const row = eventRow(config, event, centrality, summary, error);
      text += csvLine(Object.values(row));
      if (text.length > 2 ** 20 || event === events.at(-1)) {
        root.append(scratch, new TextEncoder().encode(text));
        text = "";
      }
      if (row.status !== "finished") remarks[row.status].push(event);
      if (summary?.touched_boundary) remarks.touched.push(event);
      if (summary?.status !== "finished" || centrality === undefined) continue;
      if (summary.safeguards.limited_hot_cells > 0) remarks.limited.push(event);
      if (summary.spectra && !summary.spectra_distribution && needsHadronGas(config)) remarks.outdated.push(event);
      said.add(
        event,
        summary.warnings.filter((warning) => !isCountedApart(warning)),
      );
      classes.find(({ range }) => centrality >= range[0] && centrality < range[1])?.add(summary);
    }
  });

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
    warnings: warningsOf(config, events.length, remarks, classes, said),
    classes: classes.flatMap(({ thermal }) => thermal.map((one) => one.row())),
    observables: byObservable(classes.flatMap((one) => one.observables())),
    config,
  };
  const curves = classes.flatMap((one) =>
    one.curves.points().map(({ observable, ...point }) => ({ observable, ...one.bounds, ...point })),
  );
  const tables = {
    "centrality.csv": summary.classes,
    "observables.csv": summary.observables,
    "differential.csv": curves,
  };
  let changed = false;
  for (const [name, rows] of Object.entries(tables))
    if (rows.length > 0) changed = (await update(root, name, toCsv(rows))) || changed;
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
export async function merge(folder: EnsembleFolder, controls: Controls = {}): Promise<EnsembleSummary> {
  folder.manifest();
  const summary = await folder.inTurn(() => mergeInTurn(folder, controls));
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
