// The project's own form of the frames: evolution.h5, and the XDMF file beside it.

import type { Dataset, Group } from "h5wasm";
import type { EvolutionSettings } from "../config/output.js";
import type { Config } from "../config/schema.js";
import type { FramePart } from "../evolution/frames.js";
import { indicesIn, partsIn } from "../evolution/frames.js";
import { toXdmf } from "../formats/for-others/xdmf.js";
import type { Pause } from "../hadrons/gas/surface-integral.js";
import { range, rounded } from "../math/numerics.js";
import { COMPONENTS, vec3 } from "../math/tensor.js";
import type { FrameLattice } from "../observables/frame-lattice.js";
import { frameTime, latticeFor, leastTemperatureOf } from "../observables/frame-lattice.js";
import { matchFields, unpackCells } from "../observables/snapshot.js";
import { yieldToEventLoop } from "../platform/host.js";
import type { Store } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";
import type { Journal } from "../storage/journal.js";
import { writeAxes } from "./write-fields.js";

export const EVOLUTION_FILES = {
  hdf5: "evolution.h5",
  xdmf: "evolution.xdmf",
  music: "evolution_all_xyeta.dat",
  jetscape: "JetData.h5",
};

/** A chunk that holds only zeros is never written, so the cold outskirts take no room. */
const CHUNK_SIDE = 32;

const tensorNames = (name: string): string[] => COMPONENTS.map((component) => `${name}_${component}`);

function datasetsOf({ output, medium }: Config): Record<string, number> {
  const scalars = [
    "temperature",
    "energy_density",
    ...tensorNames("pressure"),
    ...(medium.baryons ? ["baryon_density"] : []),
    ...(output.evolution?.distribution ? ["lambda", ...tensorNames("kappa"), "fugacity", "mass"] : []),
  ];
  return { ...Object.fromEntries(scalars.map((name) => [name, 1])), velocity: 3 };
}

/** For each dataset, the values of a part's points: one array for each component. */
async function columnsOf(
  { cells, points }: FramePart,
  { config, medium }: Setup,
  device: GPUDevice,
): Promise<Record<string, Float32Array[]>> {
  const n = points.length;
  const split = (values: Float32Array): Float32Array[] =>
    range(values.length / n).map((k) => values.subarray(k * n, (k + 1) * n));
  const tensor = (name: string, values: Float32Array): Record<string, Float32Array[]> =>
    Object.fromEntries(split(values).map((component, k) => [tensorNames(name)[k], [component]]));
  const fields = unpackCells(cells, medium);
  const matched = config.output.evolution?.distribution ? await matchFields(device, medium, fields) : undefined;
  return {
    temperature: [fields.temperature],
    energy_density: [fields.energyDensity],
    ...(fields.baryonDensity && { baryon_density: [fields.baryonDensity] }),
    velocity: split(fields.velocity),
    ...tensor("pressure", fields.pressure),
    ...(matched && {
      lambda: [matched.lambda],
      fugacity: [matched.fugacity],
      mass: [fields.energyDensity.map((E, k) => medium.mass(E, fields.baryonDensity?.[k]))],
      ...tensor("kappa", matched.kappa),
    }),
  };
}

/** Writes the smallest box that holds a part's points. */
function writePart(
  datasets: Record<string, Dataset>,
  lattice: FrameLattice,
  { points, block }: FramePart,
  columns: Record<string, Float32Array[]>,
): void {
  const indices = Array.from(points, (point) => indicesIn(lattice, block, point));
  const low = vec3((axis) => indices.reduce((least, index) => Math.min(least, index[axis]), lattice.cells[axis]));
  const size = vec3((axis) => indices.reduce((most, index) => Math.max(most, index[axis]), 0) + 1 - low[axis]);
  const places = indices.map(([i, j, k]) => ((k - low[2]) * size[1] + j - low[1]) * size[0] + i - low[0]);
  const box = [2, 1, 0].map((axis): [number, number] => [low[axis], low[axis] + size[axis]]);
  for (const [name, components] of Object.entries(columns)) {
    const values = new Float32Array(size[0] * size[1] * size[2] * components.length);
    for (const [c, component] of components.entries())
      for (let n = 0; n < places.length; n++) values[places[n] * components.length + c] = component[n];
    datasets[name].write_slice(box, values);
  }
}

function createFrame(group: Group, { cells: [nx, ny, nz] }: FrameLattice, config: Config): Record<string, Dataset> {
  const create = (name: string, components: number): Dataset => {
    const last = components > 1 ? [components] : [];
    return createStreamed(
      group,
      name,
      [nz, ny, nx, ...last],
      [1, Math.min(ny, CHUNK_SIDE), Math.min(nx, CHUNK_SIDE), ...last],
    );
  };
  return Object.fromEntries(
    Object.entries(datasetsOf(config)).map(([name, components]) => [name, create(name, components)]),
  );
}

export async function writeOwnEvolution(
  store: Store,
  setup: Setup,
  device: GPUDevice,
  journal: Journal,
  pause: Pause,
): Promise<void> {
  const { config, grid } = setup;
  const settings = config.output.evolution as EvolutionSettings;
  const lattice = latticeFor("hdf5", grid, settings);
  const times: number[] = [];
  await writeHdf5(store, EVOLUTION_FILES.hdf5, async (file) => {
    writeAxes(file, lattice);
    file.create_attribute("least_temperature", leastTemperatureOf(config), null, "<d");
    const frames = file.create_group("frames");
    let datasets: Record<string, Dataset> = {};
    for (const part of partsIn(journal, setup, "hdf5")) {
      await yieldToEventLoop();
      await pause(0);
      if (part.frame === times.length) {
        times.push(rounded(frameTime(config.time.start as number, settings, part.frame), 12));
        const group = frames.create_group(String(part.frame));
        group.create_attribute("time", times[part.frame], null, "<d");
        datasets = createFrame(group, lattice, config);
      }
      if (part.points.length > 0) writePart(datasets, lattice, part, await columnsOf(part, setup, device));
    }
  });
  await writeText(
    store,
    EVOLUTION_FILES.xdmf,
    toXdmf({ ...lattice, file: EVOLUTION_FILES.hdf5, times, datasets: datasetsOf(config) }),
  );
}
