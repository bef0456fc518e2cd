// The table of hadrons as shaders/hadrons/gas/species.wgsl reads it.

import type { OscarName } from "../../formats/for-others/afterburners.js";
import { idFor } from "../../formats/for-others/afterburners.js";
import type { DecayChannel } from "../../formats/matter/hadron-state.js";
import { layoutOf } from "../../gpu/kernel.js";
import { HBARC } from "../../kinetic/statistics.js";
import { range, sum } from "../../math/numerics.js";
import { FlightChannels, WIDTH_POINTS } from "../cascade/flight-channels.js";
import { clustersOf, quarkShareOf, reactionTables } from "../cascade/reactions.js";
import { countedAs } from "../counting/families.js";
import type { Selection } from "../counting/selections.js";
import type { HadronGas, HadronSpecies } from "./gas.js";

/** Which hadrons decay: all that can, or only those that the readers of these formats could not take. */
export type Decays = "all" | OscarName[];

const ALWAYS = 1e9;

/** SMASH also aborts on a resonance so far down its tail that it has no width there. */
function decaysBelow(state: HadronSpecies, decays: Decays): number {
  const { channels, mass, width, leastMass } = state;
  if (channels.length === 0) return 0;
  if (decays === "all" || decays.some((format) => idFor(format, state) === undefined)) return ALWAYS;
  return decays.includes("oscar2013") ? Math.min(Math.max(mass - 1.5 * width, leastMass + 0.02), mass - 1e-4) : 0;
}

/** In GeV. Tables give eta and Sigma0 no width; they live about this long. */
const LEAST_LIFE_WIDTH = 1e-6;
/** A decay chain that is longer than this goes round in a circle. */
export const GREATEST_GENERATIONS = 24;

type Packed = Record<string, number | number[]>;

export interface DecayTables {
  buffers: Record<"species" | "channels" | "massCurves" | "pairTable" | "reactions", BufferSource>;
  /** The length of the longest chain of decays. */
  generations: number;
}

function longestChain(gas: HadronGas, daughtersOf: (index: number) => number[], count: number): number {
  const lengths = new Map<number, number>();
  const from = (index: number): number => {
    if (!lengths.has(index)) {
      lengths.set(index, GREATEST_GENERATIONS);
      lengths.set(
        index,
        daughtersOf(index).reduce((most, id) => Math.max(most, 1 + from(gas.indexOf(id))), 0),
      );
    }
    return lengths.get(index) as number;
  };
  return Math.min(Math.max(0, ...range(count).map(from)), GREATEST_GENERATIONS);
}

export function decayTables(
  gas: HadronGas,
  decays: Decays,
  rescattering: boolean,
  selections: Selection[] = [],
): DecayTables {
  const finder = rescattering ? new FlightChannels(gas) : undefined;
  const flight = gas.species.map((species) => finder?.of(species) ?? []);
  const clusters = rescattering ? clustersOf(gas) : [];
  const {
    reactions = [],
    massCurves = [0],
    pairTable = new ArrayBuffer(4),
    reactants = [],
  } = rescattering ? reactionTables(gas, flight, clusters) : {};
  const channels: Packed[] = [];
  const addChannels = (list: DecayChannel[]): number[] => {
    let cumulative = 0;
    for (const channel of list) {
      // Broadest first: a fifth daughter gets no width.
      const daughters = channel.daughters
        .map((id) => gas.indexOf(id))
        .sort((a, b) => gas.species[b].width - gas.species[a].width);
      cumulative += channel.ratio;
      channels.push({
        daughters: daughters.slice(0, 4),
        fifth: daughters[4] ?? 0,
        bodies: daughters.length,
        threshold: gas.openFrom(channel),
        cumulative,
      });
    }
    return [channels.length - list.length, channels.length];
  };
  const all = [...gas.species, ...clusters];
  const species = all.map((state, n): Packed => {
    const { mass, width, leastMass, greatestMass, threshold, baryon, strangeness, charge, weakLife } = state;
    const own = flight[n] ?? [];
    const widthsAt = massCurves.length;
    for (let point = 0; point < WIDTH_POINTS && own.length > 0; point++)
      for (let k = 0, total = 0; k < own.length; k++) {
        total += own[k].widths[point];
        massCurves.push(total);
      }
    return {
      ...{ mass, width, leastMass, greatestMass, threshold, baryon, strangeness, charge, widthsAt },
      decaysBelow: n < gas.species.length ? decaysBelow(state, decays) : ALWAYS,
      lifeWidth: weakLife ? HBARC / weakLife : width || LEAST_LIFE_WIDTH,
      channels: addChannels(state.channels.toSorted((a, b) => gas.openFrom(a) - gas.openFrom(b))),
      flightChannels: addChannels(own.map(({ daughters }) => ({ ratio: 0, daughters: daughters.map(({ id }) => id) }))),
      reactant: reactants[n] ?? 0,
      quarkShare: quarkShareOf(state),
      counted: countedAs(state.id),
      selections: sum(selections.map(({ takes }, bit) => (takes(state) ? 2 ** bit : 0))),
      weak: Number(weakLife !== undefined),
    };
  });
  const daughtersOf = (n: number): number[] => [
    ...all[n].channels.flatMap(({ daughters }) => daughters),
    ...(flight[n] ?? []).flatMap(({ daughters }) => daughters.map(({ id }) => id)),
  ];
  return {
    buffers: {
      species: layoutOf("decay", "Species").packAll(species),
      channels: layoutOf("decay", "Channel").packAll(channels),
      massCurves: Float32Array.from(massCurves),
      pairTable,
      reactions: layoutOf("collide", "Reaction").packAll(reactions),
    },
    generations: longestChain(gas, daughtersOf, all.length),
  };
}
