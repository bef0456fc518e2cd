import { concatenate } from "../src/formats/files/bytes.js";
import { dispatchOnce } from "../src/gpu/dispatch.js";
import { compile, type Kernel, layoutOf, type Resources } from "../src/gpu/kernel.js";
import { Memory } from "../src/gpu/memory.js";
import { moments, rankFour } from "../src/kinetic/moments.js";
import { phaseSpaceFactor } from "../src/kinetic/statistics.js";
import { gaussLegendre, range } from "../src/math/numerics.js";
import { Random } from "../src/math/random.js";
import { cholesky, compose, eigen, type Symmetric, symmetric, vec3 } from "../src/math/tensor.js";
import { momentsOnDevice } from "../src/method/kinetic-kernels.js";
import { tableResources } from "../src/method/taylor-buffers.js";
import { demand, type KernelTime, type Stopwatch, timeKernel } from "./timing.js";

export interface MomentFigures {
  /** alpha_min / alpha_max */
  anisotropy: number;
  tables: KernelTime & { error: number };
  quadrature: KernelTime & { error: number; points: number };
}

const ACCURACY = 1e-4;
const SAMPLES = 64;
const SPECIES = { degeneracy: 1 / phaseSpaceFactor(1), statistics: "boltzmann" as const, massless: false };
const F_KEYS = "xxxx xxyy xxzz xxyy yyyy yyzz xxzz yyzz zzzz xxxy xxxz xxyz xyyy xyyz yyyz xyzz xzzz yzzz".split(" ");

/** Gauss-Legendre in cos(theta) and in a mapped radius, and the trapezoid rule in phi. */
function nodes(
  order: number,
  radialGroups: number,
): { directions: Float32Array<ArrayBuffer>; radii: Float32Array<ArrayBuffer> } {
  const directions = gaussLegendre(order).flatMap(({ x, weight }) =>
    range(4 * order).flatMap((k) => {
      const sine = Math.sqrt(1 - x * x);
      const phi = (Math.PI * k) / (2 * order);
      return [sine * Math.cos(phi), sine * Math.sin(phi), x, (weight * Math.PI) / order];
    }),
  );
  const radial = gaussLegendre(4 * radialGroups).map(({ x, weight }) => [
    (5 * x) / Math.sqrt(1 - x),
    (5 * weight * (1 - x / 2)) / (1 - x) ** 1.5,
  ]);
  const radii = range(radialGroups).flatMap((group) =>
    [0, 1].flatMap((part) => radial.slice(4 * group, 4 * group + 4).map((node) => node[part])),
  );
  return { directions: Float32Array.from(directions), radii: Float32Array.from(radii) };
}

/** The paper's claim: all moments by diagonalising and tables, against the cheapest direct quadrature that is as accurate. */
export async function measureMoments(
  device: GPUDevice,
  watch: Stopwatch,
  anisotropy: number,
  items: number,
): Promise<MomentFigures> {
  const random = new Random(1);
  const samples = range(SAMPLES).map(() => {
    const kappa: Symmetric = compose(
      [1, random.uniform(1, 2), anisotropy ** -2],
      eigen(symmetric(() => random.normal())).vectors,
    );
    const mass = random.uniform(0.1, 4);
    const { energyDensity, pressure, F } = moments(1, kappa, { ...SPECIES, mass });
    return { kappa, mass, exact: [energyDensity, ...pressure, ...F_KEYS.map((key) => F[key])] };
  });
  const errorOf = (found: number[], i: number): number =>
    Math.max(...found.map((x, k) => Math.abs(x - samples[i].exact[k]))) / samples[i].exact[0];
  const packed = (
    shader: string,
    struct: string,
    count: number,
    members: (sample: (typeof samples)[0]) => Record<string, number | number[]>,
  ): Uint8Array<ArrayBuffer> => {
    const once = samples.map((sample) => new Uint8Array(layoutOf(shader, struct).pack(members(sample))));
    return concatenate(range(count).map((i) => once[i % SAMPLES]));
  };
  const time = async (
    kernel: Kernel,
    count: number,
    outputBytes: number,
    resources: (memory: Memory) => Resources,
  ): Promise<KernelTime> => {
    const memory = new Memory(device);
    const group = kernel.bindings.bind({
      ...resources(memory),
      outputs: memory.storage("outputs", count * outputBytes),
    });
    return timeKernel(device, watch, { pipeline: kernel.pipeline, group }, count).finally(() => memory.destroy());
  };

  let tableError = 0;
  await momentsOnDevice(
    device,
    SPECIES,
    SAMPLES,
    (i) => ({ ...samples[i], lambda: 1, u: [0, 0, 0] }),
    (i, m) => {
      const F = rankFour(m.f, m.axes);
      tableError = Math.max(
        tableError,
        errorOf([m.energy, ...compose(m.pressures, m.axes), ...F_KEYS.map((key) => F[key])], i),
      );
    },
  );
  demand("the Taylor tables", tableError, ACCURACY);
  const factors = packed("moments", "Distribution", items, ({ kappa, mass }) => ({
    rDiagonal: cholesky(kappa).slice(0, 3),
    rMixed: cholesky(kappa).slice(3),
    lambda: 1,
    mass,
  }));
  const tables = await time(
    await compile(device, "moments", "takeMoments"),
    items,
    layoutOf("moments", "Moments").bytes,
    (memory) => ({ ...tableResources(memory, SPECIES), inputs: memory.storage("inputs", factors) }),
  );

  const { bytes, stride, offsets } = layoutOf("quadrature", "DirectMoments");
  const radialGroups = 3;
  const kernel = await compile(device, "quadrature", "integrateMoments", {
    constants: { RADIAL_GROUPS: radialGroups },
  });
  const starts = [offsets.diagonal, offsets.mixed, ...range(6).map((n) => offsets.f + 4 * n)];
  for (let order = 3; ; order = Math.ceil(1.1 * order)) {
    const { directions, radii } = nodes(order, radialGroups);
    const resources =
      (count: number) =>
      (memory: Memory): Resources => ({
        inputs: memory.storage(
          "inputs",
          packed("quadrature", "Direct", count, ({ kappa, mass }) => ({
            diagonal: kappa.slice(0, 3),
            mixed: kappa.slice(3),
            mhat: mass,
          })),
        ),
        directions: memory.storage("directions", directions),
        radii: memory.storage("radii", radii),
      });
    const out = new Float32Array(await dispatchOnce(device, kernel, SAMPLES, SAMPLES * bytes, resources(SAMPLES)));
    const error = Math.max(
      ...range(SAMPLES).map((i) =>
        errorOf(
          [out[i * stride + offsets.energy], ...starts.flatMap((at) => vec3((k) => out[i * stride + at + k]))],
          i,
        ),
      ),
    );
    if (error >= ACCURACY && order < 58) continue;
    demand("the direct quadrature", error, ACCURACY);
    const quadrature = await time(kernel, items / 16, bytes, resources(items / 16));
    return {
      anisotropy,
      tables: { ...tables, error: tableError },
      quadrature: { ...quadrature, error, points: directions.length * radialGroups },
    };
  }
}
