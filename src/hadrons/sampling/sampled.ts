import type { SurfaceRows } from "../../formats/surface-rows.js";
import { ELEMENT } from "../../formats/surface-rows.js";

/** What became of a sampled hadron; shaders/hadrons/particle.wgsl has the same numbers. */
export const FATE = {
  final: 0,
  /** It ran back into the fluid, p.dSigma < 0, and is dropped. */
  backflow: 1,
  /** It is counted though it decayed: the phi. */
  decayed: 2,
  /** It has decays, but none is open at its mass. */
  undecayed: 3,
} as const;

export const isEmitted = (fate: number): boolean => fate === FATE.final || fate === FATE.undecayed;

/** Hadrons of a part of a surface, in an order that depends on nothing but the seed. */
export interface Sampled {
  count: number;
  /** The part, and the row in it of each hadron's element. */
  rows: SurfaceRows;
  row: Uint32Array;
  /** p_x, p_y, p_z in the element's orthonormal frame, and the mass. */
  momentum: Float32Array;
  /** The index in the gas. */
  species: Uint16Array;
  fate: Uint8Array;
  /** Random streams: one that all descendants of a thermal hadron share, and one of its own. */
  family: Int32Array;
  key: Int32Array;
}

/** What a family's random numbers are for. */
export const FAMILY = { sample: 0, group: 1, rapidity: 2 } as const;

/** The same with only the elements that have hadrons, so that keeping it does not keep the surface. */
export function withOwnRows(sampled: Sampled): Sampled {
  const used = [...new Set(sampled.row)];
  const rows = new Float32Array(used.length * ELEMENT.width);
  for (const [n, row] of used.entries())
    rows.set(sampled.rows.subarray(row * ELEMENT.width, (row + 1) * ELEMENT.width), n * ELEMENT.width);
  const places = new Map(used.map((row, n) => [row, n]));
  return { ...sampled, rows, row: sampled.row.map((row) => places.get(row) ?? 0) };
}
