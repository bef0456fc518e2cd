import type { NUCLEI } from "../../config/initial.js";
import type { NucleonConfigurations } from "../../formats/initial-states/nucleon-configurations.js";
import { interpolate, range, sum } from "../../math/numerics.js";

/**
 * rho = (1 + w r^2/R^2) / (1 + exp((r - R(theta, phi)) / skin)), with lengths in fm and
 * R(theta, phi) = R (1 + beta2 (cos(gamma) Y_20 + sin(gamma) Y_22) + beta3 Y_30 + beta4 Y_40).
 */
export interface Nucleus {
  nucleons: number;
  radius: number;
  skin: number;
  beta2?: number;
  beta3?: number;
  beta4?: number;
  gamma?: number;
  w?: number;
  /** Of the "gaussian" model: the rms distance of the nucleons from their centre. */
  rms?: number;
  /** In place of that density: a wave function, or positions from a file. `radius` then only says how far they reach. */
  model?: "point" | "hulthen" | "gaussian" | NucleonConfigurations;
}

export const NUCLEUS: Record<(typeof NUCLEI)[number], Nucleus> = {
  p: { nucleons: 1, radius: 0, skin: 0, model: "point" },
  d: { nucleons: 2, radius: 8, skin: 0, model: "hulthen" },
  H3: { nucleons: 3, radius: 4.5, skin: 0, model: "gaussian", rms: 1.59 },
  He3: { nucleons: 3, radius: 4.5, skin: 0, model: "gaussian", rms: 1.77 },
  He4: { nucleons: 4, radius: 4, skin: 0, model: "gaussian", rms: 1.46 },
  C: { nucleons: 12, radius: 2.355, skin: 0.5224, w: -0.149 },
  O: { nucleons: 16, radius: 2.608, skin: 0.513, w: -0.051 },
  Ne: { nucleons: 20, radius: 2.8, skin: 0.57, beta2: 0.72 },
  Ar: { nucleons: 40, radius: 3.53, skin: 0.542 },
  Cu: { nucleons: 63, radius: 4.2, skin: 0.596 },
  Zr: { nucleons: 96, radius: 5.02, skin: 0.52, beta2: 0.06, beta3: 0.2 },
  Ru: { nucleons: 96, radius: 5.09, skin: 0.46, beta2: 0.162 },
  Xe: { nucleons: 129, radius: 5.36, skin: 0.59, beta2: 0.162, beta4: -0.003 },
  Au: { nucleons: 197, radius: 6.38, skin: 0.535 },
  Pb: { nucleons: 208, radius: 6.62, skin: 0.546 },
  U: { nucleons: 238, radius: 6.81, skin: 0.6, beta2: 0.28, beta4: 0.093 },
};

const Y20 = Math.sqrt(5 / (16 * Math.PI));
const Y22 = Math.sqrt(15 / (16 * Math.PI));
const Y30 = Math.sqrt(7 / (16 * Math.PI));
const Y40 = 3 / (16 * Math.sqrt(Math.PI));

/** No R(theta, phi) is above this. */
export function greatestRadius({ radius, beta2 = 0, beta3 = 0, beta4 = 0 }: Nucleus): number {
  const bound = 2 * Y20 * Math.abs(beta2) + 2 * Y30 * Math.abs(beta3) + 8 * Y40 * Math.abs(beta4);
  return radius * (1 + Math.max(Math.abs(beta2), bound));
}

/** The radius beyond which the density is below 1e-4 of its centre's. */
export const extentOf = (nucleus: Nucleus): number => greatestRadius(nucleus) + 9 * nucleus.skin;

export function surfaceRadius(
  { radius, beta2 = 0, beta3 = 0, beta4 = 0, gamma = 0 }: Nucleus,
  cosine: number,
  phi: number,
): number {
  const c2 = cosine * cosine;
  const axial = Y20 * (3 * c2 - 1);
  const quadrupole =
    gamma === 0 ? axial : Math.cos(gamma) * axial + Math.sin(gamma) * Y22 * (1 - c2) * Math.cos(2 * phi);
  return (
    radius *
    (1 + beta2 * quadrupole + beta3 * Y30 * cosine * (5 * c2 - 3) + beta4 * (Y40 * (35 * c2 * c2 - 30 * c2 + 3)))
  );
}

/** The density at `r`, in a direction in which the surface lies at `surface`. */
export const woodsSaxon = ({ radius, skin, w = 0 }: Nucleus, r: number, surface: number): number =>
  (1 + (w * r * r) / (radius * radius)) / (1 + Math.exp((r - surface) / skin));

/** The mean thickness in fm^-2 against the distance from the centre. A nucleus is taken as spherical; a proton is Gaussian. */
export function meanThickness(nucleus: Nucleus, nucleonWidth: number): (r: number) => number {
  if (nucleus.nucleons === 1)
    return (r) => Math.exp((-r * r) / (2 * nucleonWidth ** 2)) / (2 * Math.PI * nucleonWidth ** 2);
  const step = extentOf(nucleus) / 300;
  const radii = range(301).map((i) => i * step);
  const density = (r: number): number => Math.max(woodsSaxon(nucleus, r, nucleus.radius), 0);
  const columns = radii.map((r, i) => (i === 300 ? 0 : sum(radii.map((z) => density(Math.hypot(r, z + step / 2))))));
  const norm = nucleus.nucleons / sum(columns.map((column, i) => 2 * Math.PI * radii[i] * step * column));
  return (r) => norm * interpolate(radii, columns, r);
}
