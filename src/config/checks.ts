import { InputError } from "../errors.js";
import type { Grid } from "../math/grid.js";
import { rescatteringOf } from "./hadrons.js";
import { INITIAL_KEYS } from "./initial.js";
import type { Config } from "./schema.js";
import { selectionNames } from "./selections.js";
import { speciesNames } from "./spectra.js";
import { wrongUnits } from "./units.js";

function checkBaryons({ grid, initial, medium }: Config, refuse: (cause: string) => InputError): void {
  if (medium.baryons && (medium.eos === "massive" || medium.eos === "table"))
    throw refuse(`medium.baryons needs medium.eos = "hotqcd", "conformal" or "neos"; "${medium.eos}" has no density`);
  const given = (["baryon_density", "baryon_ratio"] as const).find(
    (key) => initial[key] && key in INITIAL_KEYS[initial.type],
  );
  if (given && !medium.baryons) throw refuse(`initial.${given} needs medium.baryons = true`);
  if (initial.type !== "glauber") return;
  if (initial.collision_energy === undefined) {
    const idle = (["flow_fraction", "stopping"] as const).find((key) => initial[key] !== undefined);
    if (idle) throw refuse(`initial.${idle} needs initial.collision_energy`);
    return;
  }
  if (grid.coordinates !== "milne" || grid.cells?.[2] === 1)
    throw refuse("initial.collision_energy needs Milne coordinates, and more than one cell in eta");
  const idle = (["normalization", "tilt", "eta_plateau", "eta_sigma"] as const).find(
    (key) => initial[key] !== undefined,
  );
  if (idle)
    throw refuse(
      `initial.collision_energy fixes the energy, and initial.stopping its profile in eta, so leave out initial.${idle}`,
    );
}

export function checkSelections({ hadrons, ensemble, initial }: Config, source: string): void {
  const refuse = (cause: string): InputError => new InputError(`${source}: ${cause}`);
  const known = hadrons ? selectionNames(hadrons) : [];
  const unknown = (key: string, name: string): InputError =>
    refuse(
      `${key} names the selection "${name}"; ${hadrons ? `there are only ${known.join(", ")}` : "that needs a [hadrons] section"}`,
    );
  for (const [name, factors] of Object.entries(hadrons?.correlators ?? {}))
    for (const [selection] of factors)
      if (!known.includes(selection)) throw unknown(`hadrons.correlators.${name}`, selection);
  if (ensemble?.estimator === undefined) return;
  if (!known.includes(ensemble.estimator)) throw unknown("ensemble.estimator", ensemble.estimator);
  if (ensemble.events_per_class || initial.centrality)
    throw refuse(
      "ensemble.estimator ranks minimum-bias events, so give ensemble.events in place of ensemble.events_per_class and initial.centrality",
    );
}

/** Rules that tie several keys together. */
export function checkSettings(config: Config, source: string): void {
  const { grid, time, initial, freezeout, spectra, ensemble } = config;
  const wrong = wrongUnits(config);
  if (wrong.length > 0) throw new InputError(wrong.map((cause) => `${source}: ${cause}`).join("\n"));
  const refuse = (cause: string): InputError => new InputError(`${source}: ${cause}`);
  const milne = grid.coordinates === "milne";
  if (milne && time.start !== undefined && time.start <= 0)
    throw refuse(`time.start = ${time.start}: must be positive in Milne coordinates`);
  if (!milne && freezeout.formats.length > 0)
    throw refuse("freezeout.formats: the MUSIC and VAH forms exist only in Milne coordinates");

  if (!milne && config.output.evolution?.formats.some((format) => format !== "hdf5"))
    throw refuse("output.evolution.formats: the MUSIC and JETSCAPE forms exist only in Milne coordinates");
  if (!milne && config.source?.eta_width !== undefined) throw refuse("source.eta_width needs Milne coordinates");
  if (config.output.evolution && config.output.evolution.interval < 1e-3)
    throw refuse(`output.evolution.interval = ${config.output.evolution.interval}: is in fm/c; at least 0.001`);

  if (initial.tilt && initial.type !== "glauber")
    throw refuse('initial.tilt needs the two thicknesses, which only initial.type = "glauber" has');
  checkBaryons(config, refuse);
  checkSelections(config, source);
  const byCentrality = initial.centrality
    ? "initial.centrality"
    : ensemble?.events_per_class && "ensemble.events_per_class";
  if (byCentrality && (initial.type !== "glauber" || initial.model === "optical"))
    throw refuse(`${byCentrality} needs initial.type = "glauber" with its Monte Carlo model`);
  if (byCentrality && initial.impact_parameter !== undefined)
    throw refuse(`${byCentrality} picks from minimum-bias collisions, so leave out initial.impact_parameter`);
  if (ensemble?.events_per_class && ensemble.events)
    throw refuse("give only one of ensemble.events and ensemble.events_per_class");
  const cuts = config.hadrons?.cuts;
  if (cuts && cuts.flow_gap >= 2 * cuts.flow_eta)
    throw refuse(`hadrons.cuts.flow_gap = ${cuts.flow_gap} leaves no hadron within flow_eta = ${cuts.flow_eta}`);
  const names = speciesNames(spectra);
  const repeated = names.find((name, n) => names.indexOf(name) !== n);
  if (repeated) throw refuse(`spectra.species names "${repeated}" twice`);
}

export function checkTimes({ time, output, hadrons }: Config, grid: Grid, start: number, source: string): void {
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
  const cascadeEnd = hadrons && rescatteringOf(hadrons)?.end;
  if (cascadeEnd !== undefined && cascadeEnd <= start)
    throw refuse(
      `hadrons.rescattering.end = ${cascadeEnd} is not after the start, ${start}, so no hadron would collide`,
    );
  const outside = output.snapshots.find((t) => t < start || t > (time.end ?? t));
  if (outside !== undefined)
    throw refuse(
      `output.snapshots has ${outside}, outside the run, which goes from ${start} to ${time.end ?? "freeze-out"}`,
    );
}
