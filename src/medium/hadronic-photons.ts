// E dN / (d^4x d^3p) of hadronic matter, in GeV^-2 fm^-4, without baryon density. The fits are those of arXiv:1411.7012,
// for the rho's spectral function and pi pi bremsstrahlung; and of arXiv:1506.09205, for the pi rho omega system.

import { range, sum } from "../math/numerics.js";

/** The fits' range, in GeV. Above its temperatures the rate is the plasma's. */
export const PHOTON_TABLE = { firstT: 0.1, stepT: 0.005, temperatures: 17, stepE: 0.05, energies: 100 };

interface Fit {
  /** Each is a cubic in T. */
  coefficients: number[][];
  logarithm(energy: number, c: number[]): number;
}

const withPowers: Fit["logarithm"] = (E, c) => c[0] * E + c[1] + c[2] * E ** c[3] + c[4] * (E + c[5]) ** c[6];
const withPoles: Fit["logarithm"] = (E, c) => c[0] * E + c[1] + c[2] / (E + 0.2) + (c[3] ?? 0) / (E + 0.2) ** 2;

const FITS: Record<string, Fit> = {
  rho: {
    coefficients: [
      [-31.21, 353.61, -1739.4, 3105],
      [-5.513, -42.2, 333, -570],
      [-6.153, 57, -134.61, 8.31],
    ],
    logarithm: withPoles,
  },
  bremsstrahlung: {
    coefficients: [
      [-16.28, 62.45, -93.4, -7.5],
      [-35.54, 414.8, -2054, 3718.8],
      [0.7364, -10.72, 56.32, -103.5],
      [-2.51, 58.152, -318.24, 610.7],
    ],
    logarithm: (E, c) => c[0] + c[1] * E + c[2] * E * E + c[3] / (E + 0.2),
  },
  "pi rho -> gamma omega": {
    coefficients: [
      [-35.8991, 460.425, -2592.04, 5342.32],
      [-41.9725, 601.952, -3587.8, 7604.97],
      [0.740436, -16.7159, 133.526, -347.589],
      [2.00611, -3.79343, 29.3101, -72.8725],
      [-8.33046, 121.091, -801.676, 1712.16],
      [17.9029, -388.5, 2779.03, -6448.4],
      [-15.622, 340.651, -2483.18, 5870.61],
    ],
    logarithm: withPowers,
  },
  "rho omega -> gamma pi": {
    coefficients: [
      [-29.6866, 331.769, -1618.66, 2918.53],
      [-15.3332, 90.2225, -300.185, 428.386],
      [-7.35061, 109.288, -630.396, 1227.69],
      [-10.6044, 109.1, -500.718, 872.951],
    ],
    logarithm: withPoles,
  },
  "pi omega -> gamma rho": {
    coefficients: [
      [-29.4663, 291.356, -1301.27, 2102.12],
      [-45.081, 688.929, -4150.15, 8890.76],
      [-0.260076, 8.92875, -60.868, 136.57],
      [2.2663, -8.30596, 49.3342, -90.8501],
      [10.2955, -317.077, 2412.15, -6020.9],
      [3.12251, -47.5277, 222.61, -241.9],
      [-3.39045, 56.5927, -336.97, 622.756],
    ],
    logarithm: withPowers,
  },
};

/** Its logarithm, by T and then by E from one step on. */
export function hadronicPhotonTable(): Float32Array<ArrayBuffer> {
  const { firstT, stepT, temperatures, stepE, energies } = PHOTON_TABLE;
  return Float32Array.from(
    range(temperatures).flatMap((row) => {
      const T = firstT + row * stepT;
      const fits = Object.values(FITS).map(({ coefficients, logarithm }) => ({
        logarithm,
        c: coefficients.map((cubic) => sum(cubic.map((term, k) => term * T ** k))),
      }));
      return range(energies).map((n) =>
        Math.log(sum(fits.map(({ logarithm, c }) => Math.exp(logarithm((n + 1) * stepE, c))))),
      );
    }),
  );
}
