// What a surface emits, as the configuration asks for it.

import type { Surface } from "../formats/surface-rows.js";
import { partsOf } from "../formats/surface-rows.js";
import type { SpectraTables } from "../hadrons/spectra.js";
import { Spectra } from "../hadrons/spectra.js";
import { matchElements, toElements } from "../observables/surface.js";
import type { Setup } from "./setup.js";

/** Called between parts of a long piece of work with the share that is done. It may throw, to stop. */
export type Pause = (share: number) => void | Promise<void>;

export async function spectraOf(
  surface: Surface,
  { config, grid, medium }: Setup,
  device: GPUDevice,
  pause?: Pause,
): Promise<SpectraTables | undefined> {
  if (!config.spectra) return undefined;
  const spectra = new Spectra(config.spectra, grid, medium, config.freezeout.temperature);
  for (const { first, rows } of partsOf(surface)) {
    await pause?.(first / surface.count);
    const elements = toElements(rows, medium);
    await spectra.add(device, elements, await matchElements(device, medium, elements));
  }
  return spectra.tables();
}
