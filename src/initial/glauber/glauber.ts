import type { InitialSettings } from "../../config/initial.js";
import { GLAUBER_DEFAULTS } from "../../config/initial.js";
import { clamp, rounded, sum } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { fromProfile, gridForProfile, toEnergyDensity } from "../from-profile.js";
import type { Ingredients, InitialState, Plane } from "../initial-state.js";
import { DEFAULT_START, withDefaults } from "../initial-state.js";
import type { Profile } from "../remap.js";
import { centredOrigin } from "../remap.js";
import type { Beams, Encounter } from "./beams.js";
import { reducedThickness } from "./beams.js";
import { type Collider, DEFAULT_TRIALS, defaultNormalization } from "./collider.js";
import { passingTime, stoppedNuclei } from "./stopping.js";

type GlauberIngredients = Ingredients<InitialSettings<"glauber">>;

/** The profile has the grid's own cells where those resolve a nucleon. */
function profileStep({ nuclei, constituentWidth: width }: Beams, gridStep?: number): number {
  const small = nuclei.some(({ nucleons }) => nucleons < 20);
  return clamp(gridStep ?? (small ? 0.2 : 0.3) * width, 0.02, 1.2 * width);
}

/** The thicknesses of an encounter on cells of `step`. */
function thicknessesOf(
  encounter: Encounter | undefined,
  step: number,
  { config }: GlauberIngredients,
  { width }: Beams,
): Pick<Profile, "cells" | "spacing" | "origin"> & Record<"A" | "B", Float64Array> {
  const n = 2 * Math.ceil(((encounter?.extent ?? 0) + width) / step) + ((config.grid.cells?.[0] ?? 0) % 2);
  const cells: Vec3 = [n, n, 1];
  const spacing: Vec3 = [step, step, 1];
  const origin = centredOrigin(cells, spacing);
  const axis = new Float64Array(n).map((_, i) => origin[0] + i * step);
  const [A, B] = encounter?.thickness(axis) ?? [new Float64Array(n * n), new Float64Array(n * n)];
  return { cells, spacing, origin, A, B };
}

const asymmetryOf = (A: Float64Array, B: Float64Array): Float64Array =>
  A.map((a, i) => (a + B[i] > 0 ? (a - B[i]) / (a + B[i]) : 0));

/** Its energy density, with (T_A - T_B) / (T_A + T_B) where it is tilted. */
function profileOf(
  encounter: Encounter | undefined,
  step: number,
  ingredients: GlauberIngredients,
  beams: Beams,
): Profile {
  const { config, settings } = ingredients;
  const { A, B, ...grid } = thicknessesOf(encounter, step, ingredients, beams);
  const reduced = A.map((a, i) => reducedThickness(a, B[i], settings.reduced_thickness ?? 0));
  const density = toEnergyDensity(reduced, ingredients, config.time.start ?? DEFAULT_START);
  return { ...grid, density, carried: settings.tilt ? [asymmetryOf(A, B)] : [] };
}

/** The state at `collision_energy`. Whatever their weights, the nucleons of a side add up to their number. */
function atCollisionEnergy(
  encounter: Encounter | undefined,
  ingredients: GlauberIngredients,
  beams: Beams,
): InitialState {
  const { config, settings, warnings } = ingredients;
  const step = profileStep(beams, config.grid.spacing?.[0]);
  const { A, B, ...grid } = thicknessesOf(encounter, step, ingredients, beams);
  const [a, b] = [A, B].map((side, n) => {
    const nucleons = (encounter?.sides?.[n].length ?? 0) / beams.constituents;
    const scale = nucleons > 0 ? nucleons / (sum(side) * step * step) : 1;
    return side.map((thickness) => scale * thickness);
  });
  const passing = passingTime(beams, settings.collision_energy as number);
  const start = config.time.start ?? rounded(Math.max(passing, 1), 3);
  if (start < 0.99 * passing)
    warnings.push(`time.start = ${start} fm is before the nuclei have passed each other, at ${rounded(passing, 3)} fm`);
  return stoppedNuclei(
    { ...grid, density: a.map((own, n) => own + b[n]), carried: [asymmetryOf(a, b)] },
    ingredients,
    start,
  );
}

export async function glauber(ingredients: GlauberIngredients, collider: Collider): Promise<InitialState> {
  const { config, settings, source, warnings } = ingredients;
  const initial = withDefaults(settings, { ...GLAUBER_DEFAULTS, event: 0 });
  if (initial.centrality) initial.centrality_sample ??= DEFAULT_TRIALS;
  warnings.push(...collider.warnings);
  const { b, encounter, centrality, membership } = await collider.collision(initial.event, initial.centrality, source);

  const { beams } = collider;
  const collision = {
    impact_parameter: b,
    participants: encounter?.participants ?? 0,
    ...encounter?.counts?.(),
    ...(membership && { centrality, centrality_class: membership }),
  };
  if (initial.collision_energy !== undefined) {
    const state = atCollisionEnergy(encounter, ingredients, beams);
    return { ...state, collision: { ...collision, ...state.collision } };
  }

  initial.normalization = defaultNormalization(settings);
  const { tilt = 0 } = initial;
  const start = config.time.start ?? DEFAULT_START;
  const step = profileStep(beams, config.grid.spacing?.[0]);
  const toPlane = ({ density: energy, carried: [asymmetry] }: Profile, eta: number): Plane => ({
    energy: tilt ? energy.map((E, i) => E * (1 + asymmetry[i] * clamp(tilt * eta, -1, 1))) : energy,
  });

  const onHost = (given: GlauberIngredients): InitialState =>
    fromProfile(profileOf(encounter, step, given, beams), given, start, toPlane);
  if (!encounter?.sides) return { ...onHost(ingredients), collision };

  // The host needs only a coarse profile, to size the grid.
  const coarse = profileOf(encounter, Math.max(step, 1.2 * beams.constituentWidth), ingredients, beams);
  const { cells, spacing } = gridForProfile(coarse, ingredients, start, [step, step, 0.25]);
  const numbers = {
    ofEntropy: Number(initial.quantity === "entropy"),
    width: beams.constituentWidth,
    reach: encounter.extent + beams.width,
    power: initial.reduced_thickness,
    scale: initial.normalization / (config.grid.coordinates === "milne" ? start : 1),
    plOverPt: initial.pl_over_pt,
    plateau: initial.eta_plateau ?? 0,
    sigma: initial.eta_sigma ?? 1,
    tilt,
  };
  let inspected: InitialState | undefined;
  const plane = (z: number): ReturnType<InitialState["plane"]> => {
    inspected ??= onHost({
      ...ingredients,
      warnings: [],
      config: { ...config, grid: { ...config.grid, cells, spacing } },
    });
    return inspected.plane(z);
  };
  return { start, cells, spacing, plane, deposition: { sides: encounter.sides, numbers }, collision };
}
