// A massless gas at rest, to first order in a weak source that moves along x. Each Fourier mode of the periodic square is
// integrated by Runge and Kutta's rule:
//   d_t e = -i k g_L + S^0                       d_t g_T = -i k pi_T + S_T
//   d_t g_L = -i k (e / 3 + pi_L) + S_L          tau d_t pi_T = -pi_T - i k nu g_T
//   tau d_t pi_L = -pi_L - (4/3) i k nu g_L      with nu = eta / (E + P) and tau = 5 nu
import { range } from "../../src/math/numerics.js";

/** The five amplitudes at `time`, as real and imaginary parts in turn, for a source (1, v, 0) exp(-i kx (x0 + v t)). */
function mode(kx, ky, { nu, speed, from, time }) {
  const k = Math.hypot(kx, ky);
  const [along, across] = k > 0 ? [kx / k, -ky / k] : [1, 0];
  const rates = (y, t) => {
    const phase = -kx * (from + speed * t);
    const source = [Math.cos(phase), Math.sin(phase)];
    // -i k times amplitude n
    const slope = (n, part) => (part === 0 ? k * y[2 * n + 1] : -k * y[2 * n]);
    const out = new Array(10);
    for (const part of [0, 1]) {
      out[part] = slope(1, part) + source[part];
      out[2 + part] = slope(0, part) / 3 + slope(3, part) + speed * along * source[part];
      out[4 + part] = slope(4, part) + speed * across * source[part];
      out[6 + part] = ((4 / 3) * nu * slope(1, part) - y[6 + part]) / (5 * nu);
      out[8 + part] = (nu * slope(2, part) - y[8 + part]) / (5 * nu);
    }
    return out;
  };
  const steps = Math.ceil(time / 0.08);
  const h = time / steps;
  let y = new Array(10).fill(0);
  for (let n = 0; n < steps; n++) {
    const ahead = (rate, share) =>
      rates(
        y.map((x, i) => x + share * h * rate[i]),
        (n + share) * h,
      );
    const a = rates(y, n * h);
    const b = ahead(a, 0.5);
    const c = ahead(b, 0.5);
    const d = ahead(c, 1);
    y = y.map((x, i) => x + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return { energy: [y[0], y[1]], momentum: [0, 1].map((part) => along * y[2 + part] + across * y[4 + part]) };
}

/** The changes of T^00 and T^0x at (x, y), for a Gaussian source of `width` that gives `loss` per unit time. */
export function linearWake(problem) {
  const { side, width, loss } = problem;
  const most = Math.ceil((4.5 * side) / (2 * Math.PI * width));
  // The solution is even in y, and real.
  const modes = range(most).flatMap((i) =>
    range(most).map((j) => {
      const [kx, ky] = [i, j].map((n) => (2 * Math.PI * n) / side);
      const weight =
        (i > 0 ? 2 : 1) * (j > 0 ? 2 : 1) * (loss / side ** 2) * Math.exp(-0.5 * width ** 2 * (kx * kx + ky * ky));
      return { kx, ky, weight, ...mode(kx, ky, problem) };
    }),
  );
  const field = (name) => (x, y) =>
    modes.reduce(
      (total, m) =>
        total + m.weight * Math.cos(m.ky * y) * (m[name][0] * Math.cos(m.kx * x) - m[name][1] * Math.sin(m.kx * x)),
      0,
    );
  return { energy: field("energy"), momentum: field("momentum") };
}
