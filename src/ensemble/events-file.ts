// events.h5: a row for each finished event, for an analysis of one's own.

import type { File, Group } from "h5wasm";
import { multiplicityColumn, selectionColumn } from "../analysis/event-sums.js";
import type { HadronSettings } from "../config/hadrons.js";
import { GREATEST_HARMONIC, GREATEST_POWER, selectionNames } from "../config/selections.js";
import { GrowingDataset } from "../storage/hdf5-output.js";
import type { CentralityClass } from "./classes.js";
import type { EventRecord } from "./event-record.js";

const SUMS_SHAPE = [GREATEST_POWER + 1, GREATEST_HARMONIC + 1, 2];

interface Row {
  event: number;
  centrality?: number;
  record: EventRecord;
}

/** A dataset, and its rows that are still to be written. */
interface Table {
  dataset: GrowingDataset;
  waiting: Int32Array | Float64Array;
  width: number;
  /** What an event of an earlier release lacks is NaN. */
  of(row: Row): ArrayLike<number> | undefined;
}

export class EventsFile {
  private readonly tables: Table[] = [];
  private rows = 0;
  private readonly chunk: number;

  constructor(
    private readonly file: File,
    settings: HadronSettings,
    events: number,
  ) {
    this.chunk = Math.min(events, 1024);
    this.open(file, "event", "<i", [], ({ event }) => [event]);
    this.open(file, "samples", "<i", [], ({ record }) => record.sums.samples);
    this.open(file, "centrality", "<d", [], ({ centrality = Number.NaN }) => [centrality]);
    this.open(file, "initial_entropy", "<d", [], ({ record }) => [record.facts.initial.entropy ?? Number.NaN]);
    const sums = file.create_group("selections");
    const multiplicities = file.create_group("multiplicity");
    for (const name of selectionNames(settings)) {
      const columns = { sums: selectionColumn(name), multiplicity: multiplicityColumn(name) };
      this.open(sums, name, "<d", SUMS_SHAPE, ({ record }) => record.sums[columns.sums]);
      this.open(multiplicities, name, "<d", [], ({ record }) => record.sums[columns.multiplicity]);
    }
  }

  private open(group: Group, name: string, dtype: "<i" | "<d", shape: number[], of: Table["of"]): void {
    const width = shape.reduce((a, b) => a * b, 1);
    const waiting = new (dtype === "<i" ? Int32Array : Float64Array)(width * this.chunk);
    this.tables.push({ dataset: new GrowingDataset(group, name, dtype, shape, this.chunk), waiting, width, of });
  }

  add(row: Row): void {
    for (const { waiting, width, of } of this.tables) {
      const values = of(row);
      if (values) waiting.set(values, width * this.rows);
      else waiting.fill(Number.NaN, width * this.rows, width * (this.rows + 1));
    }
    if (++this.rows === this.chunk) this.flush();
  }

  private flush(): void {
    for (const { dataset, waiting, width } of this.tables) dataset.append(waiting.slice(0, width * this.rows));
    this.rows = 0;
  }

  /** Ends with each class's covariance. */
  close(classes: CentralityClass[]): void {
    this.flush();
    const group = this.file.create_group("covariance");
    for (const { range, estimator } of classes) {
      const names = estimator.scalars().map(({ observable }) => observable.name);
      if (names.length === 0) continue;
      const shape = [names.length, names.length];
      const dataset = group.create_dataset({ name: range.join("-"), data: estimator.covariance(), shape });
      dataset.create_attribute("observables", names);
    }
  }
}
