// From multiplets to charge states.
import type { DecayChannel, HadronState } from "../../formats/matter/hadron-table.js";
import { withAntiparticles } from "../../formats/matter/hadron-table.js";
import type { Spin } from "../../math/isospin.js";
import { isospinWeight } from "../../math/isospin.js";
import { sum } from "../../math/numerics.js";
import type { Multiplet } from "./multiplets.js";
import { MULTIPLETS } from "./multiplets.js";

interface Member extends Spin {
  id: number;
  charge: number;
}

const byName = new Map(MULTIPLETS.map((multiplet) => [multiplet.name, multiplet]));
const hasAntiparticles = ({ baryon, strangeness }: { baryon: number; strangeness: number }): boolean =>
  baryon !== 0 || strangeness !== 0;

/** Q = I_3 + (B + S) / 2 */
function membersOf({ ids, baryon, strangeness }: Multiplet): Member[] {
  const j = (ids.length - 1) / 2;
  return ids.map((id, n) => ({ id, j, m: n - j, charge: n - j + (baryon + strangeness) / 2 }));
}

const conjugate = ({ id, j, m, charge }: Member): Member => ({ id: -id, j, m: -m, charge: -charge });

/** The members that a name in a channel stands for; with `conjugated`, their antiparticles. */
function membersNamed(name: string, conjugated: boolean): Member[] {
  const multiplet = byName.get(name.replace("~", ""));
  if (!multiplet) throw new Error(`no multiplet is called ${name}`);
  const anti = hasAntiparticles(multiplet) && name.startsWith("~") !== conjugated;
  return anti ? membersOf(multiplet).map(conjugate) : membersOf(multiplet);
}

const combinations = ([first, ...rest]: Member[][]): Member[][] =>
  first ? combinations(rest).flatMap((others) => first.map((member) => [member, ...others])) : [[]];

function chargeOf(id: number): number {
  const members = MULTIPLETS.filter(({ ids }) => ids.includes(Math.abs(id))).flatMap(membersOf);
  return Math.sign(id) * (members.find((member) => member.id === Math.abs(id))?.charge ?? Number.NaN);
}

/** How one channel of a multiplet divides for one of its members. The ratios add up to 1, or there are none. */
function chargeChannels(parent: Member, channel: string, selfConjugate: boolean): DecayChannel[] {
  const names = channel.split(" ");
  const ids = names.map(Number);
  if (ids.every(Number.isInteger))
    return sum(ids.map(chargeOf)) === parent.charge ? [{ ratio: 1, daughters: ids }] : [];
  const weighted = (selfConjugate ? [false, true] : [false])
    .flatMap((conjugated) => combinations(names.map((name) => membersNamed(name, conjugated))))
    .filter((daughters) => sum(daughters.map(({ m }) => m)) === parent.m)
    .map((daughters) => ({ ratio: isospinWeight(daughters, parent.j), daughters: daughters.map(({ id }) => id) }))
    .filter(({ ratio }) => ratio > 1e-12);
  if (weighted.length === 0) throw new Error(`isospin forbids ${parent.id} -> ${channel}`);
  const total = sum(weighted.map(({ ratio }) => ratio));
  return weighted.map(({ ratio, daughters }) => ({ ratio: ratio / total, daughters }));
}

function channelsOf(multiplet: Multiplet, parent: Member): DecayChannel[] {
  const merged = new Map<string, DecayChannel>();
  for (const [channel, share] of Object.entries(multiplet.decays)) {
    for (const { ratio, daughters } of chargeChannels(parent, channel, !hasAntiparticles(multiplet))) {
      const key = daughters.sort((a, b) => a - b).join();
      merged.set(key, { daughters, ratio: (merged.get(key)?.ratio ?? 0) + (ratio * share) / 100 });
    }
  }
  return [...merged.values()];
}

export function builtInTable(): HadronState[] {
  const states = MULTIPLETS.flatMap((multiplet) => {
    const { name, mass, width, spinStates, baryon, strangeness } = multiplet;
    return membersOf(multiplet).map((member, n) => ({
      id: member.id,
      name,
      mass: (typeof mass === "number" ? mass : mass[n]) / 1000,
      width: width / 1000,
      spinStates,
      baryon,
      strangeness,
      charge: member.charge,
      channels: channelsOf(multiplet, member),
    }));
  });
  return withAntiparticles(states, hasAntiparticles);
}
