// The observables and their errors, on made-up events whose flow is known.

import { expect, test } from "vitest";
import { BUILT_IN, BUILT_IN_CORRELATORS, observableOf } from "../../src/analysis/catalogue.js";
import { Estimator } from "../../src/analysis/estimator.js";
import { eventSums } from "../../src/analysis/event-sums.js";
import { edgeNoiseOf } from "../../src/ensemble/centrality.js";
import { meanOf } from "../../src/math/estimates.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { figure, relative } from "../support/data.js";

const named = (observable, x_name) => observableOf({ observable, x_name });
const columns = (values) => Object.fromEntries(Object.entries(values).map(([name, value]) => [name, [value].flat()]));

function classOf(observables, members, edgeNoise) {
  const estimator = new Estimator(observables, edgeNoise);
  for (const member of members) if (member.membership) estimator.survey(member);
  for (const member of members) estimator.add(member);
  return estimator;
}

const estimateOf = (name, members, edgeNoise) => classOf([named(name)], members, edgeNoise).estimate(named(name));
const overScatter = (estimates) =>
  Math.sqrt(sum(estimates.map(({ error }) => error ** 2))) /
  (meanOf(estimates.map(({ value }) => value)).error * estimates.length);

/** An event of infinitely many hadrons. `flow` has v_n and Psi_n by n. */
function exactEvent(flow, pt, multiplicity = 1000) {
  const mean = (factors) =>
    factors.reduce((all, [, n, k]) => all * (k ? pt : (flow[Math.abs(n)]?.[0] ?? 0)), 1) *
    Math.cos(sum(factors.map(([, n]) => n * (flow[Math.abs(n)]?.[1] ?? 0))));
  const square = (n) => (flow[n]?.[0] ?? 0) ** 2;
  const correlators = {
    two: range(6).map((n) => square(n + 1)),
    four: Object.fromEntries(["2,2", "3,3", "3,2", "4,2"].map((key) => [key, square(key[0]) * square(key[2])])),
    pt,
    pt_pair: pt * pt,
    further: Object.fromEntries(
      Object.entries(BUILT_IN_CORRELATORS).map(([name, factors]) => [name, { mean: mean(factors), tuples: 1 }]),
    ),
  };
  // A harder event has more of its hadrons in the upper bin.
  const shares = [1 - pt / 2, pt / 2];
  const hadron_tables = {
    correlators,
    spectra: {},
    flow_edges: [0, 1, 2],
    flow_against_pt: {},
    radial_flow: { shares, times_pt: shares.map((share) => share * pt) },
  };
  return { sums: eventSums({ hadrons: { dNch_deta: multiplicity }, hadron_tables }) };
}

/** Bessel-Gaussian flow, whose higher cumulants are the mean ellipticity; and a mean p_T with a known skewness. */
function gaussianEvent(random) {
  const [x, y] = [0.08 + 0.03 * random.normal(), 0.03 * random.normal()];
  const second = [Math.hypot(x, y), Math.atan2(y, x) / 2];
  const tail = -Math.log(random.uniform());
  const third = [0.03 * Math.sqrt(tail), random.uniform(0, 2 * Math.PI)];
  const fourth = [second[0] ** 2, second[1] + Math.PI / 12];
  return exactEvent({ 2: second, 3: third, 4: fourth }, 0.65 * (1 + 0.01 * (tail - 1)), random.uniform(800, 1200));
}

const GAUSSIAN = {
  "v2{2}": Math.sqrt(0.08 ** 2 + 2 * 0.03 ** 2),
  "v2{4}": 0.08,
  "c2{4}": -(0.08 ** 4),
  "v2{6}": 0.08,
  "v3{2}": 0.03,
  pT_fluct: 0.01,
  pT_skewness: 2,
  rho_2: 0,
  NSC32: 0,
};

test("the catalogue finds the known cumulants and correlations", () => {
  const random = new Random(5);
  const estimator = classOf(
    BUILT_IN,
    range(20_000).map(() => gaussianEvent(random)),
  );
  for (const [name, expected] of Object.entries(GAUSSIAN)) {
    const { value, error } = estimator.estimate(named(name));
    expect(Math.abs(value - expected), name).toBeLessThan(3.5 * error);
    expect(error, name).toBeLessThan(0.05 * (Math.abs(expected) || 1));
  }
  expect(estimator.estimate(named("rho_3")).value).toBeCloseTo(1, 6);
  expect(estimator.estimate(named("rho_422")).value).toBeCloseTo(Math.cos(Math.PI / 3), 9);
  const [soft, hard] = estimator.points().filter(({ observable }) => observable === "v0");
  const fluctuation = estimator.estimate(named("pT_fluct")).value;
  expect([soft.value / fluctuation, hard.value / fluctuation].map((x) => x.toFixed(2))).toEqual(["-0.48", "1.00"]);
});

test.each([250, 500])("errors and covariances are those over seeds, with %i events", (events) => {
  const observables = ["v2{2}", "v2{4}", "v2{6}", "pT_fluct", "rho_2", "NSC32"].map((name) => named(name));
  const classes = range(120).map((seed) => {
    const random = new Random(seed, events);
    return classOf(
      observables,
      range(events).map(() => gaussianEvent(random)),
    );
  });
  const [a, b, ...rest] = observables.map((observable) => classes.map((one) => one.estimate(observable)));
  for (const estimates of [a, b, ...rest])
    expect(relative(figure("error over the scatter", overScatter(estimates)), 1)).toBeLessThan(0.22);
  const [meanA, meanB] = [a, b].map((estimates) => meanOf(estimates.map(({ value }) => value)).value);
  const covariance = meanOf(a.map(({ value }, n) => (value - meanA) * (b[n].value - meanB)));
  expect(Math.abs(meanOf(classes.map((one) => one.covariance()[1])).value - covariance.value)).toBeLessThan(
    3 * covariance.error,
  );
});

const predictorsOf = (entropy, e = 0.1) => ({ entropy, e2_squared: e, e3_squared: e, e4_squared: e, e2_fourth: e * e });

test("the control variate has no bias, even for a curved response and five events, and cuts the scatter", () => {
  const random = new Random(6);
  // x is Gamma(4) / 4, so <y> = <x> + 0.2 <x^2> = 1.25.
  const trials = range(10_000).map(() => {
    const members = range(5).map(() => {
      const x = sum(range(4).map(() => -Math.log(random.uniform()))) / 4;
      const sums = columns({ dNch_deta: (x + 0.2 * x * x) * (1 + 0.1 * random.normal()) });
      return { sums, membership: { predictors: predictorsOf(x), means: predictorsOf(1), errors: predictorsOf(0) } };
    });
    return [members.map(({ sums }) => ({ sums })), members].map((own) => estimateOf("dNch_deta", own).value);
  });
  const [plain, controlled] = [0, 1].map((k) => meanOf(trials.map((trial) => trial[k])));
  expect(Math.abs(controlled.value - 1.25)).toBeLessThan(3 * controlled.error);
  expect(figure("scatter with the control variate, over the plain one", controlled.error / plain.error)).toBeLessThan(
    0.5,
  );
});

test("eccentricities that are only rounding do not control the flow", () => {
  const random = new Random(5);
  const known = {
    means: predictorsOf(10, 1e-9),
    weighted_means: predictorsOf(10, 1e-9),
    errors: predictorsOf(0, 1e-10),
  };
  const members = range(5).map(() => ({
    ...exactEvent({ 2: [0.01, 0] }, 0.6),
    membership: { ...known, predictors: predictorsOf(10, 1e-33 * random.uniform()) },
  }));
  for (const name of ["v2{2}", "v2{4}"]) expect(estimateOf(name, members).value).toBeCloseTo(0.01, 10);
});

test("the error of a yield is its scatter over seeds, the noise of the class's edges included", () => {
  // Minimum-bias events whose yield is their entropy, which falls steeply with the centrality as a real one does.
  const estimates = range(200).map((seed) => {
    const random = new Random(seed);
    const entropies = range(300)
      .map(() => Math.exp(-6 * random.uniform()))
      .sort((a, b) => b - a);
    const members = entropies.slice(180, 210).map((dNch_deta) => ({ sums: columns({ dNch_deta }) }));
    return estimateOf("dNch_deta", members, edgeNoiseOf(entropies, [60, 70]));
  });
  expect(relative(figure("quoted error over the scatter", overScatter(estimates)), 1)).toBeLessThan(0.25);
});

test("the fluctuation of the mean p_T has no bias, though the events that weigh most are the hardest", () => {
  const squares = range(400).map((seed) => {
    const random = new Random(seed);
    // Weights that are exponential in g move its mean, and leave its variance at 1.
    const members = range(20)
      .map(() => random.normal())
      .map((g) => exactEvent({}, 0.65 * (1 + 0.01 * g), 1000 * Math.exp(0.15 * g)));
    const { value } = estimateOf("pT_fluct", members);
    return value * Math.abs(value);
  });
  expect(relative(figure("p_T fluctuation of 0.01", Math.sqrt(meanOf(squares).value)), 0.01)).toBeLessThan(0.03);
});

test("an empty bin has no weight, one event gives no error, and a point stands at the mean pT of its hadrons", () => {
  const member = (weights, centres) => ({
    sums: columns({
      dNch_deta: 100,
      "<2>2": 0.01,
      "flow edges": [0, 1, 5],
      "v2{2}(pT)": weights.map((weight) => weight && 0.034),
      "charged in flow(pT)": weights,
      "pT of charged(pT)": centres,
    }),
  });
  const members = [member([1, 0], [0.4, 0]), member([3, 9], [0.8, 1.5]), member([0, 0], [0, 0])];
  const points = classOf([named("v2{2}", "pT")], members).points();
  expect(points.map(({ x, value, error }) => [x, value.toFixed(6), error === undefined])).toEqual([
    [0.7, "0.340000", false],
    [1.5, "0.340000", true],
  ]);
});
