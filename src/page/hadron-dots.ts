// Draws the hadrons in flight over a picture.

import { type Grid, isBoostInvariant } from "../math/grid.js";
import type { Vec3 } from "../math/tensor.js";
import type { Flights } from "./flights.js";

/** (x, y, eta or z) of hadron n at this time of the grid; undefined before it is emitted. */
export function placeAt({ position, momentum }: Flights, n: number, time: number, grid: Grid): Vec3 | undefined {
  const [t, x, y, z] = position.subarray(4 * n, 4 * n + 4);
  const [energy, px, py, pz] = momentum.subarray(4 * n, 4 * n + 4);
  if (grid.coordinates !== "milne") {
    const s = (time - t) / energy;
    return s < 0 ? undefined : [x + s * px, y + s * py, z + s * pz];
  }
  // It has flown by s times its four-momentum, with (t + s E)^2 - (z + s p_z)^2 = tau^2.
  const gap = time * time - (t * t - z * z);
  if (gap < 0) return undefined;
  const half = t * energy - z * pz;
  const s = gap / (half + Math.sqrt(half * half + (energy * energy - pz * pz) * gap));
  return [x + s * px, y + s * py, isBoostInvariant(grid) ? 0 : Math.atanh((z + s * pz) / (t + s * energy))];
}

const COLOURS = { meson: "#ffe9b8", baryon: "#6ee7a0" };
/** A baryon's id has a third quark. */
const isBaryon = (id: number): boolean => Math.floor(Math.abs(id) / 1000) % 10 > 0;
/** In fm: how far back a hadron's trail reaches. */
const TRAIL = 0.35;

/** `project` gives a place's pixels, or undefined where it is not in the picture. */
export function drawHadrons(
  pen: CanvasRenderingContext2D,
  flights: Flights,
  time: number,
  grid: Grid,
  project: (place: Vec3) => number[] | undefined,
): void {
  const paths = { meson: new Path2D(), baryon: new Path2D() };
  for (let n = 0; n < flights.id.length; n++) {
    const now = placeAt(flights, n, time, grid);
    const head = now && project(now);
    if (!head) continue;
    const [x, y] = project(placeAt(flights, n, Math.max(time - TRAIL, 0), grid) ?? now) ?? head;
    const path = paths[isBaryon(flights.id[n]) ? "baryon" : "meson"];
    path.moveTo(x, y);
    path.lineTo(head[0], head[1] + 0.1);
  }
  Object.assign(pen, { lineCap: "round", lineWidth: 1.2, globalAlpha: flights.id.length > 3000 ? 0.45 : 0.8 });
  for (const kind of ["meson", "baryon"] as const) {
    pen.strokeStyle = COLOURS[kind];
    pen.stroke(paths[kind]);
  }
  pen.globalAlpha = 1;
}
