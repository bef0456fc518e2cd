// Hamiltonian Monte Carlo in the unit cube, at whose faces a path is reflected. Walkers start from the prior, and the
// likelihood is turned on by degrees, so that each of its modes keeps its share of them. Few paths lead from one mode
// to another, so the walkers also jump.

import { dotOfRows, factorise, timesLower } from "../math/cholesky.js";
import { mean, range, sum } from "../math/numerics.js";
import type { Random } from "../math/random.js";
import type { Likelihood } from "./likelihood.js";
import { Mixture, momentsOf } from "./mixture.js";

/** Each rise of the likelihood's power leaves this share of the walkers effective. */
const EFFECTIVE_SHARE = 0.6;
/** The step is tuned to this share of accepted paths. It is low, since even a short step has the error of the force. */
const ACCEPTANCE = 0.5;
/** After so many draws, the mixture of the jumps is fitted again. */
const REFIT_EVERY = 4;

export interface Effort {
  walkers: number;
  /** Of each walker. */
  draws: number;
  /** Of each walker, at each power of the likelihood. */
  paths: number;
  /** The mean number of steps of a path. */
  steps: number;
  /** From one draw to the next, a walker tries so many jumps, and one path. */
  jumps: number;
}

interface Walker {
  x: number[];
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

/** Paths under one power of the likelihood. Their velocities have the walkers' covariance. */
class Dynamics {
  private readonly size: number;
  private readonly covariance: Float64Array;
  private readonly lower: Float64Array;
  private readonly gradient: (x: number[]) => number[];

  constructor(
    private readonly likelihood: Likelihood,
    private readonly power: number,
    points: number[][],
  ) {
    this.size = points[0].length;
    this.covariance = momentsOf(points).covariance;
    this.lower = factorise(this.covariance.slice(), this.size);
    this.gradient = likelihood.gradientNear(points.slice(0, 16));
  }

  /** p += factor L^T force */
  private kick(p: Float64Array, force: number[], factor: number): void {
    for (let k = 0; k < this.size; k++)
      for (let j = 0; j <= k; j++) p[j] += factor * force[k] * this.lower[k * this.size + j];
  }

  private drift(start: number[], p: Float64Array, time: number): number[] {
    let x = start;
    for (let left = time; left > 0; ) {
      // The momentum p has unit variance, so the velocity is L p.
      const v = timesLower(this.lower, p);
      const times = x.map((own, k) => (v[k] === 0 ? left : Math.max((Number(v[k] > 0) - own) / v[k], 0)));
      const taken = Math.min(left, ...times);
      x = x.map((own, k) => own + taken * v[k]);
      left -= taken;
      const face = times.indexOf(taken);
      if (left > 0)
        this.kick(
          p,
          v.map((own, k) => (k === face ? own : 0)),
          -2 / this.covariance[face * (this.size + 1)],
        );
    }
    return x;
  }

  /** The force is only near the true one. The test at the end makes up for that exactly. */
  move(from: Walker, step: number, steps: number, random: Random): Walker {
    const p = Float64Array.from(from.x, () => random.normal());
    const kinetic = (): number => dotOfRows(p, 0, p, 0, this.size) / 2;
    const before = this.power * from.logarithm - kinetic();
    let { x } = from;
    for (let n = 0; n < steps; n++) {
      x = this.drift(x, p, step / 2);
      this.kick(p, this.gradient(x), step * this.power);
      // A path that has blown up would be reflected without end.
      if (!(kinetic() < 1e4)) return from;
      x = this.drift(x, p, step / 2);
    }
    const logarithm = this.likelihood.logarithm(x);
    return Math.log(random.uniform()) < this.power * logarithm - kinetic() - before ? { x, logarithm } : from;
  }
}

/** Metropolis and Hastings's move to points that are drawn from the mixture, wherever the walker is. */
function jump(from: Walker, tries: number, mixture: Mixture, likelihood: Likelihood, random: Random): Walker {
  const excess = ({ x, logarithm }: Walker): number => logarithm - mixture.logarithm(x);
  let walker = from;
  for (const _ of range(tries)) {
    const x = mixture.draw(random);
    const next = x && { x, logarithm: likelihood.logarithm(x) };
    if (next && Math.log(random.uniform()) < excess(next) - excess(walker)) walker = next;
  }
  return walker;
}

/** Raises the power as far as the walkers allow, and draws `count` of them again by their weights. */
function temper(walkers: Walker[], count: number, power: number, random: Random): { walkers: Walker[]; power: number } {
  const greatest = Math.max(...walkers.map(({ logarithm }) => logarithm));
  const weightsFor = (rise: number): number[] =>
    walkers.map(({ logarithm }) => Math.exp(rise * (logarithm - greatest)));
  const effective = (weights: number[]): number => sum(weights) ** 2 / sum(weights.map((weight) => weight * weight));
  let rise = 1 - power;
  while (effective(weightsFor(rise)) < EFFECTIVE_SHARE * count) rise *= 0.8;
  const weights = weightsFor(rise);
  const spacing = sum(weights) / count;
  const drawn: Walker[] = [];
  let ahead = spacing * random.uniform();
  for (const [n, weight] of weights.entries()) {
    for (; ahead < weight; ahead += spacing) drawn.push(walkers[n]);
    ahead -= weight;
  }
  return { walkers: range(count).map((n) => drawn[n % drawn.length]), power: rise === 1 - power ? 1 : power + rise };
}

const varianceOf = (values: number[]): number => {
  const centre = mean(values);
  return sum(values.map((x) => (x - centre) ** 2)) / (values.length - 1);
};

/** `pause` is called with the share that is done. It may throw, to stop. */
export async function samplePosterior(
  likelihood: Likelihood,
  dimensions: number,
  effort: Effort,
  random: Random,
  pause: (share: number) => Promise<void>,
): Promise<Posterior> {
  let walkers = range(10 * effort.walkers)
    .map(() => range(dimensions).map(() => random.uniform()))
    .map((x) => ({ x, logarithm: likelihood.logarithm(x) }));
  let step = 0.25;
  /** Gives the share of the walkers that have moved. */
  const sweep = (dynamics: Dynamics): number => {
    const before = walkers;
    walkers = before.map((walker) =>
      dynamics.move(
        walker,
        step * random.uniform(0.4, 1.6),
        Math.ceil(effort.steps * random.uniform(0.4, 1.5)),
        random,
      ),
    );
    return mean(walkers.map((walker, n) => Number(walker !== before[n])));
  };
  const settle = async (power: number, visited: Walker[], sweeps: number): Promise<Dynamics> => {
    const dynamics = new Dynamics(
      likelihood,
      power,
      visited.map(({ x }) => x),
    );
    for (let n = 0; n < sweeps; n++) {
      step = Math.min(step * Math.exp(sweep(dynamics) - ACCEPTANCE), 3 / effort.steps);
      visited.unshift(...walkers);
    }
    await pause(0.25 * power);
    return dynamics;
  };
  for (let power = 0; power < 1; ) {
    const before = walkers;
    ({ walkers, power } = temper(before, effort.walkers, power, random));
    await settle(power, [...walkers, ...before.slice(0, effort.walkers)], effort.paths);
  }
  const visited = [...walkers];
  await settle(1, visited, 2 * effort.paths);
  const dynamics = await settle(1, visited, 2 * effort.paths);
  const draws: Walker[][] = [];
  let accepted = 0;
  let mixture: Mixture | undefined;
  while (draws.length < effort.draws) {
    if (effort.jumps > 0 && draws.length % REFIT_EVERY === 0)
      mixture = new Mixture(
        [...visited, ...draws.flat()].map(({ x }) => x),
        random,
      );
    walkers = walkers.map((walker) => (mixture ? jump(walker, effort.jumps, mixture, likelihood, random) : walker));
    accepted += sweep(dynamics);
    draws.push(walkers);
    await pause(0.25 + (0.75 * draws.length) / effort.draws);
  }
  const all = draws.flat();
  const withinWalkers = (k: number): number =>
    mean(walkers.map((_, n) => varianceOf(draws.map((draw) => draw[n].x[k]))));
  return {
    samples: all.map(({ x }) => x),
    best: all.reduce((a, b) => (b.logarithm > a.logarithm ? b : a)).x,
    acceptance: accepted / effort.draws,
    rHat: range(dimensions).map((k) => Math.sqrt(varianceOf(all.map(({ x }) => x[k])) / withinWalkers(k))),
  };
}
