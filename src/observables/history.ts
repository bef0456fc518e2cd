import type { Medium } from "../medium/medium.js";
import type { Sums } from "../solver/reductions.js";

/** One row of history.csv; docs/outputs.md defines the columns. */
export type HistoryRow = {
  time: number;
  max_temperature: number;
  transverse_energy: number;
  momentum_anisotropy: number;
  eccentricity_2: number;
  eccentricity_3: number;
  eccentricity_4: number;
  pl_over_pt: number;
  off_diagonal: number;
  bulk: number;
  max_energy_density: number;
  entropy: number;
  energy: number;
  momentum_x: number;
  momentum_y: number;
  momentum_z: number;
  work: number;
  outflow: number;
  energy_balance: number;
  step: number;
  /** Only in a run with sources. */
  deposited_energy?: number;
  /** Only with baryons: those on the grid, and those that have left it. */
  baryon_number?: number;
  baryon_outflow?: number;
};

/** The rows so far, and the loss rates at the last of them. */
export interface History {
  rows: HistoryRow[];
  workRate: number;
  outflowRate: number;
  baryonOutflowRate?: number;
}

/** The mean of a rate between two rows. The logarithmic mean is exact for exponential decay. */
const meanRate = (a: number, b: number): number =>
  a * b > 0 && Math.abs(a / b - 1) > 1e-6 ? (a - b) / Math.log(a / b) : (a + b) / 2;

/** The work is integrated in ln tau, in which it is nearly a power law. */
export const workBetween = (start: number, startRate: number, end: number, endRate: number): number =>
  startRate === 0 && endRate === 0 ? 0 : meanRate(start * startRate, end * endRate) * Math.log(end / start);

/** `deposited` is the energy that sources have given so far. */
export function appendRow(
  history: History,
  time: number,
  step: number,
  sums: Sums,
  medium: Medium,
  deposited?: number,
): void {
  const last = history.rows.at(-1);
  const work = last ? last.work + workBetween(last.time, history.workRate, time, sums.workRate) : 0;
  const outflow = last ? last.outflow + ((history.outflowRate + sums.outflowRate) / 2) * (time - last.time) : 0;
  const baryonRate = ((history.baryonOutflowRate ?? 0) + sums.baryonOutflowRate) / 2;
  const baryonOutflow = last ? (last.baryon_outflow ?? 0) + baryonRate * (time - last.time) : 0;
  const given = (history.rows[0]?.energy ?? sums.energy) + (deposited ?? 0);
  history.rows.push({
    time,
    max_temperature: medium.temperature(sums.peakEnergy),
    transverse_energy: sums.transverseEnergy,
    momentum_anisotropy: sums.momentumAnisotropy,
    eccentricity_2: sums.eccentricities[0],
    eccentricity_3: sums.eccentricities[1],
    eccentricity_4: sums.eccentricities[2],
    pl_over_pt: sums.plOverPt,
    off_diagonal: sums.offDiagonal,
    bulk: sums.bulk,
    max_energy_density: sums.peakEnergy,
    entropy: sums.entropy,
    energy: sums.energy,
    momentum_x: sums.momentum[0],
    momentum_y: sums.momentum[1],
    momentum_z: sums.momentum[2],
    work,
    outflow,
    energy_balance: given > 0 ? (sums.energy + work + outflow) / given - 1 : 0,
    step,
    ...(deposited !== undefined && { deposited_energy: deposited }),
    ...(medium.baryons && { baryon_number: sums.baryonNumber, baryon_outflow: baryonOutflow }),
  });
  history.workRate = sums.workRate;
  history.outflowRate = sums.outflowRate;
  if (medium.baryons) history.baryonOutflowRate = sums.baryonOutflowRate;
}
