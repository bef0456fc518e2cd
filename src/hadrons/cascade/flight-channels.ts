// How a resonance decays in flight. Every channel there has two bodies, so that formation can undo it.

import type { DecayChannel } from "../../formats/matter/hadron-state.js";
import { normalised } from "../../formats/matter/hadron-state.js";
import { HBARC } from "../../kinetic/statistics.js";
import { range, sum } from "../../math/numerics.js";
import type { HadronGas, HadronSpecies } from "../gas/gas.js";
import { isBroad, lineShape } from "../gas/gas.js";

/** A species' widths are tabulated at this many masses, evenly over its line shape. */
export const WIDTH_POINTS = 49;
/** In GeV. A narrower resonance does not stand in for a pair of a many-body decay. */
const LEAST_GO_BETWEEN = 0.02;

export interface FlightChannel {
  daughters: [HadronSpecies, HadronSpecies];
  /** Gamma_c / rho_c(M_R), so that Gamma_c(M) is this times rho_c(M). */
  coupling: number;
  /** Gamma_c at the WIDTH_POINTS masses. */
  widths: number[];
}

export const momentumOfPair = (mass: number, a: number, b: number): number =>
  mass > a + b ? Math.sqrt((mass * mass - (a + b) ** 2) * (mass * mass - (a - b) ** 2)) / (2 * mass) : 0;

/** b(k, M): how a P wave opens. */
export const barrier = (k: number, mass: number): number => (k * k * k) / (mass * (HBARC * HBARC + k * k));

/** The integral of the line shape times `of`, up to the mass `top`. It is taken in the angle of the Breit-Wigner. */
function overLine(species: HadronSpecies, top: number, nodes: number, of: (mass: number) => number): number {
  const { mass: pole, width, leastMass, greatestMass } = species;
  const low = Math.atan((2 * (leastMass - pole)) / width);
  const step = (Math.atan((2 * (Math.min(top, greatestMass) - pole)) / width) - low) / nodes;
  let total = 0;
  for (let n = 0; n < nodes && step > 0; n++) {
    const slope = Math.tan(low + (n + 0.5) * step);
    const mass = pole + (width / 2) * slope;
    total += lineShape(species, mass) * (width / 2) * (1 + slope * slope) * step * of(mass);
  }
  return total;
}

export const lineNormOf = (species: HadronSpecies): number => overLine(species, species.greatestMass, 64, () => 1);

/** rho_c(M): the barrier, averaged over the masses of unstable daughters. */
function phaseSpaceOf([a, b]: HadronSpecies[]): (mass: number) => number {
  const nodes = isBroad(a) && isBroad(b) ? 8 : 16;
  const [meanOverA, meanOverB] = [a, b].map((species) => {
    const norm = isBroad(species) ? lineNormOf(species) : 1;
    return (top: number, of: (mass: number) => number): number =>
      isBroad(species) ? overLine(species, top, nodes, of) / norm : of(species.mass);
  });
  return (mass) =>
    meanOverA(mass - b.leastMass, (ma) => meanOverB(mass - ma, (mb) => barrier(momentumOfPair(mass, ma, mb), mass)));
}

const keyOf = (ids: number[]): string => ids.toSorted((a, b) => a - b).join();

export class FlightChannels {
  /** For two daughters, the lightest resonance that decays into them. */
  private readonly goBetweens = new Map<string, HadronSpecies>();
  private readonly phaseSpaces = new Map<string, { at: number[]; reference: number }>();

  constructor(private readonly gas: HadronGas) {
    for (const species of gas.species
      .filter((one) => isBroad(one) && one.width > LEAST_GO_BETWEEN)
      .sort((a, b) => b.mass - a.mass))
      for (const { daughters } of species.channels)
        if (daughters.length === 2) this.goBetweens.set(keyOf(daughters), species);
  }

  private speciesOf(id: number): HadronSpecies {
    return this.gas.species[this.gas.indexOf(id)];
  }

  /** Every way to make two bodies of many, by joining pairs into resonances: pi pi pi becomes rho pi. */
  private joinings(daughters: number[], parent: number): number[][] {
    if (daughters.length <= 2) return daughters.length === 2 ? [daughters] : [];
    const joined = daughters.flatMap((a, i) =>
      daughters.slice(0, i).flatMap((b, j) => {
        const between = this.goBetweens.get(keyOf([a, b]));
        return between && between.id !== parent
          ? this.joinings([between.id, ...daughters.filter((_, k) => k !== i && k !== j)], parent)
          : [];
      }),
    );
    return [...new Map(joined.map((pair) => [keyOf(pair), pair])).values()];
  }

  /** A many-body channel goes by its lightest joinings. One that has none leaves its share to the others. */
  private twoBodyChannels(parent: HadronSpecies): DecayChannel[] {
    const merged = new Map<string, DecayChannel>();
    const weight = (ids: number[]): number => sum(ids.map((id) => this.speciesOf(id).mass));
    for (const { ratio, daughters } of parent.channels) {
      const open = this.joinings(daughters, parent.id).filter(
        (ids) => this.gas.openFrom({ ratio, daughters: ids }) < parent.greatestMass - 0.1 * parent.width,
      );
      const lightest = open.filter((ids) => weight(ids) < Math.min(...open.map(weight)) + 0.03);
      for (const ids of lightest)
        merged.set(keyOf(ids), {
          daughters: ids,
          ratio: (merged.get(keyOf(ids))?.ratio ?? 0) + ratio / lightest.length,
        });
    }
    return normalised([...merged.values()]).sort((a, b) => this.gas.openFrom(a) - this.gas.openFrom(b));
  }

  /** A channel that is nearly closed at the pole has its table's width on average over the line instead. */
  private phaseSpace(parent: HadronSpecies, daughters: HadronSpecies[]): { at: number[]; reference: number } {
    const key = [parent, ...daughters].map(({ mass, width, leastMass }) => `${mass} ${width} ${leastMass}`).join();
    if (!this.phaseSpaces.has(key)) {
      const masses = range(WIDTH_POINTS).map(
        (n) => parent.leastMass + (n * (parent.greatestMass - parent.leastMass)) / (WIDTH_POINTS - 1),
      );
      const rho = phaseSpaceOf(daughters);
      const at = masses.map(rho);
      const shape = masses.map((mass) => lineShape(parent, mass));
      this.phaseSpaces.set(key, {
        at,
        reference: Math.max(rho(parent.mass), sum(at.map((x, n) => x * shape[n])) / sum(shape)),
      });
    }
    return this.phaseSpaces.get(key) as { at: number[]; reference: number };
  }

  /** In the order of their thresholds. */
  of(parent: HadronSpecies): FlightChannel[] {
    return (isBroad(parent) ? this.twoBodyChannels(parent) : []).map(({ ratio, daughters: ids }) => {
      const [a, b] = ids.map((id) => this.speciesOf(id)).sort((x, y) => y.width - x.width || y.mass - x.mass);
      const { at, reference } = this.phaseSpace(parent, [a, b]);
      const coupling = (ratio * parent.width) / reference;
      return { daughters: [a, b], coupling, widths: at.map((rho) => coupling * rho) };
    });
  }
}
