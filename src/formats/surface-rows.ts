import { unsigned } from "../gpu/shader.js";

/** Freeze-out elements as rows of float32. This is the form in which they pass between stages and lie in journals. */
export type SurfaceRows = Float32Array<ArrayBuffer>;

/** Where each quantity starts in a row. `pressure` is the total rest-frame P^ij. */
export const ELEMENT = { position: 0, normal: 4, velocity: 8, energy: 11, pressure: 12, width: 18 } as const;

/** A surface of any size, which is read a part at a time. */
export interface Surface {
  count: number;
  rows(first: number, count: number): SurfaceRows;
}

export const PART = 1 << 15;

export function* partsOf(surface: Surface): Generator<{ first: number; rows: SurfaceRows }> {
  for (let first = 0; first < surface.count; first += PART)
    yield { first, rows: surface.rows(first, Math.min(PART, surface.count - first)) };
}

export const surfaceOf = (all: SurfaceRows): Surface => ({
  count: all.length / ELEMENT.width,
  rows: (first, count) => all.subarray(first * ELEMENT.width, (first + count) * ELEMENT.width),
});

/** The same for the shaders. */
export const ROW_CONSTANTS = unsigned(
  Object.fromEntries(Object.entries(ELEMENT).map(([name, at]) => [`ROW_${name.toUpperCase()}`, at])),
);

/** A whole surface that has not left the device. `offset` is in bytes. */
export interface DeviceSurface {
  count: number;
  buffer: GPUBuffer;
  offset: number;
}
