// How much device memory a grid takes, and whether an adapter can hold it.

import { formatBytes, InputError } from "../errors.js";
import { type RowLayout, rowLayout } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { cellCount, GREATEST_AXIS, type Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { layersOf } from "./cell-layout.js";
import { atlasFor, COPIES, SECTOR } from "./fields.js";
import { SUMS_BYTES_PER_CELL } from "./reductions.js";
import { CUBE_BYTES, SCHEDULE_BYTES_PER_CELL } from "./schedule.js";

/** What an event's cells and surface elements hold. */
export interface Contents {
  rows: RowLayout;
  sources?: boolean;
}

/** In a batch there is room for a whole 2+1D surface, so that it need not be moved. */
export const SHARED_ELEMENTS_PER_CELL = 1.5;
/** What ITEM_BITS of shaders/step/grid.wgsl can number. */
const GREATEST_CELLS = 1e9;
const GREATEST_ELEMENTS = 2 ** 26 - 1;
/** WebGPU does not tell a card's memory. Without --memory, this much is taken to be safe. */
const ASSUMED_MEMORY = 2 ** 32;

/** The surface buffer of an event on its own. */
export const ownElements = (cells: number): number => clamp(cells / 8, 8192, 2 ** 19);

const bytesPerElement = ({ rows }: Contents): number => 4 * rows.width + CUBE_BYTES;

function bytesPerCell({ rows, sources }: Contents): number {
  const layers =
    COPIES * layersOf({ baryons: rows.baryons !== undefined }) + (sources ? 1 + Number(rows.baryons !== undefined) : 0);
  // Each row of a texture has 4 texels of padding, on at least SECTOR.
  return 16 * layers * (1 + 4 / SECTOR) + SUMS_BYTES_PER_CELL + SCHEDULE_BYTES_PER_CELL;
}

export const deviceBytes = (cells: number, contents: Contents): number =>
  cells * bytesPerCell(contents) + ownElements(cells) * bytesPerElement(contents);

/** What is left beside `used`, of which a half may go to things that could also do without it. */
const spareMemory = ({ memory = ASSUMED_MEMORY }: Gpu, used: number): number => Math.max(memory - used, 0) / 2;

/** The bytes of surface that may stay on the device. A software adapter has the host's memory, which is to stay flat. */
export const roomForSurfaces = (gpu: Gpu, used: number): number =>
  Math.min(spareMemory(gpu, used), gpu.software ? 2 ** 28 : Number.POSITIVE_INFINITY);

/** The most cells that a batch of several events may have. */
export function sharedCells(gpu: Gpu, contents: Contents): number {
  const { maxStorageBufferBindingSize, maxTextureDimension2D } = gpu.device.limits;
  const elements = Math.min(maxStorageBufferBindingSize / (4 * contents.rows.width), GREATEST_ELEMENTS);
  const cells = Math.min(
    elements / SHARED_ELEMENTS_PER_CELL,
    spareMemory(gpu, 0) / (bytesPerCell(contents) + SHARED_ELEMENTS_PER_CELL * bytesPerElement(contents)),
    maxTextureDimension2D ** 2,
  );
  const row = 2 ** atlasFor(cells, gpu).shift;
  return row * Math.floor(cells / row);
}

/** Refuses a grid that no device can take, before anything is built on it. */
export function checkGrid(grid: Grid, source: string): void {
  const cells = cellCount(grid);
  if (cells <= GREATEST_CELLS && Math.max(...grid.cells) <= GREATEST_AXIS) return;
  const needs = `${cells} cells and ${formatBytes(deviceBytes(cells, { rows: rowLayout() }))} of device memory`;
  throw new InputError(
    `${source}: grid.cells = [${grid.cells.join(", ")}] needs ${needs}; the limits are ${GREATEST_CELLS} cells, and ${GREATEST_AXIS} along an axis`,
  );
}

/** Refuses a grid that cannot fit, with what it needs. */
export function checkRoom(grid: Grid, contents: Contents, gpu: Gpu): void {
  const { device, name, memory } = gpu;
  const available = device.limits.maxTextureDimension2D;
  const needed = deviceBytes(cellCount(grid), contents);
  const refusal = `grid.cells = [${grid.cells.join(", ")}] needs ${formatBytes(needed)} of device memory`;
  if (memory !== undefined && needed > memory)
    throw new InputError(`${refusal}; ${name} has ${formatBytes(memory)}, unless --memory says more`);
  const side = 2 ** atlasFor(cellCount(grid), gpu).shift;
  if (side > available)
    throw new InputError(`${refusal}, in textures ${side} texels on a side; ${name} allows ${available}`);
}
