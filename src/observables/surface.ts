import type { RowLayout } from "../formats/surface-rows.js";
import { ELEMENT, GRADIENT_FLOATS } from "../formats/surface-rows.js";
import type { Symmetric } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import { matchOnDevice } from "../method/kinetic-kernels.js";
import { kineticState } from "./snapshot.js";

/** n elements of the freeze-out surface; a quantity of c components has the shape (n, c). */
export interface SurfaceElements {
  /** tau, x, y, eta */
  position: Float32Array;
  /** The covariant dSigma_mu, with the Jacobian. */
  normal: Float32Array;
  velocity: Float32Array;
  energyDensity: Float32Array;
  temperature: Float32Array;
  pressure: Float32Array;
  /** Only with baryons. */
  baryonDensity?: Float32Array;
  /** Only with [polarisation]: 16 for each, d_mu (u^x, u^y, u^z, T) in turn for mu = time, x, y and z. */
  gradients?: Float32Array;
}

export interface SurfaceDistribution {
  lambda: Float32Array;
  kappa: Float32Array;
  fugacity: Float32Array;
  /** With baryons, hadrons have the factor exp(a_B B + a_S S + a_Q Q). These are the three a of each element. */
  potentials?: Float32Array;
}

/** A fugacity above this marks a state that the matching cannot reach. */
export const UNMATCHED = 1.001;

export function toElements(rows: Float32Array, medium: Medium, layout: RowLayout): SurfaceElements {
  const count = rows.length / layout.width;
  const columns = (start: number, width: number): Float32Array => {
    const out = new Float32Array(count * width);
    for (let n = 0; n < count; n++)
      for (let k = 0; k < width; k++) out[n * width + k] = rows[n * layout.width + start + k];
    return out;
  };
  const energyDensity = columns(ELEMENT.energy, 1);
  const baryonDensity = layout.baryons ? columns(layout.baryons, 1) : undefined;
  return {
    position: columns(ELEMENT.position, 4),
    normal: columns(ELEMENT.normal, 4),
    velocity: columns(ELEMENT.velocity, 3),
    energyDensity,
    temperature: energyDensity.map((E, n) => medium.temperature(E, baryonDensity?.[n])),
    pressure: columns(ELEMENT.pressure, 6),
    ...(baryonDensity && { baryonDensity }),
    ...(layout.gradients && { gradients: columns(layout.gradients, GRADIENT_FLOATS) }),
  };
}

export const tensorAt = (field: Float32Array, n: number): Symmetric => [
  field[6 * n],
  field[6 * n + 1],
  field[6 * n + 2],
  field[6 * n + 3],
  field[6 * n + 4],
  field[6 * n + 5],
];

/** The medium's own distribution in each element. */
export async function matchElements(
  device: GPUDevice,
  medium: Medium,
  elements: SurfaceElements,
): Promise<SurfaceDistribution> {
  const count = elements.energyDensity.length;
  const out = {
    lambda: new Float32Array(count),
    kappa: new Float32Array(6 * count),
    fugacity: new Float32Array(count),
  };
  await matchOnDevice(
    device,
    medium,
    count,
    (n) => kineticState(medium, elements.energyDensity[n], tensorAt(elements.pressure, n), elements.baryonDensity?.[n]),
    (n, lambda, kappa, fugacity) => {
      out.lambda[n] = lambda;
      out.fugacity[n] = fugacity;
      out.kappa.set(kappa, 6 * n);
    },
  );
  return out;
}
