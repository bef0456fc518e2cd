import type { Gpu } from "../gpu/device.js";
import { withMemory } from "../gpu/dispatch.js";
import type { Resources } from "../gpu/kernel.js";
import { type Memory, readStaging } from "../gpu/memory.js";
import { type Block, cellCount, type Grid } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { type CellData, FLUID_LAYERS } from "./cell-layout.js";

/** Gives the cells of a block. */
export type CellSource = (block: Block) => CellData | Promise<CellData>;

/** The step's start, its end and its midpoint. */
export const COPIES = 3;

/** Cells that are skipped or computed together, and the 64 such tiles that are counted together. */
export const TILE = 16;
export const SECTOR_TILES = 64;
export const SECTOR = SECTOR_TILES * TILE;
export const sectorsOf = (grid: Grid): number => Math.ceil(cellCount(grid) / SECTOR);

/** A texture whose rows hold 2^shift cells. */
export interface Atlas {
  shift: number;
  rows: number;
}

export function atlasFor(cells: number, { device }: Pick<Gpu, "device">, rowCells = SECTOR): Atlas {
  const shift = Math.max(Math.log2(rowCells), Math.ceil(Math.log2(cells / device.limits.maxTextureDimension2D)));
  return { shift, rows: Math.ceil(cells / 2 ** shift) };
}

/** The states on the device. Textures have no binding-size limit, so one set holds any grid. */
export class Fields {
  readonly width: number;
  private readonly copies: GPUTexture[];
  private readonly views: GPUTextureView[];

  constructor(
    private readonly memory: Memory,
    private readonly atlas: Atlas,
    private readonly layers: number,
  ) {
    this.width = 2 ** atlas.shift;
    // Layers a power of two apart would compete for the same cache sets.
    const padded = Math.min(this.width + 4, memory.device.limits.maxTextureDimension2D);
    this.copies = range(COPIES).map((copy) => memory.texture(`cells ${copy}`, padded, atlas.rows, layers));
    this.views = this.copies.map((texture) => texture.createView());
  }

  /** Copy number `copy` under the WGSL names of its role. */
  as(role: "state" | "base" | "next", copy: number): Resources {
    return { [`${role}Cells`]: this.views[copy] };
  }

  /** The bytes of one copy. */
  get bytes(): number {
    return 16 * this.copies[0].width * this.atlas.rows * this.layers;
  }

  /** Keeps a copy as it is now: in `texture`, or in a new one. */
  keep(copy: number, texture?: GPUTexture): GPUTexture {
    const { device } = this.memory;
    const size = [this.copies[copy].width, this.atlas.rows, this.layers];
    const kept = texture ?? this.memory.texture("kept cells", size[0], size[1], size[2]);
    const encoder = device.createCommandEncoder();
    encoder.copyTextureToTexture({ texture: this.copies[copy] }, { texture: kept }, size);
    device.queue.submit([encoder.finish()]);
    return kept;
  }

  /** A further field of one vec4 for each cell. */
  likeOnePart(label: string): GPUTexture {
    return this.memory.texture(label, this.width, this.atlas.rows);
  }

  /** Writes a vec4 for each cell from `first` on: the rest of a row, whole rows, and the start of one. */
  writeCells(texture: GPUTexture, first: number, values: Float32Array<ArrayBuffer>, layer = 0): void {
    const { width } = this;
    for (let done = 0, count = values.length / 4; done < count; ) {
      const x = (first + done) % width;
      const across = Math.min(width - x, count - done);
      const rows = across === width ? Math.floor((count - done) / width) : 1;
      const origin = [x, Math.floor((first + done) / width), layer];
      const part = values.subarray(4 * done, 4 * (done + across * rows));
      this.memory.device.queue.writeTexture({ texture, origin }, part, { bytesPerRow: 16 * across }, [across, rows]);
      done += across * rows;
    }
  }

  write(copy: number, first: number, count: number, data: CellData): void {
    const part = 4 * count;
    for (let layer = 0; layer < data.length / part; layer++)
      this.writeCells(this.copies[copy], first, data.subarray(layer * part, (layer + 1) * part), layer);
  }

  read(copy: number, first: number, count: number, whole = false): Promise<CellData> {
    const layers = whole ? this.layers : FLUID_LAYERS;
    const { width } = this;
    const { device } = this.memory;
    const y = Math.floor(first / width);
    const rows = Math.ceil((first + count) / width) - y;
    return withMemory(device, async (scratch) => {
      const buffer = scratch.staging("cells", 16 * width * rows * layers);
      const encoder = device.createCommandEncoder();
      for (let layer = 0; layer < layers; layer++) {
        const to = { buffer, offset: 16 * width * rows * layer, bytesPerRow: 16 * width };
        encoder.copyTextureToBuffer({ texture: this.copies[copy], origin: [0, y, layer] }, to, [width, rows]);
      }
      device.queue.submit([encoder.finish()]);
      const padded = new Float32Array(await readStaging(buffer));
      for (let layer = 0; layer < layers; layer++) {
        const from = 4 * (width * rows * layer + (first % width));
        padded.copyWithin(4 * count * layer, from, from + 4 * count);
      }
      return padded.subarray(0, 4 * layers * count);
    });
  }

  /** Copies the rows that hold these cells, which start on a row and share none with another event. */
  copy(encoder: GPUCommandEncoder, from: number, to: number, first: number, count: number): void {
    const origin = [0, first / this.width];
    const size = [this.width, Math.ceil(count / this.width), this.layers];
    encoder.copyTextureToTexture({ texture: this.copies[from], origin }, { texture: this.copies[to], origin }, size);
  }
}
