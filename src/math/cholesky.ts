// Symmetric positive matrices, by rows in one array. Only the lower triangle is read.

/** Replaces the matrix by L, with A = L L^T. Where it is not positive, that has NaN. */
export function factorise(a: Float64Array, n: number): Float64Array {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const sum = a[i * n + j] - dotOfRows(a, i * n, a, j * n, j);
      a[i * n + j] = i === j ? Math.sqrt(sum) : sum / a[j * n + j];
    }
  }
  return a;
}

/** Four sums at once do not wait for each other. */
export function dotOfRows(a: Float64Array, aAt: number, b: Float64Array, bAt: number, length: number): number {
  let first = 0;
  let second = 0;
  let third = 0;
  let fourth = 0;
  let k = 0;
  for (; k + 3 < length; k += 4) {
    first += a[aAt + k] * b[bAt + k];
    second += a[aAt + k + 1] * b[bAt + k + 1];
    third += a[aAt + k + 2] * b[bAt + k + 2];
    fourth += a[aAt + k + 3] * b[bAt + k + 3];
  }
  for (; k < length; k++) first += a[aAt + k] * b[bAt + k];
  return first + second + third + fourth;
}

/** L x */
export const timesLower = (l: Float64Array, x: Float64Array): number[] =>
  Array.from(x, (_, k) => dotOfRows(l, k * x.length, x, 0, k + 1));

/** Replaces x by L^-1 x. */
export function solveLower(l: Float64Array, x: Float64Array): Float64Array {
  const n = x.length;
  for (let i = 0; i < n; i++) x[i] = (x[i] - dotOfRows(l, i * n, x, 0, i)) / l[i * n + i];
  return x;
}

/** Replaces x by A^-1 x. */
export function solve(l: Float64Array, x: Float64Array): Float64Array {
  const n = x.length;
  solveLower(l, x);
  for (let i = n - 1; i >= 0; i--) {
    x[i] /= l[i * n + i];
    for (let k = 0; k < i; k++) x[k] -= l[i * n + k] * x[i];
  }
  return x;
}

/** A^-1, whole. */
export function inverse(l: Float64Array, n: number): Float64Array {
  // Row j has column j of L^-1, which begins on the diagonal.
  const columns = new Float64Array(n * n);
  for (let j = 0; j < n; j++)
    for (let i = j; i < n; i++)
      columns[j * n + i] = (Number(i === j) - dotOfRows(l, i * n + j, columns, j * n + j, i - j)) / l[i * n + i];
  const out = new Float64Array(n * n);
  for (let i = 0; i < n; i++)
    for (let j = 0; j <= i; j++) {
      out[i * n + j] = dotOfRows(columns, i * n + i, columns, j * n + i, n - i);
      out[j * n + i] = out[i * n + j];
    }
  return out;
}

/** ln det A / 2 */
export function halfLogDeterminant(l: Float64Array, n: number): number {
  let sum = 0;
  for (let i = 0; i < n; i++) sum += Math.log(l[i * n + i]);
  return sum;
}
