// The unit of every dimensional key, and the range beyond which a value can only be in another.
import type { Config } from "./schema.js";

interface Measure {
  unit: string;
  /** Of the size of a value that is not 0. */
  least?: number;
  greatest?: number;
  /** The unit that a value is likely in, if it is too large; and if it is too small. */
  larger?: string;
  smaller?: string;
}

const ENERGY = { unit: "GeV", larger: "MeV" };
const TEMPERATURE: Measure = { ...ENERGY, greatest: 20 };
const LENGTH: Measure = { unit: "fm", least: 1e-9, smaller: "metres" };
const TIME: Measure = { unit: "fm/c", least: 1e-9, smaller: "seconds" };
const DENSITY: Measure = { unit: "GeV/fm^3", larger: "MeV/fm^3" };

/** Indices of lists, and the names of selections, are left out of these keys. */
const MEASURES: Record<string, Measure> = {
  "grid.spacing": LENGTH,
  "time.start": TIME,
  "time.end": TIME,
  "medium.mass": TEMPERATURE,
  "medium.eta_over_s.kink_temperature": { ...ENERGY, greatest: 5 },
  "medium.zeta_over_s.peak_temperature": { ...ENERGY, greatest: 5 },
  "medium.zeta_over_s.width": { ...ENERGY, greatest: 2 },
  "initial.spacing": { ...LENGTH, greatest: 20, larger: "cells or attometres" },
  "initial.impact_parameter": LENGTH,
  "initial.cross_section": { unit: "fm^2", least: 0.2, larger: "mb, of which 10 are 1 fm^2", smaller: "barn" },
  "initial.nucleon_width": LENGTH,
  "initial.constituent_width": LENGTH,
  "initial.nucleon_min_distance": LENGTH,
  ...Object.fromEntries(
    ["projectile", "target"].flatMap((side) => [
      [`initial.${side}_shape.radius`, LENGTH],
      [`initial.${side}_shape.skin`, LENGTH],
      [`initial.${side}_shape.gamma`, { unit: "radians", larger: "degrees" }],
    ]),
  ),
  "initial.centrality": { unit: "percent" },
  "initial.temperature": TEMPERATURE,
  "initial.lambda": TEMPERATURE,
  "initial.energy_density": { ...DENSITY, greatest: 1e9 },
  "initial.pressure": { ...DENSITY, greatest: 1e9 },
  "initial.collision_energy": { unit: "GeV for each pair of nucleons", larger: "MeV" },
  "initial.baryon_density": { unit: "fm^-3" },
  "hadrons.rescattering.cell": { unit: "fm" },
  "hadrons.rescattering.step": { unit: "fm/c" },
  "hadrons.rescattering.end": { unit: "fm/c" },
  "hadrons.beam_energy": { unit: "GeV for each pair of nucleons", least: 2, smaller: "TeV" },
  "dileptons.masses": ENERGY,
  "photons.pt": ENERGY,
  "polarisation.pt": ENERGY,
  "initial.q": { unit: "1/fm", greatest: 40, larger: "MeV" },
  "freezeout.temperature": { ...ENERGY, greatest: 5 },
  "freezeout.energy_density": { ...DENSITY, least: 1e-5, greatest: 20, smaller: "MeV^4 or another unit" },
  "spectra.species.mass": TEMPERATURE,
  "spectra.pt": { ...ENERGY, greatest: 99 },
  "hadrons.cuts.flow_pt": { ...ENERGY, greatest: 100 },
  "hadrons.cuts.fluctuation_pt": { ...ENERGY, greatest: 100 },
  "hadrons.selections.pt": { ...ENERGY, greatest: 100 },
  "output.snapshots": TIME,
  "output.checkpoint_seconds": { unit: "seconds" },
  "output.evolution.interval": TIME,
  "output.evolution.least_temperature": { ...ENERGY, greatest: 5 },
  "source.width": { ...LENGTH, greatest: 20 },
  "source.jets.loss": { unit: "GeV/fm", greatest: 999, larger: "MeV/fm" },
  "source.jets.angle": { unit: "radians", greatest: 7, larger: "degrees" },
  "source.jets.length": LENGTH,
  "source.eta_width": { unit: "units of eta" },
  "safeguards.vacuum_energy": DENSITY,
  "ensemble.centrality": { unit: "percent" },
};

export const measureOf = (key: string): Measure | undefined =>
  MEASURES[key.replace(/\[\d+\]/g, "").replace(/^(hadrons\.selections)\..*\./, "$1.")];

/** What to add to a range error of this key: its unit, and the one that was likely meant. */
export function unitHint(key: string, tooLarge: boolean): string {
  const measure = measureOf(key);
  const other = tooLarge ? measure?.larger : undefined;
  return measure ? `; the unit is ${measure.unit}${other ? `, not ${other}` : ""}` : "";
}

function* numbersIn(value: unknown, key: string): Generator<[string, number]> {
  if (typeof value === "number") yield [key, value];
  if (typeof value !== "object" || value === null) return;
  for (const [name, inner] of Object.entries(value))
    yield* numbersIn(inner, Array.isArray(value) ? `${key}[${name}]` : `${key}.${name}`);
}

/** The values that can only be in another unit, each as a message. */
export function wrongUnits(config: Config): string[] {
  const wrong: string[] = [];
  for (const [key, value] of Object.entries(config).flatMap(([section, table]) => [...numbersIn(table, section)])) {
    const { unit, least = 0, greatest = Number.POSITIVE_INFINITY, larger, smaller } = measureOf(key) ?? {};
    if (Math.abs(value) > greatest)
      wrong.push(`${key} = ${value}: is in ${unit}${larger ? `, not ${larger}` : ""}; at most ${greatest}`);
    if (value !== 0 && Math.abs(value) < least)
      wrong.push(`${key} = ${value}: is in ${unit}, not ${smaller}; at least ${least}`);
  }
  for (const key of ["eta_over_s", "zeta_over_s"] as const) {
    // One far point that holds a value constant is sensible; a curve that lies wholly out there is not.
    const viscosity = config.medium[key];
    const temperatures = Array.isArray(viscosity) ? viscosity.map(([T]) => T).filter((T) => T > 1e-3) : [];
    const far = temperatures.filter((T) => T > 20).length;
    if (far > 1 || (far === 1 && temperatures.length === 1 && (viscosity as unknown[]).length > 1))
      wrong.push(`medium.${key}: its temperatures ${temperatures.join(", ")} are in GeV, not MeV`);
  }
  return wrong;
}
