// Whole events and ensembles, as the commands run them.

import { hadronsSection } from "../src/config/hadrons.js";
import { checkConfig } from "../src/config/parse.js";
import type { ConfigInput } from "../src/config/schema.js";
import { planEnsemble } from "../src/ensemble/plan.js";
import { runPending } from "../src/ensemble/run-ensemble.js";
import { surfaceOf } from "../src/formats/surface-rows.js";
import type { Gpu } from "../src/gpu/device.js";
import type { HadronResults } from "../src/hadrons/particlise.js";
import { particlise } from "../src/hadrons/particlise.js";
import { sum } from "../src/math/numerics.js";
import { particlisationOf } from "../src/output/emission.js";
import type { Folder } from "../src/platform/store.js";
import type { Summary } from "../src/report/summary.js";
import type { Task } from "../src/run/controls.js";
import { type DeviceKeeper, withDevices } from "../src/run/device-keeper.js";
import { DEFAULT_BATCH } from "../src/solver/batch-allocator.js";
import type { CallCounts } from "./calls.js";
import { countCalls } from "./calls.js";
import { start, surfaceOfWhole } from "./fluid.js";
import { type LargeEventFigures, measureLargeEvent } from "./large-event.js";
import type { BenchOptions } from "./machine.js";
import type { ReadingFigures } from "./reading.js";
import { measureReading } from "./reading.js";
import { demand, type Stopwatch } from "./timing.js";

export interface StudyFigures {
  /** Per minimum-bias Pb+Pb event with 100,000 hadrons, on cells of 0.3 fm. */
  event_cpu_seconds?: number;
  event_seconds: number;
  event_bytes: number;
  events_per_second: number;
  /** For each of those events, in a batch.  */
  calls: CallCounts;
  /** The host's own work for one: without hadrons, and with. */
  host_seconds: number;
  host_seconds_with_hadrons: number;
  /** For 460,000 hadrons of a smooth Pb+Pb event, with their sampling and decays. */
  cascade_cpu_seconds?: number;
  /** For 100,000 hadrons, beside the matching. */
  hadron_cpu_seconds?: number;
  reading: ReadingFigures[];
  /** A 3+1D Pb+Pb event with hadrons and all its files. */
  large_event?: LargeEventFigures;
}

const minimumBias = (cell: number, events: number, hadrons: ConfigInput["hadrons"]): Task => ({
  config: checkConfig(
    {
      initial: { type: "glauber" },
      grid: { spacing: [cell, cell, 1] },
      hadrons,
      ensemble: { events, keep: "sums" },
    },
    "bench",
    ".",
  ),
  source: "bench",
});

function checkEvent({ status, final }: Summary): void {
  demand("an event of an ensemble", status === "finished" ? Math.abs(final.energy_balance) : 1, 5e-3);
}

/** Two events first warm the kernels. */
export async function measureEnsemble(
  { events, cell = 0.3, hadrons }: { events: number; cell?: number; hadrons?: ConfigInput["hadrons"] },
  folder: Folder,
  devices: DeviceKeeper,
  watch: Stopwatch,
): Promise<{ calls: CallCounts; wall: number; cpu?: number; bytes: number }> {
  const plan = await planEnsemble(minimumBias(cell, events + 2, hadrons), { out: folder.location });
  await runPending({ ...plan, pending: plan.pending.slice(events) }, devices, {});
  const pending = plan.pending.slice(0, events);
  const lap = watch.start();
  const counts = await countCalls((await devices.get()).device, async () => {
    const { errors } = await runPending({ ...plan, pending }, devices, { onEvent: checkEvent });
    if (errors.length > 0) throw errors[0];
  });
  const { wall, cpu } = lap();
  const calls = Object.fromEntries(
    Object.entries(counts).map(([name, total]) => [name, total / events]),
  ) as unknown as CallCounts;
  const log = folder.child("sums/0");
  return { calls, wall, cpu, bytes: (sum(log.names().map((name) => log.size(name))) * events) / (events + 2) };
}

/** What `particlise` makes of one event's surface, under any settings. */
async function emitterOf(
  gpu: Gpu,
  config: ConfigInput,
): Promise<(settings: ConfigInput["hadrons"]) => Promise<HadronResults>> {
  const evolution = await start(gpu, { ...config, grid: { spacing: [0.3, 0.3, 1] }, hadrons: {} });
  const surface = surfaceOf(new Float32Array((await surfaceOfWhole(evolution)).buffer));
  return (settings) =>
    particlise(surface, particlisationOf(hadronsSection.parse(settings), evolution.setup, gpu.device));
}

async function cascadeSeconds(gpu: Gpu, watch: Stopwatch, quick?: boolean): Promise<number | undefined> {
  const emit = await emitterOf(gpu, {
    initial: { type: "glauber", model: "optical", impact_parameter: 8 },
    freezeout: { temperature: 0.152 },
  });
  // Fewer would cost less than the noise in the time of the tables.
  const samples = quick ? 40 : 150;
  const { count } = (await emit({ samples, decays: false })).observables;
  const costs = [];
  for (const settings of [
    { samples: 2, rescattering: true },
    { samples: 2, rescattering: true },
    { samples, rescattering: true },
  ]) {
    const lap = watch.start();
    const { observables } = await emit(settings);
    demand("the cascade's lost collisions", observables.lost_collision_fraction, 0.3);
    costs.push(lap().cpu);
  }
  // The second has only the cost of the tables.
  const [, fixed = 0, whole] = costs;
  return whole && (460_000 * Math.max(whole - fixed, 0)) / (count * (1 - 2 / samples));
}

/** From the cost of two numbers of samples on one surface. */
async function hadronSeconds(gpu: Gpu, watch: Stopwatch): Promise<number | undefined> {
  const emit = await emitterOf(gpu, { initial: { type: "glauber", impact_parameter: 7.5 } });
  const costs = [];
  for (const samples of [1, 1, 200]) {
    const lap = watch.start();
    const { observables } = await emit({ samples });
    costs.push({ cpu: lap().cpu, ...observables } as Record<string, number | undefined>);
  }
  const [, few, many] = costs as Record<string, number>[];
  demand("the hadrons' energy", Math.abs(many.energy_ratio - many.negative_flux_fraction - 1), 0.01);
  return many.cpu && (1e5 * (many.cpu - few.cpu)) / (many.count - few.count);
}

export function measureStudies(watch: Stopwatch, options: BenchOptions): Promise<StudyFigures> {
  const { folder: root, quick, large } = options;
  return withDevices(options, async (devices) => {
    // These are CPU times and files on a disk, of which a browser has neither.
    const onDisk = watch.cpuSeconds !== undefined;
    const hadron_cpu_seconds = onDisk ? await hadronSeconds(await devices.get(), watch) : undefined;
    const events = quick ? 2 : DEFAULT_BATCH;
    const { calls, wall, cpu, bytes } = await measureEnsemble(
      { events, hadrons: {} },
      root.child("events"),
      devices,
      watch,
    );
    const fluid = await measureEnsemble({ events: Math.ceil(events / 4) }, root.child("fluid"), devices, watch);
    return {
      event_cpu_seconds: cpu && cpu / events,
      event_seconds: wall / events,
      event_bytes: bytes / events,
      events_per_second: events / wall,
      calls,
      host_seconds: fluid.calls.host_seconds,
      host_seconds_with_hadrons: calls.host_seconds,
      hadron_cpu_seconds,
      cascade_cpu_seconds: onDisk ? await cascadeSeconds(await devices.get(), watch, quick) : undefined,
      reading: onDisk ? await measureReading(root.child("text"), watch, quick) : [],
      large_event: large ? await measureLargeEvent("large", devices, options) : undefined,
    };
  });
}
