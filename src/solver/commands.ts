import { layoutOf } from "../gpu/kernel.js";
import { checked, type Memory, readStaging } from "../gpu/memory.js";
import type { BoundKernel } from "./context.js";

const SLOT_BYTES = 256;
const SLOTS = 128;
/** Cell updates per submission, few enough that a weak GPU stays far from its watchdog. */
const WORK_PER_SUBMISSION = 2 ** 22;

/** The members of `Clock` in shaders/step/clock.wgsl. */
export type Clock = Record<string, number>;

/** Records dispatches, each with its own clock, and submits them in portions of bounded work. */
export class Commands {
  readonly clock: GPUBufferBinding;
  private readonly layout = layoutOf("clock", "Clock");
  private readonly slots = new Uint8Array(SLOTS * SLOT_BYTES);
  private readonly stagings = new Map<string, GPUBuffer>();
  private encoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private used = 0;
  private work = 0;

  constructor(private readonly memory: Memory) {
    this.clock = { buffer: memory.uniform("clock", this.slots.length), size: this.layout.bytes };
  }

  /** `size` is a number of invocations, or where the device keeps the workgroup counts. `work` counts cells. */
  dispatch(kernel: BoundKernel, clock: Clock, size: number | { buffer: GPUBuffer; offset: number }, work = 0): void {
    if (this.used === SLOTS || this.work + work > WORK_PER_SUBMISSION) this.submit();
    this.encoder ??= this.memory.device.createCommandEncoder();
    this.pass ??= this.encoder.beginComputePass();
    this.slots.set(new Uint8Array(this.layout.pack(clock)), this.used * SLOT_BYTES);
    this.pass.setPipeline(kernel.pipeline);
    this.pass.setBindGroup(0, kernel.group, [this.used++ * SLOT_BYTES]);
    if (typeof size === "number") this.pass.dispatchWorkgroups(Math.ceil(size / 64));
    else this.pass.dispatchWorkgroupsIndirect(size.buffer, size.offset);
    this.work += work;
  }

  private endPass(): void {
    this.pass?.end();
    this.pass = undefined;
  }

  submit(): void {
    if (!this.encoder) return;
    this.endPass();
    const { queue } = this.memory.device;
    queue.writeBuffer(this.clock.buffer, 0, this.slots, 0, this.used * SLOT_BYTES);
    queue.submit([this.encoder.finish()]);
    this.encoder = undefined;
    this.used = 0;
    this.work = 0;
  }

  /** Records with `record`, submits, and returns the contents of `buffers` from one read-back. */
  async run(record: () => void, buffers: GPUBuffer[]): Promise<ArrayBuffer[]> {
    const starts = buffers.map((_, n) => buffers.slice(0, n).reduce((total, buffer) => total + buffer.size, 0));
    const size = buffers.reduce((total, buffer) => total + buffer.size, 0);
    const key = buffers.map((buffer) => buffer.label).join();
    const submitted = checked(this.memory.device, "a batch of kernels", () => {
      const staging = this.stagings.get(key) ?? this.memory.staging(key, size);
      this.stagings.set(key, staging);
      record();
      this.endPass();
      this.encoder ??= this.memory.device.createCommandEncoder();
      for (const [n, buffer] of buffers.entries())
        this.encoder.copyBufferToBuffer(buffer, 0, staging, starts[n], buffer.size);
      this.submit();
    });
    // Both are awaited together, because some hosts poll the device only every few milliseconds.
    const staging = this.stagings.get(key);
    const [, bytes] = await Promise.all([submitted, staging ? readStaging(staging) : new ArrayBuffer(0)]);
    return buffers.map((buffer, n) => bytes.slice(starts[n], starts[n] + buffer.size));
  }
}
