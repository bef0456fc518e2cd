export type Vec3 = [number, number, number];
/** A symmetric 3x3 tensor as xx, yy, zz, xy, xz, yz. */
export type Symmetric = [number, number, number, number, number, number];
export type Matrix3 = [Vec3, Vec3, Vec3];

export const COMPONENTS = ["xx", "yy", "zz", "xy", "xz", "yz"] as const;
export const PAIRS = [
  [0, 0],
  [1, 1],
  [2, 2],
  [0, 1],
  [0, 2],
  [1, 2],
] as const;

export const vec3 = (at: (i: number) => number): Vec3 => [at(0), at(1), at(2)];
export const symmetric = (at: (i: number, j: number) => number): Symmetric => [
  at(0, 0),
  at(1, 1),
  at(2, 2),
  at(0, 1),
  at(0, 2),
  at(1, 2),
];
export const dot = (a: Vec3, b: Vec3): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
export const lorentzFactor = (u: Vec3): number => Math.sqrt(1 + dot(u, u));

export const toMatrix = (s: Symmetric): Matrix3 => [
  [s[0], s[3], s[4]],
  [s[3], s[1], s[5]],
  [s[4], s[5], s[2]],
];

export const apply = (s: Symmetric, v: Vec3): Vec3 => [
  s[0] * v[0] + s[3] * v[1] + s[4] * v[2],
  s[3] * v[0] + s[1] * v[1] + s[5] * v[2],
  s[4] * v[0] + s[5] * v[1] + s[2] * v[2],
];

/** sum_k values_k v^(k) v^(k)^T */
export const compose = (values: Vec3, [a, b, c]: Matrix3): Symmetric =>
  symmetric((i, j) => values[0] * a[i] * a[j] + values[1] * b[i] * b[j] + values[2] * c[i] * c[j]);

/** (1 + c u u^T) S (1 + c u u^T): a boost for c = 1/(1 + gamma), its inverse for c = -1/(gamma (1 + gamma)). */
export function stretch(s: Symmetric, u: Vec3, c: number): Symmetric {
  const su = apply(s, u);
  const usu = dot(u, su);
  const term = symmetric((i, j) => c * (u[i] * su[j] + su[i] * u[j]) + c * c * usu * u[i] * u[j]);
  return s.map((value, n) => value + term[n]) as Symmetric;
}

/** Jacobi rotations. Eigenvalues descend; `vectors[k]` belongs to `values[k]`. */
export function eigen(s: Symmetric): { values: Vec3; vectors: Matrix3 } {
  const a = toMatrix(s);
  const v = toMatrix([1, 1, 1, 0, 0, 0]);
  for (let sweep = 0; sweep < 12; sweep++) {
    for (const [p, q] of PAIRS.slice(3)) {
      if (Math.abs(a[p][q]) <= 1e-18 * (Math.abs(a[p][p]) + Math.abs(a[q][q]))) continue;
      const angle = 0.5 * Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q]));
      const c = Math.cos(angle);
      const n = Math.sin(angle);
      for (const m of [a, v]) {
        [m[p], m[q]] = [vec3((i) => c * m[p][i] + n * m[q][i]), vec3((i) => c * m[q][i] - n * m[p][i])];
      }
      for (const row of a) [row[p], row[q]] = [c * row[p] + n * row[q], c * row[q] - n * row[p]];
    }
  }
  const order = [0, 1, 2].sort((i, j) => a[j][j] - a[i][i]);
  return { values: vec3((k) => a[order[k]][order[k]]), vectors: order.map((k) => v[k]) as Matrix3 };
}

/**
 * The upper triangle of R in S = R^T R, stored like a symmetric tensor. Squared pivots stay at or above `least`;
 * with the default, a tensor that is not positive gives NaN.
 */
export function cholesky(s: Symmetric, least = Number.NEGATIVE_INFINITY): Symmetric {
  const xx = Math.sqrt(Math.max(s[0], least));
  const xy = s[3] / xx;
  const xz = s[4] / xx;
  const yy = Math.sqrt(Math.max(s[1] - xy * xy, least));
  const yz = (s[5] - xy * xz) / yy;
  return [xx, yy, Math.sqrt(Math.max(s[2] - xz * xz - yz * yz, least)), xy, xz, yz];
}

export const isPositive = (s: Symmetric): boolean => cholesky(s)[2] > 0;

/** Cell `i` of a field stored as (6, cells). */
export const symmetricAt = (field: ArrayLike<number>, cells: number, i: number): Symmetric => [
  field[i],
  field[cells + i],
  field[2 * cells + i],
  field[3 * cells + i],
  field[4 * cells + i],
  field[5 * cells + i],
];

export function inverse([xx, yy, zz, xy, xz, yz]: Symmetric): Symmetric {
  const adjugate = [
    yy * zz - yz * yz,
    xx * zz - xz * xz,
    xx * yy - xy * xy,
    xz * yz - xy * zz,
    xy * yz - xz * yy,
    xy * xz - xx * yz,
  ];
  const det = xx * adjugate[0] + xy * adjugate[3] + xz * adjugate[4];
  return adjugate.map((x) => x / det) as Symmetric;
}

/** S^-1 v */
export const solve = (s: Symmetric, v: Vec3): Vec3 => apply(inverse(s), v);

/** The Cartesian components of a four-velocity that is given in the Milne frame at `eta`. */
export const inLabFrame = (u: Vec3, eta: number): Vec3 => [
  u[0],
  u[1],
  lorentzFactor(u) * Math.sinh(eta) + u[2] * Math.cosh(eta),
];
