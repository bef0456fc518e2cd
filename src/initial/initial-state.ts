import type { Config } from "../config/schema.js";
import { InputError } from "../errors.js";
import { type Block, blockCells, type Grid, planeSize } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import type { CellData } from "../solver/cell-layout.js";
import type { Deposition } from "../solver/depositor.js";
import type { Solver } from "../solver/solver.js";
import type { ClassMembership } from "./glauber/centrality-sample.js";

/** One z plane of n cells; a field of c components has the shape (c, n). */
export interface Plane {
  energy: ArrayLike<number>;
  velocity?: ArrayLike<number>;
  /** The total rest-frame P^ij / E. Without it: the equilibrium trace, shared by `initial.pl_over_pt`. */
  pressureOverEnergy?: ArrayLike<number>;
  baryons?: ArrayLike<number>;
  /** `energy` is T^{tau tau}, `baryons` is n gamma, and `velocity` is T^{tau i} / T^{tau tau}. */
  conserved?: boolean;
  /** `energy` is only a rough one. */
  estimated?: boolean;
}

/** What is known of the collision that made a state. */
export interface CollisionReport {
  impact_parameter?: number;
  participants?: number;
  /** Of a Monte-Carlo collision: the projectile's and the target's, and the pairs of nucleons that collided. */
  participants_by_nucleus?: number[];
  collisions?: number;
  /** Of an event that was picked by its centrality: its percentile, and how it stands in its class. */
  centrality?: number;
  centrality_class?: ClassMembership;
  /** With `collision_energy`: the participants' energy and P_z in the lab, and the share of their baryons that was moved. */
  participant_energy?: number;
  participant_momentum?: number;
  moved_baryon_fraction?: number;
}

export interface InitialState {
  start: number;
  cells: Vec3;
  spacing: Vec3;
  /** Without a device, a state that is given by lambda and kappa has only an estimate of E. */
  plane(z: number, device?: GPUDevice): Plane | Promise<Plane>;
  /** Where the device can build the state itself, `plane` serves only to inspect it. */
  deposition?: Deposition;
  /** The same, by kernels of its own, which leave it in the copy MIDPOINT. Gives what only they can tell. */
  build?(solver: Solver): Promise<{ collision: CollisionReport; warnings: string[] }>;
  collision?: CollisionReport;
  close?(): void;
}

/** What an initial state is built from. A builder fills the defaults that it uses into `settings`. */
export interface Ingredients<Settings = unknown> {
  /** The keys of [initial] that belong to this kind of state. */
  settings: Settings;
  config: Omit<Config, "initial">;
  medium: Medium;
  /** The name of the configuration, for messages. */
  source: string;
  warnings: string[];
  /** What was recognised in the input, for the user to see. */
  notes: string[];
}

export const DEFAULT_START = 0.5;

/** Fills the keys that are absent, in place. */
export function withDefaults<Settings extends object, Key extends keyof Settings>(
  settings: Settings,
  defaults: Required<Pick<Settings, Key>>,
): Settings & Required<Pick<Settings, Key>> {
  const absent = Object.entries(defaults).filter(([key]) => settings[key as Key] === undefined);
  return Object.assign(settings, Object.fromEntries(absent) as Required<Pick<Settings, Key>>);
}

export function requireFile({ settings, source }: Ingredients<{ file?: string }>): string {
  if (settings.file === undefined) throw new InputError(`${source}: this initial.type needs initial.file`);
  return settings.file;
}

/** A file's baryons need a medium that has them. */
export function usesBaryons(given: boolean, path: string, { medium, warnings }: Ingredients): boolean {
  if (given && !medium.baryons) warnings.push(`${path}: its baryon density is not used without medium.baryons = true`);
  return given && Boolean(medium.baryons);
}

export function gridOf({ config }: Ingredients, { cells, spacing }: { cells: Vec3; spacing: Vec3 }): Grid {
  return { ...config.grid, cells, spacing };
}

/** P / E of an ideal fluid with this T^{tau tau} and n gamma. `momentum` is |T^{tau i}| / T^{tau tau}. */
function equilibriumShare(medium: Medium, total: number, momentum: number, baryons: number): number {
  let share = medium.pressure(total, baryons) / total;
  for (let round = 0, energy = total; round < 4 && momentum > 0; round++) {
    const speed = momentum / (1 + (share * energy) / total);
    energy = total * (1 - speed * momentum);
    share = medium.pressure(energy, baryons * Math.sqrt(1 - speed * speed)) / energy;
  }
  return share;
}

/** Packs an initial state, block by block, as shaders/step/prepare.wgsl reads it. */
export function packer(
  state: InitialState,
  grid: Grid,
  medium: Medium,
  plOverPt: number,
  device: GPUDevice,
): (block: Block) => Promise<CellData> {
  const size = planeSize(grid);
  const transverse = 3 / (2 + plOverPt);
  let held: { z: number; plane: Plane } | undefined;
  return async (block) => {
    const count = blockCells(grid, block);
    const data = new Float32Array(12 * count);
    for (let z = block.z, to = 0; z < block.z + block.planes; z++) {
      if (held?.z !== z) held = { z, plane: await state.plane(z, device) };
      const { energy, velocity, pressureOverEnergy, conserved, baryons } = held.plane;
      for (let i = block.y * grid.cells[0], end = i + block.rows * grid.cells[0]; i < end; i++, to += 4) {
        const E = energy[i];
        if (!(E > 0)) continue;
        const gammaSquared =
          velocity && !conserved ? 1 + velocity[i] ** 2 + velocity[size + i] ** 2 + velocity[2 * size + i] ** 2 : 1;
        if (!(Math.max(E, 1) * gammaSquared < 3.4e38))
          throw new InputError(`initial state: T^{tau tau} in cell ${i} of plane ${z} is beyond float32`);
        const diagonal = 4 * count + to;
        const mixed = 8 * count + to;
        data[to + 3] = E;
        data[mixed + 3] = conserved ? 1 : 0;
        data[diagonal + 3] = baryons?.[i] ?? 0;
        const momentum =
          velocity && conserved ? Math.hypot(velocity[i], velocity[size + i], velocity[2 * size + i]) : 0;
        const p = pressureOverEnergy ? 0 : transverse * equilibriumShare(medium, E, momentum, data[diagonal + 3]);
        for (let k = 0; k < 3; k++) {
          if (velocity) data[to + k] = velocity[k * size + i] * (conserved ? E : 1);
          data[diagonal + k] = pressureOverEnergy ? pressureOverEnergy[k * size + i] : k === 2 ? plOverPt * p : p;
          if (pressureOverEnergy) data[mixed + k] = pressureOverEnergy[(k + 3) * size + i];
        }
      }
    }
    return data;
  };
}
