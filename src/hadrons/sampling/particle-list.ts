// From sampled hadrons to a list in the lab frame.

import type { ParticleList } from "../../formats/for-others/oscar.js";
import type { SurfaceRows } from "../../formats/surface-rows.js";
import { ELEMENT } from "../../formats/surface-rows.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant, stableStep } from "../../math/grid.js";
import { sum } from "../../math/numerics.js";
import { uniformAt } from "../../math/random.js";
import type { FourMomentum } from "../../observables/surface-flux.js";
import { addBoosted, frameRapidity } from "../../observables/surface-flux.js";
import type { HadronGas } from "../gas/gas.js";
import type { Sampled } from "./sampled.js";
import { FAMILY, isEmitted } from "./sampled.js";

export interface Placement {
  grid: Grid;
  stepScale: number;
  /** In 2+1D, the range of eta_s that a sample fills. */
  rapidityRange: number;
}

/**
 * A random point (time, x, y, z or eta) of an element: one of the cell and step about its centre, moved onto its plane.
 * Every hadron gets its own, daughters too, because transport codes refuse particles that share a position.
 */
function placeIn(rows: SurfaceRows, row: number, key: number, { grid, stepScale }: Placement): number[] {
  const at = row * ELEMENT.width;
  const step = stepScale * stableStep(grid, rows[at + ELEMENT.position]);
  const edges = [
    Number.isFinite(step) ? step : 0,
    grid.spacing[0],
    grid.spacing[1],
    grid.cells[2] > 1 ? grid.spacing[2] : 1,
  ];
  const normal = edges.map((edge, mu) => edge * rows[at + ELEMENT.normal + mu]);
  const offsets = edges.map((_, mu) => uniformAt(key, mu) - 0.5);
  const height = sum(offsets.map((offset, mu) => offset * normal[mu])) / sum(normal.map((n) => n * n)) || 0;
  return edges.map((edge, mu) => rows[at + ELEMENT.position + mu] + edge * (offsets[mu] - height * normal[mu]));
}

/** Gathers the hadrons of the samples from `firstSample` on. Each family goes to one of them at random. */
export function particleList(
  parts: Sampled[],
  gas: HadronGas,
  placement: Placement,
  firstSample: number,
  samples: number,
): ParticleList {
  const { grid, rapidityRange } = placement;
  const sampleOf = (part: Sampled, n: number): number => Math.floor(samples * uniformAt(part.family[n], FAMILY.sample));
  const starts = new Uint32Array(samples + 1);
  for (const part of parts)
    for (let n = 0; n < part.count; n++) if (isEmitted(part.fate[n])) starts[sampleOf(part, n) + 1]++;
  for (let sample = 0; sample < samples; sample++) starts[sample + 1] += starts[sample];
  const count = starts[samples];
  const list = {
    firstSample,
    samples,
    sample: new Int32Array(count),
    id: new Int32Array(count),
    charge: new Int8Array(count),
    mass: new Float64Array(count),
    position: new Float64Array(4 * count),
    momentum: new Float64Array(4 * count),
  };

  for (const part of parts) {
    for (let n = 0; n < part.count; n++) {
      if (!isEmitted(part.fate[n])) continue;
      const sample = sampleOf(part, n);
      const to = starts[sample]++;
      const species = gas.species[part.species[n]];
      let [time, x, y, along] = placeIn(part.rows, part.row[n], part.key[n], placement);
      // In 3+1D the momentum keeps the eta of the element's centre, at which the surface's own flux is taken.
      let rapidity = frameRapidity(part.rows, part.row[n], grid);
      if (isBoostInvariant(grid)) {
        rapidity = rapidityRange * (uniformAt(part.family[n], FAMILY.rapidity) - 0.5);
        along = rapidity;
      }
      const milne = grid.coordinates === "milne";
      list.position.set(milne ? [time * Math.cosh(along), x, y, time * Math.sinh(along)] : [time, x, y, along], 4 * to);

      const [px, py, pz, sampledMass] = part.momentum.subarray(4 * n, 4 * n + 4);
      const mass = Math.abs(sampledMass - species.mass) < 1e-6 ? species.mass : sampledMass;
      const momentum: FourMomentum = [0, 0, 0, 0];
      addBoosted(momentum, Math.hypot(mass, px, py, pz), px, py, pz, rapidity);
      list.momentum.set(momentum, 4 * to);
      list.sample[to] = firstSample + sample;
      list.id[to] = species.id;
      list.charge[to] = species.charge;
      list.mass[to] = mass;
    }
  }
  return list;
}
