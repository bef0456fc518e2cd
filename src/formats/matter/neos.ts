// The folders of NEOS (arXiv:1902.05095), as MUSIC holds them: for each range of E, one file for each quantity.

import { InputError } from "../../errors.js";
import { clamp, range } from "../../math/numerics.js";
import type { Neos, NeosState } from "../../medium/baryons.js";
import { host } from "../../platform/host.js";
import { numbersOf, scanLines } from "../tables/text.js";

/** One file: `values` has (intervals[1] + 1) rows of (intervals[0] + 1), n fastest. Each pair is for n and for E. */
interface Sheet {
  first: number[];
  step: number[];
  intervals: number[];
  values: number[];
}

async function readSheet(path: string): Promise<Sheet> {
  const numbers: number[] = [];
  await scanLines(path, (line) => {
    if (line.data) for (const value of numbersOf(line, path)) numbers.push(value);
  });
  const [first, step, intervals] = [0, 2, 4].map((at) => numbers.slice(at, at + 2));
  if (numbers.length < 6 || !step.every((d) => d > 0) || !intervals.every((n) => Number.isInteger(n) && n > 0))
    throw new InputError(`${path}: must start with the first n and E, their steps, and their numbers of intervals`);
  const expected = (intervals[0] + 1) * (intervals[1] + 1);
  if (numbers.length - 6 !== expected)
    throw new InputError(`${path}: has ${numbers.length - 6} values, but its header says ${expected}`);
  return { first, step, intervals, values: numbers.slice(6) };
}

/** Bilinear, and constant beyond the last n. */
function valueIn({ first, step, intervals, values }: Sheet, energy: number, density: number): number {
  const x = clamp((density - first[0]) / step[0], 0, intervals[0] - 1e-9);
  const y = clamp((energy - first[1]) / step[1], 0, intervals[1] - 1e-9);
  const [i, j] = [Math.floor(x), Math.floor(y)];
  const along = (at: number): number => values[at] + (x - i) * (values[at + 1] - values[at]);
  const at = i + j * (intervals[0] + 1);
  return along(at) + (y - j) * (along(at + intervals[0] + 1) - along(at));
}

export async function readNeos(folder: string): Promise<Neos> {
  const { files } = host();
  const names = files.inspect(folder);
  const pressures = (Array.isArray(names) ? names : [])
    .filter((name) => /^neos\d[a-z]*_p\.dat(\.gz)?$/.test(name))
    .sort();
  if (Array.isArray(names) && names.some((name) => /^neos4d_/.test(name)))
    throw new InputError(
      `${folder}: is NEOS-4D, which has three chemical potentials and is not read; take its neos_bqs, or neos_b or neos_bs`,
    );
  if (!Array.isArray(names) || pressures.length === 0)
    throw new InputError(`${folder}: medium.eos = "neos" needs a folder with files like neos1qs_p.dat, unpacked`);
  const ranges: (Record<"p" | "t" | "mub", Sheet> & { muq?: Sheet })[] = [];
  for (const name of pressures) {
    const of = (quantity: string): string => name.replace("_p.", `_${quantity}.`);
    const read = (quantity: string): Promise<Sheet> => readSheet(files.resolve(folder, of(quantity)));
    const sheets = { p: await read("p"), t: await read("t"), mub: await read("mub") };
    const muq = names.includes(of("muq")) ? await read("muq") : undefined;
    const { first, step, intervals } = ranges.at(-1)?.p ?? sheets.p;
    if (Math.abs(sheets.p.first[1] - first[1] - (ranges.length > 0 ? step[1] * intervals[1] : 0)) > 1.01 * step[1])
      throw new InputError(
        `${files.resolve(folder, name)}: does not start where the range before it ends; is a file missing?`,
      );
    ranges.push({ ...sheets, muq });
  }
  const greatest = Math.max(...ranges.map(({ mub }) => mub.values.reduce((a, b) => Math.max(a, b))));
  const at = (energy: number, density: number): NeosState => {
    const own = ranges.findLast(({ p }) => p.first[1] <= energy) ?? ranges[0];
    const muB = valueIn(own.mub, energy, density);
    return {
      pressure: valueIn(own.p, energy, density),
      temperature: valueIn(own.t, energy, density),
      muB,
      muQ: own.muq ? valueIn(own.muq, energy, density) : 0,
      atLimit: muB > 0.999 * greatest,
    };
  };
  const energies = ranges.flatMap(({ p }) => range(p.intervals[1] + 1).map((j) => p.first[1] + j * p.step[1]));
  const rows: Neos["rows"] = [];
  for (const energy of energies) {
    const state = { energy, ...at(energy, 0) };
    // The ranges overlap, and the table ends by repeating its hottest state.
    if (energy > 0 && state.pressure > 0 && state.temperature > 1.0001 * (rows.at(-1)?.temperature ?? 0))
      rows.push(state);
  }
  if (rows.length < energies.length / 2)
    throw new InputError(`${folder}: at n = 0 the pressure must be positive, and the temperature must rise with E`);
  return { rows, at };
}
