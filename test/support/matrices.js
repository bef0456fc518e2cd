// Slow and obvious linear algebra, independent of the product's.
export const AXES = [0, 1, 2];
export const matrix = (at) => [
  [at(0, 0), at(0, 1), at(0, 2)],
  [at(1, 0), at(1, 1), at(1, 2)],
  [at(2, 0), at(2, 1), at(2, 2)],
];
export const identity = matrix((i, j) => Number(i === j));
export function dot(a, b) {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}
export const transpose = (a) => a[0].map((_, j) => a.map((row) => row[j]));
function product(a, b) {
  const result = [];
  for (const row of a) {
    const sums = [];
    for (let j = 0; j < b[0].length; j++) {
      let total = 0;
      for (let k = 0; k < row.length; k++) total += row[k] * b[k][j];
      sums.push(total);
    }
    result.push(sums);
  }
  return result;
}
export const times = (...factors) => factors.reduce(product);
export const act = (a, v) => a.map((row) => dot(row, v));
export const full = (s) => [
  [s[0], s[3], s[4]],
  [s[3], s[1], s[5]],
  [s[4], s[5], s[2]],
];
export const packed = (m) => [m[0][0], m[1][1], m[2][2], m[0][1], m[0][2], m[1][2]];
/** The space-space part of a 4x4 matrix. */
export const spatial = (m) => m.slice(1).map((row) => row.slice(1));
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
