import type { Kernel, Resources } from "./kernel.js";
import { checked, Memory, readStaging } from "./memory.js";

/** One dispatch of `invocations`, bound to `resources(memory)` and a fresh `outputs` buffer, which is returned. */
export async function dispatchOnce(
  device: GPUDevice,
  kernel: Kernel,
  invocations: number,
  outputBytes: number,
  resources: (memory: Memory) => Resources,
): Promise<ArrayBuffer> {
  const memory = new Memory(device);
  try {
    const staging = await checked(device, `the kernel "${kernel.pipeline.label}"`, () => {
      const outputs = memory.storage("outputs", outputBytes);
      const copy = memory.staging("outputs", outputBytes);
      const encoder = device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, kernel.bindings.bind({ ...resources(memory), outputs }));
      pass.dispatchWorkgroups(Math.ceil(invocations / 64));
      pass.end();
      encoder.copyBufferToBuffer(outputs, 0, copy, 0, outputBytes);
      device.queue.submit([encoder.finish()]);
      return copy;
    });
    return await readStaging(staging);
  } finally {
    memory.destroy();
  }
}
