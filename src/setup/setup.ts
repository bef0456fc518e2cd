import { checkSettings, checkTimes } from "../config/checks.js";
import { type Config, configSchema } from "../config/schema.js";
import { unusedKeys } from "../config/unused-keys.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import { bjorken } from "../initial/bjorken.js";
import { fieldsFromFile } from "../initial/field-files.js";
import { type CellFields, fieldsFromArrays } from "../initial/fields.js";
import type { Collider } from "../initial/glauber/collider.js";
import { glauber } from "../initial/glauber/glauber.js";
import { gubser } from "../initial/gubser.js";
import { gridOf, type Ingredients, type InitialState } from "../initial/initial-state.js";
import { ipGlasma } from "../initial/ipglasma.js";
import type { Sources } from "../initial/sources.js";
import { loadSources } from "../initial/sources.js";
import { trento } from "../initial/trento.js";
import { vacuum } from "../initial/vacuum.js";
import type { Grid } from "../math/grid.js";
import { rounded, sum } from "../math/numerics.js";
import type { Medium } from "../medium/medium.js";
import type { Fingerprint } from "../report/summary.js";
import { checkGrid } from "../solver/footprint.js";
import type { Matter } from "./matter.js";
import { buildMatter, colliderFor } from "./matter.js";

/** A problem with nothing left to choose: `config` has its grid and its start time. */
export interface Setup {
  config: Config;
  grid: Grid;
  medium: Medium;
  /** Where the configuration asks for hadrons or their spectra. */
  gas?: HadronGas;
  sources?: Sources;
  /** Of a run that is stored. */
  fingerprint?: Fingerprint;
  warnings: string[];
}

export interface Prepared extends Setup {
  initial: InitialState;
  /** What was recognised in the input. */
  notes: string[];
}

function buildInitial(
  config: Config,
  ingredients: Ingredients<Config["initial"]>,
  collider?: Collider,
): InitialState | Promise<InitialState> {
  switch (config.initial.type) {
    case "fields":
      return fieldsFromFile(ingredients);
    case "trento":
      return trento(ingredients);
    case "ipglasma":
      return ipGlasma(ingredients);
    case "glauber":
      return glauber(ingredients, collider as Collider);
    case "gubser":
      return gubser(ingredients);
    case "bjorken":
      return bjorken(ingredients);
    case "vacuum":
      return vacuum(ingredients);
  }
}

/** A freeze-out that is given as an energy density becomes its temperature. */
function resolveFreezeout({ freezeout }: Config, medium: Medium, notes: string[]): void {
  const { energy_density: energy } = freezeout;
  if (energy === undefined) return;
  freezeout.temperature = rounded(medium.temperature(energy), 7);
  delete freezeout.energy_density;
  notes.push(`freeze-out at E = ${energy} GeV/fm^3 is at T = ${rounded(freezeout.temperature, 4)} GeV`);
}

/** Reads and checks all that a configuration names. `source` names the configuration in messages. */
export async function prepare(
  given: Config,
  source: string,
  known: Partial<Matter> & { fields?: CellFields } = {},
): Promise<Prepared> {
  const config = structuredClone(given);
  // One event makes no use of [ensemble], so a study's file also serves for a chosen impact parameter.
  checkSettings({ ...config, ensemble: undefined }, source);
  const { medium, gas, said } = known.medium ? (known as Matter) : await buildMatter(config, source);
  const warnings = [...(said?.warnings ?? [])];
  const notes = [...(said?.notes ?? [])];
  resolveFreezeout(config, medium, notes);
  const ingredients = { settings: config.initial, config, medium, source, warnings, notes };
  const initial = known.fields
    ? fieldsFromArrays(ingredients, known.fields)
    : await buildInitial(config, ingredients, known.collider ?? (await colliderFor(config, medium, source)));
  try {
    const grid = gridOf(ingredients, initial);
    config.grid = grid;
    config.time.start = initial.start;
    config.output.snapshots = [...new Set(config.output.snapshots)].sort((a, b) => a - b);
    warnings.unshift(...unusedKeys({ ...given, grid }));
    checkGrid(grid, source);
    checkTimes(config, grid, initial.start, source);
    const sources = await loadSources(config);
    if (sources) {
      warnings.push(...sources.remarks.warnings);
      notes.push(...sources.remarks.notes);
      const energy = rounded(sum(sources.deposits.map(({ momentum }) => momentum[0])), 4);
      const baryons = medium.baryons
        ? ` and ${rounded(sum(sources.deposits.map((one) => one.baryons ?? 0)), 6)} baryons`
        : "";
      notes.push(`${sources.deposits.length} source deposits, with ${energy} GeV${baryons}`);
    }
    // Parsing again puts the keys in the order that they have after a checkpoint.
    return {
      config: configSchema.parse(config),
      grid,
      medium,
      gas,
      sources,
      initial,
      warnings: [...new Set(warnings)],
      notes,
    };
  } catch (error) {
    initial.close?.();
    throw error;
  }
}
