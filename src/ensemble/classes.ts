// Deals an ensemble's events into classes of centrality, and gives each class's rows of the tables.

import { catalogueOf } from "../analysis/catalogue.js";
import { Estimator, type Member } from "../analysis/estimator.js";
import { multiplicityColumn } from "../analysis/event-sums.js";
import type { Observable } from "../analysis/observable.js";
import { thermalObservables } from "../analysis/thermal.js";
import type { Centrality } from "../config/ensemble.js";
import type { Config } from "../config/schema.js";
import { speciesNames } from "../config/spectra.js";
import { InputError } from "../errors.js";
import { sum } from "../math/numerics.js";
import { LEAST_OPACITY } from "../observables/opacity.js";
import type { ClassPoint, ClassRow, ObservableRow } from "../report/summary.js";
import { edgeNoiseOf, percentiles } from "./centrality.js";
import type { EventRecord } from "./event-record.js";
import type { EnsembleFolder } from "./folder.js";
import { classesOf, isPickedByCentrality } from "./members.js";

export class CentralityClass {
  readonly estimator: Estimator;
  private readonly thermal: { species: string; observables: Observable[]; estimator: Estimator }[];
  transparent = 0;

  constructor(
    readonly range: Centrality,
    config: Config,
    edgeNoise = 0,
  ) {
    this.estimator = new Estimator(catalogueOf(config), edgeNoise);
    this.thermal = speciesNames(config.spectra).map((species) => {
      const observables = thermalObservables(species);
      return { species, observables, estimator: new Estimator(observables, edgeNoise) };
    });
  }

  get events(): number {
    return this.estimator.events;
  }

  private memberOf({ facts, sums }: EventRecord, weight?: number): Member {
    const picked = facts.initial.centrality_class;
    const isOwn = picked?.range[0] === this.range[0] && picked.range[1] === this.range[1];
    return { sums, weight, membership: isOwn ? picked : undefined };
  }

  survey(record: EventRecord): void {
    const member = this.memberOf(record);
    for (const { estimator } of [this, ...this.thermal]) estimator.survey(member);
  }

  add(record: EventRecord, weight: number): void {
    const { opacity } = record.facts;
    if (typeof opacity === "number" && opacity < LEAST_OPACITY) this.transparent++;
    const member = this.memberOf(record, weight);
    for (const { estimator } of [this, ...this.thermal]) estimator.add(member);
  }

  private get bounds(): { cent_low: number; cent_high: number } {
    return { cent_low: this.range[0], cent_high: this.range[1] };
  }

  observables(): ObservableRow[] {
    const { events } = this;
    return this.estimator
      .scalars()
      .map(({ observable, value, error }) => ({ observable: observable.name, ...this.bounds, value, error, events }));
  }

  points(): ClassPoint[] {
    return this.estimator.points().map(({ observable, ...point }) => ({ observable, ...this.bounds, ...point }));
  }

  thermalRows(): ClassRow[] {
    const [from, to] = this.range;
    return this.thermal.map(({ species, observables, estimator }) => {
      const row: ClassRow = { from, to, species, events: this.events };
      for (const observable of observables) {
        const { value, error } = estimator.estimate(observable);
        row[observable.name] = value;
        row[`${observable.name}_error`] = error;
      }
      return row;
    });
  }
}

export interface Classification {
  classes: CentralityClass[];
  centralityOf(event: number, record?: EventRecord): number | undefined;
  weightOf(record: EventRecord, into: Centrality): number;
  warnings: string[];
}

export const classAt = (classes: CentralityClass[], centrality = -1): CentralityClass | undefined =>
  classes.find(({ range }) => centrality >= range[0] && centrality < range[1]);

/** Events that were not picked by their centrality are ranked among the finished ones. */
async function ranked(
  folder: EnsembleFolder,
  config: Config,
  events: number[],
  ranges: Centrality[],
): Promise<Classification> {
  const estimator = config.ensemble?.estimator;
  const sizes = new Map<number, number>();
  for await (const { event, record } of folder.outcomes(events)) {
    if (record?.facts.status !== "finished") continue;
    const size =
      estimator === undefined ? record.facts.initial.entropy : record.sums[multiplicityColumn(estimator)]?.[0];
    if (size === undefined)
      throw new InputError(
        `${folder.root.location}: event ${event} is from before ensemble.estimator, and has no multiplicity; run it again with --force`,
      );
    sizes.set(event, size);
  }
  const ranks = percentiles(sizes);
  const descending = [...sizes.values()].sort((a, b) => b - a);
  return {
    classes: ranges.map((range) => new CentralityClass(range, config, edgeNoiseOf(descending, range))),
    centralityOf: (event) => ranks.get(event),
    weightOf: () => 1,
    warnings: [],
  };
}

/** Picked events are denser in a narrow class, which matters once another class takes them together with a wide one's. */
async function picked(
  folder: EnsembleFolder,
  config: Config,
  events: number[],
  ranges: Centrality[],
): Promise<Classification> {
  const classes = ranges.map((range) => new CentralityClass(range, config));
  const drawn = config.ensemble?.events_per_class ? classesOf(config) : [config.initial.centrality as Centrality];
  const drawnIn = ({ facts }: EventRecord): number =>
    drawn.findLastIndex(([low]) => low <= (facts.initial.centrality ?? 0));
  const counts = drawn.map(() => 0);
  for await (const { record } of folder.outcomes(events)) {
    if (record?.facts.status !== "finished") continue;
    counts[drawnIn(record)]++;
    classAt(classes, record.facts.initial.centrality)?.survey(record);
  }
  const spacings = drawn.map(([low, high], n) => (high - low) / counts[n]);
  const overlap = (a: Centrality, b: Centrality): number => Math.max(Math.min(a[1], b[1]) - Math.max(a[0], b[0]), 0);
  const uncovered = ranges.filter((range) => sum(drawn.map((own) => overlap(own, range))) < range[1] - range[0] - 1e-9);
  return {
    classes,
    centralityOf: (_, record) => record?.facts.initial.centrality,
    weightOf: (record, into) =>
      spacings[drawnIn(record)] / spacings[drawn.findIndex((own, n) => counts[n] > 0 && overlap(own, into) > 0)],
    warnings: uncovered.map((range) => `the ensemble's events do not cover all of the class ${range.join("-")}%`),
  };
}

export const classify = (
  folder: EnsembleFolder,
  config: Config,
  events: number[],
  ranges = classesOf(config),
): Promise<Classification> => (isPickedByCentrality(config) ? picked : ranked)(folder, config, events, ranges);
