import type { Evolution } from "../src/evolution/evolution.js";
import type { Gpu } from "../src/gpu/device.js";
import { cellCount } from "../src/math/grid.js";
import type { Vec3 } from "../src/math/tensor.js";
import { BJORKEN, GUBSER } from "./checks.js";
import { type Eos, fullGrid } from "./fluid.js";
import { demand, median, type Stopwatch } from "./timing.js";

export interface StepFigures {
  cells: Vec3;
  eos: Eos;
  cell_steps_per_second: number;
  cpu_ns_per_cell_step?: number;
  bytes_per_cell: number;
}

/** Runs the very pipelines that are timed on problems with known answers. */
export async function checkSteps(gpu: Gpu, planes: number): Promise<void> {
  for (const { name, error, tolerance } of [BJORKEN, GUBSER]) demand(name, await error(gpu, planes), tolerance);
}

export function checkBalance({ progress, setup }: Evolution): void {
  const { energy_balance } = progress.history.rows[progress.history.rows.length - 1];
  demand(
    `the energy balance on ${setup.grid.cells.join(" x ")}`,
    Math.abs(energy_balance) + progress.tally.limited,
    5e-3,
  );
}

/** Whole steps as a run takes them: with the surface search, the history and the read-backs. */
export async function measureSteps(
  gpu: Gpu,
  watch: Stopwatch,
  cells: Vec3,
  eos: Eos,
  baryons = false,
): Promise<StepFigures> {
  const evolution = await fullGrid(gpu, cells, eos, baryons);
  try {
    const { progress, solver, setup } = evolution;
    await evolution.advance(1);
    const lap = watch.start();
    const first = progress.steps;
    while (progress.steps - first < 4 || (lap().wall < 1 && progress.steps < 96)) await evolution.advance();
    const { wall, cpu } = lap();
    checkBalance(evolution);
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

/** What a step with baryons costs, over one without. The two take turns, since a shared machine changes speed. */
export async function measureBaryonCost(gpu: Gpu, watch: Stopwatch, cells: Vec3, turns: number): Promise<number> {
  const ratios: number[] = [];
  for (let turn = 0; turn < turns; turn++) {
    const without = await measureSteps(gpu, watch, cells, "hotqcd");
    const withBaryons = await measureSteps(gpu, watch, cells, "hotqcd", true);
    ratios.push(without.cell_steps_per_second / withBaryons.cell_steps_per_second);
  }
  return median(ratios);
}
