import { hadronsSection } from "../../src/config/hadrons.js";
import { rowLayout, surfaceOf } from "../../src/formats/surface-rows.js";
import { layoutOf } from "../../src/gpu/kernel.js";
import { emittersOf } from "../../src/hadrons/gas/matching.js";
import { particlise } from "../../src/hadrons/particlise.js";
import { HBARC } from "../../src/kinetic/statistics.js";
import { gaussLegendre, sum } from "../../src/math/numerics.js";
import { dot, inverse, symmetric, toMatrix } from "../../src/math/tensor.js";
import { TABLE_POINTS, TABLE_SCALE, TABLE_START } from "../../src/medium/equilibrium.js";
import { device } from "./gpu.js";

export const BOX = { coordinates: "cartesian", boundary: "outflow", cells: [2, 2, 2], spacing: [1, 1, 1] };

/** Rows of a surface, from elements { E, P, u, normal, at }. */
export const rowsOf = (elements) =>
  Float32Array.from(
    elements.flatMap(({ E, P, u = [0, 0, 0], normal = [1, 0, 0, 0], at = [1, 0, 0, 0], n }) => [
      ...at,
      ...normal,
      ...u,
      E,
      ...P,
      ...(n === undefined ? [] : [n]),
    ]),
  );

/** A medium that has one temperature at every energy density. */
const isothermal = (temperature) => ({
  table: new Float32Array(8 * TABLE_POINTS).fill(temperature),
  constants: { MASSIVE: true, BARYONS: false, TABLE_POINTS, TABLE_START, TABLE_SCALE, NU_INTERVALS: 1, GREATEST_NU: 1 },
});

export const matchingOf = (gas, { temperature = 0.15, lambdaLimit = 1.5, grid = BOX } = {}) => ({
  device,
  gas,
  medium: isothermal(temperature),
  layout: rowLayout(),
  grid,
  temperature,
  lambdaLimit,
});

export function hadronsIn({ id, parent, sample, mass, position, momentum }) {
  return Array.from(id, (_, n) => ({
    id: id[n],
    sample: sample[n],
    parent: parent[n],
    mass: mass?.[n],
    x: Array.from(position.subarray(4 * n, 4 * n + 4)),
    p: Array.from(momentum.subarray(4 * n, 4 * n + 4)),
  }));
}

/** Samples some elements. Returns the results and the hadrons. */
export async function sampled(gas, elements, settings, options = {}) {
  const parsed = hadronsSection.parse(settings);
  const job = {
    ...matchingOf(gas, options),
    settings: parsed,
    decays: parsed.decays ? "all" : [],
    stepScale: 1,
    event: [0],
  };
  const lists = [];
  const results = await particlise(
    surfaceOf(rowsOf(elements)),
    job,
    options.list === false ? undefined : (list) => lists.push(list),
  );
  return { ...results, hadrons: lists.flatMap(hadronsIn) };
}

/** The moments of a gas at (lambda, a), by plain quadrature over momenta, directions and masses. */
export function slowMoments(gas, lambda, a = [1, 1, 1]) {
  const angles = gaussLegendre(a.every((x) => x === a[0]) ? 1 : 12);
  const directions = angles.flatMap((polar) =>
    angles.map(({ x, weight }) => {
      const across = 1 - polar.x ** 2;
      const squares =
        angles.length === 1
          ? [1 / 3, 1 / 3, 1 / 3]
          : [across * Math.cos((Math.PI * x) / 2) ** 2, across * Math.sin((Math.PI * x) / 2) ** 2, polar.x ** 2];
      return { stretched: squares.map((n, k) => n * a[k]), weight: weight * polar.weight };
    }),
  );
  const momenta = gaussLegendre(32);
  const out = { E: 0, P: [0, 0, 0], densities: new Map() };
  for (const { mass: low, span, weight, sign, species } of gas.bins) {
    const mass = low + span / 2;
    const top = Math.sqrt((mass + 25 * lambda) ** 2 - mass ** 2);
    const { id } = gas.species[species];
    for (const node of momenta) {
      const p = top * node.x;
      const dn =
        (weight * Math.sqrt(a[0] * a[1] * a[2]) * top * node.weight * p * p) /
        (2 * Math.PI ** 2 * HBARC ** 3) /
        (Math.exp(Math.hypot(p, mass) / lambda) - sign);
      out.densities.set(id, (out.densities.get(id) ?? 0) + dn);
      for (const { stretched, weight: share } of directions) {
        const energy = Math.sqrt(mass * mass + p * p * (stretched[0] + stretched[1] + stretched[2]));
        out.E += dn * share * energy;
        for (let k = 0; k < 3; k++) out.P[k] += (dn * share * p * p * stretched[k]) / energy;
      }
    }
  }
  return out;
}

/** The density of `id` once all has decayed by the table's branching ratios. */
export function afterDecays(gas, densities, id) {
  const known = new Map([[id, 1]]);
  const from = (parent) => {
    if (!known.has(parent)) {
      known.set(parent, 0);
      known.set(
        parent,
        sum(gas.species[gas.indexOf(parent)].channels.map(({ ratio, daughters }) => ratio * sum(daughters.map(from)))),
      );
    }
    return known.get(parent);
  };
  return sum([...densities].map(([parent, density]) => density * from(parent)));
}

export const state = (id, mass, more = {}) => ({
  id,
  name: String(id),
  mass,
  width: 0,
  spinStates: 1,
  baryon: 0,
  strangeness: 0,
  charge: 0,
  channels: [],
  ...more,
});

/** An element in equilibrium at rest. */
export function thermal(gas, temperature, volume) {
  const { E, P, densities } = slowMoments(gas, temperature);
  return { E, P: [...P, 0, 0, 0], normal: [volume, 0, 0, 0], densities };
}

/** Of at most one part of a surface. */
export async function hadronDistribution(matching, rows) {
  const layout = layoutOf("hadron-match", "Emitter");
  for await (const { buffer } of emittersOf(matching, surfaceOf(rows, matching.layout), "matchElements")) {
    const column = (name, k) => layout.column(buffer, name, k);
    const triple = (name, n) => [0, 1, 2].map((k) => column(name, k)[n]);
    const elements = [...column("lambda").keys()];
    // kappa = stretch^-2
    const kappaOf = (n) => {
      const root = toMatrix(inverse([...triple("stretchDiagonal", n), ...triple("stretchMixed", n)]));
      return symmetric((i, j) => dot(root[i], root[j]));
    };
    return {
      lambda: column("lambda"),
      fugacity: column("fugacity"),
      kappa: Float32Array.from(elements.flatMap(kappaOf)),
      potentials: Float32Array.from(elements.flatMap((n) => triple("potentials", n))),
    };
  }
}
