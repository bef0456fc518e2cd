// Hadrons from another code's surface, or from its particle list.

import { checkSettings } from "../config/checks.js";
import { checkConfig, override, toToml } from "../config/parse.js";
import { type Config, type ConfigInput, rowLayoutOf } from "../config/schema.js";
import { unusedKeys } from "../config/unused-keys.js";
import { InputError } from "../errors.js";
import type { ListedEvent } from "../formats/from-others/oscar-list.js";
import { readForeignSurface } from "../formats/from-others/surfaces.js";
import type { Surface } from "../formats/surface-rows.js";
import { version } from "../generated/version.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import { GivenHadrons, isInLightCone } from "../hadrons/sampling/given-hadrons.js";
import type { CollisionReport } from "../initial/initial-state.js";
import type { Grid } from "../math/grid.js";
import { rounded, sum } from "../math/numerics.js";
import { type Emission, emit, writeTables } from "../output/emission.js";
import { SUMMARY } from "../output/files.js";
import { emissionParts } from "../output/summary.js";
import { host } from "../platform/host.js";
import { writeText } from "../platform/store.js";
import { foreignReport } from "../report/run-report.js";
import type { ForeignSummary } from "../report/summary.js";
import { rowsOf, surveyOf } from "../setup/foreign-surface.js";
import { buildMatter } from "../setup/matter.js";
import type { Setup } from "../setup/setup.js";
import { writeVersioned } from "../storage/versioned.js";
import type { RunOptions } from "./controls.js";
import { withDevices } from "./device-keeper.js";
import { inFolder, refuseToOverwriteInput, replaceableFiles } from "./run-folder.js";

/** Such files do not give their cells. A hadron starts within this of its element's centre, in fm and in eta. */
const SPACING: Grid["spacing"] = [0.2, 0.2, 0.2];

/** `found` is what the file tells, and `allowed` the sections that the user may set. */
async function setupFor(
  path: string,
  found: Omit<ConfigInput, "initial">,
  assignments: string[],
  allowed: string[],
): Promise<Setup> {
  const fixed = assignments.find((assignment) => !allowed.includes(assignment.trim().split(".")[0]));
  if (fixed)
    throw new InputError(
      `--set ${fixed}: for ${path}, only the keys of ${allowed.map((name) => `[${name}]`).join(" and ")} can be set`,
    );
  const table = { ...found, initial: { type: "fields", file: path }, hadrons: {} };
  for (const assignment of assignments) override(table, assignment);
  const config = checkConfig(table, "--set", ".");
  checkSettings(config, "--set");
  const { said, ...matter } = await buildMatter(config, "--set");
  return { config, grid: config.grid as Grid, ...matter, warnings: [...unusedKeys(config), ...said.warnings] };
}

/** Its cells only tell the cascade which axes are there. */
const gridWith = (coordinates: Grid["coordinates"], invariant: boolean): ConfigInput["grid"] => ({
  coordinates,
  cells: [2, 2, invariant ? 1 : 2],
  spacing: SPACING,
});

export function listSetup(path: string, events: ListedEvent[], assignments: string[]): Promise<Setup> {
  const grid = gridWith(events.every(isInLightCone) ? "milne" : "cartesian", false);
  const found = { grid, time: { start: 1, end: 1 }, medium: { baryons: true }, ensemble: { centrality: [0, 100] } };
  return setupFor(path, found, assignments, ["hadrons", "ensemble"]);
}

export function givenHadrons(
  events: ListedEvent[],
  { gas, grid }: Setup,
): { hadrons: GivenHadrons; warnings: string[] } {
  const hadrons = new GivenHadrons(events, gas as HadronGas, grid);
  const ids = [...hadrons.leftOut.keys()].slice(0, 8).join(", ");
  const energy = rounded(sum([...hadrons.leftOut.values()]) / events.length, 4);
  return {
    hadrons,
    warnings: ids ? [`the table of hadrons lacks the ids ${ids}, which are left out with their ${energy} GeV`] : [],
  };
}

function summaryOf(input: ForeignSummary["input"], { config, warnings }: Setup, emission: Emission): ForeignSummary {
  const { four_momentum, observables, warnings: own = [] } = emission.hadrons ?? {};
  const baryons = observables?.surface_baryons;
  return {
    ahydro_version: version,
    status: "finished",
    input,
    account: {
      energy: { surface: four_momentum?.surface[0], hadrons: four_momentum?.hadrons[0] },
      baryons: baryons === undefined ? undefined : { surface: baryons, hadrons: observables?.net_baryons },
    },
    ...emissionParts(emission, config),
    warnings: [...warnings, ...own],
    config: { hadrons: config.hadrons, spectra: config.spectra } satisfies Partial<Config>,
  };
}

/** Writes what one collision emits, as a run would. */
export function emitInto(
  emitter: Surface | GivenHadrons,
  input: ForeignSummary["input"],
  setup: Setup,
  collision: CollisionReport,
  options: RunOptions,
): Promise<ForeignSummary> {
  const to = host().folder(options.out);
  refuseToOverwriteInput(setup.config, to);
  return inFolder(to, () => {
    const old = replaceableFiles(to, options.force);
    return withDevices(options, async (devices) => {
      const { device } = await devices.get();
      for (const name of [SUMMARY, ...old]) to.remove(name);
      const emission = await emit(
        to,
        emitter,
        setup,
        device,
        collision,
        () => options.signal?.throwIfAborted(),
        options.signal,
      );
      const summary = summaryOf(input, setup, emission);
      await writeTables(to, summary, emission.spectra);
      await writeText(to, "report.html", foreignReport(summary, toToml(summary.config), emission.spectra));
      await writeVersioned(to, SUMMARY, summary);
      return summary;
    });
  });
}

export async function sampleForeignSurface(
  path: string,
  assignments: string[],
  options: RunOptions,
): Promise<ForeignSummary> {
  const surface = await readForeignSurface(path);
  const { invariant, baryons, hottest } = surveyOf(surface);
  const found = {
    grid: gridWith("milne", invariant),
    medium: { baryons },
    freezeout: { temperature: rounded(hottest, 4) },
  };
  const setup = await setupFor(path, found, assignments, ["hadrons", "spectra"]);
  const form = `${surface.form}, in ${invariant ? "2+1D" : "3+1D"}${baryons ? " with baryons" : ""}`;
  options.onMessage?.(`read: ${path}: ${form}: ${surface.count} elements, up to T = ${rounded(hottest, 4)} GeV`);
  return emitInto(rowsOf(surface, rowLayoutOf(setup.config), setup.medium), { file: path, form }, setup, {}, options);
}
