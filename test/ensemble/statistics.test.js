// The estimators of an ensemble, on made-up events whose flow is known.

import { expect, test } from "vitest";
import { hadronsSection } from "../../src/config/hadrons.js";
import { checkConfig } from "../../src/config/parse.js";
import { edgeNoiseOf } from "../../src/ensemble/centrality.js";
import { compare } from "../../src/ensemble/compare.js";
import { CurveClass } from "../../src/ensemble/curve-class.js";
import { latinHypercube } from "../../src/ensemble/design.js";
import { HadronClass } from "../../src/ensemble/hadron-class.js";
import { layoutOf } from "../../src/gpu/kernel.js";
import { hadronTables, midRapidity } from "../../src/hadrons/counting/observables.js";
import {
  FLOW_ROW,
  FLOW_WORDS,
  GROUPS,
  HARMONIC_ORDERS,
  NARROW,
  TALLY_CONSTANTS,
  Tallies,
  tallyWords,
} from "../../src/hadrons/counting/tallies.js";
import { meanOf, raised, rootOf, withControlVariate } from "../../src/math/estimates.js";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { particlisationOf } from "../../src/output/emission.js";
import { figure, relative } from "../support/data.js";

const { cuts } = hadronsSection.parse({});

/** Pions with dN/dphi = 1 + 2 sum v_n cos n(phi - psi_n), as the device would tally them. They come in collinear pairs, as from a decay. */
function eventWith(flow, meanPt, random, count = 4000) {
  const planes = flow.map(() => random.uniform(0, 2 * Math.PI));
  const density = (phi) => 1 + 2 * sum(flow.map((v, k) => v * Math.cos((k + 2) * (phi - planes[k]))));
  const constant = (name) => Number.parseInt(TALLY_CONSTANTS[name], 10);
  const words = new Int32Array(tallyWords(false));
  const wide = (name, offset, value) => {
    words[2 * (constant(`TALLY_${name}`) + offset)] += 2 * value * constant("WIDE_SCALE");
  };
  for (let n = 0; n < count / 2; ) {
    const phi = random.uniform(0, 2 * Math.PI);
    if (random.uniform(0, 1 + 2 * sum(flow)) > density(phi)) continue;
    const pt = meanPt + random.uniform(-0.3, 0.3);
    const group = Math.floor(random.uniform(0, GROUPS));
    const phases = [1, ...HARMONIC_ORDERS.flatMap((order) => [Math.cos(order * phi), Math.sin(order * phi)])];
    for (const [k, phase] of phases.entries())
      words[NARROW.FLOW + (FLOW_ROW.REFERENCE * GROUPS + group) * FLOW_WORDS + k] += Math.round(
        2 * phase * constant("NARROW_SCALE"),
      );
    wide("CHARGED", 0, 1);
    for (const [k, value] of [1, pt].entries()) {
      wide("FLUCTUATION", 2 * group + k, value);
      wide("KINDS", constant("KIND_TALLIES") + k, value);
    }
    n++;
  }
  const counted = { tallies: new Tallies(), cuts, exposure: 1, invariant: true };
  counted.tallies.add(words.buffer);
  const { correlators } = hadronTables(counted);
  return { hadrons: midRapidity(counted, correlators), correlators };
}

test("cumulants find the known flow and its fluctuations, and not the pairs of a decay", () => {
  const random = new Random(5);
  const hadrons = new HadronClass([0, 100]);
  // Two kinds of event, equally likely, in which v2 and v3 are anticorrelated. There is no v4.
  const kinds = [
    { flow: [0.2, 0.05], pt: 0.72 },
    { flow: [0.1, 0.15], pt: 0.68 },
  ];
  for (let n = 0; n < 400; n++) hadrons.add(eventWith(kinds[n % 2].flow, kinds[n % 2].pt, random));
  const mean = (of) => sum(kinds.map(({ flow }) => of(...flow))) / 2;
  const [two, three] = [mean((v2) => v2 ** 2), mean((_, v3) => v3 ** 2)];
  const symmetric = mean((v2, v3) => (v2 * v3) ** 2) - two * three;
  const found = hadrons.estimates();
  const expected = {
    "v2{2}": Math.sqrt(two),
    "v3{2}": Math.sqrt(three),
    "v2{4}": (2 * two ** 2 - mean((v2) => v2 ** 4)) ** 0.25,
    SC32: symmetric,
    NSC32: symmetric / (two * three),
    pT_fluct: 0.02 / 0.7,
    mean_pT_pion: 0.7,
  };
  for (const [name, value] of Object.entries(expected)) {
    expect(relative(found[name].value, value), name).toBeLessThan(0.05);
    expect(Math.abs(found[name].value - value), name).toBeLessThan(3 * found[name].error);
  }
  // The pairs alone would give 1 / sqrt(4000) = 0.016.
  expect(Math.abs(found["v4{2}"].value)).toBeLessThan(0.008);
});

test("the control variate has no bias, even for a curved response and five events, and cuts the scatter", () => {
  const random = new Random(6);
  // x is exponential, as epsilon_3^2 nearly is, so <y> = <x> + 0.2 <x^2> = 1.4.
  const trials = range(20_000).map(() => {
    const xs = range(5).map(() => -Math.log(random.uniform()));
    const ys = xs.map((x) => (x + 0.2 * x * x) * (1 + 0.2 * random.normal()));
    return { plain: sum(ys) / 5, controlled: sum(withControlVariate(ys, xs, 1)) / 5 };
  });
  const [plain, controlled] = ["plain", "controlled"].map((key) => meanOf(trials.map((trial) => trial[key])));
  figure("control variate: mean over the true one, scatter over the plain one", [
    controlled.value / 1.4,
    controlled.error / plain.error,
  ]);
  expect(Math.abs(controlled.value - 1.4)).toBeLessThan(3 * controlled.error);
  expect(controlled.error).toBeLessThan(0.5 * plain.error);
});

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

test("an empty bin does not drag an event's flow down", () => {
  const curves = new CurveClass([0, 100]);
  const curve = (value, weight) => ({
    observable: "v2{2}",
    x: "pT",
    edges: [3, 5],
    values: [value],
    weights: [weight],
    reference: 0.01,
  });
  for (const n of range(12)) curves.add([n % 4 === 0 ? curve(0.034, 0.5) : curve(0, 0)], 100);
  expect(curves.points()[0].value).toBeCloseTo(0.34, 10);
});

test("the error of a yield is its scatter over seeds, the noise of the class's edges included", () => {
  // Minimum-bias events whose yield is their entropy, which falls steeply with the centrality as a real one does.
  const estimates = range(200).map((seed) => {
    const random = new Random(seed);
    const entropies = range(300)
      .map(() => Math.exp(-6 * random.uniform()))
      .sort((a, b) => b - a);
    const hadrons = new HadronClass([60, 70], edgeNoiseOf(entropies, [60, 70]));
    const correlators = { two: range(6).map(() => 0), four: {}, pt: 0, pt_pair: 0 };
    for (const entropy of entropies.slice(180, 210)) hadrons.add({ hadrons: { dNch_deta: entropy }, correlators });
    return hadrons.estimates().dNch_deta;
  });
  const scatter = meanOf(estimates.map(({ value }) => value)).error * Math.sqrt(200);
  const quoted = Math.sqrt(sum(estimates.map(({ error }) => error ** 2)) / 200);
  expect(relative(figure("quoted error over the scatter", quoted / scatter), 1)).toBeLessThan(0.25);
});

test("the fluctuation of the mean p_T has no bias, though the events that weigh most are the hardest", () => {
  const squares = range(400).map((seed) => {
    const random = new Random(seed);
    const hadrons = new HadronClass([0, 100]);
    for (const g of range(20).map(() => random.normal())) {
      // Weights that are exponential in g move its mean, and leave its variance at 1.
      const pt = 0.65 * (1 + 0.01 * g);
      const correlators = { two: range(6).map(() => 0), four: {}, pt, pt_pair: pt * pt };
      hadrons.add({ hadrons: { dNch_deta: 1000 * Math.exp(0.15 * g) }, correlators });
    }
    const { value } = hadrons.estimates().pT_fluct;
    return value * Math.abs(value);
  });
  expect(relative(figure("p_T fluctuation of 0.01", Math.sqrt(meanOf(squares).value)), 0.01)).toBeLessThan(0.03);
});

test.each([0, 0.8, 1.3, 3, 30])("the error of a fourth root is its scatter, at %d sigma from 0", (sigmas) => {
  const random = new Random(3);
  const root = (x) => Math.sign(x) * Math.abs(x) ** 0.25;
  const { value, error } = rootOf({ value: sigmas * 1e-6, error: 1e-6 }, 4);
  const misses = range(100_000).map(() => (root(1e-6 * (sigmas + random.normal())) - value) ** 2);
  expect(relative(error, Math.sqrt(sum(misses) / misses.length))).toBeLessThan(0.1);
  expect(relative(raised(value, error, 4).error, 1e-6)).toBeLessThan(1e-6);
});

test("eccentricities that are only rounding do not control the flow", () => {
  const random = new Random(5);
  const predictorsOf = (e) => ({ entropy: 10, e2_squared: e, e3_squared: e, e4_squared: e, e2_fourth: e * e });
  const known = {
    range: [0, 20],
    means: predictorsOf(1e-9),
    weighted_means: predictorsOf(1e-9),
    errors: predictorsOf(1e-10),
  };
  const sums = new HadronClass([0, 20]);
  for (const _ of range(5))
    sums.add({
      ...eventWith([0, 0, 0], 0.6, random),
      membership: { ...known, predictors: predictorsOf(1e-33 * random.uniform()) },
    });
  for (const name of ["v2{2}", "v4{2}", "v2{4}"]) expect(Math.abs(sums.estimates()[name].value)).toBeLessThan(0.05);
});

test("a bin that only one event fills has no error, and a point stands at the mean pT of its hadrons", () => {
  const curves = new CurveClass([0, 100]);
  const curve = (weights, centres) => ({
    observable: "R",
    x: "kT",
    edges: [0, 1, 5],
    values: [2, 0.7],
    weights,
    centres,
  });
  for (const one of [curve([1, 0], [0.4, 0]), curve([3, 9], [0.8, 1.5]), curve([0, 0], [0, 0])]) curves.add([one], 1);
  expect(curves.points().map(({ x, error }) => [x, error === undefined])).toEqual([
    [0.7, false],
    [1.5, true],
  ]);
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
