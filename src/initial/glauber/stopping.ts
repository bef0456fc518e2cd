// The 3+1D state of a collision at a given energy (arXiv:2003.05852, 2106.08125). At each transverse point it has the
// participants' energy, P_z and baryon number, so it has no free normalization.

import type { InitialSettings } from "../../config/initial.js";
import { beamRapidity, NUCLEON_MASS, type Stopping, stoppingAt } from "../../config/stopping.js";
import { withMemory } from "../../gpu/dispatch.js";
import { bound, layoutOf } from "../../gpu/kernel.js";
import type { Readable } from "../../gpu/read-back.js";
import { centres, type Grid, planeSize } from "../../math/grid.js";
import { percent, range, rounded, sum } from "../../math/numerics.js";
import { MIDPOINT } from "../../solver/batch.js";
import { checkGrid } from "../../solver/footprint.js";
import { taskFor } from "../../solver/round.js";
import type { Solver } from "../../solver/solver.js";
import { automaticGrid } from "../automatic-grid.js";
import type { Ingredients, InitialState, Plane } from "../initial-state.js";
import { gridOf, withDefaults } from "../initial-state.js";
import type { Profile } from "../remap.js";
import { remapAxis } from "../remap.js";
import type { Beams } from "./beams.js";

/** A cell starts with at most this n / E, per GeV, and this n / E^(3/4): so the medium and the hadrons can hold them. */
const GREATEST_LOAD = 0.6;
const GREATEST_NU = 0.45;
/** Gaussian tails end here, in standard deviations. */
const TAIL = 4;

type Settings = InitialSettings<"glauber">;

/** In fm. The fluid starts once the nuclei have passed through each other. */
export const passingTime = ({ nuclei }: Beams, collisionEnergy: number): number =>
  sum(nuclei.map(({ radius }) => radius)) / Math.sinh(beamRapidity(collisionEnergy));

/** The invariant mass of both thicknesses. */
const massOf = (a: number, b: number, beam: number): number =>
  NUCLEON_MASS * Math.sqrt(a * a + b * b + 2 * a * b * Math.cosh(2 * beam));

/** The projectile's baryons against eta, with unit area. A share (1 - tilt) / 2 of them lies on the target's side. */
function forwardBaryons(grid: Grid, stopping: Stopping, beam: number, tilt = 1): Float32Array<ArrayBuffer> {
  const step = grid.spacing[2];
  const flank = (eta: number): number => {
    const x = eta / beam - stopping.baryon_peak;
    return Math.exp(-((x / (x > 0 ? stopping.baryon_outward : stopping.baryon_inward)) ** 2));
  };
  const heights = centres(grid, 2).map((eta) =>
    sum([-0.4, -0.2, 0, 0.2, 0.4].map((offset) => flank(eta + offset * step))),
  );
  const area = step * sum(heights);
  return Float32Array.from(
    heights,
    (height, k) => ((1 + tilt) * height + (1 - tilt) * heights[heights.length - 1 - k]) / (2 * area),
  );
}

/** `Stopping` in shaders/step/stopped-nuclei.wgsl. */
type Numbers = Record<"start" | "beam" | "flowFraction" | "plateau" | "sigma" | "plOverPt", number>;

/** T^{tau tau} alone, for `ahydro check`, which has no device. */
function energyPlanes(
  grid: Grid,
  thicknesses: Float32Array,
  { start, beam, flowFraction, plateau, sigma }: Numbers,
): (z: number) => Plane {
  const eta = centres(grid, 2);
  const columns = range(thicknesses.length / 2).map((n) => {
    const [a, b] = thicknesses.subarray(2 * n, 2 * n + 2);
    if (!(a + b > 0)) return () => 0;
    const rapidity = Math.atanh((Math.tanh(beam) * (a - b)) / (a + b));
    const flow = flowFraction * rapidity;
    const height = (own: number): number => {
      const beyond =
        Math.max(Math.abs(own - rapidity + flow) - Math.min(plateau, beam - Math.abs(rapidity)), 0) / sigma;
      return beyond < TAIL ? Math.exp(-0.5 * beyond * beyond) : 0;
    };
    const area = grid.spacing[2] * sum(eta.map((own) => height(own) * Math.cosh(own + flow))) || 1;
    return (own: number) => (NUCLEON_MASS * (a + b) * Math.cosh(beam) * Math.cosh(flow) * height(own)) / (area * start);
  });
  return (z) => ({ energy: columns.map((column) => column(eta[z])) });
}

const STOPPING = layoutOf("stopped-nuclei", "Stopping");
const COLUMN_SUMS = layoutOf("stopped-nuclei", "ColumnSums");

/** Sums of tau n gamma over the grid: what was moved within a column, and what then had to overfill cells. */
type Displaced = { moved: number; overfull: number; all: number };

/** Runs shaders/step/stopped-nuclei.wgsl. */
function fillColumns(
  { context, region }: Solver,
  thicknesses: Float32Array<ArrayBuffer>,
  forward: Float32Array<ArrayBuffer>,
  numbers: Numbers,
): Promise<Displaced> {
  const count = planeSize(region.grid);
  const planes = region.grid.cells[2];
  return withMemory(context.gpu.device, async (memory) => {
    const resources = {
      ...context.shared,
      ...context.fields.as("next", MIDPOINT),
      stopping: memory.storage("stopping", STOPPING.bytes),
      thicknesses: memory.storage("thicknesses", thicknesses),
      forward: memory.storage("forward baryons", forward),
      columnSums: memory.storage("sums of columns", COLUMN_SUMS.bytes * count),
    };
    const run = async (entry: string, shares: object, results: Readable[]): Promise<ArrayBuffer[]> => {
      const kernel = bound(await context.compile("stopped-nuclei", entry), resources);
      const limits = { nucleonMass: NUCLEON_MASS, tail: TAIL, greatestLoad: GREATEST_LOAD, greatestNu: GREATEST_NU };
      return context.queue.run((commands) => {
        commands.write(resources.stopping, 0, STOPPING.pack({ ...numbers, ...limits, ...shares }));
        const atOnce = Math.ceil(2 ** 21 / planes);
        for (let first = 0; first < count; first += atOnce)
          commands.dispatch(
            kernel,
            taskFor(region, first, Math.min(first + atOnce, count)),
            Math.min(atOnce, count - first),
            atOnce * planes,
          );
        return results;
      });
    };
    const [bytes = new ArrayBuffer(0)] = context.problem.medium.baryons
      ? await run("sumColumns", {}, [resources.columnSums])
      : [];
    const [moved, left, spare, held] = ["moved", "left", "spare", "held"].map((name) =>
      sum(COLUMN_SUMS.column(bytes, name)),
    );
    // What its own column cannot hold goes wherever there are baryons and room; and the rest to all cells alike.
    const overfull = Math.max(left - spare, 0);
    await run("fillColumns", { ofSpare: (left - overfull) / (spare || 1), ofHeld: overfull / (held + spare || 1) }, []);
    return { moved, overfull, all: held + left };
  });
}

/** `thickness` has T_A + T_B, and carries (T_A - T_B) / (T_A + T_B). The projectile, A, moves towards +z. */
export function stoppedNuclei(thickness: Profile, ingredients: Ingredients<Settings>, start: number): InitialState {
  const { settings, config, source, warnings } = ingredients;
  const { collision_energy: collisionEnergy = 0, flow_fraction: flowFraction } = withDefaults(settings, {
    flow_fraction: 0,
  });
  const stopping = { ...stoppingAt(collisionEnergy), ...settings.stopping };
  const beam = beamRapidity(collisionEnergy);
  const sides = ({ density, carried: [lean] }: Profile, n: number): [number, number] => [
    (density[n] * (1 + lean[n])) / 2,
    (density[n] * (1 - lean[n])) / 2,
  ];

  const perMass = 1 / (2 * start * Math.sinh((stopping.plateau + 1.25 * stopping.tail) * beam));
  const middle = {
    ...thickness,
    density: thickness.density.map((_, n) => perMass * massOf(...sides(thickness, n), beam)),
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

  const thicknesses = new Float32Array(2 * nx * ny);
  for (let n = 0; n < nx * ny; n++) if (onGrid.density[n] > 0) thicknesses.set(sides(onGrid, n), 2 * n);
  const numbers = {
    start,
    beam,
    flowFraction,
    plateau: stopping.plateau * beam,
    sigma: Math.max(stopping.tail * beam, 0.5 * dz),
    plOverPt: settings.pl_over_pt,
  };
  const lean = sum(onGrid.density.map((density, n) => (density > 0 ? density * onGrid.carried[0][n] : 0)));
  const collision = {
    participant_energy: NUCLEON_MASS * sum(onGrid.density) * Math.cosh(beam) * dx * dy,
    participant_momentum: NUCLEON_MASS * lean * Math.sinh(beam) * dx * dy,
  };
  const build: InitialState["build"] = async (solver) => {
    const { moved, overfull, all } = await fillColumns(
      solver,
      thicknesses,
      forwardBaryons(grid, stopping, beam, stopping.baryon_tilt),
      numbers,
    );
    if (!config.medium.baryons) return { collision: {}, warnings: [] };
    const crowded = `the collision has too little energy for its baryons: ${percent(overfull / all)} of them overfill their cells, beyond what the medium's table and the hadron gas can hold`;
    return {
      collision: { moved_baryon_fraction: moved / (all || 1) },
      warnings: overfull > 1e-4 * all ? [crowded] : [],
    };
  };
  let planes: ((z: number) => Plane) | undefined;
  const plane = (z: number): Plane => {
    planes ??= energyPlanes(grid, thicknesses, numbers);
    return planes(z);
  };
  return { start, cells: grid.cells, spacing: grid.spacing, plane, build, collision };
}
