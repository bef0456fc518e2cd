// Runs shaders/hadrons/spectra/spectra.wgsl.

import { RunError } from "../../errors.js";
import { PART } from "../../formats/surface-rows.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import { bound, compile, layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import { unsigned } from "../../gpu/shader.js";
import { isBoostInvariant } from "../../math/grid.js";
import { clamp, range, sum } from "../../math/numerics.js";
import { type Matching, matchingConstants } from "../gas/device-gas.js";
import { hadronTask } from "../gas/matching.js";
import type { SurfaceIntegral } from "../gas/surface-integral.js";

/** `Bin` in the shader. */
export type Bin = { charges: number[]; mass: number; pt: number; rapidity: number; sign: number };

/** Per bin: the integral over phi of p.dSigma f, then of it times cos(n phi) and sin(n phi), n = 1 to 4. */
export const HARMONICS = 9;
const SHARE = 32;
/** Evaluations of f in one submission, and in the time of one update of a cell. */
const WORK = { submission: 2 ** 27, cell: 32 };

/** Its result has HARMONICS numbers for each bin. `elements` is the size of the surface. */
export async function cooperFrye(
  elements: number,
  matching: Matching,
  bins: Bin[],
  memory: Memory,
): Promise<SurfaceIntegral<Float64Array>> {
  const { device, grid } = matching;
  const constants = { ...matchingConstants(matching), ...unsigned({ SHARE }) };
  const kernels = await Promise.all(
    ["prepareSources", "integrateSpectra"].map((entry) => compile(device, "spectra", entry, { constants })),
  );
  const [source, bin, harmonics] = ["Source", "Bin", "Harmonics"].map((name) => layoutOf("spectra", name));
  const most = clamp(elements, 1, PART);
  const perElement = bins.length * 24 * (isBoostInvariant(grid) ? 12 : 2);
  const shares = Math.ceil(Math.min(WORK.submission / perElement, most) / SHARE);
  const own = {
    sources: memory.storage("sources of spectra", source.bytes * most),
    bins: memory.storage("bins", bin.packAll(bins)),
    sums: memory.storage("sums of spectra", harmonics.bytes * bins.length * shares),
  };
  const { all, cosines, sines } = harmonics.offsets;
  const places = [all, ...range(4).map((n) => cosines + n), ...range(4).map((n) => sines + n)];
  let hasBegun = false;
  return {
    *add(count, resources, commands) {
      const [prepare, integrate] = kernels.map((kernel) => bound(kernel, { ...resources, ...own }));
      commands.dispatch(prepare, hadronTask({ count }), count);
      for (let first = 0; first < count; first += shares * SHARE) {
        if (hasBegun) yield;
        hasBegun = true;
        const work = (perElement * Math.min(shares * SHARE, count - first)) / WORK.cell;
        commands.dispatch(integrate, hadronTask({ first, count }), bins.length * shares, work);
      }
    },
    async result() {
      const [bytes] = await DeviceQueue.on(device).run(() => [own.sums]);
      const partial = new Float32Array(bytes);
      const sums = new Float64Array(HARMONICS * bins.length);
      for (let i = 0; i < bins.length * shares; i++)
        for (let h = 0; h < HARMONICS; h++)
          sums[(i % bins.length) * HARMONICS + h] += partial[i * harmonics.stride + places[h]];
      if (!Number.isFinite(sum(sums)))
        throw new RunError("the spectra are not finite: the surface has a non-finite element");
      return sums;
    },
  };
}
