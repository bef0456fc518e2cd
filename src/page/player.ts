import { proxy, wrap } from "comlink";
import { toToml } from "../config/parse.js";
import { DeviceLostError, messageOf, RunError, revived } from "../errors.js";
import { adapterLabel } from "../gpu/device.js";
import { givenFiles, NO_WEBGPU } from "../hosts/browser/browser-host.js";
import { failureOf } from "../hosts/browser/in-worker.js";
import { storedFiles } from "../hosts/browser/private-paths.js";
import type { Summary } from "../report/summary.js";
import { Display, offerDownloads } from "./display.js";
import { byId, showMessage } from "./dom.js";
import { newWorker } from "./new-worker.js";
import type { Listener, PageWork } from "./page-work.js";
import { ENSEMBLE_EVENTS } from "./presets.js";
import type { Settings } from "./settings.js";
import { SmallEnsemble } from "./small-ensemble.js";
import { tabFolder } from "./tab-folder.js";
import type { EventState } from "./watched-event.js";

type State = "starting" | EventState["stage"] | "finished" | "failed";

export interface Order {
  playing?: boolean;
  /** An ensemble, in place of one event. */
  many?: boolean;
  /** The page has just been loaded, so it goes on with what this tab was doing, if that had the same settings. */
  loaded?: boolean;
}

/** Passes the buttons' orders to the worker, and shows what comes back. */
export class Player {
  display?: Display;
  private readonly worker = newWorker();
  private readonly failure = failureOf(this.worker);
  private readonly work = wrap<PageWork>(this.worker);
  private folder?: Promise<string>;
  private ensemble?: SmallEnsemble;
  private playing = true;
  private generation = 0;
  private pace = "";

  /** Drops the work in progress for these settings. */
  load(settings: Settings, order: Order = {}): void {
    const generation = ++this.generation;
    const isCurrent = (): boolean => generation === this.generation;
    this.setPlaying(order.playing ?? true);
    this.setState("starting", "Preparing the event…");
    showMessage();
    this.display?.close();
    this.ensemble?.close();
    this.display = undefined;
    this.ensemble = undefined;
    this.pace = "";
    offerDownloads([]);
    Promise.race([this.play(structuredClone(settings), order, isCurrent), this.failure]).catch(
      (error) => isCurrent() && this.fail(revived(error)),
    );
  }

  toggle(): void {
    this.setPlaying(!this.playing);
    void this.work.steer(this.playing, 0);
  }

  step(): void {
    this.setPlaying(false);
    void this.work.steer(false, 1);
  }

  private setPlaying(playing: boolean): void {
    this.playing = playing;
    byId("run").textContent = playing ? "Pause" : "Run";
  }

  private setState(state: State, text: string): void {
    document.body.dataset.state = state;
    byId("status").textContent = text;
    for (const id of ["run", "step"])
      byId<HTMLButtonElement>(id).disabled = ["finishing", "finished", "failed"].includes(state);
  }

  private fail(error: unknown): void {
    showMessage(
      error instanceof DeviceLostError
        ? "The GPU device was lost, and so were those that replaced it. Reload the page to go on, or choose a smaller grid."
        : messageOf(error),
    );
    if (!this.display) byId("clock").textContent = "Not running";
    this.setState("failed", "");
  }

  private async show(state: EventState): Promise<void> {
    if (!this.display) {
      this.display = new Display(this.work);
      byId("adapter").textContent = `Adapter: ${adapterLabel(state.adapter)}.`;
      offerDownloads([new File([toToml(state.config)], "resolved.toml")]);
    }
    const { display } = this;
    await display.update(state);
    if (display !== this.display) return;
    this.pace = state.pace;
    this.setState(state.stage, state.pace);
  }

  private addToEnsemble(summary: Summary): void {
    this.setState("finishing", `${this.ensemble?.add(summary)} of ${ENSEMBLE_EVENTS} events.`);
  }

  private async play(settings: Settings, { many, loaded }: Order, isCurrent: () => boolean): Promise<void> {
    if (!navigator.gpu) throw new RunError(NO_WEBGPU);
    this.folder ??= tabFolder();
    const out = await this.folder;
    if (!isCurrent()) return;
    const doing = many ? "" : toToml(settings);
    const resume = Boolean(loaded) && sessionStorage.getItem("doing") === doing;
    sessionStorage.setItem("doing", doing);
    const task = { settings, out, files: givenFiles, playing: this.playing, resume };
    const listener: Listener = proxy({
      show: async (state) => (isCurrent() ? this.show(state) : undefined),
      eventDone: (summary) => isCurrent() && this.addToEnsemble(summary),
      finishing: (share) => {
        if (isCurrent() && document.body.dataset.state === "finishing")
          this.setState("finishing", `Surface and hadrons: ${Math.round(100 * share)}%.`);
      },
    });

    let summary: Summary | undefined;
    if (many) {
      byId("clock").textContent = "Ensemble";
      this.setState("finishing", "Running the first events…");
      this.ensemble = new SmallEnsemble();
      await this.work.playEnsemble(task, listener);
    } else summary = await this.work.play(task, listener);
    const files = await storedFiles(out);
    if (!isCurrent()) return;
    offerDownloads(files);
    if (!summary) return this.setState("finished", `Finished. ${byId("status").textContent}`);
    if (!this.display) byId("clock").textContent = "Finished before the reload";
    this.display ??= new Display(this.work);
    this.display.showResults(summary);
    this.setState("finished", `Finished. ${this.pace || "Reset runs it again, with its maps."}`);
    showMessage(summary.error);
  }
}
