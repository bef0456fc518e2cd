import { DeviceLostError } from "../errors.js";
import { Evolution } from "../evolution/evolution.js";
import { evolve } from "../evolution/loop.js";
import type { Surface } from "../formats/surface-rows.js";
import type { Gpu } from "../gpu/device.js";
import { matches } from "../gpu/device.js";
import { checkSamples } from "../hadrons/particlise.js";
import { clamp } from "../math/numerics.js";
import type { Destination } from "../output/results.js";
import { writeResults } from "../output/results.js";
import { BOUNDARY_WARNING, describeStart, initialWarnings } from "../output/summary.js";
import { host } from "../platform/host.js";
import type { Summary } from "../report/summary.js";
import type { Prepared } from "../setup/setup.js";
import type { Tuning } from "../solver/context.js";
import { type Resumed, resumeRecording } from "./checkpoint/resume.js";
import type { Controls, RunProgress } from "./controls.js";
import { unlessCancelled } from "./controls.js";
import type { DeviceKeeper } from "./device-keeper.js";
import { Recording, requireRoomFor } from "./recording.js";

const RECOVERIES = 3;

/** Watches an evolution, and sets its pace. */
export interface Observer {
  /** The evolution is the observer's from now on, to destroy. A lost device brings another. */
  adopt(evolution: Evolution): Promise<void>;
  /** Called before each submission, and after the last. Gives the most steps to take. It may throw, to stop. */
  pace(): Promise<number | undefined>;
  /** Called after the hadrons, with the whole surface. */
  takeSurface(surface: Surface): Promise<void>;
}

export interface Job extends Destination, Tuning, Resumed {
  /** Reads the input, when there is no checkpoint to go on from. */
  prepare(): Promise<Prepared>;
  /** For a new run: called once its input has proved good, to clear the folder. */
  claim?(gpu: Gpu): Promise<void>;
  /** Says nothing of the single event but that it resumes. */
  quiet?: boolean;
  observer?: Observer;
  /** The adapter that wrote the checkpoint, if there is one. */
  formerAdapter?: string;
}

function progressOf({ setup: { config }, progress }: Evolution): RunProgress {
  const { rows } = progress.history;
  const first = rows[0];
  const peak = rows[rows.length - 1].max_temperature;
  // Without an end time: a fireball's peak temperature falls about as a power of the time, so 1/T^2 rises evenly.
  const cooled = (T: number): number => T ** -2 - first.max_temperature ** -2;
  const share =
    config.time.end === undefined
      ? cooled(peak) / cooled(config.freezeout.temperature)
      : (progress.time - first.time) / (config.time.end - first.time);
  const text = `time ${progress.time.toFixed(2)} fm, peak T ${peak.toFixed(3)} GeV, step ${progress.steps}`;
  return { share: clamp(share || 0, 0, 1), text };
}

/** Returns what to call between two pieces of work: it writes a checkpoint if one is due, and stops if asked. */
function pauses(run: Recording, controls: Controls): () => Promise<void> {
  const { progress, setup } = run.evolution;
  let savedAt = Date.now();
  let savedSteps = -1;
  return async () => {
    const overdue = Date.now() - savedAt >= 1000 * setup.config.output.checkpoint_seconds;
    const stopping = controls.signal?.aborted;
    if (controls.wantsCheckpoint?.() || stopping || overdue) {
      if (savedSteps !== progress.steps) await run.checkpoint();
      savedAt = Date.now();
      savedSteps = progress.steps;
    }
    if (stopping) controls.signal?.throwIfAborted();
  };
}

async function complete(
  run: Recording,
  { lean, observer }: Job,
  controls: Controls,
  voice: Controls,
): Promise<Summary> {
  const { evolution } = run;
  const pause = pauses(run, controls);
  await observer?.adopt(evolution);
  let touched = evolution.progress.touchedBoundary;
  await evolve(evolution, run, {
    limit: () => observer?.pace(),
    async afterSubmission() {
      voice.onProgress?.(progressOf(evolution));
      // A machine on which the results cannot be written says so after the first steps, and not after the last.
      if (!lean) await host().hdf5();
      if (!touched && evolution.progress.touchedBoundary) voice.onWarning?.(BOUNDARY_WARNING);
      touched = evolution.progress.touchedBoundary;
      await pause();
    },
  });
  await observer?.pace();
  const { summary } = await writeResults(
    run,
    (share) => {
      voice.onProgress?.({ share, text: "surface, spectra and hadrons" });
      return pause();
    },
    { signal: controls.signal, onSurface: (surface) => observer?.takeSurface(surface) },
  );
  const said = initialWarnings(evolution);
  for (const warning of summary.warnings) if (!said.includes(warning)) voice.onWarning?.(warning);
  return summary;
}

/** A run that ends at a fixed time may emit only a part of its entropy. */
function checkEmission({ setup: { config, grid }, progress: { initial } }: Evolution): void {
  const share = config.freezeout.emit_corona ? 1 : Math.max(1 - 2 * initial.below_freezeout_energy_fraction, 0);
  if (config.hadrons && config.time.end === undefined) checkSamples(config.hadrons, grid, share * initial.entropy);
}

/** Takes one event to its results: from its checkpoint if it has one, and from there again if the device is lost. */
export async function drive(job: Job, devices: DeviceKeeper, controls: Controls = {}): Promise<Summary> {
  const voice = job.quiet ? {} : controls;
  const warn = (message: string): void => controls.onWarning?.(message);
  let { claim } = job;
  for (let lost = 0; ; lost++) {
    let evolution: Evolution | undefined;
    let gpu: Gpu | undefined;
    try {
      let run: Recording | undefined;
      if (!claim) {
        gpu = await devices.get();
        run = await resumeRecording(job, gpu, warn);
        evolution = run?.evolution;
      }
      if (run) {
        controls.onMessage?.(
          `resuming ${job.store.location} from its checkpoint at step ${run.evolution.progress.steps}`,
        );
        if (lost === 0 && gpu && !matches(gpu, job.formerAdapter))
          warn(
            `the run began on the adapter "${job.formerAdapter}" and goes on with "${gpu.name}", so its bits may differ from an unbroken run's`,
          );
      } else {
        const prepared = await unlessCancelled(job.prepare(), controls.signal);
        for (const note of prepared.notes) voice.onMessage?.(`read: ${note}`);
        gpu = await devices.get();
        if (!job.lean) await requireRoomFor(prepared, job.store);
        evolution = await Evolution.start({ ...prepared, fingerprint: job.fingerprint }, gpu, job);
        checkEmission(evolution);
        await claim?.(gpu);
        claim = undefined;
        for (const line of describeStart(evolution)) voice.onMessage?.(line);
        for (const warning of initialWarnings(evolution)) voice.onWarning?.(warning);
        run = await Recording.begin(evolution, job);
      }
      if (job.observer) evolution = undefined;
      return await complete(run, job, controls, voice);
    } catch (error) {
      if (!(error instanceof DeviceLostError && gpu)) throw error;
      await devices.replace(gpu);
      if (lost === RECOVERIES) throw error;
      warn(`${error.message}; going on with a new device`);
    } finally {
      evolution?.solver.destroy();
    }
  }
}
