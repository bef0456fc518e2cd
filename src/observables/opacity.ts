// How often the matter scatters before it flies apart. The closure is close to kinetic theory only where that is often.
import { HBARC } from "../kinetic/statistics.js";
import { findRoot, gaussLegendre } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import { viscosityAt } from "../medium/transport.js";
import type { Sums } from "../solver/reductions.js";

/** Below this the closure overestimates the momentum anisotropy by more than a few percent. */
export const LEAST_OPACITY = 2;

const NODES = gaussLegendre(48);

/** The share of a boost-invariant massless gas's energy that free streaming leaves as transverse energy. */
function transverseShare(plOverPt: number): number {
  if (!(plOverPt > 1e-6)) return 1;
  // f(sqrt(p_T^2 + p_z^2 / a)) has these moments over the directions, with c the cosine before the stretch.
  const mean = (a: number, of: (along: number, across: number) => number): number =>
    NODES.reduce((total, { x: c, weight }) => total + weight * of(a * c * c, 1 - c * c), 0);
  const ratioAt = (a: number): number =>
    (2 * mean(a, (l, t) => l / Math.sqrt(l + t))) / mean(a, (l, t) => t / Math.sqrt(l + t));
  const a = Math.exp(findRoot((logA) => Math.log(ratioAt(Math.exp(logA)) / plOverPt), Math.log(plOverPt)));
  return Math.PI / 4 / mean(a, (l, t) => Math.sqrt(l + t));
}

/**
 * (R (dE/deta) / (pi a hbar c))^(1/4) / (5 eta/s), from the first state, with E = a T^4 and R the rms radius. Where a varies,
 * it is taken at the mean initial density. eta/s is taken at the mean density at tau = R / 2, when the transverse flow builds up.
 */
export function opacityOf(
  { radius, transverseEnergy, plOverPt }: Sums,
  time: number,
  medium: Medium,
): number | undefined {
  if (!(radius > 0 && transverseEnergy > 0)) return undefined;
  const densityAt = (tau: number): number => transverseEnergy / (tau * 2 * Math.PI * radius ** 2);
  const density = densityAt(time);
  const temperature = medium.temperature(density);
  const a = (density * HBARC ** 3) / temperature ** 4;
  const left = transverseShare(plOverPt) * transverseEnergy;
  const etaOverS = viscosityAt(medium.definition.etaOverS, medium.temperature(densityAt(Math.max(radius / 2, time))));
  return ((radius * left) / (Math.PI * a * HBARC)) ** 0.25 / (5 * etaOverS);
}

export const OPACITY_CAVEAT = `below an opacity of ${LEAST_OPACITY} the closure overestimates anisotropic flow: by 9% at 1.3, and by 40% at 0.5`;
