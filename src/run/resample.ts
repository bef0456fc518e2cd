// Hadrons from a stored surface, without the fluid.

import { checkSelections } from "../config/checks.js";
import { checkConfig, override, parseToml, toToml } from "../config/parse.js";
import type { Config } from "../config/schema.js";
import { configSchema, rowLayoutOf } from "../config/schema.js";
import { unusedKeys } from "../config/unused-keys.js";
import { InputError } from "../errors.js";
import { Hdf5Input } from "../formats/files/hdf5-input.js";
import type { RowLayout, Surface, SurfaceRows } from "../formats/surface-rows.js";
import { ELEMENT, surfaceFrom } from "../formats/surface-rows.js";
import { version } from "../generated/version.js";
import type { Grid } from "../math/grid.js";
import { emit, writeTables } from "../output/emission.js";
import { isRunFile, REQUEST, SUMMARY } from "../output/files.js";
import { withEmission } from "../output/summary.js";
import { host } from "../platform/host.js";
import type { Folder } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import { runReport } from "../report/run-report.js";
import type { Summary } from "../report/summary.js";
import { fingerprintOf, requireSameInputs } from "../setup/fingerprint.js";
import { buildMatter } from "../setup/matter.js";
import { checkVersion, FORMAT_VERSION, readVersioned, writeVersioned } from "../storage/versioned.js";
import type { Resumed } from "./checkpoint/resume.js";
import type { Controls, RunOptions } from "./controls.js";
import { type DeviceKeeper, withDevices } from "./device-keeper.js";
import { inFolder, replaceableFiles } from "./run-folder.js";
import { chosenLimits, storedConfig } from "./stored-config.js";

/** Reads a surface.h5 of any release. */
async function withStoredSurface<T>(
  folder: Folder,
  layout: RowLayout,
  work: (surface: Surface) => Promise<T>,
): Promise<T> {
  const path = folder.path("surface.h5");
  if (!folder.has("surface.h5"))
    throw new InputError(
      `${folder.location}: has no surface.h5; sampling again needs the original run, and an ensemble with keep = "all"`,
    );
  const file = await Hdf5Input.open(path);
  if (!file) throw new InputError(`${path}: is not an HDF5 file`);
  const columns = {
    position: ELEMENT.position,
    normal: ELEMENT.normal,
    velocity: ELEMENT.velocity,
    energy_density: ELEMENT.energy,
    pressure: ELEMENT.pressure,
    ...(layout.baryons && { baryon_density: layout.baryons }),
    ...(layout.gradients && { gradients: layout.gradients }),
  };
  const rows = (first: number, count: number): SurfaceRows => {
    const out = new Float32Array(count * layout.width);
    for (const [name, start] of Object.entries(columns)) {
      const values = file.read(name, [[first, first + count]]);
      const width = values.length / count;
      for (let n = 0; n < count; n++)
        for (let k = 0; k < width; k++) out[n * layout.width + start + k] = values[n * width + k];
    }
    return out;
  };
  try {
    checkVersion(path, file.attributes("/").format_version);
    const shape = file.shape("energy_density");
    if (!shape) throw new InputError(`${path}: has no dataset energy_density, so it is no surface`);
    if (layout.gradients && !file.shape("gradients"))
      throw new InputError(
        `${path}: has no gradients, which the polarisation needs; run the fluid again with a [polarisation] section`,
      );
    return await work(surfaceFrom([{ count: shape[0], read: rows }], layout));
  } finally {
    file.close();
  }
}

/** A stored configuration, with a [hadrons] section and these assignments to it. Their paths start from `base`. */
export function withHadronSettings(stored: Config, assignments: string[], base: string): Config {
  const fixed = assignments.find((assignment) => !/^\s*(hadrons|spectra|polarisation)\./.test(assignment));
  if (fixed)
    throw new InputError(
      `--set ${fixed}: the fluid is not run again, so only the keys of [hadrons], [spectra] and [polarisation] can change`,
    );
  const table = { hadrons: {}, ...parseToml(toToml(configSchema.parse(stored)), "the stored configuration") };
  // Where neither section has chosen a limit, one that is set now holds for both.
  if (Object.values(chosenLimits(stored)).every(({ lambda_limit }) => lambda_limit === undefined))
    for (const section of Object.values(table)) delete (section as { lambda_limit?: number }).lambda_limit;
  for (const assignment of assignments) override(table, assignment);
  return checkConfig(table, "--set", base);
}

/** Writes into `to` what the run in `from` emits under the [hadrons] and [spectra] of `settings`. */
export async function resampleEvent(
  from: Folder,
  to: Folder,
  settings: Config,
  { matter, fingerprint: now }: Required<Resumed>,
  devices: DeviceKeeper,
  controls: Controls,
): Promise<Summary> {
  const { hadrons, spectra, polarisation } = settings;
  const { fluid_finished, ...stored } = readVersioned<Summary>(from, SUMMARY);
  if (fluid_finished) Object.assign(stored, { status: "finished", error: undefined });
  const config = configSchema.parse({ ...stored.config, hadrons, spectra, polarisation });
  // The surface stands for the fluid's inputs, but the medium is needed again.
  requireSameInputs(
    stored.fingerprint,
    { "medium.file": now.inputs["medium.file"] },
    settings,
    "its surface cannot be sampled again",
  );
  const inputs = { ...stored.fingerprint?.inputs, "hadrons.table": now.inputs["hadrons.table"] };
  const fingerprint = { ...now, inputs };
  const setup = { config, grid: config.grid as Grid, ...matter, warnings: [] };
  const pause = (share: number): void => {
    controls.signal?.throwIfAborted();
    controls.onProgress?.({ share, text: "hadrons" });
  };
  const emission = await withStoredSurface(from, rowLayoutOf(config), async (surface) => {
    const { device } = await devices.get();
    for (const name of [SUMMARY, ...to.names().filter(isRunFile)]) to.remove(name);
    return emit(to, surface, setup, device, stored.initial, pause, controls.signal);
  });
  const warnings = [
    ...stored.warnings.filter((warning) => !/hadron|^(spectra|polarisation)\./.test(warning)),
    ...unusedKeys(config),
    ...matter.said.warnings,
  ];
  const summary = withEmission(
    { ...stored, format_version: FORMAT_VERSION, ahydro_version: version, fingerprint, warnings, config },
    emission,
  );
  await writeTables(to, summary, emission.spectra);
  await writeText(to, "resolved.toml", toToml(config));
  await writeText(to, "report.html", runReport(summary, emission.spectra));
  await writeVersioned(to, SUMMARY, summary);
  return summary;
}

/** The same for a run on its own. */
export async function resampleRun(from: Folder, assignments: string[], options: RunOptions): Promise<Summary> {
  if (!from.has(SUMMARY)) {
    const hint = from.has(REQUEST) ? "is not finished; `ahydro resume` finishes it" : "holds no run or ensemble";
    throw new InputError(`${from.location}: ${hint}`);
  }
  const stored = readVersioned<Summary>(from, SUMMARY);
  if ("input" in stored) throw new InputError(`${from.location}: has no surface; give the file that it was made from`);
  const config = withHadronSettings(storedConfig(stored, from.location), assignments, ".");
  checkSelections(config, "--set");
  const matter = await buildMatter(config, from.path(SUMMARY));
  const fingerprint = await fingerprintOf(config);
  const to = host().folder(options.out);
  return inFolder(to, () => {
    replaceableFiles(to, options.force);
    return withDevices(options, (devices) =>
      resampleEvent(from, to, config, { matter, fingerprint }, devices, options),
    );
  });
}
