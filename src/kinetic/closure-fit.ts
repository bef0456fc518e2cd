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
  massiveVariables,
  monomials,
  shapeVariables,
} from "./closure.js";
import { matchShape } from "./matching.js";
import { principalMoments } from "./moments.js";
import { STATISTICS, type Statistics } from "./statistics.js";

/** sum over outputs of `mix[output]` times that output's polynomial at `basis` should be `target`. */
interface Condition {
  basis: number[];
  mix: number[];
  target: number;
  weight: number;
}

/** Least squares, reweighted toward the worst misfits (Lawson) to approach the minimax fit. */
function minimax(outputs: number, conditions: Condition[]): number[][] {
  const size = conditions[0].basis.length;
  const emphasis = conditions.map(() => 1);
  let table: number[][] = [];
  for (let round = 0; round < 8; round++) {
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
    // A slight ridge keeps the normal equations of the monomials solvable.
    for (let n = 0; n < outputs * size; n++) system.add([n], [1], 0, 1e-4);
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
      emphasis[i] *= 1 + 2 * (misfit / worst);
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

/** The pressure that F_kl is measured in: the smaller of the two. */
const unitsOf = ([k1, k2, k3]: Vec3): Symmetric => [k1, k2, k3, k2, k3, k3];

/**
 * Conditions at one state, where F_kl / t = unit (row[0] + the rest of the row times the outputs). Each F_kl is weighted
 * between its absolute and its relative error. Where two pressures are equal come the symmetries without which F:G
 * would depend on the arbitrary eigenvectors.
 */
function conditionsAt(k: Vec3, f: Symmetric, basis: number[], rows: number[][]): Condition[] {
  const t = k[0] + k[1] + k[2];
  const units = unitsOf(k);
  const condition = (row: number[], value: number, weight: number): Condition => ({
    basis,
    mix: row.slice(1),
    target: value - row[0],
    weight,
  });
  const emphasis = (k[0] === k[2] ? 6 : 1) * (t + 0.05);
  const list = rows.map((row, n) => condition(row, f[n] / (t * units[n]), emphasis * (units[n] + 0.004)));
  const ties = [
    ...(k[0] === k[1]
      ? [
          [0, 3, 3],
          [1, 3, 3],
          [4, 1, 5],
        ]
      : []),
    ...(k[1] === k[2]
      ? [
          [1, 3, 5],
          [2, 3, 5],
          [3, 1, 4],
        ]
      : []),
  ];
  return [
    ...list,
    ...ties.map(([a, factor, b]) =>
      condition(
        rows[a].map((x, i) => x - factor * rows[b][i]),
        0,
        30,
      ),
    ),
  ];
}

/** The diagonal follows from sum_l F_kl = k_k. */
const masslessRows = ([k1, k2, k3]: Vec3): number[][] => [
  [1, -k2 / k1, -k3 / k1, 0],
  [1, -1, 0, -k3 / k2],
  [1, 0, -1, -1],
  [0, 1, 0, 0],
  [0, 0, 1, 0],
  [0, 0, 0, 1],
];

function massiveRows(k: Vec3, massless: number[][]): number[][] {
  const basis = monomials(MASSLESS_TERMS, shapeVariables(k));
  const outputs = [1, ...massless.map((table) => evaluate(table, basis))];
  return masslessRows(k).map((row, n) => [
    evaluate(row, outputs),
    ...range(6).map((o) => (o === n ? 1 - k[0] - k[1] - k[2] : 0)),
  ]);
}

const edgeOf = (n: number): { x?: number; y?: number } => [{ x: 1 }, { y: 1 }, { x: 1, y: 1 }][n % 24] ?? {};

function fitMassless(): number[][] {
  const random = new Random(1);
  const conditions = range(3000).flatMap((n) => {
    const k = samplePressures(random, 1, edgeOf(n));
    return conditionsAt(k, exact(k, 0).f, monomials(MASSLESS_TERMS, shapeVariables(k)), masslessRows(k));
  });
  return minimax(3, conditions);
}

function fitMassive(statistics: Statistics, massless: number[][]): ClosureTables["massive"][Statistics] {
  const random = new Random(2);
  const sampleTrace = (): number => 1 - (0.003 + 0.99 * Math.sin(random.uniform(0, Math.PI / 2)) ** 2) ** 2;
  const densest = minimax(
    1,
    range(1500).map((n) => {
      const t = sampleTrace();
      const k = samplePressures(random, t, edgeOf(n));
      const target = exact(k, 1e-3, statistics).logDensity - densestLeading(k);
      return { basis: monomials(DENSEST_TERMS, shapeVariables(k)), mix: [1], target, weight: 0.01 + t * (1 - t) };
    }),
  );
  const states = range(9000).map((n) => {
    const k = samplePressures(random, sampleTrace(), edgeOf(n));
    const q = random.uniform(-0.1, 0.96);
    const { f, logDensity } = exact(k, Math.max((3 * q) / (1 - q), 1e-3), statistics);
    const shape = shapeVariables(k);
    const s = dilution(densestLeading(k) + evaluate(densest[0], monomials(DENSEST_TERMS, shape)) - logDensity);
    return { k, f, s };
  });
  const [fine, coarse] = [MASSIVE_TERMS.fine, MASSIVE_TERMS.coarse].map((terms) =>
    minimax(
      6,
      states.flatMap(({ k, f, s }) =>
        conditionsAt(k, f, monomials(terms, massiveVariables(k, s)), massiveRows(k, massless)),
      ),
    ),
  );
  return { densest, fine, coarse };
}

export function fitClosureTables(): ClosureTables {
  const massless = fitMassless();
  const massive = Object.fromEntries(STATISTICS.map((statistics) => [statistics, fitMassive(statistics, massless)]));
  return { massless, massive: massive as ClosureTables["massive"] };
}
