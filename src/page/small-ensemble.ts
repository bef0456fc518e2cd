// A small ensemble of the page's settings, with its flow plotted as it grows.

import { checkConfig } from "../config/parse.js";
import { HadronClass } from "../ensemble/hadron-class.js";
import { InputError } from "../errors.js";
import { Evolution } from "../evolution/evolution.js";
import type { Gpu } from "../gpu/device.js";
import { MemoryStore } from "../hosts/browser/memory-store.js";
import { cellCount } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { writeResults } from "../output/results.js";
import { LinePlot } from "../plots/line-plot.js";
import type { PlotSpec } from "../plots/specs.js";
import { notationOf } from "../plots/symbols.js";
import type { Summary } from "../report/summary.js";
import { Recording } from "../run/recording.js";
import { buildMatter, colliderFor } from "../setup/matter.js";
import type { Prepared } from "../setup/setup.js";
import { prepare } from "../setup/setup.js";
import { batchFor, closeBatches } from "../solver/seating.js";
import { byId } from "./dom.js";
import type { Settings } from "./settings.js";

const EVENTS = 24;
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

  private add({ hadrons, hadron_tables }: Summary): void {
    if (!hadrons || !hadron_tables) return;
    this.sums.add({ hadrons, correlators: hadron_tables.correlators });
    const estimates = this.sums.estimates();
    this.spec.x.push(this.sums.events);
    for (const [k, curve] of this.spec.curves.entries()) {
      const { value = null, error = null } = estimates[`v${ORDERS[k]}{2}`];
      curve.values.push(value);
      curve.errors?.push(error);
    }
    this.plot.update(this.spec);
  }

  /** `check` throws to stop it. */
  async run(settings: Settings, gpu: Gpu, check: () => void, say: (text: string) => void): Promise<void> {
    const config = checkConfig({ ...settings, hadrons: settings.hadrons ?? {}, spectra: undefined }, "settings", ".");
    if (config.initial.type !== "glauber") throw new InputError("an ensemble here needs a Glauber collision");
    const shared = await buildMatter(config, "settings");
    const matter = { ...shared, collider: await colliderFor(config, shared.medium, "settings") };
    const member = (event: number): Promise<Prepared> =>
      prepare({ ...config, initial: { ...config.initial, event } }, "settings", matter);
    // A software adapter gains nothing from a large batch, and the plot would wait for it.
    const batch = batchFor(gpu, cellCount((await member(0)).grid), gpu.software ? 2 : EVENTS);
    let started = 0;
    const lane = async (): Promise<void> => {
      while (started < EVENTS) {
        const evolution = await Evolution.start(await member(started++), gpu, { batch });
        try {
          const recording = await Recording.begin(evolution, { store: new MemoryStore(), lean: true });
          while (!evolution.done) await recording.advance().then(check);
          this.add((await writeResults(recording, check)).summary);
          say(`${this.sums.events} of ${EVENTS} events.`);
        } finally {
          evolution.solver.destroy();
        }
      }
    };
    const lanes = await Promise.allSettled(range(batch).map(lane));
    closeBatches(gpu.device);
    for (const one of lanes) if (one.status === "rejected") throw one.reason;
  }

  close(): void {
    this.plot.destroy();
  }
}
