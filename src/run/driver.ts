import { asked, stopIfAsked } from "../cli/signals.js";
import { say, showProgress, warn } from "../cli/terminal.js";
import { DeviceLostError } from "../errors.js";
import { adapterLabel, type Gpu } from "../gpu/device.js";
import { host } from "../host.js";
import type { Store } from "../storage/store.js";
import { EventRun } from "./event-run.js";
import { Evolution } from "./evolution.js";
import type { Prepared } from "./setup.js";
import { BOUNDARY_WARNING, describeStart, finalWarnings, initialWarnings, type Summary } from "./summary.js";

const RECOVERIES = 3;

/** One device for as many events as the process runs, opened when first needed and again if it is lost. */
export class DeviceKeeper {
  private gpu?: Gpu;

  constructor(private adapter?: string) {}

  async get(): Promise<Gpu> {
    if (!this.gpu) {
      this.gpu = await host().openGpu(this.adapter);
      this.adapter = this.gpu.name;
      say(`adapter: ${adapterLabel(this.gpu)}`);
    }
    return this.gpu;
  }

  release(): void {
    this.gpu?.device.destroy();
    this.gpu = undefined;
  }
}

export interface Job {
  store: Store;
  /** Reads the input, when there is no checkpoint to go on from. */
  prepare(): Promise<Prepared>;
  /** For a new run: called once its input has proved good, to clear the folder. */
  claim?(gpu: Gpu): Promise<void>;
  /** Says nothing of the single event. */
  quiet?: boolean;
}

function showRun({ setup: { config }, progress }: Evolution): void {
  const { rows } = progress.history;
  const first = rows[0];
  const last = rows[rows.length - 1];
  // Without an end time: a fireball's peak temperature falls about as a power of the time, so 1/T^2 rises evenly.
  const cooled = (T: number): number => T ** -2 - first.max_temperature ** -2;
  const share =
    config.time.end === undefined
      ? cooled(last.max_temperature) / cooled(config.freezeout.temperature)
      : (progress.time - first.time) / (config.time.end - first.time);
  showProgress(
    share,
    `time ${progress.time.toFixed(2)} fm, peak T ${last.max_temperature.toFixed(3)} GeV, step ${progress.steps}`,
  );
}

async function complete(run: EventRun, quiet: boolean): Promise<Summary> {
  const { evolution } = run;
  let saved = { at: Date.now(), steps: -1 };
  const save = async (): Promise<void> => {
    asked.checkpoint = false;
    if (saved.steps !== evolution.progress.steps) await run.checkpoint();
    saved = { at: Date.now(), steps: evolution.progress.steps };
  };
  const due = (): boolean =>
    asked.checkpoint ||
    Boolean(asked.stop) ||
    Date.now() - saved.at >= 1000 * evolution.setup.config.output.checkpoint_seconds;
  while (!evolution.done) {
    const touched = evolution.progress.touchedBoundary;
    await run.advance();
    if (!quiet) showRun(evolution);
    if (!quiet && !touched && evolution.progress.touchedBoundary) warn(BOUNDARY_WARNING);
    if (due()) await save();
    stopIfAsked();
  }
  const { summary } = await run.finish(async (share) => {
    if (!quiet) showProgress(share, "surface and spectra");
    if (due()) await save();
    stopIfAsked();
  });
  if (!quiet) finalWarnings(evolution).forEach(warn);
  return summary;
}

/** Takes one event to its results: from its checkpoint if it has one, and from there again if the device is lost. */
export async function drive(job: Job, devices: DeviceKeeper): Promise<Summary> {
  let { claim } = job;
  for (let lost = 0; ; lost++) {
    let evolution: Evolution | undefined;
    try {
      let run = claim ? undefined : await EventRun.resume(job.store, await devices.get(), warn);
      evolution = run?.evolution;
      if (run) {
        say(`resuming ${job.store.location} from its checkpoint at step ${run.evolution.progress.steps}`);
      } else {
        const prepared = await job.prepare();
        const gpu = await devices.get();
        evolution = await Evolution.start(prepared, gpu);
        await claim?.(gpu);
        claim = undefined;
        if (!job.quiet) {
          describeStart(evolution).forEach(say);
          initialWarnings(evolution).forEach(warn);
        }
        run = await EventRun.begin(evolution, job.store);
      }
      return await complete(run, Boolean(job.quiet));
    } catch (error) {
      if (!(error instanceof DeviceLostError)) throw error;
      devices.release();
      if (lost === RECOVERIES) throw error;
      warn(`${error.message}; going on with a new device`);
    } finally {
      evolution?.solver.destroy();
    }
  }
}
