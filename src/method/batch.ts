import { InputError } from "../errors.js";
import { type Gas, rankFour } from "../kinetic/moments.js";
import { compose, isPositive, symmetricAt, vec3 } from "../math/tensor.js";
import { type KineticState, type MovingDistribution, matchOnDevice, momentsOnDevice } from "./kinetic-kernels.js";
import type { Species } from "./taylor-buffers.js";

/** Arrays over n cells. A field of c components has the shape (c, n). */
export interface MomentsBatch {
  energyDensity: Float64Array;
  /** The rest-frame xx, yy, zz, xy, xz, yz. */
  pressure: Float64Array;
  /** Largest first. */
  principalPressures: Float64Array;
  /** The 15 components xxxx, xxxy, ... zzzz, in alphabetical order. */
  F: Float64Array;
  /** T^{mu nu}: tt, tx, ty, tz, xx, yy, zz, xy, xz, yz. */
  energyMomentum: Float64Array;
}

export interface DistributionBatch {
  lambda: Float64Array;
  kappa: Float64Array;
  /** Above 1 where the matching has no solution. */
  fugacity: Float64Array;
}

const speciesOf = (gas: Gas): Species => ({
  degeneracy: gas.degeneracy,
  statistics: gas.statistics ?? "boltzmann",
  massless: gas.mass === 0,
});

function checkShape(name: string, field: ArrayLike<number> | undefined, components: number, cells: number): void {
  if (field && field.length !== components * cells) {
    throw new InputError(`${name} has ${field.length} values; ${cells} cells need ${components * cells}`);
  }
}

function scatter(field: Float64Array, i: number, values: number[]): void {
  for (let c = 0, cells = field.length / values.length; c < values.length; c++) field[c * cells + i] = values[c];
}

/** The moments of many distributions, by diagonalisation and Taylor tables on the device. */
export async function momentsBatch(
  device: GPUDevice,
  cells: { lambda: ArrayLike<number>; kappa: ArrayLike<number>; velocity?: ArrayLike<number> },
  gas: Gas,
): Promise<MomentsBatch> {
  const n = cells.lambda.length;
  checkShape("kappa", cells.kappa, 6, n);
  checkShape("velocity", cells.velocity, 3, n);
  const field = (components: number): Float64Array => new Float64Array(components * n);
  const out = {
    energyDensity: field(1),
    pressure: field(6),
    principalPressures: field(3),
    F: field(15),
    energyMomentum: field(10),
  };
  const given = (i: number): MovingDistribution => {
    const lambda = cells.lambda[i];
    const kappa = symmetricAt(cells.kappa, n, i);
    if (!(lambda > 0 && isPositive(kappa)))
      throw new InputError(`cell ${i} needs lambda > 0 and a positive kappa, not ${lambda} and [${kappa}]`);
    return { lambda, kappa, mass: gas.mass, u: vec3((k) => cells.velocity?.[k * n + i] ?? 0) };
  };
  await momentsOnDevice(device, speciesOf(gas), n, given, (i, m) => {
    out.energyDensity[i] = m.energy;
    scatter(out.pressure, i, compose(m.pressures, m.axes));
    scatter(out.principalPressures, i, m.pressures);
    scatter(out.F, i, Object.values(rankFour(m.f, m.axes)));
    scatter(out.energyMomentum, i, m.energyMomentum);
  });
  return out;
}

/** The distributions with these energy densities and rest-frame pressures, found on the device. */
export async function matchBatch(
  device: GPUDevice,
  cells: { energyDensity: ArrayLike<number>; pressure: ArrayLike<number> },
  gas: Gas,
): Promise<DistributionBatch> {
  const n = cells.energyDensity.length;
  checkShape("pressure", cells.pressure, 6, n);
  const out = { lambda: new Float64Array(n), kappa: new Float64Array(6 * n), fugacity: new Float64Array(n) };
  const given = (i: number): KineticState => {
    const energy = cells.energyDensity[i];
    const pressure = symmetricAt(cells.pressure, n, i);
    if (!(isPositive(pressure) && pressure[0] + pressure[1] + pressure[2] <= 1.0001 * energy)) {
      throw new InputError(
        `cell ${i} needs a positive pressure tensor with a trace of at most E, not [${pressure}] at E = ${energy}`,
      );
    }
    return { energy, pressure, mass: gas.mass };
  };
  await matchOnDevice(device, speciesOf(gas), n, given, (i, lambda, kappa, fugacity) => {
    out.lambda[i] = lambda;
    out.fugacity[i] = fugacity;
    scatter(out.kappa, i, kappa);
  });
  return out;
}
