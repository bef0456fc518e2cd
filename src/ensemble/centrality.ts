import { meanOf } from "../math/estimates.js";
import { clamp } from "../math/numerics.js";

/** The percentile of each event's entropy, or multiplicity, among these. */
export function percentiles(entropies: Map<number, number>): Map<number, number> {
  const ranked = [...entropies].sort(([a, aEntropy], [b, bEntropy]) => bEntropy - aEntropy || a - b);
  return new Map(ranked.map(([event], rank) => [event, (100 * (rank + 0.5)) / ranked.length]));
}

/**
 * Where a class is cut from these entropies, in descending order, by rank, the relative error that the noise of its edges gives its mean.
 * A trimmed mean scatters as the mean of all values, held between the edges, over the share that is kept.
 */
export function edgeNoiseOf(sorted: number[], [low, high]: number[]): number {
  const own = sorted.slice(Math.round((low * sorted.length) / 100), Math.round((high * sorted.length) / 100));
  const { value: mean = 0, error: within = 0 } = meanOf(own);
  const held = sorted.map((entropy) => clamp(entropy, own[own.length - 1], own[0]));
  const whole = ((meanOf(held).error ?? 0) * sorted.length) / own.length;
  return mean > 0 ? Math.sqrt(Math.max(whole ** 2 - within ** 2, 0)) / mean : 0;
}
