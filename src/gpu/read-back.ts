import { sum } from "../math/numerics.js";
import { checked, type Memory, readParts } from "./memory.js";

/** A buffer, or a part of it. */
export type Readable = GPUBuffer | { buffer: GPUBuffer; bytes: number; offset?: number };

/** Brings buffers to the host through one staging buffer, which grows as it must. One read at a time. */
export class ReadBack {
  private staging?: GPUBuffer;

  constructor(protected readonly memory: Memory) {}

  /** `record` gives an encoder with the work that must come first. It may still add to `sources`. */
  async read(
    sources: Readable[],
    record: () => GPUCommandEncoder = () => this.memory.device.createCommandEncoder(),
  ): Promise<ArrayBuffer[]> {
    const { device } = this.memory;
    let lengths: number[] = [];
    const submitted = checked(device, "a batch of kernels", () => {
      const encoder = record();
      const parts = sources.map((source) =>
        "bytes" in source ? source : { buffer: source, bytes: source.size, offset: 0 },
      );
      lengths = parts.map(({ bytes }) => bytes);
      const staging = this.stagingFor(sum(lengths));
      let offset = 0;
      for (const { buffer, bytes, offset: from = 0 } of parts) {
        if (bytes > 0) encoder.copyBufferToBuffer(buffer, from, staging, offset, bytes);
        offset += bytes;
      }
      device.queue.submit([encoder.finish()]);
    });
    // Both are awaited together, because some hosts poll the device only every few milliseconds.
    const [, contents] = await Promise.all([submitted, this.staging ? readParts(this.staging, lengths) : []]);
    return contents;
  }

  private stagingFor(bytes: number): GPUBuffer {
    if (this.staging && this.staging.size >= bytes) return this.staging;
    if (this.staging) this.memory.free(this.staging);
    this.staging = undefined;
    this.staging = this.memory.staging("read-back", 256 * Math.ceil((1.5 * bytes + 1) / 256));
    return this.staging;
  }
}
