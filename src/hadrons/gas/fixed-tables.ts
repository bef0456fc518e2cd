// The tables of a gas that no temperature changes.

import { host } from "../../platform/host.js";
import { chargeClassesOf, familyTable } from "./charge-classes.js";
import { type HadronGas, RADIAL_POINTS } from "./gas.js";

type Table = Float32Array<ArrayBuffer>;

/** The radial weights; and with baryons, after them, the density of each class. */
export function buildFixedTables(gas: HadronGas, baryons: boolean): Table {
  if (!baryons) return gas.radialTable();
  const classes = chargeClassesOf(gas);
  return Float32Array.from([...familyTable(gas, classes), ...classes.flatMap(({ bins }) => gas.densityTable(bins))]);
}

/** Those of a gas that has a name are built with the package. */
export const prebuiltName = ({ name }: HadronGas, baryons: boolean): string =>
  `${name}${baryons ? "-baryons" : ""}.bin`;

const known = new WeakMap<HadronGas, Map<boolean, Table>>();

function loaded(gas: HadronGas, baryons: boolean): Table {
  const stored = gas.name && host()?.prebuilt?.(prebuiltName(gas, baryons), 0, Number.POSITIVE_INFINITY);
  return stored ? new Float32Array(stored.buffer) : buildFixedTables(gas, baryons);
}

export function fixedTablesOf(gas: HadronGas, baryons: boolean): Record<"radial" | "equilibria", Table> {
  const own = known.get(gas) ?? new Map<boolean, Table>();
  const tables = own.get(baryons) ?? loaded(gas, baryons);
  known.set(gas, own.set(baryons, tables));
  const end = 4 * RADIAL_POINTS * (baryons ? 4 : 1);
  return { radial: tables.subarray(0, end), equilibria: tables.subarray(end) };
}
