// A compiler that assumes that no value is NaN folds the device's check away.

import { expect, test } from "vitest";
import { CHECKS } from "../../bench/verdict.js";
import { shaders } from "../../src/generated/shaders.js";
import { fieldsOn } from "../support/data.js";
import { gpu, simulate } from "../support/gpu.js";

const honest = shaders.tensor;
shaders.tensor = honest.replace(/(fn nonFinite\(.*?\{).*/, "$1 return false; }");

test.each([0.2, 0])("the host ends a run that overflows, at eta/s = %d", async (eta_over_s) => {
  expect(shaders.tensor).not.toBe(honest);
  const grid = { coordinates: "cartesian", cells: [16, 1, 1], spacing: [0.01, 1, 1] };
  const fields = fieldsOn(grid, (x) => ({ E: x > 0.04 ? 1e38 : 1 }));
  const config = {
    grid,
    initial: { type: "fields" },
    medium: { eos: "conformal", eta_over_s },
    time: { start: 0, end: 1 },
  };
  const simulation = await simulate(config, { fields });
  await expect(simulation.run()).rejects.toThrow(/non-finite/);
  expect(simulation.steps).toBeLessThanOrEqual(16);
  expect(simulation.history.flatMap(Object.values).every(Number.isFinite)).toBe(true);
});

test("and one with a planted NaN", async () => {
  expect(await CHECKS.find(({ name }) => name.includes("NaN")).error(gpu, 3)).toBe(0);
});
