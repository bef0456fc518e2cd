// From another code's surface to the rows that the hadrons are drawn from.

import type { ForeignElement, ForeignSurface } from "../formats/from-others/surfaces.js";
import { ELEMENT, type RowLayout, type Surface, surfaceOf } from "../formats/surface-rows.js";
import { findRoot } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";

/** What the configuration has to be made from. */
export function surveyOf({ count, element }: ForeignSurface): {
  invariant: boolean;
  baryons: boolean;
  hottest: number;
} {
  const eta = element(0).position[3];
  const found = { invariant: true, baryons: false, hottest: 0 };
  for (let n = 0; n < count; n++) {
    const { position, density, potential, temperature } = element(n);
    found.invariant &&= position[3] === eta;
    found.baryons ||= Math.abs(density ?? potential ?? 0) > 1e-8;
    found.hottest = Math.max(found.hottest, temperature);
  }
  return found;
}

/** Our medium's state at the element's T and mu_B. Beyond its table it is the densest there is. */
function stateAt({ temperature, potential = 0 }: ForeignElement, medium: Medium): { energy: number; density: number } {
  let energy = medium.energyAtTemperature(temperature);
  if (!medium.baryons || potential === 0) return { energy, density: 0 };
  const energyAt = (density: number): number => {
    energy = Math.exp(
      findRoot((x) => Math.log(medium.temperature(Math.exp(x), density) / temperature), Math.log(energy)),
    );
    return energy;
  };
  const miss = (x: number): number =>
    Math.log(medium.potential(energyAt(Math.exp(x)), Math.exp(x)) / Math.abs(potential));
  const density = Math.exp(findRoot(miss, Math.log(Math.abs(potential) * energy)));
  return { energy: energyAt(density), density: Math.sign(potential) * density };
}

export function rowsOf({ count, element }: ForeignSurface, layout: RowLayout, medium: Medium): Surface {
  const rows = new Float32Array(count * layout.width);
  for (let n = 0; n < count; n++) {
    const given = element(n);
    const { energy, density = 0 } =
      given.energy === undefined ? stateAt(given, medium) : { ...given, energy: given.energy };
    const pressure = given.pressure ?? medium.pressure(energy, density);
    const row = rows.subarray(n * layout.width);
    row.set(given.position, ELEMENT.position);
    row.set(given.normal, ELEMENT.normal);
    row.set(given.u, ELEMENT.velocity);
    row[ELEMENT.energy] = energy;
    row.set(
      given.stress.map((part, k) => part + (k < 3 ? pressure : 0)),
      ELEMENT.pressure,
    );
    if (layout.baryons) row[layout.baryons] = density;
  }
  return surfaceOf(rows, layout);
}
