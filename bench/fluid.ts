import { checkConfig } from "../src/config/parse.js";
import type { ConfigInput } from "../src/config/schema.js";
import { Evolution } from "../src/evolution/evolution.js";
import { bytesOf, concatenate } from "../src/formats/files/bytes.js";
import type { Gpu } from "../src/gpu/device.js";
import type { InitialState, Plane } from "../src/initial/initial-state.js";
import type { Vec3 } from "../src/math/tensor.js";
import { prepare } from "../src/setup/setup.js";

export type Eos = "conformal" | "hotqcd";

export async function start(gpu: Gpu, config: ConfigInput, plane?: InitialState["plane"]): Promise<Evolution> {
  const prepared = await prepare(checkConfig(config, "bench", "."), "bench");
  return Evolution.start({ ...prepared, initial: plane ? { ...prepared.initial, plane } : prepared.initial }, gpu);
}

/** A lumpy, flowing, anisotropic fluid that fills the grid, and stays above freeze-out. */
export function fullGrid(gpu: Gpu, cells: Vec3, eos: Eos, baryons = false): Promise<Evolution> {
  const n = cells[0] * cells[1];
  const plane = (z: number): Plane => {
    const made = {
      energy: new Float32Array(n),
      velocity: new Float32Array(3 * n),
      pressureOverEnergy: new Float32Array(6 * n),
    };
    const trace = eos === "conformal" ? 1 : 0.88;
    for (let i = 0; i < n; i++) {
      const a = Math.sin(0.2 * (i % cells[0]) + 0.1 * z);
      const b = Math.cos(0.17 * Math.floor(i / cells[0]) - 0.13 * z);
      made.energy[i] = 60 + 25 * a * b;
      for (const [k, u] of [0.3 * b, 0.2 * a, 0.1 * a * b].entries()) made.velocity[k * n + i] = u;
      for (const [k, p] of [0.45 + 0.03 * a, 0.35 - 0.03 * a, 0.2, 0.04 * b, 0.03 * a, 0.02 * a * b].entries())
        made.pressureOverEnergy[k * n + i] = trace * p;
    }
    return baryons ? { ...made, baryons: made.energy.map((energy) => 3 * (energy / 60) ** 0.8) } : made;
  };
  return start(
    gpu,
    {
      grid: { cells, spacing: [0.1, 0.1, 0.1] },
      time: { start: 1, end: 1e4 },
      medium: { eos, baryons },
      initial: { type: "bjorken" },
    },
    plane,
  );
}

/** Evolves an event to its end, frees its cells, and gives the rows of its surface. */
export async function surfaceOfWhole(evolution: Evolution): Promise<Uint8Array<ArrayBuffer>> {
  try {
    const parts = [await evolution.solver.takeSurface()];
    while (!evolution.done) parts.push(await evolution.advance());
    return concatenate(parts.map(bytesOf));
  } finally {
    evolution.solver.destroy();
  }
}
