import { afterAll } from "vitest";
import { listAdapters } from "../../src/hosts/node/adapters.js";
import "../../src/hosts/node/index.js";
import { checkConfig } from "../../src/config/parse.js";
import { Evolution } from "../../src/evolution/evolution.js";
import { Simulation } from "../../src/library/simulation.js";
import { host } from "../../src/platform/host.js";
import { prepare } from "../../src/setup/setup.js";

/** The default adapter. Importing this fails on a machine without one. */
export const gpu = await host().openGpu();
export const { device } = gpu;

const opened = [gpu];
const live = [];
afterAll(() => {
  for (const thing of live) thing.destroy();
  for (const one of opened) one.device.destroy();
});

export async function everyGpu() {
  const all = [];
  for (const { name } of await listAdapters()) all.push(await host().openGpu(name));
  opened.push(...all);
  return all;
}

export async function simulate(config, options = {}) {
  const simulation = await Simulation.create(config, { device, ...options });
  live.push(simulation);
  return simulation;
}

/** The layer below Simulation, for tests that set its tuning. */
export async function evolve(config, { fields, tuning, on = gpu } = {}) {
  const evolution = await Evolution.start(
    await prepare(checkConfig(config, "test", "."), "test", { fields }),
    on,
    tuning,
  );
  live.push(evolution.solver);
  return evolution;
}
