import { isQcd } from "../config/medium.js";
import type { Config } from "../config/schema.js";
import type { Evolution } from "../evolution/evolution.js";
import { COLDEST_FOR_IS3D } from "../formats/for-others/surface-formats.js";
import { version } from "../generated/version.js";
import { adapterLabel } from "../gpu/device.js";
import type { SurfaceAccount } from "../hadrons/gas/account.js";
import type { SpectrumRow } from "../hadrons/spectra/spectra.js";
import { nearestMidRapidity } from "../hadrons/spectra/spectra.js";
import { axisNames, isBoostInvariant } from "../math/grid.js";
import { percent, rounded } from "../math/numerics.js";
import { type Account, accountWarnings, closeAccount } from "../observables/account.js";
import { describeFrames } from "../observables/frame-lattice.js";
import { LEAST_OPACITY, OPACITY_CAVEAT } from "../observables/opacity.js";
import { radiationResults } from "../observables/radiation.js";
import type { EmissionParts, SourceReport, Summary } from "../report/summary.js";
import type { Setup } from "../setup/setup.js";
import { FORMAT_VERSION } from "../storage/versioned.js";
import type { Emission } from "./emission.js";

export const BOUNDARY_WARNING =
  "HOT MATTER REACHED THE EDGE OF THE GRID: the surface has a hole there and the results are biased. Enlarge grid.cells, or leave it out";

/** What deserves a warning about the first state. */
export function initialWarnings({ setup, progress }: Evolution): string[] {
  const { adjusted_energy_fraction: adjusted, peak_temperature: peak } = progress.initial;
  const warnings = [...setup.warnings];
  if (adjusted > 0)
    warnings.push(
      `cells with ${percent(adjusted)} of the energy had a stress or a flow that no distribution can have, and were moved to the nearest allowed one`,
    );
  const opacity = progress.opacity ?? Number.POSITIVE_INFINITY;
  if (opacity < LEAST_OPACITY) warnings.push(`the opacity is ${rounded(opacity, 2)}; ${OPACITY_CAVEAT}`);
  return [...warnings, ...peakWarnings(peak, setup.config)];
}

export function peakWarnings(peak: number, config: Config): string[] {
  if (peak > 2.5)
    return [`the peak temperature is ${peak.toPrecision(3)} GeV; check initial.normalization and the units`];
  return peak <= config.freezeout.temperature && !config.source
    ? ["nothing is above the freeze-out temperature at the start"]
    : [];
}

function sourceWarnings({ waiting, overdriven_cells, excess_momentum }: SourceReport): string[] {
  const warnings: string[] = [];
  if (waiting > 0) warnings.push(`the run ended before ${waiting} source deposits`);
  if (overdriven_cells > 0)
    warnings.push(
      `source deposits left cells with more momentum than their energy allows in ${overdriven_cells} cell-steps; the excess of ${rounded(excess_momentum, 3)} GeV is lost`,
    );
  return warnings;
}

/** A sound run's floor changes far less of the energy than this. */
const GREATEST_FLOOR_SHARE = 1e-3;

function finalWarnings({ setup: { config }, progress, sources, safeguards }: Evolution): string[] {
  const missed = config.output.snapshots.filter((time) => time > progress.time);
  const hot = progress.tally.limitedHot;
  const warnings = sources ? sourceWarnings(sources.report) : [];
  if (progress.touchedBoundary) warnings.push(BOUNDARY_WARNING);
  if (hot > 0) warnings.push(`a safeguard acted on hot cells in ${hot} cell-steps`);
  if (safeguards.added_energy_fraction > GREATEST_FLOOR_SHARE)
    warnings.push(
      `the floor changed ${percent(safeguards.added_energy_fraction)} of the energy; try a lower time.step_scale or safeguards.vacuum_energy`,
    );
  if (progress.tally.beyondTableHot)
    warnings.push(
      `hot cells were denser in baryons than the medium's table in ${progress.tally.beyondTableHot} cell-steps; they had the pressure of its densest state`,
    );
  if (missed.length > 0) warnings.push(`the run ended before the snapshots at ${missed.join(", ")} fm`);
  const { formats, emit_corona, temperature } = config.freezeout;
  if (formats.includes("vah") && (emit_corona || temperature < COLDEST_FOR_IS3D))
    warnings.push("surface.vah.dat leaves out the elements below T = 0.1 GeV, on which iS3D aborts");
  if (!progress.cold && (config.spectra || config.hadrons || config.freezeout.formats.length > 0))
    warnings.push("the run ended with matter above freeze-out, so the surface and the spectra are incomplete");
  return warnings;
}

const atMidRapidity = (rows: SpectrumRow[]): Summary["spectra"] =>
  Object.fromEntries(nearestMidRapidity(rows).map(({ species, ...values }) => [species, values]));

/** What became of the surface. */
interface SurfaceResults {
  elements: number;
  unmatched?: number;
  sums: SurfaceAccount;
}

function accountIn({ progress, setup }: Evolution, { flux, baryons }: SurfaceAccount): Account | undefined {
  const { account, sources } = progress;
  const { grid, medium, config } = setup;
  const energy = (isBoostInvariant(grid) ? sources?.energy : sources?.fourMomentum[0]) ?? 0;
  const deposited = { energy, baryons: sources?.baryons ?? 0 };
  const surface = { energy: flux[0], baryons: medium.baryons ? baryons : undefined };
  return account && closeAccount(account, surface, { deposited, corona: config.freezeout.emit_corona });
}

export function summarise(evolution: Evolution, surface: SurfaceResults): Summary {
  const { progress, setup, solver } = evolution;
  const [first] = progress.history.rows;
  const account = accountIn(evolution, surface.sums);
  // A hole in the surface, and a failure, have their own words.
  const gaps = account && !progress.touchedBoundary && progress.failure === undefined ? accountWarnings(account) : [];
  return {
    format_version: FORMAT_VERSION,
    ahydro_version: version,
    fingerprint: setup.fingerprint,
    status: progress.failure === undefined ? "finished" : "failed",
    error: progress.failure,
    steps: progress.steps,
    final_time: progress.time,
    adapter: adapterLabel(solver.context.gpu),
    touched_boundary: progress.touchedBoundary,
    safeguards: evolution.safeguards,
    sources: evolution.sources?.report,
    opacity: progress.opacity,
    initial: {
      ...progress.initial,
      eccentricities: [first.eccentricity_2, first.eccentricity_3, first.eccentricity_4],
    },
    final: progress.history.rows[progress.history.rows.length - 1],
    surface: {
      elements: surface.elements,
      unmatched_elements: surface.unmatched,
      closed: progress.cold && !progress.touchedBoundary,
    },
    account,
    ...radiationResults(setup.config, setup.grid, progress.radiated),
    warnings: [...initialWarnings(evolution), ...finalWarnings(evolution), ...gaps],
    config: setup.config,
  };
}

export function emissionParts({ spectra, hadrons, polarisation }: Emission, config: Config): EmissionParts {
  return {
    spectra: spectra && atMidRapidity(spectra.integrated),
    spectra_distribution: spectra && (isQcd(config.medium) ? "hadron gas" : "medium"),
    spectra_tables: spectra && {
      against_pt: nearestMidRapidity(spectra.differential),
      against_rapidity: spectra.integrated,
    },
    hadrons: hadrons?.observables,
    four_momentum: hadrons?.four_momentum,
    hadron_tables: hadrons?.tables,
    polarisation: polarisation?.observables,
    polarisation_curves: polarisation?.curves,
  };
}

/** The summary with these spectra and hadrons, in place of any that it had. */
export function withEmission({ warnings, config, account, ...fluid }: Summary, emission: Emission): Summary {
  const { hadrons } = emission;
  return {
    ...fluid,
    account: account && {
      energy: { ...account.energy, hadrons: hadrons?.four_momentum.hadrons[0] },
      baryons: account.baryons && { ...account.baryons, hadrons: hadrons?.observables.net_baryons },
    },
    ...emissionParts(emission, config),
    warnings: [...new Set([...warnings, ...(hadrons?.warnings ?? [])])],
    config,
  };
}

export function describeGrid({ grid, config }: Pick<Setup, "grid" | "config">): string {
  const steps = grid.spacing.map((step) => rounded(step, 4)).join(" x ");
  return `grid: ${grid.cells.join(" x ")} cells of ${steps}, ${grid.coordinates}; start at ${config.time.start} fm`;
}

/** What was read, in a line that shows a wrong unit at once. */
export function describeStart({ setup: { grid, config }, progress: { initial } }: Evolution): string[] {
  const names = axisNames(grid);
  const extent = initial.hot_extent.flatMap(([low, high], axis) =>
    grid.cells[axis] > 1 ? [`${names[axis]} from ${rounded(low, 4)} to ${rounded(high, 4)}`] : [],
  );

  const perUnit = grid.cells[2] > 1 ? "" : ` per unit ${names[2]}`;
  const hot = extent.length > 0 ? `, hot extent ${extent.join(", ")}` : "";
  const fate = config.freezeout.emit_corona ? "emitted at once" : "not emitted";
  return [
    describeGrid({ grid, config }),
    `initial state: total energy ${rounded(initial.energy, 4)} GeV${perUnit}, peak temperature ${rounded(initial.peak_temperature, 4)} GeV${hot}`,
    `${percent(initial.below_freezeout_energy_fraction)} of the energy starts below freeze-out and is ${fate}`,
    ...describeFrames(config, grid),
  ];
}
