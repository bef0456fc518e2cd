import { type Symmetric, symmetricAt } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import { matchOnDevice } from "../method/kinetic-kernels.js";
import { CELL_FLOATS, type CellData, placeOfQuantity } from "../solver/cell-layout.js";

/** Fields over n cells, x fastest; one of c components has the shape (c, n). */
export interface PhysicalFields {
  energyDensity: Float32Array;
  temperature: Float32Array;
  /** The spatial part of the four-velocity. */
  velocity: Float32Array;
  /** The total rest-frame xx, yy, zz, xy, xz, yz. */
  pressure: Float32Array;
  /** Only with baryons: n, in the rest frame. */
  baryonDensity?: Float32Array;
}

export const emptyFields = (n: number, { baryons }: Medium): PhysicalFields => ({
  energyDensity: new Float32Array(n),
  temperature: new Float32Array(n),
  velocity: new Float32Array(3 * n),
  pressure: new Float32Array(6 * n),
  ...(baryons && { baryonDensity: new Float32Array(n) }),
});

/** Unpacks device cells into `out`, from its cell `first` on. */
export function unpackCells(
  data: CellData,
  medium: Medium,
  out = emptyFields(data.length / CELL_FLOATS, medium),
  first = 0,
): PhysicalFields {
  const count = data.length / CELL_FLOATS;
  const n = out.energyDensity.length;
  const velocity = placeOfQuantity("velocity", count);
  const energy = placeOfQuantity("energy", count);
  const diagonal = placeOfQuantity("diagonalDeviation", count);
  const mixed = placeOfQuantity("mixedDeviation", count);
  const equilibrium = placeOfQuantity("equilibriumPressure", count);
  const nu = placeOfQuantity("nu", count);
  for (let at = 0, to = first; at < 4 * count; at += 4, to++) {
    const E = data[energy + at];
    out.energyDensity[to] = E;
    if (out.baryonDensity) out.baryonDensity[to] = data[nu + at] * E ** 0.75;
    out.temperature[to] = medium.temperature(E, out.baryonDensity?.[to]);
    for (let k = 0; k < 3; k++) {
      out.velocity[k * n + to] = data[velocity + at + k];
      out.pressure[k * n + to] = E * (data[diagonal + at + k] + data[equilibrium + at]);
      out.pressure[(k + 3) * n + to] = E * data[mixed + at + k];
    }
  }
  return out;
}

/** The quasiparticles' share of a state: E - B and P + B. */
export function kineticState(
  medium: Medium,
  energy: number,
  p: Symmetric,
  density = 0,
): { energy: number; pressure: Symmetric; mass: number } {
  const bag = medium.bag(energy, density);
  return {
    energy: energy - bag,
    pressure: [p[0] + bag, p[1] + bag, p[2] + bag, p[3], p[4], p[5]],
    mass: medium.mass(energy, density),
  };
}

export async function matchFields(
  device: GPUDevice,
  medium: Medium,
  fields: PhysicalFields,
): Promise<Record<"lambda" | "kappa" | "fugacity", Float32Array>> {
  const n = fields.energyDensity.length;
  const out = { lambda: new Float32Array(n), kappa: new Float32Array(6 * n), fugacity: new Float32Array(n) };
  await matchOnDevice(
    device,
    medium,
    n,
    (i) => kineticState(medium, fields.energyDensity[i], symmetricAt(fields.pressure, n, i), fields.baryonDensity?.[i]),
    (i, lambda, kappa, fugacity) => {
      out.lambda[i] = lambda;
      out.fugacity[i] = fugacity;
      for (let c = 0; c < 6; c++) out.kappa[c * n + i] = kappa[c];
    },
  );
  return out;
}
