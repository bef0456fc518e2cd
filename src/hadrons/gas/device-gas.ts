// A hadron gas as the kernels in shaders/hadrons read it.

import type { RowLayout } from "../../formats/surface-rows.js";
import { PART, rowConstants } from "../../formats/surface-rows.js";
import { DeviceQueue } from "../../gpu/device-queue.js";
import type { Resources } from "../../gpu/kernel.js";
import { layoutOf } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import type { Specialisation } from "../../gpu/shader.js";
import { unsigned } from "../../gpu/shader.js";
import { phaseSpaceFactor } from "../../kinetic/statistics.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { clamp, range } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import { CHARGE_PER_BARYON } from "../../medium/baryons.js";
import { TABLE_POINTS } from "../../medium/equilibrium.js";
import type { Medium } from "../../medium/medium.js";
import { chargeClassesOf } from "./charge-classes.js";
import { fixedTablesOf } from "./fixed-tables.js";
import type { MassBin } from "./gas.js";
import { DENSITY_STRIDE, type HadronGas, RADIAL_POINTS, RADIAL_STEP } from "./gas.js";

/** The temperatures of the thermal gases that candidates are drawn from differ by this factor, as a logarithm. */
const LEVEL_STEP = 0.05;
/** In GeV: the range of the radial table. Beyond it the fugacity takes over from lambda. */
const GREATEST_LAMBDA = 1;
const LEAST_LAMBDA = 0.02;
/** 1 / (2 pi^2 (hbar c)^3) */
const PHASE_SPACE = 4 * Math.PI * phaseSpaceFactor(1);

/**
 * A bound on v / (1 - e^-x) for bosons, with x = E / T. As 1 / (1 - e^-x) <= sqrt(1 + (1.23 / x)^2), the square is at
 * most (1 - t)(1 + k^2 t), with t = (m / E)^2 and k = 1.23 T / m, and that peaks at ((k + 1 / k) / 2)^2.
 */
function quantumBound({ mass, sign }: MassBin, temperature: number): number {
  const k = Math.max((1.23 * temperature) / mass, 1);
  return sign > 0 ? (k + 1 / k) / 2 : 1;
}

/** For each edge of the `guide`'s equal slices, the first bin whose share reaches it. The bins count from `firstBin`. */
function fillGuide(guide: Float32Array, shares: Float32Array, firstBin: number): void {
  for (let edge = 0, bin = 0; edge < guide.length; edge++) {
    while (bin + 1 < shares.length && shares[bin] < edge / (guide.length - 1)) bin++;
    guide[edge] = firstBin + bin;
  }
}

/** Fills in the candidates' running share over the mass bins, and gives ln of their density in fm^-3. */
function fillShares(shares: Float32Array, bins: MassBin[], T: number): number {
  const running = new Float64Array(bins.length);
  let total = 0;
  for (let n = 0; n < bins.length; n++) {
    const { mass, weight } = bins[n];
    // INT_m^inf E^2 e^(-E/T) dE
    total += weight * quantumBound(bins[n], T) * T * Math.exp(-mass / T) * (mass * mass + 2 * mass * T + 2 * T * T);
    running[n] = total;
  }
  for (let n = 0; n < bins.length; n++) shares[n] = running[n] / total;
  return Math.log(PHASE_SPACE * total);
}

/** What gives the hadrons of a surface their distribution. */
export interface Matching {
  device: GPUDevice;
  gas: HadronGas;
  medium: Pick<Medium, "table" | "constants">;
  grid: Grid;
  layout: RowLayout;
  /** The greatest lambda / T, and the greatest T. */
  lambdaLimit: number;
  temperature: number;
}

/** The constants of the shaders that read a surface or match it. */
export const matchingConstants = ({ medium, grid, layout }: Matching): Specialisation["constants"] => ({
  ...medium.constants,
  ...rowConstants(layout),
  CHARGE_PER_BARYON,
  DENSITY_STEP: DENSITY_STRIDE * RADIAL_STEP,
  ...unsigned({ DENSITY_POINTS: RADIAL_POINTS / DENSITY_STRIDE }),
  LEVEL_STEP,
  RADIAL_STEP,
  RADIAL_POINTS: RADIAL_POINTS.toFixed(1),
  PHASE_SPACE_FACTOR: PHASE_SPACE,
  MILNE: grid.coordinates === "milne",
  INVARIANT: isBoostInvariant(grid),
});

type GasTables = Record<"radial" | "thermal", Float32Array<ArrayBuffer>> & {
  header: Uint8Array<ArrayBuffer>;
  massBins: ArrayBuffer;
};

function tablesOf({ gas, layout, lambdaLimit, temperature }: Matching): GasTables {
  const hottest = clamp(lambdaLimit * temperature, LEAST_LAMBDA, GREATEST_LAMBDA);
  const coldest = Math.min(Math.max(LEAST_LAMBDA, gas.lightestMass / 30), hottest);
  const classes = layout.baryons ? chargeClassesOf(gas) : [{ charges: [0, 0, 0] as Vec3, family: 0, bins: gas.bins }];
  const levels = Math.ceil(Math.log(hottest / coldest) / LEVEL_STEP) + 2;
  // A power of 2, so that a random number finds its slice without rounding.
  const guideSlices = 2 ** Math.ceil(Math.log2(gas.bins.length / classes.length));
  const sharesAt = levels * classes.length;
  const guidesAt = sharesAt + levels * gas.bins.length;
  const equilibriaAt = guidesAt + levels * classes.length * (guideSlices + 1);
  const { equilibria, radial } = fixedTablesOf(gas, Boolean(layout.baryons));
  const thermal = new Float32Array(equilibriaAt + equilibria.length);
  const part = (at: number, length: number): Float32Array => thermal.subarray(at, at + length);
  for (const level of range(levels)) {
    let firstBin = 0;
    for (const [c, own] of classes.entries()) {
      const row = level * classes.length + c;
      const shares = part(sharesAt + level * gas.bins.length + firstBin, own.bins.length);
      thermal[row] = fillShares(shares, own.bins, hottest * Math.exp(-LEVEL_STEP * level));
      fillGuide(part(guidesAt + row * (guideSlices + 1), guideSlices + 1), shares, firstBin);
      firstBin += own.bins.length;
    }
  }
  thermal.set(equilibria, equilibriaAt);
  const places = {
    bins: gas.bins.length,
    classCount: classes.length,
    sharesAt,
    guidesAt,
    guideSlices,
    equilibriaAt,
  };
  const own = classes.map(({ charges, family }) => ({ charges, family }));
  const GAS = layoutOf("sample", "Gas");
  const header = new Uint8Array(GAS.bytes);
  header.set(new Uint8Array(GAS.pack({ hottest, coldest, lambdaLimit, lightestMass: gas.lightestMass, ...places })));
  header.set(new Uint8Array(layoutOf("sample", "ChargeClass").packAll(own)), 4 * GAS.offsets.classes);
  const bins = classes.flatMap((own) =>
    own.bins.map(({ mass, span, sign, species }) => ({ mass, span, sign, species })),
  );
  return { header, radial, thermal, massBins: layoutOf("sample", "MassBin").packAll(bins) };
}

const known = new WeakMap<HadronGas, Map<string, GasTables>>();

type SurfaceResources = Resources & Record<"rows" | "emitters", GPUBuffer>;

/** The medium, and room for one part of a surface. */
export const surfaceResources = ({ medium, layout }: Matching, memory: Memory): SurfaceResources => ({
  task: DeviceQueue.on(memory.device).commands.task,
  mediumTable: memory.table("medium table", TABLE_POINTS, medium.table),
  rows: memory.storage("surface rows", 4 * layout.width * PART),
  emitters: memory.storage("emitters", layoutOf("sample", "Emitter").bytes * PART),
});

/** Uploads what the shaders in shaders/hadrons/gas bind. */
export function matchingResources(matching: Matching, memory: Memory): SurfaceResources {
  const { gas, layout, lambdaLimit, temperature } = matching;
  const key = [layout.baryons, lambdaLimit, temperature].join();
  const own = known.get(gas) ?? new Map<string, GasTables>();
  const tables = own.get(key) ?? tablesOf(matching);
  if (own.size > 3) own.clear();
  known.set(gas, own.set(key, tables));
  return {
    ...surfaceResources(matching, memory),
    gas: memory.uniform("gas", tables.header.buffer),
    thermal: memory.storage("thermal gases", tables.thermal),
    massBins: memory.texels("mass bins", tables.massBins).createView(),
    radialTable: memory.table("radial weights", RADIAL_POINTS, tables.radial),
  };
}
