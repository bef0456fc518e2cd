import { dispatchOnce } from "../../gpu/dispatch.js";
import { compile, layoutOf } from "../../gpu/kernel.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { range } from "../../math/numerics.js";
import { cholesky } from "../../math/tensor.js";
import type { SurfaceDistribution, SurfaceElements } from "../../observables/surface.js";
import { tensorAt } from "../../observables/surface.js";

/** `Bin` in shaders/hadrons/spectra/spectra.wgsl, without its rapidity. */
export type Bin = { charges: number[]; mass: number; pt: number; sign: number };

/** Per bin: the integral over phi of p.dSigma f, then of it times cos(n phi) and sin(n phi), n = 1 to 4. */
export const HARMONICS = 9;
const SHARE = 32;
/** Evaluations of f in one submission. */
const WORK = 2 ** 27;
/** Past this distance between y and a flow's own rapidity even massless particles have fallen by 1/cosh^2 = 2e-4. */
const RAPIDITY_REACH = 5;

function packEmitters(
  elements: SurfaceElements,
  { lambda, kappa, fugacity, potentials }: SurfaceDistribution,
  milne: boolean,
): Float32Array<ArrayBuffer> {
  const { stride, offsets } = layoutOf("spectra", "Emitter");
  const words = new Float32Array(stride * lambda.length);
  for (let n = 0, at = 0; n < lambda.length; n++, at += stride) {
    const factor = cholesky(tensorAt(kappa, n), 1e-12);
    for (let k = 0; k < 4; k++) {
      words[at + offsets.normal + k] =
        (fugacity[n] * elements.normal[4 * n + k]) / (k === 3 && milne ? elements.position[4 * n] : 1);
    }
    for (let k = 0; k < 3; k++) {
      words[at + offsets.u + k] = elements.velocity[3 * n + k];
      words[at + offsets.potentials + k] = potentials?.[3 * n + k] ?? 0;
      words[at + offsets.rDiagonal + k] = factor[k] / lambda[n];
      words[at + offsets.rMixed + k] = factor[k + 3] / lambda[n];
    }
    words[at + offsets.eta] = milne ? elements.position[4 * n + 3] : 0;
    words[at + offsets.perLambda] = 1 / lambda[n];
  }
  return words;
}

/** The emitters that can reach `rapidity`. */
function within(all: Float32Array<ArrayBuffer>, rapidity: number): Float32Array<ArrayBuffer> {
  const { stride, offsets } = layoutOf("spectra", "Emitter");
  const near = new Float32Array(all.length);
  let length = 0;
  for (let at = 0; at < all.length; at += stride) {
    if (Math.abs(rapidity - all[at + offsets.eta]) > RAPIDITY_REACH + Math.asinh(Math.abs(all[at + offsets.u + 2])))
      continue;
    for (let k = 0; k < stride; k++) near[length++] = all[at + k];
  }
  return near.subarray(0, length);
}

/** Adds these elements' share to `sums`, which has HARMONICS numbers for each rapidity and bin. */
export async function cooperFrye(
  device: GPUDevice,
  grid: Grid,
  elements: SurfaceElements,
  distribution: SurfaceDistribution,
  bins: Bin[],
  rapidities: number[],
  sums: Float64Array[],
): Promise<void> {
  const invariant = isBoostInvariant(grid);
  const kernel = await compile(device, "spectra", "integrateSpectra", {
    constants: { BOOST_INVARIANT: invariant, SHARE: `${SHARE}u` },
  });
  const [emitter, bin, harmonics] = ["Emitter", "Bin", "Harmonics"].map((name) => layoutOf("spectra", name));
  const places = [
    harmonics.offsets.all,
    ...range(4).map((n) => harmonics.offsets.cosines + n),
    ...range(4).map((n) => harmonics.offsets.sines + n),
  ];
  const all = packEmitters(elements, distribution, grid.coordinates === "milne");
  const portion = emitter.stride * SHARE * Math.ceil(WORK / (SHARE * bins.length * 24 * (invariant ? 12 : 2)));

  for (const [y, rapidity] of rapidities.entries()) {
    const packedBins = bin.packAll(bins.map((b) => ({ ...b, rapidity })));
    const near = invariant ? all : within(all, rapidity);
    for (let first = 0; first < near.length; first += portion) {
      const part = near.subarray(first, first + portion);
      const invocations = bins.length * Math.ceil(part.length / emitter.stride / SHARE);
      const partial = new Float32Array(
        await dispatchOnce(device, kernel, invocations, invocations * harmonics.bytes, (memory) => ({
          emitters: memory.storage("emitters", part),
          bins: memory.storage("bins", packedBins),
        })),
      );
      for (let i = 0; i < invocations; i++) {
        for (let h = 0; h < HARMONICS; h++)
          sums[y][(i % bins.length) * HARMONICS + h] += partial[i * harmonics.stride + places[h]];
      }
    }
  }
}
