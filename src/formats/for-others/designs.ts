// A design and its data, as other tools of calibration take them.

import { dump } from "npyjs";

export interface DesignTable {
  ranges: { key: string; low: number; high: number }[];
  /** By point. */
  parameters: number[][];
  values: number[][];
  errors: number[][];
  data: number[];
  dataErrors: number[];
}

const npy = (rows: number[][], shape = [rows.length, rows[0].length]): Uint8Array =>
  new Uint8Array(dump(Float64Array.from(rows.flat()), shape));

/** surmise's arrays. `x` numbers the observables, and `f` has a row for each. */
export const surmiseFiles = ({ parameters, values, data, dataErrors }: DesignTable): Record<string, Uint8Array> => ({
  "x.npy": npy(data.map((_, k) => [k])),
  "theta.npy": npy(parameters),
  "f.npy": npy(data.map((_, k) => values.map((row) => row[k]))),
  "y.npy": npy([data], [data.length]),
  "yvar.npy": npy([dataErrors.map((error) => error ** 2)], [data.length]),
});

type Pickled = number | number[] | number[][] | { [name: string]: Pickled };

/** In pickle's protocol 0, which is text. A list becomes numpy.array(list). */
function pickled(value: Pickled, inArray = false): string {
  if (typeof value === "number") return `F${value}\n`;
  if (!Array.isArray(value))
    return `(${Object.entries(value)
      .map(([name, own]) => `V${name}\n${pickled(own)}`)
      .join("")}d`;
  const list = `(${value.map((own) => pickled(own, true)).join("")}l`;
  return inArray ? list : `cnumpy\narray\n(${list}tR`;
}

export function gpBayesToolsFiles({
  ranges,
  parameters,
  values,
  errors,
  data,
  dataErrors,
}: DesignTable): Record<string, Uint8Array> {
  const points = parameters.map((parameter, n) => [n, { parameter, obs: [values[n], errors[n]] }]);
  const bytes = (text: string): Uint8Array => new TextEncoder().encode(text);
  const lines = ranges.map(({ key, low, high }) => {
    const name = key.replace(/[:,#\s]/g, "_");
    return `${name}: ${name}, ${low}, ${high}\n`;
  });
  return {
    "training.pkl": bytes(`${pickled(Object.fromEntries(points))}.`),
    "data.pkl": bytes(`${pickled({ 0: { obs: [data, dataErrors] } })}.`),
    "parameters.txt": bytes(lines.join("")),
  };
}
