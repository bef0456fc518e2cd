// With baryons, the hadrons of equal B, S and Q share a factor exp(a_B B + a_S S + a_Q Q).

import { InputError } from "../../errors.js";
import { countOf } from "../../gpu/kernel.js";
import { range } from "../../math/numerics.js";
import type { Vec3 } from "../../math/tensor.js";
import type { HadronGas, MassBin } from "./gas.js";
import { RADIAL_POINTS } from "./gas.js";

/** The length of `Gas.classes` in shaders/hadrons/gas/emitter.wgsl. */
const GREATEST_CLASSES = countOf("emitter", "CLASSES");

export interface ChargeClass {
  charges: Vec3;
  /** Mesons, strange mesons, baryons or hyperons: 0 to 3. The match keeps the masses of these four apart. */
  family: number;
  bins: MassBin[];
}

export function chargeClassesOf({ bins, species }: HadronGas): ChargeClass[] {
  const classes = new Map<string, ChargeClass>();
  for (const bin of bins) {
    const { baryon, strangeness, charge } = species[bin.species];
    const charges: Vec3 = [baryon, strangeness, charge];
    const own = classes.get(charges.join()) ?? {
      charges,
      family: 2 * Number(baryon !== 0) + Number(strangeness !== 0),
      bins: [],
    };
    classes.set(charges.join(), own);
    own.bins.push(bin);
  }
  const found = [...classes.values()];
  if (found.length > GREATEST_CLASSES)
    throw new InputError(
      `hadrons.table: has ${found.length} combinations of B, S and Q; with medium.baryons the limit is ${GREATEST_CLASSES}`,
    );
  if (!found.some(({ family }) => family >= 2))
    throw new InputError("hadrons.table: has no baryon, which medium.baryons needs");
  return found;
}

/** Four rows, with ln w, ln u and their two slopes. A texel has the four families. */
export function familyTable(gas: HadronGas, classes: ChargeClass[]): Float32Array<ArrayBuffer> {
  const tables = range(4).map((family) =>
    gas.radialTable(classes.flatMap((own) => (own.family === family ? own.bins : []))),
  );
  return new Float32Array(16 * RADIAL_POINTS).map((_, n) => {
    const texel = n >> 2;
    return tables[n & 3][4 * (texel % RADIAL_POINTS) + Math.floor(texel / RADIAL_POINTS)];
  });
}
