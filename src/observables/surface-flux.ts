import type { SurfaceRows } from "../formats/surface-rows.js";
import { ELEMENT } from "../formats/surface-rows.js";
import type { Grid } from "../math/grid.js";

/** A four-momentum (E, p_x, p_y, p_z). */
export type FourMomentum = [number, number, number, number];

/** u.dSigma of row `n`. */
export function elementVolume(rows: SurfaceRows, n: number, milne: boolean): number {
  const at = n * ELEMENT.width;
  const u = at + ELEMENT.velocity;
  const normal = at + ELEMENT.normal;
  const gamma = Math.sqrt(1 + rows[u] ** 2 + rows[u + 1] ** 2 + rows[u + 2] ** 2);
  const tau = milne ? rows[at + ELEMENT.position] : 1;
  return (
    gamma * rows[normal] +
    rows[u] * rows[normal + 1] +
    rows[u + 1] * rows[normal + 2] +
    (rows[u + 2] * rows[normal + 3]) / tau
  );
}

/** The rapidity of an element's orthonormal frame. A boost-invariant surface is counted in that frame itself. */
export const frameRapidity = (rows: SurfaceRows, n: number, grid: Grid): number =>
  grid.coordinates === "milne" && grid.cells[2] > 1 ? rows[n * ELEMENT.width + ELEMENT.position + 3] : 0;

/** Adds T^{mu nu} dSigma_nu of these elements, in the lab frame, to `total`. */
export function addSurfaceFlux(total: FourMomentum, rows: SurfaceRows, grid: Grid): void {
  const milne = grid.coordinates === "milne";
  for (let n = 0, at = 0; at < rows.length; n++, at += ELEMENT.width) {
    const ux = rows[at + ELEMENT.velocity];
    const uy = rows[at + ELEMENT.velocity + 1];
    const uz = rows[at + ELEMENT.velocity + 2];
    const gamma = Math.sqrt(1 + ux * ux + uy * uy + uz * uz);

    // In the rest frame the flux is (E dSigma_0, P^ij dSigma_j).
    const normal = at + ELEMENT.normal;
    const volume = elementVolume(rows, n, milne);
    const lean = (rows[normal] + volume) / (1 + gamma);
    const nx = rows[normal + 1] + lean * ux;
    const ny = rows[normal + 2] + lean * uy;
    const nz = rows[normal + 3] / (milne ? rows[at + ELEMENT.position] : 1) + lean * uz;
    const P = at + ELEMENT.pressure;
    const energy = rows[at + ELEMENT.energy] * volume;
    const px = rows[P] * nx + rows[P + 3] * ny + rows[P + 4] * nz;
    const py = rows[P + 3] * nx + rows[P + 1] * ny + rows[P + 5] * nz;
    const pz = rows[P + 4] * nx + rows[P + 5] * ny + rows[P + 2] * nz;

    const along = ux * px + uy * py + uz * pz;
    const push = energy + along / (1 + gamma);
    addBoosted(
      total,
      gamma * energy + along,
      px + push * ux,
      py + push * uy,
      pz + push * uz,
      frameRapidity(rows, n, grid),
    );
  }
}

/** Adds a four-momentum that is given in a frame of this rapidity. */
export function addBoosted(
  total: FourMomentum,
  energy: number,
  px: number,
  py: number,
  pz: number,
  rapidity: number,
): void {
  const up = rapidity === 0 ? 1 : Math.exp(rapidity);
  const plus = (up * (energy + pz)) / 2;
  const minus = (energy - pz) / (2 * up);
  total[0] += plus + minus;
  total[1] += px;
  total[2] += py;
  total[3] += plus - minus;
}
