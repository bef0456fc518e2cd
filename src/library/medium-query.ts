// The medium at points of the lab frame.

import { InputError } from "../errors.js";
import type { Grid } from "../math/grid.js";
import { indexAlong, isInside, wrapped } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import { inLabFrame, vec3 } from "../math/tensor.js";
import type { PhysicalFields } from "../observables/snapshot.js";
import { emptyFields, unpackCells } from "../observables/snapshot.js";
import type { Setup } from "../setup/setup.js";
import type { CellData } from "../solver/cell-layout.js";
import { POINTS_AT_ONCE } from "../solver/interpolator.js";

/** The fields at n points; one of c components has the shape (c, n). All are 0 where there is no medium. */
export interface MediumAtPoints extends PhysicalFields {
  /** 1 for a point within the grid and the run's times. */
  inside: Uint8Array;
}

/** A point within the grid: its number among those asked for, and its coordinates on the grid. */
interface Point {
  number: number;
  time: number;
  position: Vec3;
}

/** Two times on the device, and the fluid between them. */
export interface Slab {
  grid: Grid;
  shareAt(time: number): number;
  cellsAt(places: Float32Array<ArrayBuffer>): Promise<CellData>;
}

/** Sorts the points by their time on the grid, and gathers the answers. */
export class MediumQuery {
  readonly result: MediumAtPoints;
  private readonly points: Point[] = [];
  private answered = 0;

  /** `given` has t, x, y and z of each point. */
  constructor(
    given: ArrayLike<number>,
    private readonly setup: Setup,
  ) {
    const { grid, config } = setup;
    const count = given.length / 4;
    if (!Number.isInteger(count))
      throw new InputError(`mediumAt: expected t, x, y and z of each point; got ${given.length} numbers`);
    for (let number = 0; number < count; number++) {
      const [t, x, y, z] = [0, 1, 2, 3].map((k) => given[4 * number + k]);
      if (!Number.isFinite(t + x + y + z)) throw new InputError(`mediumAt: point ${number} is not finite`);
      const milne = grid.coordinates === "milne";
      if (milne && t <= Math.abs(z)) continue;
      const time = milne ? Math.sqrt((t - z) * (t + z)) : t;
      const position: Vec3 = [x, y, milne ? Math.atanh(z / t) : z];
      if (time >= (config.time.start as number) - TIME_ROUNDING && isInside(grid, position))
        this.points.push({ number, time, position });
    }
    this.points.sort((a, b) => a.time - b.time);
    this.result = { ...emptyFields(count, setup.medium), inside: new Uint8Array(count) };
  }

  /** The time of the earliest point that has no answer yet, less what rounding may have added to it. */
  get nextTime(): number | undefined {
    const point = this.points[this.answered];
    return point && point.time - TIME_ROUNDING;
  }

  /** Answers the points up to `time`. */
  async answer(time: number, { grid, shareAt, cellsAt }: Slab): Promise<void> {
    while ((this.nextTime ?? Number.POSITIVE_INFINITY) <= time) {
      const first = this.answered;
      while (this.answered < first + POINTS_AT_ONCE && (this.nextTime ?? Number.POSITIVE_INFINITY) <= time)
        this.answered++;
      const points = this.points.slice(first, this.answered);
      const index = (x: number, axis: number): number =>
        grid.boundary === "periodic" ? wrapped(indexAlong(grid, axis, x), grid.cells[axis]) : indexAlong(grid, axis, x);
      const places = Float32Array.from(points.flatMap((point) => [...point.position.map(index), shareAt(point.time)]));
      this.enter(points, unpackCells(await cellsAt(places), this.setup.medium));
    }
  }

  private enter(points: Point[], found: PhysicalFields): void {
    const { result } = this;
    const { grid, config } = this.setup;
    const all = result.inside.length;
    for (const [n, { number, position }] of points.entries()) {
      result.inside[number] = 1;
      if (found.energyDensity[n] < 1.001 * config.safeguards.vacuum_energy) continue;
      result.energyDensity[number] = found.energyDensity[n];
      result.temperature[number] = found.temperature[n];
      if (result.baryonDensity && found.baryonDensity) result.baryonDensity[number] = found.baryonDensity[n];
      const u = inLabFrame(
        vec3((k) => found.velocity[k * points.length + n]),
        grid.coordinates === "milne" ? position[2] : 0,
      );
      for (let k = 0; k < 3; k++) result.velocity[k * all + number] = u[k];
      for (let k = 0; k < 6; k++) result.pressure[k * all + number] = found.pressure[k * points.length + n];
    }
  }
}

/** In fm. The way from t and z to tau rounds. */
export const TIME_ROUNDING = 1e-9;
