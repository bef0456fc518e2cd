const factorial = (n: number): number => (n > 1 ? n * factorial(n - 1) : 1);

/** A state |j m>. */
export interface Spin {
  j: number;
  m: number;
}

/** <j1 m1 j2 m2 | j m1 + m2>, by Racah's formula. */
function clebschGordan({ j: j1, m: m1 }: Spin, { j: j2, m: m2 }: Spin, j: number): number {
  const m = m1 + m2;
  const triangle = [j1 + j2 - j, j + j1 - j2, j + j2 - j1];
  if (Math.abs(m) > j || triangle.some((n) => n < 0 || !Number.isInteger(n))) return 0;
  const product = (list: number[]): number => list.reduce((total, n) => total * factorial(n), 1);
  let series = 0;
  for (let k = 0; k <= triangle[0]; k++) {
    const terms = [k, triangle[0] - k, j1 - m1 - k, j2 + m2 - k, j - j2 + m1 + k, j - j1 - m2 + k];
    if (terms.every((n) => n >= 0)) series += (-1) ** k / product(terms);
  }
  const norm = ((2 * j + 1) * product(triangle)) / factorial(j1 + j2 + j + 1);
  return series * Math.sqrt(norm * product([j + m, j - m, j1 + m1, j1 - m1, j2 + m2, j2 - m2]));
}

/** The weight of these charge states in a total isospin `j`. Every allowed intermediate isospin counts alike. */
export function isospinWeight([first, second, ...rest]: Spin[], j: number): number {
  if (!second) return Number(first.j === j);
  let weight = 0;
  for (let pair = Math.abs(first.j - second.j); pair <= first.j + second.j; pair++) {
    const amplitude = clebschGordan(first, second, pair);
    if (amplitude !== 0) weight += amplitude ** 2 * isospinWeight([{ j: pair, m: first.m + second.m }, ...rest], j);
  }
  return weight;
}
