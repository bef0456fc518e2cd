import { adapterLabel } from "../src/gpu/device.js";
import type { Vec3 } from "../src/math/tensor.js";
import { DeviceKeeper } from "../src/run/device-keeper.js";
import { type EventFigures, measureEvent } from "./event.js";
import type { Eos } from "./fluid.js";
import { type KernelFigures, measureKernels } from "./kernels.js";
import { type BenchOptions, type Header, headerOf } from "./machine.js";
import { type MomentFigures, measureMoments } from "./moments.js";
import { type Roofline, roofline } from "./roofline.js";
import { checkSteps, measureBaryonCost, measureSteps, type StepFigures } from "./steps.js";
import type { StudyFigures } from "./studies.js";
import { measureStudies } from "./studies.js";
import { median, Stopwatch } from "./timing.js";
import { measureYard } from "./yardstick.js";

export interface BenchReport extends Header {
  yard_ns: number;
  kernel_timer: "timestamp queries" | "wall clock";
  event: EventFigures;
  studies?: StudyFigures;
  steps: StepFigures[];
  /** A 3+1D QCD step with baryons, over one without. */
  baryon_step_cost?: number;
  kernels: KernelFigures[];
  roofline: Roofline;
  moments: MomentFigures[];
}

const MEDIA: Eos[] = ["conformal", "hotqcd"];

function gridsFor(software: boolean, { quick, large }: BenchOptions): Vec3[] {
  if (quick)
    return [
      [64, 64, 1],
      [24, 24, 24],
    ];
  const flat: Vec3[] = [[64, 64, 1], [201, 201, 1], [512, 512, 1], ...(software ? [] : [[2048, 2048, 1] as Vec3])];
  const cubes = [...(large ? [64] : []), software ? 96 : 160, ...(large ? [256] : [])].map((n): Vec3 => [n, n, n]);
  return [...flat, [32, 32, 32], [65, 65, 33], ...cubes];
}

/** Every measurement checks its own result, and throws if that is wrong. */
export async function runSuite(options: BenchOptions): Promise<BenchReport> {
  const { say, quick = false } = options;
  const watch = new Stopwatch(options.cpuSeconds);
  const gpu = await new DeviceKeeper(options.adapter, options).get();
  try {
    options.folder.create();
    say(`adapter: ${adapterLabel(gpu)}\nmeasuring one whole event`);
    const event = await measureEvent(gpu, watch, options.folder, quick);
    // A shared machine changes speed within a minute, so the yard is taken beside every grid.
    const yards = [measureYard(watch)];
    say("measuring ensembles and hadrons");
    const studies = await measureStudies(watch, options);
    say("checking the step against exact flows");
    for (const planes of [1, 3]) await checkSteps(gpu, planes);
    const steps: StepFigures[] = [];
    const kernels: KernelFigures[] = [];
    const moments: MomentFigures[] = [];
    for (const cells of gridsFor(gpu.software, options)) {
      say(`measuring steps on ${cells.join(" x ")}`);
      for (const eos of MEDIA) steps.push(await measureSteps(gpu, watch, cells, eos));
      yards.push(measureYard(watch));
    }
    const baryon_step_cost = quick ? undefined : await measureBaryonCost(gpu, watch, [65, 65, 33], 3);
    say("measuring the kernels alone");
    const side = quick ? 24 : gpu.software ? 64 : 144;
    for (const eos of MEDIA) kernels.push(...(await measureKernels(gpu, watch, [side, side, side], eos)));
    say("measuring tables against quadrature");
    for (const anisotropy of quick ? [0.3] : [0.3, 0.1])
      moments.push(await measureMoments(gpu.device, watch, anisotropy, gpu.software ? 2 ** 14 : 2 ** 19));
    return {
      ...headerOf(options.machine, gpu),
      yard_ns: median(yards),
      kernel_timer: gpu.device.features.has("timestamp-query") ? "timestamp queries" : "wall clock",
      event,
      studies,
      steps,
      baryon_step_cost,
      kernels,
      roofline: roofline(kernels, steps),
      moments,
    };
  } finally {
    gpu.device.destroy();
  }
}
