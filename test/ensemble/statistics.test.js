import { expect, test } from "vitest";
import { checkConfig } from "../../src/config/parse.js";
import { compare } from "../../src/ensemble/compare.js";
import { latinHypercube } from "../../src/ensemble/design.js";
import { layoutOf } from "../../src/gpu/kernel.js";
import { raised, rootOf } from "../../src/math/estimates.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { particlisationOf } from "../../src/output/emission.js";
import { relative } from "../support/data.js";

test("a Latin hypercube has one point in each part of each range", () => {
  const points = latinHypercube(
    [
      [0, 7],
      [10, 24],
    ],
    7,
    3,
  );
  expect(points.map(([x]) => Math.floor(x)).sort()).toEqual(range(7));
  expect(points.map(([, y]) => Math.floor((y - 10) / 2)).sort()).toEqual(range(7));
});

test.each([0, 0.8, 1.3, 3, 30])("the error of a fourth root is its scatter, at %d sigma from 0", (sigmas) => {
  const random = new Random(3);
  const root = (x) => Math.sign(x) * Math.abs(x) ** 0.25;
  const { value, error } = rootOf({ value: sigmas * 1e-6, error: 1e-6 }, 4);
  const misses = range(100_000).map(() => (root(1e-6 * (sigmas + random.normal())) - value) ** 2);
  expect(relative(error, Math.sqrt(sum(misses) / misses.length))).toBeLessThan(0.1);
  expect(relative(raised(value, error, 4).error, 1e-6)).toBeLessThan(1e-6);
});

test("joined classes weigh a mean pT by their hadrons, in the model and in the data", () => {
  const row = (observable, cent_low, cent_high, value) => ({
    observable,
    cent_low,
    cent_high,
    value,
    error: 0.01,
    credit: "",
  });
  const halves = [
    row("dNch_deta", 0, 10, 300),
    row("dNch_deta", 10, 20, 100),
    row("mean_pT_charged", 0, 10, 0.7),
    row("mean_pT_charged", 10, 20, 0.5),
  ];
  const whole = [row("mean_pT_charged", 0, 20, 0.6)];
  expect(compare(halves, whole).points[0].model).toBeCloseTo(0.65, 12);
  expect(compare(whole, halves).points[0].data).toBeCloseTo(0.65, 12);
});

test("the hadrons of different classes and seeds have different random numbers", () => {
  const keysOf = (initial) => {
    const config = checkConfig({ initial: { type: "glauber", ...initial }, hadrons: {} }, "test", ".");
    return String(particlisationOf(config.hadrons, { config }).event);
  };
  const events = [
    {},
    { event: 1 },
    { seed: 1 },
    { centrality: [0, 5] },
    { centrality: [5, 10] },
    { centrality: [0, 0.5] },
  ];
  expect(new Set(events.map(keysOf)).size).toBe(events.length);
});

test("a struct refuses a member that its shader lacks", () => {
  expect(() => layoutOf("medium", "Medium").packAll([{ hotEnergy: 1, coldEnergy: 2 }])).toThrow(
    /no member "coldEnergy"/,
  );
});
