// Calibration, on models whose posterior is known.

import { join } from "node:path";
import { expect, test } from "vitest";
import { calibrate } from "../../src/calibration/calibrate.js";
import { samplePosterior } from "../../src/calibration/sampler.js";
import { readTraining } from "../../src/calibration/training.js";
import { latinHypercube } from "../../src/ensemble/design.js";
import { noRemarks } from "../../src/errors.js";
import { toCsv } from "../../src/formats/tables/csv.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { ahydro, MAIN, succeed } from "../support/command.js";
import { figure, fileWith, readCsv, readJson, relative, scratch } from "../support/data.js";

const RANGES = [
  { key: "a", low: 0, high: 1 },
  { key: "b", low: 0, high: 1 },
];
const design = (count, seed) =>
  latinHypercube(
    [
      [0, 1],
      [0, 1],
    ],
    count,
    seed,
  );
const mean = (values) => sum(values) / values.length;

const linear = ([a, b]) => [10 + a + b, 10 + a - b, 10 + 2 * a];
const tableOf = (points, model = linear) =>
  toCsv(
    points.map((x) => ({
      a: x[0],
      b: x[1],
      ...Object.fromEntries(model(x).map((y, n) => [`dNch_deta_${10 * n}_${10 * n + 10}`, y])),
    })),
  );
const data = fileWith(
  toCsv(
    linear([0.4, 0.6]).map((value, n) => ({
      observable: "dNch_deta",
      cent_low: 10 * n,
      cent_high: 10 * n + 10,
      value,
      error: 0.1,
    })),
  ),
);
const ranges = fileWith(toCsv(RANGES));

test("a linear model has its Gaussian posterior, and two sets of data narrow it", async () => {
  const [table, unseen] = [0, 1].map((seed) => fileWith(tableOf(design(30, seed))));
  for (const sets of [1, 2]) {
    const out = scratch();
    const pairs = range(sets).flatMap(() => [table, data]);
    await succeed(process.execPath, [MAIN, "calibrate", ...pairs, "--ranges", ranges, "--test", unseen, "--out", out]);
    const rows = readCsv(join(out, "posterior.csv"));
    // The information is diag(6, 2) / 0.1^2 for each set.
    for (const [key, centre, information] of [
      ["a", 0.4, 6],
      ["b", 0.6, 2],
    ]) {
      const width = 0.1 / Math.sqrt(sets * information);
      const values = rows.map((row) => row[key]);
      expect(Math.abs(mean(values) - centre) / width, key).toBeLessThan(0.1);
      expect(relative(Math.sqrt(mean(values.map((x) => (x - centre) ** 2))), width), key).toBeLessThan(0.06);
    }
    expect(rows.length).toBeGreaterThanOrEqual(2000);
    expect(readJson(join(out, "summary.json")).emulator.r2).toBeGreaterThan(0.9999);
  }
});

test("over seeded truths of a curved, noisy model, the 90% intervals hold them nine times in ten", async () => {
  const model = ([a, b]) => [Math.sin(3 * a) + b, a * b + a, Math.exp(-2 * b) + 0.3 * a];
  const held = [];
  for (const seed of range(12)) {
    const random = new Random(seed, 99);
    const noisy = (x, error) => model(x).map((y) => y + error * random.normal());
    const truth = [random.uniform(), random.uniform()];
    const parameters = design(24, seed);
    const measured = noisy(truth, 0.05).map((value, n) => ({
      observable: `y${n}`,
      cent_low: 0,
      cent_high: 5,
      data: value,
      data_error: 0.05,
    }));
    const errors = parameters.map(() => [0.03, 0.03, 0.03]);
    const scan = {
      path: "toy",
      keys: ["a", "b"],
      measured,
      parameters,
      values: parameters.map((x) => noisy(x, 0.03)),
      errors,
    };
    const found = await calibrate([scan], { ranges: RANGES, modelError: 0, seed }, noRemarks());
    // The chance that an interval holds the truth is the exact posterior's mass in it, which scatters less than a count.
    const grid = range(200).map((n) => (n + 0.5) / 200);
    const cells = grid.flatMap((a) => grid.map((b) => [a, b]));
    const weights = cells.map((x) => Math.exp(-sum(model(x).map((y, n) => ((y - measured[n].data) / 0.05) ** 2)) / 2));
    for (const [
      k,
      {
        interval_90: [low, high],
      },
    ] of found.parameters.entries())
      held.push(sum(weights.filter((_, n) => low < cells[n][k] && cells[n][k] < high)) / sum(weights));
  }
  expect(Math.abs(figure("chance of the truth within a 90% interval", mean(held)) - 0.9)).toBeLessThan(0.05);
});

test.each([
  ["too few points", tableOf(design(5, 0)), ["--ranges", ranges], /too few points, 5/],
  [
    "a missing value",
    tableOf(design(20, 0)).replace(/,[\d.]+\n/, ",nan\n"),
    ["--ranges", ranges],
    /line 2: has no value for dNch_deta in 20-30%/,
  ],
  ["no ranges", tableOf(design(20, 0)), [], /needs --ranges/],
  ["an unknown observable", tableOf(design(20, 0)), ["--ranges", ranges, "--observables", "dNch_deta,v9"], /names v9/],
])("a table with %s is refused", async (_, table, flags, message) => {
  const result = await ahydro("calibrate", fileWith(table), data, "--out", scratch(), ...flags);
  expect(result).toMatchObject({ status: 2, stderr: expect.stringMatching(message) });
});

test("a table's curve is interpolated to the data, whatever the order and the letter case of its columns", async () => {
  const table = fileWith(
    "A,V2_2_0_5_AT_PT_1P5,v2_2_0_5_at_pT_0p5,v2_2_0_5_at_pT_1\n0.1,0.3,0.1,0.2\n0.2,0.5,0.1,0.3\n",
  );
  const curve = fileWith("observable,cent_low,cent_high,x_name,x,value,error\nv2{2},0,5,pT,1.25,0.2,0.01\n");
  const { parameters, values } = await readTraining(table, curve, { keys: ["a"] }, noRemarks());
  expect(parameters).toEqual([[0.1], [0.2]]);
  expect(values).toEqual([[expect.closeTo(0.25)], [expect.closeTo(0.4)]]);
});

test("two narrow modes get their shares of the posterior", async () => {
  // A quarter of the weight lies about 0.2, and the rest about 0.8.
  const peaks = (x) =>
    [1, 3].map((weight, n) => weight * Math.exp(-sum(x.map((own) => (own - 0.2 - 0.6 * n) ** 2)) / 0.0018));
  const likelihood = {
    logarithm: (x) => Math.log(sum(peaks(x)) + 1e-300),
    gradientNear: () => (x) => x.map((own) => (0.2 + 0.6 * Number(mean(x) > 0.5) - own) / 0.0009),
  };
  const effort = { walkers: 80, draws: 26, paths: 2, steps: 7, jumps: 4 };
  const { samples, rHat } = await samplePosterior(likelihood, 3, effort, new Random(1), async () => {});
  expect(Math.abs(mean(samples.map(([x]) => Number(x < 0.5))) - 0.25)).toBeLessThan(0.04);
  expect(Math.max(...rHat)).toBeLessThan(1.1);
});
