// What a configuration comes to, found without a device.

import { rowLayoutOf } from "../config/schema.js";
import { formatBytes } from "../errors.js";
import { axisNames, cellCount, cellVolume, centres, jacobian } from "../math/grid.js";
import { rounded } from "../math/numerics.js";
import { describeFrames } from "../observables/frame-lattice.js";
import { describeGrid, peakWarnings } from "../output/summary.js";
import { yieldToEventLoop } from "../platform/host.js";
import type { Prepared } from "../setup/setup.js";
import { prepare } from "../setup/setup.js";
import { deviceBytes } from "../solver/footprint.js";
import type { Task } from "./controls.js";

interface Totals {
  energy: number;
  peak: number;
  centroid: number[];
  estimated: boolean;
}

/** Reads every plane of the first state, so that a bad cell shows now. */
async function totalsOf({ initial, grid }: Prepared): Promise<Totals> {
  const [x, y, z] = [0, 1, 2].map((axis) => centres(grid, axis));
  const moments = [0, 0, 0];
  let total = 0;
  let peak = 0;
  let estimated = false;
  for (let k = 0; k < z.length; k++) {
    const plane = await initial.plane(k);
    estimated ||= Boolean(plane.estimated);
    for (let n = 0; n < plane.energy.length; n++) {
      const E = plane.energy[n];
      total += E;
      peak = Math.max(peak, E);
      moments[0] += E * x[n % x.length];
      moments[1] += E * y[Math.floor(n / x.length)];
      moments[2] += E * z[k];
    }
    await yieldToEventLoop();
  }
  const energy = total * jacobian(grid, initial.start) * cellVolume(grid);
  return { energy, peak, centroid: moments.map((moment) => (total > 0 ? moment / total : 0)), estimated };
}

export async function inspect({ config, source }: Task): Promise<{ lines: string[]; warnings: string[] }> {
  const prepared = await prepare(config, source);
  try {
    const { grid, medium, initial, notes } = prepared;
    const { energy, peak, centroid, estimated } = await totalsOf(prepared);
    const names = axisNames(grid);
    const about = estimated ? "very roughly " : "";
    const temperature = medium.temperature(peak);
    const { impact_parameter: b, participants } = initial.collision ?? {};
    const lines = [
      ...notes.map((note) => `read: ${note}`),
      describeGrid(prepared),
      `device memory: ${formatBytes(deviceBytes(cellCount(grid), { rows: rowLayoutOf(config), sources: config.source !== undefined }))}`,
      ...describeFrames(prepared.config, grid),
      `initial state: total energy ${about}${rounded(energy, 4)} GeV${grid.cells[2] > 1 ? "" : ` per unit ${names[2]}`}, peak temperature ${about}${rounded(temperature, 4)} GeV`,
      `centroid: ${centroid.map((value, axis) => `${names[axis]} = ${Number(value.toFixed(3))}`).join(", ")}`,
      ...(b === undefined
        ? []
        : [
            `collision: b = ${rounded(b, 3)} fm${participants === undefined ? "" : `, ${rounded(participants, 4)} participants`}`,
          ]),
      `medium: ${prepared.config.medium.eos}; freeze-out at T = ${prepared.config.freezeout.temperature} GeV, E = ${rounded(medium.energyAtTemperature(prepared.config.freezeout.temperature), 4)} GeV/fm^3`,
    ];
    return { lines, warnings: [...prepared.warnings, ...peakWarnings(temperature, prepared.config)] };
  } finally {
    prepared.initial.close?.();
  }
}
