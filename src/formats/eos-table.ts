import { InputError } from "../errors.js";
import type { EosRow } from "../medium/smooth-table.js";
import { readBytes } from "./bytes.js";
import { decodeText, fieldsOf, linesOf, numbersOf, toNumber } from "./text.js";

interface Entry {
  place: string;
  /** E, P, T and perhaps s. */
  values: number[];
}

function binaryEntries(bytes: Uint8Array<ArrayBuffer>, path: string): Entry[] {
  if (bytes.length % 32 !== 0)
    throw new InputError(
      `${path}, row ${Math.floor(bytes.length / 32) + 1}: a binary table has rows of four float64; the file is cut off`,
    );
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  return Array.from({ length: bytes.length / 32 }, (_, n) => ({
    place: `row ${n + 1}`,
    values: [0, 1, 3, 2].map((k) => view.getFloat64(32 * n + 8 * k, true)),
  }));
}

function textEntries(text: string, path: string): Entry[] {
  const lines = linesOf(text).filter((line) => line.data);
  // Titles and column names may stand above the numbers.
  const isWords = (data: string): boolean => fieldsOf(data).every((field) => Number.isNaN(toNumber(field)));
  const rows = lines.slice(
    Math.max(
      lines.findIndex((line) => !isWords(line.data)),
      0,
    ),
  );
  const width = rows.length > 0 ? numbersOf(rows[Math.min(1, rows.length - 1)], path).length : 4;
  if (width !== 3 && width !== 4)
    throw new InputError(`${path}, line ${rows[0].number}: expected the columns E, P, s, T or E, P, T; found ${width}`);
  return rows.map((line) => {
    const [E, P, third, fourth] = numbersOf(line, path, width);
    return { place: `line ${line.number}`, values: width === 3 ? [E, P, third] : [E, P, fourth, third] };
  });
}

/** The rows of a table of E, P (GeV/fm^3), optionally s (fm^-3), and T (GeV), as text or as little-endian float64. */
export async function readEosTable(path: string): Promise<EosRow[]> {
  const bytes = await readBytes(path);
  const text = decodeText(bytes);
  const entries = text === undefined ? binaryEntries(bytes, path) : textEntries(text, path);
  if (entries.length > 1 && entries[0].values[0] > entries[entries.length - 1].values[0]) entries.reverse();
  const rows: EosRow[] = [];
  for (const { place, values } of entries) {
    const [energy, pressure, temperature, entropy] = values;
    const refuse = (cause: string): InputError =>
      new InputError(`${path}, ${place}: at T = ${temperature} GeV, ${cause}`);
    if (!values.every((x) => x >= 0 && Number.isFinite(x)))
      throw refuse(`a value is negative or not finite: ${values.join(", ")}`);
    const before = rows.at(-1);
    // Rows at the origin and repeated rows carry nothing.
    if (
      energy === 0 ||
      temperature === 0 ||
      (pressure === 0 && !before) ||
      (before?.energy === energy && before.temperature === temperature)
    )
      continue;
    if (
      entropy !== undefined &&
      temperature > 0.1 &&
      Math.abs((temperature * entropy) / (energy + pressure) - 1) > 0.1
    ) {
      throw refuse("T s is not E + P. The columns must be E, P (GeV/fm^3), s (fm^-3), T (GeV)");
    }
    if (before && energy <= before.energy)
      throw refuse("the energy density does not rise with the temperature, which no quasiparticle gas can match");
    // Rounding may repeat a temperature in a finely spaced table; a jump in E at one T is a phase transition.
    if (before && temperature <= before.temperature) {
      if (energy < 1.05 * before.energy) continue;
      throw refuse(
        "the temperature does not rise with the energy density; no quasiparticle gas has a first-order transition",
      );
    }
    if (pressure === 0) throw refuse("the pressure is 0, which no quasiparticle gas can match");
    rows.push({ energy, pressure, temperature });
  }
  if (rows.length < 8)
    throw new InputError(`${path}: has ${rows.length} usable rows; an equation of state needs at least 8`);
  if (rows[0].temperature > 1)
    throw new InputError(`${path}: starts at T = ${rows[0].temperature} GeV; is the temperature in MeV?`);
  return rows;
}
