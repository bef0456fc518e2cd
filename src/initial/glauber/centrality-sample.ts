// A large sample of cheap minimum-bias collisions, which says what a percentile is and what a class is like on average.

import { InputError } from "../../errors.js";
import { meanOf } from "../../math/estimates.js";
import { clamp, range, rounded, sum } from "../../math/numerics.js";
import { Random } from "../../math/random.js";
import type { Beams, Collide, Encounter } from "./beams.js";
import { greatestImpactParameter } from "./beams.js";
import { sampleNucleons, turnedAtRandom } from "./nucleons.js";

/** The `entropy` is up to a factor. These predict an event's yields and flow, and so serve as control variates. */
export const PREDICTORS = ["entropy", "e2_squared", "e3_squared", "e4_squared", "e2_fourth"] as const;
export type Predictors = Record<(typeof PREDICTORS)[number], number>;

/** Where an event stands in its class. */
export interface ClassMembership {
  range: [number, number];
  predictors: Predictors;
  /** Their means over the class in the sample, and the errors of those, which include the noise of its edges. */
  means: Predictors;
  errors: Predictors;
  /** The means with each event weighed by its pairs, or for `e2_fourth` its quadruplets. Format version 1 lacks them. */
  weighted_means?: Predictors;
}

/** The collisions that happened, most central first: the numbers of their trials, and their predictors. */
export type SampleTable = { trial: number[]; banked?: boolean } & Record<keyof Predictors, number[]>;

export interface Collision {
  b: number;
  encounter?: Encounter;
  centrality?: number;
  membership?: ClassMembership;
}

export interface SampleRecipe {
  beams: Beams;
  collide: Collide;
  seed: number;
  trials: number;
  /** The nuclei that have been drawn so far. */
  bank: Float64Array[];
  /** From the two thicknesses. */
  entropyDensity(a: number, b: number): number;
}

/** Keeps these random numbers apart from those of events that are picked by their impact parameter. */
const STREAM = { trial: 1, order: 2, further: 3, bank: 4 };
/** The trials fall into this many independent samples, whose scatter gives the errors of the whole. */
const REPLICAS = 20;
/** Drawing a nucleus costs far more than colliding it, so each serves this many trials, turned anew for each. */
const USES = 20;
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** The nuclei of a trial. Each replica has its own, and those of neighbouring trials differ. */
function bankedNuclei({ beams, seed, trials, bank }: SampleRecipe, trial: number, random: Random): Float64Array[] {
  const size = Math.ceil(trials / (REPLICAS * USES));
  return beams.nuclei.map((nucleus, side) => {
    const place = side === 0 ? Math.floor(trial / REPLICAS) % size : Math.floor(random.uniform(0, size));
    const number = 2 * (place * REPLICAS + (trial % REPLICAS)) + side;
    bank[number] ??= sampleNucleons(nucleus, beams.leastDistance, new Random(seed, number, STREAM.bank));
    return turnedAtRandom(bank[number], random);
  });
}

/** b^2 is stratified over the trials, which takes most of the noise out of the percentiles. Format version 1 had no bank. */
function trialCollision(recipe: SampleRecipe, trial: number, banked = false): Collision {
  const { beams, collide, seed, trials } = recipe;
  const random = new Random(seed, trial, STREAM.trial);
  const b = greatestImpactParameter(beams) * Math.sqrt((trial + random.uniform()) / trials);
  return { b, encounter: collide(b, random, banked ? bankedNuclei(recipe, trial, random) : undefined) };
}

/** On a grid of one constituent width, which integrates Gaussians closely. */
export function predictorsOf(
  encounter: Encounter,
  { beams, entropyDensity }: Pick<SampleRecipe, "beams" | "entropyDensity">,
): Predictors {
  const step = beams.constituentWidth;
  const half = Math.ceil(encounter.extent / step) + 1;
  const axis = new Float64Array(2 * half + 1).map((_, i) => (i - half) * step);
  const [A, B] = encounter.thickness(axis);
  const n = axis.length;
  const density = new Float64Array(n * n);
  let total = 0;
  let x0 = 0;
  let y0 = 0;
  for (let j = 0, at = 0; j < n; j++) {
    for (let i = 0; i < n; i++, at++) {
      density[at] = entropyDensity(A[at], B[at]);
      total += density[at];
      x0 += density[at] * axis[i];
      y0 += density[at] * axis[j];
    }
  }
  // Re z^n, Im z^n and |z|^n for n = 2, 3, 4
  const moments = new Float64Array(9);
  for (let at = 0; at < n * n; at++) {
    if (density[at] === 0) continue;
    const x = axis[at % n] - x0 / total;
    const y = axis[Math.floor(at / n)] - y0 / total;
    const r = Math.sqrt(x * x + y * y);
    for (let k = 0, re = density[at] * x, im = density[at] * y, size = density[at] * r; k < 9; k += 3) {
      const turned = re * x - im * y;
      im = re * y + im * x;
      re = turned;
      size *= r;
      moments[k] += re;
      moments[k + 1] += im;
      moments[k + 2] += size;
    }
  }
  const squared = (k: number): number => (moments[k] ** 2 + moments[k + 1] ** 2) / moments[k + 2] ** 2 || 0;
  return {
    entropy: total * step * step,
    e2_squared: squared(0),
    e3_squared: squared(3),
    e4_squared: squared(6),
    e2_fourth: squared(0) ** 2,
  };
}

const eachPredictor = <T>(value: (name: keyof Predictors) => T): Record<keyof Predictors, T> =>
  Object.fromEntries(PREDICTORS.map((name) => [name, value(name)])) as Record<keyof Predictors, T>;

/** `pause` lets timers and signals through. */
export async function drawSample(recipe: SampleRecipe, pause: () => Promise<void>): Promise<SampleTable> {
  const rows: (Predictors & { trial: number })[] = [];
  for (let trial = 0; trial < recipe.trials; trial++) {
    if (trial % 500 === 0) await pause();
    const { encounter } = trialCollision(recipe, trial, true);
    if (encounter) rows.push({ trial, ...predictorsOf(encounter, recipe) });
  }
  rows.sort((a, b) => b.entropy - a.entropy || a.trial - b.trial);
  return {
    banked: true,
    trial: rows.map(({ trial }) => trial),
    ...eachPredictor((name) => rows.map((row) => rounded(row[name], 7))),
  };
}

const ranksOf = (percentiles: number[], count: number): number[] =>
  percentiles.map((percent) => Math.ceil((count * percent) / 100 - 0.5));

/** The same for a class that events are to be picked from. */
export function ranksOfClass(range: number[], count: number, source: string): number[] {
  const [first, end] = ranksOf(range, count);
  if (end - first < 2)
    throw new InputError(
      `${source}: the class ${range.join("-")}% holds ${end - first} of ${count} sampled collisions; widen it, or raise initial.centrality_sample`,
    );
  return [first, end];
}

type ClassMeans = Omit<ClassMembership, "range" | "predictors">;
const knownMeans = new WeakMap<SampleTable, Record<string, ClassMeans>>();

function classMeans(table: SampleTable, percentiles: number[]): ClassMeans {
  const meanIn = (ranks: number[], name: keyof Predictors, power = 0): number => {
    const own = ranks.slice(...ranksOf(percentiles, ranks.length));
    const weights = own.map((rank) => table.entropy[rank] ** power);
    return sum(own.map((rank, n) => weights[n] * table[name][rank])) / sum(weights);
  };
  const compute = (): ClassMeans => {
    const all = range(table.trial.length);
    const replicas = range(REPLICAS).map((replica) => all.filter((rank) => table.trial[rank] % REPLICAS === replica));
    return {
      means: eachPredictor((name) => meanIn(all, name)),
      errors: eachPredictor(
        (name) => meanOf(replicas.map((ranks) => meanIn(ranks, name)).filter(Number.isFinite)).error ?? 0,
      ),
      weighted_means: eachPredictor((name) => meanIn(all, name, name === "e2_fourth" ? 4 : 2)),
    };
  };
  const known = knownMeans.get(table) ?? {};
  knownMeans.set(table, known);
  known[String(percentiles)] ??= compute();
  return known[String(percentiles)];
}

const greatestDivisor = (a: number, b: number): number => (b === 0 ? a : greatestDivisor(b, a % b));

/** Once a class of the sample is used up, its further events are drawn afresh between the same entropies. */
function furtherCollision(
  recipe: SampleRecipe,
  table: SampleTable,
  first: number,
  end: number,
  event: number,
): Collision & { rank: number; predictors: Predictors } {
  const random = new Random(recipe.seed, event, STREAM.further, first);
  const most = table.entropy[first - 1] ?? Number.POSITIVE_INFINITY;
  const least = end < table.trial.length ? table.entropy[end - 1] : 0;
  for (;;) {
    const b = greatestImpactParameter(recipe.beams) * Math.sqrt(random.uniform());
    const encounter = recipe.collide(b, random);
    const predictors = encounter && predictorsOf(encounter, recipe);
    if (!predictors || predictors.entropy < least || predictors.entropy > most) continue;
    const above = table.entropy.findLastIndex((entropy) => entropy > predictors.entropy);
    return { b, encounter, predictors, rank: clamp(above + 1, first, end - 1) };
  }
}

/**
 * Event number `event` of a class. The events step through the class by the golden section from a random start, so
 * that each is a fair draw, none comes twice, and any number of them are spread evenly.
 */
export function pickCollision(
  recipe: SampleRecipe,
  table: SampleTable,
  range: [number, number],
  event: number,
  source: string,
): Collision {
  const count = table.trial.length;
  const [first, end] = ranksOfClass(range, count, source);
  const size = end - first;
  let stride = Math.round(GOLDEN_SECTION * size);
  while (greatestDivisor(stride, size) > 1) stride++;
  const start = Math.floor(new Random(recipe.seed, first, STREAM.order).uniform(0, size));
  const chosen = first + ((start + event * stride) % size);
  const { rank, predictors, ...collision } =
    event < size
      ? {
          ...trialCollision(recipe, table.trial[chosen], table.banked),
          rank: chosen,
          predictors: eachPredictor((name) => table[name][chosen]),
        }
      : furtherCollision(recipe, table, first, end, event);
  return {
    ...collision,
    centrality: (100 * (rank + 0.5)) / count,
    membership: { range, predictors, ...classMeans(table, range) },
  };
}
