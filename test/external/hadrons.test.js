import { expect, test } from "vitest";
import { isHadron } from "../../src/formats/matter/hadron-state.js";
import { HadronGas } from "../../src/hadrons/gas/gas.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { builtInTable } from "../../src/hadrons/gas/multiplets.js";
import { clamp } from "../../src/math/numerics.js";
import { external, figure, readCsv, readJson, reference, relative } from "../support/data.js";
import { afterDecays, hadronDistribution, matchingOf, rowsOf, sampled, slowMoments } from "../support/hadrons.js";

const expected = readJson(reference("hadron-gas.json"));
const gasOf = (name) => loadGas({ table: external(`hadrons/pdg-${name}.dat`), widths: false });
const urqmd = await gasOf("urqmd");

test("the match on the device meets the reference", async () => {
  const errors = [];
  for (const { energy_density: E, pressures, at_unit_fugacity: free, at_fixed_lambda: fixed } of expected.matching) {
    const rows = rowsOf([{ E, P: [...pressures, 0, 0, 0] }]);
    // lambda is only ever held from above.
    const cases = [[{ ...free, fugacity: 1 }, 3], ...(fixed.fugacity > 1 ? [[fixed, fixed.lambda / 0.15]] : [])];
    for (const [{ lambda, a, fugacity }, lambdaLimit] of cases) {
      const found = await hadronDistribution(matchingOf(urqmd, { lambdaLimit }), rows);
      errors.push(
        relative(found.lambda[0], lambda),
        relative(found.fugacity[0], fugacity),
        ...a.map((x, k) => relative(1 / found.kappa[k], x)),
      );
    }
  }
  for (const { temperature, energy_density: E, pressure: P } of expected.equilibrium) {
    const found = await hadronDistribution(matchingOf(urqmd), rowsOf([{ E, P: [P, P, P, 0, 0, 0] }]));
    errors.push(relative(found.lambda[0], temperature), relative(found.kappa[0], 1));
  }
  expect(figure("hadron gas against the reference", Math.max(...errors))).toBeLessThan(1e-3);
});

test.each(expected.equilibrium)("densities and feed-down meet the reference at T = $temperature", async (point) => {
  const { densities } = slowMoments(urqmd, point.temperature);
  const element = {
    E: point.energy_density,
    P: [point.pressure, point.pressure, point.pressure, 0, 0, 0],
    normal: [1000, 0, 0, 0],
  };
  const samples = Math.round(400 / point.density);
  const { hadrons } = await sampled(urqmd, [element], { samples });
  for (const id of [211, 321, 2212]) {
    expect(relative(densities.get(id), point.direct[id])).toBeLessThan(1e-3);
    expect(relative(afterDecays(urqmd, densities, id), point.after_decays[id])).toBeLessThan(1e-3);
    const count = hadrons.filter((hadron) => Math.abs(hadron.id) === id).length;
    const error = figure(
      `sampled feed-down to ${id} at ${point.temperature}`,
      relative(count / (2000 * samples), point.after_decays[id]),
    );
    expect(error).toBeLessThan(5 / Math.sqrt(count));
  }
});

const listed = new Map(readCsv(external("hadrons/particle2026.csv")).map((row) => [row.ID, row]));
/** The poorly known hyperons have no official number. That file lacks them, and so do the three tables. */
const numbered = builtInTable().filter(({ id, baryon, strangeness }) => listed.has(id) || !(baryon && strangeness));

test("the built-in masses and charges are the Particle Data Group's", () => {
  for (const { id, name, mass, width, charge, spinStates } of numbered.filter(isHadron)) {
    const { Mass, Width, Charge } = listed.get(id);
    expect(relative(1000 * mass, Mass), name).toBeLessThan(1e-4);
    expect([3 * charge + 0, spinStates], name).toEqual([Charge, Math.abs(id) % 10]);
    if (Width > 1) expect(relative(1000 * width, Width), name).toBeLessThan(0.12);
  }
});

test.each([0.13, 0.15, 0.165])(
  "the numbered hadrons lie within a tenth of the three tables' range at T = %f",
  async (T) => {
    const describe = (gas) => {
      const { E, densities } = slowMoments(gas, T);
      return [E, ...[211, 321, 2212, 3122].map((id) => afterDecays(gas, densities, id))];
    };
    const others = (await Promise.all(["urqmd", "smash", "s95p"].map(gasOf))).map(describe);
    const ours = describe(new HadronGas(numbered, false));
    const outside = ours.map(
      (value, k) =>
        value / clamp(value, Math.min(...others.map((o) => o[k])), Math.max(...others.map((o) => o[k]))) - 1,
    );
    expect(
      Math.max(...figure(`built-in gas outside the tables' range at ${T}: E, pi, K, p, Lambda`, outside).map(Math.abs)),
    ).toBeLessThan(0.1);
  },
);

test("a published table's mistyped channels are named, and left out", async () => {
  expect((await gasOf("s95p")).warnings[0]).toMatch(/line \d+: .* does not conserve charge, and is left out/);
});
