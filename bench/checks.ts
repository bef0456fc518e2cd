// Small problems of the fluid with exact answers. Each gives its error.

import type { ConfigInput } from "../src/config/schema.js";
import type { Evolution } from "../src/evolution/evolution.js";
import { bytesOf, concatenate, sha256, toHex } from "../src/formats/files/bytes.js";
import type { Gpu } from "../src/gpu/device.js";
import { gubserFlow } from "../src/initial/gubser-flow.js";
import { blocks, cellCount, positionOf } from "../src/math/grid.js";
import { range } from "../src/math/numerics.js";
import { Random } from "../src/math/random.js";
import { eigen, type Symmetric } from "../src/math/tensor.js";
import { type PhysicalFields, unpackCells } from "../src/observables/snapshot.js";
import { start } from "./fluid.js";

export interface Check {
  name: string;
  tolerance: number;
  /** On grids of so many planes. The kernels for one plane and for several are different programs. */
  error(gpu: Gpu, planes: number): Promise<number>;
}

/** NaN if any of them is. */
export const greatest = (values: ArrayLike<number>): number => Array.from(values).reduce((a, b) => Math.max(a, b), 0);

async function using<T>(starting: Promise<Evolution>, work: (evolution: Evolution) => Promise<T>): Promise<T> {
  const evolution = await starting;
  return work(evolution).finally(() => evolution.solver.destroy());
}

async function finalFields(evolution: Evolution): Promise<PhysicalFields> {
  while (!evolution.done) await evolution.advance();
  return unpackCells(await evolution.solver.read(blocks(evolution.setup.grid)[0]), evolution.setup.medium);
}

/** E and P^ij at tau = 0.25 and 1 fm for eta/s = 0.2, from the float64 table test/reference/bjorken-hotqcd.csv. */
const QCD_BJORKEN = [
  [113.346311, 50.8697873, 44.087149, 6.7826383, 10.1739575, 3.39131915, -3.39131915],
  [25.0062235, 9.09012522, 8.64262187, 3.00703434, 0.6689419, 0.066687347, -0.0671784391],
];

export const BJORKEN: Check = {
  name: "QCD Bjorken flow",
  tolerance: 1e-3,
  async error(gpu, planes) {
    const [energy, ...pressure] = QCD_BJORKEN[0];
    const config: ConfigInput = {
      grid: { cells: [4, 4, planes], spacing: [1, 1, 1] },
      time: { start: 0.25, end: 1, step_scale: 0.4 },
      initial: { type: "bjorken", energy_density: energy, pressure: pressure as Symmetric },
    };
    const fields = await using(start(gpu, config), finalFields);
    const found = [fields.energyDensity[0], ...pressure.map((_, k) => fields.pressure[16 * planes * k])];
    return greatest(found.map((x, k) => Math.abs(x - QCD_BJORKEN[1][k]))) / found[0];
  },
};

const GUBSER_PARAMETERS = { q: 1, t_hat: 0.04, rho: -5 };

const gubserProblem = (planes: number, cells = 80): ConfigInput => ({
  grid: { cells: [cells, cells, planes], spacing: [6 / cells, 6 / cells, 1] },
  time: { start: 1, end: 1.5 },
  medium: { eos: "conformal" },
  initial: { type: "gubser", ...GUBSER_PARAMETERS },
});

export const GUBSER: Check = {
  name: "Gubser flow",
  tolerance: 5e-3,
  error: (gpu, planes) =>
    using(start(gpu, gubserProblem(planes)), async (evolution) => {
      const exact = gubserFlow(GUBSER_PARAMETERS, 0.2);
      const errors = (await finalFields(evolution)).temperature.map((T, i) => {
        const r = Math.hypot(...positionOf(evolution.setup.grid, i).slice(0, 2));
        return r < 2 ? Math.abs(T / exact(1.5, r).temperature - 1) : 0;
      });
      return greatest(errors);
    }),
};

/** Random tensors, some of them nearly degenerate, against Jacobi's method in float64. */
const EIGEN: Check = {
  name: "eigen-decomposition",
  tolerance: 1e-5,
  error: (gpu, planes) =>
    using(start(gpu, gubserProblem(planes, 16)), async ({ solver, setup }) => {
      const { context } = solver;
      const cells = cellCount(setup.grid);
      const random = new Random(1);
      const tensors = range(cells).map(
        (n) =>
          range(6).map((k) => Math.fround((k < 2 ? 0.3 : 0) + random.uniform(-1, 1) * 0.1 ** (n % 6))) as Symmetric,
      );
      const parts = [tensors.map(() => [0, 0, 0]), tensors.map((s) => s.slice(0, 3)), tensors.map((s) => s.slice(3))];
      const [block] = blocks(setup.grid);
      solver.write(0, block, Float32Array.from(parts.flat().flatMap((vector) => [...vector, 0])));
      const [kernel] = await context.bound("bench", "eigenAlone", () => ({
        ...context.fields.as("state", 0),
        ...context.fields.as("next", 1),
      }));
      const encoder = gpu.device.createCommandEncoder();
      const pass = encoder.beginComputePass();
      pass.setPipeline(kernel.pipeline);
      pass.setBindGroup(0, kernel.group);
      pass.dispatchWorkgroups(cells / 64);
      pass.end();
      gpu.device.queue.submit([encoder.finish()]);
      // The kernel adds 1/3 to the diagonal, and gives the tensor put together again, then its eigenvalues.
      const found = await solver.read(block, 1);
      const errors = tensors.flatMap((s, n) => {
        const pressure = s.map((x, k) => (k < 3 ? x + 1 / 3 : x)) as Symmetric;
        return [...pressure, ...eigen(pressure).values].map((x, k) =>
          Math.abs(found[4 * (Math.floor(k / 3) * cells + n) + (k % 3)] - x),
        );
      });
      return greatest(errors);
    }),
};

const CONSERVATION: Check = {
  name: "energy and momentum in a periodic box",
  tolerance: 1e-5,
  error(gpu) {
    const n = 256;
    const wave = (i: number): number => Math.sin((2 * Math.PI * i) / n);
    const config: ConfigInput = {
      grid: { coordinates: "cartesian", boundary: "periodic", cells: [n, 1, 1], spacing: [0.05, 1, 1] },
      time: { start: 0, end: 2 },
      medium: { eos: "conformal" },
      initial: { type: "bjorken" },
    };
    const plane = {
      energy: range(n).map((i) => 5 + 3 * wave(i)),
      velocity: range(3 * n).map((i) => 0.3 + 0.4 * wave(2 * i + i / 3)),
    };
    return using(
      start(gpu, config, () => plane),
      async (evolution) => {
        await finalFields(evolution);
        const { rows } = evolution.progress.history;
        const keys = ["energy", "momentum_x", "momentum_y", "momentum_z"] as const;
        return greatest(keys.map((key) => Math.abs(rows[rows.length - 1][key] - rows[0][key]))) / rows[0].energy;
      },
    );
  },
};

const PLANTED_NAN: Check = {
  name: "a planted NaN ends the run",
  tolerance: 0.5,
  error: (gpu, planes) =>
    using(start(gpu, gubserProblem(planes, 16)), async (evolution) => {
      const { solver, setup, progress } = evolution;
      const [block] = blocks(setup.grid);
      const data = await solver.read(block);
      // All of the central cell's values, its T^{tau tau} among them.
      for (const part of range(3))
        data.fill(Number.NaN, (part * data.length) / 3 + 4 * 136, (part * data.length) / 3 + 4 * 137);
      solver.write(solver.current, block, data);
      while (!evolution.done) await evolution.advance();
      return Number(progress.failure === undefined);
    }),
};

const SAME_BITS: Check = {
  name: "the same bits twice",
  tolerance: 0.5,
  async error(gpu, planes) {
    const digest = (): Promise<string> =>
      using(start(gpu, gubserProblem(planes, 32)), async (evolution) => {
        const parts: Uint8Array[] = [];
        while (!evolution.done) parts.push(bytesOf(await evolution.advance()));
        parts.push(bytesOf(await evolution.solver.read(blocks(evolution.setup.grid)[0])));
        return toHex(await sha256(concatenate(parts)));
      });
    const first = await digest();
    return Number(first !== (await digest()));
  },
};

export const FLUID_CHECKS = [EIGEN, BJORKEN, GUBSER, CONSERVATION, PLANTED_NAN, SAME_BITS];
