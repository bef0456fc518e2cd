import type { BoundKernel } from "../gpu/kernel.js";
import { cellVolume, jacobian, planeSize } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import type { Context } from "./context.js";

/** Sets of sums that one batch can hold. */
export const RECORDS = 4;

/** Integrals over the grid, in GeV and fm, and averages at mid-rapidity. */
export interface Sums {
  energy: number;
  momentum: Vec3;
  entropy: number;
  /** The rates at which the Milne expansion and the open boundaries take energy away. */
  workRate: number;
  outflowRate: number;
  peakEnergy: number;
  transverseEnergy: number;
  momentumAnisotropy: number;
  eccentricities: Vec3;
  /** The rms radius of E. */
  radius: number;
  plOverPt: number;
  offDiagonal: number;
  bulk: number;
}

const lanesFor = (cells: number): number => 64 * clamp(Math.round(cells / (64 * 128)), 1, 256);
const ratio = (a: number, b: number): number => (b === 0 ? 0 : a / b);

/** Runs shaders/observe/sums.wgsl and adds its partial sums. */
export class Reductions {
  readonly buffer: GPUBuffer;
  private readonly volumeLanes: number;
  private readonly planeLanes: number;
  private readonly middlePlanes: number;
  private kernels!: BoundKernel[][];

  constructor(private readonly context: Context) {
    const { grid } = context.problem;
    this.middlePlanes = 2 - (grid.cells[2] % 2);
    this.volumeLanes = lanesFor(context.cells);
    this.planeLanes = lanesFor((planeSize(grid) * this.middlePlanes) / 2);
    this.buffer = context.memory.storage("sums", 16 * this.places(RECORDS).volume);
  }

  async compile(): Promise<void> {
    const { context } = this;
    const bind = (entry: string): Promise<BoundKernel[]> =>
      context.bound("sums", entry, (copy) => ({ sums: this.buffer, ...context.fields.as("state", copy) }));
    this.kernels = await Promise.all(["volume", "plane", "centre", "shape"].map(bind));
  }

  private places(slot: number): { volume: number; plane: number; shape: number } {
    const volume = slot * (2 * this.volumeLanes + 6 * this.planeLanes);
    const plane = volume + 2 * this.volumeLanes;
    return { volume, plane, shape: plane + 3 * this.planeLanes };
  }

  record(slot: number, copy: number, time: number, { coldOnly = false } = {}): void {
    const { commands, cells } = this.context;
    const [volume, plane, centre, shape] = this.kernels.map((kernel) => kernel[copy]);
    const at = this.places(slot);
    commands.dispatch(volume, { time, record: at.volume, coldOnly: Number(coldOnly) }, this.volumeLanes, cells / 8);
    commands.dispatch(plane, { record: at.plane }, this.planeLanes);
    commands.dispatch(centre, { first: at.plane, last: this.planeLanes }, 1);
    commands.dispatch(shape, { first: at.plane, record: at.shape }, this.planeLanes);
  }

  read(bytes: ArrayBuffer, slot: number, time: number): Sums {
    const partial = new Float32Array(bytes);
    const at = this.places(slot);
    const add = (start: number, lanes: number, width: number): Float64Array => {
      const totals = new Float64Array(width);
      for (let n = 0; n < lanes * width; n++) totals[n % width] += partial[4 * start + n];
      return totals;
    };
    const [px, py, pz, energy, work, outflow, entropy] = add(at.volume, this.volumeLanes, 8);
    const [, , weight, transverse, difference, both, , , plOverPt, offDiagonal, bulk] = add(
      at.plane,
      this.planeLanes,
      12,
    );
    const shape = add(at.shape, this.planeLanes, 12);
    let peakEnergy = 0;
    for (let lane = 0; lane < this.volumeLanes; lane++)
      peakEnergy = Math.max(peakEnergy, partial[4 * at.volume + 8 * lane + 7]);

    const { grid } = this.context.problem;
    const volume = jacobian(grid, time) * cellVolume(grid);
    return {
      energy: volume * energy,
      momentum: [volume * px, volume * py, volume * pz],
      entropy: volume * entropy,
      workRate: grid.coordinates === "milne" ? (volume * work) / time : 0,
      outflowRate: volume * outflow,
      peakEnergy,
      transverseEnergy: (jacobian(grid, time) * grid.spacing[0] * grid.spacing[1] * transverse) / this.middlePlanes,
      momentumAnisotropy: ratio(difference, both),
      eccentricities: vec3((n) => ratio(Math.hypot(shape[4 * n], shape[4 * n + 1]), shape[4 * n + 2])),
      radius: Math.sqrt(ratio(shape[2], weight)),
      plOverPt: ratio(plOverPt, weight),
      offDiagonal: ratio(offDiagonal, weight),
      bulk: ratio(bulk, weight),
    };
  }
}
