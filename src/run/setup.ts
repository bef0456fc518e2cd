import { checkSettings, checkTimes, unusedKeys } from "../config/checks.js";
import type { InitialKind, InitialSettings } from "../config/initial.js";
import { type Config, configSchema, needsHadronGas } from "../config/schema.js";
import { InputError } from "../errors.js";
import { readEosTable } from "../formats/eos-table.js";
import { type HadronGas, loadGas } from "../hadrons/gas.js";
import { bjorken } from "../initial/bjorken.js";
import { type CellFields, fieldsFromArrays, fieldsFromFile } from "../initial/fields.js";
import { glauber } from "../initial/glauber.js";
import { gubser } from "../initial/gubser.js";
import { gridOf, type Ingredients, type InitialState } from "../initial/initial-state.js";
import { ipGlasma } from "../initial/ipglasma.js";
import { trento } from "../initial/trento.js";
import { checkGrid, type Grid } from "../math/grid.js";
import { gasEquationOfState, hotQcd } from "../medium/equation-of-state.js";
import { Medium } from "../medium/medium.js";
import { smoothTable } from "../medium/smooth-table.js";

/** A problem with nothing left to choose: `config` has its grid and its start time. */
export interface Setup {
  config: Config;
  grid: Grid;
  medium: Medium;
  /** Where the configuration asks for hadrons or their spectra. */
  gas?: HadronGas;
  warnings: string[];
}

export interface Prepared extends Setup {
  initial: InitialState;
}

export async function buildMedium({ medium }: Config, source: string): Promise<Medium> {
  const transport = { etaOverS: medium.eta_over_s, zetaOverS: medium.zeta_over_s };
  const name = `${source}: medium.eos = "${medium.eos}"`;
  if (medium.eos === "conformal" || medium.eos === "massive") {
    const mass = medium.eos === "conformal" ? 0 : medium.mass;
    if (mass === undefined) throw new InputError(`${name} needs medium.mass`);
    const { degeneracy, statistics } = medium;
    return new Medium({
      name,
      equationOfState: gasEquationOfState(mass, degeneracy, statistics),
      degeneracy,
      statistics,
      mass,
      ...transport,
    });
  }
  const quasiparticles = {
    degeneracy: medium.quasiparticle_degeneracy,
    statistics: "boltzmann" as const,
    ...transport,
  };
  if (medium.eos === "hotqcd") return new Medium({ name, equationOfState: hotQcd, ...quasiparticles });
  if (medium.file === undefined) throw new InputError(`${name} needs medium.file`);
  return new Medium({
    name: medium.file,
    equationOfState: smoothTable(await readEosTable(medium.file), medium.file),
    ...quasiparticles,
  });
}

/** What the events of one configuration share. */
export type Matter = Pick<Setup, "medium" | "gas">;

export async function buildMatter(config: Config, source: string): Promise<Matter> {
  return {
    medium: await buildMedium(config, source),
    gas: needsHadronGas(config) ? await loadGas(config.hadrons) : undefined,
  };
}

type Builder<Kind extends InitialKind> = (
  ingredients: Ingredients<InitialSettings<Kind>>,
) => InitialState | Promise<InitialState>;

const BUILDERS: { [Kind in InitialKind]: Builder<Kind> } = {
  fields: fieldsFromFile,
  trento,
  ipglasma: ipGlasma,
  glauber,
  gubser,
  bjorken,
};

/** Reads and checks all that a configuration names. `source` names the configuration in messages. */
export async function prepare(
  given: Config,
  source: string,
  known: Partial<Matter> & { fields?: CellFields } = {},
): Promise<Prepared> {
  const config = structuredClone(given);
  checkSettings(config, source);
  const { medium, gas } = known.medium ? (known as Matter) : await buildMatter(config, source);
  const ingredients = {
    settings: config.initial,
    config,
    medium,
    source,
    warnings: [...unusedKeys(config), ...(gas?.warnings ?? [])],
  };
  const initial = known.fields
    ? fieldsFromArrays(ingredients, known.fields)
    : await BUILDERS[config.initial.type](ingredients);
  try {
    const grid = gridOf(ingredients, initial);
    config.grid = grid;
    config.time.start = initial.start;
    config.output.snapshots = [...new Set(config.output.snapshots)].sort((a, b) => a - b);
    checkGrid(grid, source);
    checkTimes(config, grid, initial.start, source);
    // Parsing again puts the keys in the order that they have after a checkpoint.
    return { config: configSchema.parse(config), grid, medium, gas, initial, warnings: ingredients.warnings };
  } catch (error) {
    initial.close?.();
    throw error;
  }
}
