// What the events of one configuration share, and is built once.

import { checkOwnNames } from "../analysis/catalogue.js";
import { QUASIPARTICLE_DEGENERACY } from "../config/medium.js";
import type { Config } from "../config/schema.js";
import { needsHadronGas } from "../config/schema.js";
import type { Remarks } from "../errors.js";
import { InputError, noRemarks } from "../errors.js";
import { readEosTable } from "../formats/matter/eos-table.js";
import { readNeos } from "../formats/matter/neos.js";
import { checkSpecies } from "../hadrons/counting/selections.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import { loadGas } from "../hadrons/gas/load-gas.js";
import { Collider } from "../initial/glauber/collider.js";
import {
  conformalSusceptibility,
  fromNeos,
  greatestForLattice,
  latticeSusceptibility,
  withBaryons,
} from "../medium/baryons.js";
import { gasEquationOfState, hotQcd } from "../medium/equation-of-state.js";
import { COLUMN_LENGTH, NU_INTERVALS, type Substance } from "../medium/equilibrium.js";
import type { MediumDefinition } from "../medium/medium.js";
import { Medium } from "../medium/medium.js";
import { smoothTable } from "../medium/smooth-table.js";
import { host } from "../platform/host.js";
import { beamWarnings } from "./beams.js";

export interface Matter {
  medium: Medium;
  /** Where the configuration asks for hadrons or their spectra. */
  gas?: HadronGas;
  /** For Glauber events. */
  collider?: Collider;
  /** What the readers of its files had to say. */
  said: Remarks;
}

/** In GeV. Where a table is too rough to use, its rows below each of these are left out in turn. */
const COLD_CUTS = [0.03, 0.05, 0.07, 0.1];

async function tabulatedMedium(
  { medium: settings, freezeout }: Config,
  source: string,
  rest: Omit<MediumDefinition, "name" | "equationOfState">,
  said: Remarks,
): Promise<Medium> {
  const { file, eos, baryons } = settings;
  if (file === undefined) throw new InputError(`${source}: medium.eos = "${eos}" needs medium.file`);
  if (eos === "neos") {
    const neos = await readNeos(file);
    said.notes.push(`${file}: NEOS, up to E = ${neos.rows.at(-1)?.energy} GeV/fm^3`);
    const equationOfState = smoothTable(neos.rows, file);
    return new Medium({ name: file, equationOfState, dense: baryons ? fromNeos(neos) : undefined, ...rest });
  }
  const table = await readEosTable(file, settings.columns, said.warnings);
  said.notes.push(table.layout);
  let first: unknown;
  for (const coldest of [0, ...COLD_CUTS.filter((cut) => cut < 0.8 * freezeout.temperature)]) {
    try {
      const medium = new Medium({ name: file, equationOfState: smoothTable(table.rows(coldest), file), ...rest });
      if (first)
        said.warnings.push(
          `${file}: the rows below T = ${coldest} GeV are too rough to use, and a power law takes their place`,
        );
      return medium;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      first ??= error;
    }
  }
  throw first;
}

/** The equilibrium of this medium is built with the package. */
export const PREBUILT_MEDIUM = "hotqcd.bin";

export const latticeSubstance = (baryons: boolean): Substance => ({
  name: "hotqcd",
  equationOfState: hotQcd,
  dense: baryons ? withBaryons(hotQcd, latticeSusceptibility, greatestForLattice) : undefined,
  degeneracy: QUASIPARTICLE_DEGENERACY,
  statistics: "boltzmann",
});

export async function buildMedium(config: Config, source: string, said: Remarks = noRemarks()): Promise<Medium> {
  const { medium } = config;
  const transport = { etaOverS: medium.eta_over_s, zetaOverS: medium.zeta_over_s };
  const name = `${source}: medium.eos = "${medium.eos}"`;
  if (medium.eos === "conformal" || medium.eos === "massive") {
    const mass = medium.eos === "conformal" ? 0 : medium.mass;
    if (mass === undefined) throw new InputError(`${name} needs medium.mass`);
    const { degeneracy, statistics } = medium;
    const equationOfState = gasEquationOfState(mass, degeneracy, statistics);
    const share = equationOfState(100).pressure / hotQcd(100).pressure;
    const susceptibility = conformalSusceptibility(share);
    // Not far beyond this density the formula's entropy vanishes.
    const greatest = (energy: number): number => 0.85 * share ** 0.25 * energy ** 0.75;
    const dense = medium.baryons ? withBaryons(equationOfState, susceptibility, greatest) : undefined;
    return new Medium({ name, equationOfState, dense, degeneracy, statistics, mass, ...transport });
  }
  const quasiparticles = {
    degeneracy: medium.quasiparticle_degeneracy,
    statistics: "boltzmann" as const,
    ...transport,
  };
  if (medium.eos === "hotqcd") {
    const definition = { ...latticeSubstance(medium.baryons), name, ...quasiparticles };
    const bytes = 8 * COLUMN_LENGTH * (medium.baryons ? NU_INTERVALS + 1 : 1);
    const stored =
      definition.degeneracy === QUASIPARTICLE_DEGENERACY ? host()?.prebuilt?.(PREBUILT_MEDIUM, 0, bytes) : undefined;
    return new Medium(definition, stored?.length === bytes ? new Float64Array(stored.buffer) : undefined);
  }
  return tabulatedMedium(config, source, quasiparticles, said);
}

/** All that is needed once the fluid has started. */
export async function buildMatter(config: Config, source: string): Promise<Matter> {
  const said: Remarks = noRemarks();
  const medium = await buildMedium(config, source, said);
  const gas = needsHadronGas(config) ? await loadGas(config.hadrons) : undefined;
  said.warnings.push(...(gas?.warnings ?? []));
  if (gas && config.hadrons) said.warnings.push(...checkSpecies(config.hadrons, gas.species, source));
  said.warnings.push(...beamWarnings(config));
  checkOwnNames(config, source);
  if (gas && config.hadrons?.table)
    said.notes.push(`${config.hadrons.table}: ${gas.species.length} states, antiparticles included`);
  return { medium, gas, said };
}

export const colliderFor = async (config: Config, medium: Medium, source: string): Promise<Collider | undefined> =>
  config.initial.type === "glauber" ? Collider.of(config, medium, source) : undefined;
