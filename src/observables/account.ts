// One account of an event's energy and baryons, from the initial state through the surface to the hadrons.

import { percent, rounded } from "../math/numerics.js";
import type { Sums } from "../solver/reductions.js";
import { workBetween } from "./history.js";

/** What the evolution has to remember for it. */
export interface FluidAccount {
  initial: { energy: number; baryons: number };
  initiallyHot: Sums["hot"];
  /** At `time`. */
  hot: Sums["hot"];
  time: number;
  /** That of the matter above freeze-out. */
  work: number;
}

export const openAccount = (time: number, { labEnergy, baryonNumber, hot }: Sums): FluidAccount => ({
  initial: { energy: labEnergy, baryons: baryonNumber },
  initiallyHot: hot,
  hot,
  time,
  work: 0,
});

export function enterSums(account: FluidAccount, time: number, { hot }: Sums): void {
  account.work += workBetween(account.time, account.hot.workRate, time, hot.workRate);
  account.hot = hot;
  account.time = time;
}

/** initial + deposited = not_emitted + work + still_hot + surface, but for the `gap`. */
export interface Balance {
  initial: number;
  deposited: number;
  /** What starts below freeze-out, without `emit_corona`. */
  not_emitted: number;
  work: number;
  still_hot: number;
  surface: number;
  /** What the surface has too much, over initial + deposited. */
  gap: number;
  /** Of one sample, with the negative flux dropped. */
  hadrons?: number;
}

/** Energies are in GeV in the lab; in 2+1D, per unit eta and in each cell's own frame. */
export interface Account {
  energy: Balance;
  baryons?: Balance;
}

function balanced(terms: Omit<Balance, "gap">): Balance {
  const { initial, deposited, not_emitted, work, still_hot, surface } = terms;
  const given = initial + deposited;
  return { ...terms, gap: given === 0 ? 0 : (not_emitted + work + still_hot + surface) / given - 1 };
}

export function closeAccount(
  { initial, initiallyHot, hot, work }: FluidAccount,
  surface: { energy: number; baryons?: number },
  { deposited, corona }: { deposited: { energy: number; baryons: number }; corona: boolean },
): Account {
  const fluid = (name: "energy" | "baryons"): Pick<Balance, "initial" | "not_emitted" | "still_hot"> => ({
    initial: initial[name],
    not_emitted: corona ? 0 : initial[name] - initiallyHot[name],
    still_hot: hot[name],
  });
  return {
    energy: balanced({ ...fluid("energy"), deposited: deposited.energy, work, surface: surface.energy }),
    baryons:
      surface.baryons === undefined
        ? undefined
        : balanced({ ...fluid("baryons"), deposited: deposited.baryons, work: 0, surface: surface.baryons }),
  };
}

export const GREATEST_GAP = 0.03;

const balancesOf = (account: Account): [string, Balance][] => Object.entries(account).filter(([, balance]) => balance);

export function accountWarnings(account: Account): string[] {
  const advice = account.energy.deposited === 0 ? "" : "; or else the deposits fell into cold matter";
  return balancesOf(account)
    .filter(([, { gap }]) => Math.abs(gap) > GREATEST_GAP)
    .map(
      ([name, { gap }]) =>
        `the surface ${gap < 0 ? "misses" : "has an excess of"} ${percent(Math.abs(gap))} of the fluid's ${name}; take a finer grid.spacing${advice}`,
    );
}

/** A line for the energy, and one for the baryons. */
export const describeAccount = (account: Account): string[] =>
  balancesOf(account).map(([name, { gap, ...terms }]) => {
    const order = ["initial", "deposited", "not_emitted", "work", "still_hot", "surface", "hadrons"] as const;
    const shown = order
      .filter((term) => terms[term])
      .map((term) => `${term.replace("_", " ")} ${rounded(terms[term] ?? 0, 4)}`);
    return `account of ${name}: ${shown.join(", ") || "none"}; the gap is ${(100 * gap).toFixed(1)}%`;
  });
