// What a surface emits, as the configuration asks for it.

import { BUILT_IN_CORRELATORS } from "../analysis/catalogue.js";
import { eventPoints } from "../analysis/event-points.js";
import type { Emitted } from "../analysis/event-sums.js";
import type { HadronSettings } from "../config/hadrons.js";
import { DEFAULT_LAMBDA_LIMIT } from "../config/hadrons.js";
import { type Config, rowLayoutOf } from "../config/schema.js";
import { oscarFormatsIn } from "../formats/for-others/afterburners.js";
import type { Surface } from "../formats/surface-rows.js";
import { toCsv } from "../formats/tables/csv.js";
import type { Decays } from "../hadrons/gas/decay-tables.js";
import type { Matching } from "../hadrons/gas/device-gas.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import { hadronDistributions } from "../hadrons/gas/matching.js";
import type { HadronResults, Particlisation, Pause } from "../hadrons/particlise.js";
import { particlise } from "../hadrons/particlise.js";
import { GivenHadrons } from "../hadrons/sampling/given-hadrons.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import { Spectra } from "../hadrons/spectra/spectra.js";
import type { PolarisationResults } from "../hadrons/spin/polarisation.js";
import { polarisationOf } from "../hadrons/spin/polarisation.js";
import type { CollisionReport } from "../initial/initial-state.js";
import { elementsOf, inStep, type SurfaceDistribution, type SurfaceElements } from "../observables/surface.js";
import type { Store } from "../platform/store.js";
import { writeText } from "../platform/store.js";
import type { Setup } from "../setup/setup.js";
import { writeParticleLists } from "./write-particles.js";

export function matchingFor(lambdaLimit: number, { config, grid, medium, gas }: Setup, device: GPUDevice): Matching {
  return {
    device,
    gas: gas as HadronGas,
    medium,
    grid,
    layout: rowLayoutOf(config),
    lambdaLimit,
    temperature: config.freezeout.temperature,
  };
}

export async function spectraOf(
  surface: Surface,
  setup: Setup,
  device: GPUDevice,
  pause?: Pause,
): Promise<SpectraTables | undefined> {
  const { config, grid, medium } = setup;
  if (!config.spectra) return undefined;
  const spectra = new Spectra(config.spectra, grid, config.freezeout.temperature);
  const quasiparticles = medium.definition.mass === undefined;
  const parts = elementsOf(device, medium, surface, { matched: !quasiparticles });
  let done = 0;
  const add = async (elements: SurfaceElements, distribution: SurfaceDistribution): Promise<void> => {
    await pause?.(done / surface.count);
    await spectra.add(device, elements, distribution);
    done += distribution.lambda.length;
  };
  if (quasiparticles) {
    const ofHadrons = hadronDistributions(matchingFor(config.spectra.lambda_limit, setup, device), surface);
    for await (const [elements, distribution] of inStep(parts, ofHadrons)) await add(elements, distribution);
  } else for await (const elements of parts) await add(elements, elements as SurfaceDistribution);
  return spectra.tables();
}

const decaysOf = ({ decays, formats }: HadronSettings): Decays => (decays ? "all" : oscarFormatsIn(formats));

/** An event's number counts within its class and its seed. The negative marks keep those from being taken for each other. */
const eventKeys = ({ event = 0, centrality, seed }: Config["initial"]): number[] => [
  event,
  ...(centrality ? [-1, ...centrality.map((edge) => Math.round(1e6 * edge))] : []),
  ...(seed ? [-2, seed] : []),
];

export function particlisationOf(settings: HadronSettings, setup: Setup, device: GPUDevice): Particlisation {
  const { time, initial } = setup.config;
  return {
    ...matchingFor(settings.lambda_limit, setup, device),
    settings,
    decays: decaysOf(settings),
    stepScale: time.step_scale,
    correlators: BUILT_IN_CORRELATORS,
    event: eventKeys(initial),
  };
}

export async function spinOf(
  surface: Surface,
  setup: Setup,
  device: GPUDevice,
): Promise<PolarisationResults | undefined> {
  const { polarisation: settings, freezeout, initial } = setup.config;
  if (!settings) return undefined;
  const { lambda_limit: limit = DEFAULT_LAMBDA_LIMIT } = setup.config.hadrons ?? setup.config.spectra ?? {};
  const energy = setup.medium.energyAtTemperature(freezeout.temperature);
  return polarisationOf(
    surface,
    { ...matchingFor(limit, setup, device), settings, energy },
    initial.type === "glauber",
  );
}

export interface Emission {
  spectra?: SpectraTables;
  hadrons?: HadronResults;
  polarisation?: PolarisationResults;
}

/** The spectra and the hadrons. Only the particle lists are written. */
export async function emit(
  store: Store,
  surface: Surface | GivenHadrons,
  setup: Setup,
  device: GPUDevice,
  collision: CollisionReport,
  pause?: Pause,
  signal?: AbortSignal,
): Promise<Emission> {
  const fluid = surface instanceof GivenHadrons ? undefined : surface;
  const spectra = fluid && (await spectraOf(fluid, setup, device, pause));
  const settings = setup.config.hadrons;
  const polarisation = fluid && (await spinOf(fluid, setup, device));
  if (!settings) return { spectra, polarisation };
  const job = { ...particlisationOf(settings, setup, device), signal };
  const hadrons = await writeParticleLists(store, settings, setup, collision, (onList) =>
    particlise(surface, job, onList, pause),
  );
  return { spectra, hadrons, polarisation };
}

export async function writeTables(store: Store, summary: Emitted, spectra?: SpectraTables): Promise<void> {
  if (spectra) {
    await writeText(store, "spectra.csv", toCsv(spectra.differential));
    await writeText(store, "yields.csv", toCsv(spectra.integrated));
  }
  const points = eventPoints(summary);
  if (points.length > 0) await writeText(store, "differential.csv", toCsv(points));
}
