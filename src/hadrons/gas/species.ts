// A state of the table, with the masses that it can have and the ways in which it decays.

import type { HadronState } from "../../formats/matter/hadron-state.js";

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
export function thresholdOf(daughters: HadronSpecies[]): number {
  let total = 0;
  for (const { leastMass } of daughters) total += leastMass;
  return daughters.length === 1 ? 0 : total;
}
