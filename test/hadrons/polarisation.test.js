import { expect, test } from "vitest";
import { polarisationSection } from "../../src/config/polarisation.js";
import { rowLayout, surfaceOf } from "../../src/formats/surface-rows.js";
import { loadGas } from "../../src/hadrons/gas/load-gas.js";
import { integrate } from "../../src/hadrons/gas/surface-integral.js";
import { momentaFor, polarisationIntegral } from "../../src/hadrons/spin/polarisation.js";
import { LAMBDA_MASS, spinSums } from "../../src/hadrons/spin/spin-sums.js";
import { HBARC } from "../../src/kinetic/statistics.js";
import { range, sum } from "../../src/math/numerics.js";
import { prepare } from "../../src/setup/setup.js";
import { fieldsOn, figure, relative, worst } from "../support/data.js";
import { simulate } from "../support/gpu.js";
import { matchingOf, rowsOf, thermal } from "../support/hadrons.js";

const gas = await loadGas({ widths: false });
const CONFORMAL = { eos: "conformal", eta_over_s: 0, degeneracy: 8 };

/** The polarisation of a state that is given by a function of the position. */
async function polarised(grid, stateAt, shear, more = {}) {
  const elements = [];
  const simulation = await simulate(
    { grid, initial: { type: "fields" }, medium: CONFORMAL, polarisation: { shear }, time: { start: 1 }, ...more },
    { fields: fieldsOn(grid, stateAt), onSurface: (part) => elements.push(part) },
  );
  await simulation.run();
  return { elements, simulation, ...(await simulation.polarisation()) };
}

test.each(["none", "isothermal", "fluid"])(
  "on its axis, a rigid rotation gives hbar c omega / 2 T, with shear = %s",
  async (shear) => {
    const omega = [0.02, -0.05, 0.03];
    // d_i u^j = epsilon^{jki} omega^k
    const gradients = [
      [0, 0, 0, 0],
      [0, omega[2], -omega[1], 0],
      [-omega[2], 0, omega[0], 0],
      [omega[1], -omega[0], 0, 0],
    ];
    const layout = rowLayout({ gradients: true });
    const rows = Float32Array.from([...rowsOf([thermal(gas, 0.15, 1)]), ...gradients.flat()]);
    const job = {
      ...matchingOf(gas),
      layout,
      energy: 0,
      settings: polarisationSection.parse({ shear, pt: [0.05, 0.06], rapidity: 0.01 }),
    };
    const surface = surfaceOf(rows, layout);
    const { observables } = await integrate(surface, job, (memory) =>
      polarisationIntegral(surface, job, false, memory),
    );
    // Pauli blocking takes f = 6e-4 off.
    expect(
      worst(
        [observables.P_x, observables.P_y, observables.P_z],
        omega.map((w) => (HBARC * w) / 0.3),
      ),
    ).toBeLessThan(5e-5);
  },
);

test("Bjorken flow has no polarisation", async () => {
  for (const shear of ["isothermal", "fluid"]) {
    const found = await polarised({ cells: [1, 1, 1], spacing: [1, 1, 1] }, () => ({ E: 1 }), shear);
    expect(found.yield).toBeGreaterThan(0);
    expect(Math.hypot(found.P_x, found.P_y, found.P_z, found.P_z_sin2)).toBeLessThan(1e-6);
  }
});

const GRID = { cells: [22, 22, 15], spacing: [0.5, 0.5, 0.5] };
const twisted = (side) => (x, y, eta) => {
  const E = 1.5 * Math.exp(-((side * x - 0.5 * eta) ** 2 / 1.5 + (y - 0.2 * side * x) ** 2 / 3 + (eta * eta) / 1.2));
  return { E: E > 1e-4 ? E : 0, u: [side * 0.1 * y, 0.1 * eta, 0.15 * side * x] };
};

/** The formula with its epsilon tensor, in float64 and in the lab's Cartesian frame. */
function slowPolarisation({ elements }, shear, momenta) {
  const g = [1, -1, -1, -1];
  const lower = (v) => v.map((x, mu) => g[mu] * x);
  const dot4 = (a, b) => sum(a.map((x, mu) => g[mu] * x * b[mu]));
  const orders = range(256)
    .map((n) => range(4).map((k) => (n >> (2 * k)) & 3))
    .filter((order) => new Set(order).size === 4);
  const signs = orders.map((order) => (-1) ** sum(order.map((a, i) => order.slice(i).filter((b) => b < a).length)));
  const totals = momenta.map(() => ({ weight: 0, spin: [0, 0, 0, 0] }));
  for (const e of elements)
    for (const n of e.energyDensity.keys()) {
      const [tau, , , eta] = e.position.subarray(4 * n);
      const toLab = ([t, x, y, z]) => [
        t * Math.cosh(eta) + z * Math.sinh(eta),
        x,
        y,
        t * Math.sinh(eta) + z * Math.cosh(eta),
      ];
      const own = [...e.velocity.subarray(3 * n, 3 * n + 3)];
      const gamma = Math.hypot(1, ...own);
      const u = toLab([gamma, ...own]);
      const T = e.temperature[n];
      // d beta^nu along each axis of the element's frame; along eta that frame is itself boosted.
      const along = range(4).map((mu) => {
        const [ux, uy, uz, dT] = e.gradients.subarray(16 * n + 4 * mu);
        const du = toLab([(own[0] * ux + own[1] * uy + own[2] * uz) / gamma, ux, uy, uz]);
        const turn = mu === 3 ? [u[3] / tau, 0, 0, u[0] / tau] : [0, 0, 0, 0];
        return lower(du.map((x, nu) => (HBARC * (x + turn[nu] - (shear === "isothermal" ? 0 : (u[nu] * dT) / T))) / T));
      });
      const d = range(4).map((mu) => range(4).map((nu) => lower(toLab(lower(along.map((row) => row[nu]))))[mu]));
      const normal = toLab(lower([...e.normal.subarray(4 * n, 4 * n + 3), e.normal[4 * n + 3] / tau]));
      for (const [i, { pt, phi, y }] of momenta.entries()) {
        const mt = Math.hypot(pt, LAMBDA_MASS);
        const p = [mt * Math.cosh(y), pt * Math.cos(phi), pt * Math.sin(phi), mt * Math.sinh(y)];
        const f = 1 / (Math.exp(dot4(p, u) / T) + 1);
        const t = shear === "fluid" ? u : [1, 0, 0, 0];
        const across = shear === "fluid" ? p.map((x, mu) => x - dot4(p, u) * u[mu]) : p;
        const v = range(4).map((sigma) => sum(across.map((x, l) => 0.5 * (d[sigma][l] + d[l][sigma]) * x)));
        const weight = dot4(p, normal) * f;
        totals[i].weight += weight;
        for (const [k, [mu, rho, sigma, last]] of orders.entries()) {
          const tensor = -0.5 * (d[rho][sigma] - d[sigma][rho]) + (2 * g[rho] * t[rho] * v[sigma]) / dot4(p, t);
          totals[i].spin[mu] -= (weight * (1 - f) * signs[k] * g[last] * p[last] * tensor) / (4 * LAMBDA_MASS);
        }
      }
    }
  return totals;
}

test("a mirrored event has the mirrored axial vector, and a float64 twin agrees on its surface", async () => {
  const [event, mirrored] = [await polarised(GRID, twisted(1), "fluid"), await polarised(GRID, twisted(-1), "fluid")];
  const size = Math.hypot(event.P_x, event.P_y, event.P_z);
  expect(Math.min(Math.abs(event.P_x), Math.abs(event.P_y), Math.abs(event.P_z))).toBeGreaterThan(1e-4);
  expect(worst([mirrored.P_x, -mirrored.P_y, -mirrored.P_z], [event.P_x, event.P_y, event.P_z]) / size).toBeLessThan(
    2e-3,
  );
  // The vorticity at the start is mostly along -y, and so is the angular momentum.
  expect([event.P_y < 0, event.P_H_Lambda > 0]).toEqual([true, true]);

  const layout = rowLayout({ gradients: true });
  const { medium, grid } = await prepare(event.simulation.config, "test", { fields: fieldsOn(GRID, twisted(1)) });
  const parts = event.elements.map((e) =>
    Float32Array.from(
      range(e.energyDensity.length).flatMap((n) =>
        [e.position, e.normal, e.velocity, e.energyDensity, e.pressure, e.gradients].flatMap((column) => {
          const width = column.length / e.energyDensity.length;
          return [...column.subarray(width * n, width * (n + 1))];
        }),
      ),
    ),
  );
  const matching = { ...matchingOf(gas, { grid }), medium, layout, energy: 0 };
  for (const shear of ["isothermal", "fluid"]) {
    const settings = polarisationSection.parse({ shear });
    const momenta = momentaFor(settings, grid);
    const surface = surfaceOf(Float32Array.from(parts.flatMap((rows) => [...rows])), layout);
    const sums = await integrate(surface, matching, (memory) =>
      spinSums(surface.count, { ...matching, settings }, momenta, memory),
    );
    const chosen = [1, 40, 92, 151];
    const slow = slowPolarisation(
      event,
      shear,
      chosen.map((n) => momenta[n]),
    );
    for (const [i, { weight, spin }] of slow.entries()) {
      expect(relative(sums[0][chosen[i]].weight, weight)).toBeLessThan(1e-3);
      expect(figure("spin against its twin", worst(sums[0][chosen[i]].spin, spin) / Math.hypot(...spin))).toBeLessThan(
        1e-3,
      );
    }
  }
});

test("the surface's gradients are those of Gubser flow", async () => {
  const elements = [];
  const config = {
    initial: { type: "gubser" },
    grid: { cells: [100, 100, 1], spacing: [0.08, 0.08, 1] },
    medium: CONFORMAL,
    polarisation: {},
    time: { start: 1, end: 1.5 },
  };
  const { temperature } = await (await simulate(config)).snapshot();
  const simulation = await simulate(
    { ...config, freezeout: { temperature: 0.6 * Math.max(...temperature) } },
    { onSurface: (part) => elements.push(part) },
  );
  await simulation.run();
  const flow = (tau, x, y) =>
    (2 * tau * x) / Math.sqrt(1 + 2 * (tau * tau + x * x + y * y) + (tau * tau - x * x - y * y) ** 2);
  const errors = elements.flatMap(({ position, gradients, temperature: own }) =>
    range(own.length).flatMap((n) => {
      const at = [...position.subarray(4 * n, 4 * n + 3)];
      return range(3).map((mu) =>
        Math.abs(gradients[16 * n + 4 * mu] - (flow(...at.with(mu, at[mu] + 1e-4)) - flow(...at)) / 1e-4),
      );
    }),
  );
  expect(errors.length).toBeGreaterThan(1000);
  expect(sum(errors) / errors.length).toBeLessThan(0.02);
});
