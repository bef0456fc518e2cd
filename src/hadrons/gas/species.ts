// A state of the table, with the masses that it can have and the ways in which it decays.

import type { HadronState } from "../../formats/matter/hadron-state.js";
import { sum } from "../../math/numerics.js";

export interface DecayMode {
  /** Its share of the width at the pole. */
  ratio: number;
  /** Broadest first. */
  daughters: HadronSpecies[];
  /** The orbital angular momentum with which it opens. */
  wave: number;
}

export interface HadronSpecies extends HadronState {
  leastMass: number;
  greatestMass: number;
  /** The table's channels as they are carried out, in the order of their thresholds. */
  modes: DecayMode[];
}

export const isBroad = ({ leastMass, greatestMass }: HadronSpecies): boolean => leastMass < greatestMass;

/** The least mass that can decay into these. */
export const thresholdOf = (daughters: HadronSpecies[]): number =>
  daughters.length === 1 ? 0 : sum(daughters.map(({ leastMass }) => leastMass));
