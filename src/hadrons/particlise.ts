// From a whole surface to its hadrons' observables and lists.

import { type HadronSettings, rescatteringOf } from "../config/hadrons.js";
import type { Factor } from "../config/selections.js";
import { InputError, RunError } from "../errors.js";
import { concatenate } from "../formats/files/bytes.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import type { Surface } from "../formats/surface-rows.js";
import { DeviceQueue } from "../gpu/device-queue.js";
import { type Grid, isBoostInvariant, stableStep } from "../math/grid.js";
import { percent, range, rounded, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";
import { GREATEST_GAP } from "../observables/account.js";
import { GASES, LEAST_VOLUME_FOR_GASES, timetableOf } from "./cascade/timetable.js";
import { femtoscopyOf, qStepFor } from "./counting/femtoscopy.js";
import type { Counted, HadronTables } from "./counting/observables.js";
import { hadronTables, midRapidity } from "./counting/observables.js";
import { COLLISION_KINDS, GROUPS, hasOverflowed, Tallies } from "./counting/tallies.js";
import { accountOf, type FourMomentum, type SurfaceAccount } from "./gas/account.js";
import { GREATEST_GENERATIONS } from "./gas/decay-tables.js";
import { unmatched } from "./gas/matching.js";
import type { Pause, SurfaceIntegral } from "./gas/surface-integral.js";
import { GivenHadrons } from "./sampling/given-hadrons.js";
import { particleList } from "./sampling/particle-list.js";
import { GREATEST_POOL, HADRON } from "./sampling/pool.js";
import type { Draw, Sampler, Sampling } from "./sampling/sampler.js";
import { withSampler } from "./sampling/sampler.js";

/** In GeV: about the rest-frame energy on the surface for each hadron after decays. */
const ENERGY_PER_HADRON = 0.53;
/** Samples are drawn together up to about this many hadrons, which leaves the pool room to spare. */
const HADRONS_AT_ONCE = 700_000;
/** Above this share of the collisions lost to the step's length, a cascade warns. */
const GREATEST_LOSS = 0.15;
/** A surface that would give more has wrong units, or far too many samples. */
const GREATEST_HADRONS = 1e10;

/** The usual negative flux is under 1% of the energy. It is far more where matter freezes out and is heated again. */
const GREATEST_BACKFLOW = 0.05;

export interface Particlisation extends Sampling {
  stepScale: number;
  /** Those that observables ask for, beside the user's. */
  correlators?: Record<string, Factor[]>;
  /** Events of one ensemble get random numbers of their own, from these whole numbers. */
  event: number[];
  /** Summed in the first pass over the surface. */
  integrals?: SurfaceIntegral[];
  /** Gives up a draw that is under way. */
  signal?: AbortSignal;
}

export interface HadronResults {
  /** The observables at mid-rapidity, and how the sampling went. */
  observables: Record<string, number>;
  tables: HadronTables;
  /** Of one sample; in 2+1D per unit eta, and in the frame of each element. surface = hadrons - negative_flux. */
  four_momentum: Record<"surface" | "hadrons" | "negative_flux", FourMomentum>;
  warnings: string[];
}

function warningsOf(observables: Record<string, number>): string[] {
  const {
    adjusted_volume_fraction: adjusted,
    negative_flux_fraction: backflow,
    unsettled_energy_fraction: unsettled,
  } = observables;
  const { undecayed, count, lost_collision_fraction: lost } = observables;
  const warnings: string[] = [];
  if (adjusted > 0.05)
    warnings.push(
      `${percent(adjusted)} of the surface has pressures that no hadron gas can have, and was matched to the nearest that it can`,
    );
  if (backflow > GREATEST_BACKFLOW)
    warnings.push(
      `much matter flows back into the fluid; dropping that negative flux adds ${percent(backflow)} to the hadrons' energy`,
    );
  // One hadron's energy scatters by a few times the mean.
  const gap = observables.energy_ratio - backflow - 1;
  if (observables.energy_ratio > 0 && Math.abs(gap) > GREATEST_GAP + 15 / Math.sqrt(count))
    warnings.push(`the hadrons' energy differs from the surface's by ${percent(gap)}, beside the negative flux`);
  if (unsettled > 1e-3)
    warnings.push(`the match to the hadron gas did not settle on ${percent(unsettled)} of the surface`);
  if (undecayed > 1e-3 * count)
    warnings.push(`${percent(undecayed / count)} of the hadrons are resonances with no open decay at their mass`);
  if (lost > GREATEST_LOSS)
    warnings.push(
      `${percent(lost)} of the hadrons' collisions are lost to the length of the step; lower hadrons.rescattering.step, or raise hadrons.samples`,
    );
  return warnings;
}

/** Collisions are for one sample; in 2+1D, per unit of rapidity. */
function collisionsOf({ tallies, exposure }: Counted): Record<string, number> {
  const counts = COLLISION_KINDS.map((_, n) => tallies.get("COLLISIONS", n));
  return {
    ...Object.fromEntries(COLLISION_KINDS.map((kind, n) => [`collisions_${kind}`, counts[n] / exposure])),
    lost_collision_fraction: tallies.get("LOST") / Math.max(sum(counts) + tallies.get("LOST"), 1),
  };
}

/** `matchings` is how often the surface was matched, once for each draw. */
function resultsOf(
  counted: Counted,
  account: SurfaceAccount,
  { settings, grid, layout }: Particlisation,
  matchings: number,
): HadronResults {
  const { tallies, exposure, samples } = counted;
  if (tallies.get("UNMATCHED") > 0) throw unmatched(tallies.get("UNMATCHED") / matchings);
  if (tallies.get("PENDING") > 0)
    throw new InputError(`hadrons.table: its decays have not ended after ${GREATEST_GENERATIONS} generations`);
  const tables = hadronTables(counted);
  if (settings.femtoscopy) tables.femtoscopy = femtoscopyOf(tallies, qStepFor(account, grid));
  const perSample = (name: "EMITTED" | "BACKFLOW"): FourMomentum =>
    range(4).map((mu) => tallies.get(name, mu) / exposure) as FourMomentum;
  const four_momentum = { surface: account.flux, hadrons: perSample("EMITTED"), negative_flux: perSample("BACKFLOW") };
  const overSurface = ([energy]: FourMomentum): number => (account.flux[0] > 0 ? energy / account.flux[0] : 0);
  const observables = {
    ...midRapidity(counted, tables.correlators),
    samples,
    count: tallies.get("COUNT"),
    energy_ratio: overSurface(four_momentum.hadrons),
    negative_flux_fraction: overSurface(four_momentum.negative_flux),
    adjusted_volume_fraction: tallies.get("ADJUSTED") / matchings,
    unsettled_elements: tallies.get("UNSETTLED") / matchings,
    unsettled_energy_fraction: tallies.get("UNSETTLED_SHARE") / matchings,
    undecayed: tallies.get("UNDECAYED"),
    ...(rescatteringOf(settings) && collisionsOf(counted)),
    ...(layout.baryons && {
      surface_baryons: account.baryons,
      ...Object.fromEntries(
        ["net_baryons", "net_strangeness", "net_charge"].map((name, n) => [name, tallies.get("NET", n) / exposure]),
      ),
    }),
  };
  for (const name of Object.keys(settings.correlators ?? {}))
    Object.assign(observables, { [name]: tables.correlators.further?.[name].mean });
  return { observables, tables, four_momentum, warnings: warningsOf(observables) };
}

type Emitter = Surface | GivenHadrons;

/** Draws from one surface, or from given hadrons. */
class Drawer {
  /** How many draws have been counted. */
  draws = 0;
  /** That of the portion which is being drawn, if it has the first sample; else 0. */
  firstVolume = 0;
  private isFirstPass = true;

  constructor(
    private readonly sampler: Sampler,
    private readonly surface: Emitter,
    private readonly account: SurfaceAccount,
    private readonly job: Particlisation,
    private readonly gases: number,
    readonly tallies: Tallies,
  ) {}

  private drawOf(volume: number, path: number[], wantsList: boolean): Omit<Draw, "integrals"> {
    const { account, gases, surface } = this;
    const { settings, grid, stepScale, event } = this.job;
    const random = new Random(settings.seed, ...event, ...path);
    const stream = [0, 1].map(() => Math.floor(random.uniform(0, 2 ** 32)));
    const hadrons = (volume * account.restEnergy) / ENERGY_PER_HADRON;
    const rescattering = surface.count > 0 ? rescatteringOf(settings) : undefined;
    const { moments = [], heads = 0 } = rescattering
      ? timetableOf(account, grid, rescattering, { volume, gases, hadrons, random })
      : {};
    const step = stableStep(grid, Math.max(account.lastTime, 1e3));
    const job = {
      ...{ volume, stream, gases, restEnergy: account.restEnergy, pions: hadrons / 4, qStep: qStepFor(account, grid) },
      firstVolume: this.firstVolume,
      spacing: [grid.spacing[0], grid.spacing[1], grid.cells[2] > 1 ? grid.spacing[2] : 1],
      longestStep: Number.isFinite(step) ? stepScale * step : 0,
      stepPerTime: (stepScale * stableStep(grid, 1e-3)) / 1e-3,
      cascadeEnd: moments.at(-1)?.time ?? -1e30,
    };
    const own = surface instanceof GivenHadrons ? surface.packed(path[0], path[0] + volume, random) : surface;
    const least = own instanceof ArrayBuffer ? own.byteLength / HADRON.bytes : 0;
    if (least > GREATEST_POOL / 2)
      throw new InputError(`${least} hadrons are more than can be taken at once, ${GREATEST_POOL / 2}`);
    const capacity = Math.min(Math.ceil((rescattering ? 1.6 : 1.35) * Math.max(hadrons, least)) + 4096, GREATEST_POOL);
    return {
      surface: own,
      job,
      capacity,
      heads: Math.max(heads, settings.femtoscopy ? Math.ceil(hadrons) + 1 : 0),
      moments,
      wantsList,
      signal: this.job.signal,
    };
  }

  /**
   * Counts `volume` samples, and gives their hadrons if they are wanted. What cannot fit the pool is drawn in two halves.
   * Undefined where the signal has stopped it.
   */
  async draw(volume: number, path: number[], wantsList: boolean): Promise<Uint8Array[] | undefined> {
    const isGiven = this.surface instanceof GivenHadrons;
    const tooMany = !isGiven && volume * this.account.restEnergy > 1.5 * HADRONS_AT_ONCE * ENERGY_PER_HADRON;
    for (let draw = tooMany ? undefined : this.drawOf(volume, path, wantsList); draw; ) {
      const integrals = (this.isFirstPass && this.job.integrals) || [];
      this.isFirstPass = false;
      const [counts, length, hadrons] = await DeviceQueue.on(this.job.device).ask(this.sampler, { ...draw, integrals });
      if (!counts) return undefined;
      if (!hasOverflowed(counts)) {
        this.tallies.add(counts);
        this.draws++;
        return wantsList ? [new Uint8Array(hadrons, 0, HADRON.bytes * new Uint32Array(length)[0])] : [];
      }
      draw =
        draw.capacity < GREATEST_POOL ? { ...draw, capacity: Math.min(2 * draw.capacity, GREATEST_POOL) } : undefined;
    }
    if (isGiven) throw new RunError("the list's hadrons and their daughters are too many to be taken at once");
    if (path.length > 16) throw new RunError("the surface gives far more hadrons than its energy allows");
    const first = await this.draw(volume / 2, [...path, 1], wantsList);
    const second = first && (await this.draw(volume / 2, [...path, 2], wantsList));
    return second && [...(first ?? []), ...second];
  }
}

function checkCount(samples: number, perSample: number): void {
  if (!(samples * perSample < GREATEST_HADRONS))
    throw new InputError(
      `hadrons.samples = ${samples} would give ${(samples * perSample).toPrecision(2)} hadrons; the limit is ${GREATEST_HADRONS.toPrecision(1)}`,
    );
}

/** Less entropy than this for each hadron is usual, and viscosity only adds to it. */
const ENTROPY_PER_HADRON = 8;

/** Refuses, before the fluid, samples that would be refused after it. `entropy` is that which will be emitted. */
export function checkSamples({ samples = 0, rapidity_range }: HadronSettings, grid: Grid, entropy: number): void {
  checkCount(samples, ((isBoostInvariant(grid) ? rapidity_range : 1) * entropy) / ENTROPY_PER_HADRON);
}

function checkCascadeEnd({ settings }: Particlisation, { firstTime, lastTime }: SurfaceAccount): string[] {
  const end = rescatteringOf(settings)?.end;
  if (end === undefined || end >= lastTime) return [];
  if (end <= firstTime)
    throw new InputError(
      `hadrons.rescattering.end = ${end} is before the first hadrons are emitted, at ${rounded(firstTime, 3)} fm`,
    );
  return [
    `hadrons.rescattering.end = ${end} is before the last hadrons are emitted, at ${rounded(lastTime, 3)} fm; those never collide`,
  ];
}

function samplesFor({ settings }: Particlisation, surface: Emitter, perSample: number, rapidityRange: number): number {
  if (surface instanceof GivenHadrons) return surface.samples;
  const least = rescatteringOf(settings) ? Math.ceil(LEAST_VOLUME_FOR_GASES / rapidityRange) : 1;
  const samples = settings.samples ?? (surface.count > 0 ? Math.max(Math.round(settings.count / perSample), least) : 1);
  checkCount(samples, perSample);
  return samples;
}

/** Samples, rescatters, decays and counts. `onList` gets the hadrons themselves, some whole samples at a time. */
export function particlise(
  surface: Emitter,
  job: Particlisation,
  onList?: (list: ParticleList) => void,
  pause?: Pause,
): Promise<HadronResults> {
  return withSampler(job, async (sampler) => {
    const { settings, grid, gas } = job;
    const account = surface instanceof GivenHadrons ? surface.account : await accountOf(job.device, surface, grid);
    if (!Number.isFinite(account.restEnergy + sum(account.flux)))
      throw new RunError("the surface has a non-finite element");
    const early = surface.count > 0 ? checkCascadeEnd(job, account) : [];
    const invariant = isBoostInvariant(grid);
    const rapidityRange = invariant ? settings.rapidity_range : 1;
    const perSample = Math.max((rapidityRange * account.restEnergy) / ENERGY_PER_HADRON, 1);
    const samples = samplesFor(job, surface, perSample, rapidityRange);
    const portions = Math.min(Math.ceil((samples * perSample) / HADRONS_AT_ONCE), samples);
    const parted = rescatteringOf(settings) && Math.floor(samples / portions) * rapidityRange >= LEAST_VOLUME_FOR_GASES;
    const tallies = new Tallies(sampler.counting, parted ? GASES : GROUPS);
    const drawer = new Drawer(sampler, surface, account, job, parted ? GASES : 1, tallies);
    for (const portion of range(portions)) {
      const [first, end] = [portion, portion + 1].map((n) => Math.floor((n * samples) / portions));
      drawer.firstVolume = first === 0 ? end * rapidityRange : 0;
      const parts = await drawer.draw((end - first) * rapidityRange, [first], onList !== undefined);
      if (!parts) {
        await pause?.(first / samples);
        throw job.signal?.reason;
      }
      onList?.(particleList(concatenate(parts).buffer, gas, { grid, rapidityRange }, first, end - first));
      // What is complete is kept, even after a signal.
      if (end < samples) await pause?.(end / samples);
    }
    const correlators = { ...job.correlators, ...settings.correlators };
    const counted = {
      tallies,
      cuts: settings.cuts,
      samples,
      exposure: samples * rapidityRange,
      invariant,
      correlators,
    };
    const results = resultsOf(counted, account, job, drawer.draws);
    return { ...results, warnings: [...early, ...results.warnings] };
  });
}
