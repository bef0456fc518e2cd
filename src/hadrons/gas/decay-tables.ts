// The table of hadrons as shaders/hadrons/gas/species.wgsl reads it.

import type { OscarName } from "../../formats/for-others/afterburners.js";
import { idFor } from "../../formats/for-others/afterburners.js";
import { layoutOf, type Resources } from "../../gpu/kernel.js";
import { type Memory, TEXELS_IN_ROW } from "../../gpu/memory.js";
import { unsigned } from "../../gpu/shader.js";
import { HBARC } from "../../kinetic/statistics.js";
import { sum } from "../../math/numerics.js";
import { clustersOf, quarkShareOf, REACTION_CONSTANTS, reactionTables } from "../cascade/reactions.js";
import { countedAs } from "../counting/families.js";
import type { Selection } from "../counting/selections.js";
import type { HadronGas } from "./gas.js";
import { type LineShape, WIDTH_POINTS } from "./line-shapes.js";
import { type DecayMode, type HadronSpecies, isBroad, thresholdOf } from "./species.js";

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

export const DECAY_CONSTANTS = { ...REACTION_CONSTANTS, ...unsigned({ WIDTH_POINTS, TEXELS_IN_ROW }) };

type Packed = Record<string, number | number[]>;

export interface DecayTables {
  resources: Resources;
  /** The length of the longest chain of decays. */
  generations: number;
}

function longestChain(all: HadronSpecies[]): number {
  const lengths = new Map<HadronSpecies, number>();
  const from = (species: HadronSpecies): number => {
    if (!lengths.has(species)) {
      lengths.set(species, GREATEST_GENERATIONS);
      const daughters = species.modes.flatMap((mode) => mode.daughters);
      lengths.set(
        species,
        daughters.reduce((most, daughter) => Math.max(most, 1 + from(daughter)), 0),
      );
    }
    return lengths.get(species) as number;
  };
  return Math.min(Math.max(0, ...all.map(from)), GREATEST_GENERATIONS);
}

function packedModes(gas: HadronGas, modes: DecayMode[]): Packed[] {
  let cumulative = 0;
  return modes.map(({ ratio, daughters, wave }) => {
    const kinds = daughters.map(({ id }) => gas.indexOf(id));
    cumulative += ratio;
    const threshold = thresholdOf(daughters);
    return { daughters: kinds.slice(0, 4), fifth: kinds[4] ?? 0, bodies: kinds.length, threshold, cumulative, wave };
  });
}

/** Gamma(M); then, for each of those masses, the width up to each mode. */
function addWidths(curves: number[], { widths, partials }: LineShape): void {
  curves.push(...widths);
  for (let point = 0; point < WIDTH_POINTS; point++) {
    let total = 0;
    for (const partial of partials) {
      total += partial.widths[point];
      curves.push(total);
    }
  }
}

export function decayTables(
  memory: Memory,
  gas: HadronGas,
  decays: Decays,
  rescattering: boolean,
  selections: Selection[] = [],
): DecayTables {
  const clusters = rescattering ? clustersOf(gas) : [];
  const reactions = rescattering ? reactionTables(gas, clusters) : undefined;
  const massCurves = reactions?.massCurves ?? [0];
  const channels: Packed[] = [];
  const all = [...gas.species, ...clusters];
  const species = all.map((state, n): Packed => {
    const { mass, width, leastMass, greatestMass, baryon, strangeness, charge, weakLife } = state;
    const widthsAt = isBroad(state) ? massCurves.length : 0;
    if (isBroad(state)) addWidths(massCurves, gas.lines.of(state));
    return {
      ...{ mass, width, leastMass, greatestMass, baryon, strangeness, charge, widthsAt },
      lineArea: isBroad(state) ? gas.lines.of(state).area : 1,
      decaysBelow: n < gas.species.length ? decaysBelow(state, decays) : ALWAYS,
      lifeWidth: weakLife ? HBARC / weakLife : width || LEAST_LIFE_WIDTH,
      channels: [channels.length, channels.push(...packedModes(gas, state.modes))],
      ...reactions?.reactants[n],
      quarkShare: quarkShareOf(state),
      counted: countedAs(state.id),
      selections: sum(selections.map(({ takes }, bit) => (takes(state) ? 2 ** bit : 0))),
      weak: Number(weakLife !== undefined),
    };
  });
  const table = (name: string, data: ArrayBuffer): GPUTextureView => memory.texels(name, data).createView();
  return {
    resources: {
      species: table("species", layoutOf("decay", "Species").packAll(species)),
      channels: table("channels", layoutOf("decay", "Channel").packAll(channels)),
      massCurves: table("mass curves", new Float32Array(massCurves).buffer),
      ...(reactions && {
        pairs: table("pairs", reactions.pairs),
        clusters: memory.storage("clusters", reactions.clusters),
      }),
    },
    generations: longestChain(all),
  };
}
