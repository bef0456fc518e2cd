/** GeV fm */
export const HBARC = 0.1973269804;

export const STATISTICS = ["boltzmann", "bose", "fermi"] as const;
export type Statistics = (typeof STATISTICS)[number];

/** f_iso(x) = 1 / (exp(x) - sign) */
export const QUANTUM_SIGN: Record<Statistics, number> = { boltzmann: 0, bose: 1, fermi: -1 };

/** N = degeneracy / (2 pi hbar c)^3 */
export const phaseSpaceFactor = (degeneracy: number): number => degeneracy / (2 * Math.PI * HBARC) ** 3;

const TERMS = 200;

/**
 * The radial weights of the Q-functions and their derivatives in z up to `order`, as [W, U, W', U', ...].
 * For Boltzmann W = exp(-z) (z^2 + 3 z + 3) and U = exp(-z) (1 + z); quantum statistics sum n^-4 W(nz) and n^-2 U(nz).
 */
export function radialWeights(z: number, statistics: Statistics, order = 0): number[] {
  const out: number[] = new Array(2 * order + 2).fill(0);
  const sign = QUANTUM_SIGN[statistics];
  const terms = sign === 0 ? 1 : Math.min(TERMS, Math.ceil(36 / z));
  for (let n = 1; n <= terms; n++) {
    const x = n * z;
    // An alternating sum converges fast when its last term is halved.
    let factor = (n % 2 === 0 ? sign : 1) * (sign < 0 && n === TERMS ? 0.5 : 1) * Math.exp(-x);
    for (let k = 0; k <= order; k++) {
      out[2 * k] += (factor * (x * x + (3 - 2 * k) * x + (k - 1) * (k - 3))) / (n * n * n * n);
      out[2 * k + 1] += (factor * (x + 1 - k)) / (n * n);
      factor *= -n;
    }
  }
  if (sign > 0 && terms === TERMS) {
    // The rest of the Bose sum, as an integral over n.
    const n = TERMS + 0.5;
    let factor = Math.exp(-n * z);
    for (let k = 0; k <= order; k++) {
      out[2 * k] += (factor * (n * z + 1 - k)) / n ** 3;
      out[2 * k + 1] += factor / n;
      factor *= -n;
    }
  }
  return out;
}

/** An isotropic gas at z = m/T: energy density, pressure and F_12, each over N T^4. */
export function thermalMoments(z: number, statistics: Statistics): { energy: number; pressure: number; f12: number } {
  const step = 0.25;
  const moments = { energy: 0, pressure: 0, f12: 0 };
  for (let p = 40 + Math.sqrt(80 * z), ratio = Math.exp(-step); p > 1e-3; p *= ratio) {
    const e = Math.sqrt(p * p + z * z);
    const term = (4 * Math.PI * step * p * p * p * e) / (Math.exp(e) - QUANTUM_SIGN[statistics]);
    const v2 = (p * p) / (e * e);
    moments.energy += term;
    moments.pressure += (term * v2) / 3;
    moments.f12 += (term * v2 * v2) / 15;
  }
  return moments;
}
