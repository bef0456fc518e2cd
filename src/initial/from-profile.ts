import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import type { Grid } from "../math/grid.js";
import { centres } from "../math/grid.js";
import { clamp, range, sum } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import { checkGrid } from "../solver/footprint.js";
import { automaticGrid } from "./automatic-grid.js";
import { gridOf, type Ingredients, type InitialState, type Plane } from "./initial-state.js";
import { type Profile, remapAxis } from "./remap.js";

/** The keys that every profile shares. */
type ProfileSettings = Pick<
  InitialSettings<"glauber">,
  "normalization" | "quantity" | "eta_plateau" | "eta_sigma" | "tilt"
>;

/** Gaussian tails end here, in standard deviations, so that true vacuum lies beyond. */
const TAIL = 5;

/** DeviceQueue values with value * normalization = start * density into energy densities, in place. */
export function toEnergyDensity(
  values: Float64Array,
  { settings, config, medium }: Ingredients<ProfileSettings>,
  start: number,
): Float64Array {
  const scale = (settings.normalization ?? 1) / (config.grid.coordinates === "milne" ? start : 1);
  for (let i = 0; i < values.length; i++) {
    if (values[i] > 0)
      values[i] = settings.quantity === "entropy" ? medium.energyAtEntropy(scale * values[i]) : scale * values[i];
  }
  return values;
}

/** The share of a profile's energy that lies outside a grid. A grid of one plane holds all of eta. */
function shareOutside({ cells, spacing, origin, density }: Profile, grid: Grid): number {
  const [x, y, z] = cells.map((n, axis) =>
    range(n).map((i) => {
      const beyond = Math.abs(origin[axis] + i * spacing[axis]) - (grid.cells[axis] * grid.spacing[axis]) / 2;
      return axis === 2 && (n === 1 || grid.cells[2] === 1) ? 1 : clamp(0.5 - beyond / spacing[axis], 0, 1);
    }),
  );
  let inside = 0;
  for (let k = 0, at = 0; k < cells[2]; k++)
    for (let j = 0; j < cells[1]; j++) for (let i = 0; i < cells[0]; i++) inside += density[at++] * x[i] * y[j] * z[k];
  return 1 - inside / sum(density);
}

/** The grid that a profile goes on. Where a 2D one is extended along eta, this fills in the keys for that. */
export function gridForProfile(
  profile: Profile,
  ingredients: Ingredients<ProfileSettings>,
  start: number,
  spacing?: Vec3,
): Grid {
  const { settings: initial, config, warnings, source } = ingredients;
  if (!profile.density.every((E) => E < 3e38))
    throw new InputError(`${source}: initial.normalization gives an energy density beyond float32`);
  const flat = profile.cells[2] === 1;
  const extended =
    flat &&
    (config.grid.cells
      ? config.grid.cells[2] > 1
      : (initial.eta_plateau ?? initial.eta_sigma ?? initial.tilt) !== undefined);
  if (extended) {
    initial.eta_plateau ??= 1.5;
    initial.eta_sigma ??= 1.3;
  }
  const { eta_plateau: plateau = 0, eta_sigma: sigma = 1 } = initial;
  const lastEta = profile.origin[2] + (profile.cells[2] - 1) * profile.spacing[2];
  const ownExtent = Math.max(-profile.origin[2], lastEta) + profile.spacing[2] / 2;
  const addedExtent = extended ? plateau + 3.5 * sigma : undefined;
  const etaExtent = flat ? addedExtent : ownExtent;
  if (!flat && (initial.eta_plateau ?? initial.eta_sigma) !== undefined)
    warnings.push("initial.eta_plateau and initial.eta_sigma have no effect on a state that has its own extent in eta");
  if (!flat && config.grid.cells?.[2] === 1)
    warnings.push("the grid has one cell in eta, so only the middle of the initial state is used");
  const grid = gridOf(ingredients, automaticGrid(profile, ingredients, start, etaExtent, spacing));
  checkGrid(grid, source);
  const lost = shareOutside(profile, grid);
  if (lost > 1e-4)
    warnings.push(
      `the grid is too small for the initial state: ${(100 * lost).toPrecision(3)}% of its energy lies outside and is left out`,
    );
  return grid;
}

/**
 * Puts a profile on the grid, conserving its energy, and extends a 2D one along eta. `toPlane` interprets the carried
 * quantities of a plane at `eta`.
 */
export function fromProfile(
  profile: Profile,
  ingredients: Ingredients<ProfileSettings>,
  start: number,
  toPlane: (plane: Profile, eta: number) => Plane = (plane) => ({ energy: plane.density }),
): InitialState {
  const grid = gridForProfile(profile, ingredients, start);
  const { eta_plateau: plateau = 0, eta_sigma: sigma = 1 } = ingredients.settings;
  const [x, y, eta] = [0, 1, 2].map((axis) => centres(grid, axis));
  const across = (plane: Profile): Profile =>
    remapAxis(remapAxis(plane, 0, x.length, grid.spacing[0], x[0]), 1, y.length, grid.spacing[1], y[0]);

  const everywhere = profile.cells[2] === 1 ? across(profile) : undefined;
  const plane = (z: number): Plane => {
    if (!everywhere)
      return toPlane(
        across(remapAxis(profile, 2, 1, eta.length > 1 ? grid.spacing[2] : profile.spacing[2], eta[z])),
        eta[z],
      );
    const beyond = Math.max(Math.abs(eta[z]) - plateau, 0) / sigma;
    const envelope = beyond < TAIL ? Math.exp((-beyond * beyond) / 2) : 0;
    return toPlane({ ...everywhere, density: everywhere.density.map((E) => E * envelope) }, eta[z]);
  };
  return { start, cells: grid.cells, spacing: grid.spacing, plane };
}
