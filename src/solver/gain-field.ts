import type { BoundKernel } from "../gpu/kernel.js";
import { planeSize } from "../math/grid.js";
import { range } from "../math/numerics.js";
import type { Context } from "./context.js";
import { TILE } from "./fields.js";
import type { Region } from "./round.js";
import { taskFor } from "./round.js";
import type { Schedule } from "./schedule.js";
import type { Gain } from "./smearing.js";

/** What the sources give the cells in one step, on the device. */
export class GainField {
  private readonly texture: GPUTexture;
  private readonly baryonTexture?: GPUTexture;
  /** By slot, the planes that still hold an earlier step's gain. */
  private readonly stale = new Map<number, number[]>();
  private readonly tiles?: GPUBuffer;
  private stir?: BoundKernel;

  constructor(
    private readonly context: Context,
    private readonly schedule: Schedule,
    cells: number,
  ) {
    const { memory, fields, problem } = context;
    // The step's kernels name the texture even where they never read it.
    this.texture = problem.sources ? fields.likeOnePart("gain") : memory.texture("no gain", 1, 1);
    if (problem.sources && problem.medium.baryons) this.baryonTexture = fields.likeOnePart("gain of baryons");
    if (problem.sources) this.tiles = memory.storage("gaining tiles", (4 * cells) / TILE);
  }

  get resources(): Record<"gain" | "baryonGain", GPUTextureView> {
    return { gain: this.texture.createView(), baryonGain: (this.baryonTexture ?? this.texture).createView() };
  }

  async compile(): Promise<void> {
    const gainingTiles = this.tiles;
    if (gainingTiles)
      [this.stir] = await this.context.bound("schedule", "stir", () => ({ ...this.schedule.resources, gainingTiles }));
  }

  /** A new event finds whatever the last one left in its region. */
  admit({ slot, grid }: Region): void {
    this.stale.set(slot, range(grid.cells[2]));
  }

  /** Uploads a gain, and activates the cells that it reaches. */
  load(region: Region, { planes, baryonPlanes }: Gain): void {
    const { fields, queue } = this.context;
    const size = planeSize(region.grid);
    const gaining = new Set<number>();
    for (const z of this.stale.get(region.slot) ?? [])
      if (!planes.has(z)) fields.writeCells(this.texture, region.first + z * size, new Float32Array(4 * size));
    for (const z of this.baryonTexture ? new Set([...(this.stale.get(region.slot) ?? []), ...planes.keys()]) : []) {
      const values = new Float32Array(baryonPlanes.get(z) ?? new Float64Array(4 * size));
      fields.writeCells(this.baryonTexture as GPUTexture, region.first + z * size, values);
    }
    for (const [z, plane] of planes) {
      const values = new Float32Array(plane);
      fields.writeCells(this.texture, region.first + z * size, values);
      for (let at = 0, last = -1; at < values.length; at++) {
        const tile = Math.floor((z * size + (at >> 2)) / TILE);
        if (values[at] === 0 || tile === last) continue;
        gaining.add(tile);
        last = tile;
      }
    }
    this.stale.set(region.slot, [...planes.keys()]);
    const start = region.first / TILE;
    queue.commands.write(this.tiles as GPUBuffer, 4 * start, Uint32Array.from(gaining));
    const most = 64 * 65535;
    for (let first = 0; first < gaining.size; first += most) {
      const last = Math.min(first + most, gaining.size);
      queue.commands.dispatch(this.stir as BoundKernel, taskFor(region, start + first, start + last), last - first);
    }
  }
}
