// Means over neighbouring classes of centrality.

import type { Measurement } from "../formats/measurements/measurement.js";
import { signedRoot } from "../math/correlators.js";
import { sum } from "../math/numerics.js";
import type { Centrality } from "./members.js";

/** How an observable adds over classes: as the mean of this power, or not at all. */
export function powerOf(observable: string): number | undefined {
  if (/^N?SC/.test(observable)) return undefined;
  return observable === "pT_fluct" ? 2 : Number(/^v\d\{(\d)\}/.exec(observable)?.[1] ?? 1);
}

/** The weighted mean of a power of the values, and what each part's error adds to its error. */
export function meanOverClasses(
  parts: { value: number; error: number; weight: number }[],
  power: number,
): { value: number; errors: number[] } {
  const total = sum(parts.map(({ weight }) => weight));
  const value = signedRoot(
    sum(parts.map((part) => part.weight * Math.sign(part.value) * Math.abs(part.value) ** power)) / total,
    power,
  );
  const errors = parts.map(
    (part) => (part.weight / total) * Math.abs(part.value / value || 1) ** (power - 1) * part.error,
  );
  return { value, errors };
}

export const classesIn = (rows: Measurement[]): Centrality[] => [
  ...new Map(
    rows.map(({ cent_low, cent_high }): [string, Centrality] => [`${cent_low} ${cent_high}`, [cent_low, cent_high]]),
  ).values(),
];

/** The rows that follow each other from the start of `first` to one of `edges`; undefined if none do. */
function filling(first: Measurement, others: Measurement[], edges: number[]): Measurement[] | undefined {
  const chain = [first];
  while (!edges.includes(chain[chain.length - 1].cent_high)) {
    const next = others.find(({ cent_low }) => cent_low === chain[chain.length - 1].cent_high);
    if (!next) return undefined;
    chain.push(next);
  }
  return chain;
}

/** Joins measurements that together fill some of `classes`. Their errors are mostly systematic, so they add linearly. */
export function joinNarrowClasses(data: Measurement[], classes: Centrality[]): Measurement[] {
  const edges = classes.flat();
  const curveOf = ({ observable, x_name, x, credit }: Measurement): string =>
    [observable, x_name, x, credit].join("\n");
  const siblings = new Map<string, Measurement[]>();
  for (const row of data.filter(({ value, error, unfit }) => value && error && !unfit)) {
    if (!siblings.has(curveOf(row))) siblings.set(curveOf(row), []);
    siblings.get(curveOf(row))?.push(row);
  }
  const joined = new Map<Measurement, Measurement[]>();
  for (const rows of siblings.values()) {
    const power = powerOf(rows[0].observable);
    for (const first of rows.filter(
      ({ cent_low, cent_high }) => edges.includes(cent_low) && !edges.includes(cent_high),
    )) {
      const chain = filling(first, rows, edges);
      if (!chain || power === undefined) continue;
      const parts = chain.map(({ value = 0, error = 0, cent_low, cent_high }) => ({
        value,
        error,
        weight: cent_high - cent_low,
      }));
      const { value, errors } = meanOverClasses(parts, power);
      for (const row of chain) joined.set(row, []);
      joined.set(first, [{ ...first, cent_high: chain[chain.length - 1].cent_high, value, error: sum(errors) }]);
    }
  }
  return data.flatMap((row) => joined.get(row) ?? [row]);
}
