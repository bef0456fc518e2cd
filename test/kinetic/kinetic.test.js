import { expect, test } from "vitest";
import { match, moments, qFunctions } from "../../src/index.js";
import { Random } from "../../src/math/random.js";
import { figure, readJson, reference, relative, worst } from "../support/data.js";
import { randomRotation, withEigenvalues } from "../support/matrices.js";

test("Q-functions meet the reference for all three statistics", () => {
  const errors = readJson(reference("q-functions.json")).flatMap((row) => {
    const { Q, Qi, Qij } = qFunctions(row.alpha, row.mhat, row.statistics);
    const expected = [row.Q, ...row.Qi, ...row.Qij.flat()];
    return [Q, ...Qi, ...Qij.flat()].map((x, i) => relative(x, expected[i]));
  });
  expect(errors).toHaveLength(60 * 13);
  expect(figure("float64 Q-functions", Math.max(...errors))).toBeLessThan(1e-7);
});

test("moments meet the reference, all 15 F included", () => {
  for (const row of readJson(reference("moments.json"))) {
    const m = moments(row.lambda, row.kappa, row);
    expect(Object.keys(m.F)).toEqual(Object.keys(row.F));
    expect(
      worst([m.energyDensity, ...m.pressure, ...Object.values(m.F)], [row.E, ...row.P, ...Object.values(row.F)]) /
        row.E,
    ).toBeLessThan(1e-6);
  }
});

test.each(["boltzmann", "bose", "fermi"])("the matching inverts the moments: %s", (statistics) => {
  const random = new Random(1);
  for (let n = 0; n < 8; n++) {
    const gas = { mass: n < 2 ? 0 : random.uniform(0.1, 3), degeneracy: 16, statistics };
    const values = [0, 1, 2].map(() => Math.exp(random.uniform(-1, 5)));
    const gauge = gas.mass === 0 ? 3 / (values[0] + values[1] + values[2]) : 1;
    const kappa = withEigenvalues(
      values.map((x) => x * gauge),
      randomRotation(random),
    );
    const { energyDensity, pressure } = moments(0.3, kappa, gas);
    const found = match(energyDensity, pressure, gas);
    expect(found.fugacity).toBe(1);
    expect(relative(found.lambda, 0.3)).toBeLessThan(1e-6);
    expect(worst(found.kappa, kappa) / Math.max(...kappa)).toBeLessThan(1e-6);
  }
});

test("a state too dense for its mass keeps its shape and gets a fugacity", () => {
  const gas = { mass: 1, degeneracy: 2 };
  const pressure = [20, 15, 2, 3, 0, 1];
  const { lambda, kappa, fugacity } = match(100, pressure, gas);
  const m = moments(lambda, kappa, gas);
  expect(fugacity).toBeGreaterThan(1);
  expect(
    worst(
      [m.energyDensity, ...m.pressure].map((x) => x * fugacity),
      [100, ...pressure],
    ),
  ).toBeLessThan(1e-6);
});

test("impossible arguments are refused", () => {
  expect(() => qFunctions([1, 0, 1], 0)).toThrow(/alpha > 0/);
  expect(() => moments(0.3, [1, 1, 1, 2, 0, 0], { mass: 0, degeneracy: 1 })).toThrow(/positive kappa/);
  expect(() => match(1, [0.5, 0.5, 0.5, 0, 0, 0], { mass: 1, degeneracy: 1 })).toThrow(/no distribution/);
});
