// The cascade, the decays and the observables for another code's particle list. Several collisions make an ensemble.

import { eventSums } from "../analysis/event-sums.js";
import { CHARGED } from "../config/selections.js";
import { InputError } from "../errors.js";
import { readOscarList } from "../formats/from-others/oscar-list.js";
import { version } from "../generated/version.js";
import { range } from "../math/numerics.js";
import { emit } from "../output/emission.js";
import { emissionParts } from "../output/summary.js";
import { host } from "../platform/host.js";
import type { EnsembleSummary, ForeignSummary } from "../report/summary.js";
import type { RunOptions } from "../run/controls.js";
import { withDevices } from "../run/device-keeper.js";
import { emitInto, givenHadrons, listSetup } from "../run/foreign.js";
import { EnsembleFolder } from "./folder.js";
import { merge } from "./merge.js";
import { studyFingerprint } from "./study.js";

/** `hadrons.samples` consecutive events are the samples of one collision. Without it, each is a collision. */
export async function takeForeignList(
  path: string,
  assignments: string[],
  options: RunOptions,
): Promise<ForeignSummary | EnsembleSummary> {
  const listed = await readOscarList(path);
  const setup = await listSetup(path, listed, assignments);
  const { config } = setup;
  const samples = config.hadrons?.samples ?? 1;
  if (listed.length % samples !== 0)
    throw new InputError(`${path}: has ${listed.length} events, which are no multiple of hadrons.samples = ${samples}`);
  const collisions = range(listed.length / samples).map((n) => listed.slice(n * samples, (n + 1) * samples));
  const hint =
    samples === 1 && listed.length > 1 ? `; hadrons.samples = ${listed.length} would take them as samples of one` : "";
  options.onMessage?.(
    `read: ${path}: an OSCAR2013 list of ${collisions.length} collision(s), with ${samples} sample(s) each${hint}`,
  );
  if (collisions.length === 1) {
    const { hadrons, warnings } = givenHadrons(listed, setup);
    const own = { ...setup, warnings: [...setup.warnings, ...warnings] };
    return emitInto(
      hadrons,
      { file: path, form: "an OSCAR2013 list" },
      own,
      { impact_parameter: listed[0].impactParameter },
      options,
    );
  }

  for (const warning of setup.warnings) options.onWarning?.(warning);
  config.ensemble = { ...config.ensemble, estimator: config.ensemble?.estimator ?? CHARGED, keep: "sums" };
  const folder = new EnsembleFolder(host().folder(options.out));
  const events = range(collisions.length);
  const fingerprint = await folder.join(config, events, events, Boolean(options.force), await studyFingerprint(config));
  await withDevices(options, async (devices) => {
    const run = async (event: number): Promise<void> => {
      options.signal?.throwIfAborted();
      const { hadrons, warnings } = givenHadrons(collisions[event], setup);
      const store = folder.event(event);
      if (config.hadrons?.formats.length) store.create();
      const initial = { impact_parameter: collisions[event][0].impactParameter };
      const own = { ...setup, config: { ...config, initial: { ...config.initial, event } } };
      const emission = await emit(
        store,
        hadrons,
        own,
        (await devices.get()).device,
        initial,
        undefined,
        options.signal,
      );
      warnings.push(...(emission.hadrons?.warnings ?? []));
      const facts = {
        ahydro_version: version,
        fingerprint,
        status: "finished",
        warnings,
        initial,
        final: {},
        safeguards: {},
      } as const;
      folder.log.add(event, { facts, sums: eventSums(emissionParts(emission, config)) });
    };
    const pending = events.filter((event) => !folder.hasEnded(event));
    // Events that run together share the sampler and its tables.
    const lanes = range(8).map(async () => {
      for (let event = pending.shift(); event !== undefined; event = pending.shift()) await run(event);
    });
    for (const lane of await Promise.allSettled(lanes)) if (lane.status === "rejected") throw lane.reason;
  });
  return merge(folder, options);
}
