// How far nuclei stop each other: shares of the beam's rapidity, as tuned at two energies.

import { interpolate, rounded } from "../math/numerics.js";

export const NUCLEON_MASS = 0.938;
export const beamRapidity = (collisionEnergy: number): number => Math.acosh(collisionEnergy / (2 * NUCLEON_MASS));

const STOPPING_19 = { plateau: 0.42, tail: 0.11, baryon_peak: 0.48, baryon_inward: 0.38, baryon_outward: 0.07 };
export type Stopping = typeof STOPPING_19;
const STOPPING_200: Stopping = {
  plateau: 0.46,
  tail: 0.125,
  baryon_peak: 0.76,
  baryon_inward: 0.42,
  baryon_outward: 0.04,
};

/** Linear in the beam's rapidity from 19.6 to 200 GeV, and constant beyond. */
export function stoppingAt(collisionEnergy: number): Stopping {
  const tuned = [19.6, 200].map(beamRapidity);
  const shares = { ...STOPPING_19 };
  for (const key of Object.keys(shares) as (keyof Stopping)[])
    shares[key] = rounded(interpolate(tuned, [STOPPING_19[key], STOPPING_200[key]], beamRapidity(collisionEnergy)), 3);
  return shares;
}
