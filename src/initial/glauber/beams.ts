import type { GLAUBER_DEFAULTS, InitialSettings } from "../../config/initial.js";
import { InputError } from "../../errors.js";
import { readNucleons } from "../../formats/initial-states/nucleon-configurations.js";
import { sum } from "../../math/numerics.js";
import type { Random } from "../../math/random.js";
import type { Deposition } from "../../solver/depositor.js";
import type { Nucleus } from "./nucleus.js";
import { greatestRadius, NUCLEUS } from "./nucleus.js";

/** What collides. Lengths are in fm. */
export interface Beams {
  nuclei: Nucleus[];
  /** The inelastic nucleon-nucleon cross section, fm^2. */
  crossSection: number;
  width: number;
  leastDistance: number;
  /** A nucleon is this many Gaussians of `constituentWidth`, each with a gamma-distributed weight of shape `fluctuation`. */
  constituents: number;
  constituentWidth: number;
  fluctuation: number;
}

/** One encounter: the participant thickness of the projectile and the target, which vanish beyond `extent`. */
export interface Encounter {
  participants: number;
  /** Of a Monte-Carlo collision. The centrality sample has no use for them, so they are found on demand. */
  counts?(): { participants_by_nucleus: number[]; collisions: number };
  extent: number;
  /** The Gaussians of the two sides, where the thicknesses are made of such. */
  sides?: Deposition["sides"];
  /** On the square grid with these evenly spaced centres along x and y. */
  thickness(axis: Float64Array): Float64Array[];
}

/** Collides the beams at an impact parameter; undefined if they miss. Without `nucleons` it draws them. */
export type Collide = (b: number, random: Random, nucleons?: Float64Array[]) => Encounter | undefined;

/** Nucleon profiles end here, in widths. */
export const TRUNCATION = 5;

export type GlauberSettings = InitialSettings<"glauber"> &
  Required<Pick<InitialSettings<"glauber">, keyof typeof GLAUBER_DEFAULTS>>;

async function nucleusOf(
  side: "projectile" | "target",
  settings: GlauberSettings,
  source: string,
  warnings: string[],
): Promise<Nucleus> {
  const named = NUCLEUS[settings[side]];
  const shape = settings[`${side}_shape`];
  const file = settings[`${side}_file`];
  if (file !== undefined && shape)
    throw new InputError(`${source}: give only one of initial.${side}_file and initial.${side}_shape`);
  if (file !== undefined) {
    const model = await readNucleons(file, named.nucleons, warnings);
    if (model.nucleons !== named.nucleons)
      warnings.push(
        `${file}: has nuclei of ${model.nucleons} nucleons, which take the place of initial.${side} = "${settings[side]}"`,
      );
    let radius = 0;
    for (let at = 0; at < model.positions.length; at += 3)
      radius = Math.max(radius, Math.hypot(model.positions[at], model.positions[at + 1], model.positions[at + 2]));
    return { nucleons: model.nucleons, radius, skin: 0, model };
  }
  if (shape && named.model && !(shape.radius && shape.skin && shape.nucleons))
    throw new InputError(
      `${source}: "${settings[side]}" is no Woods-Saxon nucleus, so initial.${side}_shape needs nucleons, radius and skin`,
    );
  return shape ? { ...named, ...shape, model: undefined } : named;
}

export async function beamsOf(settings: GlauberSettings, source: string, warnings: string[]): Promise<Beams> {
  const { nucleon_width: width, constituents = 1, constituent_width: constituentWidth = width } = settings;
  if (constituentWidth > width || (constituents === 1 && constituentWidth !== width))
    throw new InputError(
      `${source}: initial.constituent_width = ${constituentWidth} fm needs initial.constituents above 1, and cannot exceed initial.nucleon_width = ${width} fm`,
    );
  const nuclei = [
    await nucleusOf("projectile", settings, source, warnings),
    await nucleusOf("target", settings, source, warnings),
  ];
  if (settings.model === "optical" && nuclei.some(({ model }) => model && model !== "point"))
    throw new InputError(`${source}: initial.model = "optical" needs protons or Woods-Saxon nuclei`);
  if (settings.model === "optical" && (constituents > 1 || settings.nucleon_min_distance))
    warnings.push(
      'initial.constituents and initial.nucleon_min_distance have no effect with initial.model = "optical"',
    );
  return {
    nuclei,
    crossSection: settings.cross_section,
    width,
    leastDistance: settings.nucleon_min_distance ?? 0,
    constituents,
    constituentWidth,
    fluctuation: settings.fluctuation,
  };
}

/** No collision happens beyond this. */
export const greatestImpactParameter = ({ nuclei, width }: Beams): number =>
  sum(nuclei.map((nucleus) => greatestRadius(nucleus) + 4 * nucleus.skin)) + 6 * width;

/** The generalised mean ((a^p + b^p) / 2)^(1/p). */
export function reducedThickness(a: number, b: number, p: number): number {
  if (p <= 0 && a * b === 0) return 0;
  if (Math.abs(p) < 1e-6) return Math.sqrt(a * b);
  if (a * b === 0) return a + b && (a + b) * Math.exp(-Math.LN2 / p);
  return a * Math.exp(Math.log((1 + Math.exp(p * Math.log(b / a))) / 2) / p);
}
