// A large sample of cheap minimum-bias collisions, which says what a percentile is and what a class is like on average.

import { InputError } from "../../errors.js";
import { meanOf } from "../../math/estimates.js";
import { clamp, rounded } from "../../math/numerics.js";
import { Random } from "../../math/random.js";
import type { Beams, Collide, Encounter } from "./beams.js";
import { greatestImpactParameter } from "./beams.js";

/** The `entropy` is up to a factor. These predict an event's yields and flow, and so serve as control variates. */
export const PREDICTORS = ["entropy", "e2_squared", "e3_squared", "e4_squared", "e2_fourth"] as const;
export type Predictors = Record<(typeof PREDICTORS)[number], number>;

/** Where an event stands in its class. */
export interface ClassMembership {
  range: [number, number];
  predictors: Predictors;
  /** Their means over the class in the sample, and the standard errors of those. */
  means: Predictors;
  errors: Predictors;
}

/** The collisions that happened, most central first: the numbers of their trials, and their predictors. */
export type SampleTable = { trial: number[] } & Record<keyof Predictors, number[]>;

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
  /** From the two thicknesses. */
  entropyDensity(a: number, b: number): number;
}

/** Keeps these random numbers apart from those of events that are picked by their impact parameter. */
const STREAM = { trial: 1, order: 2, further: 3 };
const GOLDEN_SECTION = (Math.sqrt(5) - 1) / 2;

/** b^2 is stratified over the trials, which takes most of the noise out of the percentiles. */
function trialCollision({ beams, collide, seed, trials }: SampleRecipe, trial: number): Collision {
  const random = new Random(seed, trial, STREAM.trial);
  const b = greatestImpactParameter(beams) * Math.sqrt((trial + random.uniform()) / trials);
  return { b, encounter: collide(b, random) };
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
    const { encounter } = trialCollision(recipe, trial);
    if (encounter) rows.push({ trial, ...predictorsOf(encounter, recipe) });
  }
  rows.sort((a, b) => b.entropy - a.entropy || a.trial - b.trial);
  return {
    trial: rows.map(({ trial }) => trial),
    ...eachPredictor((name) => rows.map((row) => rounded(row[name], 7))),
  };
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
  const [first, end] = range.map((percent) => Math.ceil((count * percent) / 100 - 0.5));
  const size = end - first;
  if (size < 2)
    throw new InputError(
      `${source}: the class ${range.join("-")}% holds ${size} of ${count} sampled collisions; widen it, or raise initial.centrality_sample`,
    );
  let stride = Math.round(GOLDEN_SECTION * size);
  while (greatestDivisor(stride, size) > 1) stride++;
  const start = Math.floor(new Random(recipe.seed, first, STREAM.order).uniform(0, size));
  const chosen = first + ((start + event * stride) % size);
  const { rank, predictors, ...collision } =
    event < size
      ? {
          ...trialCollision(recipe, table.trial[chosen]),
          rank: chosen,
          predictors: eachPredictor((name) => table[name][chosen]),
        }
      : furtherCollision(recipe, table, first, end, event);
  const inClass = eachPredictor((name) => meanOf(table[name].slice(first, end)));
  return {
    ...collision,
    centrality: (100 * (rank + 0.5)) / count,
    membership: {
      range,
      predictors,
      means: eachPredictor((name) => inClass[name].value ?? 0),
      errors: eachPredictor((name) => inClass[name].error ?? 0),
    },
  };
}
