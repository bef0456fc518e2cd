// From the columns of a published table to measurements under ahydro's names. Whatever is guessed is said.

import type { Remarks } from "../../errors.js";
import { InputError } from "../../errors.js";
import { rounded } from "../../math/numerics.js";
import type { DataHints, Measurement, Series } from "./measurement.js";
import { rangeIn } from "./measurement.js";

const AXES: [RegExp, string][] = [
  [/cent|%|pct/, "centrality"],
  [/^p(rm|mathrm|text)?(t|perp)/, "pT"],
  [/^k(rm|mathrm|text)?(t|perp)/, "kT"],
  [/^(eta|η|pseudo)/, "eta"],
  [/^(y$|yrap|rapidity)/, "y"],
];

export const axisNamed = (name: string): string | undefined =>
  AXES.find(([pattern]) => pattern.test(name.replace(/[^a-z%η]/gi, "").toLowerCase()))?.[1];

/** For a table that does not name its x. */
function likelyAxis({ points }: Series, { observable = "", centrality }: DataHints): string {
  if (observable.startsWith("R_")) return "kT";
  if (points.some(({ x = 0 }) => x < 0)) return observable.startsWith("dN_dy") ? "y" : "eta";
  if (observable.startsWith("invariant_yield")) return "pT";
  if (!centrality) return "centrality";
  return observable.endsWith("_deta") ? "eta" : "pT";
}

/** Classes from their centres alone: the ensemble's if it has them all, else ones that follow each other from 0. */
function classesAround(centres: number[], known: [number, number][] = []): ([number, number] | undefined)[] {
  const own = centres.map((centre) => known.find(([low, high]) => Math.abs((low + high) / 2 - centre) < 1e-6));
  if (own.every(Boolean)) return own;
  const edges = [0];
  for (const centre of centres) edges.push(rounded(2 * centre - edges[edges.length - 1], 9));
  const fits = ascendsToHundred(edges) && own.every((one, n) => !one || one[0] === edges[n]);
  return fits ? centres.map((_, n) => [edges[n], edges[n + 1]]) : own;
}

const ascendsToHundred = (edges: number[]): boolean =>
  edges.every((edge, n) => edge <= 100 && (n === 0 || edge > edges[n - 1]));

/** What a spectrum must be divided by to be dN / (2 pi pT dpT dy), as far as its name tells. */
function spectrumDivisor(name: string): { about: string; at(pt: number): number } | undefined {
  const plain = name.toLowerCase().replace(/\\(mathrm|rm|text|frac|it)|[\s_{}$^*()\\]/g, "");
  if (!/dpt|dpperp/.test(plain) || /2(pi|π)|d3|dpt2/.test(plain)) return undefined;
  if (/(^|[^d])pt/.test(plain)) return { about: "2 pi", at: () => 2 * Math.PI };
  return { about: "2 pi pT", at: (pt) => 2 * Math.PI * pt };
}

/** "+" or "-" for a column of one charge alone. */
function chargeOf({ qualifiers }: Series): string | undefined {
  const products = qualifiers.map((text) => text.split("-->")[1]).find(Boolean) ?? "";
  const named =
    products
      .slice(0, 200)
      .toUpperCase()
      .match(/\b(PI[+-]|K[+-]|PBAR\b|P\b)/g) ?? [];
  return named.length === 1 ? (/-|BAR/.test(named[0]) ? "-" : "+") : undefined;
}

function measurementsIn(
  series: Series,
  hints: DataHints & { observable: string },
  path: string,
  said: Remarks,
): Measurement[] {
  const { points, credit } = series;
  const place = `${path}, line ${series.line}`;
  const named = hints.against ?? series.axis;
  const axis = named === undefined ? likelyAxis(series, hints) : axisNamed(named);
  if (named === undefined)
    said.notes.push(`${place}: does not name its x, which is taken to be ${axis}; --against changes that`);
  let { observable } = hints;
  const charge = /^(dN_dy|invariant_yield)_(pion|kaon|proton)$/.test(observable) ? chargeOf(series) : undefined;
  if (charge) {
    observable += charge;
    said.warnings.push(`${place}: is of one charge, so it is compared as ${observable}`);
  }
  const divisor = observable.startsWith("invariant_yield") && axis === "pT" ? spectrumDivisor(series.name) : undefined;
  if (divisor)
    said.warnings.push(`${place}: "${series.name}" is no invariant yield, so it is divided by ${divisor.about}`);
  let classes = points.map(({ bin }) => bin);
  if (axis !== "centrality") {
    const fixed = rangeIn(hints.centrality) ?? rangeIn(series.qualifiers.find((text) => /cent/i.test(text)));
    classes = points.map(() => fixed);
  } else if (!classes.some(Boolean)) {
    classes = classesAround(
      points.map(({ x = Number.NaN }) => x),
      hints.classes,
    );
    const found = classes.flatMap((one) => one?.join("-") ?? []).slice(0, 30);
    if (found.length > 0)
      said.notes.push(`${place}: gives only the centres of its classes, which are taken to be ${found.join(", ")}%`);
  }
  return points.map(({ line, x, value, error }, n) => {
    const [cent_low, cent_high] = classes[n] ?? [0, 100];
    const scale = 1 / (divisor?.at(x ?? 1) || 1);
    let unfit: string | undefined;
    if (!axis) unfit = `it is against "${named}"; only centrality, pT, kT, eta and y can be compared`;
    else if (axis === "centrality" && !classes[n]) unfit = "its class does not follow from its centre";
    else if (!classes[n]) unfit = "the table does not give its centrality class; give it as --centrality LOW-HIGH";
    else if (x === undefined) unfit = `it has no ${axis}`;
    const at = axis === "centrality" ? {} : { x_name: axis, x };
    return {
      line,
      observable,
      cent_low,
      cent_high,
      ...at,
      value: value && scale * value,
      error: error && scale * error,
      credit,
      unfit,
    };
  });
}

export function fromSeries(all: Series[], hints: DataHints, path: string, remarks: Remarks): Measurement[] {
  const { observable, column } = hints;
  if (all.length === 0) throw new InputError(`${path}: has no points`);
  if (!observable) throw new InputError(`${path}: does not say what it measures; say so, as in --observable dNch_deta`);
  const chosen = all.filter(
    ({ name }, n) => column === undefined || Number(column) === n + 1 || name.endsWith(`/${column}`),
  );
  const read = chosen.map((series) => measurementsIn(series, { ...hints, observable }, path, remarks));
  // Columns for different classes or charges of one curve belong together. Any others are different measurements.
  const kinds = new Set(
    read.map(([first]) => `${first?.observable} ${first?.x_name && [first.cent_low, first.cent_high]}`),
  );
  if (chosen.length === 0 || kinds.size < read.length) {
    const described = all
      .slice(0, 40)
      .map(({ name, qualifiers }, n) => `${n + 1}: ${[name, ...qualifiers].join(", ")}`);
    throw new InputError(`${path}: has ${all.length} columns; choose one with --column N (${described.join("; ")})`);
  }
  return read.flat();
}
