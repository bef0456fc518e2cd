// From a whole surface to its hadrons' observables and lists.

import type { HadronSettings } from "../config/hadrons.js";
import { InputError } from "../errors.js";
import type { ParticleList } from "../formats/for-others/oscar.js";
import type { Surface, SurfaceRows } from "../formats/surface-rows.js";
import { ELEMENT, partsOf } from "../formats/surface-rows.js";
import { withMemory } from "../gpu/dispatch.js";
import type { Grid } from "../math/grid.js";
import { isBoostInvariant } from "../math/grid.js";
import { percent } from "../math/numerics.js";
import { Random } from "../math/random.js";
import type { FourMomentum } from "../observables/surface-flux.js";
import { addSurfaceFlux, elementVolume } from "../observables/surface-flux.js";
import { HadronCounter } from "./counting/counter.js";
import type { HadronTables } from "./counting/observables.js";
import { hadronTables, midRapidity } from "./counting/observables.js";
import type { Matched } from "./gas/matching.js";
import { matchRows } from "./gas/matching.js";
import { particleList } from "./sampling/particle-list.js";
import type { Sampled } from "./sampling/sampled.js";
import { withOwnRows } from "./sampling/sampled.js";
import type { Draw, Sampling } from "./sampling/sampler.js";
import { sampleRows } from "./sampling/sampler.js";

/** Without `hadrons.samples`, there are enough for about this many hadrons. */
const DEFAULT_HADRONS = 100_000;
/** In GeV: about the rest-frame energy on the surface for each hadron after decays. */
const ENERGY_PER_HADRON = 0.53;
/** Samples are drawn together up to about this many hadrons, which bounds the memory that a list takes. */
const HADRONS_AT_ONCE = 1_000_000;
/** A surface that would give more has wrong units, or far too many samples. */
const GREATEST_HADRONS = 1e10;

/** The usual negative flux is under 1% of the energy. It is far more where matter freezes out and is heated again. */
const GREATEST_BACKFLOW = 0.05;

/** Called between parts of a long piece of work with the share that is done. It may throw, to stop. */
export type Pause = (share: number) => void | Promise<void>;

export interface Particlisation extends Sampling {
  settings: HadronSettings;
  stepScale: number;
  /** Events of one ensemble get random numbers of their own. */
  event: number;
}

export interface HadronResults {
  /** The observables at mid-rapidity, and how the sampling went. */
  observables: Record<string, number>;
  tables: HadronTables;
  /** Of one sample; in 2+1D per unit eta, and in the frame of each element. surface = hadrons - negative_flux. */
  four_momentum: Record<"surface" | "hadrons" | "negative_flux", FourMomentum>;
  warnings: string[];
}

/** What the surface is like, and how much of it the matching had to change. */
class SurfaceAccount {
  readonly flux: FourMomentum = [0, 0, 0, 0];
  restEnergy = 0;
  adjustedVolume = 0;
  unsettled = 0;

  constructor(
    surface: Surface,
    private readonly grid: Grid,
  ) {
    for (const { rows } of partsOf(surface)) {
      addSurfaceFlux(this.flux, rows, grid);
      for (let n = 0; n < rows.length / ELEMENT.width; n++)
        this.restEnergy += this.volumeOf(rows, n) * rows[n * ELEMENT.width + ELEMENT.energy];
    }
  }

  private volumeOf(rows: SurfaceRows, n: number): number {
    return Math.abs(elementVolume(rows, n, this.grid.coordinates === "milne"));
  }

  /** Volumes are weighted by E, so that the near-vacuum of the corona does not count. */
  addMatched(rows: SurfaceRows, { adjusted, unsettled }: Matched): void {
    for (let n = 0; n < rows.length / ELEMENT.width; n++) {
      if (adjusted(n))
        this.adjustedVolume += (this.volumeOf(rows, n) * rows[n * ELEMENT.width + ELEMENT.energy]) / this.restEnergy;
      if (unsettled(n)) this.unsettled++;
    }
  }
}

function resultsOf(
  counter: HadronCounter,
  account: SurfaceAccount,
  samples: number,
  exposure: number,
  grid: Grid,
): HadronResults {
  const tables = hadronTables(counter, exposure, !isBoostInvariant(grid));
  const perSample = (total: FourMomentum): FourMomentum => total.map((x) => x / exposure) as FourMomentum;
  const four_momentum = {
    surface: account.flux,
    hadrons: perSample(counter.emitted),
    negative_flux: perSample(counter.backflow),
  };
  const overSurface = ([energy]: FourMomentum): number => (account.flux[0] > 0 ? energy / account.flux[0] : 0);
  const warnings: string[] = [];
  if (account.adjustedVolume > 0.05)
    warnings.push(
      `${percent(account.adjustedVolume)} of the surface has pressures that no hadron gas can have, and was matched to the nearest that it can`,
    );
  const backflow = overSurface(four_momentum.negative_flux);
  if (backflow > GREATEST_BACKFLOW)
    warnings.push(
      `much matter flows back into the fluid; dropping that negative flux adds ${percent(backflow)} to the hadrons' energy`,
    );
  if (account.unsettled > 0)
    warnings.push(`the match to the hadron gas did not settle on ${account.unsettled} surface elements`);
  if (counter.undecayed > 1e-3 * counter.count)
    warnings.push(
      `${percent(counter.undecayed / counter.count)} of the hadrons are resonances with no open decay at their mass`,
    );
  const observables = {
    ...midRapidity(counter, exposure, tables.correlators),
    samples,
    count: counter.count,
    energy_ratio: overSurface(four_momentum.hadrons),
    negative_flux_fraction: backflow,
    adjusted_volume_fraction: account.adjustedVolume,
    unsettled_elements: account.unsettled,
    undecayed: counter.undecayed,
  };
  return { observables, tables, four_momentum, warnings };
}

/** Samples, decays and counts. `onList` gets the hadrons themselves, some whole samples at a time. */
export async function particlise(
  surface: Surface,
  job: Particlisation,
  onList?: (list: ParticleList) => void,
  pause?: Pause,
): Promise<HadronResults> {
  const { settings, grid, tables, stepScale } = job;
  const account = new SurfaceAccount(surface, grid);
  const rapidityRange = isBoostInvariant(grid) ? settings.rapidity_range : 1;
  const perSample = Math.max((rapidityRange * account.restEnergy) / ENERGY_PER_HADRON, 1);
  const samples = settings.samples ?? (surface.count > 0 ? Math.max(Math.round(DEFAULT_HADRONS / perSample), 1) : 1);
  if (!(samples * perSample < GREATEST_HADRONS))
    throw new InputError(
      `hadrons.samples = ${samples} would give ${(samples * perSample).toPrecision(2)} hadrons; the limit is ${GREATEST_HADRONS.toPrecision(1)}`,
    );
  const atOnce = Math.ceil(HADRONS_AT_ONCE / perSample);
  const counter = new HadronCounter(tables.gas.species, grid, settings.cuts);

  for (let firstSample = 0; firstSample < samples; firstSample += atOnce) {
    const together = Math.min(atOnce, samples - firstSample);
    const random = new Random(settings.seed, job.event, firstSample);
    const word = (): number => Math.floor(random.uniform(0, 2 ** 32));
    const draw: Draw = { stream: [word(), word()], volume: together * rapidityRange };
    const kept: Sampled[] = [];
    for (const { first, rows } of partsOf(surface)) {
      await withMemory(tables.device, async (memory) => {
        const matched = await matchRows(job, rows, memory);
        if (firstSample === 0) account.addMatched(rows, matched);
        for await (const sampled of sampleRows(job, matched, rows, first, draw)) {
          counter.add(sampled);
          if (onList) kept.push(withOwnRows(sampled));
          await pause?.((firstSample + (together * first) / surface.count) / samples);
        }
      });
    }
    onList?.(particleList(kept, tables.gas, { grid, stepScale, rapidityRange }, firstSample, together));
  }
  return resultsOf(counter, account, samples, samples * rapidityRange, grid);
}
