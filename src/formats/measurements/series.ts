// From the columns of a published table to measurements under ahydro's names. Whatever is guessed is said.

import type { Remarks } from "../../errors.js";
import { InputError } from "../../errors.js";
import { range, rounded } from "../../math/numerics.js";
import { axisNamed, type Description, describe, independentSources, isInMeV, spectrumDivisor } from "./description.js";
import type { Abscissa, DataHints, Measurement, Series, SeriesPoint } from "./measurement.js";
import { combinedError, rangeIn } from "./measurement.js";

/** For a table that does not name its x. */
function likelyAxis({ points }: Series, { meaning, centrality }: DataHints): string {
  const { axes = [], hasScalar = true } = meaning ?? {};
  const longitudinal = axes.find((axis) => axis === "y" || axis === "eta");
  if (points.some(({ at: [{ x = 0 }] }) => x < 0)) return longitudinal ?? "eta";
  return hasScalar && !centrality ? "centrality" : (axes[0] ?? "pT");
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

/** Which of a series' variables give the class, and which x. Several may be one quantity, as a bin and its mean are. */
function rolesOf(
  series: Series,
  hints: DataHints,
  place: string,
  said: Remarks,
): { axis?: string; along: number[]; classes: number[]; unfit?: string } {
  const { axes, points } = series;
  const single = axes.length === 1;
  const names = axes.map((name) => (single && hints.against) || name);
  const kinds = names.map((name) => (name === undefined ? likelyAxis(series, hints) : axisNamed(name)));
  if (names[0] === undefined)
    said.notes.push(`${place}: does not name its x, which is taken to be ${kinds[0]}; --against changes that`);
  const where = (kind?: string): number[] => range(axes.length).filter((n) => kind && kinds[n] === kind);
  const varies = (n: number): boolean => points.some(({ at }) => at[n].x !== points[0].at[n].x);
  const curves = [...new Set(kinds.filter((kind, n) => kind && kind !== "centrality" && (single || varies(n))))];
  const axis = (!single && hints.against && axisNamed(hints.against)) || curves[0] || kinds.find(Boolean);
  const roles = { axis, along: axis === "centrality" ? [] : where(axis), classes: where("centrality") };
  // Another variable does no harm if these tell the rows apart, as N_part beside the centrality.
  const rows = new Set(points.map(({ at }) => [...roles.along, ...roles.classes].map((n) => at[n].x).join()));
  const named = names.map((name) => `"${name}"`).join(" and ");
  if (where(axis).length === 0)
    return { ...roles, unfit: `it is against ${named}; only centrality, pT, kT, eta and y can be compared` };
  return single || rows.size === points.length ? roles : { ...roles, unfit: `it is against ${named} at once` };
}

/** The bin comes from a variable that has one, and x from a variable that has none. */
const merged = ({ at }: SeriesPoint, columns: number[]): Abscissa => ({
  bin: columns.map((n) => at[n].bin).find(Boolean),
  x: (columns.map((n) => at[n]).find(({ bin, x }) => !bin && x !== undefined) ?? at[columns[0]])?.x,
});

/** The observable that a column is, what its values must be multiplied by, or why it is none. */
function identify(
  found: Description,
  series: Series,
  { observable, meaning }: DataHints & { observable: string },
  place: string,
  said: Remarks,
): { observable: string; factor: number; unfit?: string } {
  const result = { observable, factor: 1 };
  if (found.perQuark) return { ...result, unfit: `"${series.name}" is divided by the number of quarks` };
  if (!meaning) return result;
  if (found.isRatio && meaning.kind) return { ...result, unfit: `"${series.name}" is a ratio` };
  const convert = (factor: number, cause: string): void => {
    result.factor *= factor;
    said.warnings.push(`${place}: ${cause}, so it is multiplied by ${factor}`);
  };
  const familyOf = (kind: string): string => kind.replace(/[+-]$/, "");
  if (found.kind && meaning.kind && found.kind !== meaning.kind) {
    const other = familyOf(found.kind) === familyOf(meaning.kind) ? meaning.nameFor(found.kind) : undefined;
    const isOneCharge = found.kind !== familyOf(found.kind);
    if (other) {
      result.observable = other;
      said.warnings.push(
        `${place}: is of ${isOneCharge ? "one charge" : "both charges"}, so it is compared as ${other}`,
      );
    } else if (familyOf(found.kind) !== familyOf(meaning.kind) || meaning.isYield) {
      return { ...result, unfit: `it is of the hadrons "${found.kind}", and ${observable} of "${meaning.kind}"` };
    }
  }
  if (found.halved && meaning.isYield) convert(2, "is the mean of the two charges");
  if (found.inMeV && meaning.unit === "GeV") convert(1e-3, "is in MeV");
  if (found.inPercent && !meaning.unit && !meaning.isYield) convert(0.01, "is in percent");
  if (found.inMeV && meaning.unit === "GeV⁻²")
    convert(spectrumDivisor(series.name)?.at(0) === 0 ? 1e3 : 1e6, "is per MeV");
  return result;
}

function classesOf(
  series: Series,
  columns: number[],
  hints: DataHints,
  place: string,
  said: Remarks,
): ([number, number] | undefined)[] {
  const own = series.points.map((point) => merged(point, columns));
  if (own.some(({ bin }) => bin)) return own.map(({ bin }) => bin);
  const centres = [...new Set(own.map(({ x = Number.NaN }) => x))];
  const classes = classesAround(centres, hints.classes);
  const found = classes.flatMap((one) => one?.join("-") ?? []).slice(0, 30);
  if (found.length > 0)
    said.notes.push(`${place}: gives only the centres of its classes, which are taken to be ${found.join(", ")}%`);
  return own.map(({ x = Number.NaN }) => classes[centres.indexOf(x)]);
}

function measurementsIn(
  series: Series,
  hints: DataHints & { observable: string },
  path: string,
  said: Remarks,
): Measurement[] {
  const { points, credit } = series;
  const place = `${path}, line ${series.line}`;
  const found = describe(series);
  const roles = rolesOf(series, hints, place, said);
  const { axis } = roles;
  const { observable, factor, unfit: mismatch } = identify(found, series, hints, place, said);
  const divisor = hints.meaning?.isYield && axis === "pT" ? spectrumDivisor(series.name) : undefined;
  if (divisor)
    said.warnings.push(`${place}: "${series.name}" is no invariant yield, so it is divided by ${divisor.about}`);
  const fixed = rangeIn(hints.centrality) ?? found.centrality;
  const classes =
    roles.classes.length > 0 ? classesOf(series, roles.classes, hints, place, said) : points.map(() => fixed);
  const xUnit = roles.along.some((n) => isInMeV(series.axes[n])) ? 1e-3 : 1;
  const labels = new Set(
    points.flatMap(({ errors }) => independentSources(errors).map(({ label }) => label || "unnamed")),
  );
  const hadrons = found.kind ? ` of ${found.kind}` : "";
  const inClass = roles.classes.length === 0 && fixed ? ` in ${fixed.join("-")}%` : "";
  said.notes.push(
    `${place}: "${series.name}"${hadrons} against ${axis ?? "an unknown x"}${inClass}; its errors are ${[...labels].slice(0, 12).join(", ") || "missing"}`,
  );
  return points.map((point, n) => {
    const given = merged(point, roles.along).x;
    const x = given && rounded(xUnit * given, 12);
    const [cent_low, cent_high] = classes[n] ?? [0, 100];
    const scale = factor / (divisor?.at(x ?? 1) || 1);
    const error = combinedError(independentSources(point.errors).map(({ sides }) => sides));
    let unfit = roles.unfit ?? mismatch;
    if (!classes[n] && roles.classes.length > 0) unfit ??= "its class does not follow from its centre";
    if (!classes[n]) unfit ??= "the table does not give its centrality class; give it as --centrality LOW-HIGH";
    if (axis !== "centrality" && x === undefined) unfit ??= `it has no ${axis}`;
    const at = axis === "centrality" ? {} : { x_name: axis, x };
    return {
      line: point.line,
      observable,
      cent_low,
      cent_high,
      ...at,
      value: point.value && scale * point.value,
      error: error && scale * error,
      credit,
      unfit,
    };
  });
}

export function fromSeries(all: Series[], hints: DataHints, path: string, remarks: Remarks): Measurement[] {
  const { observable, column } = hints;
  if (all.every(({ points }) => points.length === 0)) throw new InputError(`${path}: has no points`);
  if (!observable) throw new InputError(`${path}: does not say what it measures; say so, as in --observable dNch_deta`);
  const chosen = all.filter(
    ({ name, points }, n) =>
      points.length > 0 && (column === undefined || Number(column) === n + 1 || name.endsWith(`/${column}`)),
  );
  const each = chosen.map((series) => measurementsIn(series, { ...hints, observable }, path, remarks));
  // Columns of other hadrons are no rivals.
  const fitting = each.filter((rows) => rows.some(({ unfit }) => !unfit));
  const read = fitting.length > 0 ? fitting : each.slice(0, 1);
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
  return each.flat();
}
