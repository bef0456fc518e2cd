import type { Specialisation } from "../gpu/shader.js";
import { unsigned } from "../gpu/shader.js";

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

/** A surface of any size, which is read a part at a time. */
export interface Surface {
  count: number;
  layout: RowLayout;
  rows(first: number, count: number): SurfaceRows;
}

export const PART = 1 << 15;

export function* partsOf(surface: Surface): Generator<{ first: number; rows: SurfaceRows }> {
  for (let first = 0; first < surface.count; first += PART)
    yield { first, rows: surface.rows(first, Math.min(PART, surface.count - first)) };
}

export const surfaceOf = (all: SurfaceRows, layout = rowLayout()): Surface => ({
  count: all.length / layout.width,
  layout,
  rows: (first, count) => all.subarray(first * layout.width, (first + count) * layout.width),
});

/** The same for the shaders. */
export const rowConstants = ({ width, baryons = 0, gradients = 0 }: RowLayout): Specialisation["constants"] => ({
  GRADIENTS: gradients > 0,
  ...unsigned(
    Object.fromEntries(
      Object.entries({ ...ELEMENT, width, baryons, gradients }).map(([name, at]) => [`ROW_${name.toUpperCase()}`, at]),
    ),
  ),
});

/** A whole surface that has not left the device. `offset` is in bytes. */
export interface DeviceSurface {
  count: number;
  layout: RowLayout;
  buffer: GPUBuffer;
  offset: number;
}
