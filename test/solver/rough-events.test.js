import { expect, test } from "vitest";
import { Random } from "../../src/math/random.js";
import { fieldsOn, figure } from "../support/data.js";
import { simulate } from "../support/gpu.js";

/** Narrow spots with sharp edges, no longitudinal pressure, and thin matter that flies outwards into a true vacuum. */
function roughEvent(seed, grid) {
  const random = new Random(seed);
  const spots = Array.from({ length: 12 }, () => ({
    at: [random.uniform(-1, 1), random.uniform(-1, 1)],
    width: random.uniform(0.06, 0.3),
    height: 10 ** random.uniform(0, 2),
  }));
  const speed = random.uniform(0.5, 3);
  return fieldsOn(grid, (x, y) => {
    const smooth = spots.reduce(
      (total, { at, width, height }) => total + height * Math.exp(-Math.hypot(x - at[0], y - at[1]) / width),
      0,
    );
    const E = smooth * Math.exp(random.uniform(-0.7, 0.7));
    if (E < 2e-3) return { E: 0 };
    const u = [x, y].map((along) => (speed * along * random.uniform(0.6, 1.4)) / (1 + E));
    return { E, u, P: [0.4 * E, 0.4 * E, 0.01 * E, 0, 0, 0] };
  });
}

test.each([1, 2, 3, 4, 5, 6])("the front into the vacuum is stable in rough event %i", async (seed) => {
  const grid = { cells: [96, 96, 1], spacing: [0.1, 0.1, 1] };
  const medium = { eta_over_s: [0.08, 0.16, 0.3][seed % 3] };
  const config = { grid, medium, time: { start: 0.4, end: 2.2 }, initial: { type: "fields" } };
  const simulation = await simulate(config, { fields: roughEvent(seed, grid) });
  await simulation.run();
  expect(figure("floor of a rough event", simulation.safeguards.added_energy_fraction)).toBeLessThan(1e-4);
  // The expansion along the beam only does work.
  const energies = simulation.history.map((row) => row.transverse_energy);
  expect(energies).toEqual(energies.toSorted((a, b) => b - a));
});
