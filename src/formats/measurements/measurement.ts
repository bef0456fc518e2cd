import { sum } from "../../math/numerics.js";

export interface Measurement {
  line: number;
  observable: string;
  cent_low: number;
  cent_high: number;
  /** Of a point of a curve: "pT", "eta", "y", "kT" or "phi". */
  x_name?: string;
  x?: number;
  /** Undefined where the table has a gap. */
  value?: number;
  error?: number;
  credit: string;
  /** Why it cannot be compared, where the file itself shows that. */
  unfit?: string;
}

/** What a table does not say in a form that a program can trust. */
export interface DataHints {
  observable?: string;
  /** "LOW-HIGH", for a curve. */
  centrality?: string;
  /** Which of its columns, from 1. */
  column?: string;
  /** What its x is: "centrality", "pT" and so on. */
  against?: string;
  /** In GeV: which rows to take, where they have several sqrt(s). */
  energy?: string;
  /** The ensemble's own, for a table that gives only the centres of its classes. */
  classes?: [number, number][];
  meaning?: Meaning;
}

/** What the catalogue says of `observable`, against which a table's description is checked. */
export interface Meaning {
  kind?: string;
  unit?: string;
  isYield?: boolean;
  /** Its curves. */
  axes: string[];
  hasScalar: boolean;
  /** The name of the same observable for another kind of hadron. */
  nameFor(kind: string): string | undefined;
}

/** A column of a published table, before its meaning is known. */
export interface Series {
  line: number;
  /** With its unit. */
  name: string;
  /** The names of its independent variables. YODA has one, with no name. */
  axes: (string | undefined)[];
  /** Such as "CENTRALITY 0-5" or "RE PB PB --> PI+ X". */
  qualifiers: string[];
  credit: string;
  points: SeriesPoint[];
}

export interface Abscissa {
  x?: number;
  bin?: [number, number];
}

export interface ErrorSource {
  label: string;
  sides: (number | undefined)[];
}

export interface SeriesPoint {
  line: number;
  /** One for each of the series' axes. */
  at: Abscissa[];
  value?: number;
  errors: ErrorSource[];
}

/** "0-5", "0.0 - 5.0%" or "0 TO 5". */
export function rangeIn(text = ""): [number, number] | undefined {
  const [, low, high] = /(\d+(?:\.\d*)?)\s*%?\s*(?:-|–|to)\s*(\d+(?:\.\d*)?)/i.exec(text.slice(0, 200)) ?? [];
  return Number(low) < Number(high) ? [Number(low), Number(high)] : undefined;
}

/** Each source of error is the mean of its sides, and the sources add in quadrature. Undefined if there is none. */
export function combinedError(sources: (number | undefined)[][]): number | undefined {
  const given = sources.map((sides) => sides.filter((side) => side !== undefined)).filter(({ length }) => length > 0);
  return given.length > 0
    ? Math.sqrt(sum(given.map((sides) => (sum(sides.map(Math.abs)) / sides.length) ** 2)))
    : undefined;
}
