import { proxy, wrap } from "comlink";
import { checkConfig, toToml } from "../config/parse.js";
import { DeviceLostError, messageOf, RunError, revived } from "../errors.js";
import { adapterLabel } from "../gpu/device.js";
import { givenFiles, NO_WEBGPU } from "../hosts/browser/browser-host.js";
import { failureOf } from "../hosts/browser/in-worker.js";
import { storedFiles } from "../hosts/browser/private-paths.js";
import { Display, offerDownloads } from "./display.js";
import { byId, showMessage } from "./dom.js";
import type { Settings } from "./edits.js";
import { EnsembleView } from "./ensemble-view.js";
import { newWorker } from "./new-worker.js";
import type { Listener, PageWork } from "./page-work.js";
import { ensembleOf } from "./presets.js";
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
  private ensemble?: EnsembleView;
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
    document.body.classList.toggle("ensemble", Boolean(order.many));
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

  private showCount(): void {
    const events = this.ensemble?.events ?? 0;
    byId("clock").textContent = `${events} event${events === 1 ? "" : "s"}`;
  }

  private async play(settings: Settings, { many, loaded }: Order, isCurrent: () => boolean): Promise<void> {
    const adapter = await navigator.gpu
      ?.requestAdapter()
      .then((core) => core ?? navigator.gpu.requestAdapter({ featureLevel: "compatibility" }));
    document.body.classList.toggle("without-gpu", !adapter);
    if (!adapter) throw new RunError(NO_WEBGPU);
    this.folder ??= tabFolder();
    const out = await this.folder;
    if (!isCurrent()) return;
    const doing = many ? "" : toToml(settings);
    const resume = Boolean(loaded) && sessionStorage.getItem("doing") === doing;
    sessionStorage.setItem("doing", doing);
    const task = {
      settings: many ? ensembleOf(settings) : settings,
      out,
      files: givenFiles,
      playing: this.playing,
      resume,
    };
    const listener: Listener = proxy({
      show: async (state) => (isCurrent() ? this.show(state) : undefined),
      eventDone: (summary) => {
        if (!isCurrent()) return;
        this.ensemble?.add(summary);
        this.showCount();
        if (this.playing) this.setState("running", "");
      },
      merged: async ({ observables, events, finished }) => {
        const files = await storedFiles(out);
        if (!isCurrent()) return;
        this.ensemble?.show(observables);
        offerDownloads(files);
        this.setState(this.playing ? "running" : "paused", `${finished} of ${events} events.`);
      },
      finishing: (share) => {
        if (isCurrent() && document.body.dataset.state === "finishing")
          this.setState("finishing", `Surface and hadrons: ${Math.round(100 * share)}%.`);
      },
    });

    if (many) {
      const view = await EnsembleView.open(checkConfig(task.settings, "settings", "."));
      if (!isCurrent()) return;
      this.ensemble = view;
      this.showCount();
      this.setState("running", "Running the first events…");
      await this.work.playEnsemble({ ...task, playing: this.playing }, listener);
      if (isCurrent()) this.setState("finished", `Finished. ${byId("status").textContent}`);
      return;
    }
    const summary = await this.work.play(task, listener);
    const files = await storedFiles(out);
    const flights = await this.work.flights();
    if (!isCurrent()) return;
    offerDownloads(files);
    if (!this.display) byId("clock").textContent = "Finished before the reload";
    this.display ??= new Display(this.work);
    this.display.showResults(summary);
    await this.display.showFlights(flights);
    if (!isCurrent()) return;
    this.setState("finished", `Finished. ${this.pace || "Reset runs it again, with its maps."}`);
    showMessage(summary.error);
  }
}
