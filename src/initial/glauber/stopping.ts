// The 3+1D state of a collision at a given energy (arXiv:2003.05852, 2106.08125). At each transverse point it has the
// participants' energy, P_z and baryon number, so it has no free normalization.

import type { InitialSettings } from "../../config/initial.js";
import { stoppingTable } from "../../config/initial.js";
import { centres, checkGrid } from "../../math/grid.js";
import { percent, range, rounded, sum } from "../../math/numerics.js";
import { automaticGrid } from "../automatic-grid.js";
import type { Ingredients, InitialState, Plane } from "../initial-state.js";
import { gridOf, withDefaults } from "../initial-state.js";
import type { Profile } from "../remap.js";
import { remapAxis } from "../remap.js";
import type { Beams } from "./beams.js";

const NUCLEON_MASS = 0.938;
/** A cell starts with at most this n / E, per GeV, and this n / E^(3/4): so the medium and the hadrons can hold them. */
const GREATEST_LOAD = 0.6;
const GREATEST_NU = 0.45;
/** Gaussian tails end here, in standard deviations. */
const TAIL = 4;

type Stopping = NonNullable<Settings["stopping"]>;
type Settings = InitialSettings<"glauber">;

export const beamRapidity = (collisionEnergy: number): number => Math.acosh(collisionEnergy / (2 * NUCLEON_MASS));

/** In fm. The fluid starts once the nuclei have passed through each other. */
export const passingTime = ({ nuclei }: Beams, collisionEnergy: number): number =>
  sum(nuclei.map(({ radius }) => radius)) / Math.sinh(beamRapidity(collisionEnergy));

/** What lies along eta over one transverse point: tau T^{tau tau}, T^{tau z} / T^{tau tau}, and tau n gamma. */
class Strings {
  private readonly beam: number;
  private readonly eta: number[];
  /** The projectile's baryons against eta, with unit area. */
  private readonly forward: number[];

  constructor(
    collisionEnergy: number,
    private readonly flowFraction: number,
    private readonly stopping: Stopping,
    cells: number,
    private readonly step: number,
  ) {
    this.beam = beamRapidity(collisionEnergy);
    this.eta = range(cells).map((k) => (k + 0.5 - cells / 2) * step);
    const flank = (eta: number): number => {
      const x = eta / this.beam - stopping.baryon_peak;
      return Math.exp(-((x / (x > 0 ? stopping.baryon_outward : stopping.baryon_inward)) ** 2));
    };
    const heights = this.eta.map((eta) => sum([-0.4, -0.2, 0, 0.2, 0.4].map((offset) => flank(eta + offset * step))));
    this.forward = heights.map((height) => height / (step * sum(heights)));
  }

  /** The invariant mass of both thicknesses, and the rapidity of their centre. */
  centreOf(a: number, b: number): { mass: number; rapidity: number } {
    return {
      mass: NUCLEON_MASS * Math.sqrt(a * a + b * b + 2 * a * b * Math.cosh(2 * this.beam)),
      rapidity: a + b > 0 ? Math.atanh((Math.tanh(this.beam) * (a - b)) / (a + b)) : 0,
    };
  }

  at(a: number, b: number): { energy: number[]; rest: number[]; speed: number; baryons: number[] } {
    const { beam, eta, stopping, flowFraction, forward } = this;
    const { mass, rapidity } = this.centreOf(a, b);
    const flow = flowFraction * rapidity;
    const plateau = Math.min(stopping.plateau * beam, beam - Math.abs(rapidity));
    const sigma = Math.max(stopping.tail * beam, 0.5 * this.step);
    const heights = eta.map((own) => {
      const beyond = Math.max(Math.abs(own - rapidity + flow) - plateau, 0) / sigma;
      return beyond < TAIL ? Math.exp(-0.5 * beyond * beyond) : 0;
    });
    // On the grid itself, the lab's energy is M cosh y.
    const norm =
      (mass * Math.cosh(rapidity)) / (this.step * sum(heights.map((g, k) => g * Math.cosh(eta[k] + flow))) || 1);
    return {
      rest: heights.map((g) => norm * g),
      energy: heights.map((g) => norm * g * Math.cosh(flow)),
      speed: Math.tanh(flow),
      baryons: forward.map((own, k) => a * own + b * forward[eta.length - 1 - k]),
    };
  }
}

/** Passes what exceeds `room` on towards the fullest place of a column. Gives how much was moved, and what found no room. */
function moveInwards(baryons: number[], room: number[]): { moved: number; left: number } {
  const moved = sum(baryons.map((n, k) => Math.max(n - room[k], 0)));
  const all = range(room.length);
  const middle = Math.round(sum(room.map((own, k) => own * k)) / (sum(room) || 1));
  const fill = (places: number[], given: number): number => {
    let carried = given;
    for (const k of places) {
      const held = Math.min(baryons[k] + carried, room[k]);
      carried += baryons[k] - held;
      baryons[k] = held;
    }
    return carried;
  };
  const left = fill(all.slice(0, middle), 0) + fill(all.slice(middle).reverse(), 0);
  return { moved, left: fill(all, left) };
}

/** `thickness` has T_A + T_B, and carries (T_A - T_B) / (T_A + T_B). The projectile, A, moves towards +z. */
export function stoppedNuclei(thickness: Profile, ingredients: Ingredients<Settings>, start: number): InitialState {
  const { settings, config, source, warnings } = ingredients;
  const {
    collision_energy: collisionEnergy = 0,
    flow_fraction: flowFraction,
    stopping,
  } = withDefaults(settings, {
    flow_fraction: 0,
    stopping: stoppingTable.parse({}),
  });
  const beam = beamRapidity(collisionEnergy);
  const sides = ({ density, carried: [lean] }: Profile, n: number): [number, number] => [
    (density[n] * (1 + lean[n])) / 2,
    (density[n] * (1 - lean[n])) / 2,
  ];

  const rough = new Strings(collisionEnergy, flowFraction, stopping, 1, 1);
  const perMass = 1 / (2 * start * Math.sinh((stopping.plateau + 1.25 * stopping.tail) * beam));
  const middle = {
    ...thickness,
    density: thickness.density.map((_, n) => perMass * rough.centreOf(...sides(thickness, n)).mass),
  };
  const extent = beam * (1 + 2 * stopping.tail) - 0.5;
  const grid = gridOf(
    ingredients,
    automaticGrid(middle, ingredients, start, extent, [thickness.spacing[0], thickness.spacing[1], 0.2]),
  );
  checkGrid(grid, source);
  const [nx, ny, nz] = grid.cells;
  const [dx, dy, dz] = grid.spacing;
  const onGrid = remapAxis(remapAxis(thickness, 0, nx, dx, centres(grid, 0)[0]), 1, ny, dy, centres(grid, 1)[0]);
  const held = (sum(onGrid.density) * dx * dy) / (sum(thickness.density) * thickness.spacing[0] * thickness.spacing[1]);
  if (held < 1 - 1e-4)
    warnings.push(
      `the grid is too small for the initial state: ${percent(1 - held)} of its participants lie outside and are left out`,
    );
  if ((nz * dz) / 2 < beam)
    warnings.push(
      `the grid ends at eta = ${rounded((nz * dz) / 2, 3)}, before the beam's rapidity of ${rounded(beam, 3)}`,
    );

  const size = nx * ny;
  const strings = new Strings(collisionEnergy, flowFraction, stopping, nz, dz);
  const [energy, baryons, spare] = range(3).map(() => new Float32Array(size * nz));
  const velocity = new Float32Array(3 * size);
  const totals = { energy: 0, momentum: 0, moved: 0, left: 0 };
  for (let n = 0; n < size; n++) {
    if (!(onGrid.density[n] > 0)) continue;
    const [a, b] = sides(onGrid, n);
    const own = strings.at(a, b);
    const room = own.rest.map((tauE) =>
      tauE < 2 * start * config.safeguards.vacuum_energy
        ? 0
        : Math.min(GREATEST_LOAD * tauE, GREATEST_NU * start * (tauE / start) ** 0.75),
    );
    const { moved, left } = moveInwards(own.baryons, room);
    for (let k = 0; k < nz; k++) {
      energy[k * size + n] = own.energy[k] / start;
      baryons[k * size + n] = own.baryons[k] / start;
      spare[k * size + n] = Math.min(room[k] - own.baryons[k], own.baryons[k]) / start;
    }
    velocity[2 * size + n] = own.speed;
    totals.energy += NUCLEON_MASS * (a + b) * Math.cosh(beam) * dx * dy;
    totals.momentum += NUCLEON_MASS * (a - b) * Math.sinh(beam) * dx * dy;
    totals.moved += moved;
    totals.left += left / start;
  }
  // What its own column cannot hold goes wherever there are baryons and room.
  const share = totals.left / (sum(spare) || 1);
  if (share > 1 && config.medium.baryons)
    warnings.push("the collision has too little energy for its baryons, and some cells are overfull");
  for (let n = 0; n < baryons.length; n++) baryons[n] += share * spare[n];

  const plane = (z: number): Plane => ({
    energy: energy.subarray(z * size, (z + 1) * size),
    baryons: config.medium.baryons ? baryons.subarray(z * size, (z + 1) * size) : undefined,
    velocity,
    conserved: true,
  });
  const collision = {
    participant_energy: totals.energy,
    participant_momentum: totals.momentum,
    moved_baryon_fraction: config.medium.baryons ? (totals.moved * dz) / (sum(onGrid.density) || 1) : undefined,
  };
  return { start, cells: grid.cells, spacing: grid.spacing, plane, collision };
}
