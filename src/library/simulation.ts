import { givenConfig } from "../config/parse.js";
import type { Config, ConfigInput } from "../config/schema.js";
import { rowLayoutOf } from "../config/schema.js";
import { InputError, RunError } from "../errors.js";
import { Evolution } from "../evolution/evolution.js";
import { begin, type Course, evolve, type Sink } from "../evolution/loop.js";
import { bytesOf, concatenate } from "../formats/files/bytes.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import type { Deposit } from "../formats/initial-states/deposits.js";
import type { Surface, SurfaceRows } from "../formats/surface-rows.js";
import { surfaceOf } from "../formats/surface-rows.js";
import { type AdapterDescription, describeAdapter, type Gpu } from "../gpu/device.js";
import type { HadronResults } from "../hadrons/particlise.js";
import { particlise } from "../hadrons/particlise.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import type { CellFields } from "../initial/fields.js";
import { obstacleTo } from "../initial/sources.js";
import { blockCells, blockStart, cellCount, type Grid } from "../math/grid.js";
import { rounded } from "../math/numerics.js";
import type { HistoryRow } from "../observables/history.js";
import { emptyFields, fieldColumns, type PhysicalFields, packedFields } from "../observables/snapshot.js";
import { elementsOf, type SurfaceElements } from "../observables/surface.js";
import { particlisationOf, spectraOf, spinOf } from "../output/emission.js";
import { host } from "../platform/host.js";
import type { Safeguards, SourceReport } from "../report/summary.js";
import { prepare } from "../setup/setup.js";
import { KeptFrames } from "./kept-frames.js";
import type { MediumAtPoints, Slab } from "./medium-query.js";
import { MediumQuery, TIME_ROUNDING } from "./medium-query.js";

export interface Snapshot extends PhysicalFields {
  time: number;
}

export interface SimulationOptions {
  /** A device of the caller's, which stays the caller's to destroy. */
  device?: GPUDevice;
  /** Without a device: part of the name of the adapter to take. */
  adapter?: string;
  /** The folder that the configuration's paths start from. */
  directory?: string;
  /** The initial state for `initial.type = "fields"`, in place of a file. */
  fields?: CellFields;
  /** Called with the freeze-out elements as they are found. */
  onSurface?(elements: SurfaceElements): void;
  /** Called at each time of `output.snapshots`. */
  onSnapshot?(snapshot: Snapshot): void;
}

/** A device on the best adapter, or on the one whose name contains `adapter`. */
export const requestDevice = async (adapter?: string): Promise<GPUDevice> => (await host().openGpu(adapter)).device;

/** One event, evolved on a WebGPU device. */
export class Simulation {
  private queue: Promise<unknown> = Promise.resolve();
  private destroyed = false;
  /** The surface so far, kept only where the configuration asks for what it emits. */
  private readonly surface: SurfaceRows[] = [];

  private readonly frames?: KeptFrames;
  private readonly sink: Sink;

  private constructor(
    private readonly evolution: Evolution,
    private readonly options: SimulationOptions,
  ) {
    const settings = evolution.setup.config.output.evolution;
    this.frames = settings && new KeptFrames(evolution, settings);
    this.sink = {
      frames: this.frames?.taker,
      holdsSurface: false,
      takeSurface: (rows) => this.takeSurface(rows),
      takeFrame: (part) => this.frames?.keep(part),
      takeState: async (isSnapshot) => {
        if (isSnapshot && evolution.progress.failure === undefined) options.onSnapshot?.(await this.read());
      },
    };
  }

  /** `config` has the sections of a configuration file, or is the text of one. */
  static async create(config: ConfigInput | string, options: SimulationOptions = {}): Promise<Simulation> {
    const source = "configuration";
    const checked = givenConfig(config, source, options.directory);
    if (options.fields && checked.initial.type !== "fields")
      throw new InputError(`${source}: the option "fields" needs initial.type = "fields"`);
    const { device } = options;
    const gpu: Gpu = device
      ? { device, ...describeAdapter(device.adapterInfo) }
      : await host().openGpu(options.adapter);
    try {
      const simulation = new Simulation(
        await Evolution.start(await prepare(checked, source, { fields: options.fields }), gpu),
        options,
      );
      await begin(simulation.evolution, simulation.sink);
      return simulation;
    } catch (error) {
      if (!device) gpu.device.destroy();
      throw error;
    }
  }

  /** The configuration with every default and the grid filled in. */
  get config(): Config {
    return this.evolution.setup.config;
  }

  get grid(): Grid {
    return this.evolution.setup.grid;
  }

  get adapter(): AdapterDescription {
    const { name, software } = this.evolution.solver.context.gpu;
    return { name, software };
  }

  get time(): number {
    return this.evolution.progress.time;
  }

  get steps(): number {
    return this.evolution.progress.steps;
  }

  /** At `time.end`, or without one, frozen out. */
  get finished(): boolean {
    return this.evolution.done;
  }

  get history(): readonly HistoryRow[] {
    return this.evolution.progress.history.rows;
  }

  get safeguards(): Safeguards {
    return this.evolution.safeguards;
  }

  /** What has become of the deposits, if the configuration has a `source` section. */
  get sources(): SourceReport | undefined {
    return this.evolution.sources?.report;
  }

  get touchedBoundary(): boolean {
    return this.evolution.progress.touchedBoundary;
  }

  /** Calls that overlap take turns. */
  private whileLocked<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(() =>
      this.destroyed ? Promise.reject(new RunError("the simulation has been destroyed")) : work(),
    );
    this.queue = result.catch(() => {});
    return result;
  }

  private async read(): Promise<Snapshot> {
    const { solver, setup } = this.evolution;
    const cells = cellCount(this.grid);
    const fields = emptyFields(cells, setup.medium);
    const columns = fieldColumns(setup.medium);
    for await (const [block, values] of packedFields(solver)) {
      const count = blockCells(this.grid, block);
      for (const [name, own] of Object.entries(columns.split(values))) {
        const whole = fields[name as keyof PhysicalFields];
        for (let k = 0; k * count < own.length; k++)
          whole?.set(own.subarray(k * count, (k + 1) * count), k * cells + blockStart(this.grid, block));
      }
    }
    return { time: this.time, ...fields };
  }

  private async takeSurface(rows: SurfaceRows): Promise<void> {
    const { setup, solver } = this.evolution;
    const { onSurface } = this.options;
    if (this.config.spectra || this.config.hadrons || this.config.polarisation) this.surface.push(rows);
    if (!onSurface) return;
    const surface = surfaceOf(rows, rowLayoutOf(this.config));
    for await (const elements of elementsOf(solver.context.gpu.device, setup.medium, surface)) onSurface(elements);
  }

  private get keptSurface(): Surface {
    return surfaceOf(new Float32Array(concatenate(this.surface.map(bytesOf)).buffer), rowLayoutOf(this.config));
  }

  private async advance(course: Course): Promise<void> {
    await evolve(this.evolution, this.sink, course);
    const { failure } = this.evolution.progress;
    if (failure !== undefined) throw new RunError(failure);
  }

  /** Runs until it is finished. */
  run(): Promise<void> {
    return this.step(Number.POSITIVE_INFINITY);
  }

  /** Takes `count` automatic steps, or fewer if it finishes. */
  step(count = 1): Promise<void> {
    return this.whileLocked(() => {
      const last = this.steps + count;
      return this.advance({ goesOn: () => !this.finished && this.steps < last, limit: () => last - this.steps });
    });
  }

  /** Runs to exactly `time`, past freeze-out and `time.end` if need be. */
  advanceTo(time: number): Promise<void> {
    return this.whileLocked(async () => {
      if (!(time >= this.time && Number.isFinite(time)))
        throw new InputError(`cannot advance from time ${this.time} to ${time}`);
      await this.advance({ goesOn: () => this.time < time, until: time });
    });
  }

  /** Adds deposits for now or later. If one cannot be made, it throws and adds none. Needs a `source` section. */
  deposit(deposits: readonly Deposit[]): Promise<void> {
    return this.whileLocked(async () => {
      const { sources } = this.evolution;
      if (!sources) throw new InputError("configuration: deposit() needs a [source] section");
      const { end } = this.config.time;
      for (const [n, one] of deposits.entries()) {
        const numbers = [one.time, one.position, one.momentum].flat();
        if (
          !(one.position?.length === 3 && numbers.length === 8 && [...numbers, one.baryons ?? 0].every(Number.isFinite))
        )
          throw new InputError(
            `deposit ${n}: expected a time, a position of 3 numbers and a momentum of 4, all finite`,
          );
        const obstacle = obstacleTo(one, this.grid, this.time, end !== undefined && this.time < end ? end : undefined);
        if (obstacle) throw new InputError(`deposit ${n}: lies ${obstacle}`);
      }
      sources.add(deposits);
    });
  }

  /**
   * The medium at lab-frame points, given as t, x, y and z of each. The velocity is Cartesian, in the lab frame.
   * The run goes on as far as the latest point needs. Points before the last step need `output.evolution`.
   */
  mediumAt(points: ArrayLike<number>): Promise<MediumAtPoints> {
    return this.whileLocked(async () => {
      const { setup, solver } = this.evolution;
      const query = new MediumQuery(points, setup);
      const past = solver.timeBefore - 2 * TIME_ROUNDING;
      if (query.nextTime !== undefined && query.nextTime < past) {
        if (!this.frames)
          throw new InputError(
            `mediumAt: the time ${rounded(query.nextTime, 6)} has passed; ask before running, or keep the past with an [output.evolution] section`,
          );
        await this.frames.answer(query, past);
      }
      const step: Slab = {
        grid: this.grid,
        shareAt: (time) => solver.shareOfStep(time),
        cellsAt: (places) => solver.interpolator.atPlaces(places, solver.current),
      };
      await query.answer(this.time, step);
      while (query.nextTime !== undefined && !this.finished) {
        const pause = query.nextTime;
        await this.advance({ goesOn: () => !this.finished && this.time < pause, pause });
        await query.answer(this.time, step);
      }
      return query.result;
    });
  }

  /** The whole grid, read from the device. */
  snapshot(): Promise<Snapshot> {
    return this.whileLocked(() => this.read());
  }

  /** The direct thermal spectra of the surface so far. The configuration needs a `spectra` section. */
  spectra(): Promise<SpectraTables> {
    return this.whileLocked(async () => {
      const { setup, solver } = this.evolution;
      const spectra = await spectraOf(this.keptSurface, setup, solver.context.gpu.device);
      if (!spectra) throw new InputError("configuration: spectra() needs a [spectra] section");
      return spectra;
    });
  }

  /** The Lambda's polarisation, of the surface so far. The configuration needs a `polarisation` section. */
  polarisation(): Promise<Record<string, number>> {
    return this.whileLocked(async () => {
      const { setup, solver } = this.evolution;
      const results = await spinOf(this.keptSurface, setup, solver.context.gpu.device);
      if (!results) throw new InputError("configuration: polarisation() needs a [polarisation] section");
      return results.observables;
    });
  }

  /**
   * Samples, decays and counts the hadrons of the surface so far. The configuration needs a `hadrons` section.
   * `onParticles` gets the hadrons themselves, some whole samples at a time.
   */
  hadrons(onParticles?: (list: ParticleList) => void): Promise<HadronResults> {
    return this.whileLocked(async () => {
      const { setup, solver } = this.evolution;
      if (!setup.config.hadrons) throw new InputError("configuration: hadrons() needs a [hadrons] section");
      return particlise(
        this.keptSurface,
        particlisationOf(setup.config.hadrons, setup, solver.context.gpu.device),
        onParticles,
      );
    });
  }

  /** Frees the device memory, and the device if it was not the caller's. */
  destroy(): void {
    this.destroyed = true;
    this.evolution.solver.destroy();
    if (!this.options.device) this.evolution.solver.context.gpu.device.destroy();
  }
}
