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
