import { expect, test } from "vitest";
import { crossSections } from "../../bench/cross-sections.js";
import { normalised } from "../../src/formats/matter/hadron-state.js";
import { shaders } from "../../src/generated/shaders.js";
import { RADII } from "../../src/hadrons/counting/femtoscopy.js";
import { COLLISION_KINDS } from "../../src/hadrons/counting/tallies.js";
import { HadronGas } from "../../src/hadrons/gas/gas.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { findRoot, range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { figure, readCsv, reference, relative, worst } from "../support/data.js";
import { device } from "../support/gpu.js";
import { BOX, sampled, slowMoments, thermal } from "../support/hadrons.js";
import { probe } from "../support/probe.js";

const GRID = { ...BOX, boundary: "periodic", cells: [2, 2, 2], spacing: [3, 3, 3] };
const VOLUME = 216;
const T = 0.15;

/** A uniform gas that fills the periodic box. */
const boxOf = ({ E, P }) =>
  range(8).map((n) => ({ E, P, normal: [27, 0, 0, 0], at: [0, ...[1, 2, 4].map((bit) => (n & bit ? 1.5 : -1.5))] }));

const countsOf = (hadrons) => {
  const counts = new Map();
  for (const { id } of hadrons) counts.set(id, (counts.get(id) ?? 0) + 1);
  return (...ids) => sum(ids.map((id) => counts.get(id) ?? 0));
};

const PIONS = [211, 111, -211];
const RHOS = [213, 113, -213];
const NUCLEONS = [2212, 2112];
const DELTAS = [2224, 2214, 2114, 1114];
const builtIn = await loadGas();

/** Some of the built-in hadrons, with the channels among them. Collisions know no quantum statistics, so nor does this gas. */
function classicalGas(ids) {
  const states = ids.map((id) => {
    const own = builtIn.species[builtIn.indexOf(id)];
    return {
      ...own,
      channels: normalised(own.channels.filter(({ daughters }) => daughters.every((one) => ids.includes(one)))),
    };
  });
  const gas = new HadronGas(states, true);
  for (const bin of gas.bins) bin.sign = 0;
  return gas;
}

const inBox = (gas, samples, rescattering, seed = 0) =>
  sampled(
    gas,
    boxOf(thermal(gas, T, 1)),
    { samples, seed, decays: false, rescattering },
    { grid: GRID, lambdaLimit: 1.01 },
  );

test("collisions and decays conserve four-momentum, B, S and Q, and a seed gives the same hadrons twice", async () => {
  const element = { ...thermal(builtIn, 0.16, 30), u: [0.3, 0, 0.2] };
  const of = (rescattering) =>
    sampled(
      builtIn,
      [element],
      { samples: 600, rescattering },
      { grid: { ...BOX, spacing: [3, 3, 3] }, temperature: 0.16 },
    );
  const [free, collided, again] = [await of(false), await of({ step: 0.4 }), await of({ step: 0.4 })];
  const totals = ({ hadrons }) => [
    ...["baryon", "strangeness", "charge"].map((key) =>
      sum(hadrons.map(({ id }) => builtIn.species[builtIn.indexOf(id)][key])),
    ),
    ...range(4).map((mu) => sum(hadrons.map(({ p }) => p[mu]))),
  ];
  const [before, after] = [free, collided].map(totals);
  for (const kind of COLLISION_KINDS) expect(collided.observables[`collisions_${kind}`], kind).toBeGreaterThan(0);
  expect(after.slice(0, 3)).toEqual(before.slice(0, 3));
  expect(figure("four-momentum through the cascade", worst(after.slice(3), before.slice(3)) / before[3])).toBeLessThan(
    1e-4,
  );
  expect(again.hadrons).toEqual(collided.hadrons);
});

test("the elastic rate in a box is n <sigma v> / 2", async () => {
  const gas = classicalGas([111]);
  const { observables, hadrons } = await inBox(gas, 12_000, { step: 0.5, end: 25, cell: 1.5 });
  // The manual's cross section for two pi0: their S waves, and from 0.8 GeV above threshold the quark model's total.
  const total = (40 * 4) / 9;
  const { mass } = gas.species[0];
  const pairs = 2e6;
  const random = new Random(1);
  const anyMomentum = () => hadrons[Math.floor(random.uniform(0, hadrons.length))].p;
  let rate = 0;
  for (let n = 0; n < pairs; n++) {
    const [a, b] = [anyMomentum(), anyMomentum()];
    const product = Math.max(a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3], mass ** 2);
    const k2 = Math.max((product - mass ** 2) / 2, 1e-12);
    const [zero, two] = [1.6 * Math.sqrt(k2) + 6.8 * k2, 0.32 * Math.sqrt(k2) + 1.5 * k2].map(
      (delta) => Math.sin(delta) ** 2,
    );
    const near = Math.max(((8 * Math.PI * 0.3894) / k2) * (zero / 3 + (2 * two) / 3), 0.039 * total ** 1.5);
    const sigma = 0.1 * (Math.sqrt(2 * mass ** 2 + 2 * product) > 2 * mass + 0.8 ? total : near);
    rate += (sigma * Math.sqrt(Math.max(product ** 2 - mass ** 4, 0))) / (a[0] * b[0] * pairs);
  }
  const expected = (0.5 * observables.count ** 2 * 25 * rate) / (12_000 ** 2 * VOLUME);
  // There are over 90,000 collisions, so this is three of their standard deviations.
  expect(figure("elastic rate", relative(observables.collisions_elastic, expected))).toBeLessThan(0.01);
});

test("a thermal gas stays thermal, and pions and nucleons alone make its rho and Delta", async () => {
  const gas = classicalGas([...PIONS, ...RHOS, ...NUCLEONS, ...DELTAS]);
  const { densities } = thermal(gas, T, 1);
  const expected = (ids) => 2500 * VOLUME * sum(ids.map((id) => densities.get(id)));
  const settings = { step: 0.25, end: 6, cell: 1.5 };
  const count = countsOf((await inBox(gas, 2500, settings)).hadrons);
  for (const ids of [PIONS, RHOS, NUCLEONS, DELTAS])
    expect(relative(count(...ids), expected(ids)), String(ids)).toBeLessThan(0.02 + 3 / Math.sqrt(expected(ids)));

  // The law of mass action, at the temperature that the pions end with.
  const all = gas.bins;
  gas.bins = all.filter(({ species }) => [...PIONS, ...NUCLEONS].includes(gas.species[species].id));
  const bare = Object.assign(Object.create(HadronGas.prototype), gas);
  gas.bins = all;
  const { hadrons } = await inBox(bare, 2500, { ...settings, end: 40 });
  const energies = hadrons.filter(({ id }) => PIONS.includes(id)).map(({ p }) => p[0]);
  const pions = classicalGas(PIONS);
  const meanEnergy = (at) => slowMoments(pions, at).E / sum([...slowMoments(pions, at).densities.values()]);
  const final = slowMoments(
    gas,
    findRoot((at) => meanEnergy(at) - sum(energies) / energies.length, T, 0.01),
  ).densities;
  const found = countsOf(hadrons);
  const fugacity = (ids) => found(...ids) / (2500 * VOLUME * sum(ids.map((id) => final.get(id))));
  expect(figure("rho in a box", relative(fugacity(RHOS), fugacity(PIONS) ** 2))).toBeLessThan(
    0.02 + 3 / Math.sqrt(found(...RHOS)),
  );
  expect(figure("Delta in a box", relative(fugacity(DELTAS), fugacity(PIONS) * fugacity(NUCLEONS)))).toBeLessThan(
    0.02 + 3 / Math.sqrt(found(...DELTAS)),
  );
});

test("pi+ p peaks near 200 mb at the Delta", async () => {
  const masses = range(60).map((n) => 1.1 + 0.005 * n);
  const [total] = await crossSections(device, builtIn, [[211, 2212]], masses);
  const peak = Math.max(...total);
  expect(relative(peak, 200)).toBeLessThan(0.1);
  expect(Math.abs(masses[total.indexOf(peak)] - 1.225)).toBeLessThan(0.02);
});

test("the totals on nucleons meet the Particle Data Group's", async () => {
  const rows = readCsv(reference("cross-sections.csv"));
  for (const pair of new Set(rows.map(({ a, b }) => `${a} ${b}`))) {
    const ids = pair.split(" ").map(Number);
    const [a, b] = ids.map((id) => builtIn.species[builtIn.indexOf(id)].mass);
    // Below k = 0.15 GeV the cascade holds the total constant.
    const own = rows.filter(
      (row) => `${row.a} ${row.b}` === pair && row.mass > Math.hypot(a, 0.15) + Math.hypot(b, 0.15),
    );
    const [totals] = await crossSections(
      device,
      builtIn,
      [ids],
      own.map(({ mass }) => mass),
    );
    const rms = Math.sqrt(sum(own.map(({ total }, n) => (totals[n] / total - 1) ** 2)) / own.length);
    expect(figure(`total cross section of ${pair}`, rms), pair).toBeLessThan(0.12);
  }
});

test("a gas too thin to collide decays to the same hadrons with the cascade as without it", async () => {
  const element = { ...thermal(builtIn, 0.155, 1e-3) };
  const grid = { ...BOX, spacing: [40, 40, 40] };
  const of = async (rescattering) =>
    (await sampled(builtIn, [element], { samples: 4e8, rescattering }, { grid, temperature: 0.155, list: false }))
      .observables;
  const [free, thin] = [await of(false), await of({ cell: 10, step: 2 })];
  expect(thin.collisions_elastic * 4e8).toBeLessThan(10);
  for (const name of ["count", "mean_pT_pion"]) expect(relative(thin[name], free[name]), name).toBeLessThan(0.003);
});

test("the S waves have the measured phase shifts, in every state of charge", async () => {
  const gas = classicalGas([...PIONS, 321, 311, -311, -321]);
  // At the kaon's mass, pi pi has 39.2 degrees for I = 0 and -8.5 for I = 2 (hep-ph/0103088).
  const inMillibarn = (k, weights, phases) =>
    ((4 * Math.PI * 0.3894) / k ** 2) *
    sum(phases.map((phase, n) => weights[n] * Math.sin((phase * Math.PI) / 180) ** 2));
  const ofPions = await crossSections(
    device,
    gas,
    [
      [211, -211],
      [111, 111],
    ],
    [0.4976],
  );
  expect(relative(ofPions[0][0], inMillibarn(0.206, [2 / 3, 1 / 3], [39.2, -8.5]))).toBeLessThan(0.2);
  expect(relative(ofPions[1][0], inMillibarn(0.209, [2 / 3, 4 / 3], [39.2, -8.5]))).toBeLessThan(0.2);

  // Isospin: sigma(K+ pi0) is the mean of sigma(K+ pi+) and sigma(K+ pi-), and so for the mirrors and the antiparticles.
  const pairs = [321, -321, 311, -311].flatMap((kaon) => PIONS.map((pion) => [kaon, pion]));
  const totals = (await crossSections(device, gas, pairs, [0.9])).flat();
  const [like, neutral, unlike] = totals;
  expect(relative(neutral, (like + unlike) / 2)).toBeLessThan(0.02);
  expect(unlike / like).toBeGreaterThan(2);
  const [same, mirrored] = [
    [like, neutral, unlike],
    [unlike, neutral, like],
  ];
  expect(worst(totals, [...same, ...mirrored, ...mirrored, ...same]) / unlike).toBeLessThan(0.02);
});

test("an empty surface and a single sample rescatter", async () => {
  const gas = classicalGas(PIONS);
  expect((await sampled(gas, [], { rescattering: true })).observables.count).toBe(0);
  const { observables } = await inBox(gas, 1, { end: 20 });
  expect(observables.count).toBeGreaterThan(5);
  expect(observables.collisions_elastic).toBeGreaterThan(0);
});

test("femtoscopy finds the radii of a Gaussian source", async () => {
  const gas = classicalGas(PIONS);
  const random = new Random(3);
  const radii = [4, 4, 5];
  const uniform = thermal(gas, T, 1);
  const elements = range(8000).map(() => ({ ...uniform, at: [0, ...radii.map((radius) => radius * random.normal())] }));
  const settings = { samples: 500, femtoscopy: true, cuts: { flow_eta: 0.25 } };
  const { tables } = await sampled(gas, elements, settings, {
    grid: { ...BOX, spacing: [0.1, 0.1, 0.1] },
    list: false,
  });
  const { pairs, lambda, ...found } = tables.femtoscopy;
  expect(pairs[0]).toBeGreaterThan(5000);
  expect(relative(lambda[0], 1)).toBeLessThan(0.05);
  for (const [axis, name] of RADII.entries())
    expect(figure(name, relative(found[name][0], radii[axis]))).toBeLessThan(0.05);
});

test("a tie between the last hadron that a cell pairs and the first that it leaves out is seen, in any order", async () => {
  const ranks = [
    [1, 2, 3, 4, 5, 6, 7, 8, 8],
    [8, 8, 7, 6, 5, 4, 3, 2, 1],
    [8, 1, 2, 3, 8, 4, 5, 6, 7],
    [1, 2, 3, 4, 5, 6, 7, 8, 9],
  ];
  const queue = /const NOBODY[\s\S]*?(?=\/\/ Neighbours in the queue)/.exec(shaders.pairing)[0];
  const body = `var q = emptyQueue();
    for (var n = 0u; n < 9u; n++) { q = joined(q, u32(given(n / 3u)[n % 3u]), n); }
    put(0u, vec3f(f32(isTied(q))));`;
  const found = await probe(device, "tensor", body, ranks, 1, { generated: queue });
  expect(found.map(([tied]) => tied)).toEqual([1, 1, 1, 0]);
});

test("a tube rescatters alike in Milne coordinates, boost-invariant or not, and in Cartesian ones", async () => {
  const gas = classicalGas([...PIONS, ...RHOS]);
  const element = thermal(gas, T, 1);
  const grid = (nz) => ({ coordinates: "milne", boundary: "outflow", cells: [9, 9, nz], spacing: [2, 2, 0.25] });
  const slab = (etas, height) =>
    etas.flatMap((eta) =>
      range(16).map((n) => ({
        ...element,
        normal: [4 * 6 * height, 0, 0, 0],
        at: [6, 2 * (n % 4) - 3, 2 * (n >> 2) - 3, eta],
      })),
    );
  const etas = range(8).map((n) => 0.25 * (n - 3.5));
  const settings = (more) => ({
    samples: 600,
    decays: false,
    rapidity_range: 1,
    rescattering: { step: 0.2, cell: 0.7, ...more },
  });
  const of = (elements, own, more) => sampled(gas, elements, settings(more), { grid: own, lambdaLimit: 1.01 });
  const collisions = ({ observables }) => observables.collisions_elastic + observables.collisions_formation;
  // Two units of eta, joined at their ends, are the boost-invariant slab twice.
  const invariant = await of(slab([0], 1), { ...grid(1), boundary: "periodic", cells: [4, 4, 1] }, { end: 10 });
  const solid = await of(slab(etas, 0.25), { ...grid(8), boundary: "periodic", cells: [4, 4, 8] }, { end: 10 });
  expect(
    figure("collisions in 3+1D over those in 2+1D", relative(collisions(solid) / 2, collisions(invariant))),
  ).toBeLessThan(0.05);
  // At first the slab is a box of the same density, and then its rate of collisions falls about as 1 / tau.
  const early = await of(slab([0], 1), { ...grid(1), boundary: "periodic", cells: [4, 4, 1] }, { end: 6.6 });
  const box = await inBox(gas, 1200, { step: 0.2, cell: 0.7, end: 0.6 });
  const expected = (collisions(box) / (VOLUME * 0.6)) * 64 * 36 * Math.log(6.6 / 6);
  expect(
    figure("collisions in Milne coordinates over those in a box", relative(collisions(early), expected)),
  ).toBeLessThan(0.07);
});
