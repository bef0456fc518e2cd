import { formatBytes, InputError } from "../errors.js";
import type { Gpu } from "../gpu/device.js";
import type { Resources } from "../gpu/kernel.js";
import { Memory, readStaging } from "../gpu/memory.js";
import { type Block, BYTES_PER_CELL, blockCells, cellCount, type Grid } from "../math/grid.js";

/** Consecutive cells as the device holds them: the three vec4 of `Cell` in shaders/step/cell.wgsl, one array after another. */
export type CellData = Float32Array<ArrayBuffer>;

export const CELL_FLOATS = 12;
/** E of cell `n`, and a component of its u. */
export const energyOf = (data: CellData, n: number): number => data[4 * n + 3];
export const velocityOf = (data: CellData, n: number, axis: number): number => data[4 * n + axis];

/** Gives the cells of a block. */
export type CellSource = (block: Block) => CellData | Promise<CellData>;

const LAYERS = 3;
/** The step's start, its end and its midpoint. */
const COPIES = 3;

export interface Atlas {
  /** 2^shift planes stand side by side. */
  shift: number;
  width: number;
  height: number;
}

/** Lays the planes out in a texture, or refuses the grid with what it needs. Nothing is allocated. */
export function planAtlas(grid: Grid, { device, name, memory }: Gpu): Atlas {
  const [nx, ny, nz] = grid.cells;
  const available = device.limits.maxTextureDimension2D;
  const needed = BYTES_PER_CELL * cellCount(grid);
  const refusal = `grid.cells = [${grid.cells.join(", ")}] needs ${formatBytes(needed)} of device memory`;
  if (memory !== undefined && needed > memory) throw new InputError(`${refusal}; ${name} has ${formatBytes(memory)}`);
  let side = Number.POSITIVE_INFINITY;
  for (let shift = 0; 2 ** (shift - 1) < nz; shift++) {
    const width = nx * 2 ** shift;
    const height = ny * Math.ceil(nz / 2 ** shift);
    side = Math.min(side, Math.max(width, height));
    // Rows a power of two apart would compete for the same cache sets.
    if (side <= available)
      return { shift, width: width % 256 === 0 && width + 4 <= available ? width + 4 : width, height };
  }
  throw new InputError(`${refusal}, in textures ${side} texels on a side; ${name} allows ${available}`);
}

/** The state on the device. Textures have no binding-size limit, so one set holds any grid. */
export class Fields {
  private readonly copies: GPUTexture[];
  private readonly views: GPUTextureView[];

  constructor(
    private readonly memory: Memory,
    private readonly grid: Grid,
    private readonly atlas: Atlas,
  ) {
    this.copies = Array.from({ length: COPIES }, (_, copy) =>
      memory.texture(`cells ${copy}`, atlas.width, atlas.height, LAYERS),
    );
    this.views = this.copies.map((texture) => texture.createView());
  }

  /** Copy number `copy` under the WGSL names of its role. */
  as(role: "state" | "base" | "next", copy: number): Resources {
    return { [`${role}Cells`]: this.views[copy] };
  }

  /** A further field of one vec4 for each cell. */
  likeOnePart(label: string): GPUTexture {
    return this.memory.texture(label, this.atlas.width, this.atlas.height);
  }

  writePlane(texture: GPUTexture, z: number, values: Float32Array<ArrayBuffer>): void {
    const [nx, ny] = this.grid.cells;
    this.memory.device.queue.writeTexture({ texture, origin: this.originOf(0, z) }, values, { bytesPerRow: 16 * nx }, [
      nx,
      ny,
    ]);
  }

  private originOf(y: number, z: number): number[] {
    const [nx, ny] = this.grid.cells;
    const { shift } = this.atlas;
    return [nx * (z % 2 ** shift), ny * (z >> shift) + y];
  }

  private forEachRectangle(
    copy: number,
    block: Block,
    visit: (at: GPUTexelCopyTextureInfo, firstRow: number, size: number[]) => void,
  ): void {
    const [nx] = this.grid.cells;
    const texture = this.copies[copy];
    for (let layer = 0; layer < LAYERS; layer++) {
      for (let n = 0; n < block.planes; n++) {
        const origin = [...this.originOf(block.y, block.z + n), layer];
        visit({ texture, origin }, (layer * block.planes + n) * block.rows, [nx, block.rows]);
      }
    }
  }

  write(copy: number, block: Block, data: CellData): void {
    const rowFloats = 4 * this.grid.cells[0];
    this.forEachRectangle(copy, block, (at, firstRow, size) => {
      const rows = data.subarray(firstRow * rowFloats, (firstRow + block.rows) * rowFloats);
      this.memory.device.queue.writeTexture(at, rows, { bytesPerRow: 4 * rowFloats }, size);
    });
  }

  async read(copy: number, block: Block): Promise<CellData> {
    const { device } = this.memory;
    const rowFloats = 4 * this.grid.cells[0];
    const pitch = 64 * Math.ceil(rowFloats / 64);
    const rows = LAYERS * block.planes * block.rows;
    const scratch = new Memory(device);
    try {
      const buffer = scratch.staging("cells", 4 * pitch * rows);
      const encoder = device.createCommandEncoder();
      this.forEachRectangle(copy, block, (at, firstRow, size) =>
        encoder.copyTextureToBuffer(at, { buffer, offset: 4 * pitch * firstRow, bytesPerRow: 4 * pitch }, size),
      );
      device.queue.submit([encoder.finish()]);
      const padded = new Float32Array(await readStaging(buffer));
      for (let row = 1; row < rows && pitch > rowFloats; row++)
        padded.copyWithin(row * rowFloats, row * pitch, row * pitch + rowFloats);
      return padded.subarray(0, CELL_FLOATS * blockCells(this.grid, block));
    } finally {
      scratch.destroy();
    }
  }

  /** Makes every copy equal to `from`, so that skipped cells are vacuum in all of them. */
  replicate(from: number): void {
    const encoder = this.memory.device.createCommandEncoder();
    for (const texture of this.copies.filter((_, n) => n !== from))
      encoder.copyTextureToTexture({ texture: this.copies[from] }, { texture }, [
        this.atlas.width,
        this.atlas.height,
        LAYERS,
      ]);
    this.memory.device.queue.submit([encoder.finish()]);
  }
}
