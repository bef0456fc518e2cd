// Runs shaders/observe/interpolate.wgsl.

import { type BoundKernel, layoutOf } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import type { Readable } from "../gpu/read-back.js";
import type { Vec3 } from "../math/tensor.js";
import { CELL_FLOATS, type CellData } from "./cell-layout.js";
import type { Context } from "./context.js";
import type { Region } from "./round.js";
import { taskFor } from "./round.js";

/** The most points in one call. */
export const POINTS_AT_ONCE = 2 ** 18;

/** Some points' numbers, ascending, and their cells. */
export interface Samples {
  points: Uint32Array<ArrayBuffer>;
  cells: CellData;
}

/** `Lattice` of the shader. */
export interface Places {
  first: number[];
  stride: Vec3;
  points: Vec3;
  leastEnergy: number;
}

const SAMPLE = layoutOf("interpolate", "Sample");
const LATTICE = layoutOf("interpolate", "Lattice");

function inOrder(bytes: ArrayBuffer, lattice: number): Samples {
  const floats = new Float32Array(bytes);
  const words = new Uint32Array(bytes);
  const count = words.length / SAMPLE.stride;
  const rowOf = new Int32Array(lattice).fill(-1);
  for (let row = 0; row < count; row++) rowOf[words[row * SAMPLE.stride + SAMPLE.offsets.point]] = row;
  const points = new Uint32Array(count);
  const cells = new Float32Array(CELL_FLOATS * count);
  for (let point = 0, n = 0; point < lattice; point++) {
    if (rowOf[point] < 0) continue;
    for (let k = 0; k < CELL_FLOATS; k++)
      cells[4 * ((k >> 2) * count + n) + (k & 3)] = floats[rowOf[point] * SAMPLE.stride + k];
    points[n++] = point;
  }
  return { points, cells };
}

/** The fluid between the copies 0 and 1 of a context's fields. `later` says which of them holds the later time. */
export class Interpolator {
  private readonly buffers: Record<"samples" | "places" | "lattice" | "kept", GPUBuffer>;
  private readonly kernels = new Map<string, Promise<BoundKernel[]>>();

  constructor(
    private readonly context: Context,
    private readonly region: Region,
    private readonly memory = new Memory(context.gpu.device),
  ) {
    this.buffers = {
      samples: memory.storage("samples", POINTS_AT_ONCE * SAMPLE.bytes),
      places: memory.storage("places", 16 * POINTS_AT_ONCE),
      lattice: memory.uniform("lattice", LATTICE.bytes),
      kept: memory.storage("kept", 4),
    };
  }

  private async kernel(entry: string, later: number): Promise<BoundKernel> {
    const { context, buffers } = this;
    const bound =
      this.kernels.get(entry) ??
      context.bound("interpolate", entry, (copy) => ({
        ...buffers,
        ...context.fields.as("base", 1 - copy),
        ...context.fields.as("state", copy),
      }));
    this.kernels.set(entry, bound);
    return (await bound)[later];
  }

  /** `places` has four numbers for each, as `cellAt` takes them. */
  async atPlaces(places: Float32Array<ArrayBuffer>, later: number): Promise<CellData> {
    const { gpu } = this.context;
    const count = places.length / 4;
    const kernel = await this.kernel("atPlaces", later);
    gpu.device.queue.writeBuffer(this.buffers.places, 0, places);
    const [bytes] = await this.run(kernel, count, { buffer: this.buffers.samples, bytes: count * SAMPLE.bytes });
    return inOrder(bytes, count).cells;
  }

  async onLattice(places: Places, later: number): Promise<Samples> {
    const { queue, gpu } = this.context;
    const { samples, lattice, kept } = this.buffers;
    const count = places.points[0] * places.points[1] * places.points[2];
    const kernel = await this.kernel("onLattice", later);
    gpu.device.queue.writeBuffer(lattice, 0, LATTICE.pack({ ...places }));
    gpu.device.queue.writeBuffer(kept, 0, new Uint32Array(1));
    const [counter] = await this.run(kernel, count, kept);
    const [bytes] = await queue.run(() => [{ buffer: samples, bytes: new Uint32Array(counter)[0] * SAMPLE.bytes }]);
    return inOrder(bytes, count);
  }

  private run(kernel: BoundKernel, count: number, result: Readable): Promise<ArrayBuffer[]> {
    return this.context.queue.run((commands) => {
      commands.dispatch(kernel, taskFor(this.region, 0, count), count);
      return [result];
    });
  }

  destroy(): void {
    this.memory.destroy();
  }
}
