// A resonance's width and line shape against its mass. shaders/hadrons/gas/species.wgsl has the same formulas.

import { HBARC } from "../../kinetic/statistics.js";
import { clamp, sum } from "../../math/numerics.js";
import { type DecayMode, type HadronSpecies, isBroad, thresholdOf } from "./species.js";

/** Widths are tabulated at this many masses, evenly over the line. */
export const WIDTH_POINTS = 49;

export const momentumOfPair = (mass: number, a: number, b: number): number =>
  mass > a + b ? Math.sqrt((mass * mass - (a + b) ** 2) * (mass * mass - (a - b) ** 2)) / (2 * mass) : 0;

/** The square of Blatt and Weisskopf's factor, for a radius of 1 fm. It rises from k^(2 wave) to 1. */
export function barrier(k: number, wave: number): number {
  const x = (k / HBARC) ** 2;
  if (wave === 0) return 1;
  if (wave === 1) return x / (1 + x);
  if (wave === 2) return (x * x) / (9 + x * (3 + x));
  if (wave === 3) return (x * x * x) / (225 + x * (45 + x * (6 + x)));
  return (x * x * x * x) / (11025 + x * (1575 + x * (135 + x * (10 + x))));
}

const breitWigner = (mass: number, pole: number, width: number): number =>
  ((2 / Math.PI) * width) / (4 * (mass - pole) ** 2 + width ** 2);

/** A mode's Gamma_c(M) = coupling rho_c(M), at the WIDTH_POINTS masses. */
export interface PartialWidth {
  coupling: number;
  widths: Float64Array;
}

/** Masses, and their shares of a line. */
interface Nodes {
  masses: number[];
  weights: number[];
}

export class LineShape {
  /** In the order of the species' modes. */
  readonly partials: PartialWidth[];
  /** Gamma(M) at the WIDTH_POINTS masses. */
  readonly widths = new Float64Array(WIDTH_POINTS);
  /** Of the Breit-Wigner between the least and the greatest mass: 0.8 to 0.9. */
  readonly area: number = 1;

  constructor(
    private readonly species: HadronSpecies,
    partials?: PartialWidth[],
  ) {
    this.partials = partials ?? [];
    if (!partials) this.widths.fill(species.width);
    for (const { widths } of this.partials) for (let n = 0; n < WIDTH_POINTS; n++) this.widths[n] += widths[n];
    this.area = sum(this.below(species.greatestMass, 64).weights);
  }

  /** (2 / pi) Gamma(M) / (4 (M - M_R)^2 + Gamma(M)^2), over its area. */
  at(mass: number): number {
    const { leastMass, greatestMass, mass: pole } = this.species;
    const place = clamp((mass - leastMass) / (greatestMass - leastMass), 0, 0.99999) * (WIDTH_POINTS - 1);
    const n = Math.floor(place);
    const width = this.widths[n] + (place - n) * (this.widths[n + 1] - this.widths[n]);
    return breitWigner(mass, pole, Math.max(width, 1e-9)) / this.area;
  }

  /** The part of the line below `top`, in even steps of the Breit-Wigner's angle. */
  below(top: number, count: number): Nodes {
    const { mass: pole, width, leastMass, greatestMass } = this.species;
    const low = Math.atan((2 * (leastMass - pole)) / width);
    const step = (Math.atan((2 * (Math.min(top, greatestMass) - pole)) / width) - low) / count;
    const nodes: Nodes = { masses: [], weights: [] };
    for (let n = 0; n < count && step > 0; n++) {
      const slope = Math.tan(low + (n + 0.5) * step);
      const mass = pole + (width / 2) * slope;
      nodes.masses.push(mass);
      nodes.weights.push(this.at(mass) * (width / 2) * (1 + slope * slope) * step);
    }
    return nodes;
  }
}

/** The lines of a table's resonances. Each follows from those of its daughters. */
export class LineShapes {
  private readonly lines = new Map<HadronSpecies, LineShape>();
  /** Those whose lines are being found. */
  private readonly begun = new Set<HadronSpecies>();
  private readonly keys: Map<HadronSpecies, string>;
  /** Charge states and antiparticles share their phase spaces. */
  private readonly phaseSpaces = new Map<string, PartialWidth>();

  /** `stored` is what `packed` gave for the same species. */
  constructor(
    all: HadronSpecies[],
    private readonly stored?: Float64Array,
  ) {
    this.keys = new Map(all.map((one) => [one, `${one.mass} ${one.width} ${one.leastMass}`]));
    for (const species of all.filter(isBroad)) this.of(species);
  }

  /** The phase spaces, which take a third of a second to find, in the order in which they are needed. */
  get packed(): Float64Array {
    return Float64Array.from([...this.phaseSpaces.values()].flatMap(({ coupling, widths }) => [coupling, ...widths]));
  }

  of(species: HadronSpecies): LineShape {
    let line = this.lines.get(species);
    if (line) return line;
    // A state that is among its own descendants has a constant width there.
    if (this.begun.has(species)) line = new LineShape(species);
    else {
      this.begun.add(species);
      line = new LineShape(
        species,
        species.modes.map((mode) => this.partialWidth(species, mode)),
      );
    }
    this.lines.set(species, line);
    return line;
  }

  private nodesOf(species: HadronSpecies, top: number, count: number): Nodes {
    return isBroad(species) ? this.of(species).below(top, count) : { masses: [species.mass], weights: [1] };
  }

  /** rho_c(M) = (k / M) barrier(k), averaged over the masses of the daughters. More than two count as two, at their least. */
  private phaseSpace({ daughters, wave }: DecayMode, mass: number): number {
    const a = daughters[0];
    const b = daughters[1];
    const opening = (k: number): number => (k / mass) * barrier(k, wave);
    if (daughters.length === 1) return 1;
    if (daughters.length > 2) return opening(momentumOfPair(mass, a.leastMass, thresholdOf(daughters) - a.leastMass));
    const count = isBroad(a) && isBroad(b) ? 6 : 12;
    const first = this.nodesOf(a, mass - b.leastMass, count);
    let total = 0;
    for (let i = 0; i < first.masses.length; i++) {
      const second = this.nodesOf(b, mass - first.masses[i], count);
      for (let j = 0; j < second.masses.length; j++)
        total +=
          first.weights[i] * second.weights[j] * opening(momentumOfPair(mass, first.masses[i], second.masses[j]));
    }
    return total;
  }

  /** Of a width of 1 at the pole. If the mode is nearly closed there, half its mean over the line stands for the pole. */
  private unitWidth({ mass: pole, width, leastMass, greatestMass }: HadronSpecies, mode: DecayMode): PartialWidth {
    // The daughters' own come first, in the stored order too.
    for (const daughter of mode.daughters.filter(isBroad)) this.of(daughter);
    if (this.stored) {
      const at = this.phaseSpaces.size * (1 + WIDTH_POINTS);
      return { coupling: this.stored[at], widths: this.stored.subarray(at + 1, at + 1 + WIDTH_POINTS) };
    }
    const spaces = new Float64Array(WIDTH_POINTS);
    let mean = 0;
    let weights = 0;
    for (let n = 0; n < WIDTH_POINTS; n++) {
      const mass = leastMass + (n * (greatestMass - leastMass)) / (WIDTH_POINTS - 1);
      spaces[n] = this.phaseSpace(mode, mass);
      mean += spaces[n] * breitWigner(mass, pole, width);
      weights += breitWigner(mass, pole, width);
    }
    const reference = Math.max(this.phaseSpace(mode, pole), mean / weights / 2);
    return { coupling: reference > 0 ? 1 / reference : 0, widths: spaces };
  }

  private partialWidth(parent: HadronSpecies, mode: DecayMode): PartialWidth {
    let key = `${mode.wave} ${this.keys.get(parent)}`;
    for (const daughter of mode.daughters) key += `,${this.keys.get(daughter)}`;
    const unit = this.phaseSpaces.get(key) ?? this.unitWidth(parent, mode);
    this.phaseSpaces.set(key, unit);
    const coupling = mode.ratio * parent.width * unit.coupling;
    const widths = new Float64Array(WIDTH_POINTS);
    for (let n = 0; n < WIDTH_POINTS; n++) widths[n] = coupling * unit.widths[n];
    return { coupling, widths };
  }
}
