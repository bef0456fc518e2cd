import { gubserFlow } from "../../src/initial/gubser-flow.js";
import { act, boost, energyMomentum, packed, spatial, times, transpose } from "./matrices.js";

/** The flow of reference/gubser.csv. The tests check it against that table before they lean on it. */
export const flow = gubserFlow({ q: 1, t_hat: 0.04, rho: -5 }, 0.2);
export const GUBSER_MEDIUM = { eos: "conformal", degeneracy: 45, eta_over_s: 0.2 };

export function gubserAt(tau, x, y) {
  const r = Math.hypot(x, y) || 1e-30;
  const { temperature, radialFlow, plOverE } = flow(tau, r);
  const E = (3 * 45 * temperature ** 4) / (Math.PI ** 2 * 0.1973269804 ** 3);
  const pt = (E * (1 - plOverE)) / 2;
  return { E, u: [(radialFlow * x) / r, (radialFlow * y) / r, 0], P: [pt, pt, E * plOverE, 0, 0, 0] };
}

const alongZ = (rapidity) => boost([0, 0, Math.sinh(rapidity)]);

/** The same flow taken at L x + (0.5, 0, 0, 0), as in reference/gubser-moved.csv. */
export function movedGubserAt(tau, x, y, eta) {
  const [t, X, Y, Z] = act(boost([0.2, -0.15, 0.1]), [tau * Math.cosh(eta), x, y, tau * Math.sinh(eta)]);
  const there = gubserAt(Math.sqrt((t + 0.5) ** 2 - Z * Z), X, Y);
  const back = times(alongZ(-eta), boost([-0.2, 0.15, -0.1]), alongZ(Math.atanh(Z / (t + 0.5))));
  const u = act(back, boost(there.u)[0]).slice(1);
  const toRest = times(boost(u.map((c) => -c)), back);
  const T = times(toRest, energyMomentum(there), transpose(toRest));
  return { E: there.E, u, P: packed(spatial(T)) };
}
