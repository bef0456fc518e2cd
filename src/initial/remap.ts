import type { Axis } from "../formats/initial-states/lattice.js";
import { clamp } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import { vec3 } from "../math/tensor.js";

/** A density on a grid of its own, x fastest, and quantities that ride on it. */
export interface Profile {
  cells: Vec3;
  spacing: Vec3;
  /** The centre of the first cell. */
  origin: Vec3;
  density: Float64Array;
  /** Each is averaged with the density as its weight, so its product with the density is conserved too. */
  carried: Float64Array[];
}

export const centredOrigin = (cells: Vec3, spacing: Vec3): Vec3 =>
  cells.map((n, axis) => ((1 - n) / 2) * spacing[axis]) as Vec3;

/** Edges that agree to the digits of a text file are the same edge. */
const snapped = (x: number): number => (Math.abs(x - Math.round(x)) < 1e-3 ? Math.round(x) : x);

/**
 * Moves one axis to `count` cells of `spacing`, the first centred at `origin`. Each source cell is a straight line of
 * limited slope, integrated over its overlaps: the total is conserved, nothing turns negative, and equal cells are copied.
 */
export function remapAxis(from: Profile, axis: number, count: number, spacing: number, origin: number): Profile {
  const n = from.cells[axis];
  const inner = from.cells.slice(0, axis).reduce((a, b) => a * b, 1);
  const outer = from.density.length / (inner * n);
  const ratio = spacing / from.spacing[axis];
  const edge = (j: number): number =>
    snapped((origin - from.origin[axis]) / from.spacing[axis] + (j - 0.5) * ratio + 0.5);
  const density = new Float64Array(inner * count * outer);
  const carried = from.carried.map(() => new Float64Array(density.length));

  for (let j = 0; j < count; j++) {
    const low = edge(j);
    const high = edge(j + 1);
    for (let i = Math.max(Math.floor(low), 0); i < Math.min(high, n); i++) {
      const a = Math.max(low - i, 0);
      const b = Math.min(high - i, 1);
      const before = i > 0 ? inner : 0;
      const after = i < n - 1 ? inner : 0;
      for (let o = 0; o < outer; o++) {
        for (let k = 0, at = (o * n + i) * inner, to = (o * count + j) * inner; k < inner; k++, at++, to++) {
          const value = from.density[at];
          if (value === 0) continue;
          const left = value - from.density[at - before];
          const right = from.density[at + after] - value;
          const limit = left * right > 0 ? 2 * Math.min(Math.abs(left), Math.abs(right)) : 0;
          const share = ((value + (clamp((left + right) / 2, -limit, limit) * (a + b - 1)) / 2) * (b - a)) / ratio;
          density[to] += share;
          for (let c = 0; c < carried.length; c++) carried[c][to] += share * from.carried[c][at];
        }
      }
    }
  }
  for (const field of carried) for (let i = 0; i < field.length; i++) if (density[i] > 0) field[i] /= density[i];
  return {
    cells: from.cells.with(axis, count) as Vec3,
    spacing: from.spacing.with(axis, spacing) as Vec3,
    origin: from.origin.with(axis, origin) as Vec3,
    density,
    carried,
  };
}

export const profileGrid = (axes: Axis[]): Pick<Profile, "cells" | "spacing" | "origin"> => ({
  cells: vec3((k) => axes[k].count),
  spacing: vec3((k) => axes[k].step),
  origin: vec3((k) => axes[k].origin),
});
