import { expect, test } from "vitest";
import { surfaceOf } from "../../src/formats/surface-rows.js";
import { HadronGas } from "../../src/hadrons/gas/gas.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { integrate } from "../../src/hadrons/gas/surface-integral.js";
import { spectraIntegral } from "../../src/hadrons/spectra/spectra.js";
import { gaussLegendre, interpolate, range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { figure, relative, worst } from "../support/data.js";
import {
  afterDecays,
  BOX,
  hadronDistribution,
  matchingOf,
  rowsOf,
  sampled,
  slowMoments,
  state,
  thermal,
} from "../support/hadrons.js";
import { energyMomentum } from "../support/matrices.js";

const atPoles = await loadGas({ widths: false });
const withWidths = await loadGas();
const mean = (values) => sum(values) / values.length;

test("the match gives the gas the element's E and pressures, with lambda held where it would pass its limit", async () => {
  const random = new Random(1);
  const elements = range(12).map(() => {
    const E = 10 ** random.uniform(-3, 0);
    return { E, P: [...range(3).map(() => E * 10 ** random.uniform(-2.5, -0.55)), 0, 0, 0] };
  });
  const { lambda, kappa, fugacity } = await hadronDistribution(matchingOf(atPoles), rowsOf(elements));
  const errors = elements.map(({ E, P }, n) => {
    const found = slowMoments(
      atPoles,
      lambda[n],
      range(3).map((k) => 1 / kappa[6 * n + k]),
    );
    expect(Math.min(relative(fugacity[n], 1), relative(lambda[n], 0.225))).toBeLessThan(1e-4);
    return Math.max(
      relative(fugacity[n] * found.E, E),
      ...range(3).map((k) => relative(fugacity[n] * found.P[k], P[k])),
    );
  });
  expect(fugacity.some((z) => z > 1.5)).toBe(true);
  expect(figure("hadron gas match against quadrature", Math.max(...errors))).toBeLessThan(1e-3);
});

test("the match settles on any pressures, and reports those that it had to change", async () => {
  const random = new Random(2);
  const elements = range(4000).map(() => {
    const E = 10 ** random.uniform(-7, 1);
    return {
      E,
      P: range(6).map((k) => E * (k < 3 ? random.uniform(-0.05, 0.45) : random.uniform(-0.1, 0.1))),
      normal: [1e-3 / E, 0, 0, 0],
    };
  });
  const { observables, warnings } = await sampled(withWidths, elements, { samples: 100, decays: false });
  expect(observables.unsettled_elements).toBe(0);
  expect(observables.adjusted_volume_fraction).toBeGreaterThan(0.2);
  expect(warnings.join()).toMatch(/pressures that no hadron gas can have/);
});

test.each([
  ["pole masses", atPoles],
  ["widths", withWidths],
])("hadrons carry all ten T^{mu nu} of a moving, strongly off-diagonal element: %s", async (name, gas) => {
  const cell = { E: 0.27, u: [0.6, -0.3, 0.4], P: [0.06, 0.035, 0.02, 0.025, -0.015, -0.01] };
  const { hadrons } = await sampled(gas, [{ ...cell, normal: [1000, 0, 0, 0] }], { samples: 600, decays: false });
  const pulls = energyMomentum(cell).flatMap((row, mu) =>
    row.slice(mu).map((T, k) => {
      const terms = hadrons.map(({ p }) => (p[mu] * p[mu + k]) / p[0] / 6e5);
      return Math.abs(sum(terms) - T) / Math.sqrt(sum(terms.map((x) => x * x)));
    }),
  );
  expect(hadrons.length).toBeGreaterThan(1e5);
  expect(figure(`sampled T^{mu nu}, ${name}: worst pull`, Math.max(...pulls))).toBeLessThan(4);
});

test("in equilibrium each species has its thermal density, and decays feed down by the table", async () => {
  const element = thermal(atPoles, 0.15, 1000);
  for (const decays of [false, true]) {
    const { hadrons } = await sampled(atPoles, [element], { samples: 500, decays });
    for (const id of [211, -321, 2212, 3122, -3312, 22]) {
      const expected = 5e5 * (decays ? afterDecays(atPoles, element.densities, id) : (element.densities.get(id) ?? 0));
      expect(Math.abs(hadrons.filter((h) => h.id === id).length - expected), `${id}`).toBeLessThanOrEqual(
        4.5 * Math.sqrt(expected),
      );
    }
  }
});

test("a resonance has a Breit-Wigner line whose width opens by Blatt and Weisskopf, weighted thermally", async () => {
  const gas = new HadronGas(
    [
      state(111, 0.135),
      state(113, 0.775, { width: 0.15, spinStates: 300, channels: [{ ratio: 1, daughters: [111, 111] }] }),
    ],
    true,
  );
  const { hadrons } = await sampled(gas, [thermal(gas, 0.15, 100)], { samples: 1000, decays: false });
  const masses = hadrons.filter(({ id }) => id === 113).map(({ mass }) => mass);
  const grid = range(900).map((n) => 0.3255 + n / 1000);
  const weights = grid.map((m) => {
    // So high a spin decays in the highest wave that is told apart, L = 4.
    const opening = (mass) => {
      const x = (mass ** 2 / 4 - 0.135 ** 2) / 0.19733 ** 2;
      return (Math.sqrt(x) / mass) * (x ** 4 / ((x * x - 45 * x + 105) ** 2 + 25 * x * (2 * x - 21) ** 2));
    };
    const width = (0.15 * opening(m)) / opening(0.775);
    const density = sum(range(200).map((k) => (k + 0.5) ** 2 / Math.expm1(Math.hypot((k + 0.5) / 50, m) / 0.15)));
    return (density * width) / ((m - 0.775) ** 2 + width ** 2 / 4);
  });
  for (const cut of [0.5, 0.65, 0.775, 0.9])
    expect(
      Math.abs(mean(masses.map((m) => Number(m < cut))) - sum(weights.filter((_, n) => grid[n] < cut)) / sum(weights)),
    ).toBeLessThan(0.008);
});

/** A gas in which only a parent of 1.2 GeV is common. Returns the parents, and the same after their decays. */
async function decaysTo(masses) {
  const daughters = masses.map((_, k) => 101 + k);
  const gas = new HadronGas(
    [
      ...masses.map((mass, k) => state(daughters[k], mass, { spinStates: 1e-9 })),
      state(999, 1.2, { spinStates: 1000, channels: [{ ratio: 1, daughters }] }),
    ],
    false,
  );
  const element = thermal(gas, 0.15, 100);
  const [parents, products] = await Promise.all(
    [false, true].map(async (decays) => (await sampled(gas, [element], { samples: 1000, decays })).hadrons),
  );
  const families = parents.map((parent, n) => ({
    parent,
    products: products.slice(n * masses.length, (n + 1) * masses.length).sort((a, b) => a.id - b.id),
  }));
  expect(products).toHaveLength(masses.length * parents.length);
  expect(parents.length).toBeGreaterThan(2e4);
  const lost = families.map(({ parent, products }) => worst(total(products), parent.p));
  expect(
    figure(
      `four-momentum lost in ${masses.length}-body decays, GeV`,
      lost.reduce((a, b) => Math.max(a, b)),
    ),
  ).toBeLessThan(2e-5);
  return families;
}
const total = (hadrons) => range(4).map((mu) => sum(hadrons.map(({ p }) => p[mu])));
const massSquared = (hadrons) => total(hadrons).reduce((square, p, mu) => square + (mu === 0 ? p * p : -p * p), 0);
const breakup = (M, a, b) => Math.sqrt(Math.max((M * M - (a + b) ** 2) * (M * M - (a - b) ** 2), 0)) / (2 * M);

function expectUniform(values) {
  const counts = range(10).map((bin) => values.filter((x) => Math.floor(10 * x) === bin).length);
  const expected = values.length / 10;
  // 9 degrees of freedom: 33 is passed once in 10,000.
  expect(sum(counts.map((count) => (count - expected) ** 2 / expected))).toBeLessThan(33);
}

test("a two-body decay gives a box in energy", async () => {
  const p = breakup(1.2, 0.14, 0.5);
  const families = await decaysTo([0.14, 0.5]);
  expectUniform(
    families.map(
      ({ parent, products }) =>
        0.5 + (1.2 * products[0].p[0] - parent.p[0] * Math.hypot(p, 0.14)) / (2 * p * Math.hypot(...parent.p.slice(1))),
    ),
  );
});

/** The volume of phase space, up to a factor, of a mass M that goes to these masses. */
function phaseSpace(M, [first, ...rest]) {
  if (rest.length === 1) return breakup(M, first, rest[0]) / M;
  return sum(
    gaussLegendre(16).map(
      ({ x, weight }) =>
        weight * (M - first - sum(rest)) * restDensity(M, first, rest, sum(rest) + x * (M - first - sum(rest))),
    ),
  );
}
const restDensity = (M, first, rest, m) => ((m * breakup(M, first, m)) / M) * phaseSpace(m, rest);

test.each([[[0.14, 0.2, 0.5]], [[0.14, 0.1, 0.2, 0.3]], [[0.14, 0.1, 0.2, 0.15, 0.25]]])(
  "a decay to %j is flat in phase space",
  async (masses) => {
    const families = await decaysTo(masses);
    for (const [k, first] of masses.entries()) {
      const rest = masses.toSpliced(k, 1);
      const edges = range(101).map((n) => sum(rest) + (n * (1.2 - sum(masses))) / 100);
      const heights = edges.slice(1).map((edge, n) => restDensity(1.2, first, rest, (edge + edges[n]) / 2));
      const shares = edges.map((_, n) => sum(heights.slice(0, n)) / sum(heights));
      expectUniform(
        families.map(({ products }) => interpolate(edges, shares, Math.sqrt(massSquared(products.toSpliced(k, 1))))),
      );
    }
    if (masses.length > 3) return;
    // Across the Dalitz plot, at each m_12, m_23^2 is uniform between its limits.
    expectUniform(
      families.map(({ products: [a, b, c] }) => {
        const m12 = Math.sqrt(massSquared([a, b]));
        const Eb = (m12 ** 2 - a.mass ** 2 + b.mass ** 2) / (2 * m12);
        const Ec = (1.44 - m12 ** 2 - c.mass ** 2) / (2 * m12);
        return (
          0.5 +
          (massSquared([b, c]) - b.mass ** 2 - c.mass ** 2 - 2 * Eb * Ec) /
            (4 * Math.sqrt((Eb ** 2 - b.mass ** 2) * (Ec ** 2 - c.mass ** 2)))
        );
      }),
    );
  },
);

test("whole decay chains conserve four-momentum, B, S and Q; the seed fixes the hadrons ", async () => {
  const elements = range(30).map((n) => ({
    E: 0.27,
    P: [0.05, 0.04, 0.03, 0.01, 0, 0],
    u: [0.05 * n, 0, 0.2],
    normal: [10, n - 15, 2, 0],
  }));
  const before = await sampled(withWidths, elements, { samples: 100, decays: false });
  const after = await sampled(withWidths, elements, { samples: 100 });
  expect(worst(total(after.hadrons), total(before.hadrons)) / total(before.hadrons)[0]).toBeLessThan(1e-7);
  for (const key of ["baryon", "strangeness", "charge"]) {
    const net = ({ hadrons }) => sum(hadrons.map(({ id }) => withWidths.species[withWidths.indexOf(id)][key]));
    expect(net(after)).toBe(net(before));
  }
  expect(after.observables.undecayed).toBe(0);
  expect(new Set(after.hadrons.map(({ x }) => String(x))).size).toBe(after.hadrons.length);
  expect(JSON.stringify(await sampled(withWidths, elements, { samples: 100 }))).toBe(JSON.stringify(after));
  expect((await sampled(withWidths, elements, { samples: 100, seed: 1 })).hadrons[0]).not.toEqual(after.hadrons[0]);
});

test("matter that flows back into the fluid makes no hadrons, is counted, and warns", async () => {
  const [out, back] = [1000, -200].map((volume) => thermal(atPoles, 0.15, volume));
  const { observables, warnings } = await sampled(atPoles, [out, back], { samples: 200 });
  expect(observables.negative_flux_fraction).toBeCloseTo(200 / 800, 1);
  expect(observables.energy_ratio).toBeCloseTo(1000 / 800, 1);
  expect(warnings).toEqual([expect.stringContaining("flows back")]);
  expect((await sampled(atPoles, [out], { samples: 10 })).warnings).toEqual([]);
});

test("the sampler and the Cooper-Frye kernel agree on direct spectra and flow, in 2+1D", async () => {
  const grid = { ...BOX, coordinates: "milne", cells: [2, 2, 1] };
  const gas = new HadronGas(
    [state(211, 0.13957, { charge: 1 }), state(2212, 0.93827, { spinStates: 20, baryon: 1, charge: 1 })],
    false,
  );
  const elements = range(12).map((n) => {
    const phi = (n * Math.PI) / 6;
    const speed = 0.7 + 0.25 * Math.cos(2 * phi) + 0.15 * Math.sin(3 * phi);
    return {
      E: 0.06,
      P: [0.016, 0.012, 0.008, 0.003, 0, 0],
      u: [speed * Math.cos(phi), speed * Math.sin(phi), 0],
      normal: [50, -10 * Math.cos(phi), 0, 0],
      at: [5, 0, 0, 0],
    };
  });
  const rows = rowsOf(elements);
  const matching = matchingOf(gas, { grid });
  const spectra = await integrate(surfaceOf(rows), matching, (memory) =>
    spectraIntegral(elements.length, { species: ["pion", "proton"] }, matching, memory),
  );
  const { observables, tables, hadrons } = await sampled(gas, elements, { samples: 1500 }, { grid });
  for (const [exact, copies] of spectra.integrated.map((row, n) => [row, n === 0 ? 1 : 10])) {
    const noise = 1 / Math.sqrt(6000 * copies * exact.dn_dy);
    expect(noise).toBeLessThan(0.006);
    expect(relative(observables[`dN_dy_${exact.species}`], copies * exact.dn_dy)).toBeLessThan(4 * noise);
    expect(relative(observables[`mean_pT_${exact.species}`], exact.mean_pt)).toBeLessThan(4 * noise);
    const { re, im } = tables.flow_vectors[exact.species];
    for (const n of [2, 3, 4]) {
      const angle = n * exact[`psi${n}`];
      expect(
        Math.hypot(re[n - 1] - exact[`v${n}`] * Math.cos(angle), im[n - 1] - exact[`v${n}`] * Math.sin(angle)),
      ).toBeLessThan(3 * noise);
    }
  }
  // The weights stand for a plain count in the middle of a long list.
  const wide = await sampled(gas, elements, { samples: 300, rapidity_range: 12 }, { grid });
  const etaOf = ({ p }) => Math.asinh(p[3] / Math.hypot(p[1], p[2]));
  const central = wide.hadrons.filter((hadron) => Math.abs(etaOf(hadron)) < 0.5);
  const noise = 1 / Math.sqrt(central.length);
  expect(relative(central.length / 300, observables.dNch_deta)).toBeLessThan(4 * noise);
  expect(
    relative(sum(central.map((hadron) => hadron.p[0] / Math.cosh(etaOf(hadron)))) / 300, observables.dET_deta),
  ).toBeLessThan(5 * noise);
  expect(hadrons.every(({ x }) => Math.abs(Math.atanh(x[3] / x[0])) <= 2)).toBe(true);
});
