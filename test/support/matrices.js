// Slow and obvious linear algebra, independent of the product's.
export const AXES = [0, 1, 2];
export const matrix = (at) => AXES.map((i) => AXES.map((j) => at(i, j)));
export const identity = matrix((i, j) => Number(i === j));
export const dot = (a, b) => a.reduce((total, x, i) => total + x * b[i], 0);
export const transpose = (a) => a[0].map((_, j) => a.map((row) => row[j]));
export const times = (...factors) =>
  factors.reduce((a, b) => a.map((row) => transpose(b).map((column) => dot(row, column))));
export const act = (a, v) => a.map((row) => dot(row, v));
export const full = (s) => [
  [s[0], s[3], s[4]],
  [s[3], s[1], s[5]],
  [s[4], s[5], s[2]],
];
export const packed = (m) => [m[0][0], m[1][1], m[2][2], m[0][1], m[0][2], m[1][2]];
export const trace = (m) => m[0][0] + m[1][1] + m[2][2];

/** The 4x4 boost that takes the rest frame to the four-velocity (gamma, u). */
export function boost(u) {
  const gamma = Math.sqrt(1 + dot(u, u));
  return [[gamma, ...u], ...AXES.map((i) => [u[i], ...AXES.map((j) => identity[i][j] + (u[i] * u[j]) / (1 + gamma))])];
}

/** T^{mu nu} */
export const energyMomentum = ({ E, u, P }) =>
  times(boost(u), [[E, 0, 0, 0], ...full(P).map((row) => [0, ...row])], boost(u));

export function exponential(m) {
  let [term, total] = [identity, identity];
  for (let n = 1; n < 30; n++) {
    term = times(term, m).map((row) => row.map((x) => x / n));
    total = matrix((i, j) => total[i][j] + term[i][j]);
  }
  return total;
}

export function randomRotation(random) {
  const a = AXES.map(() => 2 * random.uniform(-1, 1));
  return exponential([
    [0, -a[2], a[1]],
    [a[2], 0, -a[0]],
    [-a[1], a[0], 0],
  ]);
}

export const withEigenvalues = (values, rotation) =>
  packed(
    times(
      rotation,
      matrix((i, j) => (i === j ? values[i] : 0)),
      transpose(rotation),
    ),
  );

/** Gaussian elimination. */
export function solve(a, b) {
  const m = a.map((row, i) => [...row, b[i]]);
  for (let i = 0; i < m.length; i++) {
    for (let k = 0; k < m.length; k++) if (k !== i) m[k] = m[k].map((x, j, row) => x - (row[i] / m[i][i]) * m[i][j]);
  }
  return m.map((row, i) => row.at(-1) / row[i]);
}
