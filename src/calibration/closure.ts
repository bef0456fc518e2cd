// A closure test: points of the design are taken from the emulator, and each in turn stands for the data.

import { factorise, timesLower } from "../math/cholesky.js";
import { clamp, columnOf, quantile, range } from "../math/numerics.js";
import type { Random } from "../math/random.js";
import type { Emulator, Simulations } from "./emulator.js";
import { type Data, likelihoodOf } from "./likelihood.js";
import { samplePosterior } from "./sampler.js";

/** The number of trials times the work of one gradient. */
const WORK = 2.5e5;

/** One parameter of one trial, from 0 to 1 over its prior. */
export interface Recovered {
  column: number;
  truth: number;
  interval: number[];
}

/** The simulated values, with its own errors and a draw of the data's. */
function pseudoData(values: number[], errors: number[], { covariance }: Data, random: Random): Data {
  const size = values.length;
  const lower = factorise(Float64Array.from(covariance.flat()), size);
  const noise = timesLower(
    lower,
    Float64Array.from(values, () => random.normal()),
  );
  return {
    values: values.map((y, k) => y + noise[k]),
    covariance: covariance.map((row, i) => row.map((c, j) => c + (i === j ? errors[i] ** 2 : 0))),
  };
}

export async function closureTest(
  emulator: Emulator,
  { points, values, errors }: Simulations,
  data: Data,
  random: Random,
  pause: (share: number) => Promise<void>,
): Promise<Recovered[][]> {
  const dimensions = points[0].length;
  const inside = range(points.length).filter((n) => points[n].every((x) => x >= 0 && x <= 1));
  const count = clamp(Math.round(WORK / emulator.work), 3, 10);
  const effort = { walkers: 32, draws: 6, paths: 1, steps: 3 + dimensions, jumps: 0 };
  const trials: Recovered[][] = [];
  for (const n of inside.slice(0, count)) {
    const { centre, basis, remainder } = emulator;
    const blind = { centre, basis, remainder, processes: emulator.processes.map((process) => process.without(n)) };
    const likelihood = likelihoodOf(blind, pseudoData(values[n], errors[n], data, random));
    const { samples } = await samplePosterior(likelihood, dimensions, effort, random, (share) =>
      pause((trials.length + share) / count),
    );
    trials.push(
      points[n].map((truth, column) => ({
        column,
        truth,
        interval: [0.05, 0.95].map((share) => quantile(columnOf(samples, column), share)),
      })),
    );
  }
  return trials;
}
