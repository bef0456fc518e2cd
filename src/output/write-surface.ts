import { musicInput, SURFACE_FORMATS } from "../formats/for-others/surface-formats.js";
import type { Surface } from "../formats/surface-rows.js";
import { partsOf } from "../formats/surface-rows.js";
import type { Pause } from "../hadrons/particlise.js";
import { matchElements, toElements, UNMATCHED } from "../observables/surface.js";
import { replace, type Store, writeText } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";

const WIDTHS = {
  position: 4,
  normal: 4,
  velocity: 3,
  energy_density: 1,
  temperature: 1,
  pressure: 6,
  lambda: 1,
  kappa: 6,
  fugacity: 1,
};

/** Writes surface.h5, a part at a time. Returns how many elements have no distribution of unit fugacity. */
export async function writeSurface(
  store: Store,
  { config, grid, medium }: Setup,
  device: GPUDevice,
  surface: Surface,
  pause: Pause,
): Promise<number> {
  let unmatched = 0;
  await writeHdf5(store, "surface.h5", async (file) => {
    file.create_attribute("coordinates", grid.coordinates);
    file.create_attribute("temperature", config.freezeout.temperature, null, "<d");
    const datasets = Object.entries(WIDTHS).map(([name, width]) => {
      const components = width > 1 ? [width] : [];
      const chunks = [Math.min(surface.count, 2048), ...components];
      return { name, dataset: createStreamed(file, name, [surface.count, ...components], chunks) };
    });
    for (const { first, rows } of partsOf(surface)) {
      await pause(first / surface.count);
      const elements = toElements(rows, medium);
      const distribution = await matchElements(device, medium, elements);
      const columns: Record<string, Float32Array> = {
        ...elements,
        ...distribution,
        energy_density: elements.energyDensity,
      };
      for (const { name, dataset } of datasets)
        dataset.write_slice([[first, first + distribution.lambda.length]], columns[name]);
      unmatched += distribution.fugacity.filter((fugacity) => fugacity > UNMATCHED).length;
    }
  });
  return unmatched;
}

/** Writes the surface in the forms of other programs. */
export async function writeForeignSurfaces(store: Store, { config, medium }: Setup, surface: Surface): Promise<void> {
  for (const format of new Set(config.freezeout.formats)) {
    await replace(store, `surface.${format}.dat`, (name) => {
      store.append(name, new Uint8Array());
      for (const { rows } of partsOf(surface)) store.append(name, SURFACE_FORMATS[format](rows, medium));
    });
    if (format === "music") await writeText(store, "music_input", musicInput(config.freezeout.afterburner));
  }
}
