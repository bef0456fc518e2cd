// From a table's channels to decay modes. A resonance decays into two bodies where it can, so that formation can undo it.

import type { HadronState } from "../../formats/matter/hadron-state.js";
import { type DecayMode, type HadronSpecies, isBroad, thresholdOf } from "./species.js";

/** A line shape ends this many widths from its pole. */
const REACH = 3;
/** In GeV. A narrower state always has its pole mass. */
const LEAST_WIDTH = 1e-3;
/** A resonance can stand for a pair of daughters if it is this broad, in GeV, and gives such a pair this often. */
const INTERMEDIATE = { width: 0.02, ratio: 0.8 };
const GREATEST_WAVE = 4;

const keyOf = (daughters: HadronSpecies[]): string =>
  daughters
    .map(({ id }) => id)
    .sort((a, b) => a - b)
    .join();
const poleMassOf = (daughters: HadronSpecies[]): number => daughters.reduce((total, { mass }) => total + mass, 0);
const spinOf = ({ id, spinStates }: HadronState): number => (id === 22 ? 1 : (spinStates - 1) / 2);

/** The lowest that spin allows, and parity where it is known. Each body beyond two opens as one unit more would. */
function waveOf(parent: HadronState, daughters: HadronState[]): number {
  if (daughters.length !== 2) return Math.max(daughters.length - 2, 0);
  const j = spinOf(parent);
  const a = spinOf(daughters[0]);
  const b = spinOf(daughters[1]);
  const least = Math.ceil(Math.max(0, j - a - b, Math.abs(a - b) - j));
  const parity = (-1) ** least * (parent.parity ?? 0) * (daughters[0].parity ?? 0) * (daughters[1].parity ?? 0);
  return Math.min(parity < 0 ? least + 1 : least, GREATEST_WAVE);
}

const modeOf = (parent: HadronSpecies, ratio: number, daughters: HadronSpecies[]): DecayMode => ({
  ratio,
  daughters: daughters.toSorted((a, b) => b.width - a.width || b.mass - a.mass),
  wave: waveOf(parent, daughters),
});

/** Daughters are lighter than their parents but for a few that overlap, which a second round settles. */
function setMassRanges(resonances: HadronSpecies[]): void {
  for (const species of [...resonances, ...resonances]) {
    // With a margin, so that rounding cannot close the lowest mode.
    const threshold = Math.min(...species.modes.map(({ daughters }) => thresholdOf(daughters))) + 1e-4;
    species.leastMass = Math.max(threshold, species.mass - REACH * species.width);
    species.greatestMass = Math.max(species.mass, species.leastMass) + REACH * species.width;
  }
}

/** For each pair, the lightest resonance that mostly decays into it or into its other charges. */
function intermediatesOf(resonances: HadronSpecies[]): Map<string, HadronSpecies> {
  const found = new Map<string, HadronSpecies>();
  for (const species of resonances.filter(({ width }) => width > INTERMEDIATE.width).reverse()) {
    const pairs = species.modes.filter(({ daughters }) => daughters.length === 2);
    const masses = pairs.map(({ daughters }) => poleMassOf(daughters));
    for (let n = 0; n < pairs.length; n++) {
      let alike = 0;
      for (let k = 0; k < pairs.length; k++) if (Math.abs(masses[k] - masses[n]) < 0.02) alike += pairs[k].ratio;
      if (alike > INTERMEDIATE.ratio) found.set(keyOf(pairs[n].daughters), species);
    }
  }
  return found;
}

/** A many-body mode goes through the lightest pairs that are open at the pole: pi pi pi becomes rho pi. */
function throughPairs(parent: HadronSpecies, intermediates: Map<string, HadronSpecies>): DecayMode[] {
  const pairsFrom = (daughters: HadronSpecies[]): HadronSpecies[][] => {
    if (daughters.length <= 2) return [daughters];
    return daughters.flatMap((a, i) =>
      daughters.slice(0, i).flatMap((b, j) => {
        const joined = intermediates.get(keyOf([a, b]));
        return joined && joined !== parent
          ? pairsFrom([joined, ...daughters.filter((_, k) => k !== i && k !== j)])
          : [];
      }),
    );
  };
  const waysOf = (daughters: HadronSpecies[]): HadronSpecies[][] => {
    const distinct = new Map(pairsFrom(daughters).map((pair) => [keyOf(pair), pair]));
    const open = [...distinct.values()].filter((pair) => thresholdOf(pair) < parent.mass);
    const least = Math.min(...open.map(poleMassOf));
    return open.length > 0 ? open.filter((pair) => poleMassOf(pair) < least + 0.03) : [daughters];
  };
  const merged = new Map<string, DecayMode>();
  for (const { ratio, daughters } of parent.modes) {
    const ways = daughters.length > 2 ? waysOf(daughters) : [daughters];
    for (const way of ways) {
      const key = keyOf(way);
      merged.set(key, modeOf(parent, (merged.get(key)?.ratio ?? 0) + ratio / ways.length, way));
    }
  }
  return [...merged.values()];
}

export function speciesOf(states: HadronState[]): HadronSpecies[] {
  const all = states.map(
    (state): HadronSpecies => ({ ...state, leastMass: state.mass, greatestMass: state.mass, modes: [] }),
  );
  const byId = new Map(all.map((species) => [species.id, species]));
  for (const species of all)
    species.modes = species.channels.map(({ ratio, daughters }) =>
      modeOf(
        species,
        ratio,
        daughters.map((id) => byId.get(id) as HadronSpecies),
      ),
    );
  const resonances = all
    .filter(({ width, modes }) => width >= LEAST_WIDTH && modes.length > 0)
    .sort((a, b) => a.mass - b.mass);
  setMassRanges(resonances);
  const intermediates = intermediatesOf(resonances.filter(isBroad));
  for (const species of resonances) species.modes = throughPairs(species, intermediates);
  setMassRanges(resonances);
  for (const { modes } of all) modes.sort((a, b) => thresholdOf(a.daughters) - thresholdOf(b.daughters));
  return all;
}
