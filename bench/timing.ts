import { RunError } from "../src/errors.js";
import { BUFFER } from "../src/gpu/flags.js";
import type { BoundKernel } from "../src/gpu/kernel.js";
import { Memory, readStaging } from "../src/gpu/memory.js";

/** Seconds. CPU time is over all threads, and unknown in a browser. */
export interface Lap {
  wall: number;
  cpu?: number;
}

export class Stopwatch {
  constructor(readonly cpuSeconds?: () => number) {}

  start(): () => Lap {
    const wall = performance.now();
    const cpu = this.cpuSeconds?.();
    return () => ({ wall: (performance.now() - wall) / 1000, cpu: this.cpuSeconds && this.cpuSeconds() - (cpu ?? 0) });
  }
}

export const median = (values: number[]): number => [...values].sort((a, b) => a - b)[values.length >> 1];

/** Of repeated measurements. `spread` is their range over their median. */
export interface Repeated {
  median: number;
  least: number;
  greatest: number;
  spread: number;
  repeats: number;
}

export function repeated(values: number[]): Repeated {
  const middle = median(values);
  const least = Math.min(...values);
  const greatest = Math.max(...values);
  return { median: middle, least, greatest, spread: (greatest - least) / (middle || 1), repeats: values.length };
}

/** A fast wrong kernel must not get a figure. */
export function demand(what: string, error: number, tolerance: number): void {
  if (!(error < tolerance))
    throw new RunError(`the benchmark's check of ${what} failed: the error is ${error}, above ${tolerance}`);
}

export interface KernelTime {
  /** Per item, by timestamp queries where the adapter has them, else by the wall clock. */
  ns: number;
  cpu_ns?: number;
}

/** Repeats a dispatch until it has taken a fifth of a second. */
export async function timeKernel(
  device: GPUDevice,
  watch: Stopwatch,
  { pipeline, group }: Omit<BoundKernel, "hasTask">,
  items: number,
): Promise<KernelTime> {
  const memory = new Memory(device);
  const staging = memory.staging("timestamps", 16);
  const resolved = memory.storage("timestamps", 16, BUFFER.QUERY_RESOLVE);
  const querySet = device.features.has("timestamp-query")
    ? device.createQuerySet({ type: "timestamp", count: 2 })
    : undefined;
  const run = async (repeats: number): Promise<Lap> => {
    const lap = watch.start();
    const encoder = device.createCommandEncoder();
    const pass = encoder.beginComputePass({
      timestampWrites: querySet && { querySet, beginningOfPassWriteIndex: 0, endOfPassWriteIndex: 1 },
    });
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, group);
    for (let n = 0; n < repeats; n++) pass.dispatchWorkgroups(Math.ceil(items / 64));
    pass.end();
    if (querySet) encoder.resolveQuerySet(querySet, 0, 2, resolved, 0);
    encoder.copyBufferToBuffer(resolved, 0, staging, 0, 16);
    device.queue.submit([encoder.finish()]);
    const [begin, end] = new BigUint64Array(await readStaging(staging));
    return { ...lap(), ...(end > begin ? { wall: Number(end - begin) / 1e9 } : {}) };
  };
  // Some drivers compile at the first dispatch.
  await run(1);
  let repeats = 1;
  let lap = await run(1);
  while (lap.wall < 0.2 && repeats < 4096) {
    repeats = Math.ceil(repeats * Math.min(0.25 / lap.wall, 16));
    lap = await run(repeats);
  }
  querySet?.destroy();
  memory.destroy();
  const perItem = 1e9 / (repeats * items);
  return { ns: lap.wall * perItem, cpu_ns: lap.cpu && lap.cpu * perItem };
}
