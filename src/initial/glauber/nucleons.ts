// The nucleons of one nucleus, drawn at random. Positions are x, y, z of each in turn.

import { range, sum } from "../../math/numerics.js";
import type { Random } from "../../math/random.js";
import { vec3 } from "../../math/tensor.js";
import type { Nucleus } from "./nucleus.js";
import { extentOf, greatestRadius, surfaceRadius, woodsSaxon } from "./nucleus.js";

/** Hulthen's deuteron has u(r) = e^(-alpha r) - e^(-beta r), in 1/fm. */
const HULTHEN = { alpha: 0.228, beta: 1.18 };
/** Directions tried for a nucleon that is too near another. */
const PLACEMENTS = 200;

function place(positions: Float64Array, n: number, r: number, cosine: number, phi: number): void {
  const across = r * Math.sqrt(1 - cosine * cosine);
  positions[3 * n] = across * Math.cos(phi);
  positions[3 * n + 1] = across * Math.sin(phi);
  positions[3 * n + 2] = r * cosine;
}

function deuteron(random: Random): Float64Array {
  const { alpha, beta } = HULTHEN;
  for (;;) {
    const r = -Math.log(random.uniform()) / (2 * alpha);
    if (random.uniform() < Math.expm1((alpha - beta) * r) ** 2) return Float64Array.of(0, 0, r / 2, 0, 0, -r / 2);
  }
}

function gaussianNucleons({ nucleons, rms = 0 }: Nucleus, random: Random): Float64Array {
  // Moving the centre of A nucleons to 0 takes 1 / A of their variance.
  const drawn = range(3 * nucleons).map(() => (rms / Math.sqrt(3 - 3 / nucleons)) * random.normal());
  const centre = vec3((axis) => sum(drawn.filter((_, n) => n % 3 === axis)) / nucleons);
  return Float64Array.from(drawn, (x, n) => x - centre[n % 3]);
}

function independentNucleons(nucleus: Nucleus, random: Random): Float64Array {
  const positions = new Float64Array(3 * nucleus.nucleons);
  const extent = extentOf(nucleus);
  const outermost = greatestRadius(nucleus);
  // Most points fall far outside, where a bound on the density settles it without a root or an exponential.
  const bounds = range(64).map(
    (shell) => 1 / (1 + Math.exp((extent * Math.cbrt(shell / 64) - outermost) / nucleus.skin)),
  );
  for (let n = 0; n < nucleus.nucleons; ) {
    const volume = random.uniform();
    const cosine = random.uniform(-1, 1);
    // Only a triaxial density needs the azimuth to judge a point.
    const phi = nucleus.gamma ? random.uniform(0, 2 * Math.PI) : 0;
    const chance = random.uniform();
    if (chance > bounds[Math.floor(64 * volume)]) continue;
    const r = extent * Math.cbrt(volume);
    if (chance > woodsSaxon(nucleus, r, surfaceRadius(nucleus, cosine, phi))) continue;
    place(positions, n++, r, cosine, nucleus.gamma ? phi : random.uniform(0, 2 * Math.PI));
  }
  return positions;
}

/**
 * Keeps nucleons `distance` apart, from the centre outward. One that is too near keeps its radius and gets another
 * direction, so the radial density stays exactly what it was.
 */
function separated(nucleus: Nucleus, given: Float64Array, distance: number, random: Random): Float64Array {
  const unsorted = new Float64Array(nucleus.nucleons);
  for (let n = 0; n < unsorted.length; n++)
    unsorted[n] = Math.sqrt(given[3 * n] ** 2 + given[3 * n + 1] ** 2 + given[3 * n + 2] ** 2);
  const order = range(nucleus.nucleons).sort((a, b) => unsorted[a] - unsorted[b]);
  const radii = unsorted.toSorted();
  const positions = new Float64Array(given.length);
  const isFree = (n: number): boolean => {
    for (let m = n - 1; m >= 0 && radii[n] - radii[m] < distance; m--) {
      const dx = positions[3 * n] - positions[3 * m];
      const dy = positions[3 * n + 1] - positions[3 * m + 1];
      const dz = positions[3 * n + 2] - positions[3 * m + 2];
      if (dx * dx + dy * dy + dz * dz < distance * distance) return false;
    }
    return true;
  };
  const outermost = greatestRadius(nucleus);
  const round = outermost === nucleus.radius;
  for (let n = 0; n < order.length; n++) {
    const r = radii[n];
    for (let k = 0; k < 3; k++) positions[3 * n + k] = given[3 * order[n] + k];
    // Two nucleons near the very centre cannot be parted; the later then stays where it was last put.
    for (let tries = 0; tries < PLACEMENTS && !isFree(n); tries++) {
      const cosine = random.uniform(-1, 1);
      const phi = random.uniform(0, 2 * Math.PI);
      if (
        round ||
        random.uniform() * woodsSaxon(nucleus, r, outermost) <
          woodsSaxon(nucleus, r, surfaceRadius(nucleus, cosine, phi))
      )
        place(positions, n, r, cosine, phi);
    }
  }
  return positions;
}

function inOwnFrame(nucleus: Nucleus, leastDistance: number, random: Random): Float64Array {
  const { model, nucleons } = nucleus;
  if (model === "hulthen") return deuteron(random);
  if (model === "gaussian") return gaussianNucleons(nucleus, random);
  if (typeof model === "object") {
    const first = 3 * nucleons * Math.floor(random.uniform(0, model.positions.length / (3 * nucleons)));
    return model.positions.slice(first, first + 3 * nucleons);
  }
  const positions = independentNucleons(nucleus, random);
  return leastDistance > 0 ? separated(nucleus, positions, leastDistance, random) : positions;
}

function rotate(positions: Float64Array, from: number, to: number, angle: number): void {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  for (let at = 0; at < positions.length; at += 3) {
    const along = positions[at + from];
    positions[at + from] = along * cos - positions[at + to] * sin;
    positions[at + to] = along * sin + positions[at + to] * cos;
  }
}

/** The nucleus is turned at random, by three Euler angles; one with an axis of symmetry needs only two. */
export function sampleNucleons(nucleus: Nucleus, leastDistance: number, random: Random): Float64Array {
  if (nucleus.model === "point") return new Float64Array(3);
  const tilt = Math.acos(random.uniform(-1, 1));
  const azimuth = random.uniform(0, 2 * Math.PI);
  const positions = inOwnFrame(nucleus, leastDistance, random);
  if (nucleus.gamma || typeof nucleus.model === "object") rotate(positions, 0, 1, random.uniform(0, 2 * Math.PI));
  rotate(positions, 2, 0, tilt);
  rotate(positions, 0, 1, azimuth);
  return positions;
}

export function turnedAtRandom(given: Float64Array, random: Random): Float64Array {
  const positions = given.slice();
  rotate(positions, 0, 1, random.uniform(0, 2 * Math.PI));
  rotate(positions, 2, 0, Math.acos(random.uniform(-1, 1)));
  rotate(positions, 0, 1, random.uniform(0, 2 * Math.PI));
  return positions;
}
