// The names and units of the columns of an equation of state: "T[MeV]", "p/T^4", "e (fm^-4)".

import { HBARC } from "../../kinetic/statistics.js";
import type { Vocabulary } from "../tables/header.js";

export type Quantity = "energy" | "pressure" | "entropy" | "temperature" | "anomaly" | "chemical";

/** value x `factor` x T^`power` is in GeV and fm. */
export interface EosColumn {
  name: string;
  /** Undefined for a column that is not used. */
  quantity?: Quantity;
  factor: number;
  power: number;
  hasUnit: boolean;
}

const NAMES: [RegExp, Quantity][] = [
  [/^(e|ed|eps|epsilon|ε|energy|energydensity|edens)$/, "energy"],
  [/^(p|pres|press|pressure)$/, "pressure"],
  [/^(s|sd|entropy|entropydensity)$/, "entropy"],
  [/^(t|temp|temperature)$/, "temperature"],
  [/^(i|e-3p|eps-3p|theta|traceanomaly)$/, "anomaly"],
  [/^(mu[bsq]?|μ[bsq]?|n[bsq]|rho[bsq])$/, "chemical"],
];

const PER_VOLUME = HBARC ** -3;
const OF_ENERGY_DENSITY = {
  "gev/fm3": 1,
  "gevfm-3": 1,
  "mev/fm3": 1e-3,
  "mevfm-3": 1e-3,
  "fm-4": HBARC,
  "1/fm4": HBARC,
  gev4: PER_VOLUME,
  mev4: 1e-12 * PER_VOLUME,
};
const OF_ENERGY = { gev: 1, mev: 1e-3, "fm-1": HBARC, "1/fm": HBARC };
const UNITS: Record<Quantity, Record<string, number>> = {
  energy: OF_ENERGY_DENSITY,
  pressure: OF_ENERGY_DENSITY,
  anomaly: OF_ENERGY_DENSITY,
  entropy: { "fm-3": 1, "1/fm3": 1, gev3: PER_VOLUME, mev3: 1e-9 * PER_VOLUME },
  temperature: OF_ENERGY,
  chemical: OF_ENERGY,
};

/** Throws the cause as a plain Error, for a known quantity in an unknown unit. */
export function parseColumn(name: string): EosColumn {
  const plain = name
    .toLowerCase()
    .replace(/_(?=[gm]ev|fm)/, "/")
    .replace(/[\s_^{}$\\*]/g, "")
    .replace(/[²³⁴]/g, (digit) => String("²³⁴".indexOf(digit) + 2));
  const [, symbol, rest] = /^\(?([^/[()]*)\)?(.*)$/s.exec(plain) as RegExpExecArray;
  const quantity = NAMES.find(([pattern]) => pattern.test(symbol))?.[1];
  const unit = rest.replace(/[[\]()]/g, "").replace(/^\//, "");
  const column = { name, quantity, factor: 1, power: 0, hasUnit: unit !== "" };
  if (!quantity || !column.hasUnit) return column;
  const power = quantity === "entropy" ? 3 : 4;
  if (unit === `t${power}` && quantity !== "temperature") return { ...column, factor: PER_VOLUME, power };
  if (Object.hasOwn(UNITS[quantity], unit)) return { ...column, factor: UNITS[quantity][unit] };
  // A ratio such as p/e is a column of its own.
  if (quantity === "chemical" || NAMES.some(([pattern]) => pattern.test(unit)))
    return { ...column, quantity: quantity === "chemical" ? quantity : undefined };
  throw new Error(
    `the unit of "${name}" is not known; write it as in T[MeV], e[GeV/fm^3], p[fm^-4], e[GeV^4] or s/T^3`,
  );
}

/** Other quantities of the medium, such as c_s^2, change nothing. A density of charge would, and so is a known column. */
export const EOS_VOCABULARY: Vocabulary = {
  keyOf(name) {
    try {
      const { quantity } = parseColumn(name);
      return quantity === "chemical" ? name : quantity;
    } catch {
      // Its unit is refused once the line has proved to be the header.
      return name;
    }
  },
  expected:
    'T, and two of e, p, s and e-3p, with their units, as in ["T[MeV]", "p/T^4", "e/T^4"], which medium.columns can also give',
  isHarmless: () => true,
};
