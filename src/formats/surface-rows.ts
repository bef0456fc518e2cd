import type { Commands } from "../gpu/commands.js";
import type { Specialisation } from "../gpu/shader.js";
import { unsigned } from "../gpu/shader.js";
import { range, sum } from "../math/numerics.js";

/** Freeze-out elements as rows of float32. This is the form in which they pass between stages and lie in journals. */
export type SurfaceRows = Float32Array<ArrayBuffer>;

/** Where each quantity starts in a row. `pressure` is the total rest-frame P^ij. */
export const ELEMENT = { position: 0, normal: 4, velocity: 8, energy: 11, pressure: 12 } as const;
const PLAIN_WIDTH = 18;
/** d_mu (u^x, u^y, u^z, T), for mu = time, x, y and z in turn. Along eta it is per fm. */
export const GRADIENT_FLOATS = 16;

/** A row's width, and where it has n and the gradients, if it has them. */
export interface RowLayout {
  width: number;
  baryons?: number;
  gradients?: number;
}

export const rowLayout = ({ baryons = false, gradients = false } = {}): RowLayout => ({
  width: PLAIN_WIDTH + Number(baryons) + (gradients ? GRADIENT_FLOATS : 0),
  baryons: baryons ? PLAIN_WIDTH : undefined,
  gradients: gradients ? PLAIN_WIDTH + Number(baryons) : undefined,
});

/** Rows that have not left the device. `offset` is in bytes. */
export interface DeviceRows {
  count: number;
  buffer: GPUBuffer;
  offset: number;
}

/** Rows that the host reads when they are wanted. */
export interface HostRows {
  count: number;
  read(first: number, count: number): SurfaceRows;
}

/** A surface of any size, in pieces that follow each other. The kernels take it a PART at a time. */
export interface Surface {
  count: number;
  layout: RowLayout;
  pieces: (DeviceRows | HostRows)[];
}

export const PART = 1 << 15;

export interface Part {
  first: number;
  count: number;
}

export const partsOf = ({ count }: Surface): Part[] =>
  range(Math.ceil(count / PART)).map((n) => ({ first: n * PART, count: Math.min(PART, count - n * PART) }));

export const surfaceFrom = (pieces: Surface["pieces"], layout: RowLayout): Surface => ({
  count: sum(pieces.map(({ count }) => count)),
  layout,
  pieces,
});

export function surfaceOf(all: SurfaceRows, layout = rowLayout()): Surface {
  const { width } = layout;
  const read = (first: number, count: number): SurfaceRows => all.subarray(first * width, (first + count) * width);
  return surfaceFrom([{ count: all.length / width, read }], layout);
}

/** Brings a part into the buffer `rows`, after what has been recorded. */
export function bringPart(rows: GPUBuffer, { pieces, layout }: Surface, part: Part, commands: Commands): void {
  const rowBytes = 4 * layout.width;
  let start = 0;
  for (const piece of pieces) {
    const first = Math.max(part.first - start, 0);
    const count = Math.min(part.first + part.count - start, piece.count) - first;
    const to = rowBytes * (start + first - part.first);
    start += piece.count;
    if (count <= 0) continue;
    if ("read" in piece) commands.write(rows, to, piece.read(first, count));
    else commands.copier.copyBufferToBuffer(piece.buffer, piece.offset + rowBytes * first, rows, to, rowBytes * count);
  }
}

/** The same for the shaders. */
export const rowConstants = ({ width, baryons = 0, gradients = 0 }: RowLayout): Specialisation["constants"] => ({
  GRADIENTS: gradients > 0,
  ...unsigned(
    Object.fromEntries(
      Object.entries({ ...ELEMENT, width, baryons, gradients }).map(([name, at]) => [`ROW_${name.toUpperCase()}`, at]),
    ),
  ),
});
