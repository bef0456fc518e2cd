import { InputError, messageOf } from "../errors.js";
import type { Gpu } from "../gpu/device.js";
import { cellCount } from "../math/grid.js";
import { range } from "../math/numerics.js";
import { removeWorkFiles, SUMMARY } from "../output/files.js";
import { BusyError } from "../platform/store.js";
import type { EnsembleSummary, Summary } from "../report/summary.js";
import type { Controls, Task } from "../run/controls.js";
import { type DeviceKeeper, withDevices } from "../run/device-keeper.js";
import { drive } from "../run/driver.js";
import { formerAdapterOf, writeRequest } from "../run/run-folder.js";
import { prepare } from "../setup/setup.js";
import { batchFor, closeBatches } from "../solver/batch-allocator.js";
import { writeVersioned } from "../storage/versioned.js";
import { recordOf } from "./event-record.js";
import { FAILURE } from "./folder.js";
import { memberConfig } from "./members.js";
import { merge } from "./merge.js";
import type { EnsembleOptions, Plan } from "./plan.js";
import { planEnsemble, shareSample } from "./plan.js";
import { memberFingerprint } from "./study.js";

/** What the page adds to an ensemble. */
interface Watched {
  onEvent?(summary: Summary): void;
  devices?: DeviceKeeper;
}

/** How an event ended: with a summary, or with an error; or that another process holds it. With none of these, another has ended it. */
interface Outcome {
  summary?: Summary;
  error?: unknown;
  held?: boolean;
}

/** Runs one event unless it is done. An error is recorded and returned. */
async function runMember(
  plan: Plan,
  event: number,
  batch: number,
  devices: DeviceKeeper,
  controls: Controls,
): Promise<Outcome> {
  const { source, matter } = plan;
  const store = plan.folder.event(event);
  const config = memberConfig(plan.config, event);
  const { log } = plan.folder;
  const keep = plan.config.ensemble?.keep ?? "all";
  const lean = keep !== "all";
  const keepSummary = keep === "sums" ? (summary: Summary) => log.add(event, recordOf(summary)) : undefined;
  const run = async (): Promise<Outcome> => {
    plan.folder.requireStudy(plan.fingerprint);
    try {
      if (log.statusOf(event, { afresh: true }) || store.has(SUMMARY)) {
        removeWorkFiles(store);
        return {};
      }
      if (store.has(FAILURE)) store.remove(FAILURE);
      const formerAdapter = formerAdapterOf(store);
      if (!lean) await writeRequest(store, config, (await devices.get()).name);
      const fingerprint = await memberFingerprint(plan.fingerprint, config);
      const job = {
        store,
        prepare: () => prepare(config, source, matter),
        matter,
        fingerprint,
        quiet: true,
        lean,
        keepSummary,
        formerAdapter,
        batch,
      };
      return { summary: await drive(job, devices, controls) };
    } catch (error) {
      controls.signal?.throwIfAborted();
      await writeVersioned(store, FAILURE, { error: messageOf(error) });
      return { error };
    }
  };
  store.create();
  try {
    return await store.exclusively(run, 1);
  } catch (error) {
    if (error instanceof BusyError) return { held: true };
    // The process that has just ended it has taken its folder away.
    if (keepSummary && log.statusOf(event, { afresh: true })) return {};
    throw error;
  } finally {
    if (keepSummary) store.removeIfEmpty();
  }
}

function describe({ summary, error, held }: Outcome): string {
  if (held) return "left to the process that is running it";
  if (!summary && !error) return "done by another process";
  if (summary?.status === "finished") return `finished after ${summary.steps} steps`;
  return `failed: ${summary?.error ?? messageOf(error)}`;
}

/** How many events run at once. The first shows how large they are; if it is bad, its own run says so. */
async function batchOf({ config, source, matter, pending }: Plan, gpu: Gpu, wanted?: number): Promise<number> {
  if (pending.length === 1) return 1;
  const first = await prepare(memberConfig(config, pending[0]), source, matter).catch(() => undefined);
  first?.initial.close?.();
  return Math.min(batchFor(gpu, first ? cellCount(first.grid) : 2 ** 18, wanted), pending.length);
}

/** The errors of the events that could not be run, and the events that other processes hold. */
interface Leftovers {
  errors: unknown[];
  held: number[];
}

type Steering = Controls & Pick<EnsembleOptions, "batch"> & Watched;

/** In seconds: how long to wait for other processes while none of their events ends. */
const PATIENCE = 20;

/** Runs the pending events. With `waitsForOthers`, it also waits a while for those that other processes hold. */
export async function runPending(
  plan: Plan,
  devices: DeviceKeeper,
  controls: Steering & { waitsForOthers?: boolean },
): Promise<Leftovers> {
  let { errors, held } = await runEach(plan, devices, controls);
  for (let waited = 0; controls.waitsForOthers && held.length > 0 && waited < PATIENCE; waited++) {
    await new Promise((resolve) => setTimeout(resolve, 1000));
    const again = await runEach({ ...plan, pending: held }, devices, { ...controls, onProgress: undefined });
    if (again.held.length < held.length) waited = 0;
    errors = [...errors, ...again.errors];
    held = again.held;
  }
  return { errors, held: held.sort((a, b) => a - b) };
}

async function runEach(plan: Plan, devices: DeviceKeeper, controls: Steering): Promise<Leftovers> {
  const errors: unknown[] = [];
  const held: number[] = [];
  const total = plan.pending.length;
  if (total === 0) return { errors, held };
  await shareSample(plan, controls);
  const batch = await batchOf(plan, await devices.get(), controls.batch);
  let started = 0;
  let ended = 0;
  const runNext = async (): Promise<void> => {
    controls.signal?.throwIfAborted();
    const event = plan.pending[started++];
    // A missing adapter is no fault of the event.
    await devices.get();
    const outcome = await runMember(plan, event, batch, devices, controls);
    if (outcome.error) errors.push(outcome.error);
    if (outcome.held) held.push(event);
    if (outcome.summary) controls.onEvent?.(outcome.summary);
    ended++;
    controls.onProgress?.({ share: ended / total, text: `[${ended}/${total}] event ${event}: ${describe(outcome)}` });
  };
  const runRest = async (): Promise<void> => {
    try {
      while (started < total) await runNext();
    } finally {
      // After an error, the others take no further event.
      started = total;
    }
  };
  for (const lane of await Promise.allSettled(range(batch).map(runRest)))
    if (lane.status === "rejected") throw lane.reason;
  closeBatches((await devices.get()).device);
  return { errors, held };
}

/** Input that no event could use is the user's to mend, and not a failed run. */
export function throwIfAllRefused(plan: Plan, errors: unknown[]): void {
  if (errors.length === plan.events.length && errors.every((error) => error instanceof InputError)) throw errors[0];
}

/** Runs what is missing of an ensemble, and merges it. */
export async function runAndMerge(task: Task, options: EnsembleOptions & Watched): Promise<EnsembleSummary> {
  const plan = await planEnsemble(task, options);
  const { errors } = await withDevices(options, (devices) =>
    runPending(plan, devices, { ...options, waitsForOthers: true }),
  );
  const summary = await merge(plan.folder, options);
  throwIfAllRefused(plan, errors);
  return summary;
}
