import { layoutOf, type Resources } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { phaseSpaceFactor, type Statistics } from "../kinetic/statistics.js";
import { type Lattice, type TaylorBuilder, taylorBuilder } from "../kinetic/taylor-tables.js";
import { clamp, exponents } from "../math/numerics.js";

/** The part of a gas that the tables depend on. */
export interface Species {
  degeneracy: number;
  statistics: Statistics;
  massless: boolean;
}

interface DeviceTables {
  builder: TaylorBuilder;
  coefficients: GPUBuffer;
  built: Set<number>;
}

/** Kept as long as the device. */
const uploaded = new WeakMap<GPUDevice, Map<string, DeviceTables>>();

function tablesOn(device: GPUDevice, { statistics, massless }: Species): DeviceTables {
  const cache = uploaded.get(device) ?? new Map<string, DeviceTables>();
  uploaded.set(device, cache);
  const key = `${statistics} ${massless}`;
  if (!cache.has(key)) {
    const builder = taylorBuilder(statistics, massless);
    const coefficients = new Memory(device).storage("Taylor tables", 4 * builder.slabLength * builder.velocity.count);
    cache.set(key, { builder, coefficients, built: new Set() });
  }
  return cache.get(key) as DeviceTables;
}

/** What shaders/kinetic/q-tables.wgsl binds. Only the expansion points within `needs`, a range of the velocity variable, are built. */
export function tableResources(
  memory: Memory,
  species: Species,
  needs = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY],
): Resources {
  const { builder, coefficients, built } = tablesOn(memory.device, species);
  const { order, ratio, velocity, mass, slabLength } = builder;
  const [first, last] = needs.map((s) =>
    clamp(Math.round((s - velocity.first) / velocity.spacing), 0, velocity.count - 1),
  );
  for (let point = first; point <= last; point++) {
    if (!built.has(point)) memory.device.queue.writeBuffer(coefficients, 4 * slabLength * point, builder.slab(point));
    built.add(point);
  }
  const flat = (lattice: Lattice): number[] => [lattice.first, lattice.spacing, lattice.count];
  const tables = {
    order,
    terms: exponents(4, order).length,
    ratio: flat(ratio),
    velocity: flat(velocity),
    mass: flat(mass),
    phaseSpace: phaseSpaceFactor(species.degeneracy),
  };
  return { coefficients, tables: memory.uniform("tables", layoutOf("q-tables", "Tables").pack(tables)) };
}
