import type { Gpu } from "../src/gpu/device.js";
import { gubserFlow } from "../src/initial/gubser-flow.js";
import { blocks, cellCount, positionOf } from "../src/math/grid.js";
import type { Vec3 } from "../src/math/tensor.js";
import { type PhysicalFields, unpackCells } from "../src/observables/snapshot.js";
import type { Evolution } from "../src/run/evolution.js";
import { type Eos, fullGrid, start } from "./fluid.js";
import { demand, type Stopwatch } from "./timing.js";

export interface StepFigures {
  cells: Vec3;
  eos: Eos;
  cell_steps_per_second: number;
  cpu_ns_per_cell_step?: number;
  bytes_per_cell: number;
}

async function finalFields(evolution: Evolution): Promise<PhysicalFields> {
  while (!evolution.done) await evolution.advance();
  const fields = unpackCells(await evolution.solver.read(blocks(evolution.setup.grid)[0]), evolution.setup.medium);
  evolution.solver.destroy();
  return fields;
}

/** E and P^ij at tau = 0.25 and 1 fm for eta/s = 0.2, from the float64 table test/reference/bjorken-hotqcd.csv. */
const QCD_BJORKEN = [
  [113.346311, 50.8697873, 44.087149, 6.7826383, 10.1739575, 3.39131915, -3.39131915],
  [25.0062235, 9.09012522, 8.64262187, 3.00703434, 0.6689419, 0.066687347, -0.0671784391],
];

/** Runs the very pipelines that are timed on problems with known answers. */
export async function checkSteps(gpu: Gpu, planes: number): Promise<void> {
  const [energy, ...pressure] = QCD_BJORKEN[0];
  const bjorken = await finalFields(
    await start(gpu, {
      grid: { cells: [4, 4, planes], spacing: [1, 1, 1] },
      time: { start: 0.25, end: 1, step_scale: 0.4 },
      initial: {
        type: "bjorken",
        energy_density: energy,
        pressure: pressure as [number, number, number, number, number, number],
      },
    }),
  );
  const found = [bjorken.energyDensity[0], ...pressure.map((_, k) => bjorken.pressure[16 * planes * k])];
  demand("QCD Bjorken flow", Math.max(...found.map((x, k) => Math.abs(x - QCD_BJORKEN[1][k]))) / found[0], 1e-3);

  const parameters = { q: 1, t_hat: 0.04, rho: -5 };
  const evolution = await start(gpu, {
    grid: { cells: [80, 80, planes], spacing: [0.075, 0.075, 1] },
    time: { start: 1, end: 1.5 },
    medium: { eos: "conformal" },
    initial: { type: "gubser", ...parameters },
  });
  const exact = gubserFlow(parameters, 0.2);
  const errors = (await finalFields(evolution)).temperature.map((T, i) => {
    const r = Math.hypot(...positionOf(evolution.setup.grid, i).slice(0, 2));
    return r < 2 ? Math.abs(T / exact(1.5, r).temperature - 1) : 0;
  });
  demand(
    "Gubser flow",
    errors.reduce((a, b) => Math.max(a, b)),
    5e-3,
  );
}

/** Whole steps as a run takes them: with the surface search, the history and the read-backs. */
export async function measureSteps(gpu: Gpu, watch: Stopwatch, cells: Vec3, eos: Eos): Promise<StepFigures> {
  const evolution = await fullGrid(gpu, cells, eos);
  try {
    const { progress, solver, setup } = evolution;
    await evolution.advance(1);
    const lap = watch.start();
    const first = progress.steps;
    while (progress.steps - first < 4 || (lap().wall < 1 && progress.steps < 96)) await evolution.advance();
    const { wall, cpu } = lap();
    const last = progress.history.rows[progress.history.rows.length - 1];
    demand(`the energy balance on ${cells.join(" x ")}`, Math.abs(last.energy_balance) + progress.tally.limited, 5e-3);
    const work = (progress.steps - first) * cellCount(setup.grid);
    return {
      cells,
      eos,
      cell_steps_per_second: work / wall,
      cpu_ns_per_cell_step: cpu && (1e9 * cpu) / work,
      bytes_per_cell: solver.context.memory.bytes / cellCount(setup.grid),
    };
  } finally {
    evolution.solver.destroy();
  }
}
