// Correlations of particles from different groups. Hadrons of one group may share a parent; those of two are independent.

/** A complex sum for each group, such as Q_n = sum w e^(i n phi); and over all groups. */
export interface GroupSums {
  re: number[];
  im: number[];
  totalRe: number;
  totalIm: number;
}

export const emptySums = (groups: number): GroupSums => ({
  re: ZEROS.slice(0, groups),
  im: ZEROS.slice(0, groups),
  totalRe: 0,
  totalIm: 0,
});
/** Copies of it are arrays of floats from the start, which is several times quicker than filling new ones. */
const ZEROS = Array.from({ length: 16 }, () => -0);

export function addToGroup(sums: GroupSums, group: number, re: number, im: number): void {
  sums.re[group % sums.re.length] += re;
  sums.im[group % sums.re.length] += im;
  sums.totalRe += re;
  sums.totalIm += im;
}

/** For up to 16 factors. Making these anew would take longer than most sums. */
const scratch = { re: new Float64Array(2 ** 16), im: new Float64Array(2 ** 16), own: new Float64Array(32) };

/** The real part of sum A_a B_b C_c ... over all choices of different groups a, b, c, ... */
function sumOverDistinct(factors: GroupSums[]): number {
  // Entry `taken` holds the sum for the factors whose bits it has, over the groups so far.
  const all = (1 << factors.length) - 1;
  const { re, im, own } = scratch;
  re.fill(0, 0, all + 1)[0] = 1;
  im.fill(0, 0, all + 1);
  for (let group = 0; group < factors[0].re.length; group++) {
    for (let k = 0; k < factors.length; k++) {
      own[2 * k] = factors[k].re[group];
      own[2 * k + 1] = factors[k].im[group];
    }
    for (let taken = all; taken > 0; taken--) {
      let real = re[taken];
      let imaginary = im[taken];
      for (let left = taken; left > 0; left &= left - 1) {
        const k = 31 - Math.clz32(left & -left);
        const others = taken ^ (1 << k);
        real += re[others] * own[2 * k] - im[others] * own[2 * k + 1];
        imaginary += re[others] * own[2 * k + 1] + im[others] * own[2 * k];
      }
      re[taken] = real;
      im[taken] = imaginary;
    }
  }
  return re[all];
}

/** The mean of a product over tuples from different groups; 0 where there is no such tuple. */
export function correlator(factors: GroupSums[], weights: GroupSums[]): number {
  const tuples = sumOverDistinct(weights);
  return tuples > 0 ? sumOverDistinct(factors) / tuples : 0;
}

/** The real part of sum A_a B_b^* over all different groups a and b. */
function sumOverPairs(a: GroupSums, b: GroupSums): number {
  let total = a.totalRe * b.totalRe + a.totalIm * b.totalIm;
  for (let group = 0; group < a.re.length; group++) total -= a.re[group] * b.re[group] + a.im[group] * b.im[group];
  return total;
}

/** The `correlator` of A and B^*, in closed form. */
export function pairCorrelator(a: GroupSums, b: GroupSums, weightOfA: GroupSums, weightOfB: GroupSums): number {
  const pairs = sumOverPairs(weightOfA, weightOfB);
  return pairs > 1e-9 * weightOfA.totalRe * weightOfB.totalRe ? sumOverPairs(a, b) / pairs : 0;
}

/** A root that keeps the sign, since noise can leave the estimate of a square below 0. */
export const signedRoot = (x: number, order = 2): number => Math.sign(x) * Math.abs(x) ** (1 / order);
