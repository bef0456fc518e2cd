import { LeastSquares } from "../math/least-squares.js";
import { range } from "../math/numerics.js";
import { Random } from "../math/random.js";
import { type Symmetric, type Vec3, vec3 } from "../math/tensor.js";
import {
  type ClosureTables,
  DENSEST_TERMS,
  densestLeading,
  dilution,
  evaluate,
  MASSIVE_TERMS,
  MASSLESS_TERMS,
  monomials,
  shapeVariables,
} from "./closure.js";
import { matchShape } from "./matching.js";
import { principalMoments } from "./moments.js";
import type { Statistics } from "./statistics.js";

/** sum over outputs of `mix[output]` times that output's polynomial at `basis` should be `target`. */
interface Condition {
  basis: number[];
  mix: number[];
  target: number;
  weight: number;
}

/** Least squares, reweighted toward the worst misfits (Lawson) to approach the minimax fit. */
function fit(outputs: number, conditions: Condition[]): number[][] {
  const size = conditions[0].basis.length;
  const emphasis = conditions.map(() => 1);
  let table: number[][] = [];
  for (let round = 0; round < 6; round++) {
    const system = new LeastSquares(outputs * size);
    conditions.forEach(({ basis, mix, target, weight }, i) => {
      const used = range(mix.length).filter((o) => mix[o] !== 0);
      const columns = used.flatMap((o) => basis.map((_, n) => o * size + n));
      system.add(
        columns,
        used.flatMap((o) => basis.map((b) => mix[o] * b)),
        target,
        weight * emphasis[i],
      );
    });
    const solution = system.solve();
    table = range(outputs).map((o) =>
      [...solution.subarray(o * size, (o + 1) * size)].map((c) => Number(c.toPrecision(9))),
    );
    const misfits = conditions.map(
      (c) =>
        c.weight *
        Math.abs(
          evaluate(
            c.mix,
            table.map((t) => evaluate(t, c.basis)),
          ) - c.target,
        ),
    );
    const worst = misfits.reduce((a, b) => Math.max(a, b));
    misfits.forEach((misfit, i) => {
      emphasis[i] *= 1 + 1.5 * (misfit / worst);
    });
  }
  return table;
}

/** Pressures of trace t that crowd the edges of the (x, y) square, as Chebyshev nodes do. */
function samplePressures(random: Random, t: number, fixed: { x?: number; y?: number } = {}): Vec3 {
  const edgeward = (low: number): number => low + (1 - low) * Math.sin(random.uniform(0, Math.PI / 2)) ** 2;
  const k2 = (fixed.x ?? edgeward(0.05)) ** 4;
  const k3 = k2 * (fixed.y ?? edgeward(0.003)) ** 2;
  return vec3((i) => (t * [1, k2, k3][i]) / (1 + k2 + k3));
}

function exact(k: Vec3, mhat: number, statistics?: Statistics): { f: Symmetric; logDensity: number } {
  const m = principalMoments(matchShape(k, 1 - k[0] - k[1] - k[2], mhat, statistics), mhat, statistics);
  return { f: m.f.map((x) => x / m.energy) as Symmetric, logDensity: Math.log(m.energy / mhat ** 4) };
}

/** F_kl / t as (constant, factors of the six outputs), in the order of a symmetric tensor. */
function components([k1, k2, k3]: Vec3): number[][] {
  const rest = Math.max(1 - k1 - k2 - k3, 0);
  return [
    [k1, -k2, -k3, 0, rest * k1, 0, 0],
    [k2, -k2, 0, -k3, 0, rest * k2, 0],
    [k3, 0, -k3, -k3, 0, 0, rest * k3],
    [0, k2, 0, 0, 0, 0, 0],
    [0, 0, k3, 0, 0, 0, 0],
    [0, 0, 0, k3, 0, 0, 0],
  ];
}

/**
 * Conditions at one state: each F_kl, weighted between its absolute and its relative error; and, where two pressures
 * are equal, the symmetries without which F:G would depend on the arbitrary eigenvectors.
 */
function conditionsAt(k: Vec3, f: Symmetric, basis: number[], outputs: number): Condition[] {
  const t = k[0] + k[1] + k[2];
  const rows = components(k);
  const condition = (row: number[], value: number, weight: number): Condition => ({
    basis,
    mix: row.slice(1, outputs + 1),
    target: value - row[0],
    weight,
  });
  const isotropic = k[0] === k[2] ? 4 : 1;
  const smaller = [k[0], k[1], k[2], k[1], k[2], k[2]];
  const list = rows.map((row, n) => condition(row, f[n] / t, isotropic * Math.sqrt(t) * (1 + (0.01 * t) / smaller[n])));
  const tie = (a: number, factor: number, b: number): void => {
    list.push(
      condition(
        rows[a].map((x, i) => x - factor * rows[b][i]),
        0,
        100,
      ),
    );
  };
  for (const [a, factor, b] of k[0] === k[1]
    ? [
        [0, 3, 3],
        [1, 3, 3],
        [4, 1, 5],
      ]
    : [])
    tie(a, factor, b);
  for (const [a, factor, b] of k[1] === k[2]
    ? [
        [1, 3, 5],
        [2, 3, 5],
        [3, 1, 4],
      ]
    : [])
    tie(a, factor, b);
  return list;
}

const edgeOf = (n: number): { x?: number; y?: number } => [{ x: 1 }, { y: 1 }, { x: 1, y: 1 }][n % 24] ?? {};

function fitMassless(): number[][] {
  const random = new Random(1);
  const conditions = range(3000).flatMap((n) => {
    const k = samplePressures(random, 1, edgeOf(n));
    return conditionsAt(k, exact(k, 0).f, monomials(MASSLESS_TERMS, shapeVariables(k)), 3);
  });
  return fit(3, conditions);
}

function fitMassive(statistics: Statistics): ClosureTables["massive"][Statistics] {
  const random = new Random(2);
  const sampleTrace = (): number => 1 - (0.003 + 0.99 * Math.sin(random.uniform(0, Math.PI / 2)) ** 2) ** 2;
  const densest = fit(
    1,
    range(1500).map((n) => {
      const t = sampleTrace();
      const k = samplePressures(random, t, edgeOf(n));
      const target = exact(k, 1e-3, statistics).logDensity - densestLeading(k);
      return { basis: monomials(DENSEST_TERMS, shapeVariables(k)), mix: [1], target, weight: 0.01 + t * (1 - t) };
    }),
  );
  const conditions = range(7000).flatMap((n) => {
    const k = samplePressures(random, sampleTrace(), edgeOf(n));
    const q = random.uniform(-0.1, 0.96);
    const { f, logDensity } = exact(k, Math.max((3 * q) / (1 - q), 1e-3), statistics);
    const shape = shapeVariables(k);
    const s = dilution(densestLeading(k) + evaluate(densest[0], monomials(DENSEST_TERMS, shape)) - logDensity);
    return conditionsAt(k, f, monomials(MASSIVE_TERMS, [...shape, s]), 6);
  });
  return { densest, closure: fit(6, conditions) };
}

export function fitClosureTables(): ClosureTables {
  return {
    massless: fitMassless(),
    massive: { boltzmann: fitMassive("boltzmann"), bose: fitMassive("bose"), fermi: fitMassive("fermi") },
  };
}
