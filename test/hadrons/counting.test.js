// Every tally, beside a slow count of the same particle list.

import { expect, test } from "vitest";
import { ETA_EDGES, FLOW_EDGES, SPECTRUM_EDGES } from "../../src/hadrons/counting/tallies.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { range, sum } from "../../src/math/numerics.js";
import { relative, worst } from "../support/data.js";
import { BOX, sampled, thermal } from "../support/hadrons.js";

const gas = await loadGas();
const stateOf = (id) => gas.species[gas.indexOf(id)];

const ELEMENT = thermal(gas, 0.15, 10);

/** A tube along eta with elliptic and triangular flow, whose planes twist by `twist` a unit of eta. */
const tube = (etas, twist = 0) =>
  etas.flatMap((eta) =>
    range(12).map((n) => {
      const phi = (2 * Math.PI * n) / 12;
      const own = phi - twist * eta;
      const speed = 0.7 * (1 + 0.3 * Math.cos(2 * own) + 0.2 * Math.cos(3 * own));
      const u = [speed * Math.cos(phi) + 0.02 * eta, speed * Math.sin(phi), 0];
      return { ...ELEMENT, u, at: [8, 3 * Math.cos(phi), 3 * Math.sin(phi), eta] };
    }),
  );
const SOLID = { ...BOX, coordinates: "milne", cells: [9, 9, 19], spacing: [1, 1, 0.5] };
const FLAT = { ...SOLID, cells: [9, 9, 1] };
const ETAS = range(19).map((n) => 0.5 * (n - 9));

const tracksOf = (hadrons) =>
  hadrons.map(({ id, sample, parent, p: [E, x, y, z] }) => {
    const pt = Math.hypot(x, y);
    return {
      id,
      sample,
      parent,
      E,
      pt,
      phi: Math.atan2(y, x),
      eta: Math.asinh(z / pt),
      y: Math.atanh(z / E),
      charge: stateOf(id)?.charge ?? 0,
    };
  });
const within = (x, [low, high]) => x >= low && x < high;
const total = (tracks, of = () => 1) => sum(tracks.map(of));
const binned = (tracks, edges, x, of) =>
  edges.slice(1).map((high, bin) =>
    total(
      tracks.filter((t) => within(t[x], [edges[bin], high])),
      of,
    ),
  );
const vector = (tracks, n, k = 0) =>
  [Math.cos, Math.sin].map((part) => total(tracks, ({ pt, phi }) => pt ** k * part(n * phi)));
const sumsOf = (tracks) => range(3).flatMap((k) => range(9).flatMap((n) => vector(tracks, n, k)));
/** <cos n(phi_a - phi_b)> over two sets with no hadron in common. */
function pair(a, b, n) {
  const [A, B] = [vector(a, n), vector(b, n)];
  return (A[0] * B[0] + A[1] * B[1]) / (a.length * b.length);
}
/** To the four digits that tables keep, and a hadron or two on the edge of a bin. */
const expectSame = (found, expected) =>
  expect(worst(found, expected) / Math.max(...expected.map(Math.abs))).toBeLessThan(1.5e-3);

const SELECTIONS = {
  forward: { eta: [2, 4], pt: [0.2, 3] },
  backward: { species: ["pion", 321], rapidity: [-4, -2] },
  everything: { species: "all" },
};
const CORRELATORS = {
  across: [
    ["forward", 2],
    ["backward", -2],
  ],
  hard: [["forward", 0, 2]],
};
const OWN = { selections: SELECTIONS, correlators: CORRELATORS };
const TAKES = {
  forward: (t) => t.charge !== 0 && within(t.eta, [2, 4]) && within(t.pt, [0.2, 3]),
  backward: (t) => [211, -211, 321].includes(t.id) && within(t.y, [-4, -2]),
  everything: () => true,
  charged: (t) => t.charge !== 0 && Math.abs(t.eta) < 0.8 && within(t.pt, [0.2, 5]),
};

test.each([false, true])(
  "in 3+1D every tally is the count of the list, with rescattering = %s",
  async (rescattering) => {
    const samples = 120;
    const settings = { ...OWN, samples, rescattering: rescattering && { step: 1 }, cuts: { flow_gap: 0.8 } };
    const { observables, tables, hadrons } = await sampled(gas, tube(ETAS, 0.1), settings, { grid: SOLID });
    const tracks = tracksOf(hadrons);
    const charged = tracks.filter(({ charge }) => charge !== 0);
    const chosen = Object.fromEntries(Object.entries(TAKES).map(([name, takes]) => [name, tracks.filter(takes)]));
    for (const [name, own] of Object.entries(chosen)) {
      expect(worst(tables.selections[name].sums, sumsOf(own)) / own.length, name).toBeLessThan(3e-4);
      expect(tables.selections[name].multiplicity, name).toBe(own.filter(({ sample }) => sample === 0).length);
    }
    const middle = (...ids) => tracks.filter(({ id, y }) => ids.includes(id) && Math.abs(y) < 0.5);
    const transverse = (t) => t.E / Math.cosh(t.eta);
    const soft = charged.filter((t) => Math.abs(t.eta) < 0.8 && within(t.pt, [0.15, 2]));
    const meanPt = (own) => total(own, ({ pt }) => pt) / own.length;
    const expected = {
      count: tracks.length,
      dNch_deta: total(charged, ({ eta }) => Math.abs(eta) < 0.5) / samples,
      dET_deta:
        total(
          tracks.filter(({ eta }) => Math.abs(eta) < 0.6),
          transverse,
        ) /
        (1.2 * samples),
      dN_dy_pion: middle(211, -211).length / samples,
      "dN_dy_kaon-": middle(-321).length / samples,
      dN_dy_Lambda: middle(3122).length / samples,
      dN_dy_Xi: middle(3312, -3312).length / samples,
      "N_4pi_proton+": total(tracks, ({ id }) => id === 2212) / samples,
      mean_pT_proton: meanPt(middle(2212, -2212)),
      mean_pT_charged: meanPt(soft),
      hard: total(chosen.forward, ({ pt }) => pt * pt) / chosen.forward.length,
    };
    for (const [name, value] of Object.entries(expected))
      expect(relative(observables[name], value), name).toBeLessThan(3e-4);

    const { spectra, against_eta: along, flow_against_pt: flow, flow_vectors: vectors, radial_flow: radial } = tables;
    const perArea = binned(middle(211, -211), SPECTRUM_EDGES, "pt", ({ pt }) => 1 / (2 * Math.PI * pt * samples));
    expectSame(
      spectra.pion,
      perArea.map((value, bin) => value / (SPECTRUM_EDGES[bin + 1] - SPECTRUM_EDGES[bin])),
    );
    expectSame(
      along.dNch_deta,
      binned(charged, ETA_EDGES, "eta", () => 2 / samples),
    );
    expectSame(
      along.dET_deta,
      binned(tracks, ETA_EDGES, "eta", (t) => (2 * transverse(t)) / samples),
    );
    const pions = tracks.filter(({ id }) => id === 211);
    const counts = binned(pions, ETA_EDGES, "y");
    expectSame(
      along.dN_dy["pion+"],
      counts.map((count) => (2 * count) / samples),
    );
    expectSame(
      along.v1["pion+"],
      binned(pions, ETA_EDGES, "y", ({ phi }) => Math.cos(phi)).map((value, bin) => value / (counts[bin] || 1)),
    );
    const kaons = middle(321, -321);
    expectSame(
      flow.kaon.yields,
      binned(kaons, FLOW_EDGES, "pt", () => 1 / samples),
    );
    expectSame(
      vectors.kaon.re,
      range(6).map((n) => vector(kaons, n + 1)[0] / kaons.length),
    );
    const central = charged.filter(({ eta }) => Math.abs(eta) < 0.8);
    expectSame(
      radial.shares,
      binned(central, FLOW_EDGES, "pt", () => 1 / central.length),
    );

    // The device leaves out the pairs within a group, which is a random part of them.
    const side = (window) => charged.filter((t) => within(t.eta, window) && within(t.pt, [0.2, 5]));
    const { near, far } = along.decorrelation[0];
    const bothSides = (sign) =>
      (pair(side([1, 1.5]), side(sign > 0 ? [3, 4] : [-4, -3]), 2) +
        pair(side([-1.5, -1]), side(sign > 0 ? [-4, -3] : [3, 4]), 2)) /
      2;
    const pairs = [observables.across, tables.correlators.two[1], near[2], far[2]];
    const slow = [
      pair(chosen.forward, chosen.backward, 2),
      pair(side([-0.8, -0.4]), side([0.4, 0.8]), 2),
      bothSides(1),
      bothSides(-1),
    ];
    expect(worst(pairs, slow) / slow[1]).toBeLessThan(0.05);
    expect(far[2] / near[2]).toBeLessThan(0.85);
  },
);

test("in 2+1D a selection has the mean of the list, and a single sample the scatter of one", async () => {
  const selections = { wide: { eta: [-1, 1], pt: [0.2, 3] }, forward: { rapidity: [3, 5] } };
  const draw = (seed, samples) =>
    sampled(gas, tube([0]), { selections, samples, seed, rapidity_range: 8 }, { grid: FLAT });
  const { tables, hadrons } = await draw(0, 400);
  const own = tracksOf(hadrons).filter((t) => t.charge !== 0 && Math.abs(t.eta) < 1 && within(t.pt, [0.2, 3]));
  expect(worst(tables.selections.wide.sums.slice(0, 36), sumsOf(own).slice(0, 36)) / own.length).toBeLessThan(
    4 / Math.sqrt(own.length),
  );
  const mean = tables.selections.forward.sums[0] / 400;
  const singles = [];
  for (const seed of range(30)) singles.push((await draw(seed + 1, 5)).tables.selections.forward.multiplicity);
  expect(singles.every(Number.isInteger)).toBe(true);
  expect(Math.abs(sum(singles) / 30 - mean)).toBeLessThan(4 * Math.sqrt((1.5 * mean) / 30));
  // Decays make it wider than Poisson's.
  expect(Math.abs(sum(singles.map((count) => (count - mean) ** 2)) / 30 / mean - 1.5)).toBeLessThan(0.9);
});

test("weak decays turn each Lambda into its daughters, and feed_down says who counts them", async () => {
  const of = async (settings) =>
    sampled(await loadGas({ widths: true, ...settings }), tube(ETAS), { samples: 150, ...settings }, { grid: SOLID });
  const [strong, weak, star] = [
    await of({}),
    await of({ weak_decays: true }),
    await of({ weak_decays: true, cuts: { feed_down: "protons" } }),
  ];
  const count = ({ hadrons }, takes) => hadrons.filter(takes).length;
  const lambdas =
    count(strong, ({ id }) => [3122, 3312, 3322].includes(id)) + 0.68 * count(strong, ({ id }) => id === 3334);
  expect(count(weak, ({ id }) => [3122, 3312, 3222, 310].includes(id))).toBe(0);
  // The Particle Data Group has 64% for p pi-.
  const fed = count(weak, ({ id, parent }) => id === 2212 && parent === 3122);
  expect(Math.abs(fed - 0.64 * lambdas)).toBeLessThan(4 * Math.sqrt(0.23 * lambdas) + 0.01 * lambdas);
  const middle = (id) => total(tracksOf(weak.hadrons), (t) => t.id === id && Math.abs(t.y) < 0.5) / 150;
  expect(relative(weak.observables["dN_dy_pion+"], middle(211))).toBeLessThan(1e-3);
  expect(relative(star.observables["dN_dy_proton+"], middle(2212))).toBeLessThan(1e-3);
  for (const name of ["dN_dy_pion+", "dNch_deta", "dN_dy_Lambda"])
    expect(relative(star.observables[name], strong.observables[name]), name).toBeLessThan(1e-3);
});

test("without the cascade, the K* that are counted are those that the list's kaons name as their parent", async () => {
  const { observables, hadrons } = await sampled(gas, tube([0]), { samples: 300 }, { grid: FLAT });
  const kaons = hadrons.filter(
    ({ id, parent }) => Math.abs(parent) === 313 && [321, 311, 310, 130].includes(Math.abs(id)),
  );
  expect(relative(observables.dN_dy_Kstar, kaons.length / (300 * 4))).toBeLessThan(1e-3);
});

test("a pool that overflows is drawn again, with no hadron lost", async () => {
  // So cold a gas has far more hadrons for its energy than the pool expects.
  const cold = thermal(gas, 0.04, 4e5);
  const { observables, four_momentum } = await sampled(
    gas,
    [cold],
    { samples: 400 },
    { temperature: 0.04, list: false },
  );
  expect(observables.count).toBeGreaterThan((1.35 * 400 * four_momentum.surface[0]) / 0.53 + 4096);
  expect(relative(observables.energy_ratio, 1)).toBeLessThan(0.01);
});
