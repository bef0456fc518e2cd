import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../support/data.js";
import "../../src/hosts/node/index.js";
import { checkConfig } from "../../src/config/parse.js";
import { HBARC } from "../../src/index.js";
import { range } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { hotQcd } from "../../src/medium/equation-of-state.js";
import { viscosityAt } from "../../src/medium/transport.js";
import { buildMedium } from "../../src/setup/matter.js";
import { figure, fileWith, readCsv, reference, relative, worst } from "../support/data.js";
import { tabulated } from "../support/medium.js";
import { writeNeos } from "../support/neos.js";

const build = (medium) => buildMedium(checkConfig({ medium, initial: { type: "bjorken" } }, "test", "."), "test");
const qcd = await build({});

test("HotQCD quasiparticles meet the reference", () => {
  const errors = readCsv(reference("hotqcd-quasiparticles.csv")).flatMap(({ T, E, P, s, m, B, tau_eq }) => [
    relative(qcd.energyAtTemperature(T), E),
    relative(qcd.temperature(E), T),
    relative(qcd.pressure(E), P),
    relative(qcd.energyAtEntropy(s), E),
    relative(qcd.mass(E), m),
    Math.abs(qcd.bag(E) - B) / E,
    relative(1 / tabulated(qcd, E, 1, 0), tau_eq),
  ]);
  expect(figure("HotQCD quasiparticles", Math.max(...errors))).toBeLessThan(2e-5);
});

test("the QCD medium is causal and stable from vacuum to beyond 2 GeV", () => {
  expect(qcd.table.every(Number.isFinite)).toBe(true);
  for (const E of range(50).map((i) => 1e-9 * 2 ** i)) {
    expect(tabulated(qcd, E, 0, 1)).toBeGreaterThan(0.1);
    expect(tabulated(qcd, E, 0, 1)).toBeLessThan(1 / 3);
    expect(qcd.pressure(E) + qcd.bag(E)).toBeGreaterThan(0);
  }
  expect(qcd.temperature(1e-9 * 2 ** 49)).toBeGreaterThan(2);
});

test.each([
  ["boltzmann", 1],
  ["bose", Math.PI ** 4 / 90],
  ["fermi", (7 * Math.PI ** 4) / 720],
])("a massless %s gas has the Stefan-Boltzmann energy", async (statistics, factor) => {
  const gas = await build({ eos: "conformal", statistics, degeneracy: 16 });
  expect(
    relative(gas.energyAtTemperature(0.3), (factor * 3 * 16 * 0.3 ** 4) / (Math.PI ** 2 * HBARC ** 3)),
  ).toBeLessThan(1e-7);
});

test("viscosities as points, a kinked line and a peak", () => {
  expect(
    [0.1, 0.3, 0.9].map((T) =>
      viscosityAt(
        [
          [0.2, 0.1],
          [0.4, 0.3],
        ],
        T,
      ),
    ),
  ).toEqual([0.1, expect.closeTo(0.2), 0.3]);
  const line = { value: 0.1, kink_temperature: 0.2, slope_below: -1, slope_above: -0.5 };
  expect([0.1, 0.3, 1].map((T) => viscosityAt(line, T))).toEqual([0.2, expect.closeTo(0.05), 0]);
  const peak = { maximum: 0.1, peak_temperature: 0.2, width: 0.04, asymmetry: 0.5 };
  expect([0.18, 0.2, 0.26].map((T) => viscosityAt(peak, T))).toEqual([expect.closeTo(0.05), 0.1, expect.closeTo(0.05)]);
});

const rows = (change = (row) => row) =>
  range(300).map((i) => {
    const T = 0.06 + 0.003 * i;
    const { pressure, entropy } = hotQcd(T);
    return change([T * entropy - pressure, pressure, entropy, T]);
  });
const table = (content) =>
  build({
    eos: "table",
    file: fileWith(Array.isArray(content) ? content.map((row) => row.join(" ")).join("\n") : content),
  });

test("a noisy table is smoothed, so that dm/dE is not noise", async () => {
  const random = new Random(1);
  const medium = await table(rows((row) => row.map((x, k) => (k < 3 ? x * (1 + 1e-3 * random.normal()) : x))));
  for (const T of range(40).map((i) => 0.13 + 0.015 * i)) {
    const E = qcd.energyAtTemperature(T);
    expect(relative(medium.pressure(E), qcd.pressure(E))).toBeLessThan(3e-3);
    expect(Math.abs(tabulated(medium, E, 0, 3) - tabulated(qcd, E, 0, 3))).toBeLessThan(0.02);
  }
});

test("binary, three-column and titled tables give the same medium", async () => {
  const plain = await table(rows());
  const forms = [
    Buffer.from(Float64Array.from(rows().flat()).buffer),
    rows(([E, P, , T]) => [E, P, T]),
    [["e", "p", "s", "T"], ...rows().reverse()],
  ];
  for (const form of forms) expect(worst((await table(form)).table, plain.table)).toBe(0);
});

test("a table that no quasiparticle gas can match is refused with the temperature and the reason", async () => {
  await expect(table(rows(([E, P, s, T]) => [1.3 * E, 1.3 * P, 1.3 * s, T]))).rejects.toThrow(
    /at T = 0\.3\d+ GeV, s\/T\^3 = .* massless quasiparticles/,
  );
  await expect(table(rows(([E, P, , T]) => [T > 0.2 ? E / 2 : E, P, T]))).rejects.toThrow(
    /line 48: at T = 0.201.* does not rise/,
  );
  await expect(table(rows(([E, P, s, T]) => [E, P, T, s]))).rejects.toThrow(
    /s\/T\^3 = .* Are its columns in another order/,
  );
  await expect(table(Buffer.from(Float64Array.from(rows().flat()).buffer).subarray(0, 1000))).rejects.toThrow(
    /row 32.*cut off/,
  );
});

test("a folder of NEOS gives its own pressure and temperature, and a damaged one is refused by name", async () => {
  // A conformal table, with P = 5 T^4 / (hbar c)^3 at n = 0, that baryons cool and soften.
  const folder = scratch();
  const temperature = (E, n) => ((E * HBARC ** 3) / 15) ** 0.25 * (1 - (0.1 * n) / (E + 1));
  const quantities = {
    p: (E, n) => (E / 3) * (1 - (0.2 * n) / (E + 1)),
    t: temperature,
    mub: (E, n) => Math.min(n / (E + 1), 0.6),
  };
  writeNeos(folder, quantities);
  const build = () =>
    buildMedium(
      checkConfig({ initial: { type: "bjorken" }, medium: { eos: "neos", file: folder, baryons: true } }, "test", "."),
      "test",
    );
  const dense = await build();
  expect(relative(dense.pressure(1.5, 0.4), quantities.p(1.5, 0.4))).toBeLessThan(2e-3);
  expect(relative(dense.temperature(1.5, 0.4), temperature(1.5, 0.4))).toBeLessThan(2e-3);
  writeFileSync(join(folder, "neos2qs_t.dat"), "0 2\n0.1 1 40 100\n0.3 0.3\n");
  await expect(build()).rejects.toThrow(/neos2qs_t.dat: has 2 values, but its header says 4141/);
});
