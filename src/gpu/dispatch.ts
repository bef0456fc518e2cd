import type { Kernel, Resources } from "./kernel.js";
import { checked, Memory } from "./memory.js";
import type { Readable } from "./read-back.js";
import { ReadBack } from "./read-back.js";

/** Runs single dispatches whose buffers live in one `Memory`, and reads their results. */
class Dispatcher extends ReadBack {
  run(kernel: Kernel, invocations: number, resources: Resources, results: Readable[]): Promise<ArrayBuffer[]> {
    return this.read(results, () => {
      const encoder = this.memory.device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, kernel.bindings.bind(resources));
      pass.dispatchWorkgroups(Math.ceil(invocations / 64));
      pass.end();
      return encoder;
    });
  }
}

/** Runs `work` with device memory that is freed afterwards. */
export async function withMemory<T>(device: GPUDevice, work: (memory: Memory) => Promise<T>): Promise<T> {
  const memory = new Memory(device);
  try {
    return await work(memory);
  } finally {
    memory.destroy();
  }
}

/** One dispatch of `invocations`, bound to `resources(memory)` and a fresh `outputs` buffer, which is returned. */
export function dispatchOnce(
  device: GPUDevice,
  kernel: Kernel,
  invocations: number,
  outputBytes: number,
  resources: (memory: Memory) => Resources,
): Promise<ArrayBuffer> {
  return withMemory(device, async (memory) => {
    const allocate = (): Resources => ({ ...resources(memory), outputs: memory.storage("outputs", outputBytes) });
    const bound = await checked(device, `the kernel "${kernel.pipeline.label}"`, allocate);
    const [outputs] = await new Dispatcher(memory).run(kernel, invocations, bound, [bound.outputs as GPUBuffer]);
    return outputs;
  });
}
