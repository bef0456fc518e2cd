// What two hadrons can make, in the tables that shaders/hadrons/cascade/cross-sections.wgsl reads.

import { InputError } from "../../errors.js";
import { concatenate } from "../../formats/files/bytes.js";
import type { HadronState } from "../../formats/matter/hadron-state.js";
import { isHadron, quarksOf } from "../../formats/matter/hadron-state.js";
import { layoutOf } from "../../gpu/kernel.js";
import { unsigned } from "../../gpu/shader.js";
import { HBARC } from "../../kinetic/statistics.js";
import { clamp, range, sum } from "../../math/numerics.js";
import type { HadronGas } from "../gas/gas.js";
import { barrier, type LineShape, momentumOfPair } from "../gas/line-shapes.js";
import { type DecayMode, type HadronSpecies, isBroad, thresholdOf } from "../gas/species.js";
import { MEASURED, TOTAL_POINTS, TOTAL_STEP, totalCurve } from "./measured-totals.js";

/** The bounds on formation are tabulated in bins of sqrt(s), in GeV. */
const BOUND_STEP = 0.02;
const BOUND_POINTS = 192;
const NO_PARTNER = 0xffff;
/** `massCurves` starts with the bounds of a pair that forms nothing, and then the totals of any two baryons. */
const BARYONS_AT = BOUND_POINTS;
const ANTIBARYONS_AT = BARYONS_AT + TOTAL_POINTS;
/** The greatest |Q| and |S| of what annihilation makes. */
const CLUSTER_CHARGE = 4;
const CLUSTER_STRANGENESS = 3;
export const REACTION_CONSTANTS = {
  CLUSTER_CHARGE,
  CLUSTER_STRANGENESS,
  BOUND_STEP,
  TOTAL_STEP,
  ...unsigned({ BOUND_POINTS, TOTAL_POINTS, BARYONS_AT, ANTIBARYONS_AT, NO_PARTNER }),
};
const PIONS = [211, 111, -211];
const KAONS = [321, 311, -311, -321];

type Reaction = { product: number; partner: number; strength: number; reversed?: number; wave?: number };
/** What one pair can do. `sWaves` are the weights of its attractive and its repulsive wave. */
type Processes = { reactions: Reaction[]; sWaves: number[]; totalAt?: number };

const signedUpTo = (greatest: number): number[] => range(2 * greatest + 1).map((n) => n - greatest);

const present = (gas: HadronGas, ids: number[]): HadronSpecies[] =>
  ids.flatMap((id) => gas.species[gas.indexOf(id)] ?? []);

/** The additive quark model's q: 1 for a baryon and 2/3 for a meson, and less by 0.4 of its strange share. */
export function quarkShareOf(state: HadronState): number {
  if (!isHadron(state)) return 0;
  const quarks = state.baryon === 0 ? 2 : 3;
  const strange = Math.max(Math.abs(state.strangeness), quarksOf(state.id).filter((quark) => quark === 3).length);
  return (quarks / 3) * (1 - (0.4 * Math.min(strange, quarks)) / quarks);
}

/** The clusters that annihilations make: each decays at once into five mesons with its Q and S, as few as can be kaons. */
export function clustersOf(gas: HadronGas): HadronSpecies[] {
  return signedUpTo(CLUSTER_STRANGENESS).flatMap((strangeness) => {
    const kaons = present(
      gas,
      [321, 311].map((id) => Math.sign(strangeness) * id),
    );
    let ways: HadronSpecies[][] = [[]];
    for (const n of range(5))
      ways = ways.flatMap((way) =>
        (n < Math.abs(strangeness) ? kaons : present(gas, PIONS)).map((meson) => [...way, meson]),
      );
    return signedUpTo(CLUSTER_CHARGE).flatMap((charge) => {
      const own = ways.filter((mesons) => sum(mesons.map((meson) => meson.charge)) === charge);
      const merged = new Map<string, DecayMode>();
      for (const way of own) {
        const daughters = way.toSorted((a, b) => a.id - b.id);
        const key = daughters.map(({ id }) => id).join();
        merged.set(key, { daughters, ratio: (merged.get(key)?.ratio ?? 0) + 1 / own.length, wave: 0 });
      }
      const modes = [...merged.values()].sort((a, b) => thresholdOf(a.daughters) - thresholdOf(b.daughters));
      const masses = { mass: 2, width: 0, leastMass: 2, greatestMass: 2 };
      const numbers = { spinStates: 0, baryon: 0, strangeness, charge };
      return modes.length > 0 ? [{ id: 0, name: "cluster", ...masses, ...numbers, channels: [], modes }] : [];
    });
  });
}

/** The squared Clebsch-Gordan coefficients of I = 0 and 2, doubled for two pions; with a kaon, of I = 1/2 and 3/2. */
function sWaveWeights(pion: HadronState, meson: HadronState): number[] {
  const isospin3 = Math.abs(pion.charge + meson.charge - meson.strangeness / 2);
  if (meson.strangeness === 0) return isospin3 > 0 ? [0, isospin3] : [2 / 3, pion.charge === 0 ? 4 / 3 : 1 / 3];
  if (isospin3 === 1.5) return [0, 1];
  return pion.charge === 0 ? [1 / 3, 2 / 3] : [2 / 3, 1 / 3];
}

/** The reactions of each pair of species, by their indices in ascending order. */
class PairReactions {
  readonly byPair = new Map<string, Processes>();

  constructor(private readonly gas: HadronGas) {}

  private of(ids: number[]): Processes {
    const key = ids
      .map((id) => this.gas.indexOf(id))
      .sort((a, b) => a - b)
      .join();
    const pair = this.byPair.get(key) ?? { reactions: [], sWaves: [0, 0] };
    this.byPair.set(key, pair);
    return pair;
  }

  private add(ids: number[], reaction: Reaction): void {
    this.of(ids).reactions.push(reaction);
  }

  /** A table that has f0(500) or K0*(700) forms them, in place of the attractive wave. */
  addSWaves(): void {
    const { gas } = this;
    for (const pion of present(gas, PIONS))
      for (const meson of present(gas, [...PIONS, ...KAONS])) {
        const [attractive, repulsive] = sWaveWeights(pion, meson);
        const scalars = present(gas, meson.strangeness === 0 ? [9000221] : [9000311, 9000321]);
        this.of([pion.id, meson.id]).sWaves = [scalars.length > 0 ? 0 : attractive, repulsive];
      }
  }

  /** sigma = S g_R / (g_a g_b) 2 pi^2 (hbar c / k)^2 A_R(M) Gamma_c (k / M) barrier(k) / rho_c(M_R). */
  addFormation(resonance: HadronSpecies): void {
    const { partials } = this.gas.lines.of(resonance);
    const product = this.gas.indexOf(resonance.id);
    for (const [n, { daughters, wave }] of resonance.modes.entries()) {
      if (daughters.length !== 2 || !daughters.every(isHadron)) continue;
      const [a, b] = daughters;
      const spins = ((a === b ? 2 : 1) * resonance.spinStates) / (a.spinStates * b.spinStates);
      const strength = spins * 2 * (Math.PI * HBARC) ** 2 * partials[n].coupling;
      this.add([a.id, b.id], { product, partner: NO_PARTNER, strength, wave });
    }
  }

  /** Appends the measured totals to `curves`, and tells their pairs where they are. */
  addTotals(curves: number[]): void {
    const anti = (id: number): number => (id === 111 ? id : -id);
    for (const measured of MEASURED) {
      for (const ids of measured.pairs.flatMap((pair) => [pair, pair.map(anti)]))
        if (present(this.gas, ids).length === 2) this.of(ids).totalAt = curves.length;
      curves.push(...totalCurve(measured.curves));
    }
  }

  /** anti-K N <-> pi Y, shared equally among the charge states that it can reach; `sign` -1 is for the antiparticles. */
  addExchanges(sign: number): void {
    const { gas } = this;
    const pairsOf = (mesons: number[], baryons: number[]): number[][] =>
      mesons
        .flatMap((meson) => baryons.map((baryon) => [meson, sign * baryon]))
        .filter((ids) => ids.every((id) => gas.indexOf(id) >= 0));
    const chargeOf = (ids: number[]): number => sum(ids.map((id) => gas.species[gas.indexOf(id)].charge));
    for (const initial of pairsOf([-321 * sign, -311 * sign], [2212, 2112])) {
      const finals = pairsOf(PIONS, [3122, 3112, 3212, 3222]).filter((ids) => chargeOf(ids) === chargeOf(initial));
      for (const final of finals) {
        const [product, partner, kaon, nucleon] = [...final, ...initial].map((id) => gas.indexOf(id));
        this.add(initial, { product, partner, strength: 1 / finals.length });
        this.add(final, { product: kaon, partner: nucleon, strength: 1 / finals.length, reversed: 1 });
      }
    }
  }
}

/** No less than the Breit-Wigner, in each bin of sqrt(s). */
function lineBounds(species: HadronSpecies, line: LineShape): Float64Array {
  const bounds = new Float64Array(BOUND_POINTS);
  for (let bin = 0; bin < BOUND_POINTS; bin++) {
    const low = Math.max(bin * BOUND_STEP, species.leastMass);
    const high = Math.min(topOf(bin), species.greatestMass);
    if (!(low < high)) continue;
    let greatest = line.at(clamp(species.mass, low, high));
    for (let n = 0; n <= 4; n++) greatest = Math.max(greatest, line.at(low + (n * (high - low)) / 4));
    bounds[bin] = 1.1 * line.area * greatest;
  }
  return bounds;
}

const topOf = (bin: number): number => (bin + 1 < BOUND_POINTS ? (bin + 1) * BOUND_STEP : 1e3);

/** No less than k M times the cross section of all that a pair forms, in each bin of sqrt(s). */
function formationBounds([a, b]: HadronSpecies[], own: Reaction[], lines: (Float64Array | undefined)[]): Float64Array {
  const bounds = new Float64Array(BOUND_POINTS);
  for (const { product, strength, wave = 0 } of own.filter(({ partner }) => partner === NO_PARTNER)) {
    const line = lines[product] as Float64Array;
    for (let bin = 0; bin < BOUND_POINTS; bin++)
      if (line[bin] > 0)
        bounds[bin] += strength * line[bin] * barrier(momentumOfPair(topOf(bin), a.leastMass, b.leastMass), wave);
  }
  return bounds;
}

export interface ReactionTables {
  /** An entry for each pair of reactants, and then the reactions. */
  pairs: ArrayBuffer;
  /** The species of each Q and S, or 0. */
  clusters: Uint32Array<ArrayBuffer>;
  /** The start of the shaders' `massCurves`. */
  massCurves: number[];
  /** For each species its number among those that react, from 1, or 0; and where its row of pairs begins. */
  reactants: { reactant: number; pairsAt: number }[];
}

function clusterTable(clusters: HadronSpecies[], firstCluster: number): Uint32Array<ArrayBuffer> {
  const speciesOf = (charge: number, strangeness: number): number => {
    const found = clusters.findIndex((one) => one.charge === charge && one.strangeness === strangeness);
    return found < 0 ? 0 : firstCluster + found;
  };
  return Uint32Array.from(
    signedUpTo(CLUSTER_CHARGE).flatMap((Q) => signedUpTo(CLUSTER_STRANGENESS).map((S) => speciesOf(Q, S))),
  );
}

/** The `clusters` follow the gas's own species. */
export function reactionTables(gas: HadronGas, clusters: HadronSpecies[]): ReactionTables {
  const pairs = new PairReactions(gas);
  for (const resonance of gas.species.filter(isBroad)) pairs.addFormation(resonance);
  for (const sign of [1, -1]) pairs.addExchanges(sign);
  pairs.addSWaves();
  const massCurves = [...range(BOUND_POINTS).map(() => 0), ...totalCurve(["p p"]), ...totalCurve(["pbar p"])];
  pairs.addTotals(massCurves);
  const reactants = gas.species.map(() => 0);
  let count = 1;
  for (const key of pairs.byPair.keys())
    for (const species of key.split(",").map(Number)) reactants[species] ||= count++;
  const entries: Record<string, number | number[]>[] = new Array(count * count).fill({});
  const lines = gas.species.map((species) =>
    isBroad(species) ? lineBounds(species, gas.lines.of(species)) : undefined,
  );
  const reactions: Reaction[] = [];
  for (const [key, { reactions: own, sWaves, totalAt = 0 }] of pairs.byPair) {
    const kinds = key.split(",").map(Number);
    const [a, b] = kinds.map((kind) => reactants[kind]);
    const exchange = sum(own.map(({ partner, strength }) => (partner === NO_PARTNER ? 0 : strength)));
    const entry = {
      reactions: [entries.length + reactions.length, entries.length + reactions.push(...own)],
      sWaves,
      exchange,
      totalAt,
      boundsAt: massCurves.length,
    };
    entries[a * count + b] = entry;
    entries[b * count + a] = entry;
    const bounds = formationBounds(
      kinds.map((kind) => gas.species[kind]),
      own,
      lines,
    );
    for (let bin = 0; bin < BOUND_POINTS; bin++) massCurves.push(bounds[bin]);
  }
  if (massCurves.length >= 2 ** 24)
    throw new InputError(
      `hadrons.table: its ${pairs.byPair.size} reacting pairs are too many for hadrons.rescattering`,
    );
  const parts = [layoutOf("collide", "PairEntry").packAll(entries), layoutOf("collide", "Reaction").packAll(reactions)];
  return {
    pairs: concatenate(parts.map((part) => new Uint8Array(part))).buffer,
    clusters: clusterTable(clusters, gas.species.length),
    massCurves,
    reactants: reactants.map((reactant) => ({ reactant, pairsAt: count * reactant })),
  };
}
