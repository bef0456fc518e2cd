import { checkConfig, toToml } from "../config/parse.js";
import { DeviceLostError, messageOf } from "../errors.js";
import { Evolution, STEPS_IN_TURN } from "../evolution/evolution.js";
import { adapterLabel, type Gpu } from "../gpu/device.js";
import { MemoryStore } from "../hosts/browser/memory-store.js";
import { clamp } from "../math/numerics.js";
import { writeResults } from "../output/results.js";
import { host } from "../platform/host.js";
import { Recording } from "../run/recording.js";
import { prepare } from "../setup/setup.js";
import { Display, offerDownloads } from "./display.js";
import { byId, showMessage } from "./dom.js";
import type { Settings } from "./settings.js";
import { SmallEnsemble } from "./small-ensemble.js";

/** Milliseconds of steps between two pictures. */
const FRAME = { hardware: 12, software: 400 };
/** A GPU could finish an event in a blink; this many steps a second can be watched. */
const WATCHABLE = 30;

class Superseded extends Error {}

/** Runs one event at a time, and takes the buttons' orders between batches. */
export class Player {
  display?: Display;
  private gpu?: Gpu;
  private evolution?: Evolution;
  private ensemble?: SmallEnsemble;
  private playing = true;
  private stepsOwed = 0;
  private generation = 0;
  private turn: Promise<void> = Promise.resolve();
  private wake = (): void => {};

  /** Drops the event in progress for a new one, or for `many`. */
  load(settings: Settings, playing = true, many = false): void {
    const generation = ++this.generation;
    this.stepsOwed = 0;
    this.setPlaying(playing);
    this.setState("starting", "Preparing the event…");
    const check = (): void => {
      if (generation !== this.generation) throw new Superseded();
    };
    this.turn = this.turn
      .then(() => this.play(structuredClone(settings), check, many))
      .catch((error) => {
        if (generation === this.generation) this.fail(error);
      });
  }

  toggle(): void {
    this.setPlaying(!this.playing);
  }

  step(): void {
    this.stepsOwed++;
    this.setPlaying(false);
  }

  private setPlaying(playing: boolean): void {
    this.playing = playing;
    byId("run").textContent = playing ? "Pause" : "Run";
    this.wake();
  }

  private setState(state: "starting" | "running" | "paused" | "finishing" | "finished" | "failed", text: string): void {
    document.body.dataset.state = state;
    byId("status").textContent = text;
    for (const id of ["run", "step"])
      byId<HTMLButtonElement>(id).disabled = ["finishing", "finished", "failed"].includes(state);
  }

  private fail(error: unknown): void {
    if (error instanceof DeviceLostError) this.gpu = undefined;
    showMessage(
      error instanceof DeviceLostError
        ? "The GPU device was lost. Press Reset to start on a new one; if it happens again, choose a smaller grid."
        : messageOf(error),
    );
    if (!this.display) byId("clock").textContent = "Not running";
    this.setState("failed", "");
  }

  private async device(): Promise<Gpu> {
    if (this.gpu) return this.gpu;
    const gpu = await host().openGpu();
    gpu.device.lost.then(() => this.gpu === gpu && this.fail(new DeviceLostError()));
    byId("adapter").textContent = `Adapter: ${adapterLabel(gpu)}.`;
    this.gpu = gpu;
    return gpu;
  }

  private async play(settings: Settings, check: () => void, many: boolean): Promise<void> {
    check();
    showMessage();
    this.display?.close();
    this.evolution?.solver.destroy();
    this.ensemble?.close();
    this.ensemble = undefined;
    this.display = undefined;
    this.evolution = undefined;
    offerDownloads([]);
    const gpu = await this.device();
    if (many) {
      byId("clock").textContent = "Ensemble";
      this.setState("finishing", "Running the first events…");
      this.ensemble = new SmallEnsemble();
      await this.ensemble.run(settings, gpu, check, (text) => this.setState("finishing", text));
      return this.setState("finished", `Finished. ${byId("status").textContent}`);
    }
    const evolution = await Evolution.start(await prepare(checkConfig(settings, "settings", "."), "settings"), gpu);
    this.evolution = evolution;
    const store = new MemoryStore();
    const run = await Recording.begin(evolution, { store });
    const display = await Display.open(evolution);
    this.display = display;
    offerDownloads([["resolved.toml", toToml(evolution.setup.config)]]);
    await display.update();

    const pace = await this.advance(run, display, gpu, check);
    const { summary, spectra } = await writeResults(run, (share) => {
      check();
      this.setState("finishing", `Surface and hadrons: ${Math.round(100 * share)}%.`);
    });
    check();
    display.showResults(store, summary, spectra);
    this.setState("finished", `Finished. ${pace}`);
    showMessage(summary.error);
  }

  private async advance(run: Recording, display: Display, gpu: Gpu, check: () => void): Promise<string> {
    const { progress, setup } = run.evolution;
    let perStep = Number.POSITIVE_INFINITY;
    let pace = "";
    while (!run.evolution.done) {
      check();
      this.setState(this.playing ? "running" : "paused", pace);
      if (!this.playing && this.stepsOwed === 0) {
        await new Promise<void>((resolve) => {
          this.wake = resolve;
        });
        continue;
      }
      const began = performance.now();
      const before = progress.steps;
      const watched = !gpu.software && progress.steps < 1000;
      this.stepsOwed = Math.max(this.stepsOwed - 1, 0);
      await run.advance(
        this.playing && !watched
          ? clamp(Math.floor(FRAME[gpu.software ? "software" : "hardware"] / perStep), 1, STEPS_IN_TURN)
          : 1,
      );
      perStep = (performance.now() - began) / (progress.steps - before);
      pace = `Step ${progress.steps} on ${setup.grid.cells.join(" × ")} cells, ${Number((1000 / perStep).toPrecision(2))} steps/s${watched ? " (slowed for viewing)" : ""}.`;
      await display.update();
      await new Promise((resolve) => setTimeout(resolve, watched ? began + 1000 / WATCHABLE - performance.now() : 0));
    }
    return pace;
  }
}
