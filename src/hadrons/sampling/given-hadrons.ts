// Another code's hadrons, in place of those that a surface would emit.

import { LISTED_WIDTH, type ListedEvent } from "../../formats/from-others/oscar-list.js";
import type { Grid } from "../../math/grid.js";
import { quantile, range, sum } from "../../math/numerics.js";
import type { Random } from "../../math/random.js";
import { vec3 } from "../../math/tensor.js";
import type { FourMomentum, SurfaceAccount } from "../gas/account.js";
import type { HadronGas } from "../gas/gas.js";
import { HADRON } from "./pool.js";

/** In GeV/fm^3: that of a gas which has just been made. It only sizes the cascade's subcells. */
const DENSEST_GAS = 0.35;
/** A few daughters of long-lived parents lie far out, and are not to set the cascade's reach. */
const BULK_SHARE = 0.99;

interface Given {
  species: number;
  mass: number;
  /** In the grid's coordinates, and in the frame of that point. */
  position: number[];
  momentum: number[];
  lab: number[];
}

/** A table without K0_S and K0_L takes them as K0 and its antiparticle. */
const STAND_INS: Record<number, number> = { 310: 311, 130: -311 };

export const isInLightCone = ({ values }: ListedEvent): boolean =>
  range(values.length / LISTED_WIDTH).every((n) => values[n * LISTED_WIDTH] > Math.abs(values[n * LISTED_WIDTH + 3]));

/** The samples of one collision. */
export class GivenHadrons {
  private readonly lists: Given[][];
  /** The ids that the table lacks, and their energy. */
  readonly leftOut = new Map<number, number>();

  constructor(events: ListedEvent[], gas: HadronGas, { coordinates }: Grid) {
    this.lists = events.map(({ values }) =>
      range(values.length / LISTED_WIDTH).flatMap((n): Given[] => {
        const [t, x, y, z, mass, , px, py, pz, id] = values.slice(n * LISTED_WIDTH, (n + 1) * LISTED_WIDTH);
        const energy = Math.hypot(mass, px, py, pz);
        const species = gas.indexOf(gas.indexOf(id) < 0 ? (STAND_INS[id] ?? id) : id);
        if (species < 0) {
          this.leftOut.set(id, (this.leftOut.get(id) ?? 0) + energy);
          return [];
        }
        const eta = coordinates === "milne" ? Math.atanh(z / t) : 0;
        const position = coordinates === "milne" ? [t / Math.cosh(eta), x, y, eta] : [t, x, y, z];
        const momentum = [px, py, pz * Math.cosh(eta) - energy * Math.sinh(eta)];
        return [{ species, mass, position, momentum, lab: [energy, px, py, pz] }];
      }),
    );
    this.baryons = sum(this.lists.flat().map(({ species }) => gas.species[species].baryon)) / this.samples;
  }

  private readonly baryons: number;

  get samples(): number {
    return this.lists.length;
  }

  get count(): number {
    return sum(this.lists.map(({ length }) => length));
  }

  /** As that of a surface which emits them, for one sample. */
  get account(): SurfaceAccount {
    const all = this.lists.flat();
    const mean = (of: (hadron: Given) => number): number => sum(all.map(of)) / this.samples;
    const at = (share: number, of: (hadron: Given) => number): number => quantile(all.map(of), share);
    return {
      flux: range(4).map((mu) => mean(({ lab }) => lab[mu])) as FourMomentum,
      baryons: this.baryons,
      angularMomentum: [0, 0, 0],
      restEnergy: mean(({ mass, momentum }) => Math.hypot(mass, ...momentum)),
      greatestEnergy: DENSEST_GAS,
      firstTime: at(1 - BULK_SHARE, ({ position }) => position[0]),
      lastTime: at(BULK_SHARE, ({ position }) => position[0]),
      reach: vec3((axis) => at(BULK_SHARE, ({ position }) => Math.abs(position[axis + 1]))),
    };
  }

  /** Some samples, as the pool holds them. The upper bits of a family's key say which sample it is of. */
  packed(first: number, end: number, random: Random): ArrayBuffer {
    const bits = (count: number): number => Math.floor(random.uniform(0, 2 ** count));
    const hadrons = this.lists.slice(first, end).flatMap((list, sample) =>
      list.map(({ species, mass, momentum, position: [time, x, y, along] }) => {
        const place = Math.floor((2 ** 24 * (sample + random.uniform(0.05, 0.95))) / (end - first));
        return { momentum, mass, time, along, across: [x, y], key: [bits(32), 256 * place + bits(8)], label: species };
      }),
    );
    return HADRON.packAll(hadrons);
  }
}
