// The benchmark to send back: the same few measurements on every host, each repeated.

import { InputError } from "../src/errors.js";
import type { Gpu } from "../src/gpu/device.js";
import { cellCount } from "../src/math/grid.js";
import { range } from "../src/math/numerics.js";
import type { Vec3 } from "../src/math/tensor.js";
import { type DeviceKeeper, withDevices } from "../src/run/device-keeper.js";
import { DEFAULT_BATCH } from "../src/solver/batch-allocator.js";
import { fullGrid } from "./fluid.js";
import { measureLargeEvent } from "./large-event.js";
import { type BenchOptions, type Header, headerOf } from "./machine.js";
import { checkBalance } from "./steps.js";
import { measureEnsemble } from "./studies.js";
import { type Repeated, repeated, Stopwatch } from "./timing.js";
import { CHECKS, DEFAULT_TIMEOUT, type Verdict, verdictOf } from "./verdict.js";

export interface Report extends Header {
  /** Nothing is timed on an adapter that fails a check. */
  doctor: { passed: boolean; checks: Verdict[] };
  /** Steps of the QCD medium on cubes full of fluid. */
  rates?: { grids: { cells: Vec3; cell_steps_per_second: Repeated }[]; levelled_off: boolean };
  batch?: { events: number; events_per_second: Repeated };
  event_3d?: { cells: number[]; surface_elements: number } & Record<
    "seconds" | "host_seconds" | "device_seconds",
    Repeated
  > &
    Partial<Record<"host_cpu_seconds" | "device_cpu_seconds", Repeated>>;
  warnings: string[];
}

const SIDES = [16, 24, 32, 48, 64, 96, 128, 192, 256, 384, 512];
/** The rate has levelled off once two larger grids in a row have raised it by less than this. */
const LEAST_GAIN = 1.05;
/** A wider spread than this is not the adapter's own. */
const GREATEST_SPREAD = 0.2;

async function rateOn(gpu: Gpu, cells: Vec3, quick?: boolean): Promise<Repeated> {
  const evolution = await fullGrid(gpu, cells, "hotqcd");
  try {
    const { progress, setup } = evolution;
    const rates: number[] = [];
    await evolution.advance(1);
    while (rates.length < (quick ? 3 : 5)) {
      const lap = new Stopwatch().start();
      const first = progress.steps;
      // After about a hundred steps the lumps are gone.
      while (progress.steps === first || (lap().wall < 0.3 && progress.steps - first < 16))
        await evolution.advance(quick ? 4 : undefined);
      rates.push(((progress.steps - first) * cellCount(setup.grid)) / lap().wall);
    }
    checkBalance(evolution);
    return repeated(rates);
  } finally {
    evolution.solver.destroy();
  }
}

async function measureRates(gpu: Gpu, { quick, say }: BenchOptions): Promise<NonNullable<Report["rates"]>> {
  const grids: NonNullable<Report["rates"]>["grids"] = [];
  let best = 0;
  let flat = 0;
  // A small grid tells nothing of a card: its time is that of the round trips.
  const sides = SIDES.filter((side) => (quick ? side <= 32 : side >= 32));
  for (const side of sides) {
    const cells: Vec3 = [side, side, side];
    say(`measuring steps on ${cells.join(" x ")}`);
    const rate = await rateOn(gpu, cells, quick).catch((error) => {
      if (!(error instanceof InputError)) throw error;
      say(error.message);
    });
    if (!rate) break;
    grids.push({ cells, cell_steps_per_second: rate });
    flat = rate.median < LEAST_GAIN * best ? flat + 1 : 0;
    best = Math.max(best, rate.median);
    if (flat === 2) break;
  }
  return { grids, levelled_off: flat === 2 };
}

async function measureBatch(devices: DeviceKeeper, { folder, quick }: BenchOptions): Promise<Report["batch"]> {
  const events = quick ? 2 : DEFAULT_BATCH;
  const rates: number[] = [];
  for (const n of range(3)) {
    const settings = { events, cell: quick ? 0.8 : 0.3, hadrons: { count: quick ? 2000 : undefined } };
    rates.push(events / (await measureEnsemble(settings, folder.child(`batch-${n}`), devices, new Stopwatch())).wall);
  }
  return { events, events_per_second: repeated(rates) };
}

/** A tiny event first compiles the kernels. */
async function measureEvents(devices: DeviceKeeper, options: BenchOptions): Promise<Report["event_3d"]> {
  const runs: Awaited<ReturnType<typeof measureLargeEvent>>[] = [];
  await measureLargeEvent("tiny", devices, options);
  for (const _ of range(3)) runs.push(await measureLargeEvent(options.quick ? "tiny" : "usual", devices, options));
  const [{ cells, surface_elements, host_cpu_seconds }] = runs;
  const of = (name: keyof (typeof runs)[number]): Repeated => repeated(runs.map((run) => Number(run[name])));
  return {
    cells,
    surface_elements,
    seconds: of("seconds"),
    host_seconds: of("host_seconds"),
    device_seconds: of("device_seconds"),
    ...(host_cpu_seconds !== undefined && {
      host_cpu_seconds: of("host_cpu_seconds"),
      device_cpu_seconds: of("device_cpu_seconds"),
    }),
  };
}

export function busyWarnings({ load = 0, cores }: Pick<Header, "load" | "cores">, figures: Repeated[]): string[] {
  const widest = Math.max(...figures.map(({ spread }) => spread));
  const warnings: string[] = [];
  if (load > Math.max(cores / 4, 0.75))
    warnings.push(`the machine was busy: its load was ${load.toFixed(1)} on ${cores} cores`);
  if (widest > GREATEST_SPREAD)
    warnings.push(`repeated measurements differ by up to ${Math.round(100 * widest)}%; the machine may be busy`);
  return warnings;
}

export function runReport(options: BenchOptions): Promise<Report> {
  const { say } = options;
  return withDevices(options, async (devices) => {
    const gpu = await devices.get();
    const header = headerOf(options.machine, gpu);
    const checks: Verdict[] = [];
    say("checking every family of kernels");
    for (const check of CHECKS)
      if (!checks.some(({ hung }) => hung)) checks.push(await verdictOf(check, gpu, DEFAULT_TIMEOUT));
    const doctor = { passed: checks.every(({ passed }) => passed), checks };
    if (!doctor.passed) return { ...header, doctor, warnings: ["this adapter fails a check, so nothing was timed"] };
    const rates = await measureRates(gpu, options);
    say("measuring a full batch");
    const batch = await measureBatch(devices, options);
    say("measuring a whole 3+1D event");
    const event_3d = await measureEvents(devices, options);
    const timed = [rates.grids.at(-1)?.cell_steps_per_second, batch?.events_per_second, event_3d?.seconds];
    const warnings = busyWarnings(
      header,
      timed.filter((figure) => figure !== undefined),
    );
    return { ...header, doctor, rates, batch, event_3d, warnings };
  });
}
