import type { Gpu } from "../src/gpu/device.js";
import { match } from "../src/kinetic/matching.js";
import { moments } from "../src/kinetic/moments.js";
import { cellCount } from "../src/math/grid.js";
import { range, sum } from "../src/math/numerics.js";
import { apply, eigen, lorentzFactor, type Symmetric, type Vec3, vec3 } from "../src/math/tensor.js";
import type { Medium } from "../src/medium/medium.js";
import { kineticState } from "../src/observables/snapshot.js";
import { type Eos, fullGrid } from "./fluid.js";
import { demand, type KernelTime, type Stopwatch, timeKernel } from "./timing.js";

export type KernelFigures = KernelTime & { kernel: string; eos: Eos };

/** A cell's twelve numbers at an offset from the cell that is checked. */
type Cells = (offset?: number[]) => number[];

const pressureOf = (c: number[]): Symmetric => [c[4] + c[7], c[5] + c[7], c[6] + c[7], c[8], c[9], c[10]];
const tensorCell = (s: number[], third: number[]): number[] => [...s.slice(0, 3), 0, ...s.slice(3), 0, ...third, 0];

/** T^{tau i} */
function momentumOf(c: number[]): Vec3 {
  const u = c.slice(0, 3) as Vec3;
  const pu = apply(pressureOf(c), u);
  const gamma = lorentzFactor(u);
  return vec3((i) => c[3] * ((gamma + sum(vec3((k) => u[k] * pu[k])) / (1 + gamma)) * u[i] + pu[i]));
}

/** For each entry point of shaders/bench/bench.wgsl: its name, its result in float64 (NaN where unchecked), and the tolerance. */
const PARTS: Record<string, [string, (at: Cells, medium: Medium) => number[], number]> = {
  copyAlone: ["load and store alone", (at) => at(), 1e-12],
  eigenAlone: ["eigen-decomposition", (at) => tensorCell(pressureOf(at()), eigen(pressureOf(at())).values), 5e-6],
  closureAlone: [
    "closure tables",
    (at, medium) => {
      const E = at()[3];
      const { energy, pressure, mass } = kineticState(
        medium,
        E,
        pressureOf(at()).map((p, n) => (n < 3 ? E * p : 0)) as Symmetric,
      );
      const gas = { mass, degeneracy: medium.degeneracy };
      const { lambda, kappa, fugacity } = match(energy, pressure, gas);
      const { F } = moments(lambda, kappa, gas);
      return tensorCell(
        [F.xxxx, F.yyyy, F.zzzz, F.xxyy, F.xxzz, F.yyzz].map((f) => (f * fugacity) / energy),
        at().slice(8, 11),
      );
    },
    1e-3,
  ],
  contractionAlone: [
    "contraction",
    (at) => {
      const u = at().slice(0, 3) as Vec3;
      const k = at().slice(4, 7);
      const f = pressureOf(at());
      const mixed = [
        [0, 1],
        [0, 2],
        [1, 2],
      ].map(([i, j], n) => (f[3 + n] - k[i]) * u[(n + 1) % 3] + (f[3 + n] - k[j]) * u[(n + 2) % 3]);
      return tensorCell([...apply(f, u).map((x, i) => x - k[i] * (sum(u) + 2 * u[i])), ...mixed], u);
    },
    1e-6,
  ],
  fluxAlone: [
    "flux",
    (at) => {
      const slope = (axis: number): number =>
        (momentumOf(at(vec3((k) => Number(k === axis))))[axis] -
          momentumOf(at(vec3((k) => -Number(k === axis))))[axis]) /
        0.2;
      return range(12).map((n) => (n === 3 ? slope(0) + slope(1) + slope(2) : Number.NaN));
    },
    0.05,
  ],
  updateAlone: ["update", (at) => at(), 1e-5],
  arithmeticAlone: ["8192 flops", () => range(12).map(() => 2), 1e-6],
};

export async function measureKernels(gpu: Gpu, watch: Stopwatch, cells: Vec3, eos: Eos): Promise<KernelFigures[]> {
  const { solver, setup } = await fullGrid(gpu, cells, eos);
  const { context } = solver;
  const centre = [11, 7, 5];
  const cellsOf = async (copy: number): Promise<Cells> => {
    const data = await solver.read({ z: 0, planes: 7, y: 0, rows: cells[1] }, copy);
    return (offset = [0, 0, 0]) => {
      const [x, y, z] = centre.map((i, axis) => i + offset[axis]);
      return range(12).map(
        (n) => data[((n >> 2) * data.length) / 3 + 4 * ((z * cells[1] + y) * cells[0] + x) + (n & 3)],
      );
    };
  };
  const figures: KernelFigures[] = [];
  try {
    const given = await cellsOf(0);
    for (const [entry, [kernel, exact, tolerance]] of Object.entries(PARTS)) {
      if (eos !== "conformal" && !["closureAlone", "fluxAlone", "updateAlone"].includes(entry)) continue;
      const { pipeline, bindings } = await context.compile("bench", entry);
      const group = bindings.bind({
        ...context.shared,
        ...context.fields.as("state", 0),
        ...context.fields.as("next", 1),
      });
      figures.push({
        kernel,
        eos,
        ...(await timeKernel(gpu.device, watch, { pipeline, group }, cellCount(setup.grid))),
      });
      const found = (await cellsOf(1))();
      demand(
        kernel,
        Math.max(
          ...exact(given, setup.medium).map((x, n) =>
            Number.isNaN(x) ? 0 : Math.abs(found[n] - x) / Math.max(Math.abs(x), 1),
          ),
        ),
        tolerance,
      );
    }
  } finally {
    solver.destroy();
  }
  return figures;
}
