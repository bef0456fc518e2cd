// From isospin multiplets to charge states.

import type { Spin } from "../../math/isospin.js";
import { isospinWeight } from "../../math/isospin.js";
import { sum } from "../../math/numerics.js";
import type { DecayChannel, HadronState } from "./hadron-state.js";
import { withAntiparticles } from "./hadron-state.js";

export interface Multiplet {
  name: string;
  /** From the lowest charge up; their number is 2 I + 1. Antiparticles with B or S are implied. */
  ids: number[];
  /** In MeV, for all members or for each. */
  mass: number | number[];
  width: number;
  /** 2 J + 1 */
  spinStates: number;
  parity?: number;
  baryon: number;
  strangeness: number;
  /**
   * Shares in percent. A name stands for a multiplet, and ~name for its antiparticles; isospin then shares the channel
   * among charge states. Decays that break isospin give ids. A meson with no S also decays to each channel's conjugate.
   */
  decays: Record<string, number>;
}

interface Member extends Spin {
  id: number;
  charge: number;
}

const hasAntiparticles = ({ baryon, strangeness }: { baryon: number; strangeness: number }): boolean =>
  baryon !== 0 || strangeness !== 0;

/** Q = I_3 + (B + S) / 2 */
export function membersOfMultiplet({ ids, baryon, strangeness }: Multiplet): Member[] {
  const j = (ids.length - 1) / 2;
  return ids.map((id, n) => ({ id, j, m: n - j, charge: n - j + (baryon + strangeness) / 2 }));
}

const conjugate = ({ id, j, m, charge }: Member): Member => ({ id: -id, j, m: -m, charge: -charge });

const combinations = ([first, ...rest]: Member[][]): Member[][] =>
  first ? combinations(rest).flatMap((others) => first.map((member) => [member, ...others])) : [[]];

class Catalogue {
  private readonly byName: Map<string, Multiplet>;
  private readonly byId = new Map<number, Member>();

  constructor(multiplets: Multiplet[]) {
    this.byName = new Map(multiplets.map((multiplet) => [multiplet.name, multiplet]));
    for (const multiplet of multiplets) {
      const members = membersOfMultiplet(multiplet);
      for (const member of hasAntiparticles(multiplet) ? [...members, ...members.map(conjugate)] : members)
        this.byId.set(member.id, member);
    }
  }

  /** The members that a word in a channel stands for; with `conjugated`, their antiparticles. */
  private named(word: string, conjugated: boolean): Member[] {
    const single = this.byId.get(Number(word));
    if (single) return [(conjugated && this.byId.get(-single.id)) || single];
    const multiplet = this.byName.get(word.replace("~", ""));
    if (!multiplet) throw new Error(`no multiplet is called ${word}`);
    const anti = hasAntiparticles(multiplet) && word.startsWith("~") !== conjugated;
    return anti ? membersOfMultiplet(multiplet).map(conjugate) : membersOfMultiplet(multiplet);
  }

  /** How one channel of a multiplet divides for one of its members. The ratios add up to 1, or there are none. */
  chargeChannels(parent: Member, channel: string, selfConjugate: boolean): DecayChannel[] {
    const words = channel.split(" ");
    const allowed = (selfConjugate ? [false, true] : [false])
      .flatMap((conjugated) => combinations(words.map((word) => this.named(word, conjugated))))
      .filter((daughters) => sum(daughters.map(({ charge }) => charge)) === parent.charge);
    const byIsospin = allowed.map((daughters) => isospinWeight(daughters, parent.j));
    // Where isospin is broken, every way that keeps the charge counts alike.
    const broken = words.some((word) => this.byId.has(Number(word))) || sum(byIsospin) < 1e-12;
    const weights = broken ? allowed.map(() => 1) : byIsospin;
    return allowed
      .map((daughters, n) => ({ ratio: weights[n] / sum(weights), daughters: daughters.map(({ id }) => id) }))
      .filter(({ ratio }) => ratio > 1e-12);
  }
}

function channelsOf(multiplet: Multiplet, parent: Member, catalogue: Catalogue): DecayChannel[] {
  const merged = new Map<string, DecayChannel>();
  for (const [channel, share] of Object.entries(multiplet.decays)) {
    for (const { ratio, daughters } of catalogue.chargeChannels(parent, channel, !hasAntiparticles(multiplet))) {
      const key = daughters.sort((a, b) => a - b).join();
      merged.set(key, { daughters, ratio: (merged.get(key)?.ratio ?? 0) + (ratio * share) / 100 });
    }
  }
  return [...merged.values()];
}

export function statesOf(multiplets: Multiplet[]): HadronState[] {
  const catalogue = new Catalogue(multiplets);
  const states = multiplets.flatMap((multiplet) => {
    const { name, mass, width, spinStates, parity, baryon, strangeness } = multiplet;
    return membersOfMultiplet(multiplet).map((member, n) => ({
      id: member.id,
      name,
      mass: (typeof mass === "number" ? mass : mass[n]) / 1000,
      width: width / 1000,
      spinStates,
      parity,
      baryon,
      strangeness,
      charge: member.charge,
      channels: channelsOf(multiplet, member, catalogue),
    }));
  });
  return withAntiparticles(states, hasAntiparticles);
}
