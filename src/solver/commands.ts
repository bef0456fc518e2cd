import type { BoundKernel } from "../gpu/kernel.js";
import { layoutOf } from "../gpu/kernel.js";
import type { Memory } from "../gpu/memory.js";
import type { Readable } from "../gpu/read-back.js";
import { ReadBack } from "../gpu/read-back.js";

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
  private readonly readBack: ReadBack;
  private encoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private used = 0;
  private work = 0;

  constructor(private readonly memory: Memory) {
    this.readBack = new ReadBack(memory);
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

  /** Closes what has been recorded, and hands it over to be submitted. */
  private takeEncoder(): GPUCommandEncoder {
    const { device } = this.memory;
    const encoder = this.encoder ?? device.createCommandEncoder();
    this.pass?.end();
    if (this.used > 0) device.queue.writeBuffer(this.clock.buffer, 0, this.slots, 0, this.used * SLOT_BYTES);
    this.encoder = undefined;
    this.pass = undefined;
    this.used = 0;
    this.work = 0;
    return encoder;
  }

  submit(): void {
    if (this.encoder) this.memory.device.queue.submit([this.takeEncoder().finish()]);
  }

  /** Records with `record`, submits, and returns the contents of `buffers` from one read-back. */
  run(record: () => void, buffers: Readable[]): Promise<ArrayBuffer[]> {
    return this.readBack.read(buffers, () => {
      record();
      return this.takeEncoder();
    });
  }

  async read(buffer: GPUBuffer, bytes: number): Promise<ArrayBuffer> {
    if (bytes === 0) return new ArrayBuffer(0);
    const [content] = await this.run(() => {}, [{ buffer, bytes }]);
    return content;
  }
}
