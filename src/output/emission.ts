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
import { withMemory } from "../gpu/dispatch.js";
import type { Memory } from "../gpu/memory.js";
import type { Decays } from "../hadrons/gas/decay-tables.js";
import type { Matching } from "../hadrons/gas/device-gas.js";
import type { HadronGas } from "../hadrons/gas/gas.js";
import { integrate, type Pause, type SurfaceIntegral } from "../hadrons/gas/surface-integral.js";
import type { HadronResults, Particlisation } from "../hadrons/particlise.js";
import { particlise } from "../hadrons/particlise.js";
import { GivenHadrons } from "../hadrons/sampling/given-hadrons.js";
import type { SpectraTables } from "../hadrons/spectra/spectra.js";
import { spectraIntegral } from "../hadrons/spectra/spectra.js";
import type { PolarisationResults } from "../hadrons/spin/polarisation.js";
import { polarisationIntegral } from "../hadrons/spin/polarisation.js";
import type { CollisionReport } from "../initial/initial-state.js";
import type { Medium } from "../medium/medium.js";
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

/** A gas of constant mass has a distribution of its own. */
const ownMedium = ({ medium }: Setup): Medium | undefined =>
  medium.definition.mass === undefined ? undefined : medium;

/** What an integral over the surface needs, whichever pass takes it. */
interface Planned<Result> {
  matching: Matching;
  create(memory: Memory): Promise<SurfaceIntegral<Result>>;
}

function planSpectra(surface: Surface, setup: Setup, device: GPUDevice): Planned<SpectraTables> | undefined {
  const settings = setup.config.spectra;
  if (!settings) return undefined;
  const matching = matchingFor(settings.lambda_limit, setup, device);
  return { matching, create: (memory) => spectraIntegral(surface.count, settings, matching, memory, ownMedium(setup)) };
}

function planSpin(surface: Surface, setup: Setup, device: GPUDevice): Planned<PolarisationResults> | undefined {
  const { polarisation: settings, freezeout, initial } = setup.config;
  if (!settings) return undefined;
  const { lambda_limit: limit = DEFAULT_LAMBDA_LIMIT } = setup.config.hadrons ?? setup.config.spectra ?? {};
  const matching = matchingFor(limit, setup, device);
  const job = { ...matching, settings, energy: setup.medium.energyAtTemperature(freezeout.temperature) };
  return { matching, create: (memory) => polarisationIntegral(surface, job, initial.type === "glauber", memory) };
}

export async function spectraOf(
  surface: Surface,
  setup: Setup,
  device: GPUDevice,
  pause?: Pause,
): Promise<SpectraTables | undefined> {
  const planned = planSpectra(surface, setup, device);
  return planned && integrate(surface, planned.matching, planned.create, pause);
}

export async function spinOf(
  surface: Surface,
  setup: Setup,
  device: GPUDevice,
  pause?: Pause,
): Promise<PolarisationResults | undefined> {
  const planned = planSpin(surface, setup, device);
  return planned && integrate(surface, planned.matching, planned.create, pause);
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

export interface Emission {
  spectra?: SpectraTables;
  hadrons?: HadronResults;
  polarisation?: PolarisationResults;
}

/** The hadrons, the spectra and the spin, in one pass over the surface. Only the particle lists are written. */
export async function emit(
  store: Store,
  surface: Surface | GivenHadrons,
  setup: Setup,
  device: GPUDevice,
  collision: CollisionReport,
  pause?: Pause,
  signal?: AbortSignal,
): Promise<Emission> {
  const settings = setup.config.hadrons;
  const sample = async (integrals: SurfaceIntegral[]): Promise<HadronResults | undefined> => {
    if (!settings) return undefined;
    const job = { ...particlisationOf(settings, setup, device), integrals, signal };
    return writeParticleLists(store, settings, setup, collision, (onList) => particlise(surface, job, onList, pause));
  };
  if (surface instanceof GivenHadrons) return { hadrons: await sample([]) };
  if (!settings)
    return {
      spectra: await spectraOf(surface, setup, device, pause),
      polarisation: await spinOf(surface, setup, device, pause),
    };
  // Spectra of another distribution than the hadrons' need a pass of their own.
  const isAlike = !ownMedium(setup) && setup.config.spectra?.lambda_limit === settings.lambda_limit;
  const apart = isAlike ? undefined : await spectraOf(surface, setup, device, pause);
  return withMemory(device, async (memory) => {
    const spectra = isAlike ? await planSpectra(surface, setup, device)?.create(memory) : undefined;
    const spin = await planSpin(surface, setup, device)?.create(memory);
    const hadrons = await sample([spectra, spin].filter((integral) => integral !== undefined));
    return { spectra: apart ?? (await spectra?.result()), hadrons, polarisation: await spin?.result() };
  });
}

export async function writeTables(store: Store, summary: Emitted, spectra?: SpectraTables): Promise<void> {
  if (spectra) {
    await writeText(store, "spectra.csv", toCsv(spectra.differential));
    await writeText(store, "yields.csv", toCsv(spectra.integrated));
  }
  const points = eventPoints(summary);
  if (points.length > 0) await writeText(store, "differential.csv", toCsv(points));
}
