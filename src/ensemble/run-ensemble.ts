import { InputError, messageOf } from "../errors.js";
import type { Grid } from "../math/grid.js";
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
import { writeVersioned } from "../storage/versioned.js";
import { FAILURE } from "./folder.js";
import { memberConfig } from "./members.js";
import { merge } from "./merge.js";
import type { EnsembleOptions, Plan } from "./plan.js";
import { planEnsemble, shareSample } from "./plan.js";

/** How an event ended: with a summary, or with an error. */
interface Outcome {
  summary?: Summary;
  error?: unknown;
}

/** Runs one event unless it is done. An error is recorded and returned. */
async function runMember(plan: Plan, event: number, devices: DeviceKeeper, controls: Controls): Promise<Outcome> {
  const { source, matter } = plan;
  const store = plan.folder.event(event);
  const config = memberConfig(plan.config, event);
  const lean = plan.config.ensemble?.keep === "observables";
  const run = async (): Promise<Outcome> => {
    try {
      if (store.has(SUMMARY)) {
        removeWorkFiles(store);
        return plan.folder.outcome(event);
      }
      store.remove(FAILURE);
      const formerAdapter = formerAdapterOf(store);
      if (!lean) await writeRequest(store, config, (await devices.get()).name);
      const job = { store, prepare: () => prepare(config, source, matter), quiet: true, lean, formerAdapter };
      return { summary: await drive(job, devices, controls) };
    } catch (error) {
      controls.signal?.throwIfAborted();
      await writeVersioned(store, FAILURE, { error: messageOf(error) });
      return { error };
    }
  };
  store.create();
  try {
    return await store.exclusively(run);
  } catch (error) {
    if (error instanceof BusyError) return { error };
    throw error;
  }
}

function describe({ summary, error }: Outcome): string {
  if (summary?.status === "finished") return `finished after ${summary.steps} steps`;
  return `failed: ${summary?.error ?? messageOf(error)}`;
}

/** Small events leave a device idle while the host prepares and writes them, so this many run at once. */
const IN_FLIGHT = 3;
const SMALL_GRID = 2 ** 18;

/** Runs the pending events. Returns the errors of those that could not be run. */
export async function runPending(plan: Plan, devices: DeviceKeeper, controls: Controls): Promise<unknown[]> {
  const errors: unknown[] = [];
  const total = plan.pending.length;
  let started = 0;
  let ended = 0;
  const runNext = async (): Promise<Outcome> => {
    controls.signal?.throwIfAborted();
    const event = plan.pending[started++];
    // A missing adapter is no fault of the event.
    await devices.get();
    const outcome = await runMember(plan, event, devices, controls);
    if (outcome.error) errors.push(outcome.error);
    ended++;
    controls.onProgress?.({ share: ended / total, text: `[${ended}/${total}] event ${event}: ${describe(outcome)}` });
    return outcome;
  };
  const runRest = async (): Promise<void> => {
    try {
      while (started < total) await runNext();
    } finally {
      // After an error, the others take no further event.
      started = total;
    }
  };
  if (total === 0) return errors;

  await shareSample(plan, controls);
  // The first event shows how large they are.
  const grid = (await runNext()).summary?.config.grid as Grid | undefined;
  const lanes = grid && cellCount(grid) <= SMALL_GRID ? IN_FLIGHT : 1;
  for (const lane of await Promise.allSettled(range(lanes).map(runRest)))
    if (lane.status === "rejected") throw lane.reason;
  return errors;
}

/** Input that no event could use is the user's to mend, and not a failed run. */
export function throwIfAllRefused(plan: Plan, errors: unknown[]): void {
  if (errors.length === plan.events.length && errors.every((error) => error instanceof InputError)) throw errors[0];
}

/** Runs what is missing of an ensemble, and merges it. */
export async function runAndMerge(task: Task, options: EnsembleOptions): Promise<EnsembleSummary> {
  const plan = await planEnsemble(task, options);
  const errors = await withDevices(options, (devices) => runPending(plan, devices, options));
  const summary = await merge(plan.folder, options);
  throwIfAllRefused(plan, errors);
  return summary;
}
