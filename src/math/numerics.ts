export function range(count: number): number[] {
  const list: number[] = [];
  for (let i = 0; i + 1 <= count; i++) list.push(i);
  return list;
}
export const clamp = (x: number, low: number, high: number): number => Math.min(Math.max(x, low), high);

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** The root of an increasing function, by secants of bounded step from `guess`. */
export function findRoot(f: (x: number) => number, guess: number, longestStep = 1): number {
  let x = guess;
  let y = f(guess);
  let step = y > 0 ? -1e-3 : 1e-3;
  let low = Number.NEGATIVE_INFINITY;
  let high = Number.POSITIVE_INFINITY;
  for (let n = 0; n < 200 && Math.abs(step) > 1e-12 && y !== 0; n++) {
    if (y > 0) high = x;
    else low = x;
    if (!(x + step > low && x + step < high)) {
      step = Number.isFinite(high - low) ? (low + high) / 2 - x : -Math.sign(y) * longestStep;
    }
    const next = f(x + step);
    x += step;
    step = clamp((-next * step) / (next - y), -longestStep, longestStep) || 0;
    y = next;
  }
  return x;
}

/** Linear interpolation in ascending `xs`, constant beyond the ends. */
export function interpolate(xs: ArrayLike<number>, ys: ArrayLike<number>, x: number): number {
  let low = 0;
  let high = xs.length - 1;
  if (x <= xs[low]) return ys[low];
  if (x >= xs[high]) return ys[high];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if (xs[middle] > x) high = middle;
    else low = middle;
  }
  return ys[low] + ((ys[high] - ys[low]) * (x - xs[low])) / (xs[high] - xs[low]);
}

/** Gauss-Legendre nodes and weights on (0, 1). */
export function gaussLegendre(count: number): { x: number; weight: number }[] {
  return range(count).map((i) => {
    let z = -Math.cos((Math.PI * (i + 0.75)) / (count + 0.5));
    let slope = 1;
    for (let iteration = 0; iteration < 8; iteration++) {
      let before = 1;
      let p = z;
      for (let n = 2; n <= count; n++) [before, p] = [p, ((2 * n - 1) * z * p - (n - 1) * before) / n];
      slope = (count * (z * p - before)) / (z * z - 1);
      z -= p / slope;
    }
    return { x: (1 + z) / 2, weight: 1 / ((1 - z * z) * slope * slope) };
  });
}

/** Every list of `variables` exponents with a sum of at most `degree`; the last exponent varies fastest. */
export function exponents(variables: number, degree: number): number[][] {
  if (variables === 0) return [[]];
  return range(degree + 1).flatMap((first) => exponents(variables - 1, degree - first).map((rest) => [first, ...rest]));
}

const POWERS_OF_TEN = Array.from({ length: 23 }, (_, n) => Number(`1e${n}`));

/** To so many significant digits. A quotient of two exact numbers is the nearest float, and far quicker than text. */
export function rounded(x: number, digits: number): number {
  const scale = POWERS_OF_TEN[digits - 1 - Math.floor(Math.log10(Math.abs(x)))];
  const scaled = x * scale;
  const isClear = digits <= 10 && Math.abs(scaled - Math.round(scaled)) < 0.499;
  return isClear ? Math.round(scaled) / scale : x && Number(x.toPrecision(digits));
}

export const percent = (share: number): string => `${(100 * share).toPrecision(3)}%`;

/** The value that this share of them lies below; 0 if there is none. */
export const quantile = (values: ArrayLike<number>, share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)] ?? 0;

export const mean = (values: number[]): number => sum(values) / values.length;

export const columnOf = (rows: number[][], k: number): number[] => rows.map((row) => row[k]);
