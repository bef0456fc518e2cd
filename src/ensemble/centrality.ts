import type { Estimate } from "../math/estimates.js";
import { meanOf } from "../math/estimates.js";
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
