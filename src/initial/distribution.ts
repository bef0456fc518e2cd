import { range } from "../math/numerics.js";
import { cholesky, compose, symmetricAt } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import { type MovingDistribution, momentsOnDevice } from "../method/kinetic-kernels.js";
import type { Plane } from "./initial-state.js";

/** E and P from per-cell (lambda, kappa), on the device. A cell with lambda = 0 is empty. */
export async function planeFromDistribution(
  device: GPUDevice | undefined,
  medium: Medium,
  lambda: ArrayLike<number>,
  kappa: ArrayLike<number>,
): Promise<Plane> {
  const n = lambda.length;
  if (!device) {
    const estimate = (l: number, i: number): number => {
      const [xx, yy, zz] = cholesky(symmetricAt(kappa, n, i));
      return l > 0 ? medium.energyAtTemperature(l) / (xx * yy * zz) : 0;
    };
    return { energy: Float64Array.from(lambda, estimate), estimated: true };
  }
  const filled = range(n).filter((i) => lambda[i] > 0);
  const plane = { energy: new Float64Array(n), pressureOverEnergy: new Float64Array(6 * n) };
  for (const i of filled) plane.energy[i] = 2 ** 10 * lambda[i] ** 4;
  // Quasiparticles: E = E_kinetic(m(E)) + B(E). In equilibrium the right side is stationary in E, so this converges fast.
  for (let round = 0, change = 1; change > 1e-5 && round < 40; round++) {
    change = 0;
    const given = (k: number): MovingDistribution => {
      const i = filled[k];
      return { lambda: lambda[i], kappa: symmetricAt(kappa, n, i), mass: medium.mass(plane.energy[i]), u: [0, 0, 0] };
    };
    await momentsOnDevice(device, medium, filled.length, given, (k, moments) => {
      const i = filled[k];
      const bagShare = medium.bag(plane.energy[i]) / plane.energy[i];
      const energy = Math.max(moments.energy, 1e-30) / (1 - bagShare);
      if (medium.definition.mass === undefined) change = Math.max(change, Math.abs(energy / plane.energy[i] - 1));
      plane.energy[i] = energy;
      for (const [c, p] of compose(moments.pressures, moments.axes).entries())
        plane.pressureOverEnergy[c * n + i] = p / energy - (c < 3 ? bagShare : 0);
    });
  }
  return plane;
}
