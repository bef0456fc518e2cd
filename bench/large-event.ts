// A whole 3+1D event with its hadrons and all its files, split between the host and the device.

import { checkConfig } from "../src/config/parse.js";
import { sum } from "../src/math/numerics.js";
import type { DeviceKeeper } from "../src/run/device-keeper.js";
import { drive } from "../src/run/driver.js";
import { fingerprintOf } from "../src/setup/fingerprint.js";
import { prepare } from "../src/setup/setup.js";
import { countCalls } from "./calls.js";
import type { BenchOptions } from "./machine.js";
import { demand, Stopwatch } from "./timing.js";

export interface LargeEventFigures {
  cells: number[];
  surface_elements: number;
  seconds: number;
  cpu_seconds?: number;
  /** The seconds in which the device had nothing to do, and the others. */
  host_seconds: number;
  device_seconds: number;
  /** Where the device's threads can be told from the host's. A card takes no CPU time. */
  host_cpu_seconds?: number;
  device_cpu_seconds?: number;
}

const GRIDS = {
  tiny: { cells: [24, 24, 14], spacing: [1.2, 1.2, 1] },
  usual: { cells: [96, 96, 48], spacing: [0.3, 0.3, 0.3] },
  large: { cells: [170, 170, 75], spacing: [0.2, 0.2, 0.2] },
};

export async function measureLargeEvent(
  size: keyof typeof GRIDS,
  devices: DeviceKeeper,
  options: BenchOptions,
): Promise<LargeEventFigures> {
  const grid = GRIDS[size];
  const initial = {
    type: "glauber",
    impact_parameter: 7,
    seed: 5,
    ...(size === "tiny" && { nucleon_width: 1.2, eta_plateau: 0.5, eta_sigma: 1 }),
  };
  const config = checkConfig({ grid, initial, medium: { eta_over_s: 0.12 }, hadrons: {} }, "bench", ".");
  const fingerprint = await fingerprintOf(config);
  const store = options.folder.child("large");
  const gpu = await devices.get();
  store.create();
  let surface_elements = 0;
  const before = options.threadSeconds?.();
  const lap = new Stopwatch(options.cpuSeconds).start();
  const { host_seconds } = await countCalls(gpu.device, async () => {
    const { final, surface } = await drive({ store, prepare: () => prepare(config, "bench"), fingerprint }, devices);
    demand("the 3+1D event", Math.abs(final.energy_balance) + Number(!surface.closed), 5e-3);
    surface_elements = surface.elements;
  });
  const { wall, cpu } = lap();
  // Mesa does not name its threads, so they are taken to be the busiest, one for each core.
  const threads = [...(options.threadSeconds?.() ?? [])].map(([id, seconds]) => seconds - (before?.get(id) ?? 0));
  const device = gpu.software ? sum(threads.sort((a, b) => b - a).slice(0, options.machine.cores)) : 0;
  const isSplit = cpu !== undefined && (!gpu.software || (gpu.name === "llvmpipe" && threads.length > 0));
  for (const name of store.names()) store.remove(name);
  return {
    cells: grid.cells,
    surface_elements,
    seconds: wall,
    cpu_seconds: cpu,
    host_seconds,
    device_seconds: wall - host_seconds,
    ...(isSplit && { host_cpu_seconds: cpu - device, device_cpu_seconds: device }),
  };
}
