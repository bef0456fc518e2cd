import { readFileSync } from "node:fs";
import { expect } from "vitest";
import { dot, energyMomentum } from "./matrices.js";

/** Elements as objects, from the arrays of surface.h5 or of onSurface. */
export function elementsOf(arrays) {
  const row = (name, width, n) => Array.from(arrays[name].subarray(width * n, width * (n + 1)));
  return Array.from(arrays.energyDensity ?? arrays.energy_density, (E, n) => ({
    E,
    T: arrays.temperature?.[n],
    at: row("position", 4, n),
    normal: row("normal", 4, n),
    u: row("velocity", 3, n),
    P: row("pressure", 6, n),
  }));
}

/** dSigma_mu in the orthonormal Milne frame. */
export const orthonormal = ({ normal, at }) => normal.with(3, normal[3] / at[0]);
export const volumeOf = (element) => dot(orthonormal(element), [Math.hypot(1, ...element.u), ...element.u]);
/** T^{mu nu} dSigma_nu in the local orthonormal frame. */
export const fluxOf = (element) => energyMomentum(element).map((row) => dot(row, orthonormal(element)));

/** Reads either foreign form into one: the orthonormal u^mu and pi^{mu nu}, u.dSigma, and thermodynamics in powers of fm. */
export function readForeign(path, format) {
  const bytes = readFileSync(path);
  if (format === "music") {
    const all = new Float32Array(bytes.buffer.slice(bytes.byteOffset, bytes.byteOffset + bytes.length));
    expect(all.length % 34).toBe(0);
    return Array.from({ length: all.length / 34 }, (_, n) => {
      const c = Array.from(all.subarray(34 * n, 34 * n + 34));
      const shear = [
        [18, 19, 20, 21],
        [19, 22, 23, 24],
        [20, 23, 25, 26],
        [21, 24, 26, 27],
      ].map((row) => row.map((k) => c[k]));
      return {
        u: c.slice(8, 12),
        shear,
        volume: c[0] * (c[8] * c[4] + c[9] * c[5] + c[10] * c[6]) + c[11] * c[7],
        E: c[12],
        T: c[13],
        P: c[17] * c[13] - c[12],
        bulk: c[28],
      };
    });
  }
  return bytes
    .toString()
    .trim()
    .split("\n")
    .map((line) => {
      const c = line.trim().split(/\s+/).map(Number);
      expect(c).toHaveLength(20);
      const [tau, ux, uy, uz] = [c[0], c[8], c[9], c[0] * c[10]];
      const gamma = Math.hypot(1, ux, uy, uz);
      const [xx, xy, xz, yy, yz] = [c[14], c[15], tau * c[16], c[17], tau * c[18]];
      // The form stores five components; the rest follow from tracelessness and orthogonality, as iS3D takes them.
      const zz =
        (xx * (ux * ux - gamma * gamma) +
          yy * (uy * uy - gamma * gamma) +
          2 * (xy * ux * uy + xz * ux * uz + yz * uy * uz)) /
        (gamma * gamma - uz * uz);
      const space = [
        [xx, xy, xz],
        [xy, yy, yz],
        [xz, yz, zz],
      ];
      const mixed = space.map((row) => dot(row, [ux, uy, uz]) / gamma);
      const shear = [[dot(mixed, [ux, uy, uz]) / gamma, ...mixed], ...space.map((row, i) => [mixed[i], ...row])];
      return {
        u: [gamma, ux, uy, uz],
        shear,
        volume: dot(c.slice(4, 8), [gamma, c[8], c[9], c[10]]),
        E: c[11],
        T: c[12],
        P: c[13],
        bulk: c[19],
      };
    });
}

/** u.u = 1, and a shear tensor that is traceless and orthogonal to u. */
export function expectConsistent(elements, tolerance) {
  expect(elements.length).toBeGreaterThan(100);
  const violations = elements.flatMap(({ u, shear, E }) => {
    const lowered = u.map((x, mu) => (mu === 0 ? x : -x));
    return [
      dot(u, lowered) - 1,
      (shear[0][0] - shear[1][1] - shear[2][2] - shear[3][3]) / E,
      ...shear.map((row) => dot(row, lowered) / E),
    ];
  });
  expect(violations.reduce((most, x) => Math.max(most, Math.abs(x)), 0)).toBeLessThan(tolerance);
}

/** Plain rows as columns. */
export function columnsOf(rows) {
  const column = (start, width) => rows.filter((_, at) => at % 18 >= start && at % 18 < start + width);
  return {
    position: column(0, 4),
    normal: column(4, 4),
    velocity: column(8, 3),
    energyDensity: column(11, 1),
    pressure: column(12, 6),
  };
}
