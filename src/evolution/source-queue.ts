import type { Deposit } from "../formats/initial-states/deposits.js";
import type { Sources } from "../initial/sources.js";
import { cellVolume, type Grid } from "../math/grid.js";
import type { SourceReport } from "../report/summary.js";
import { ENERGY_QUANTUM } from "../solver/context.js";
import { Gain, type Widths } from "../solver/smearing.js";
import type { Advance } from "../solver/solver.js";

/** What the sources have given so far. */
export interface SourceAccount {
  deposits: number;
  fourMomentum: number[];
  /** In the frames of the cells. */
  energy: number;
  baryons?: number;
  overdriven: Advance["overdriven"];
}

export const emptyAccount = (): SourceAccount => ({
  deposits: 0,
  fourMomentum: [0, 0, 0, 0],
  energy: 0,
  overdriven: { cells: 0, quanta: 0 },
});

/** The deposits that are still to come. */
export class SourceQueue {
  /** The latest comes first, so that the next is taken from the end. */
  private readonly waiting: Deposit[];

  constructor(
    private readonly sources: Sources,
    private readonly grid: Grid,
    private readonly widths: Widths,
    private readonly account: SourceAccount,
  ) {
    this.waiting = sources.deposits.slice(account.deposits).reverse();
  }

  get nextTime(): number | undefined {
    return this.waiting.at(-1)?.time;
  }

  add(deposits: readonly Deposit[]): void {
    for (const deposit of deposits) this.waiting.push(structuredClone(deposit));
    this.waiting.sort((a, b) => b.time - a.time);
  }

  /** Takes the deposits up to `time`, and enters them in the account. */
  take(time: number): Gain | undefined {
    const { account, waiting } = this;
    let gain: Gain | undefined;
    while (waiting.length > 0 && waiting[waiting.length - 1].time <= time) {
      const deposit = waiting.pop() as Deposit;
      gain ??= new Gain(this.grid, this.widths);
      gain.add(deposit);
      account.deposits++;
      if (deposit.baryons) account.baryons = (account.baryons ?? 0) + deposit.baryons;
      for (let mu = 0; mu < 4; mu++) account.fourMomentum[mu] += deposit.momentum[mu];
    }
    account.energy += gain?.energy ?? 0;
    return gain;
  }

  countOverdriven({ cells, quanta }: Advance["overdriven"]): void {
    this.account.overdriven.cells += cells;
    this.account.overdriven.quanta += quanta;
  }

  get report(): SourceReport {
    const { deposits, fourMomentum, overdriven } = this.account;
    return {
      deposits,
      four_momentum: [...fourMomentum],
      baryons: this.account.baryons,
      waiting: this.waiting.length,
      left_out: this.sources.leftOut.count,
      left_out_energy: this.sources.leftOut.energy,
      overdriven_cells: overdriven.cells,
      excess_momentum: overdriven.quanta * ENERGY_QUANTUM * cellVolume(this.grid),
    };
  }
}
