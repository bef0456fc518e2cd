import { sum } from "../math/numerics.js";
import { unsigned } from "./shader.js";

/** Quantities of many items that a kernel packs for a file, one after another. Each has so many floats for an item. */
export class Columns<Name extends string> {
  /** The floats of one item. */
  readonly width: number;
  private readonly starts = {} as Record<Name, number>;

  constructor(readonly widths: Record<Name, number>) {
    const all = Object.values<number>(widths);
    this.width = sum(all);
    for (const [n, name] of Object.keys(widths).entries()) this.starts[name as Name] = sum(all.slice(0, n));
  }

  /** A quantity starts at its COLUMN_NAME times the number of items. */
  get constants(): Record<string, string> {
    const named = Object.entries(this.starts).map(([name, start]) => [`COLUMN_${name.toUpperCase()}`, start]);
    return unsigned(Object.fromEntries(named));
  }

  /** Views of the packed values. A quantity of no width is left out. */
  split(values: Float32Array): Record<Name, Float32Array> {
    const count = values.length / this.width;
    const views = {} as Record<Name, Float32Array>;
    for (const [name, width] of Object.entries(this.widths) as [Name, number][])
      if (width > 0) views[name] = values.subarray(count * this.starts[name], count * (this.starts[name] + width));
    return views;
  }
}
