import { expect, test } from "vitest";
import { CHECKS, verdictOf } from "../../bench/verdict.js";
import { reflections } from "../../src/generated/reflections.js";
import { gpu } from "../support/gpu.js";

test("doctor's checks run every kernel of the product", async () => {
  const compiled = new Set();
  const { createComputePipelineAsync } = gpu.device;
  gpu.device.createComputePipelineAsync = (descriptor) => {
    compiled.add(descriptor.label);
    return createComputePipelineAsync.call(gpu.device, descriptor);
  };
  for (const check of CHECKS) expect(await verdictOf(check, gpu, 400)).toMatchObject({ passed: true });
  const ofProduct = Object.entries(reflections).filter(
    ([name]) => !["bench", "quadrature", "total-cross-sections", "slice", "view", "volume"].includes(name),
  );
  expect(ofProduct.flatMap(([, { entries }]) => Object.keys(entries)).filter((entry) => !compiled.has(entry))).toEqual(
    [],
  );
});

test("a device that never answers gives a verdict", async () => {
  const silent = { name: "silent", tolerance: 1, error: () => new Promise(() => {}) };
  expect(await verdictOf(silent, gpu, 0.01)).toMatchObject({ passed: false, hung: true });
});
