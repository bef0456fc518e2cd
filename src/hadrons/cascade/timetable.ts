// The steps and the cells of one draw's cascade. They depend only on its surface, its volume and the settings.

import type { Rescattering } from "../../config/hadrons.js";
import { InputError } from "../../errors.js";
import type { Grid } from "../../math/grid.js";
import { jacobian } from "../../math/grid.js";
import { clamp, range, rounded } from "../../math/numerics.js";
import type { Random } from "../../math/random.js";
import type { Vec3 } from "../../math/tensor.js";
import { vec3 } from "../../math/tensor.js";
import type { SurfaceAccount } from "../gas/account.js";

/** With this many samples there are as many independent gases, and flow is taken from pairs that cannot have met. */
export const GASES = 4;
export const LEAST_VOLUME_FOR_GASES = 2 * GASES;
/** The cascade goes on for this many times the life of the fireball, after its end. */
const AFTERMATH = 5;
/** In fm: how long it goes on in a closed box. */
const BOX_DURATION = 20;
/** A cell's hadrons are split at random into subcells, so that the densest hold about this many. */
const OCCUPANCY = 5;
/** In GeV: about the energy of a hadron before decays. */
const ENERGY_PER_HADRON = 0.8;
const GREATEST_STEPS = 20_000;
export const GREATEST_HEADS = 2 ** 24;

/** `Moment` in shaders/hadrons/gas/task.wgsl. */
export type Moment = {
  perPeriod: Vec3;
  time: number;
  shift: Vec3;
  interval: number;
  cells: Vec3;
  subcells: number;
  chance: number;
};

export interface Timetable {
  moments: Moment[];
  /** The cells of all gases and subcells. */
  heads: number;
}

export interface Population {
  volume: number;
  gases: number;
  hadrons: number;
  random: Random;
}

/** The cells along an axis. An open one is wrapped too, far beyond where hadrons get to, and its cells may grow. */
function axisOf(
  axis: number,
  grid: Grid,
  { reach }: SurfaceAccount,
  cell: number,
  life: number,
): { count: number; size: number; grows: boolean } {
  const alongEta = axis === 2 && grid.coordinates === "milne";
  const size = alongEta ? cell * Math.min(2 / life, 0.3) : cell;
  if (grid.cells[axis] === 1) return { count: 1, size: axis === 2 ? 1 : grid.spacing[axis], grows: false };
  if (grid.boundary !== "periodic")
    return { count: Math.ceil((2 * (reach[axis] + (alongEta ? 2 : life))) / size), size, grows: !alongEta };
  const period = grid.cells[axis] * grid.spacing[axis];
  const count = Math.max(Math.round(period / size), 1);
  return { count, size: period / count, grows: false };
}

/** After the surface's last time the gas thins out, so the cells grow as its age and the steps as its volume. */
export function timetableOf(
  account: SurfaceAccount,
  grid: Grid,
  settings: Rescattering,
  { volume, gases, hadrons, random }: Population,
): Timetable {
  const { firstTime, lastTime, greatestEnergy } = account;
  const milne = grid.coordinates === "milne";
  const life = Math.max(milne ? lastTime : Math.max(lastTime - firstTime, ...account.reach), 2);
  const axes = range(3).map((axis) => axisOf(axis, grid, account, settings.cell, life));
  const expands = milne || axes.some(({ grows }) => grows);
  const end = settings.end ?? lastTime + (expands ? AFTERMATH * life : BOX_DURATION);
  const cells = vec3((axis) => axes[axis].count);
  const allCells = gases * cells[0] * cells[1] * cells[2];
  if (allCells > GREATEST_HEADS)
    throw new InputError(
      `hadrons.rescattering.cell = ${settings.cell} would need ${allCells} cells; the limit is ${GREATEST_HEADS}`,
    );
  const moments: Moment[] = [];
  for (let start = firstTime; start < end - 1e-9; ) {
    const growth = expands ? 1 + Math.max(start - lastTime, 0) / life : 1;
    const interval = Math.min(settings.step * growth ** 3, end - start);
    const time = start + interval / 2;
    const size = vec3((axis) => axes[axis].size * (axes[axis].grows ? growth : 1));
    const room = (volume / gases) * jacobian(grid, time) * size[0] * size[1] * size[2];
    const crowd = (room * greatestEnergy) / (ENERGY_PER_HADRON * growth ** 3);
    const subcells = clamp(
      Math.round(crowd / OCCUPANCY),
      1,
      Math.max(Math.floor(Math.min(8 * hadrons, GREATEST_HEADS) / allCells), 1),
    );
    moments.push({
      perPeriod: vec3((axis) => 1 / (size[axis] * cells[axis])),
      time,
      shift: vec3((axis) => random.uniform() / cells[axis]),
      interval,
      cells,
      subcells,
      chance: (interval * subcells) / room,
    });
    if (moments.length > GREATEST_STEPS)
      throw new InputError(
        `hadrons.rescattering.step = ${settings.step} would need more than ${GREATEST_STEPS} steps to reach ${rounded(end, 4)} fm`,
      );
    start += interval;
  }
  return { moments, heads: allCells * moments.reduce((most, { subcells }) => Math.max(most, subcells), 1) };
}
