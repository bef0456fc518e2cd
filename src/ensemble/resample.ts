import { InputError } from "../errors.js";
import { MANIFEST, SUMMARY } from "../output/files.js";
import { host } from "../platform/host.js";
import type { EnsembleSummary } from "../report/summary.js";
import type { RunOptions } from "../run/controls.js";
import { withDevices } from "../run/device-keeper.js";
import { resampleEvent, withHadronSettings } from "../run/resample.js";
import { inFolder } from "../run/run-folder.js";
import { buildMatter } from "../setup/matter.js";
import { EnsembleFolder } from "./folder.js";
import { merge } from "./merge.js";

/** Samples the hadrons of every finished event of an ensemble again, into another. Repeating it does what is missing. */
export async function resampleEnsemble(
  from: EnsembleFolder,
  assignments: string[],
  options: RunOptions,
): Promise<EnsembleSummary> {
  const { config: stored, events } = from.manifest();
  const config = withHadronSettings(stored, assignments, ".");
  const matter = await buildMatter(config, from.root.path(MANIFEST));
  const finished = events.filter((event) => from.event(event).has(SUMMARY));
  if (!finished.some((event) => from.event(event).has("surface.h5")))
    throw new InputError(
      `${from.root.location}: no event has a surface.h5; sampling again needs an ensemble with keep = "all"`,
    );
  const to = new EnsembleFolder(host().folder(options.out));
  await to.join(config, events, events, Boolean(options.force));

  await withDevices(options, async (devices) => {
    for (const [n, event] of finished.entries()) {
      const folder = to.event(event);
      if (folder.has(SUMMARY)) continue;
      await inFolder(folder, () =>
        resampleEvent(from.event(event), folder, config, matter, devices, { signal: options.signal }),
      );
      options.onProgress?.({
        share: (n + 1) / finished.length,
        text: `[${n + 1}/${finished.length}] event ${event}: sampled`,
      });
    }
  });
  return merge(to, options);
}
