// Which hadrons decay is the experiments' convention, and so the same for every table.

import type { HadronState } from "../../formats/matter/hadron-state.js";
import { normalised } from "../../formats/matter/hadron-state.js";
import { builtInTable } from "./multiplets.js";

const PHOTON = 22;
const NEUTRAL_PION = 111;
/** eta, eta' and Sigma0 live long enough for transport codes to call them stable, but no detector sees them. */
const SHORT_LIVED = [221, 331, 3212, -3212];

/** A user's table, with pi0 kept, and with the built-in decays of the states that must decay. */
export function withConventionalDecays(given: HadronState[], path: string, warnings: string[]): HadronState[] {
  const builtIn = new Map(builtInTable().map((state) => [state.id, state]));
  const ids = new Set([PHOTON, ...given.map(({ id }) => id)]);
  const mended: HadronState[] = [];
  const states = given.map((state) => {
    if (state.id === NEUTRAL_PION) return { ...state, channels: [] };
    if (state.channels.length > 0 || !SHORT_LIVED.includes(state.id)) return state;
    const channels =
      builtIn.get(state.id)?.channels.filter(({ daughters }) => daughters.every((id) => ids.has(id))) ?? [];
    if (channels.length > 0) mended.push(state);
    return { ...state, channels: normalised(channels) };
  });
  const names = (list: HadronState[]): string =>
    [...new Set(list.filter(({ id }) => id > 0).map(({ name }) => name))].slice(0, 8).join(", ");
  if (mended.length > 0)
    warnings.push(
      `${path}: has no decays for ${names(mended)}; the built-in ones are used, since no detector sees these`,
    );
  const stuck = states.filter(
    ({ id, width, channels }) => channels.length === 0 && (width > 1e-3 || SHORT_LIVED.includes(id)),
  );
  if (stuck.length > 0)
    warnings.push(
      `${path}: ${stuck.length} resonances have no channel, such as ${names(stuck)}. They stay undecayed, so the observables are not the experiments'`,
    );
  const needsPhoton = mended.length > 0 && !given.some(({ id }) => id === PHOTON);
  return needsPhoton ? [...states, builtIn.get(PHOTON) as HadronState] : states;
}

const K_SHORT = 310;
const K_LONG = 130;

/** An id, c tau in cm, and the main channels in percent, from the Particle Data Group. A neutral kaon is half K_S. */
// biome-ignore format: one row for each state
const WEAK: [id: number, life: number, ...channels: [share: number, ...daughters: number[]][]][] = [
  [311, 1e-13, [50, K_SHORT], [50, K_LONG]],
  [K_SHORT, 2.684, [69.2, 211, -211], [30.7, 111, 111]],
  [3122, 7.85, [64.1, 2212, -211], [35.9, 2112, 111]],
  [3222, 2.404, [51.5, 2212, 111], [48.4, 2112, 211]],
  [3112, 4.434, [99.8, 2112, -211]],
  [3322, 8.71, [99.5, 3122, 111]],
  [3312, 4.91, [99.9, 3122, -211]],
  [3334, 2.461, [67.7, 3122, -321], [24.3, 3322, -211], [8.6, 3312, 111]],
];

/** The table with the weak decays of the hyperons and of K_S. K_S and K_L only come from decays, so they have no thermal weight. */
export function withWeakDecays(given: HadronState[]): HadronState[] {
  const kaon = given.find(({ id }) => id === 311);
  const lacking = [K_SHORT, K_LONG].filter((id) => !given.some((state) => state.id === id));
  const added = kaon
    ? lacking.map((id) => ({ ...kaon, id, name: id === K_SHORT ? "K_S" : "K_L", strangeness: 0, spinStates: 0 }))
    : [];
  const ids = new Set([...given, ...added].map(({ id }) => id));
  return [...given, ...added].map((state) => {
    const [, life, ...listed] = WEAK.find(([id]) => id === Math.abs(state.id)) ?? [];
    if (life === undefined || state.channels.length > 0) return state;
    const channels = listed
      .map(([ratio, ...daughters]) => ({
        ratio,
        daughters: daughters.map((id) => (state.id < 0 && ids.has(-id) ? -id : id)),
      }))
      .filter(({ daughters }) => daughters.every((id) => ids.has(id)));
    return { ...state, channels: normalised(channels), weakLife: 1e13 * life };
  });
}
