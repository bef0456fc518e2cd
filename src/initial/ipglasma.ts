import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { eventFiles, pick } from "../formats/events.js";
import { IPGLASMA_COLUMNS, readIpGlasma } from "../formats/ipglasma.js";
import { HBARC } from "../kinetic/statistics.js";
import { clamp, range } from "../math/numerics.js";
import { lorentzFactor, type Symmetric, stretch, type Vec3 } from "../math/tensor.js";
import { fromProfile } from "./from-profile.js";
import { type Ingredients, type InitialState, requireFile } from "./initial-state.js";

/** T^{tau tau}, then T^{tau i} / T^{tau tau} and the rest-frame P / E, from a row of the file. */
function cellOf(row: Float64Array, tau: number): number[] {
  const [, , , E, , ux, uy, ueta, tt, tx, ty, teta, xx, xy, xeta, yy, yeta, etaeta] = row;
  const u: Vec3 = [ux, uy, tau * ueta];
  const gamma = lorentzFactor(u);
  const density = E * ((4 / 3) * gamma * gamma - 1 / 3) + HBARC * tt;
  if (!(E > 0 && density > 0)) return [0];
  const momentum = [tx, ty, tau * teta].map((shear, i) => ((4 / 3) * E * gamma * u[i] + HBARC * shear) / density);
  const shear: Symmetric = [xx, yy, tau * tau * etaeta, xy, tau * xeta, tau * yeta];
  // At large gamma the file's digits do not fix the rest-frame stress. Such cells stay out of bounds, and are counted
  // when the device moves them, but cannot swamp their neighbours.
  const pressure = stretch(shear, u, -1 / (gamma * (1 + gamma))).map((pi, n) =>
    clamp((HBARC * pi) / E + (n < 3 ? 1 / 3 : 0), -10, 10),
  );
  return [density, ...momentum, ...pressure];
}

function stack(fields: Float64Array[]): Float64Array {
  const out = new Float64Array(fields.length * fields[0].length);
  for (const [n, field] of fields.entries()) out.set(field, n * field.length);
  return out;
}

export async function ipGlasma(ingredients: Ingredients<InitialSettings<"ipglasma">>): Promise<InitialState> {
  const initial = ingredients.settings;
  const { time } = ingredients.config;
  initial.normalization ??= 1;
  const folder = eventFiles(requireFile(ingredients));
  const path = pick(folder ?? new Map([[0, requireFile(ingredients)]]), initial.event, requireFile(ingredients));
  const { cells, spacing, origin, tau, rows } = await readIpGlasma(path);
  const start = time.start ?? tau;
  if (start === undefined) throw new InputError(`${path}, line 1: the header gives no tau; set time.start`);
  if (tau !== undefined && Math.abs(start / tau - 1) > 1e-4) {
    ingredients.warnings.push(
      `${path} was written at tau = ${tau} fm, but the run starts from it at time.start = ${start} fm`,
    );
  }

  const count = rows.length / IPGLASMA_COLUMNS;
  const [density, ...carried] = range(10).map(() => new Float64Array(count));
  for (let i = 0; i < count; i++) {
    const [energy, ...ratios] = cellOf(rows.subarray(i * IPGLASMA_COLUMNS, (i + 1) * IPGLASMA_COLUMNS), tau ?? start);
    density[i] = initial.normalization * energy;
    for (const [n, ratio] of ratios.entries()) carried[n][i] = ratio;
  }
  return fromProfile({ cells, spacing, origin, density, carried }, ingredients, start, (plane) => ({
    energy: plane.density,
    velocity: stack(plane.carried.slice(0, 3)),
    pressureOverEnergy: stack(plane.carried.slice(3)),
    conserved: true,
  }));
}
