// The freeze-out surfaces of MUSIC, VAH and vHLLE.

import { InputError } from "../../errors.js";
import { HBARC } from "../../kinetic/statistics.js";
import { range } from "../../math/numerics.js";
import { lorentzFactor, type Symmetric, stretch, type Vec3 } from "../../math/tensor.js";
import { readBytes, readHead } from "../files/bytes.js";
import { NumberTable, readNumberTable } from "../tables/number-table.js";
import { encodingOf } from "../tables/text.js";

/** An element as surface.h5 has it, in GeV and fm. vHLLE gives T and mu_B in place of E, P and n. */
export interface ForeignElement {
  position: number[];
  normal: number[];
  u: Vec3;
  temperature: number;
  /** The rest-frame P^ij less the equilibrium pressure. */
  stress: Symmetric;
  energy?: number;
  pressure?: number;
  density?: number;
  potential?: number;
}

interface SurfaceForm {
  name: string;
  /** Whether a row can be of this form. */
  fits(row: Float64Array): boolean;
  element(row: Float64Array): ForeignElement;
}

/** From the spatial pi^{ij} of a moving fluid, in the orthonormal frame. */
function atRest(shear: number[], u: Vec3, bulk: number): Symmetric {
  const gamma = lorentzFactor(u);
  return stretch(shear as Symmetric, u, -1 / (gamma * (1 + gamma))).map(
    (pi, n) => pi + (n < 3 ? bulk : 0),
  ) as Symmetric;
}

const isVelocity = ([gamma, ...u]: Float64Array): boolean => Math.abs(gamma / lorentzFactor(u as Vec3) - 1) < 0.02;
const isTemperature = (T: number): boolean => T > 0 && T < 0.5;
const isPressure = (P: number, E: number): boolean => P > -1e-3 * E - 1e-6 && P < 0.5 * E + 1e-6;

/** The text form may end after the shear stress, or after the bulk pressure. */
const MUSIC: SurfaceForm = {
  name: "MUSIC",
  fits: (row) =>
    row.length >= 28 &&
    isVelocity(row.subarray(8, 12)) &&
    isTemperature(HBARC * row[13]) &&
    row[17] > 0 &&
    isPressure(row[17] * row[13] - row[12], row[12]),
  element(row) {
    const u = [...row.subarray(9, 12)] as Vec3;
    const [xx, xy, xz, yy, yz, zz, bulk = 0] = row.subarray(22, 29).map((x) => HBARC * x);
    return {
      position: [...row.subarray(0, 4)],
      normal: [...row.subarray(4, 8)].map((n) => row[0] * n),
      u,
      temperature: HBARC * row[13],
      stress: atRest([xx, yy, zz, xy, xz, yz], u, bulk),
      energy: HBARC * row[12],
      pressure: HBARC * (row[17] * row[13] - row[12]),
      density: row[29] ?? 0,
    };
  },
};

const VAH: SurfaceForm = {
  name: "VAH",
  fits: (row) => row.length === 20 && isTemperature(HBARC * row[12]) && isPressure(row[13], row[11]),
  element(row) {
    const tau = row[0];
    const u: Vec3 = [row[8], row[9], tau * row[10]];
    const [energy, temperature, pressure, xx, xy, xeta, yy, yeta, bulk] = row.subarray(11).map((x) => HBARC * x);
    const withZz = (zz: number, trace = 0): Symmetric => atRest([xx, yy, zz, xy, tau * xeta, tau * yeta], u, trace);
    // The shear stress has no trace, which gives the component that is left out.
    const [without, withOne] = [0, 1].map((zz) => withZz(zz)).map(([a, b, c]) => a + b + c);
    const stress = withZz(without / (without - withOne), bulk);
    return {
      position: [...row.subarray(0, 4)],
      normal: [...row.subarray(4, 8)],
      u,
      temperature,
      stress,
      energy,
      pressure,
      density: 0,
    };
  },
};

/** Its vectors and tensors are Cartesian, and in the lab frame. */
const VHLLE: SurfaceForm = {
  name: "vHLLE",
  fits: (row) => row.length >= 27 && isVelocity(row.subarray(8, 12)) && isTemperature(row[12]),
  element(row) {
    const [tau, x, y, eta, nt, nx, ny, nz, ut, ux, uy, uz, temperature, potential] = row;
    const [tt, tx, xx, ty, xy, yy, tz, xz, yz, zz, bulk] = row.subarray(16);
    const cosh = Math.cosh(eta);
    const sinh = Math.sinh(eta);
    const u: Vec3 = [ux, uy, cosh * uz - sinh * ut];
    const shear = [
      xx,
      yy,
      sinh * sinh * tt - 2 * sinh * cosh * tz + cosh * cosh * zz,
      xy,
      cosh * xz - sinh * tx,
      cosh * yz - sinh * ty,
    ];
    const normal = [cosh * nt + sinh * nz, nx, ny, tau * (sinh * nt + cosh * nz)];
    return { position: [tau, x, y, eta], normal, u, temperature, potential, stress: atRest(shear, u, bulk) };
  },
};

const EXPECTED =
  "expected a surface of MUSIC (binary or text), VAH (20 columns) or vHLLE (27 or more), or an OSCAR2013 list";
/** In float32: without and with MUSIC's vorticities. */
const BINARY_WIDTHS = [34, 32, 36, 82];

const rowOf = ({ values, width }: NumberTable, row: number): Float64Array =>
  values.subarray(row * width, (row + 1) * width);

function formOf(table: NumberTable): SurfaceForm | undefined {
  const looked = range(Math.min(table.rows, 64)).map((n) =>
    rowOf(table, Math.floor((n * table.rows) / Math.min(table.rows, 64))),
  );
  return [MUSIC, VAH, VHLLE].find(
    ({ fits }) => looked.filter((row) => row[0] > 0 && fits(row)).length > 0.8 * looked.length,
  );
}

async function binaryTable(path: string): Promise<NumberTable> {
  const { buffer, length } = await readBytes(path);
  const values = new Float64Array(new Float32Array(buffer, 0, length >> 2));
  for (const width of BINARY_WIDTHS) {
    const table = NumberTable.of(path, values.subarray(0, width * Math.floor(values.length / width)), width);
    if (formOf(table) !== MUSIC) continue;
    if (length % (4 * width) !== 0) throw table.errorAt(table.rows, `is cut off within an element of ${width} float32`);
    return table;
  }
  throw new InputError(`${path}: is a binary file of no known form; ${EXPECTED}`);
}

export interface ForeignSurface {
  /** What it was taken for. */
  form: string;
  count: number;
  element(n: number): ForeignElement;
}

export async function readForeignSurface(path: string): Promise<ForeignSurface> {
  const isText = encodingOf(await readHead(path)) !== undefined;
  const table = isText ? await readNumberTable(path, { greatestValues: 2 ** 27 }) : await binaryTable(path);
  const form = formOf(table);
  if (!form) throw table.errorAt(0, `its ${table.width} columns are no surface that is known; ${EXPECTED}`);
  for (let n = 0; n < table.rows; n++) {
    const row = rowOf(table, n);
    if (!(row[0] > 0 && row.subarray(0, 30).every(Number.isFinite) && form.fits(row)))
      throw table.errorAt(
        n,
        `is no element of ${form.name}'s surface: its time, flow, temperature or pressure is impossible`,
      );
  }
  return {
    form: `${form.name}'s surface, as ${isText ? "text" : "binary"}`,
    count: table.rows,
    element: (n) => form.element(rowOf(table, n)),
  };
}
