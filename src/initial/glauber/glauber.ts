import type { InitialSettings } from "../../config/initial.js";
import { clamp } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { fromProfile, toEnergyDensity } from "../from-profile.js";
import type { Ingredients, InitialState, Plane } from "../initial-state.js";
import { DEFAULT_START, withDefaults } from "../initial-state.js";
import type { Profile } from "../remap.js";
import { centredOrigin } from "../remap.js";
import type { Beams } from "./beams.js";
import { GLAUBER_DEFAULTS, reducedThickness } from "./beams.js";
import { type Collider, DEFAULT_TRIALS, defaultNormalization } from "./collider.js";

/** The profile has the grid's own cells where those resolve a nucleon. */
function profileStep({ nuclei, constituentWidth: width }: Beams, gridStep?: number): number {
  const small = nuclei.some(({ nucleons }) => nucleons < 20);
  return clamp(gridStep ?? (small ? 0.2 : 0.3) * width, 0.02, 1.2 * width);
}

export async function glauber(
  ingredients: Ingredients<InitialSettings<"glauber">>,
  collider: Collider,
): Promise<InitialState> {
  const { config, settings, source, warnings } = ingredients;
  const initial = withDefaults(settings, {
    ...GLAUBER_DEFAULTS,
    event: 0,
    normalization: defaultNormalization(settings),
  });
  if (initial.centrality) initial.centrality_sample ??= DEFAULT_TRIALS;
  warnings.push(...collider.warnings);
  const { b, encounter, centrality, membership } = await collider.collision(initial.event, initial.centrality, source);

  const step = profileStep(collider.beams, config.grid.spacing?.[0]);
  const n =
    2 * Math.ceil(((encounter?.extent ?? 0) + collider.beams.width) / step) + ((config.grid.cells?.[0] ?? 0) % 2);
  const cells: Vec3 = [n, n, 1];
  const spacing: Vec3 = [step, step, 1];
  const origin = centredOrigin(cells, spacing);
  const axis = new Float64Array(n).map((_, i) => origin[0] + i * step);
  const [A, B] = encounter?.thickness(axis) ?? [new Float64Array(n * n), new Float64Array(n * n)];

  const start = config.time.start ?? DEFAULT_START;
  const density = toEnergyDensity(
    A.map((a, i) => reducedThickness(a, B[i], initial.reduced_thickness)),
    ingredients,
    start,
  );
  const { tilt } = initial;
  const carried = tilt ? [A.map((a, i) => (a + B[i] > 0 ? (a - B[i]) / (a + B[i]) : 0))] : [];
  const toPlane = ({ density: energy, carried: [asymmetry] }: Profile, eta: number): Plane => ({
    energy: tilt ? energy.map((E, i) => E * (1 + asymmetry[i] * clamp(tilt * eta, -1, 1))) : energy,
  });
  return {
    ...fromProfile({ cells, spacing, origin, density, carried }, ingredients, start, toPlane),
    collision: {
      impact_parameter: b,
      participants: encounter?.participants ?? 0,
      ...(membership && { centrality, centrality_class: membership }),
    },
  };
}
