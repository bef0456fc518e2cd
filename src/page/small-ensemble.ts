// The flow of the page's ensemble, plotted as it grows.

import { observableOf } from "../analysis/catalogue.js";
import { Estimator } from "../analysis/estimator.js";
import { eventSums } from "../analysis/event-sums.js";
import { LinePlot } from "../plots/line-plot.js";
import type { PlotSpec } from "../plots/specs.js";
import type { Summary } from "../report/summary.js";
import { byId } from "./dom.js";

const SHOWN = ["v2{2}", "v3{2}", "v4{2}"].map((observable) => observableOf({ observable }));

export class SmallEnsemble {
  private readonly sums = new Estimator(SHOWN);
  private readonly spec: PlotSpec = {
    title: "Charged flow of the ensemble",
    xLabel: "events",
    x: [],
    curves: SHOWN.map(({ member }) => ({ label: member, form: "band", values: [], errors: [] })),
  };
  private readonly plot = new LinePlot(byId("spectra"), this.spec);

  /** Gives the number of events so far. */
  add({ hadrons, hadron_tables }: Summary): number {
    if (!hadrons || !hadron_tables) return this.sums.events;
    this.sums.add({ sums: eventSums({ hadrons, hadron_tables }) });
    this.spec.x.push(this.sums.events);
    for (const [k, curve] of this.spec.curves.entries()) {
      const { value = null, error = null } = this.sums.estimate(SHOWN[k]);
      curve.values.push(value);
      curve.errors?.push(error);
    }
    this.plot.update(this.spec);
    return this.sums.events;
  }

  close(): void {
    this.plot.destroy();
  }
}
