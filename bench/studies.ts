// Whole events and ensembles, as the commands run them. These need a disk, so a browser leaves them out.

import { hadronsSection } from "../src/config/hadrons.js";
import { checkConfig } from "../src/config/parse.js";
import type { ConfigInput } from "../src/config/schema.js";
import type { Plan } from "../src/ensemble/plan.js";
import { planEnsemble } from "../src/ensemble/plan.js";
import { runPending } from "../src/ensemble/run-ensemble.js";
import { bytesOf, concatenate } from "../src/formats/files/bytes.js";
import { surfaceOf } from "../src/formats/surface-rows.js";
import type { Gpu } from "../src/gpu/device.js";
import { particlise } from "../src/hadrons/particlise.js";
import { sum } from "../src/math/numerics.js";
import type { Vec3 } from "../src/math/tensor.js";
import { particlisationOf } from "../src/output/emission.js";
import type { Folder } from "../src/platform/store.js";
import type { Task } from "../src/run/controls.js";
import { type DeviceKeeper, withDevices } from "../src/run/device-keeper.js";
import { drive } from "../src/run/driver.js";
import { prepare } from "../src/setup/setup.js";
import { start } from "./fluid.js";
import type { ReadingFigures } from "./reading.js";
import { measureReading } from "./reading.js";
import { demand, type Stopwatch } from "./timing.js";

export interface StudyFigures {
  /** Per minimum-bias Pb+Pb event with 100,000 hadrons, on cells of 0.3 fm. */
  event_cpu_seconds?: number;
  event_seconds: number;
  event_bytes: number;
  /** Per event on cells of 0.2 fm, while the device has nothing to do: without hadrons, and with. */
  host_seconds: number;
  host_seconds_with_hadrons: number;
  /** For 100,000 hadrons, beside the matching. */
  hadron_cpu_seconds?: number;
  reading: ReadingFigures[];
  /** A 3+1D Pb+Pb event with hadrons and all its files. */
  large_event?: { cells: number[]; surface_elements: number; seconds: number; cpu_seconds?: number };
}

const taskOf = (config: ConfigInput): Task => ({ config: checkConfig(config, "bench", "."), source: "bench" });

const minimumBias = (cell: number, events: number, hadrons: boolean): Task =>
  taskOf({
    initial: { type: "glauber" },
    grid: { spacing: [cell, cell, 1] },
    hadrons: hadrons ? {} : undefined,
    ensemble: { events, keep: "observables" },
  });

function checkEvents({ folder, events }: Plan): void {
  for (const event of events) {
    const { summary } = folder.outcome(event);
    demand(
      `event ${event} of an ensemble`,
      summary?.status === "finished" ? Math.abs(summary.final.energy_balance) : 1,
      5e-3,
    );
  }
}

/** The seconds of `work` in which no submission is under way. */
async function idleSeconds({ queue }: GPUDevice, work: () => Promise<unknown>): Promise<number> {
  const { submit } = queue;
  let underWay = 0;
  let idle = 0;
  let idleSince = performance.now();
  queue.submit = (commands) => {
    if (underWay++ === 0) idle += performance.now() - idleSince;
    submit.call(queue, commands);
    queue.onSubmittedWorkDone().then(() => {
      if (--underWay === 0) idleSince = performance.now();
    });
  };
  await work().finally(() => {
    queue.submit = submit;
  });
  return (idle + performance.now() - idleSince) / 1000;
}

/** One event at a time, so that none of the host's work hides behind another event's. */
async function hostSeconds(task: Task, folder: Folder, devices: DeviceKeeper): Promise<number> {
  const plan = await planEnsemble(task, { out: folder.location });
  const idle = await idleSeconds((await devices.get()).device, async () => {
    for (const event of plan.events) await runPending({ ...plan, pending: [event] }, devices, {});
  });
  checkEvents(plan);
  return idle / plan.events.length;
}

/** From the cost of two numbers of samples on one surface. */
async function hadronSeconds(gpu: Gpu, watch: Stopwatch): Promise<number | undefined> {
  const evolution = await start(gpu, {
    initial: { type: "glauber", impact_parameter: 7.5 },
    grid: { spacing: [0.3, 0.3, 1] },
    hadrons: {},
  });
  const parts: Uint8Array[] = [];
  while (!evolution.done) parts.push(bytesOf(await evolution.advance()));
  evolution.solver.destroy();
  const surface = surfaceOf(new Float32Array(concatenate(parts).buffer));
  const costs = [];
  for (const samples of [1, 1, 200]) {
    const lap = watch.start();
    const { observables } = await particlise(
      surface,
      particlisationOf(hadronsSection.parse({ samples }), evolution.setup, gpu.device),
    );
    costs.push({ cpu: lap().cpu, ...observables } as Record<string, number | undefined>);
  }
  const [, few, many] = costs as Record<string, number>[];
  demand("the hadrons' energy", Math.abs(many.energy_ratio - many.negative_flux_fraction - 1), 0.01);
  return many.cpu && (1e5 * (many.cpu - few.cpu)) / (many.count - few.count);
}

async function largeEvent(
  folder: Folder,
  devices: DeviceKeeper,
  watch: Stopwatch,
): Promise<StudyFigures["large_event"]> {
  const cells: Vec3 = [170, 170, 75];
  const { config } = taskOf({
    initial: { type: "glauber", impact_parameter: 7.5, seed: 1 },
    grid: { cells, spacing: [0.2, 0.2, 0.2] },
    hadrons: {},
  });
  folder.create();
  const lap = watch.start();
  const summary = await drive({ store: folder, prepare: () => prepare(config, "bench") }, devices);
  const { wall, cpu } = lap();
  demand("the 3+1D event", Math.abs(summary.final.energy_balance) + Number(!summary.surface.closed), 5e-3);
  return { cells, surface_elements: summary.surface.elements, seconds: wall, cpu_seconds: cpu };
}

export function measureStudies(
  root: Folder,
  watch: Stopwatch,
  { adapter, quick, large }: { adapter?: string; quick?: boolean; large?: boolean },
): Promise<StudyFigures> {
  return withDevices({ adapter }, async (devices) => {
    const hadron_cpu_seconds = await hadronSeconds(await devices.get(), watch);
    const events = quick ? 2 : 40;
    const plan = await planEnsemble(minimumBias(0.3, events, true), { out: root.path("events") });
    const lap = watch.start();
    await runPending(plan, devices, {});
    const { wall, cpu } = lap();
    checkEvents(plan);
    const bytes = plan.events
      .map((n) => plan.folder.event(n))
      .flatMap((folder) => folder.names().map((name) => folder.size(name)));
    const few = quick ? 1 : 10;
    return {
      event_cpu_seconds: cpu && cpu / events,
      event_seconds: wall / events,
      event_bytes: sum(bytes) / events,
      host_seconds: await hostSeconds(minimumBias(0.2, few, false), root.child("fluid"), devices),
      host_seconds_with_hadrons: await hostSeconds(minimumBias(0.2, few, true), root.child("hadrons"), devices),
      hadron_cpu_seconds,
      reading: await measureReading(root.child("text"), watch, quick),
      large_event: large ? await largeEvent(root.child("large"), devices, watch) : undefined,
    };
  });
}
