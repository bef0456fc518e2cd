// Made-up surfaces whose hadrons are known.

import { hadronsSection } from "../src/config/hadrons.js";
import { checkConfig } from "../src/config/parse.js";
import { polarisationSection } from "../src/config/polarisation.js";
import { rowLayout, type Surface, surfaceOf } from "../src/formats/surface-rows.js";
import type { Matching } from "../src/hadrons/gas/device-gas.js";
import { loadGas } from "../src/hadrons/gas/load-gas.js";
import { integrate } from "../src/hadrons/gas/surface-integral.js";
import { type HadronResults, particlise } from "../src/hadrons/particlise.js";
import { polarisationIntegral } from "../src/hadrons/spin/polarisation.js";
import { HBARC } from "../src/kinetic/statistics.js";
import { cellCount, type Grid, positionOf } from "../src/math/grid.js";
import { range } from "../src/math/numerics.js";
import { elementsOf } from "../src/observables/surface.js";
import { buildMedium } from "../src/setup/matter.js";
import { type Check, greatest } from "./checks.js";

const BOX: Grid = { coordinates: "cartesian", boundary: "periodic", cells: [6, 6, 6], spacing: [1, 1, 1] };
const TEMPERATURE = 0.15;

async function matchingOn(
  device: GPUDevice,
  { layout }: Surface,
  weak_decays = false,
): Promise<Matching & { medium: Awaited<ReturnType<typeof buildMedium>> }> {
  const medium = await buildMedium(checkConfig({ initial: { type: "bjorken" } }, "doctor", "."), "doctor");
  return {
    device,
    gas: await loadGas({ weak_decays }),
    medium,
    grid: BOX,
    temperature: TEMPERATURE,
    lambdaLimit: 1.5,
    layout,
  };
}

/** The box at one time, full of a moving fluid with off-diagonal pressures. */
async function hadronsOfBox(device: GPUDevice, given: object): Promise<HadronResults> {
  const fluid = [0.6, -0.3, 0.4, 0.27, 0.06, 0.035, 0.02, 0.025, -0.015, -0.01];
  const rows = range(cellCount(BOX)).flatMap((n) => [1, ...positionOf(BOX, n), 1, 0, 0, 0, ...fluid]);
  const surface = surfaceOf(Float32Array.from(rows));
  const settings = hadronsSection.parse(given);
  const matching = await matchingOn(device, surface, settings.weak_decays);
  return particlise(surface, { ...matching, settings, decays: "all", stepScale: 1, event: [0] });
}

/** Cooper and Frye's formula conserves the four-momentum. The error is statistical. */
const lostMomentum = ({ four_momentum: { surface, hadrons } }: HadronResults): number =>
  greatest(surface.map((p, mu) => Math.abs(hadrons[mu] - p))) / surface[0];

const SAMPLER: Check = {
  name: "the sampler's four-momentum",
  tolerance: 0.02,
  error: async ({ device }) => lostMomentum(await hadronsOfBox(device, {})),
};

const CASCADE: Check = {
  name: "the cascade's four-momentum, with weak decays and pairs of pions",
  tolerance: 0.03,
  async error({ device }) {
    const settings = { count: 50_000, rescattering: { end: 2 }, weak_decays: true, femtoscopy: true };
    const results = await hadronsOfBox(device, settings);
    const { collisions_elastic, collisions_formation } = results.observables;
    if (!(collisions_elastic > 0 && collisions_formation > 0)) throw new Error("no hadrons collided");
    if (!results.tables.femtoscopy?.pairs.some((pairs) => pairs > 0)) throw new Error("no pions were paired");
    return lostMomentum(results);
  },
};

/** A slow Lambda in a fluid that turns at the rate omega has P = hbar omega / (2 T). */
const SPIN: Check = {
  name: "the polarisation in a rigid rotation",
  tolerance: 0.01,
  async error({ device }) {
    const omega = 0.05;
    const layout = rowLayout({ gradients: true });
    const row = new Float32Array(layout.width);
    const surface = surfaceOf(row, layout);
    const matching = await matchingOn(device, surface);
    const energy = matching.medium.energyAtTemperature(TEMPERATURE);
    const pressure = matching.medium.pressure(energy);
    const gradients = [...[0, 0, 0, 0], ...[0, omega, 0, 0], ...[-omega, 0, 0, 0], ...[0, 0, 0, 0]];
    row.set([1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, energy, pressure, pressure, pressure, 0, 0, 0, ...gradients]);
    const settings = polarisationSection.parse({ shear: "none", pt: [0.05, 0.06], rapidity: 0.05 });
    const job = { ...matching, settings, energy };
    const { observables } = await integrate(surface, job, (memory) =>
      polarisationIntegral(surface, job, false, memory),
    );
    return Math.abs((observables.P_z * 2 * TEMPERATURE) / (HBARC * omega) - 1);
  },
};

/** In equilibrium the quasiparticles' lambda is T. */
const COLUMNS: Check = {
  name: "the columns of a surface's file",
  tolerance: 5e-3,
  async error({ device }) {
    const temperature = 0.3;
    const row = new Float32Array(rowLayout().width);
    const surface = surfaceOf(row);
    const { medium } = await matchingOn(device, surface);
    const energy = medium.energyAtTemperature(temperature);
    const pressure = medium.pressure(energy);
    row.set([1, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0, energy, pressure, pressure, pressure]);
    const found: number[] = [];
    for await (const part of elementsOf(device, medium, surface, { matched: true }))
      found.push(part.temperature[0], part.lambda?.[0] ?? 0);
    return greatest(found.map((own) => Math.abs(own / temperature - 1)));
  },
};

export const HADRON_CHECKS = [SAMPLER, CASCADE, SPIN, COLUMNS];
