import { describe, expect, test } from "vitest";
import { matchBatch, moments, momentsBatch } from "../../src/index.js";
import { principalMoments } from "../../src/kinetic/moments.js";
import { range } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { eigen } from "../../src/math/tensor.js";
import { closureSource } from "../../src/method/closure-source.js";
import { figure, readJson, reference, relative, worst } from "../support/data.js";
import { device, everyGpu } from "../support/gpu.js";
import {
  energyMomentum,
  exponential,
  full,
  identity,
  matrix,
  packed,
  randomRotation,
  spatial,
  times,
  trace,
  transpose,
  withEigenvalues,
} from "../support/matrices.js";
import { probe } from "../support/probe.js";

const columns = (rows) => transpose(rows).flat();
const item = (field, n, i) => range(field.length / n).map((c) => field[c * n + i]);

/** alpha_min/alpha_max from 1 to 0.01 and m/lambda from 0 to 20, with the ends well represented. */
function sampleShape(random, massless) {
  const ratio = () => 0.01 ** Math.min(Math.max(random.uniform(-0.2, 1.1), 0), 1);
  const scale = Math.exp(random.uniform(-2, 1.5));
  const mhat = massless ? 0 : random.uniform() < 0.5 ? random.uniform(0, 20) : 20 * Math.exp(random.uniform(-8, 0));
  return { a: [1, ratio(), ratio()].sort((x, y) => y - x).map((r) => (scale * r) ** 2), mhat };
}

describe.each((await everyGpu()).map((gpu) => [gpu.name, gpu.device]))("on %s", (name, device) => {
  test("the eigen-decomposition reconstructs and is orthogonal to 5e-6", async () => {
    const random = new Random(2);
    const small = () => 10 ** random.uniform(-6, 0);
    const spectra = [
      () => [1, 1, 1],
      () => [1, 1, small()],
      () => [1, 1 - small(), 1 - small()],
      () => [1, small(), small()],
      () => [1, 1e-6, 1e-6],
      () => [1, 0.5 + small() / 1e3, 0],
      () => [1, -small(), random.uniform(-1, 1)],
      () => [0, 0, 0],
    ];
    const tensors = range(8000).map((n) => {
      const size = 10 ** random.uniform(-12, 12);
      return withEigenvalues(
        spectra[n % 8]().map((x) => x * size),
        n % 13 === 0 ? identity : randomRotation(random),
      ).map(Math.fround);
    });
    const body =
      "let e = eigen(Sym(given(0), given(1))); put(0, e.values); put(1, e.axes[0]); put(2, e.axes[1]); put(3, e.axes[2]);";
    const errors = (await probe(device, "eigen", body, tensors, 4)).map((out, n) => {
      const v = [out.slice(3, 6), out.slice(6, 9), out.slice(9)];
      const size = Math.max(...out.slice(0, 3).map(Math.abs)) || 1;
      const disorder = Math.max(out[1] - out[0], out[2] - out[1]) / size;
      return Math.max(
        worst(withEigenvalues(out, transpose(v)), tensors[n]) / size,
        worst(times(v, transpose(v)).flat(), identity.flat()),
        disorder,
      );
    });
    expect(figure(`eigen-decomposition on ${name}`, Math.max(...errors))).toBeLessThan(5e-6);
  });

  test.each([
    ["boltzmann", true, 1e-4],
    ["boltzmann", false, 1e-3],
    ["bose", false, 1e-3],
    ["fermi", false, 1e-3],
  ])("the closure of %s, massless %s, is good to %f of E", async (statistics, massless, tolerance) => {
    const random = new Random(3);
    const states = range(1500).map(() => {
      const { a, mhat } = sampleShape(random, massless);
      const m = principalMoments(a, mhat, statistics);
      return {
        given: [...m.pressures.map((p) => p / m.energy), massless ? 0 : Math.log(m.energy / mhat ** 4), 0, 0],
        f: m.f.map((x) => x / m.energy),
      };
    });
    const found = await probe(
      device,
      "closure",
      "let f = closure(given(0), given(1).x); put(0, f.d); put(1, f.o);",
      states.map((s) => s.given),
      2,
      { constants: { MASSIVE: !massless }, generated: closureSource(massless, statistics) },
    );
    expect(
      figure(
        `closure, ${massless ? "massless" : statistics}, on ${name}`,
        Math.max(...found.map((f, n) => worst(f, states[n].f))),
      ),
    ).toBeLessThan(tolerance);
  });

  test("the Taylor tables meet the reference moments", async () => {
    for (const row of readJson(reference("moments.json"))) {
      const m = await momentsBatch(device, { lambda: [row.lambda], kappa: row.kappa }, row);
      expect(
        worst([...m.energyDensity, ...m.pressure, ...m.F], [row.E, ...row.P, ...Object.values(row.F)]) / row.E,
      ).toBeLessThan(1e-4);
    }
  });
});

describe.each([
  ["boltzmann", 0],
  ["bose", 0],
  ["boltzmann", 0.7],
  ["bose", 0.7],
  ["fermi", 0.7],
])("%s at mass %f", (statistics, mass) => {
  const gas = { mass, degeneracy: 12, statistics };
  const random = new Random(4);
  const n = 600;
  const cells = range(n).map(() => {
    const { a, mhat } = sampleShape(random, mass === 0);
    const [lambda, kappa] = [
      mass === 0 ? random.uniform(0.1, 1) : mass / mhat,
      withEigenvalues(
        a.map((x) => 1 / x),
        randomRotation(random),
      ),
    ];
    return { lambda, kappa, u: range(3).map(() => random.uniform(-2, 2)), exact: moments(lambda, kappa, gas) };
  });

  test("the Taylor tables give moments to 1e-4 of E and each principal pressure to 1e-3", async () => {
    const out = await momentsBatch(
      device,
      {
        lambda: cells.map((c) => c.lambda),
        kappa: columns(cells.map((c) => c.kappa)),
        velocity: columns(cells.map((c) => c.u)),
      },
      gas,
    );
    const errors = cells.map(({ exact: { energyDensity: E, pressure: P, F }, u }, i) => {
      const T = energyMomentum({ E, u, P });
      const stress = packed(spatial(T));
      const rest =
        worst(
          [out.energyDensity[i], ...item(out.pressure, n, i), ...item(out.F, n, i)],
          [E, ...P, ...Object.values(F)],
        ) / E;
      return [
        Math.max(rest, worst(item(out.energyMomentum, n, i), [...T[0], ...stress]) / T[0][0]),
        Math.max(...eigen(P).values.map((p, k) => relative(out.principalPressures[k * n + i], p))),
      ];
    });
    const [ofEnergy, ofItself] = figure(
      `Taylor tables, ${statistics}, m = ${mass}`,
      transpose(errors).map((list) => Math.max(...list)),
    );
    expect(ofEnergy).toBeLessThan(1e-4);
    expect(ofItself).toBeLessThan(1e-3);
  });

  test("the matching on the device finds a distribution with the same moments", async () => {
    const out = await matchBatch(
      device,
      { energyDensity: cells.map((c) => c.exact.energyDensity), pressure: columns(cells.map((c) => c.exact.pressure)) },
      gas,
    );
    const errors = cells.map(({ exact, lambda }, i) => {
      const kappa = item(out.kappa, n, i);
      const back = moments(out.lambda[i], kappa, gas);
      expect(out.fugacity[i]).toBeLessThan(1.001);
      if (mass === 0) expect(trace(full(kappa))).toBeCloseTo(3, 5);
      if (mass / lambda > 1) expect(relative(out.lambda[i], lambda)).toBeLessThan(1e-3);
      return (
        worst(
          [back.energyDensity, ...back.pressure].map((x) => x * out.fugacity[i]),
          [exact.energyDensity, ...exact.pressure],
        ) / exact.energyDensity
      );
    });
    expect(figure(`matching, ${statistics}, m = ${mass}`, Math.max(...errors))).toBeLessThan(2e-4);
  });
});

test("the device flags a state with no solution, and still gives its moments", async () => {
  const [gas, pressure] = [{ mass: 1, degeneracy: 2 }, [20, 15, 2, 3, 0, 1]];
  const { lambda, kappa, fugacity } = await matchBatch(device, { energyDensity: [100], pressure }, gas);
  const back = moments(lambda[0], [...kappa], gas);
  expect(fugacity[0]).toBeGreaterThan(10);
  expect(
    worst(
      [back.energyDensity, ...back.pressure].map((x) => x * fugacity[0]),
      [100, ...pressure],
    ),
  ).toBeLessThan(0.01);
});

test.each([
  [0, 2e-4],
  [0.6, 2e-3],
])("the source term is exact streaming for random gradients with vorticity, m = %f", async (mass, tolerance) => {
  const random = new Random(5);
  const gas = { mass, degeneracy: 1 };
  const cases = range(100).map(() => {
    const G = matrix(() => random.uniform(-0.5, 0.5));
    const kappa = full(
      withEigenvalues(
        range(3).map(() => Math.exp(random.uniform(-1, 3))),
        randomRotation(random),
      ),
    );
    // kappa(t) = M^T kappa M with M = exp(G^T t).
    const at = (t) => {
      const M = exponential(matrix((i, j) => G[j][i] * t));
      return moments(0.4, packed(times(transpose(M), kappa, M)), gas);
    };
    const [{ energyDensity: E, pressure }, later, earlier] = [at(0), at(1e-4), at(-1e-4)];
    const logDensity = mass === 0 ? 0 : Math.log((E * (2 * Math.PI * 0.1973269804) ** 3) / mass ** 4);
    return {
      given: [...pressure.map((p) => p / E), ...transpose(G).flat(), logDensity, 0, 0],
      rate: later.pressure.map((p, i) => (p - earlier.pressure[i]) / (2e-4 * E)),
    };
  });
  const body = `let e = eigen(Sym(given(0), given(1)));
    let g = transpose(e.axes) * mat3x3f(given(2), given(3), given(4)) * e.axes;
    let gradient = Gradient(vec3f(g[0].x, g[1].y, g[2].z), vec3f(g[1].x, g[2].xy), vec3f(g[0].yz, g[1].z));
    let s = rotate(streaming(e.values, closure(e.values, given(5).x), gradient), e.axes);
    put(0, s.d); put(1, s.o);`;
  const found = await probe(
    device,
    ["eigen", "closure", "contraction"],
    body,
    cases.map((c) => c.given),
    2,
    { constants: { MASSIVE: mass > 0 }, generated: closureSource(mass === 0, "boltzmann") },
  );
  expect(
    figure(`source term against streaming, m = ${mass}`, Math.max(...found.map((s, n) => worst(s, cases[n].rate)))),
  ).toBeLessThan(tolerance);
});

test("batch calls name a bad cell and a wrong shape", async () => {
  const gas = { mass: 0, degeneracy: 1 };
  await expect(momentsBatch(device, { lambda: [0.3], kappa: [1, 1, -1, 0, 0, 0] }, gas)).rejects.toThrow(/cell 0/);
  await expect(matchBatch(device, { energyDensity: [1, 1], pressure: [1] }, gas)).rejects.toThrow(/need 12/);
});
