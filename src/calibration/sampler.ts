// Walkers in the unit cube, with differential-evolution moves. They start from the prior, and the likelihood is turned
// on by degrees, so that each of its modes keeps its share of them.

import { mean, range, sum } from "../math/numerics.js";
import type { Random } from "../math/random.js";
import type { Evaluation, Likelihood } from "./likelihood.js";

const WALKERS = 80;
const DRAWS_OF_EACH = 32;
const PRIOR_DRAWS = 1024;
/** Each rise of the likelihood's power leaves this share of the walkers effective. */
const EFFECTIVE_SHARE = 0.7;

interface Walker {
  x: number[];
  evaluation: Evaluation;
  variances: number[];
  logarithm: number;
}

export interface Posterior {
  /** Of equal weight. */
  samples: number[][];
  best: number[];
  acceptance: number;
  /** For each parameter: Gelman and Rubin's ratio over the walkers, which is 1 once they agree. */
  rHat: number[];
}

function walkerAt(x: number[], evaluation: Evaluation): Walker {
  const variances = evaluation.variances();
  return { x, evaluation, variances, logarithm: evaluation.logarithmWith(variances) };
}

/** A move is first tried with the walker's own variances. The second trial makes up for that exactly. */
function sweep(walkers: Walker[], likelihood: Likelihood, power: number, scale: number, random: Random): number {
  const anyOther = (n: number): number[] => walkers[(n + 1 + Math.floor(random.uniform(0, WALKERS - 1))) % WALKERS].x;
  let accepted = 0;
  for (const [n, here] of walkers.entries()) {
    const from = anyOther(n);
    const to = anyOther(n);
    // A whole difference jumps between modes.
    const length = random.uniform() < 0.05 ? 1 : scale * random.uniform(0.3, 1.7);
    const x = here.x.map((own, k) => own + length * (to[k] - from[k]) + 1e-6 * random.normal());
    if (!x.every((own) => own >= 0 && own <= 1)) continue;
    const evaluation = likelihood(x);
    const forth = Math.min(power * (evaluation.logarithmWith(here.variances) - here.logarithm), 0);
    if (!(Math.log(random.uniform()) < forth)) continue;
    const there = walkerAt(x, evaluation);
    const back = Math.min(power * (here.evaluation.logarithmWith(there.variances) - there.logarithm), 0);
    if (!(Math.log(random.uniform()) < power * (there.logarithm - here.logarithm) + back - forth)) continue;
    walkers[n] = there;
    accepted++;
  }
  return accepted / WALKERS;
}

/** Raises the power as far as the walkers allow, and draws them again by their weights. */
function temper(walkers: Walker[], power: number, random: Random): { walkers: Walker[]; power: number } {
  const greatest = Math.max(...walkers.map(({ logarithm }) => logarithm));
  const weightsFor = (rise: number): number[] =>
    walkers.map(({ logarithm }) => Math.exp(rise * (logarithm - greatest)));
  const effective = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((weight) => weight * weight));
  let rise = 1 - power;
  while (effective(weightsFor(rise)) < EFFECTIVE_SHARE * WALKERS) rise *= 0.8;
  const weights = weightsFor(rise);
  const spacing = sum(weights) / WALKERS;
  const drawn: Walker[] = [];
  let ahead = spacing * random.uniform();
  for (const [n, weight] of weights.entries()) {
    for (; ahead < weight; ahead += spacing) drawn.push(walkers[n]);
    ahead -= weight;
  }
  return { walkers: range(WALKERS).map((n) => drawn[n % drawn.length]), power: rise === 1 - power ? 1 : power + rise };
}

const varianceOf = (values: number[]): number => {
  const centre = mean(values);
  return sum(values.map((x) => (x - centre) ** 2)) / (values.length - 1);
};

/** `pause` is called with the share that is done. It may throw, to stop. */
export async function samplePosterior(
  likelihood: Likelihood,
  dimensions: number,
  random: Random,
  pause: (share: number) => Promise<void>,
): Promise<Posterior> {
  let walkers = range(PRIOR_DRAWS)
    .map(() => range(dimensions).map(() => random.uniform()))
    .map((x) => walkerAt(x, likelihood(x)));
  let scale = 2.38 / Math.sqrt(2 * dimensions);
  const settle = async (power: number, sweeps: number): Promise<void> => {
    for (let n = 0; n < sweeps; n++)
      scale = Math.min(scale * Math.exp(sweep(walkers, likelihood, power, scale, random) - 0.2), 1);
    await pause(0.2 * power);
  };
  for (let power = 0; power < 1; ) {
    ({ walkers, power } = temper(walkers, power, random));
    await settle(power, 8 + dimensions);
  }
  const thinning = 4 + 3 * dimensions;
  await settle(1, 4 * thinning);
  const draws: Walker[][] = [];
  let accepted = 0;
  while (draws.length < DRAWS_OF_EACH) {
    for (let n = 0; n < thinning; n++) accepted += sweep(walkers, likelihood, 1, scale, random);
    draws.push([...walkers]);
    await pause(0.2 + (0.8 * draws.length) / DRAWS_OF_EACH);
  }
  const all = draws.flat();
  const withinWalkers = (k: number): number =>
    sum(range(WALKERS).map((n) => varianceOf(draws.map((draw) => draw[n].x[k])))) / WALKERS;
  return {
    samples: all.map(({ x }) => x),
    best: all.reduce((a, b) => (b.logarithm > a.logarithm ? b : a)).x,
    acceptance: accepted / (DRAWS_OF_EACH * thinning),
    rHat: range(dimensions).map((k) => Math.sqrt(varianceOf(all.map(({ x }) => x[k])) / withinWalkers(k))),
  };
}
