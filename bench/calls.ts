// What the host asks of a device. On a real card these counts, and not the kernels, set the cost of a small event.

import { BUFFER } from "../src/gpu/flags.js";

export interface CallCounts {
  round_trips: number;
  dispatches: number;
  bytes_read: number;
  bytes_uploaded: number;
  allocations: number;
  /** The seconds in which no submission was under way. */
  host_seconds: number;
}

type Method = (this: unknown, ...words: unknown[]) => unknown;

/** Counts the calls of `work`, on every device of the process. */
export async function countCalls(device: GPUDevice, work: () => Promise<unknown>): Promise<CallCounts> {
  const counts = { round_trips: 0, dispatches: 0, bytes_read: 0, bytes_uploaded: 0, allocations: 0, host_seconds: 0 };
  const buffer = device.createBuffer({ size: 4, usage: BUFFER.COPY_DST });
  const pass = device.createCommandEncoder().beginComputePass();
  const undo: (() => void)[] = [];
  const wrap = (
    example: object,
    name: string,
    around: (call: () => unknown, self: unknown, words: unknown[]) => unknown,
  ): void => {
    const methods: Record<string, Method> = Object.getPrototypeOf(example);
    const original = methods[name];
    methods[name] = function (...words) {
      return around(() => original.apply(this, words), this, words);
    };
    undo.push(() => Object.assign(methods, { [name]: original }));
  };
  const count = (
    example: object,
    name: string,
    key: keyof CallCounts,
    amount = (_: unknown[], __: unknown): number => 1,
  ): void =>
    wrap(example, name, (call, self, words) => {
      counts[key] += amount(words, self);
      return call();
    });

  // The host is busy whenever it is neither inside a submission, which a software adapter runs at once, nor waiting.
  let waits = 0;
  let since = performance.now();
  const enter = (): void => {
    if (waits++ === 0) counts.host_seconds += (performance.now() - since) / 1000;
  };
  const leave = (): void => {
    if (--waits === 0) since = performance.now();
  };
  const waiting = (call: () => unknown): unknown => {
    enter();
    const result = call();
    if (result instanceof Promise) result.then(leave, leave);
    else leave();
    return result;
  };
  wrap(device.queue, "submit", waiting);
  for (const [example, name] of [
    [buffer, "mapAsync"],
    [device.queue, "onSubmittedWorkDone"],
  ] as const) {
    wrap(example, name, waiting);
    count(example, name, "round_trips");
  }
  count(
    buffer,
    "mapAsync",
    "bytes_read",
    ([, , size], self) => (size as number | undefined) ?? (self as GPUBuffer).size,
  );
  count(
    device.queue,
    "writeBuffer",
    "bytes_uploaded",
    ([, , data, , size]) => (size as number | undefined) ?? (data as ArrayBuffer).byteLength,
  );
  count(device.queue, "writeTexture", "bytes_uploaded", ([, data]) => (data as ArrayBuffer).byteLength);
  for (const name of ["dispatchWorkgroups", "dispatchWorkgroupsIndirect"]) count(pass, name, "dispatches");
  for (const name of ["createBuffer", "createTexture"]) count(device, name, "allocations");
  try {
    await work();
    enter();
    return counts;
  } finally {
    for (const restore of undo.reverse()) restore();
    buffer.destroy();
  }
}
