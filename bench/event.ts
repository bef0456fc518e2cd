import { evolve } from "../src/evolution/loop.js";
import type { Gpu } from "../src/gpu/device.js";
import { writeResults } from "../src/output/results.js";
import type { Store } from "../src/platform/store.js";
import { Recording } from "../src/run/recording.js";
import { start } from "./fluid.js";
import { demand, type Stopwatch } from "./timing.js";

export interface EventFigures {
  cells: number[];
  steps: number;
  surface_elements: number;
  /** All three count from the start of the process or page. */
  seconds_to_first_step: number;
  seconds: number;
  cpu_seconds?: number;
}

/** A Pb+Pb event with the QCD medium, to its files. It must be the first thing that the process does. */
export async function measureEvent(gpu: Gpu, watch: Stopwatch, store: Store, quick: boolean): Promise<EventFigures> {
  const [n, step] = quick ? [75, 0.4] : [201, 0.15];
  const evolution = await start(gpu, {
    grid: { cells: [n, n, 1], spacing: [step, step, 1] },
    initial: { type: "glauber", impact_parameter: 7.6, seed: 1 },
    freezeout: { temperature: 0.145 },
  });
  const run = await Recording.begin(evolution, { store });
  await evolve(evolution, run, { goesOn: () => evolution.progress.steps === 0, limit: () => 1 });
  const firstStep = performance.now() / 1000;
  await evolve(evolution, run, {});
  const { summary } = await writeResults(run);
  evolution.solver.destroy();
  const figures = {
    cells: [n, n, 1],
    steps: summary.steps,
    surface_elements: summary.surface.elements,
    seconds_to_first_step: firstStep,
    seconds: performance.now() / 1000,
    cpu_seconds: watch.cpuSeconds?.(),
  };
  demand(
    "the whole event",
    Math.abs(summary.final.energy_balance) + summary.safeguards.limited_hot_cells + Number(!summary.surface.closed),
    5e-3,
  );
  return figures;
}
