import type { BoundKernel } from "./kernel.js";
import type { Memory } from "./memory.js";

/** The most that a `task` can hold, and what the offsets of two must differ by. */
const TASK_BYTES = 2048;
const TASK_ALIGNMENT = 256;
const TASKS_BYTES = 2 ** 17;
/** Cell updates per submission, few enough that a weak GPU stays far from its watchdog. */
const WORK_PER_SUBMISSION = 2 ** 22;

/** Invocations; invocations along x and workgroups along y; or where the device keeps the counts of workgroups. */
export type DispatchSize = number | [number, number] | { buffer: GPUBuffer; offset: number };

/** Records dispatches, each with its own `task`, and submits them in portions of bounded work. */
export class Commands {
  readonly task: GPUBufferBinding;
  private readonly tasks = new Uint8Array(TASKS_BYTES);
  private readonly offsets = new Map<ArrayBuffer, number>();
  private encoder?: GPUCommandEncoder;
  private pass?: GPUComputePassEncoder;
  private used = 0;
  private work = 0;

  constructor(private readonly memory: Memory) {
    this.task = { buffer: memory.uniform("tasks", TASKS_BYTES), size: TASK_BYTES };
  }

  /** Dispatches that are given the same `task` share its upload. `work` is in units of a cell's update. */
  dispatch(kernel: BoundKernel, task: ArrayBuffer, size: DispatchSize, work = 0): void {
    if (this.used + TASK_BYTES > TASKS_BYTES || this.work + work > WORK_PER_SUBMISSION) this.submit();
    if (kernel.hasTask && !this.offsets.has(task)) {
      this.offsets.set(task, this.used);
      this.tasks.set(new Uint8Array(task), this.used);
      this.used += TASK_ALIGNMENT * Math.ceil(task.byteLength / TASK_ALIGNMENT);
    }
    this.encoder ??= this.memory.device.createCommandEncoder();
    this.pass ??= this.encoder.beginComputePass();
    this.pass.setPipeline(kernel.pipeline);
    this.pass.setBindGroup(0, kernel.group, kernel.hasTask ? [this.offsets.get(task) as number] : []);
    if (typeof size === "number") this.pass.dispatchWorkgroups(Math.ceil(size / 64));
    else if (Array.isArray(size)) this.pass.dispatchWorkgroups(Math.ceil(size[0] / 64), size[1]);
    else this.pass.dispatchWorkgroupsIndirect(size.buffer, size.offset);
    this.work += work;
  }

  /** For copies and clears, which take their place between the dispatches. */
  get copier(): GPUCommandEncoder {
    this.pass?.end();
    this.pass = undefined;
    this.encoder ??= this.memory.device.createCommandEncoder();
    return this.encoder;
  }

  /** Closes what has been recorded, and hands it over to be submitted. */
  takeEncoder(): GPUCommandEncoder {
    const encoder = this.copier;
    if (this.used > 0) this.memory.device.queue.writeBuffer(this.task.buffer, 0, this.tasks, 0, this.used);
    this.offsets.clear();
    this.encoder = undefined;
    this.used = 0;
    this.work = 0;
    return encoder;
  }

  submit(): void {
    if (this.encoder) this.memory.device.queue.submit([this.takeEncoder().finish()]);
  }

  /** An upload that takes its place after what has been recorded. */
  write(buffer: GPUBuffer, offset: number, data: BufferSource): void {
    this.submit();
    this.memory.device.queue.writeBuffer(buffer, offset, data);
  }
}
