import { layoutOf, type Resources } from "../gpu/kernel.js";
import { Memory } from "../gpu/memory.js";
import { phaseSpaceFactor, type Statistics } from "../kinetic/statistics.js";
import { type Lattice, TAYLOR_TERMS, type TaylorBuilder, taylorBuilder } from "../kinetic/taylor-tables.js";
import { clamp } from "../math/numerics.js";
import { host } from "../platform/host.js";

/** The part of a gas that the tables depend on. */
export interface Species {
  degeneracy: number;
  statistics: Statistics;
  massless: boolean;
}

interface DeviceTables {
  builder: TaylorBuilder;
  coefficients: GPUTexture;
  built: Set<number>;
}

/** As in shaders/kinetic/q-tables.wgsl. */
const EXPANSIONS_IN_ROW = 4;
const ROW_TEXELS = EXPANSIONS_IN_ROW * TAYLOR_TERMS;
const rowsOfSlab = ({ slabLength }: TaylorBuilder): number => slabLength / (4 * ROW_TEXELS);

/** The table of the QCD medium's quasiparticles is built with the package, which saves every run half a second. */
export const PREBUILT_TABLE = "taylor-boltzmann.bin";

function slabOf(builder: TaylorBuilder, { statistics, massless }: Species, point: number): BufferSource {
  const bytes = 4 * builder.slabLength;
  const stored =
    statistics === "boltzmann" && !massless ? host()?.prebuilt?.(PREBUILT_TABLE, point * bytes, bytes) : undefined;
  return stored?.length === bytes ? stored : builder.slab(point);
}

/** Kept as long as the device. */
const uploaded = new WeakMap<GPUDevice, Map<string, DeviceTables>>();

function tablesOn(device: GPUDevice, { statistics, massless }: Species): DeviceTables {
  const cache = uploaded.get(device) ?? new Map<string, DeviceTables>();
  uploaded.set(device, cache);
  const key = `${statistics} ${massless}`;
  if (!cache.has(key)) {
    const builder = taylorBuilder(statistics, massless);
    const coefficients = new Memory(device).texture(
      "Taylor tables",
      ROW_TEXELS,
      rowsOfSlab(builder) * builder.velocity.count,
    );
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
  const { order, ratio, velocity, mass } = builder;
  const rows = rowsOfSlab(builder);
  const [first, last] = needs.map((s) =>
    clamp(Math.round((s - velocity.first) / velocity.spacing), 0, velocity.count - 1),
  );
  for (let point = first; point <= last; point++) {
    if (built.has(point)) continue;
    const target = { texture: coefficients, origin: [0, rows * point] };
    memory.device.queue.writeTexture(target, slabOf(builder, species, point), { bytesPerRow: 16 * ROW_TEXELS }, [
      ROW_TEXELS,
      rows,
    ]);
    built.add(point);
  }
  const flat = (lattice: Lattice): number[] => [lattice.first, lattice.spacing, lattice.count];
  const tables = {
    order,
    terms: TAYLOR_TERMS,
    ratio: flat(ratio),
    velocity: flat(velocity),
    mass: flat(mass),
    phaseSpace: phaseSpaceFactor(species.degeneracy),
  };
  return {
    coefficients: coefficients.createView(),
    tables: memory.uniform("tables", layoutOf("q-tables", "Tables").pack(tables)),
  };
}
