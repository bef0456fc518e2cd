import { checkSelections } from "../config/checks.js";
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
import { listEvents } from "./ranges.js";
import { differenceFrom, studyFingerprint } from "./study.js";

/** Samples the hadrons of every finished event of an ensemble again, into another. Repeating it does what is missing. */
export async function resampleEnsemble(
  from: EnsembleFolder,
  assignments: string[],
  options: RunOptions,
): Promise<EnsembleSummary> {
  const study = from.manifest();
  const { config: stored, events } = study;
  const config = withHadronSettings(stored, assignments, ".");
  checkSelections(config, "--set");
  const matter = await buildMatter(config, from.root.path(MANIFEST));
  const finished = events.filter((event) => from.hasEnded(event));
  const lacking = finished.filter((event) => !from.event(event).has("surface.h5"));
  if (finished.length === 0 || lacking.length > 0) {
    const which = lacking.length === finished.length ? "no event has a" : `the events ${listEvents(lacking)} have no`;
    throw new InputError(
      `${from.root.location}: ${which} surface.h5; sampling again needs events that were run with keep = "all", so run them again with that and --force`,
    );
  }
  for await (const { event, record } of from.outcomes(finished)) {
    const difference = record && differenceFrom(study, event, record.facts);
    if (difference) throw new InputError(`${from.root.location}: event ${event} is of ${difference}`);
  }
  const now = await studyFingerprint(config);
  const inputs = { ...now.inputs, ...study.fingerprint?.inputs, "hadrons.table": now.inputs["hadrons.table"] };
  const to = new EnsembleFolder(host().folder(options.out));
  const fingerprint = {
    ...(await to.join(config, events, events, Boolean(options.force), { ...now, inputs })),
    inputs: now.inputs,
  };

  await withDevices(options, async (devices) => {
    for (const [n, event] of finished.entries()) {
      const folder = to.event(event);
      if (folder.has(SUMMARY)) continue;
      await inFolder(folder, () =>
        resampleEvent(from.event(event), folder, config, { matter, fingerprint }, devices, { signal: options.signal }),
      );
      options.onProgress?.({
        share: (n + 1) / finished.length,
        text: `[${n + 1}/${finished.length}] event ${event}: sampled`,
      });
    }
  });
  return merge(to, options);
}
