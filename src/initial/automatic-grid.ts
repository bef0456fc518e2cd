import { type Vec3, vec3 } from "../math/tensor.js";
import { viscosityAt } from "../medium/transport.js";
import type { Ingredients } from "./initial-state.js";
import type { Profile } from "./remap.js";

/** How far hot matter gets from the axis, in fm, with a margin. */
function transverseReach(profile: Profile, { config, medium }: Ingredients, start: number): number {
  const [nx, ny, nz] = profile.cells;
  const frozen = medium.energyAtTemperature(config.freezeout.temperature);
  const milne = config.grid.coordinates === "milne";
  const area = (milne ? start : 1) * profile.spacing[0] * profile.spacing[1];
  let radius = 0;
  let entropy = 0;
  let energy = 0;
  for (let z = 0, i = 0; z < nz; z++) {
    let planeEntropy = 0;
    let planeEnergy = 0;
    for (let n = 0; n < nx * ny; n++, i++) {
      const E = profile.density[i];
      if (E === 0) continue;
      planeEntropy += area * medium.entropy(E);
      planeEnergy += area * E;
      const x = profile.origin[0] + (n % nx) * profile.spacing[0];
      const y = profile.origin[1] + Math.floor(n / nx) * profile.spacing[1];
      if (E > 0.2 * frozen) radius = Math.max(radius, Math.abs(x), Math.abs(y));
    }
    entropy = Math.max(entropy, planeEntropy);
    energy = Math.max(energy, planeEnergy);
  }
  // At freeze-out the fireball fills about tau pi R^2 with tau = R, or without the expansion pi R^2.
  // Ideal flow keeps the entropy; free streaming, the energy.
  const [ideal, streaming] = [entropy / medium.entropy(frozen), energy / frozen].map((volume) =>
    milne ? Math.cbrt(volume / Math.PI) : Math.sqrt(volume / Math.PI),
  );
  const freedom = 1 - 1 / (1 + 2 * viscosityAt(config.medium.eta_over_s, 0.25));
  const growth = ideal ** (1 - freedom) * streaming ** freedom;
  return radius + Math.min(growth, (config.time.end ?? Number.POSITIVE_INFINITY) - start) + 1;
}

/**
 * The grid for a profile: whatever [grid] gives, and for the rest a box that holds the profile and that the fireball will
 * not outgrow. It keeps the profile's own cell centres where it can. `etaExtent` is how far matter reaches in eta at the
 * start; without it the flow is boost invariant.
 */
export function automaticGrid(
  profile: Profile,
  ingredients: Ingredients,
  start: number,
  etaExtent?: number,
  preferred?: Vec3,
): { cells: Vec3; spacing: Vec3 } {
  const { grid } = ingredients.config;
  const spacing =
    grid.spacing ?? preferred ?? vec3((axis) => (axis < 2 || profile.cells[2] > 1 ? profile.spacing[axis] : 0.25));
  if (grid.cells) return { cells: grid.cells, spacing };
  const reach = transverseReach(profile, ingredients, start);
  const cells = vec3((axis) => {
    if (axis === 2 && etaExtent === undefined) return 1;
    const first = profile.origin[axis];
    const step = profile.spacing[axis];
    const held = Math.max(-first, first + (profile.cells[axis] - 1) * step) + step / 2;
    const along = (etaExtent ?? 0) + (grid.coordinates === "milne" ? 1.5 : Math.min(reach, 4 * Math.cbrt(reach ** 2)));
    const count = Math.ceil((2 * (axis === 2 ? along : Math.max(reach, held))) / spacing[axis] - 1e-6);
    const odd = Math.abs(first / step - Math.round(first / step)) < 0.25;
    return count % 2 === Number(odd) ? count : count + 1;
  });
  return { cells, spacing };
}
