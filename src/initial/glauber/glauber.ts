import type { InitialSettings } from "../../config/initial.js";
import { clamp } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { fromProfile, gridForProfile, toEnergyDensity } from "../from-profile.js";
import type { Ingredients, InitialState, Plane } from "../initial-state.js";
import { DEFAULT_START, withDefaults } from "../initial-state.js";
import type { Profile } from "../remap.js";
import { centredOrigin } from "../remap.js";
import type { Beams, Encounter } from "./beams.js";
import { GLAUBER_DEFAULTS, reducedThickness } from "./beams.js";
import { type Collider, DEFAULT_TRIALS, defaultNormalization } from "./collider.js";

type GlauberIngredients = Ingredients<InitialSettings<"glauber">>;

/** The profile has the grid's own cells where those resolve a nucleon. */
function profileStep({ nuclei, constituentWidth: width }: Beams, gridStep?: number): number {
  const small = nuclei.some(({ nucleons }) => nucleons < 20);
  return clamp(gridStep ?? (small ? 0.2 : 0.3) * width, 0.02, 1.2 * width);
}

/** The energy density of an encounter on cells of `step`, with (T_A - T_B) / (T_A + T_B) where it is tilted. */
function profileOf(
  encounter: Encounter | undefined,
  step: number,
  ingredients: GlauberIngredients,
  { width }: Beams,
): Profile {
  const { config, settings } = ingredients;
  const n = 2 * Math.ceil(((encounter?.extent ?? 0) + width) / step) + ((config.grid.cells?.[0] ?? 0) % 2);
  const cells: Vec3 = [n, n, 1];
  const spacing: Vec3 = [step, step, 1];
  const origin = centredOrigin(cells, spacing);
  const axis = new Float64Array(n).map((_, i) => origin[0] + i * step);
  const [A, B] = encounter?.thickness(axis) ?? [new Float64Array(n * n), new Float64Array(n * n)];
  const reduced = A.map((a, i) => reducedThickness(a, B[i], settings.reduced_thickness ?? 0));
  const density = toEnergyDensity(reduced, ingredients, config.time.start ?? DEFAULT_START);
  const carried = settings.tilt ? [A.map((a, i) => (a + B[i] > 0 ? (a - B[i]) / (a + B[i]) : 0))] : [];
  return { cells, spacing, origin, density, carried };
}

export async function glauber(ingredients: GlauberIngredients, collider: Collider): Promise<InitialState> {
  const { config, settings, source, warnings } = ingredients;
  const initial = withDefaults(settings, {
    ...GLAUBER_DEFAULTS,
    event: 0,
    normalization: defaultNormalization(settings),
  });
  if (initial.centrality) initial.centrality_sample ??= DEFAULT_TRIALS;
  warnings.push(...collider.warnings);
  const { b, encounter, centrality, membership } = await collider.collision(initial.event, initial.centrality, source);

  const { beams } = collider;
  const { tilt = 0 } = initial;
  const start = config.time.start ?? DEFAULT_START;
  const step = profileStep(beams, config.grid.spacing?.[0]);
  const toPlane = ({ density: energy, carried: [asymmetry] }: Profile, eta: number): Plane => ({
    energy: tilt ? energy.map((E, i) => E * (1 + asymmetry[i] * clamp(tilt * eta, -1, 1))) : energy,
  });
  const collision = {
    impact_parameter: b,
    participants: encounter?.participants ?? 0,
    ...(membership && { centrality, centrality_class: membership }),
  };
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
