// From point-like deposits to what each cell gains. The weights of the cells add up to 1, and each cell takes its share
// in its own frame, so the grid gains exactly the deposit's four-momentum in the lab.

import type { Deposit } from "../formats/initial-states/deposits.js";
import { cellVolume, type Grid, indexAlong, planeSize, wrapped } from "../math/grid.js";

/** In fm, and in units of eta. Without `eta_width`, the width along eta is the proper length `width`. */
export interface Widths {
  width: number;
  eta_width?: number;
}

/** The Gaussian ends here, in standard deviations. */
const REACH = 3.5;
/** In cells. A narrower Gaussian would jump from one cell to the next. */
const LEAST_WIDTH = 0.5;

/** The shares of the cells from `first` on. On a periodic axis those may lie beyond its ends. */
interface Shares {
  first: number;
  weights: number[];
}

function sharesAlong(grid: Grid, axis: number, x: number, width: number): Shares {
  const n = grid.cells[axis];
  if (n === 1) return { first: 0, weights: [1] };
  const centre = indexAlong(grid, axis, x);
  const sigma = Math.max(width / grid.spacing[axis], LEAST_WIDTH);
  const open = grid.boundary !== "periodic";
  const reach = Math.min(REACH * sigma, 4 * n);
  const first = Math.max(Math.ceil(centre - reach), open ? 0 : Number.NEGATIVE_INFINITY);
  const last = Math.min(Math.floor(centre + reach), open ? n - 1 : Number.POSITIVE_INFINITY);
  const weights: number[] = [];
  let total = 0;
  for (let i = first; i <= last; i++) {
    const weight = Math.exp(-0.5 * ((i - centre) / sigma) ** 2);
    weights.push(weight);
    total += weight;
  }
  for (let k = 0; k < weights.length; k++) weights[k] /= total;
  return { first, weights };
}

/** The gain of sqrt(-g) (T^{tau i}, T^{tau tau}) in each cell, over one step. Only planes that gain something are kept. */
export class Gain {
  readonly planes = new Map<number, Float64Array>();
  /** The same for sqrt(-g) n gamma, in the first of each cell's four numbers. */
  readonly baryonPlanes = new Map<number, Float64Array>();
  /** The sum of the energies in the cells' frames, which is what the history's `energy` gains. */
  energy = 0;

  constructor(
    private readonly grid: Grid,
    private readonly widths: Widths,
  ) {}

  add({ time, position, momentum: [E, px, py, pz], baryons }: Deposit): void {
    const { grid } = this;
    const { width, eta_width } = this.widths;
    const milne = grid.coordinates === "milne";
    const nz = grid.cells[2];
    const xs = sharesAlong(grid, 0, position[0], width);
    const ys = sharesAlong(grid, 1, position[1], width);
    const zs = sharesAlong(grid, 2, position[2], milne ? (eta_width ?? width / time) : width);
    const perVolume = 1 / cellVolume(grid);
    for (const [k, share] of zs.weights.entries()) {
      const z = nz === 1 ? position[2] : (zs.first + k - (nz - 1) / 2) * grid.spacing[2];
      const eta = milne ? z : 0;
      const energy = E * Math.cosh(eta) - pz * Math.sinh(eta);
      const along = pz * Math.cosh(eta) - E * Math.sinh(eta);
      this.energy += share * energy;
      const scale = share * perVolume;
      const plane = wrapped(zs.first + k, nz);
      this.addToPlane(this.planes, plane, xs, ys, [scale * px, scale * py, scale * along, scale * energy]);
      if (baryons) this.addToPlane(this.baryonPlanes, plane, xs, ys, [scale * baryons, 0, 0, 0]);
    }
  }

  private addToPlane(
    planes: Map<number, Float64Array>,
    z: number,
    xs: Shares,
    ys: Shares,
    [px, py, pz, E]: number[],
  ): void {
    const [nx, ny] = this.grid.cells;
    const plane = planes.get(z) ?? new Float64Array(4 * planeSize(this.grid));
    planes.set(z, plane);
    const firstColumn = wrapped(xs.first, nx);
    for (let j = 0; j < ys.weights.length; j++) {
      const row = nx * wrapped(ys.first + j, ny);
      for (let i = 0, column = firstColumn; i < xs.weights.length; i++) {
        const weight = ys.weights[j] * xs.weights[i];
        const at = 4 * (row + column);
        plane[at] += weight * px;
        plane[at + 1] += weight * py;
        plane[at + 2] += weight * pz;
        plane[at + 3] += weight * E;
        if (++column === nx) column = 0;
      }
    }
  }
}
