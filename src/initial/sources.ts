// The deposits that a configuration names, in the order of their times.

import type { Config } from "../config/schema.js";
import type { Jet } from "../config/source.js";
import type { Remarks } from "../errors.js";
import { noRemarks } from "../errors.js";
import type { Deposit } from "../formats/initial-states/deposits.js";
import { readDeposits } from "../formats/initial-states/deposits.js";
import { type Grid, isInside } from "../math/grid.js";
import { range, rounded, sum } from "../math/numerics.js";

export interface Sources {
  deposits: Deposit[];
  /** How many were left out, and their energy. */
  leftOut: { count: number; energy: number };
  remarks: Remarks;
}

/** In fm: far less than a step. */
const JET_SPACING = 0.02;

/** In Milne coordinates a parton from the collision point keeps its eta, which is its rapidity. */
function jetDeposits({ from: [x, y, z], angle, loss, length }: Jet, start: number, milne: boolean): Deposit[] {
  const count = Math.ceil(length / JET_SPACING);
  const pt = (loss * length) / count;
  const rapidity = milne ? z : 0;
  return range(count).map((n) => {
    const path = ((n + 0.5) * length) / count;
    return {
      time: start + path,
      position: [x + path * Math.cos(angle), y + path * Math.sin(angle), z],
      momentum: [pt * Math.cosh(rapidity), pt * Math.cos(angle), pt * Math.sin(angle), pt * Math.sinh(rapidity)],
    };
  });
}

/** Why a deposit cannot be made between these times, if it cannot. */
export function obstacleTo(
  { time, position }: Deposit,
  grid: Grid,
  from: number,
  to = Number.POSITIVE_INFINITY,
): string | undefined {
  if (time < from) return `before the time ${from}`;
  if (time > to) return `after the end of the run, ${to}`;
  return isInside(grid, position) ? undefined : "outside the grid";
}

/** `config` has its grid and its start time. */
export async function loadSources({ source, time, grid, medium }: Config): Promise<Sources | undefined> {
  if (!source) return undefined;
  const milne = grid.coordinates === "milne";
  const start = time.start as number;
  const lists = (source.jets ?? []).map((jet, k) => ({
    deposits: jetDeposits(jet, start, milne),
    placeOf: (_: number) => `source.jets[${k}]`,
  }));
  const remarks = noRemarks();
  if (source.file !== undefined) lists.push(await readDeposits(source.file, milne, remarks, source.event));

  const kept: Deposit[] = [];
  const refused = new Map<string, { first: string; energies: number[] }>();
  for (const { deposits, placeOf } of lists) {
    for (const [n, deposit] of deposits.entries()) {
      const obstacle = obstacleTo(deposit, grid as Grid, start, time.end);
      if (obstacle && !refused.has(obstacle)) refused.set(obstacle, { first: placeOf(n), energies: [] });
      if (obstacle) refused.get(obstacle)?.energies.push(deposit.momentum[0]);
      else kept.push(deposit);
    }
  }
  if (!medium.baryons && kept.some(({ baryons }) => baryons))
    remarks.warnings.push(`${source.file}: its baryon number is not used without medium.baryons = true`);
  const energies = [...refused.values()].flatMap((group) => group.energies);
  for (const [obstacle, group] of refused)
    remarks.warnings.push(
      `${group.energies.length} source deposits with ${rounded(sum(group.energies), 4)} GeV lie ${obstacle}, and are left out; the first is ${group.first}`,
    );
  return {
    deposits: kept.sort((a, b) => a.time - b.time),
    leftOut: { count: energies.length, energy: sum(energies) },
    remarks,
  };
}
