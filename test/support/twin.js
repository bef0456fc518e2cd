// The time step again in float64, slowly and obviously, with full matrices. It follows docs/equations.md, in 2+1D Milne coordinates.
import { closureTables } from "../../src/generated/closureTables.js";
import {
  DENSEST_TERMS,
  densestLeading,
  dilution,
  evaluate,
  MASSIVE_TERMS,
  MASSLESS_TERMS,
  massiveVariables,
  monomials,
  shapeVariables,
} from "../../src/kinetic/closure.js";
import { eigen } from "../../src/math/tensor.js";
import {
  AXES,
  act,
  boost,
  dot,
  energyMomentum,
  full,
  identity,
  matrix,
  packed,
  solve,
  spatial,
  times,
  trace,
  transpose,
  withEigenvalues,
} from "./matrices.js";
import { tabulated } from "./medium.js";

const FLOOR = 1e-7;
/** The sum of factor * matrix over the pairs. */
function mix(...terms) {
  const total = matrix(() => 0);
  for (const [factor, m] of terms) {
    for (let i = 0; i < 3; i++) for (let j = 0; j < 3; j++) total[i][j] += factor * m[i][j];
  }
  return total;
}
const outer = (a, b) => matrix((i, j) => a[i] * b[j]);
const add = (a, factor, b) => a.map((x, i) => x + factor * b[i]);

function thermodynamics(medium, E) {
  const at = (row, column) => tabulated(medium, E, row, column);
  return { p: at(0, 0), sound: at(0, 1), bag: at(0, 2), massSlope: at(0, 3), rate: at(1, 0), logDensity: at(1, 2) };
}

function closure(pressures, logDensity, resolution) {
  const k = pressures.map((x) => Math.max(x, 1e-7));
  const t = Math.min(k[0] + k[1] + k[2], 1 - 1e-6);
  const shape = shapeVariables(k);
  const basis = monomials(MASSLESS_TERMS, shape);
  const [a, b, c] = closureTables.massless.map((table, n) => evaluate(table, basis) * k[n === 0 ? 1 : 2]);
  const tables = closureTables.massive.boltzmann;
  const deficit =
    densestLeading(k.map((x) => (x * t) / (k[0] + k[1] + k[2]))) +
    evaluate(tables.densest[0], monomials(DENSEST_TERMS, shape)) -
    logDensity;
  const more = monomials(MASSIVE_TERMS[resolution], massiveVariables(k, dilution(deficit)));
  return full(
    [k[0] - a - b, k[1] - a - c, k[2] - b - c, a, b, c].map(
      (f, n) => t * (f + (1 - t) * k[[0, 1, 2, 1, 2, 2][n]] * evaluate(tables[resolution][n], more)),
    ),
  );
}

/** A cell is [ux, uy, uz, E, six of pi, P_eq / E]. */
const tensorOf = (c) =>
  energyMomentum({ E: c[3], u: c.slice(0, 3), P: c.slice(4, 10).map((pi, n) => c[3] * (pi + (n < 3 ? c[10] : 0))) });

/** The value at the face between `centre` and `near`. E is reconstructed as its fourth root. */
function atFace(cells, gainOf = (a, b) => (a + 2 * b) / 6) {
  if (cells[1] === cells[2]) return cells[1];
  const [far, centre, near] = cells.map((cell) => cell.with(3, cell[3] ** 0.25));
  const curvatures = [0, 1, 2, 3].map((n) => (far[n] - 2 * centre[n] + near[n]) / (n === 3 ? centre[n] : 1));
  const smoothness = Math.min(Math.max(2 - 4 * Math.hypot(...curvatures) ** 2, 0), 1);
  const face = centre.map((x, n) => {
    const [a, b] = [x - far[n], near[n] - x];
    const slack = n < 3 ? 1e-2 : n === 3 ? 5e-3 * x : 5e-4;
    const limit = a * b > 0 ? 0.9 * Math.sign(a) * Math.min(Math.abs(a), Math.abs(b)) : 0;
    return (
      x +
      (n < 4 ? smoothness : 1) *
        Math.min(Math.max(gainOf(a, b), Math.min(limit, 0) - slack), Math.max(limit, 0) + slack)
    );
  });
  return face.with(3, face[3] ** 4);
}

function hll(left, right, axis) {
  const c = Math.sqrt(Math.min(0.6 + 0.7 * Math.max(left[4 + axis], right[4 + axis], 0), 1));
  const v = [left, right].map((s) => s[axis] / Math.hypot(1, s[0], s[1], s[2]));
  const [fast, slow] = [
    Math.max(...v.map((x) => (x + c) / (1 + x * c)), 0),
    Math.min(...v.map((x) => (x - c) / (1 - x * c)), 0),
  ];
  const [L, R] = [tensorOf(left), tensorOf(right)];
  return L[0].map(
    (_, mu) => (fast * L[axis + 1][mu] - slow * R[axis + 1][mu] + fast * slow * (R[0][mu] - L[0][mu])) / (fast - slow),
  );
}

/** d_tau pi, with the acceleration that makes it agree with d_tau T^{tau mu}. */
function stressRate(medium, cell, start, du, advection, densityRate, tau, h, resolution) {
  const [u, E, pi] = [cell.slice(0, 3), cell[3], full(cell.slice(4, 10))];
  const { p, sound, bag, massSlope, rate, logDensity } = thermodynamics(medium, E);
  const [gamma, L] = [boost(u)[0][0], spatial(boost(u))];
  const [P, K] = [mix([1, pi], [p, identity]), mix([1, pi], [p + bag, identity])];
  const { values, vectors: V } = eigen(packed(K));
  const f = closure(
    values.map((x) => x / (1 - bag)),
    logDensity,
    resolution,
  );
  const contract = (G) => {
    const g = times(V, G, transpose(V));
    return times(
      transpose(V),
      matrix(
        (i, j) =>
          (1 - bag) *
          (i === j
            ? dot(
                f[i],
                AXES.map((l) => g[l][l]),
              )
            : f[i][j] * (g[i][j] + g[j][i])),
      ),
      V,
    );
  };
  const response = mix(
    [massSlope, K],
    [-massSlope, contract(identity)],
    [sound - massSlope * (1 - 3 * p - 4 * bag), identity],
    [1, pi],
  );
  const G0 = times(
    L,
    matrix((i, n) => du[i][n] + (i === 2 && n === 2 ? gamma / tau : 0)),
    mix([1, identity], [-1 / (gamma * (1 + gamma)), outer(u, u)]),
  );
  const turn = (c) =>
    mix(
      [1, times(pi, outer(u, c))],
      [-1, times(pi, outer(c, u))],
      [-1, times(outer(u, c), pi)],
      [1, times(outer(c, u), pi)],
    );
  const c0 = act(transpose(du), u).map((x, i) => x / (1 + gamma) + (i === 2 ? u[2] / tau : 0));
  const x = (h * rate) / gamma;
  const Y = act(boost(u.map((c) => -c)), densityRate).map((y) => y / E);

  const attempt = (w) => {
    const G = mix([1, G0], [1, outer(u, w)]);
    const thomas = turn(act(L, w).map((a) => (gamma * a) / (1 + gamma)));
    const change = mix(
      [-trace(G), K],
      [-1, times(K, G)],
      [-1, transpose(times(K, G))],
      [1, contract(G)],
      [trace(G) + trace(times(P, G)), response],
      [-1, advection],
      [-1, turn(c0)],
      [-1, thomas],
      [-rate, start],
    );
    const dPi = mix([-Math.expm1(-x) / (x * gamma), change]);
    const enthalpy = add(w, 1, act(P, w));
    const dP = mix([1, dPi], [1 / gamma, thomas], [(Y[0] - dot(u, enthalpy)) / gamma, mix([1, pi], [sound, identity])]);
    return { dPi, residual: add(add(act(dP, u), gamma, enthalpy), -1, Y.slice(1)) };
  };
  const atRest = attempt([0, 0, 0]).residual;
  return attempt(solve(transpose(identity.map((w) => add(atRest, -1, attempt(w).residual))), atRest)).dPi;
}

function nearestAllowed(k) {
  const shifted = (s) => k.map((x) => Math.min(Math.max(x - s, 1e-5), 0.9));
  let [low, high] = [0, Math.max(k[0], 1)];
  for (let n = 0; n < 80; n++)
    [low, high] = dot(shifted((low + high) / 2), [1, 1, 1]) > 1 ? [(low + high) / 2, high] : [low, (low + high) / 2];
  return shifted(low);
}

function recover(medium, density, deviation, near) {
  const vacuum = { cell: [0, 0, 0, FLOOR, 0, 0, 0, 0, 0, 0, thermodynamics(medium, FLOOR).p], total: FLOOR };
  if (density[0] < FLOOR) return vacuum;
  const m = density.slice(1).map((x) => x / Math.max(density[0], Math.hypot(...density.slice(1)) / 0.999));
  let { p, bag } = thermodynamics(medium, Math.max((density[0] * near[3]) / tensorOf(near)[0][0], 1e-9));
  const { values, vectors } = eigen(packed(deviation));
  const k = values.map((x) => (x + p + bag) / (1 - bag));
  const outside = k[2] < 1e-5 || k[0] > 0.9 || k[0] + k[1] + k[2] > 1.00001;
  const pi = outside
    ? withEigenvalues(
        nearestAllowed(k).map((x) => x * (1 - bag) - p - bag),
        transpose(vectors),
      )
    : packed(deviation);
  let [u, E, shift] = [undefined, undefined, 1];
  for (let round = 0; round < 8; round++) {
    const P = mix([1, full(pi)], [p, identity]);
    const along = solve(mix([1, P], [shift, identity]), m);
    const n = along.map((x) => x / (Math.hypot(...along) || 1));
    const [mn, pnn] = [dot(m, n), dot(n, act(P, n))];
    const v = (2 * mn) / (1 + pnn + Math.sqrt((1 + pnn) ** 2 - 4 * pnn * mn * mn));
    const gamma = 1 / Math.sqrt(1 - v * v);
    [u, E, shift] = [n.map((x) => gamma * v * x), density[0] * (1 - mn * v), gamma * (1 + pnn) - pnn];
    if (E < 1.01 * FLOOR) return vacuum;
    ({ p } = thermodynamics(medium, E));
  }
  return { cell: [...u, E, ...pi, p], total: density[0] };
}

function stage({ cells: [nx, ny], spacing }, medium, base, state, from, tau, h, resolution) {
  const cellAt = (x, y) => state[Math.min(Math.max(y, 0), ny - 1) * nx + Math.min(Math.max(x, 0), nx - 1)].cell;
  const known = new Map();
  /** The face between (x, y) and the next cell along `axis`. */
  const face = (x, y, axis) => {
    const key = `${x} ${y} ${axis}`;
    if (!known.has(key)) {
      const [a, b, c, d] = [-1, 0, 1, 2].map((s) => (axis === 0 ? cellAt(x + s, y) : cellAt(x, y + s)));
      const [left, right] = [atFace([a, b, c]), atFace([d, c, b])];
      known.set(key, { left, right, flux: hll(left, right, axis) });
    }
    return known.get(key);
  };
  /** In the first stage a cell takes its own two faces, on a straight line through it. */
  const ownFace = (x, y, axis, side) => {
    const cells = [-side, 0, side].map((s) => (axis === 0 ? cellAt(x + s, y) : cellAt(x, y + s)));
    const own = cells[0] === cells[1] ? cells[1] : atFace(cells, (a, b) => (a + b) / 4);
    return { left: own, right: own, flux: tensorOf(own)[axis + 1] };
  };
  return state.map(({ cell }, i) => {
    const [x, y] = [i % nx, Math.floor(i / nx)];
    const T = tensorOf(cell);
    let [rate, advection] = [[-T[3][3] / tau, 0, 0, -T[0][3] / tau], mix()];
    const du = mix();
    for (const axis of [0, 1]) {
      const [behind, ahead] =
        state === base
          ? [ownFace(x, y, axis, -1), ownFace(x, y, axis, 1)]
          : [axis === 0 ? face(x - 1, y, 0) : face(x, y - 1, 1), face(x, y, axis)];
      const [fromBehind, fromAhead] = ["left", "right"].map((side) => add(ahead[side], -1, behind[side]));
      rate = add(rate, -1 / spacing[axis], add(ahead.flux, -1, behind.flux));
      du[axis] = AXES.map((n) => (fromBehind[n] + fromAhead[n]) / (2 * spacing[axis]));
      advection = mix(
        [1, advection],
        [cell[axis] / spacing[axis], full((cell[axis] > 0 ? fromBehind : fromAhead).slice(4))],
      );
    }
    const density = add(
      tensorOf(base[i].cell)[0]
        .with(0, base[i].total)
        .map((U) => U * from),
      h * tau,
      rate,
    ).map((U) => U / (from + h));
    if (density[0] < FLOOR) return recover(medium, density);
    const start = full(base[i].cell.slice(4));
    const dPi = stressRate(medium, cell, start, du, advection, add(rate, -1 / tau, T[0]), tau, h, resolution);
    return recover(medium, density, mix([1, start], [h, dPi]), cell);
  });
}

/** Evolves energy densities at rest through the times in `steps`. Returns each cell's T^{mu nu}, E and pi. */
export function evolveTwin(grid, medium, energies, steps) {
  let state = Array.from(energies, (E) => recover(medium, [E, 0, 0, 0], mix(), [0, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0]));
  for (let n = 1; n < steps.length; n++) {
    const [tau, h] = [steps[n - 1], steps[n] - steps[n - 1]];
    state = stage(
      grid,
      medium,
      state,
      stage(grid, medium, state, state, tau, tau, h / 2, "coarse"),
      tau,
      tau + h / 2,
      h,
      "fine",
    );
  }
  return state.map(({ cell }) => ({
    T: tensorOf(cell),
    E: cell[3],
    P: cell.slice(4, 10).map((pi, n) => pi + (n < 3 ? cell[10] : 0)),
  }));
}
