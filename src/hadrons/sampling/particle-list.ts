// From the pool's hadrons to a list in the lab frame.

import type { ParticleList } from "../../formats/for-others/oscar.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant, wrapped } from "../../math/grid.js";
import { range } from "../../math/numerics.js";
import { uniformAt } from "../../math/random.js";
import type { HadronGas } from "../gas/gas.js";
import { FATE, HADRON } from "./pool.js";

export interface Placement {
  grid: Grid;
  /** In 2+1D, the range of eta_s that a sample fills. */
  rapidityRange: number;
}

/** What a family's random number is for. */
const RAPIDITY = 1;
/** In fm. Transport codes refuse particles that share a position, so the daughters of a decay have flown this far. */
const HEAD_START = 1e-4;

const { stride, offsets } = HADRON;

/** The places of the emitted hadrons by sample, family and key, which depends on nothing but the seed. */
function inOrder(words: Uint32Array, sampleOf: (at: number) => number, samples: number): Uint32Array {
  const emitted = range(words.length / stride).filter((n) =>
    [FATE.FINAL, FATE.UNDECAYED].includes(words[n * stride + offsets.label] >>> 24),
  );
  const places = 2 ** Math.ceil(Math.log2(words.length / stride + 1));
  const byKey = (list: number[] | Float64Array, keyOf: (at: number) => number): Float64Array => {
    // Sorting plain numbers is quick. The rank in the list before settles ties.
    const scale = Math.min(2 ** 53 / 2 ** 32 / places, 1);
    const sorted = Float64Array.from(list, (n, rank) => Math.floor(keyOf(n * stride) * scale) * places + rank).sort();
    return sorted.map((packed) => list[packed % places]);
  };
  const byFamily = byKey(
    byKey(emitted, (at) => words[at + offsets.key]),
    (at) => words[at + offsets.key + 1],
  );
  return new Uint32Array(samples > 1 ? byKey(byFamily, sampleOf) : byFamily);
}

/** Gathers the hadrons of the samples from `firstSample` on. Each family goes to one of them at random. */
export function particleList(
  pool: ArrayBuffer,
  gas: HadronGas,
  { grid, rapidityRange }: Placement,
  firstSample: number,
  samples: number,
): ParticleList {
  const words = new Uint32Array(pool);
  const floats = new Float32Array(pool);
  // As `timesInSingleSample` in shaders/hadrons/counting/selections.wgsl has it.
  const sampleOf = (at: number): number =>
    Math.floor((samples * ((words[at + offsets.key + 1] >>> 8) + 0.5)) / 2 ** 24);
  const order = inOrder(words, sampleOf, samples);
  const count = order.length;
  const list = {
    firstSample,
    samples,
    sample: new Int32Array(count),
    id: new Int32Array(count),
    parent: new Int32Array(count),
    charge: new Int32Array(count),
    mass: new Float64Array(count),
    position: new Float64Array(4 * count),
    momentum: new Float64Array(4 * count),
  };
  for (let to = 0; to < count; to++) {
    const at = order[to] * stride;
    const species = gas.species[words[at + offsets.label] & 0xffff];
    const [time, along, x, y] = floats.subarray(at + offsets.time, at + offsets.across + 2);
    const [px, py, pz] = floats.subarray(at + offsets.momentum, at + offsets.momentum + 3);
    const milne = grid.coordinates === "milne";
    let eta = milne ? along : 0;
    // A boost-invariant family may be anywhere, and what leaves the range at one end comes in at the other.
    if (isBoostInvariant(grid))
      eta = rapidityRange * (wrapped(eta / rapidityRange + uniformAt(words[at + offsets.key + 1], RAPIDITY), 1) - 0.5);
    const mass = Math.abs(floats[at + offsets.mass] - species.mass) < 1e-6 ? species.mass : floats[at + offsets.mass];
    const energy = Math.sqrt(mass * mass + px * px + py * py + pz * pz);
    const cosh = Math.cosh(eta);
    const sinh = Math.sinh(eta);
    const momentum = [energy * cosh + pz * sinh, px, py, pz * cosh + energy * sinh];
    const position = milne ? [time * cosh, x, y, time * sinh] : [time, x, y, along];
    const flight = words[at + offsets.parent] > 0 ? Math.max(HEAD_START, 1e-9 * position[0]) / momentum[0] : 0;
    for (let mu = 0; mu < 4; mu++) list.position[4 * to + mu] = position[mu] + flight * momentum[mu];
    list.momentum.set(momentum, 4 * to);
    list.sample[to] = firstSample + sampleOf(at);
    list.id[to] = species.id;
    list.parent[to] = gas.species[words[at + offsets.parent] - 1]?.id ?? 0;
    list.charge[to] = species.charge;
    list.mass[to] = mass;
  }
  return list;
}
