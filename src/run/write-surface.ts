import { toCsv } from "../formats/csv.js";
import { MUSIC_INPUT, SURFACE_FORMATS } from "../formats/surface-formats.js";
import { Spectra } from "../hadrons/spectra.js";
import { matchElements, toElements, UNMATCHED } from "../observables/surface.js";
import { ELEMENT } from "../solver/surface-finder.js";
import { createStreamed, writeHdf5 } from "../storage/hdf5-output.js";
import type { Journal } from "../storage/journal.js";
import { replace, type Store, writeText } from "../storage/store.js";
import type { Setup } from "./setup.js";

const CHUNK = 1 << 15;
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

export interface SurfaceResults {
  elements: number;
  unmatched: number;
  spectra?: ReturnType<Spectra["tables"]>;
}

function* chunksOf(journal: Journal): Generator<[number, Float32Array]> {
  for (let first = 0; first * ELEMENT.width < journal.mark.floats; first += CHUNK) {
    yield [first, journal.read(first * ELEMENT.width, CHUNK * ELEMENT.width)];
  }
}

/** Writes the surface files and the spectra from the journal of elements, one chunk at a time. */
export async function writeSurface(
  store: Store,
  { config, grid, medium }: Setup,
  device: GPUDevice,
  journal: Journal,
  onChunk: (share: number) => void | Promise<void>,
): Promise<SurfaceResults> {
  const results: SurfaceResults = { elements: journal.mark.floats / ELEMENT.width, unmatched: 0 };
  const spectra = config.spectra && new Spectra(config.spectra, grid, medium, config.freezeout.temperature);
  await writeHdf5(store, "surface.h5", async (file) => {
    file.create_attribute("coordinates", grid.coordinates);
    file.create_attribute("temperature", config.freezeout.temperature, null, "<d");
    const datasets = Object.entries(WIDTHS).map(([name, width]) => {
      const components = width > 1 ? [width] : [];
      return {
        name,
        dataset: createStreamed(
          file,
          name,
          [results.elements, ...components],
          [Math.min(results.elements, 2048), ...components],
        ),
      };
    });
    for (const [first, rows] of chunksOf(journal)) {
      await onChunk(first / results.elements);
      const elements = toElements(rows, medium);
      const distribution = await matchElements(device, medium, elements);
      const columns: Record<string, Float32Array> = {
        ...elements,
        ...distribution,
        energy_density: elements.energyDensity,
      };
      for (const { name, dataset } of datasets)
        dataset.write_slice([[first, first + distribution.lambda.length]], columns[name]);
      results.unmatched += distribution.fugacity.filter((fugacity) => fugacity > UNMATCHED).length;
      await spectra?.add(device, elements, distribution);
    }
  });
  for (const format of new Set(config.freezeout.formats)) {
    await replace(store, `surface.${format}.dat`, (name) => {
      store.append(name, new Uint8Array());
      for (const [, rows] of chunksOf(journal)) store.append(name, SURFACE_FORMATS[format](rows, medium));
    });
    if (format === "music") await writeText(store, "music_input", MUSIC_INPUT);
  }
  if (spectra) {
    results.spectra = spectra.tables();
    await writeText(store, "spectra.csv", toCsv(results.spectra.differential));
    await writeText(store, "yields.csv", toCsv(results.spectra.integrated));
  }
  return results;
}
