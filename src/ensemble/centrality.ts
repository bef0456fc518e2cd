import type { Estimate } from "../math/estimates.js";
import { meanOf } from "../math/estimates.js";
import { clamp } from "../math/numerics.js";
import type { ClassRow } from "../report/summary.js";
import type { Centrality } from "./members.js";

/** The percentile of each event's initial entropy among these. */
export function percentiles(entropies: Map<number, number>): Map<number, number> {
  const ranked = [...entropies].sort(([a, aEntropy], [b, bEntropy]) => bEntropy - aEntropy || a - b);
  return new Map(ranked.map(([event], rank) => [event, (100 * (rank + 0.5)) / ranked.length]));
}

/** v{2} = sqrt(<v^2>) */
function rootMeanSquare(values: number[]): Estimate {
  const { value: square, error } = meanOf(values.map((v) => v * v));
  return square === undefined ? {} : { value: Math.sqrt(square), error: error && error / (2 * Math.sqrt(square)) };
}

/** The thermal spectra of one species over the events of one class. Empty events count only in dN/dy. */
export class ThermalClass {
  private readonly columns: Record<string, number[]> = { dn_dy: [], mean_pt: [], v2: [], v3: [], v4: [] };

  constructor(
    private readonly range: Centrality,
    readonly species: string,
  ) {}

  add(spectra: Record<string, number | string>): void {
    for (const [key, column] of Object.entries(this.columns))
      if (key === "dn_dy" || Number(spectra.dn_dy) > 0) column.push(Number(spectra[key]));
  }

  row(): ClassRow {
    const [from, to] = this.range;
    const row: ClassRow = { from, to, species: this.species, events: this.columns.dn_dy.length };
    for (const [key, column] of Object.entries(this.columns)) {
      const { value, error } = key.startsWith("v") ? rootMeanSquare(column) : meanOf(column);
      row[key] = value;
      row[`${key}_error`] = error;
    }
    return row;
  }
}

/**
 * Where a class is cut from these entropies by rank, the relative error that the noise of its edges gives its mean.
 * A trimmed mean scatters as the mean of all values, held between the edges, over the share that is kept.
 */
export function edgeNoiseOf(entropies: number[], [low, high]: number[]): number {
  const sorted = entropies.toSorted((a, b) => b - a);
  const own = sorted.slice(Math.round((low * sorted.length) / 100), Math.round((high * sorted.length) / 100));
  const { value: mean = 0, error: within = 0 } = meanOf(own);
  const held = sorted.map((entropy) => clamp(entropy, own[own.length - 1], own[0]));
  const whole = ((meanOf(held).error ?? 0) * sorted.length) / own.length;
  return mean > 0 ? Math.sqrt(Math.max(whole ** 2 - within ** 2, 0)) / mean : 0;
}
