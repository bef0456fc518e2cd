// The page's ensemble as it grows: beside its system's data, if it has any.

import { catalogueOf, observableOf } from "../analysis/catalogue.js";
import { Estimator } from "../analysis/estimator.js";
import { eventSums } from "../analysis/event-sums.js";
import type { Config } from "../config/schema.js";
import { systemLike } from "../config/systems.js";
import { compare } from "../ensemble/compare.js";
import { classesOf } from "../ensemble/members.js";
import type { Measurement } from "../formats/measurements/measurement.js";
import { readMeasurements } from "../formats/measurements/measurements.js";
import { givenFiles } from "../hosts/browser/browser-host.js";
import { Figure } from "../plots/figure.js";
import type { FigureSpec, PlotSpec } from "../plots/specs.js";
import { comparisonSections } from "../report/comparison-plots.js";
import { hadronsAgainstCentrality } from "../report/ensemble-report.js";
import type { ObservableRow, Summary } from "../report/summary.js";
import { byId } from "./dom.js";

/** The measurements against centrality of the named system that has these beams. */
async function dataFor({ initial }: Config): Promise<Measurement[]> {
  const { measurements } = await import("../generated/measurements.js");
  const name = `${systemLike(initial)?.replace("-3D", "")}.csv`;
  if (!measurements[name]) return [];
  givenFiles.set(name, new TextEncoder().encode(measurements[name]));
  const all = await readMeasurements(name).finally(() => givenFiles.delete(name));
  return all.filter((row) => !row.x_name && observableOf(row).core);
}

export class EnsembleView {
  events = 0;
  private readonly classes: { range: number[]; estimator: Estimator }[];
  private readonly figures = new Map<string, Figure>();

  private constructor(
    config: Config,
    private readonly data: Measurement[],
  ) {
    const observables = catalogueOf(config).filter(({ core, axis }) => core && !axis);
    this.classes = classesOf(config).map((range) => ({ range, estimator: new Estimator(observables) }));
  }

  static async open(config: Config): Promise<EnsembleView> {
    return new EnsembleView(config, config.ensemble?.events_per_class ? await dataFor(config) : []);
  }

  add({ hadrons, hadron_tables, initial: { centrality = 0 } }: Summary): void {
    if (!hadrons || !hadron_tables) return;
    const own = this.classes.find(({ range }) => centrality < range[1]);
    own?.estimator.add({ sums: eventSums({ hadrons, hadron_tables }) });
    this.events++;
    this.show(
      this.classes.flatMap(({ range: [cent_low, cent_high], estimator }) =>
        estimator.scalars().map(({ observable, ...estimate }) => ({
          observable: observable.name,
          cent_low,
          cent_high,
          ...estimate,
          events: estimator.events,
        })),
      ),
    );
  }

  /** With the rows of the merged ensemble, it shows what the files have. */
  show(rows: ObservableRow[]): void {
    const model = rows.filter((row) => observableOf(row).core);
    const compared = compare(
      model.map((row) => ({ ...row, line: 0, credit: "" })),
      this.data,
    );
    const specs: FigureSpec[] = comparisonSections(compared)[0]?.plots ?? hadronsAgainstCentrality(model);
    for (const spec of specs) {
      const key = (spec as PlotSpec).yLabel ?? spec.title;
      if (this.figures.has(key)) this.figures.get(key)?.update(spec);
      else this.figures.set(key, new Figure(byId("spectra"), spec));
    }
  }

  close(): void {
    for (const figure of this.figures.values()) figure.destroy();
  }
}
