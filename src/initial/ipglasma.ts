import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { eventFile, pick } from "../formats/initial-states/events.js";
import type { StressList } from "../formats/initial-states/ipglasma.js";
import { readStressList } from "../formats/initial-states/ipglasma.js";
import { HBARC } from "../kinetic/statistics.js";
import { clamp, range } from "../math/numerics.js";
import type { Symmetric, Vec3 } from "../math/tensor.js";
import { dot, lorentzFactor, solve, stretch, symmetric, toMatrix, vec3 } from "../math/tensor.js";
import type { Medium } from "../medium/medium.js";
import { fromProfile } from "./from-profile.js";
import type { Ingredients, InitialState } from "./initial-state.js";
import { requireFile, usesBaryons, withDefaults } from "./initial-state.js";
import { profileGrid } from "./remap.js";

/** T^{tau tau}; T^{tau i} / T^{tau tau}; the rest-frame P / E; and n gamma / T^{tau tau}. Undefined for an empty cell. */
type CellState = { density: number; momentum: Vec3; pressure: Symmetric; baryons?: number } | undefined;

/**
 * At large gamma a file's digits do not fix the rest-frame stress. Such cells stay out of bounds, and are counted when the
 * device moves them, but cannot swamp their neighbours.
 */
const withinReach = (pressure: number[]): Symmetric => pressure.map((p) => clamp(p, -10, 10)) as Symmetric;

/** E and u, with pi^{mu nu} in fm^-4 about the isotropic pressure `mean`. Each eta index lacks its factor tau. */
function fromFlow(row: Float64Array, tau: number, mean: number): CellState {
  const [, , , E, , ux, uy, ueta] = row;
  const [tt, tx, ty, teta, xx, xy, xeta, yy, yeta, etaeta] =
    row.length < 18 ? new Float64Array(10) : row.subarray(8, 18);
  const u: Vec3 = [ux, uy, tau * ueta];
  const gamma = lorentzFactor(u);
  const density = (E + mean) * gamma * gamma - mean + HBARC * tt;
  if (!(E > 0 && density > 0)) return undefined;
  const shearMomentum = [tx, ty, tau * teta];
  const shear: Symmetric = [xx, yy, tau * tau * etaeta, xy, tau * xeta, tau * yeta];
  return {
    density,
    momentum: vec3((i) => ((E + mean) * gamma * u[i] + HBARC * shearMomentum[i]) / density),
    pressure: withinReach(
      stretch(shear, u, -1 / (gamma * (1 + gamma))).map((pi, n) => (HBARC * pi + (n < 3 ? mean : 0)) / E),
    ),
  };
}

/**
 * T^{mu nu} in GeV/fm^3, in the orthonormal frame. These files hold the mixed components with their signs changed.
 * Landau's condition is T^{tau i} - T^{ij} v_j = E v_i with E = T^{tau tau} - T^{tau i} v_i, solved by iteration.
 */
function fromTensor([, , density, xx, yy, zz, tx, ty, tz, xy, yz, xz]: Float64Array): CellState {
  if (!(density > 0)) return undefined;
  const momentum: Vec3 = [-tx / density, -ty / density, -tz / density];
  const stress = [xx, yy, zz, -xy, -xz, -yz].map((T) => T / density) as Symmetric;
  let v: Vec3 = [0, 0, 0];
  let energy = 1;
  for (let round = 0, change = 1; change > 1e-12 && round < 200; round++) {
    const next = solve(stress.map((T, n) => (n < 3 ? T + energy : T)) as Symmetric, momentum);
    // With no rest frame there is no stress either; the device slows the cell, and it is counted.
    if (!(dot(next, next) < 1 && dot(momentum, next) < 1)) return { density, momentum, pressure: [1, 1, 1, 0, 0, 0] };
    v = next;
    change = Math.abs(1 - dot(momentum, v) - energy);
    energy = 1 - dot(momentum, v);
  }
  const gamma = 1 / Math.sqrt(1 - dot(v, v));
  const u = vec3((i) => gamma * v[i]);
  // T^{ij} = E u u + L P L
  const moving = symmetric((i, j) => toMatrix(stress)[i][j] / energy - u[i] * u[j]);
  return { density, momentum, pressure: withinReach(stretch(moving, u, -1 / (gamma * (1 + gamma)))) };
}

/** At rest and in equilibrium. */
function fromCharges([, , , gluons, quarks, up, down, strange]: Float64Array, tau: number, medium: Medium): CellState {
  const density = (gluons + quarks) / tau;
  if (!(density > 0)) return undefined;
  const baryons = (up + down + strange) / (3 * tau);
  const p = medium.pressure(density, medium.baryons ? baryons : 0) / density;
  return { density, momentum: [0, 0, 0], pressure: [p, p, p, 0, 0, 0], baryons: baryons / density };
}

/** The shear of 18 columns is about E / 3. With a bulk pressure in the 19th, and with no stress at all, the mean is the medium's. */
function cellReader({ form, table }: StressList, tau: number, medium: Medium): (row: Float64Array) => CellState {
  if (form === "tensor") return fromTensor;
  if (form === "charges") return (row) => fromCharges(row, tau, medium);
  if (table.width === 18) return (row) => fromFlow(row, tau, row[3] / 3);
  return (row) => fromFlow(row, tau, medium.pressure(row[3]) + (form === "viscous" ? row[18] : 0));
}

function describeList({ form, table, axes }: StressList, warnings: string[]): string {
  const read = { ideal: 8, charges: 8, viscous: 19, tensor: 12 }[form];
  const isUsed = (column: number): boolean => range(table.rows).some((row) => table.at(row, column) !== 0);
  const dropped = range(table.width).filter((column) => column >= read && isUsed(column));
  if (dropped.length > 0)
    warnings.push(`${table.path}: column ${dropped.map((column) => column + 1).join(", ")} is not used`);
  const content = {
    ideal: "E and the flow, with no stress: it starts in equilibrium",
    viscous:
      table.width === 18
        ? "E, the flow and the shear stress about E/3"
        : "E, the flow, the shear stress, and in column 19 the bulk pressure about P_eq",
    charges: "McDIPPER's tau E of gluons and quarks, and tau n of u, d and s: it starts at rest",
    tensor: "T^{mu nu}, which is Landau matched",
  }[form];
  return `${table.path}: ${axes.map(({ count }) => count).join(" x ")} cells in ${table.width} columns of ${content}`;
}

function stack(fields: Float64Array[]): Float64Array {
  const out = new Float64Array(fields.length * fields[0].length);
  for (const [n, field] of fields.entries()) out.set(field, n * field.length);
  return out;
}

/** IP-Glasma puts the time of its T^{mu nu} in the file's name alone. */
const timeInName = (path: string): number | undefined =>
  Number(/(?:Tmunu|Hydro)-t([\d.]+)-\d+\.\w+(\.gz)?$/.exec(path)?.[1]) || undefined;

export async function ipGlasma(ingredients: Ingredients<InitialSettings<"ipglasma">>): Promise<InitialState> {
  const { settings, config, medium, warnings, notes } = ingredients;
  const { normalization } = withDefaults(settings, { normalization: 1 });
  const { path, event } = eventFile(requireFile(ingredients), settings.event, config.time, warnings);
  pick(new Map([[0, path]]), event, path);
  const list = await readStressList(path, settings.spacing);
  const { table, axes } = list;
  const tau = list.tau ?? (config.time.start === undefined ? timeInName(path) : undefined);
  const start = config.time.start ?? tau;
  if (start === undefined) throw new InputError(`${path}, line 1: the header gives no tau; set time.start`);
  if (tau !== undefined && Math.abs(start / tau - 1) > 1e-4)
    warnings.push(`${path} was written at tau = ${tau} fm, but the run starts from it at time.start = ${start} fm`);
  if (settings.spacing !== undefined && Math.abs(settings.spacing / axes[0].step - 1) > 0.005)
    warnings.push(
      `${path}: gives its own step, ${axes[0].step} fm, so initial.spacing = ${settings.spacing} is not used`,
    );
  notes.push(describeList(list, warnings));

  const cellOf = cellReader(list, tau ?? start, medium);
  const withBaryons = usesBaryons(list.form === "charges", path, ingredients);
  const [density, ...carried] = range(withBaryons ? 11 : 10).map(() => new Float64Array(table.rows));
  const { values, width } = table;
  for (const [row, cell] of list.cells.entries()) {
    const state = cellOf(values.subarray(row * width, (row + 1) * width));
    if (!state) continue;
    const ratios = [
      ...state.momentum,
      ...state.pressure,
      ...(withBaryons ? [(state.baryons ?? 0) / normalization] : []),
    ];
    if (!ratios.every(Number.isFinite)) throw table.errorAt(row, "its numbers are too large to make a stress tensor");
    density[cell] = normalization * state.density;
    for (const [n, ratio] of ratios.entries()) carried[n][cell] = ratio;
  }
  return fromProfile({ ...profileGrid(axes), density, carried }, ingredients, start, (plane) => ({
    energy: plane.density,
    velocity: stack(plane.carried.slice(0, 3)),
    pressureOverEnergy: stack(plane.carried.slice(3, 9)),
    baryons: plane.carried[9]?.map((ratio, n) => ratio * plane.density[n]),
    conserved: true,
  }));
}
