// From scans and their data to the posterior of their parameters.

import type { Range } from "../ensemble/design.js";
import { InputError, type Remarks } from "../errors.js";
import { signedRoot } from "../math/correlators.js";
import { raised } from "../math/estimates.js";
import { clamp, columnOf, mean, percent, quantile, range, rounded, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";
import { yieldToEventLoop } from "../platform/host.js";
import type { Calibration } from "../report/calibration-report.js";
import type { ComparedPoint } from "../report/summary.js";
import type { Controls } from "../run/controls.js";
import { closureTest } from "./closure.js";
import { Emulator, type Simulations, scoresOf } from "./emulator.js";
import { type Data, jointLikelihood, likelihoodOf } from "./likelihood.js";
import { type Effort, samplePosterior } from "./sampler.js";
import { powersFor, type Training } from "./training.js";

export interface CalibrationOptions extends Controls {
  /** The flat prior. Without it, each parameter has the range of its design. */
  ranges?: Range[];
  modelError: number;
  seed: number;
  /** Further points of the first scan, which are not trained on. */
  test?: Training;
}

/** In percent of centrality, and in GeV or units of rapidity: over these the model's error stays alike. */
const CORRELATION_LENGTHS = { centrality: 50, x: 1 };

/** The paths at each power of the likelihood, times the work of one gradient. */
const WORK = 1e5;

function effortFor(emulators: Emulator[], dimensions: number): Effort {
  const paths = clamp(Math.round(WORK / sum(emulators.map(({ work }) => work))), 2, Math.min(1 + dimensions, 6));
  return { walkers: 80, draws: 26, paths, steps: 6 + dimensions / 2, jumps: 3 + Math.ceil(dimensions / 4) };
}

function rangesOf(scans: Training[], given?: Range[]): Range[] {
  const keys = [...new Set(scans.flatMap((scan) => scan.keys))];
  const idle = given?.find(({ key }) => !keys.includes(key));
  if (idle) throw new InputError(`--ranges names ${idle.key}, which no scan varies`);
  return keys.map((key) => {
    const values = scans.flatMap((scan) =>
      scan.keys.includes(key) ? scan.parameters.map((row) => row[scan.keys.indexOf(key)]) : [],
    );
    const own = { key, low: Math.min(...values), high: Math.max(...values) };
    if (!(own.low < own.high)) throw new InputError(`${key} is the same at every point, so it cannot be calibrated`);
    return given?.find((one) => one.key === key) ?? own;
  });
}

function simulationsOf({ keys, parameters, values, errors }: Training, ranges: Range[], powers: number[]): Simulations {
  const own = keys.map((key) => ranges.find((one) => one.key === key) as Range);
  const estimates = values.map((row, n) => row.map((value, k) => raised(value, errors[n][k], powers[k])));
  return {
    points: parameters.map((row) => row.map((x, k) => (x - own[k].low) / (own[k].high - own[k].low))),
    values: estimates.map((row) => row.map(({ value }) => value)),
    errors: estimates.map((row) => row.map(({ error }) => error)),
  };
}

function dataOf(
  { measured, sharesSeeds }: Training,
  { errors }: Simulations,
  powers: number[],
  modelError: number,
): Data {
  const data = measured.map((point, k) => raised(point.data, point.data_error, powers[k]));
  const shared = measured.map((_, k) => (sharesSeeds ? mean(errors.map((row) => row[k] ** 2)) : 0));
  const correlation = (a: ComparedPoint, b: ComparedPoint): number => {
    if (a.observable !== b.observable || a.x_name !== b.x_name) return 0;
    const apart = Math.abs(a.cent_low + a.cent_high - b.cent_low - b.cent_high) / 2;
    return Math.exp(
      -apart / CORRELATION_LENGTHS.centrality - Math.abs((a.x ?? 0) - (b.x ?? 0)) / CORRELATION_LENGTHS.x,
    );
  };
  const ofModel = data.map(({ value }, k) => powers[k] * modelError * Math.abs(value));
  const covariance = measured.map((a, i) =>
    measured.map(
      (b, j) => ofModel[i] * ofModel[j] * correlation(a, b) + (i === j ? data[i].error ** 2 + shared[i] : 0),
    ),
  );
  return { values: data.map(({ value }) => value), covariance };
}

/** Where a tenth of the range at one end holds this share of the posterior, it presses against that edge. */
const PRESSING_SHARE = 0.4;
const GREATEST_R_HAT = 1.1;

function findingsOf(
  { parameters, emulator, closure }: Pick<Calibration, "parameters" | "emulator" | "closure">,
  unit: number[][],
): string[] {
  const warnings = parameters.flatMap(({ key, r_hat }, k) => {
    const near = (edge: number): boolean =>
      unit.filter((x) => Math.abs(x[k] - edge) < 0.1).length > PRESSING_SHARE * unit.length;
    return [
      ...[0, 1]
        .filter(near)
        .map((edge) => `the posterior of ${key} presses against the ${edge ? "upper" : "lower"} edge of its prior`),
      ...(r_hat > GREATEST_R_HAT
        ? [`the walkers disagree on ${key} (R-hat ${r_hat.toFixed(2)}); the posterior may have several modes`]
        : []),
    ];
  });
  if (emulator.coverage < 0.8)
    warnings.push("the emulator is too sure of itself, so the posterior is too narrow; add points to the design");
  if (closure.coverage < 0.7)
    warnings.push(`in the closure test, only ${percent(closure.coverage)} of the 90% intervals hold the truth`);
  return warnings;
}

export async function calibrate(
  scans: Training[],
  options: CalibrationOptions,
  remarks: Remarks,
): Promise<Calibration> {
  for (const { path, keys, parameters } of scans) {
    const least = 2 * keys.length + 4;
    if (parameters.length < least)
      throw new InputError(
        `${path}: has too few points, ${parameters.length}; ${keys.length} parameters need ${least}, and do well with ${20 * keys.length}`,
      );
  }
  const ranges = rangesOf(scans, options.ranges);
  const pause = async (text: string, share: number): Promise<void> => {
    options.onProgress?.({ share, text });
    await yieldToEventLoop();
    options.signal?.throwIfAborted();
  };
  const parts = scans.map((scan) => {
    const powers = powersFor(scan);
    const simulations = simulationsOf(scan, ranges, powers);
    const columns = scan.keys.map((key) => ranges.findIndex((one) => one.key === key));
    const data = dataOf(scan, simulations, powers, options.modelError);
    return { scan, powers, simulations, columns, data, emulator: new Emulator(simulations) };
  });
  for (const { scan, emulator } of parts) {
    if (emulator.basis.length === 0) throw new InputError(`${scan.path}: its observables are the same at every point`);
    while (emulator.processes.length < emulator.basis.length)
      await pause(`the emulator of ${scan.path}`, emulator.train());
  }
  const scores = parts.flatMap(({ emulator, simulations, powers }, n) => {
    if (!options.test) return scoresOf(emulator.leftOut(), simulations.values);
    if (n > 0) return [];
    const { points, values, errors } = simulationsOf(options.test, ranges, powers);
    return scoresOf(
      points.map((x, i) => emulator.at(x, errors[i])),
      values,
    );
  });

  const likelihood = jointLikelihood(
    parts.map(({ emulator, data, columns }) => ({ likelihood: likelihoodOf(emulator, data), columns })),
  );
  const random = new Random(options.seed);
  const effort = effortFor(
    parts.map(({ emulator }) => emulator),
    ranges.length,
  );
  const posterior = await samplePosterior(likelihood, ranges.length, effort, random, (share) =>
    pause("sampling the posterior", share),
  );
  const [first] = parts;
  const trials = await closureTest(first.emulator, first.simulations, first.data, random, (share) =>
    pause("the closure test", share),
  );
  const recovered = trials.flat().map(({ column, truth, interval }) => {
    const { key, low, high } = ranges[first.columns[column]];
    const inUnits = (x: number): number => rounded(low + x * (high - low), 5);
    return { key, truth: inUnits(truth), interval_90: interval.map(inUnits) };
  });
  const held = trials.flat().map(({ truth, interval: [from, to] }) => Number(from <= truth && truth <= to));

  const inUnits = (x: number[]): number[] => ranges.map(({ low, high }, k) => rounded(low + x[k] * (high - low), 7));
  const samples = posterior.samples.map(inUnits);
  const best = inUnits(posterior.best);
  const predict = (x: number[]): number[] =>
    parts.flatMap(({ emulator, columns, powers }) =>
      emulator.at(columns.map((k) => x[k])).map(({ mean }, k) => signedRoot(mean, powers[k])),
    );
  const some = range(200).map((n) => predict(posterior.samples[Math.floor((n * samples.length) / 200)]));
  const centre = ranges.map((_, k) => quantile(columnOf(posterior.samples, k), 0.5));
  const found = {
    parameters: ranges.map((prior, k) => {
      const [from, median, to] = [0.05, 0.5, 0.95].map((share) => quantile(columnOf(samples, k), share));
      return { ...prior, median, interval_90: [from, to], best: best[k], r_hat: posterior.rHat[k] };
    }),
    emulator: {
      r2: quantile(scores.map(({ r2 }) => r2).filter(Number.isFinite), 0.5),
      coverage: mean(scores.map(({ coverage }) => coverage)),
      checked_on: options.test?.path ?? "each point, left out in turn",
    },
    closure: { trials: trials.length, coverage: mean(held), recovered },
  };
  return {
    ...found,
    samples,
    acceptance: posterior.acceptance,
    observables: scans
      .flatMap(({ measured }) => measured)
      .map((point, k) => {
        const [from, to] = [0.05, 0.95].map((share) => quantile(columnOf(some, k), share));
        return { ...point, model: (from + to) / 2, model_error: (to - from) / 2 };
      }),
    changes: ranges.map((_, k) => {
      const [below, above] = [-0.05, 0.05].map((step) => predict(centre.map((x, n) => (n === k ? x + step : x))));
      return above.map((value, n) => value - below[n]);
    }),
    warnings: [...new Set(remarks.warnings), ...findingsOf(found, posterior.samples)],
  };
}
