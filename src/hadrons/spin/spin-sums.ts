// Runs shaders/hadrons/spin/spin.wgsl.

import type { PolarisationSettings } from "../../config/polarisation.js";
import { PART } from "../../formats/surface-rows.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import { bound, compile, layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { unsigned } from "../../gpu/shader.js";
import { clamp, range } from "../../math/numerics.js";
import type { Matching } from "../gas/device-gas.js";
import { matchingConstants } from "../gas/device-gas.js";
import { hadronTask } from "../gas/matching.js";
import type { SurfaceIntegral } from "../gas/surface-integral.js";

/** In GeV. */
export const LAMBDA_MASS = 1.115683;
/** Momenta come in rings of this many evenly spaced azimuths, from 0. */
export const AZIMUTHS = 12;
const SPIN_SHARE = 256;
const SUMS = layoutOf("spin", "SpinSums");

export interface Momentum {
  pt: number;
  phi: number;
  y: number;
}

/** At one momentum: the integral of p.dSigma f, and that of it times 2 S^mu in the lab. */
export interface SpinSum {
  weight: number;
  spin: number[];
}

export interface SpinJob extends Matching {
  settings: PolarisationSettings;
  /** That of freeze-out. */
  energy: number;
}

/** For the Lambda and for its antiparticle, a sum at each momentum. `elements` is the size of the surface. */
export async function spinSums(
  elements: number,
  job: SpinJob,
  momenta: Momentum[],
  memory: Memory,
): Promise<SurfaceIntegral<SpinSum[][]>> {
  const { device, settings } = job;
  const constants = {
    ...matchingConstants(job),
    ...unsigned({ SPIN_SHARE }),
    LAMBDA_MASS,
    ISOTHERMAL: settings.shear === "isothermal",
    WITH_SHEAR: settings.shear !== "none",
  };
  // The kernel takes the first quarter of the azimuths. Neighbours share a rapidity, so that they skip the same elements.
  const quarter = momenta.filter((_, n) => n % AZIMUTHS < AZIMUTHS / 4);
  const rapidities = new Set(momenta.map(({ y }) => y)).size;
  const perRapidity = quarter.length / rapidities;
  const padded = 16 * Math.ceil(perRapidity / 16);
  const placeOf = (n: number): number => padded * Math.floor(n / perRapidity) + (n % perRapidity);
  const places = momenta.map((_, n) => {
    const [ring, azimuth] = [Math.floor(n / AZIMUTHS), n % AZIMUTHS];
    return 4 * placeOf((ring * AZIMUTHS) / 4 + (azimuth % (AZIMUTHS / 4))) + Math.floor((4 * azimuth) / AZIMUTHS);
  });
  const nodes = 4 * padded * rapidities;
  const packed = new Float32Array(nodes).fill(9);
  for (const [n, { pt, phi, y }] of quarter.entries())
    packed.set([pt * Math.cos(phi), pt * Math.sin(phi), Math.hypot(pt, LAMBDA_MASS), y], 4 * placeOf(n));
  const kernels = await Promise.all([
    compile(device, "spin", "findSources", { constants }),
    compile(device, "spin", "sumSpins", { constants }),
  ]);
  const most = clamp(elements, 1, PART);
  const own = {
    momenta: memory.storage("momenta", packed),
    sources: memory.storage("sources of spin", layoutOf("spin", "Source").bytes * most),
    spinSums: memory.storage("sums of spin", SUMS.bytes * nodes * Math.ceil(most / SPIN_SHARE)),
  };
  return {
    *add(count, resources, commands) {
      const [findSources, sumSpins] = kernels.map((kernel) => bound(kernel, { ...resources, ...own }));
      const task = hadronTask({ count, leastEnergy: 0.9999 * job.energy });
      commands.dispatch(findSources, task, count);
      commands.dispatch(sumSpins, task, (nodes / 4) * Math.ceil(count / SPIN_SHARE), (nodes * count) / 4);
      if (count === PART) yield;
    },
    async result() {
      const [bytes] = await DeviceQueue.on(device).run(() => [own.spinSums]);
      const partial = new Float32Array(bytes);
      const totals = new Float64Array(SUMS.stride * nodes);
      for (let n = 0; n < partial.length; n++) totals[n % totals.length] += partial[n];
      return [0, 1].map((side) =>
        places.map((n) => ({
          weight: totals[n * SUMS.stride + SUMS.offsets.weights + side],
          spin: range(4).map((mu) => totals[n * SUMS.stride + SUMS.offsets.spins + 4 * side + mu]),
        })),
      );
    },
  };
}
