// Small whole events, for the kernels around the step.

import { checkConfig } from "../src/config/parse.js";
import type { ConfigInput } from "../src/config/schema.js";
import { Evolution } from "../src/evolution/evolution.js";
import { sha256, toHex } from "../src/formats/files/bytes.js";
import { surfaceOf } from "../src/formats/surface-rows.js";
import type { Gpu } from "../src/gpu/device.js";
import { chemicalPotentials } from "../src/hadrons/gas/matching.js";
import { particlise } from "../src/hadrons/particlise.js";
import { moments } from "../src/kinetic/moments.js";
import { Simulation } from "../src/library/simulation.js";
import { range } from "../src/math/numerics.js";
import type { Symmetric } from "../src/math/tensor.js";
import { matchBatch, momentsBatch } from "../src/method/batch.js";
import { radiationResults } from "../src/observables/radiation.js";
import { matchingFor, particlisationOf } from "../src/output/emission.js";
import { buildMatter } from "../src/setup/matter.js";
import { prepare } from "../src/setup/setup.js";
import { closeBatches } from "../src/solver/batch-allocator.js";
import { type Check, greatest } from "./checks.js";
import { start, surfaceOfWhole } from "./fluid.js";

async function simulating(
  device: GPUDevice,
  config: ConfigInput,
  work: (simulation: Simulation) => Promise<number>,
): Promise<number> {
  const simulation = await Simulation.create(config, { device });
  return work(simulation).finally(() => simulation.destroy());
}

const TABLES: Check = {
  name: "the Taylor tables, there and back",
  tolerance: 1e-3,
  async error({ device }) {
    const gas = { mass: 0.3, degeneracy: 40 };
    const kappa: Symmetric = [1, 1.4, 3, 0.2, -0.3, 0.1];
    const exact = moments(0.25, kappa, gas);
    const found = await momentsBatch(device, { lambda: [0.25], kappa }, gas);
    const back = await matchBatch(device, found, gas);
    return greatest([Math.abs(found.energyDensity[0] / exact.energyDensity - 1), Math.abs(back.lambda[0] / 0.25 - 1)]);
  },
};

/** An ideal massless Boltzmann gas keeps its particles, of which there are s / 4. */
const SPECTRA: Check = {
  name: "the particles of ideal Bjorken flow",
  tolerance: 0.01,
  error: ({ device }) =>
    simulating(
      device,
      {
        grid: { cells: [4, 4, 1], spacing: [1, 1, 1], boundary: "periodic" },
        medium: { eos: "conformal", eta_over_s: 0 },
        initial: { type: "bjorken", temperature: 0.2 },
        spectra: { species: [{ name: "gas", mass: 0, degeneracy: 40, statistics: "boltzmann" }] },
      },
      async (simulation) => {
        await simulation.run();
        const [{ dn_dy }] = (await simulation.spectra()).integrated;
        return Math.abs((4 * Number(dn_dy)) / simulation.history[0].entropy - 1);
      },
    ),
};

const SOURCES: Check = {
  name: "a deposit's energy, and the medium between cells",
  tolerance: 1e-4,
  error: ({ device }) =>
    simulating(
      device,
      {
        grid: { coordinates: "cartesian", boundary: "periodic", cells: [32, 1, 1], spacing: [0.2, 1, 1] },
        time: { start: 0, end: 0.5 },
        medium: { eos: "conformal", eta_over_s: 0 },
        initial: { type: "bjorken", energy_density: 5 },
        source: {},
        output: { evolution: {} },
      },
      async (simulation) => {
        await simulation.deposit([{ time: 0.2, position: [0, 0, 0], momentum: [3, 1, 0, 0] }]);
        await simulation.run();
        const { history } = simulation;
        const gained = history[history.length - 1].energy - history[0].energy;
        const before = (await simulation.mediumAt([0.05, 0.03, 0, 0])).energyDensity[0];
        const farAway = (await simulation.snapshot()).energyDensity[0];
        return greatest([gained / 3, before / 5, farAway / 5].map((ratio) => Math.abs(ratio - 1)));
      },
    ),
};

/** The yields are those of test/reference/radiation.csv, from quadrature. */
const RADIATION: Check = {
  name: "the dileptons and photons of Bjorken flow",
  tolerance: 0.01,
  async error(gpu) {
    const evolution = await start(gpu, {
      dileptons: { masses: [2] },
      photons: { pt: [1] },
      grid: { cells: [1, 1, 1], spacing: [1, 1, 1] },
      time: { start: 0.2, end: 4 },
      medium: { eos: "conformal", eta_over_s: 0.2 },
      initial: {
        type: "bjorken",
        energy_density: 205.081786,
        pressure: [117.942281, 79.992802, 7.146704, -26.931762, -3.980641, 2.347822],
      },
    });
    await surfaceOfWhole(evolution);
    const { setup, progress } = evolution;
    const { dileptons, photons } = radiationResults(setup.config, setup.grid, progress.radiated);
    const ratios = [Number(dileptons?.yields[0]) / 6.8454e-6, Number(photons?.yields[0]) / 0.0054945];
    return greatest(ratios.map((ratio) => Math.abs(ratio - 1)));
  },
};

const OXYGEN = { type: "glauber", projectile: "O", target: "O", impact_parameter: 2, nucleon_width: 0.8 } as const;

async function digestsOf(gpu: Gpu, batch: number): Promise<string[]> {
  const config = checkConfig(
    { grid: { spacing: [0.6, 0.6, 1] }, initial: OXYGEN, freezeout: { emit_corona: true } },
    "doctor",
    ".",
  );
  const matter = await buildMatter(config, "doctor");
  const digest = async (event: number): Promise<string> => {
    const prepared = await prepare({ ...config, initial: { ...config.initial, event } }, "doctor", matter);
    return toHex(await sha256(await surfaceOfWhole(await Evolution.start(prepared, gpu, { batch }))));
  };
  return Promise.all(range(3).map(digest)).finally(() => closeBatches(gpu.device));
}

const BATCH: Check = {
  name: "the same bits in a batch",
  tolerance: 0.5,
  error: async (gpu) => Number(String(await digestsOf(gpu, 1)) !== String(await digestsOf(gpu, 3))),
};

const BARYONS: Check = {
  name: "baryons, from the nuclei to the hadrons",
  tolerance: 0.05,
  async error(gpu) {
    const evolution = await start(gpu, {
      grid: { spacing: [0.7, 0.7, 0.25] },
      medium: { baryons: true },
      initial: { ...OXYGEN, collision_energy: 12 },
      freezeout: { energy_density: 0.35, emit_corona: true },
      hadrons: { count: 50_000 },
    });
    const { setup, progress, solver } = evolution;
    const surface = surfaceOf(new Float32Array((await surfaceOfWhole(evolution)).buffer), solver.context.rows);
    const { participants = 0, baryon_number: given = 0 } = progress.initial;
    const last = progress.history.rows[progress.history.rows.length - 1];
    const settings = setup.config.hadrons as NonNullable<typeof setup.config.hadrons>;
    const { observables } = await particlise(surface, particlisationOf(settings, setup, gpu.device));
    for await (const potentials of chemicalPotentials(matchingFor(1, setup, gpu.device), surface))
      if (!potentials.every(Number.isFinite)) throw new Error("a chemical potential is not finite");
    const kept = (last.baryon_number ?? 0) + (last.baryon_outflow ?? 0);
    return greatest(
      [given / participants, kept / given, observables.net_baryons / observables.surface_baryons].map((ratio) =>
        Math.abs(ratio - 1),
      ),
    );
  },
};

export const EVENT_CHECKS = [TABLES, SPECTRA, SOURCES, RADIATION, BATCH, BARYONS];
