// The flow of the page's ensemble, plotted as it grows.

import { HadronClass } from "../ensemble/hadron-class.js";
import { LinePlot } from "../plots/line-plot.js";
import type { PlotSpec } from "../plots/specs.js";
import { notationOf } from "../plots/symbols.js";
import type { Summary } from "../report/summary.js";
import { byId } from "./dom.js";

const ORDERS = [2, 3, 4];

export class SmallEnsemble {
  private readonly sums = new HadronClass([0, 100]);
  private readonly spec: PlotSpec = {
    title: "Charged flow of the ensemble",
    xLabel: "events",
    x: [],
    curves: ORDERS.map((n) => ({ label: notationOf(`v${n}{2}`).member, form: "band", values: [], errors: [] })),
  };
  private readonly plot = new LinePlot(byId("spectra"), this.spec);

  /** Gives the number of events so far. */
  add({ hadrons, hadron_tables }: Summary): number {
    if (!hadrons || !hadron_tables) return this.sums.events;
    this.sums.add({ hadrons, correlators: hadron_tables.correlators });
    const estimates = this.sums.estimates();
    this.spec.x.push(this.sums.events);
    for (const [k, curve] of this.spec.curves.entries()) {
      const { value = null, error = null } = estimates[`v${ORDERS[k]}{2}`];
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
