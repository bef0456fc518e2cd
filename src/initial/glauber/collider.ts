import type { InitialSettings } from "../../config/initial.js";
import { GLAUBER_DEFAULTS } from "../../config/initial.js";
import type { Config } from "../../config/schema.js";
import { Random } from "../../math/random.js";
import type { Medium } from "../../medium/medium.js";
import { yieldToEventLoop } from "../../platform/host.js";
import { DEFAULT_START, withDefaults } from "../initial-state.js";
import type { Beams, Collide, GlauberSettings } from "./beams.js";
import { beamsOf, greatestImpactParameter, reducedThickness } from "./beams.js";
import type { Collision, SampleRecipe, SampleTable } from "./centrality-sample.js";
import { drawSample, pickCollision } from "./centrality-sample.js";
import { monteCarlo } from "./monte-carlo.js";
import { optical } from "./optical.js";

/** After this many misses at the given impact parameter the event is empty. */
const ATTEMPTS = 1000;
export const DEFAULT_TRIALS = 20_000;

/** What the Glauber events of one configuration share: the beams, and the centrality sample once it is needed. */
export class Collider {
  private table?: Promise<SampleTable>;
  private readonly bank: Float64Array[] = [];

  private constructor(
    readonly beams: Beams,
    private readonly collide: Collide,
    private readonly settings: GlauberSettings,
    private readonly entropyDensity: SampleRecipe["entropyDensity"],
    /** Equal for two configurations with the same collisions and the same sample. */
    readonly key: string,
    readonly warnings: string[],
  ) {}

  static async of(config: Config, medium: Medium, source: string): Promise<Collider> {
    const settings = withDefaults({ ...config.initial }, GLAUBER_DEFAULTS);
    const warnings: string[] = [];
    const beams = await beamsOf(settings, source, warnings);
    const collide =
      settings.model === "optical" ? optical(beams, typeof settings.impact_parameter !== "number") : monteCarlo(beams);
    const p = settings.reduced_thickness;
    const scale = defaultNormalization(settings) / (config.time.start ?? DEFAULT_START);
    const byEnergy = settings.quantity === "energy";
    const entropyDensity = (a: number, b: number): number => {
      const thickness = reducedThickness(a, b, p);
      return byEnergy && thickness > 0 ? medium.entropy(scale * thickness) : thickness;
    };
    const {
      event,
      centrality,
      normalization,
      pl_over_pt,
      eta_plateau,
      eta_sigma,
      tilt,
      collision_energy,
      flow_fraction,
      stopping,
      ...shaping
    } = settings;
    const key = JSON.stringify([Object.entries(shaping).sort(), byEnergy && [scale, config.medium]]);
    return new Collider(beams, collide, settings, entropyDensity, key, [...new Set(warnings)]);
  }

  private get recipe(): SampleRecipe {
    const { beams, collide, entropyDensity, settings } = this;
    return {
      beams,
      collide,
      entropyDensity,
      seed: settings.seed,
      trials: settings.centrality_sample ?? DEFAULT_TRIALS,
      bank: this.bank,
    };
  }

  /** The centrality sample: the one that it has, else `stored`, else a new one. */
  sample(stored?: SampleTable, signal?: AbortSignal): Promise<SampleTable> {
    const pause = async (): Promise<void> => {
      await yieldToEventLoop();
      signal?.throwIfAborted();
    };
    this.table ??= stored ? Promise.resolve(stored) : drawSample(this.recipe, pause);
    return this.table;
  }

  /** An event depends only on the seed, its number and its class. */
  async collision(event: number, centrality: [number, number] | undefined, source: string): Promise<Collision> {
    if (centrality) return pickCollision(this.recipe, await this.sample(), centrality, event, source);
    const random = new Random(this.settings.seed, event);
    const given = this.settings.impact_parameter ?? [0, greatestImpactParameter(this.beams)];
    for (let attempt = 1; ; attempt++) {
      const b = Array.isArray(given) ? Math.sqrt(random.uniform(given[0] ** 2, given[1] ** 2)) : given;
      const encounter = this.collide(b, random);
      if (encounter || attempt === ATTEMPTS) return { b, encounter };
    }
  }
}

export const defaultNormalization = ({ normalization, quantity }: InitialSettings<"glauber">): number =>
  normalization ?? (quantity === "energy" ? 15 : 55);
