import type { HadronSettings } from "../config/hadrons.js";
import type { Config } from "../config/schema.js";
import type { OscarName } from "../formats/for-others/afterburners.js";
import { idFor } from "../formats/for-others/afterburners.js";
import { HEPMC_FOOTER, HEPMC_HEADER, type HeavyIonRecord, hepMcEvent } from "../formats/for-others/hepmc.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import { listText, OSCAR_FORMATS } from "../formats/for-others/oscar.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import type { HadronResults } from "../hadrons/particlise.js";
import type { CollisionReport } from "../initial/initial-state.js";
import { isBoostInvariant } from "../math/grid.js";
import { hash32 } from "../math/random.js";
import type { Store } from "../platform/store.js";
import { replace } from "../platform/store.js";
import { beamsFor } from "../setup/beams.js";
import type { Setup } from "../setup/setup.js";
import { GrowingDataset, writeHdf5 } from "../storage/hdf5-output.js";

type ListSource = (onList?: (list: ParticleList) => void) => Promise<HadronResults>;

export const PARTICLE_FILES = {
  hdf5: "hadrons.h5",
  oscar2013: "hadrons.oscar",
  oscar1997a: "hadrons.oscar1997a",
  hepmc3: "hadrons.hepmc",
};

const COLUMNS = [
  { name: "sample", dtype: "<i", components: [] },
  { name: "id", dtype: "<i", components: [] },
  { name: "parent", dtype: "<i", components: [] },
  { name: "charge", dtype: "<i", components: [] },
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

interface TextForm {
  file: string;
  header: string;
  footer?: string;
  text(list: ParticleList): Iterable<string>;
}

function withText(sampler: ListSource, store: Store, { file, header, footer = "", text }: TextForm): ListSource {
  return (onList) =>
    replace(store, file, async (scratch) => {
      const append = (piece: string): void => store.append(scratch, new TextEncoder().encode(piece));
      append(header);
      const results = await sampler((list) => {
        for (const piece of text(list)) append(piece);
        onList?.(list);
      });
      append(footer);
      return results;
    });
}

function oscarForm(name: OscarName, gas: HadronGas, impactParameter = 0): TextForm {
  const ids = new Map(gas.species.map((state) => [state.id, idFor(name, state) ?? state.id]));
  const { header, event } = OSCAR_FORMATS[name];
  const text = (list: ParticleList): Iterable<string> => {
    const renamed = { ...list, id: list.id.map((id) => ids.get(id) ?? id) };
    return listText(list, (...rows) => event(renamed, ...rows, impactParameter));
  };
  return { file: PARTICLE_FILES[name], header, text };
}

function hepMcForm(config: Config, settings: HadronSettings, collision: CollisionReport): TextForm {
  const { event = 0, seed = 0, centrality = [0], cross_section } = config.initial;
  const record: HeavyIonRecord = {
    ...beamsFor(config),
    impactParameter: collision.impact_parameter,
    participants: collision.participants_by_nucleus,
    collisions: collision.collisions,
    nucleonCrossSection: cross_section && 10 * cross_section,
    centrality: collision.centrality,
    key: [settings.seed, seed, event, Math.round(1e6 * centrality[0])].reduce(hash32),
    randomPlane: settings.random_plane,
  };
  const text = (list: ParticleList): Iterable<string> => listText(list, (...rows) => hepMcEvent(list, ...rows, record));
  return { file: PARTICLE_FILES.hepmc3, header: HEPMC_HEADER, footer: HEPMC_FOOTER, text };
}

/** Runs the sampler once, into every list that `settings.formats` names. */
export function writeParticleLists(
  store: Store,
  settings: HadronSettings,
  { config, grid, gas }: Setup,
  collision: CollisionReport,
  sampler: ListSource,
): Promise<HadronResults> {
  let writing = sampler;
  for (const format of new Set(settings.formats)) {
    if (format === "hdf5")
      writing = withHdf5(writing, store, isBoostInvariant(grid) ? settings.rapidity_range : undefined);
    else if (format === "hepmc3") writing = withText(writing, store, hepMcForm(config, settings, collision));
    else writing = withText(writing, store, oscarForm(format, gas as HadronGas, collision.impact_parameter));
  }
  return writing();
}
