// The surface of one event that has not left the device.

import { InputError } from "../errors.js";
import type { DeviceRows, SurfaceRows } from "../formats/surface-rows.js";
import { checked, Memory } from "../gpu/memory.js";
import { sum } from "../math/numerics.js";
import type { Context } from "./context.js";

/** Rows are built in the event's part of its batch's buffer. When that fills, they move to buffers of their own. */
export class HeldSurface {
  /** The rows in the batch's buffer. */
  count = 0;
  private readonly moved: DeviceRows[] = [];
  /** How many of all the rows the host has read. */
  private taken = 0;
  /** How many rows are no longer on the device. */
  private evicted = 0;
  private readonly memory: Memory;
  private readonly rowBytes: number;

  /** The moved rows may take `allowance` bytes. */
  constructor(
    private readonly context: Context,
    private readonly buffer: GPUBuffer,
    readonly first: number,
    readonly capacity: number,
    private readonly allowance: number,
  ) {
    this.memory = new Memory(context.gpu.device);
    this.rowBytes = 4 * context.rows.width;
  }

  private get latest(): DeviceRows {
    return { count: this.count, buffer: this.buffer, offset: this.rowBytes * this.first };
  }

  /** All the rows that were ever built. */
  get total(): number {
    return this.evicted + sum(this.moved.map(({ count }) => count)) + this.count;
  }

  /** Forgets the rows after the first `total`. */
  truncate(total: number): void {
    this.count = Math.max(this.count - (this.total - total), 0);
    for (const piece of this.moved.toReversed())
      piece.count = Math.max(piece.count - Math.max(this.total - total, 0), 0);
  }

  /** The rows that the host has not read. They stay where they are until the next call of `makeRoom`. */
  get pieces(): DeviceRows[] {
    let skipped = this.taken;
    return [...this.moved, this.latest].flatMap(({ count, buffer, offset }) => {
      const own = Math.min(skipped, count);
      skipped -= own;
      return own < count ? [{ count: count - own, buffer, offset: offset + this.rowBytes * own }] : [];
    });
  }

  /** Reads the rows that have not been read, a piece at a time. */
  async *read(): AsyncGenerator<SurfaceRows> {
    for (const { count, buffer, offset } of this.pieces) {
      const [bytes] = await this.context.queue.run(() => [{ buffer, offset, bytes: this.rowBytes * count }]);
      this.taken += count;
      yield new Float32Array(bytes);
    }
  }

  private async allocate(bytes: number): Promise<GPUBuffer | undefined> {
    const { memory } = this;
    if (memory.bytes + bytes > this.allowance) return undefined;
    try {
      return await checked(memory.device, "the surface", () => memory.storage("held surface", bytes));
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  }

  /** Empties the batch's buffer. Gives the rows that had to leave the device for that. */
  async makeRoom(): Promise<SurfaceRows[]> {
    const { count, offset } = this.latest;
    const bytes = this.rowBytes * count;
    const buffer = count > 0 && this.taken === 0 ? await this.allocate(bytes) : undefined;
    const evicted: SurfaceRows[] = [];
    if (buffer) {
      const { commands } = this.context.queue;
      commands.copier.copyBufferToBuffer(this.buffer, offset, buffer, 0, bytes);
      commands.submit();
      this.moved.push({ count, buffer, offset: 0 });
    } else if (count > 0 || this.taken > 0) {
      for await (const rows of this.read()) evicted.push(rows);
      for (const piece of this.moved.splice(0)) this.memory.free(piece.buffer);
      this.evicted += this.taken;
      this.taken = 0;
    }
    this.count = 0;
    return evicted;
  }

  destroy(): void {
    this.memory.destroy();
  }
}
