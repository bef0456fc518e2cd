import { InputError } from "../errors.js";
import { speciesNames } from "../hadrons/spectra.js";
import type { Grid } from "../math/grid.js";
import { type Config, configSchema } from "./schema.js";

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

const PROFILE = "normalization event eta_plateau eta_sigma";
const USED: Record<string, string> = {
  fields: "file snapshot pl_over_pt",
  trento: `file quantity spacing eta_spacing pl_over_pt ${PROFILE}`,
  ipglasma: `file ${PROFILE}`,
  glauber: `quantity pl_over_pt tilt model projectile target impact_parameter seed cross_section nucleon_width reduced_thickness fluctuation ${PROFILE}`,
  gubser: "q t_hat rho",
  bjorken: "temperature energy_density pressure lambda kappa pl_over_pt",
  conformal: "degeneracy statistics",
  massive: "degeneracy statistics mass zeta_over_s",
  hotqcd: "quasiparticle_degeneracy zeta_over_s",
  table: "file quasiparticle_degeneracy zeta_over_s",
};

/** Warnings for keys that were set and have no effect. */
export function unusedKeys(config: Config): string[] {
  const defaults = configSchema.parse({ initial: { type: config.initial.type } });
  const inSection = (section: "initial" | "medium", selector: string, kind: string): string[] =>
    Object.entries(config[section])
      .filter(([key, value]) => value !== (defaults[section] as Record<string, unknown>)[key])
      .filter(([key]) => !`${USED[kind]} ${selector} eta_over_s off_diagonals`.split(" ").includes(key))
      .map(([key]) => `${section}.${key} has no effect with ${section}.${selector} = "${kind}"`);
  return [...inSection("medium", "eos", config.medium.eos), ...inSection("initial", "type", config.initial.type)];
}
