// The hadrons that have yields and spectra of their own.

/** The families that are counted, each as a particle and perhaps its antiparticle. Kstar and rho are the neutral ones. */
export const FAMILIES = {
  pion: 211,
  kaon: 321,
  proton: 2212,
  Lambda: 3122,
  Xi: 3312,
  Omega: 3334,
  phi: 333,
  Kstar: 313,
  rho: 113,
};
export type Family = keyof typeof FAMILIES;
export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];
/** These have spectra and flow. As ALICE publishes them, Lambda is alone, and the others are with their antiparticles. */
export const IDENTIFIED_NAMES = FAMILY_NAMES.slice(0, 7);
/** These also have flow against p_T, and each charge alone. */
export const COMMON_NAMES = FAMILY_NAMES.slice(0, 3);

/** 2 f + 1 for the particle of family f, 2 f + 2 for its antiparticle, and 0 for any other. */
export function countedAs(id: number): number {
  const family = Object.values(FAMILIES).indexOf(Math.abs(id));
  return family < 0 ? 0 : 2 * family + (id > 0 ? 1 : 2);
}

/** Some of a family's signs, under the name that data have. */
export interface Kind {
  name: string;
  family: Family;
  signs: number[];
}

export const IDENTIFIED: Kind[] = IDENTIFIED_NAMES.map((family) => ({
  name: family,
  family,
  signs: family === "Lambda" ? [1] : [1, -1],
}));
export const CHARGES: Kind[] = COMMON_NAMES.flatMap((family) => [
  { name: `${family}+`, family, signs: [1] },
  { name: `${family}-`, family, signs: [-1] },
]);
/** These have only a yield. */
export const FURTHER: Kind[] = [
  { name: "Lambda_bar", family: "Lambda", signs: [-1] },
  { name: "Lambda_plus_Lambda_bar", family: "Lambda", signs: [1, -1] },
  { name: "Xi-", family: "Xi", signs: [1] },
  { name: "Xi_bar+", family: "Xi", signs: [-1] },
  { name: "Kstar", family: "Kstar", signs: [1, -1] },
  { name: "rho", family: "rho", signs: [1] },
];

/** Each ratio is `factor` times one yield over another. */
export const RATIOS = {
  Kstar_over_kaon: { factor: 0.5, of: "dN_dy_Kstar", over: "dN_dy_kaon-" },
  phi_over_kaon: { factor: 1, of: "dN_dy_phi", over: "dN_dy_kaon-" },
  rho_over_pion: { factor: 2, of: "dN_dy_rho", over: "dN_dy_pion" },
};
