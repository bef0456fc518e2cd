import { InputError } from "../errors.js";
import type { Grid } from "../math/grid.js";
import { INITIAL_KEYS } from "./initial.js";
import { MEDIUM_KEYS } from "./medium.js";
import { type Config, configSchema } from "./schema.js";
import { speciesNames } from "./spectra.js";

/** Rules that tie several keys together. */
export function checkSettings({ grid, time, initial, freezeout, spectra }: Config, source: string): void {
  const refuse = (cause: string): InputError => new InputError(`${source}: ${cause}`);
  const milne = grid.coordinates === "milne";
  if (milne && time.start !== undefined && time.start <= 0)
    throw refuse(`time.start = ${time.start}: must be positive in Milne coordinates`);
  if (!milne && freezeout.formats.length > 0)
    throw refuse("freezeout.formats: the MUSIC and VAH forms exist only in Milne coordinates");
  if (freezeout.temperature > 5) throw refuse(`freezeout.temperature = ${freezeout.temperature}: is in GeV, not MeV`);
  if (initial.tilt && initial.type !== "glauber")
    throw refuse('initial.tilt needs the two thicknesses, which only initial.type = "glauber" has');
  const names = speciesNames(spectra);
  const repeated = names.find((name, n) => names.indexOf(name) !== n);
  if (repeated) throw refuse(`spectra.species names "${repeated}" twice`);
}

export function checkTimes({ time, output }: Config, grid: Grid, start: number, source: string): void {
  const refuse = (cause: string): InputError => new InputError(`${source}: ${cause}`);
  if (grid.coordinates === "milne" && start <= 0)
    throw refuse(`the initial state is at time ${start}; Milne coordinates need a positive time.start`);
  if (time.end !== undefined && time.end < start) throw refuse(`time.end = ${time.end} is before the start, ${start}`);
  if (
    time.end === undefined &&
    grid.coordinates === "cartesian" &&
    (grid.boundary === "periodic" || grid.cells.every((n) => n === 1))
  ) {
    throw refuse("a closed Cartesian box never cools, so it needs time.end");
  }
  const outside = output.snapshots.find((t) => t < start || t > (time.end ?? t));
  if (outside !== undefined)
    throw refuse(
      `output.snapshots has ${outside}, outside the run, which goes from ${start} to ${time.end ?? "freeze-out"}`,
    );
}

/** Warnings for keys that were set and have no effect. */
export function unusedKeys(config: Config): string[] {
  const { eos } = config.medium;
  const { type } = config.initial;
  const defaults = configSchema.parse({ initial: { type } });
  const unused = (section: "initial" | "medium", used: string[]): string[] =>
    Object.entries(config[section])
      .filter(([key, value]) => value !== (defaults[section] as Record<string, unknown>)[key] && !used.includes(key))
      .map(([key]) => `${section}.${key}`);
  return [
    ...unused("medium", MEDIUM_KEYS[eos]).map((key) => `${key} has no effect with medium.eos = "${eos}"`),
    ...unused("initial", Object.keys(INITIAL_KEYS[type])).map(
      (key) => `${key} has no effect with initial.type = "${type}"`,
    ),
  ];
}
