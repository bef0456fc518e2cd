import { exponents, range } from "../math/numerics.js";
import { radialWeights, type Statistics } from "./statistics.js";

/** Expansion points first + i * spacing, i < count. */
export interface Lattice {
  first: number;
  spacing: number;
  count: number;
}

/**
 * Taylor series of the logarithms of I_k = INT t^(-1/2) W R r_k / W(mhat) and J = INT t^(-1/2) U R / U(mhat), where
 * t = y a_1 and a_1 is the largest a_k. The variables are ln(a_2/a_1), ln(a_3/a_1), ln(mhat^2 / (a_1 (mhat + 3))) and
 * ln mhat. Logarithms are asymptotically linear in these, so one spacing serves from isotropy to a needle.
 */
export interface TaylorTables {
  order: number;
  ratio: Lattice;
  velocity: Lattice;
  mass: Lattice;
  /** Indexed by velocity point, mass point, pair of ratio points (i_2 <= i_3), term, and (I_1, I_2, I_3, J). */
  coefficients: Float32Array<ArrayBuffer>;
}

const ORDER = 6;
const STEP = 0.7;
/** Of each expansion in its four variables. */
export const TAYLOR_TERMS = exponents(4, ORDER).length;

/** Truncated power series in several variables. */
class Algebra {
  readonly terms: number[][];
  /** Triples (a, b, product), with the products in the order of `terms`. */
  private readonly products: Int32Array;
  private readonly degrees: number[];

  constructor(variables: number) {
    this.terms = exponents(variables, ORDER);
    this.degrees = this.terms.map((term) => term.reduce((a, b) => a + b));
    const keys = this.terms.map((term) => term.reduce((key, power) => key * 16 + power, 0));
    const index = new Map(keys.map((key, i) => [key, i]));
    const triples: number[] = [];
    keys.forEach((key, c) => {
      for (let a = 0; a <= c; a++) {
        const b = index.get(key - keys[a]);
        if (b !== undefined) triples.push(a, b, c);
      }
    });
    this.products = Int32Array.from(triples);
  }

  multiply(x: Float64Array, y: Float64Array): Float64Array {
    const out = new Float64Array(x.length);
    const p = this.products;
    for (let i = 0; i < p.length; i += 3) out[p[i + 2]] += x[p[i]] * y[p[i + 1]];
    return out;
  }

  /** sum_k taylor[k] (x - x_0)^k */
  compose(taylor: number[], x: Float64Array): Float64Array {
    const offset = Float64Array.from(x).fill(0, 0, 1);
    let out: Float64Array = new Float64Array(x.length);
    for (let k = ORDER; k >= 0; k--) {
      out = this.multiply(out, offset);
      out[0] += taylor[k];
    }
    return out;
  }

  power(x: Float64Array, exponent: number): Float64Array {
    const taylor = [x[0] ** exponent];
    for (let k = 1; k <= ORDER; k++) taylor.push((taylor[k - 1] * (exponent - k + 1)) / (k * x[0]));
    return this.compose(taylor, x);
  }

  /** From x D(ln x) = D x, where D multiplies each term by its degree. */
  log(x: Float64Array, out: Float64Array): void {
    const { products: p, degrees } = this;
    out[0] = 0;
    for (let i = 3, total = 0; i < p.length; i += 3) {
      const c = p[i + 2];
      if (p[i] !== c) total += out[p[i]] * x[p[i + 1]];
      else {
        out[c] = (degrees[c] * x[c] - total) / x[0];
        total = 0;
      }
    }
    for (let c = 1; c < out.length; c++) out[c] /= degrees[c];
    out[0] = Math.log(x[0]);
  }
}

const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
const pointsOf = (lattice: Lattice): number[] => range(lattice.count).map((i) => lattice.first + i * lattice.spacing);

/** The series of W(z)/W(mhat) and U(z)/U(mhat) in (s, u), at z^2 = mhat^2 + exp(s) (mhat + 3) t and mhat = exp(u). */
function radialSeries(algebra: Algebra, s: number, u: number, statistics: Statistics): (t: number) => Float64Array[] {
  const exponential = (a: number, b: number): Float64Array =>
    Float64Array.from(
      algebra.terms,
      ([i, j]) => (Math.exp(a * s + b * u) * a ** i * b ** j) / (factorial(i) * factorial(j)),
    );
  const weights = (z: Float64Array, kind: Statistics): Float64Array[] => {
    const derivatives = radialWeights(z[0], kind, ORDER);
    return [0, 1].map((n) =>
      algebra.compose(
        range(ORDER + 1).map((k) => derivatives[2 * k + n] / factorial(k)),
        z,
      ),
    );
  };
  const mass = exponential(0, 1);
  const massSquared = exponential(0, 2);
  const scale = exponential(1, 0);
  const massScale = exponential(1, 1);
  const norms = weights(mass, "boltzmann").map((w) => algebra.power(w, -1));
  return (t) => {
    const z = algebra.power(
      massSquared.map((m2, i) => m2 + t * (massScale[i] + 3 * scale[i])),
      0.5,
    );
    return weights(z, statistics).map((w, n) => algebra.multiply(w, norms[n]));
  };
}

/** The tables without their coefficients, which `slab` builds for one velocity point at a time. */
export interface TaylorBuilder extends Omit<TaylorTables, "coefficients"> {
  slabLength: number;
  slab(point: number): Float32Array<ArrayBuffer>;
}

/** A massless gas needs only the first velocity and mass point. */
export function taylorBuilder(statistics: Statistics, massless: boolean): TaylorBuilder {
  const ratio = { first: 0, spacing: -1.25, count: 8 };
  const velocity = { first: -18.5, spacing: 1.5, count: massless ? 1 : 20 };
  // Bosons depend on a small mhat linearly, the others quadratically, so their lattice starts lower.
  const massPoints = statistics === "bose" ? 9 : 6;
  const mass = { first: massless ? -9 : 3 - 1.2 * (massPoints - 1), spacing: 1.2, count: massless ? 1 : massPoints };
  const slabLength = mass.count * ((ratio.count * (ratio.count + 1)) / 2) * TAYLOR_TERMS * 4;
  let build: TaylorBuilder["slab"] | undefined;
  const slab = (point: number): Float32Array<ArrayBuffer> => {
    build ??= slabBuilder(statistics, { ratio, velocity, mass, slabLength });
    return build(point);
  };
  return { order: ORDER, ratio, velocity, mass, slabLength, slab };
}

function slabBuilder(
  statistics: Statistics,
  { ratio, velocity, mass, slabLength }: Omit<TaylorBuilder, "order" | "slab">,
): TaylorBuilder["slab"] {
  const line = new Algebra(1);
  const plane = new Algebra(2);
  const space = new Algebra(4);
  const nodes = range(68).map((n) => Math.exp(-23 + STEP * n));

  // r^(1/2) and r^(3/2) for r = 1/(1 + t exp(x)), about each ratio point.
  const powers = pointsOf(ratio).map((x) =>
    nodes.map((t) => {
      const base = Float64Array.from(line.terms, ([k]) => (k === 0 ? 1 : 0) + (t * Math.exp(x)) / factorial(k));
      return [line.power(base, -0.5), line.power(base, -1.5)];
    }),
  );
  // Per pair of ratio points and output: the angular factor of the integrand, by term and node.
  const angular = powers.flatMap((third, i3) =>
    powers.slice(0, i3 + 1).map((second) =>
      range(4).map((output) =>
        plane.terms.map(([i, j]) =>
          Float64Array.from(nodes, (t, n) => {
            const first = Math.sqrt(t / (1 + t)) / (output === 0 ? 1 + t : 1);
            return STEP * first * second[n][output === 1 ? 1 : 0][i] * third[n][output === 2 ? 1 : 0][j];
          }),
        ),
      ),
    ),
  );

  const size = space.terms.length;
  const inPlane = (i: number, j: number): number => plane.terms.findIndex((term) => term[0] === i && term[1] === j);
  const angularTerm = space.terms.map(([i, j]) => inPlane(i, j));
  const radialTerm = space.terms.map(([, , k, l]) => inPlane(k, l));
  const series = new Float64Array(size);
  const logarithm = new Float64Array(size);
  return (point: number): Float32Array<ArrayBuffer> => {
    const s = pointsOf(velocity)[point];
    const coefficients = new Float32Array(slabLength);
    let offset = 0;
    for (const u of pointsOf(mass)) {
      // Nodes below `from` form a geometric series; those from `to` on are cut off by the mass.
      const from = nodes.findIndex((t) => t * (1 + Math.exp(s)) > 1e-5);
      const to = nodes.filter((t) => t * Math.exp(s) < 400).length;
      const at = radialSeries(plane, s, u, statistics);
      const radial = range(2).map(() => plane.terms.map(() => new Float64Array(to)));
      for (let n = from; n < to; n++) {
        const tail = n === from ? 1 / (1 - Math.exp(-STEP / 2)) : 1;
        for (const [kind, w] of at(nodes[n]).entries())
          for (let i = 0; i < w.length; i++) radial[kind][i][n] = tail * w[i];
      }
      for (const pair of angular) {
        for (let output = 0; output < 4; output++) {
          integrate(pair[output], angularTerm, radial[output === 3 ? 1 : 0], radialTerm, from, series);
          space.log(series, logarithm);
          for (let c = 0; c < size; c++) coefficients[offset + 4 * c + output] = logarithm[c];
        }
        offset += 4 * size;
      }
    }
    return coefficients;
  };
}

export function buildTaylorTables(statistics: Statistics = "boltzmann"): TaylorTables {
  const { slab, slabLength, ...lattices } = taylorBuilder(statistics, false);
  const coefficients = new Float32Array(lattices.velocity.count * slabLength);
  for (const point of range(lattices.velocity.count)) coefficients.set(slab(point), point * slabLength);
  return { ...lattices, coefficients };
}

function integrate(
  angular: Float64Array[],
  angularTerm: number[],
  radial: Float64Array[],
  radialTerm: number[],
  from: number,
  out: Float64Array,
): void {
  for (let c = 0; c < out.length; c++) {
    const a = angular[angularTerm[c]];
    const r = radial[radialTerm[c]];
    let total = 0;
    for (let n = from; n < r.length; n++) total += a[n] * r[n];
    out[c] = total;
  }
}
