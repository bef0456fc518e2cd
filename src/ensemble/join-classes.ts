// Means over neighbouring classes of centrality.

import { observableOf } from "../analysis/catalogue.js";
import type { Centrality } from "../config/ensemble.js";
import type { Measurement } from "../formats/measurements/measurement.js";
import { type Estimate, raised, rootOf } from "../math/estimates.js";
import { clamp, sum } from "../math/numerics.js";

/** How an observable adds over classes: as the mean of this power, or not at all. */
export function powerOf(row: Pick<Measurement, "observable" | "x_name">): number | undefined {
  const { joins, root = 1 } = observableOf(row);
  return joins && (joins.power ?? root);
}

/**
 * The weight of a class in a mean over classes: its width, times the yield behind the observable. That comes from the first
 * of the `tables` that has it, or else the charged hadrons. It falls exponentially between the centres of their classes.
 */
export function weightOf({ observable, x_name, cent_low, cent_high }: Measurement, tables: Measurement[][]): number {
  const behind = observableOf({ observable, x_name }).joins?.per;
  const yields = (behind ? [behind, "dNch_deta"] : [])
    .flatMap((name) =>
      tables.map((rows) => rows.filter((row) => row.observable === name && !row.x_name && Number(row.value) > 0)),
    )
    .find((rows) => rows.length > 1)
    ?.toSorted((a, b) => a.cent_low + a.cent_high - b.cent_low - b.cent_high);
  if (!yields) return cent_high - cent_low;
  const centres = yields.map((row) => (row.cent_low + row.cent_high) / 2);
  const logarithms = yields.map(({ value }) => Math.log(Number(value)));
  const centre = (cent_low + cent_high) / 2;
  const n = clamp(
    centres.findLastIndex((own) => own <= centre),
    0,
    centres.length - 2,
  );
  const slope = (logarithms[n + 1] - logarithms[n]) / (centres[n + 1] - centres[n]) || 0;
  return (cent_high - cent_low) * Math.exp(logarithms[n] + slope * (centre - centres[n]));
}

/** The weighted mean of a power of the values. `addErrors` adds what the parts give the error of that power. */
export function meanOverClasses(
  parts: { value: number; error: number; weight: number }[],
  power: number,
  addErrors: (errors: number[]) => number,
): Required<Estimate> {
  const total = sum(parts.map(({ weight }) => weight));
  const powers = parts.map(({ value, error, weight }) => ({ ...raised(value, error, power), share: weight / total }));
  const mean = {
    value: sum(powers.map(({ value, share }) => share * value)),
    error: addErrors(powers.map(({ error, share }) => share * error)),
  };
  return (power === 1 ? mean : rootOf(mean, power)) as Required<Estimate>;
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

/** Joins measurements that together fill some of the `model`'s classes. Their errors are mostly systematic, so they add linearly. */
export function joinNarrowClasses(data: Measurement[], model: Measurement[]): Measurement[] {
  const edges = classesIn(model).flat();
  const curveOf = ({ observable, x_name, x, credit }: Measurement): string =>
    [observable, x_name, x, credit].join("\n");
  const siblings = new Map<string, Measurement[]>();
  for (const row of data.filter(({ value, error, unfit }) => value && error && !unfit)) {
    if (!siblings.has(curveOf(row))) siblings.set(curveOf(row), []);
    siblings.get(curveOf(row))?.push(row);
  }
  const joined = new Map<Measurement, Measurement[]>();
  for (const rows of siblings.values()) {
    const power = powerOf(rows[0]);
    for (const first of rows.filter(
      ({ cent_low, cent_high }) => edges.includes(cent_low) && !edges.includes(cent_high),
    )) {
      const chain = filling(first, rows, edges);
      if (!chain || power === undefined) continue;
      const parts = chain.map((row) => ({
        value: row.value ?? 0,
        error: row.error ?? 0,
        weight: weightOf(row, [data, model]),
      }));
      const mean = meanOverClasses(parts, power, sum);
      for (const row of chain) joined.set(row, []);
      joined.set(first, [{ ...first, cent_high: chain[chain.length - 1].cent_high, ...mean }]);
    }
  }
  return data.flatMap((row) => joined.get(row) ?? [row]);
}
