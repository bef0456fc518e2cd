import type { Eos } from "./fluid.js";
import type { KernelFigures } from "./kernels.js";
import type { StepFigures } from "./steps.js";

/** The least traffic of a cell-step: each stage reads and writes 48 bytes, and the corrector and the surface search read 48 and 16 more. */
const STEP_BYTES = 2 * 96 + 48 + 16;
/** Arithmetic instructions of both stages, a multiply-add counting two. docs/performance.md says how they were counted. */
const STEP_FLOPS: Record<Eos, [flat: number, solid: number]> = { conformal: [8100, 10300], hotqcd: [11600, 13900] };

export interface Roofline {
  gigabytes_per_second: number;
  gigaflops: number;
  /** For the largest grid of each kind. `share` is the roofline's least time over the measured one. */
  steps: {
    cells: number[];
    eos: Eos;
    bytes: number;
    flops: number;
    bound: "bandwidth" | "arithmetic";
    share: number;
  }[];
}

export function roofline(kernels: KernelFigures[], steps: StepFigures[]): Roofline {
  const nsOf = (name: string): number => kernels.find(({ kernel }) => kernel === name)?.ns ?? Number.NaN;
  const bandwidth = 96 / nsOf("load and store alone");
  const peak = 8192 / nsOf("8192 flops");
  const largest = new Map(steps.map((step) => [`${step.eos} ${step.cells[2] > 1}`, step]));
  return {
    gigabytes_per_second: bandwidth,
    gigaflops: peak,
    steps: [...largest.values()].map(({ cells, eos, cell_steps_per_second: rate }) => {
      const flops = STEP_FLOPS[eos][Number(cells[2] > 1)];
      const moving = STEP_BYTES / bandwidth;
      const computing = flops / peak;
      return {
        cells,
        eos,
        bytes: STEP_BYTES,
        flops,
        bound: moving > computing ? "bandwidth" : "arithmetic",
        share: (Math.max(moving, computing) * rate) / 1e9,
      };
    }),
  };
}
