import { expect, test } from "vitest";
import { range, sum } from "../../src/math/numerics.js";
import { Random } from "../../src/math/random.js";
import { fieldsOn, figure } from "../support/data.js";
import { simulate } from "../support/gpu.js";

/** Narrow spots in a thin halo, as IP-Glasma has them; and at the edge of the box, cells of any density and speed. */
function roughEvent(seed, grid) {
  const random = new Random(seed);
  const spots = range(8).map(() => [
    random.uniform(-0.8, 0.8),
    random.uniform(-0.8, 0.8),
    10 ** random.uniform(0, 1.3),
  ]);
  return fieldsOn(grid, (x, y) => {
    if (x < -2.8 && Math.abs(y) < 1.5 && random.uniform() < 0.7) {
      const [gamma, angle] = [10 ** (3.5 * random.uniform() ** 4), random.uniform(0, 2 * Math.PI)];
      return {
        E: 10 ** random.uniform(-2, 0.7) / gamma ** 2,
        u: [gamma * Math.cos(angle), gamma * Math.sin(angle), 0],
      };
    }
    const E =
      sum(spots.map(([x0, y0, height]) => height * Math.exp(-Math.hypot(x - x0, y - y0) / 0.15))) *
      10 ** random.uniform(-0.2, 0.2);
    return E < 1e-6 ? { E: 0 } : { E, u: [random.uniform(-0.4, 0.4), random.uniform(-0.4, 0.4), 0] };
  });
}

test.each([1, 2, 3, 4, 5, 6])("the front into the vacuum is stable in rough event %i", async (seed) => {
  const grid = { cells: [96, 96, 1], spacing: [0.078, 0.078, 1] };
  const medium = { eta_over_s: [0.08, 0.16, 0.3][seed % 3] };
  const config = { grid, medium, time: { start: 0.4, end: 2.2 }, initial: { type: "fields", pl_over_pt: 0 } };
  const simulation = await simulate(config, { fields: roughEvent(seed, grid) });
  await simulation.run();
  expect(figure("floor of a rough event", simulation.safeguards.added_energy_fraction)).toBeLessThan(1e-4);
  // An instability would pile matter up. The energy may grow, since the fast cells at the edge draw matter in.
  const peaks = simulation.history.map((row) => row.max_energy_density);
  expect(Math.max(...peaks.slice(1))).toBeLessThan(peaks[0]);
});
