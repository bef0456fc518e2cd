import type { NUCLEI } from "../config/initial.js";
import { interpolate, range, sum } from "../math/numerics.js";
import type { Random } from "../math/random.js";

/** rho = (1 + w r^2/R^2) / (1 + exp((r - R (1 + beta_2 Y_20 + beta_4 Y_40)) / a)), lengths in fm. */
export interface Nucleus {
  nucleons: number;
  radius: number;
  skin: number;
  beta2?: number;
  beta4?: number;
  w?: number;
}

export const NUCLEUS: Record<(typeof NUCLEI)[number], Nucleus> = {
  p: { nucleons: 1, radius: 0, skin: 0 },
  O: { nucleons: 16, radius: 2.608, skin: 0.513, w: -0.051 },
  Xe: { nucleons: 129, radius: 5.36, skin: 0.59, beta2: 0.162, beta4: -0.003 },
  Au: { nucleons: 197, radius: 6.38, skin: 0.535 },
  Pb: { nucleons: 208, radius: 6.62, skin: 0.546 },
  U: { nucleons: 238, radius: 6.81, skin: 0.6, beta2: 0.28, beta4: 0.093 },
};

/** The radius beyond which the density is below 1e-4 of its centre's. */
export const extentOf = ({ radius, skin, beta2 = 0 }: Nucleus): number => radius * (1 + beta2) + 9 * skin;

function density({ radius, skin, beta2 = 0, beta4 = 0, w = 0 }: Nucleus, r: number, cosine: number): number {
  const c2 = cosine * cosine;
  const y20 = Math.sqrt(5 / (16 * Math.PI)) * (3 * c2 - 1);
  const y40 = (3 / (16 * Math.sqrt(Math.PI))) * (35 * c2 * c2 - 30 * c2 + 3);
  return (1 + (w * r * r) / (radius * radius)) / (1 + Math.exp((r - radius * (1 + beta2 * y20 + beta4 * y40)) / skin));
}

/** The transverse positions of the nucleons, with the nucleus turned at random. */
export function sampleNucleons(nucleus: Nucleus, random: Random): [number, number][] {
  if (nucleus.nucleons === 1) return [[0, 0]];
  const tilt = Math.acos(random.uniform(-1, 1));
  const turn = random.uniform(0, 2 * Math.PI);
  const positions: [number, number][] = [];
  while (positions.length < nucleus.nucleons) {
    const r = extentOf(nucleus) * Math.cbrt(random.uniform());
    const cosine = random.uniform(-1, 1);
    if (random.uniform() > density(nucleus, r, cosine)) continue;
    const across = r * Math.sqrt(1 - cosine * cosine);
    const phi = random.uniform(0, 2 * Math.PI);
    const x = across * Math.cos(phi) * Math.cos(tilt) + r * cosine * Math.sin(tilt);
    const y = across * Math.sin(phi);
    positions.push([x * Math.cos(turn) - y * Math.sin(turn), x * Math.sin(turn) + y * Math.cos(turn)]);
  }
  return positions;
}

/** The mean thickness in fm^-2 against the distance from the centre. A nucleus is taken as spherical; a proton is Gaussian. */
export function meanThickness(nucleus: Nucleus, nucleonWidth: number): (r: number) => number {
  if (nucleus.nucleons === 1)
    return (r) => Math.exp((-r * r) / (2 * nucleonWidth ** 2)) / (2 * Math.PI * nucleonWidth ** 2);
  const round = { ...nucleus, beta2: 0, beta4: 0 };
  const step = extentOf(nucleus) / 300;
  const radii = range(301).map((i) => i * step);
  const columns = radii.map((r, i) =>
    i === 300 ? 0 : sum(radii.map((z) => Math.max(density(round, Math.hypot(r, z + step / 2), 0), 0))),
  );
  const norm = nucleus.nucleons / sum(columns.map((column, i) => 2 * Math.PI * radii[i] * step * column));
  return (r) => norm * interpolate(radii, columns, r);
}
