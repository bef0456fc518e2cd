// In the worker: the event that the page shows, paced by its buttons.

import { transfer } from "comlink";
import type { Config } from "../config/schema.js";
import type { Evolution, Progress } from "../evolution/evolution.js";
import { STEPS_AT_ONCE } from "../evolution/evolution.js";
import type { AdapterDescription } from "../gpu/device.js";
import type { Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import { BOUNDARY_WARNING, initialWarnings } from "../output/summary.js";
import type { PlotSpec } from "../plots/specs.js";
import type { Observer } from "../run/driver.js";
import { describeCell, exactFlow, profilePlots } from "./readouts.js";
import { SliceRenderer, type View } from "./slice-renderer.js";

/** Milliseconds of steps between two pictures. */
const FRAME = { hardware: 12, software: 400 };
/** A GPU could finish an event in a blink; this many steps a second can be watched. */
const WATCHABLE = 30;
/** A reload loses about this many milliseconds; or more, where checkpoints would take over a tenth of the time. */
const CHECKPOINT_INTERVAL = 5000;

/** What the page is told of an event between two submissions. */
export interface EventState {
  config: Config;
  grid: Grid;
  progress: Progress;
  adapter: AdapterDescription;
  warnings: string[];
  /** Against the exact flow, where there is one. */
  profiles: PlotSpec[];
  pace: string;
  stage: "running" | "paused" | "finishing";
}

export class WatchedEvent implements Observer {
  private evolution?: Evolution;
  private renderers: SliceRenderer[] = [];
  private stepsOwed = 0;
  private dropped = false;
  private wake = (): void => {};
  private lap?: { began: number; steps: number };
  private perStep = Number.POSITIVE_INFINITY;
  private checkpointDue = performance.now() + CHECKPOINT_INTERVAL;
  private checkpointBegan?: number;

  constructor(
    private playing: boolean,
    private readonly show: (state: EventState) => Promise<void>,
  ) {}

  /** Runs or pauses; and while paused, takes so many more steps. */
  steer(playing: boolean, steps = 0): void {
    this.playing = playing;
    this.stepsOwed += steps;
    this.wake();
  }

  /** Makes the run stop at its next chance, without a checkpoint. */
  drop(): void {
    this.dropped = true;
    this.wake();
  }

  throwIfDropped(): void {
    if (this.dropped) throw new Error("the event was dropped");
  }

  wantsCheckpoint(): boolean {
    if (performance.now() < this.checkpointDue) return false;
    this.checkpointBegan = performance.now();
    this.checkpointDue = Number.POSITIVE_INFINITY;
    return true;
  }

  async adopt(evolution: Evolution): Promise<void> {
    this.destroy();
    this.evolution = evolution;
    this.lap = undefined;
    const axes: (1 | 2)[] = evolution.setup.grid.cells[2] > 1 ? [1, 2] : [1];
    const renderers = axes.map((up) => new SliceRenderer(evolution.solver, up));
    await Promise.all(renderers.map((renderer) => renderer.compile()));
    this.renderers = renderers;
  }

  private async stateOf(evolution: Evolution, slowed: boolean): Promise<EventState> {
    const { setup, progress, solver, done } = evolution;
    const { config, grid } = setup;
    const { name, software } = solver.context.gpu;
    const exact = exactFlow(evolution);
    const rate = this.lap ? `, ${Number((1000 / this.perStep).toPrecision(2))} steps/s` : "";
    const moving = this.playing ? "running" : "paused";
    return {
      config,
      grid,
      progress,
      adapter: { name, software },
      warnings: [...initialWarnings(evolution), ...(progress.touchedBoundary ? [BOUNDARY_WARNING] : [])],
      profiles: exact ? await profilePlots(evolution, exact) : [],
      pace: `Step ${progress.steps} on ${grid.cells.join(" × ")} cells${rate}${slowed ? " (slowed for viewing)" : ""}.`,
      stage: done ? "finishing" : moving,
    };
  }

  async pace(): Promise<number> {
    const evolution = this.evolution as Evolution;
    const { progress, solver } = evolution;
    const { software } = solver.context.gpu;
    const ended = this.checkpointBegan ?? performance.now();
    if (this.lap) this.perStep = (ended - this.lap.began) / (progress.steps - this.lap.steps);
    if (this.checkpointBegan !== undefined)
      this.checkpointDue = performance.now() + Math.max(CHECKPOINT_INTERVAL, 10 * (performance.now() - ended));
    this.checkpointBegan = undefined;

    const slowed = !software && progress.steps < 1000;
    if (slowed && this.lap) {
      const due = this.lap.began + 1000 / WATCHABLE;
      await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    }
    for (;;) {
      this.throwIfDropped();
      const woken = new Promise<void>((resolve) => {
        this.wake = resolve;
      });
      await this.show(await this.stateOf(evolution, slowed));
      if (this.playing || this.stepsOwed > 0 || evolution.done) break;
      await woken;
    }
    this.stepsOwed = Math.max(this.stepsOwed - 1, 0);
    this.lap = { began: performance.now(), steps: progress.steps };
    if (slowed || !this.playing) return 1;
    return clamp(Math.floor(FRAME[software ? "software" : "hardware"] / this.perStep), 1, STEPS_AT_ONCE);
  }

  /** The slice in which the axis `up` points up. */
  draw(up: number, view: View): ImageBitmap | undefined {
    const picture = this.renderers[up - 1]?.draw(view);
    return picture && transfer(picture, [picture]);
  }

  /** A lost device is reported by the run itself. */
  async describe(cell: Vec3): Promise<string> {
    return this.evolution ? describeCell(this.evolution, cell).catch(() => "") : "";
  }

  destroy(): void {
    this.evolution?.solver.destroy();
    this.evolution = undefined;
    this.renderers = [];
  }
}
