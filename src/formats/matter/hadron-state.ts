// The rows of a table of hadrons.

import { sum } from "../../math/numerics.js";

export interface DecayChannel {
  ratio: number;
  /** PDG ids. */
  daughters: number[];
}

/** One charge state. The mass and the width are in GeV; a stable state has no channel. */
export interface HadronState {
  id: number;
  name: string;
  mass: number;
  width: number;
  spinStates: number;
  /** 1 or -1, and the same for an antiparticle. A pdg.dat does not give it. */
  parity?: number;
  baryon: number;
  strangeness: number;
  charge: number;
  channels: DecayChannel[];
  /** Of one that decays weakly: c tau, in fm. */
  weakLife?: number;
}

/** Adds the antiparticle of each state that has `needsOne` and is not yet listed. */
export function withAntiparticles(states: HadronState[], needsOne: (state: HadronState) => boolean): HadronState[] {
  const listed = new Set(states.map(({ id }) => id));
  const lacking = states.filter((state) => needsOne(state) && !listed.has(-state.id));
  for (const { id } of lacking) listed.add(-id);
  const conjugate = (id: number): number => (listed.has(-id) ? -id : id);
  const antiparticles = lacking.map((state) => ({
    ...state,
    id: -state.id,
    name: `anti-${state.name}`,
    baryon: 0 - state.baryon,
    strangeness: 0 - state.strangeness,
    charge: 0 - state.charge,
    channels: state.channels.map(({ ratio, daughters }) => ({ ratio, daughters: daughters.map(conjugate) })),
  }));
  return [...states, ...antiparticles];
}

/** Photons and leptons are decay products, and no part of the gas. */
export const isHadron = ({ id }: { id: number }): boolean => Math.abs(id) >= 100;

/** The flavours of a hadron's quarks, from its PDG id: 1 for d up to 5 for b. */
export const quarksOf = (id: number): number[] =>
  [1000, 100, 10].map((place) => Math.floor(Math.abs(id) / place) % 10).filter(Boolean);

export function normalised(channels: DecayChannel[]): DecayChannel[] {
  const total = sum(channels.map(({ ratio }) => ratio));
  return channels.filter(({ ratio }) => ratio > 0).map(({ ratio, daughters }) => ({ ratio: ratio / total, daughters }));
}
