// The hadrons of one collision as they leave the surface, for the page's pictures.

import type { Evolution } from "../evolution/evolution.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import type { Surface } from "../formats/surface-rows.js";
import { particlise } from "../hadrons/particlise.js";
import { particlisationOf } from "../output/emission.js";

export type Flights = Pick<ParticleList, "id" | "position" | "momentum">;

/** In 2+1D, the range of eta that is drawn. */
const RAPIDITY_RANGE = 1;

/** They neither collide nor decay, so each flies straight from where it was emitted. */
export async function flightsFrom(surface: Surface, { setup, solver }: Evolution): Promise<Flights | undefined> {
  const { hadrons } = setup.config;
  if (!hadrons) return undefined;
  const own = { samples: 1, decays: false, rescattering: false, femtoscopy: false, formats: [] };
  const settings = { ...hadrons, ...own, rapidity_range: RAPIDITY_RANGE };
  let flights: Flights | undefined;
  await particlise(
    surface,
    particlisationOf(settings, setup, solver.context.gpu.device),
    ({ id, position, momentum }) => {
      flights = { id, position, momentum };
    },
  );
  return flights;
}
