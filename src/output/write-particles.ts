import type { HadronSettings } from "../config/hadrons.js";
import type { OscarName } from "../formats/for-others/afterburners.js";
import { idFor } from "../formats/for-others/afterburners.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import { OSCAR_FORMATS, oscarText } from "../formats/for-others/oscar.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import type { HadronResults } from "../hadrons/particlise.js";
import { isBoostInvariant } from "../math/grid.js";
import type { Store } from "../platform/store.js";
import { replace } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { GrowingDataset, writeHdf5 } from "../storage/hdf5-output.js";

type ListSource = (onList?: (list: ParticleList) => void) => Promise<HadronResults>;

export const PARTICLE_FILES = { hdf5: "hadrons.h5", oscar2013: "hadrons.oscar", oscar1997a: "hadrons.oscar1997a" };

const COLUMNS = [
  { name: "sample", dtype: "<i", components: [] },
  { name: "id", dtype: "<i", components: [] },
  { name: "parent", dtype: "<i", components: [] },
  { name: "position", dtype: "<d", components: [4] },
  { name: "momentum", dtype: "<d", components: [4] },
] as const;

/** The same sampler, which also writes hadrons.h5. */
function withHdf5(sampler: ListSource, store: Store, rapidityRange?: number): ListSource {
  return (onList) =>
    writeHdf5(store, PARTICLE_FILES.hdf5, async (file) => {
      const tables = COLUMNS.map(
        ({ name, dtype, components }) => new GrowingDataset(file, name, dtype, [...components], 8192),
      );
      const results = await sampler((list) => {
        for (const [n, { name }] of COLUMNS.entries()) tables[n].append(list[name]);
        onList?.(list);
      });
      file.create_attribute("samples", results.observables.samples, null, "<i");
      if (rapidityRange !== undefined) file.create_attribute("rapidity_range", rapidityRange, null, "<d");
      return results;
    });
}

function withOscar(
  sampler: ListSource,
  store: Store,
  name: OscarName,
  gas: HadronGas,
  impactParameter: number,
): ListSource {
  const ids = new Map(gas.species.map((state) => [state.id, idFor(name, state) ?? state.id]));
  return (onList) =>
    replace(store, PARTICLE_FILES[name], (scratch) => {
      const append = (text: string): void => store.append(scratch, new TextEncoder().encode(text));
      append(OSCAR_FORMATS[name].header);
      return sampler((list) => {
        const renamed = { ...list, id: list.id.map((id) => ids.get(id) ?? id) };
        for (const text of oscarText(OSCAR_FORMATS[name], renamed, impactParameter)) append(text);
        onList?.(list);
      });
    });
}

/** Runs the sampler once, into every list that `settings.formats` names. */
export function writeParticleLists(
  store: Store,
  settings: HadronSettings,
  { grid, gas }: Setup,
  impactParameter: number,
  sampler: ListSource,
): Promise<HadronResults> {
  let writing = sampler;
  for (const format of new Set(settings.formats)) {
    if (format === "hdf5")
      writing = withHdf5(writing, store, isBoostInvariant(grid) ? settings.rapidity_range : undefined);
    else writing = withOscar(writing, store, format, gas as HadronGas, impactParameter);
  }
  return writing();
}
