import { TABLE_POINTS, TABLE_SCALE, TABLE_START } from "../../src/medium/equilibrium.js";

/** An entry of the device's table of the medium, interpolated to the energy density E. */
export function tabulated(medium, E, row, column) {
  const x = (Math.log2(E) - TABLE_START) * TABLE_SCALE;
  const at = (i) => medium.table[4 * (row * TABLE_POINTS + i) + column];
  return at(Math.floor(x)) * (1 - (x % 1)) + at(Math.floor(x) + 1) * (x % 1);
}
