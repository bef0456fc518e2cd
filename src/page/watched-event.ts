// In the worker: the event that the page shows, paced by its buttons.

import { transfer } from "comlink";
import type { Config } from "../config/schema.js";
import type { Evolution, Progress } from "../evolution/evolution.js";
import { STEPS_AT_ONCE } from "../evolution/evolution.js";
import type { Surface } from "../formats/surface-rows.js";
import type { AdapterDescription } from "../gpu/device.js";
import type { Grid } from "../math/grid.js";
import { clamp } from "../math/numerics.js";
import { type Vec3, vec3 } from "../math/tensor.js";
import { BOUNDARY_WARNING, initialWarnings } from "../output/summary.js";
import type { PlotSpec } from "../plots/specs.js";
import type { Observer } from "../run/driver.js";
import { type Flights, flightsFrom } from "./flights.js";
import { PastStates } from "./past-states.js";
import { describeCell, exactFlow, profilePlots } from "./readouts.js";
import { type Projection, Renderer, type View } from "./renderer.js";

/** Milliseconds of steps between two pictures. */
const FRAME = { hardware: 12, software: 400 };
/** A GPU could finish an event in a blink; this many steps a second can be watched. */
const WATCHABLE = 30;
/** Early in a run, so that the replay is smooth. */
const STEPS_OF_A_FRAME = 4;
/** A reload loses about this many milliseconds; or more, where checkpoints would take over a tenth of the time. */
const CHECKPOINT_INTERVAL = 5000;

/** What the page is told of an event between two submissions. */
export interface EventState {
  config: Config;
  grid: Grid;
  /** The half-width that is worth showing, in cells. */
  window: Vec3;
  /** Of the frames that can be replayed. */
  times: number[];
  progress: Progress;
  adapter: AdapterDescription;
  warnings: string[];
  /** Against the exact flow, where there is one. */
  profiles: PlotSpec[];
  pace: string;
  stage: "running" | "paused" | "finishing";
}

const projectionsOf = ({ cells }: Grid): Projection[] => (cells[2] > 1 ? ["volume", "xy", "xz"] : ["xy"]);

/** Most of a collision's automatic grid stays cold. */
function windowOf({ setup: { config, grid }, progress }: Evolution): Vec3 {
  const hot = Math.max(...progress.initial.hot_extent.slice(0, 2).flat().map(Math.abs), 0);
  const isCollision = hot > 0 && ["glauber", "trento", "ipglasma"].includes(config.initial.type);
  const reach = hot + 1.3 * Math.sqrt(hot) + 1;
  // Its edges are those of cells.
  const margin = (axis: number): number => Math.max(Math.floor(grid.cells[axis] / 2 - reach / grid.spacing[axis]), 0);
  return vec3((axis) => grid.cells[axis] / 2 - (isCollision && axis < 2 ? margin(axis) : 0));
}

export class WatchedEvent implements Observer {
  private evolution?: Evolution;
  private renderers = new Map<Projection, Renderer>();
  private past?: PastStates;
  flights?: Flights;
  private stepsOwed = 0;
  private dropped = false;
  private stopper = new AbortController();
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
    if (!playing) this.stopper.abort();
    this.wake();
  }

  /** Makes the run stop at its next chance, without a checkpoint. */
  drop(): void {
    this.dropped = true;
    this.stopper.abort();
    this.wake();
  }

  private woken(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Gives a signal that the next pause aborts. */
  async untilPlaying(): Promise<AbortSignal> {
    while (!this.playing && !this.dropped) await this.woken();
    this.throwIfDropped();
    this.stopper = new AbortController();
    return this.stopper.signal;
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
    this.past = new PastStates(evolution.solver);
    for (const projection of projectionsOf(evolution.setup.grid))
      this.renderers.set(projection, await Renderer.create(evolution.solver.context, projection, windowOf(evolution)));
  }

  async takeSurface(surface: Surface): Promise<void> {
    this.flights = await flightsFrom(surface, this.evolution as Evolution);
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
      window: windowOf(evolution),
      times: this.past?.frames.map(({ time }) => time) ?? [],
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
    this.past?.update();
    let drawing = 0;
    for (;;) {
      this.throwIfDropped();
      const began = performance.now();
      const woken = this.woken();
      await this.show(await this.stateOf(evolution, slowed));
      drawing = performance.now() - began;
      if (this.playing || this.stepsOwed > 0 || evolution.done) break;
      await woken;
    }
    this.stepsOwed = Math.max(this.stepsOwed - 1, 0);
    this.lap = { began: performance.now(), steps: progress.steps };
    if (slowed || !this.playing) return 1;
    // The pictures are not to take most of the time.
    const steps = Math.max(FRAME[software ? "software" : "hardware"], 2 * drawing) / this.perStep;
    return clamp(Math.floor(steps), 1, progress.steps < 1000 ? STEPS_OF_A_FRAME : STEPS_AT_ONCE);
  }

  draw(projection: Projection, view: View): ImageBitmap | undefined {
    if (!this.evolution) return undefined;
    const { context, current } = this.evolution.solver;
    const kept = this.past?.frames[view.frame ?? -1]?.texture;
    const state = kept ? { stateCells: kept.createView() } : context.fields.as("state", current);
    const picture = this.renderers.get(projection)?.draw(view, state);
    return picture && transfer(picture, [picture]);
  }

  /** A lost device is reported by the run itself. */
  async describe(cell: Vec3): Promise<string> {
    return this.evolution ? describeCell(this.evolution, cell).catch(() => "") : "";
  }

  destroy(): void {
    this.evolution?.solver.destroy();
    this.evolution = undefined;
    this.renderers.clear();
  }
}
