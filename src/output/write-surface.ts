import { isQcd } from "../config/medium.js";
import { musicInput, SURFACE_FORMATS } from "../formats/for-others/surface-formats.js";
import type { RowLayout, Surface, SurfaceRows } from "../formats/surface-rows.js";
import { GRADIENT_FLOATS, partsOf } from "../formats/surface-rows.js";
import { chemicalPotentials } from "../hadrons/gas/matching.js";
import type { Pause } from "../hadrons/particlise.js";
import type { SurfaceElements } from "../observables/surface.js";
import { matchElements, toElements, UNMATCHED } from "../observables/surface.js";
import { replace, type Store, writeText } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";
import { matchingFor } from "./emission.js";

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

const widthsOf = ({ baryons, gradients }: RowLayout): Record<string, number> => ({
  ...WIDTHS,
  ...(baryons && { baryon_density: 1, chemical_potentials: 3 }),
  ...(gradients && { gradients: GRADIENT_FLOATS }),
});

/** With mu_B, mu_S and mu_Q: those at which the hadron gas has an element's T and n. A conformal gas has only its own mu. */
async function elementsOf(
  rows: SurfaceRows,
  layout: RowLayout,
  setup: Setup,
  device: GPUDevice,
): Promise<SurfaceElements & { potentials?: Float32Array }> {
  const { medium, config } = setup;
  const elements = toElements(rows, medium, layout);
  const { baryonDensity, energyDensity } = elements;
  if (!baryonDensity) return elements;
  if (isQcd(config.medium))
    return { ...elements, potentials: await chemicalPotentials(matchingFor(1, setup, device), rows) };
  const own = Array.from(baryonDensity).flatMap((density, n) => [medium.potential(energyDensity[n], density), 0, 0]);
  return { ...elements, potentials: Float32Array.from(own) };
}

/** Writes surface.h5, a part at a time. Returns how many elements have no distribution of unit fugacity. */
export async function writeSurface(
  store: Store,
  setup: Setup,
  device: GPUDevice,
  surface: Surface,
  pause: Pause,
): Promise<number> {
  const { config, grid, medium } = setup;
  let unmatched = 0;
  await writeHdf5(store, "surface.h5", async (file) => {
    file.create_attribute("coordinates", grid.coordinates);
    file.create_attribute("temperature", config.freezeout.temperature, null, "<d");
    const datasets = Object.entries(widthsOf(surface.layout)).map(([name, width]) => {
      const components = width > 1 ? [width] : [];
      const chunks = [Math.min(surface.count, 2048), ...components];
      return { name, dataset: createStreamed(file, name, [surface.count, ...components], chunks) };
    });
    for (const { first, rows } of partsOf(surface)) {
      await pause(first / surface.count);
      const elements = await elementsOf(rows, surface.layout, setup, device);
      const distribution = await matchElements(device, medium, elements);
      const columns: Record<string, Float32Array | undefined> = {
        ...elements,
        ...distribution,
        energy_density: elements.energyDensity,
        baryon_density: elements.baryonDensity,
        chemical_potentials: elements.potentials,
      };
      for (const { name, dataset } of datasets)
        dataset.write_slice([[first, first + distribution.lambda.length]], columns[name] as Float32Array);
      unmatched += distribution.fugacity.filter((fugacity) => fugacity > UNMATCHED).length;
    }
  });
  return unmatched;
}

/** Writes the surface in the forms of other programs. */
export async function writeForeignSurfaces(
  store: Store,
  setup: Setup,
  device: GPUDevice,
  surface: Surface,
): Promise<void> {
  const { config, medium } = setup;
  for (const format of new Set(config.freezeout.formats)) {
    await replace(store, `surface.${format}.dat`, async (name) => {
      store.append(name, new Uint8Array());
      for (const { rows } of partsOf(surface))
        store.append(name, SURFACE_FORMATS[format](await elementsOf(rows, surface.layout, setup, device), medium));
    });
    if (format === "music")
      await writeText(store, "music_input", musicInput(config.freezeout.afterburner, medium.baryons));
  }
}
