import { isQcd } from "../config/medium.js";
import { musicInput, SURFACE_FORMATS } from "../formats/for-others/surface-formats.js";
import type { Surface } from "../formats/surface-rows.js";
import { chemicalPotentials } from "../hadrons/gas/matching.js";
import type { Pause } from "../hadrons/gas/surface-integral.js";
import type { SurfaceDistribution, SurfaceElements } from "../observables/surface.js";
import { columnsOf, elementsOf, inStep, UNMATCHED } from "../observables/surface.js";
import { replace, type Store, writeText } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";
import { matchingFor } from "./emission.js";

type Elements = SurfaceElements & Partial<SurfaceDistribution> & { potentials?: Float32Array };

/** With mu_B, mu_S and mu_Q: those at which the hadron gas has an element's T and n. A conformal gas has only its own mu. */
async function* withPotentials(
  surface: Surface,
  setup: Setup,
  device: GPUDevice,
  options?: { matched: boolean },
): AsyncGenerator<Elements> {
  const { medium, config } = setup;
  const parts = elementsOf(device, medium, surface, options);
  if (!medium.baryons) return yield* parts;
  if (isQcd(config.medium)) {
    const ofHadrons = chemicalPotentials(matchingFor(1, setup, device), surface);
    for await (const [elements, potentials] of inStep(parts, ofHadrons)) yield { ...elements, potentials };
    return;
  }
  for await (const elements of parts) {
    const potentials = new Float32Array(3 * elements.energyDensity.length);
    for (const [n, density] of elements.baryonDensity?.entries() ?? [])
      potentials[3 * n] = medium.potential(elements.energyDensity[n], density);
    yield { ...elements, potentials };
  }
}

/** Where a dataset is not named as its quantity. */
const DATASETS: Record<string, string> = {
  energyDensity: "energy_density",
  baryonDensity: "baryon_density",
  potentials: "chemical_potentials",
};

/** Writes surface.h5, a part at a time. Returns how many elements have no distribution of unit fugacity. */
export async function writeSurface(
  store: Store,
  setup: Setup,
  device: GPUDevice,
  surface: Surface,
  pause: Pause,
): Promise<number> {
  const { config, grid, medium } = setup;
  const widths = { ...columnsOf(surface.layout, true).widths, potentials: medium.baryons ? 3 : 0 };
  let unmatched = 0;
  await writeHdf5(store, "surface.h5", async (file) => {
    file.create_attribute("coordinates", grid.coordinates);
    file.create_attribute("temperature", config.freezeout.temperature, null, "<d");
    const datasets = Object.entries(widths)
      .filter(([, width]) => width > 0)
      .map(([quantity, width]) => {
        const components = width > 1 ? [width] : [];
        const chunks = [Math.min(surface.count, 2048), ...components];
        const dataset = createStreamed(file, DATASETS[quantity] ?? quantity, [surface.count, ...components], chunks);
        return { quantity: quantity as keyof Elements, dataset };
      });
    let first = 0;
    for await (const elements of withPotentials(surface, setup, device, { matched: true })) {
      await pause(first / surface.count);
      const fugacities = elements.fugacity as Float32Array;
      for (const { quantity, dataset } of datasets)
        dataset.write_slice([[first, first + fugacities.length]], elements[quantity] as Float32Array);
      for (let n = 0; n < fugacities.length; n++) if (fugacities[n] > UNMATCHED) unmatched++;
      first += fugacities.length;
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
      for await (const elements of withPotentials(surface, setup, device))
        store.append(name, SURFACE_FORMATS[format](elements, medium));
    });
    if (format === "music")
      await writeText(store, "music_input", musicInput(config.freezeout.afterburner, medium.baryons));
  }
}
