import { InputError } from "../errors.js";
import { isPositive, symmetricAt, type Vec3 } from "../math/tensor.js";
import { planeFromDistribution } from "./distribution.js";
import { DEFAULT_START, type Ingredients, type InitialState, type Plane } from "./initial-state.js";

/** Per-cell fields in GeV and fm, x fastest. A field of c components has the shape (c, nz, ny, nx). */
export interface CellFields {
  energyDensity?: ArrayLike<number>;
  /** The total rest-frame xx, yy, zz, xy, xz, yz. */
  pressure?: ArrayLike<number>;
  lambda?: ArrayLike<number>;
  kappa?: ArrayLike<number>;
  /** The spatial part of the four-velocity. */
  velocity?: ArrayLike<number>;
  /** n in the rest frame, in fm^-3. It needs `medium.baryons`. */
  baryonDensity?: ArrayLike<number>;
}

export const DATASETS = {
  energyDensity: "energy_density",
  pressure: "pressure",
  lambda: "lambda",
  kappa: "kappa",
  velocity: "velocity",
  baryonDensity: "baryon_density",
};
/** A snapshot holds these too, and they follow from the rest. */
export const DERIVED = ["temperature", "fugacity"];
export const WIDTHS = { energyDensity: 1, pressure: 6, lambda: 1, kappa: 6, velocity: 3, baryonDensity: 1 };
export type Name = keyof CellFields;
export const NAMES = Object.keys(WIDTHS) as Name[];

export const isSigned = (name: Name): boolean => WIDTHS[name] > 1 || name === "baryonDensity";

/** `read` gives plane z of a field that is present. */
export function planesOf(
  present: Name[],
  read: (name: Name, z: number) => Float64Array,
  { medium, warnings }: Ingredients,
  origin: string,
): InitialState["plane"] {
  const has = (name: Name): boolean => present.includes(name);
  const distribution = has("lambda") && has("kappa");
  if (!has("energyDensity") && !distribution)
    throw new InputError(`${origin}: needs energy_density, or else lambda and kappa`);
  if (has("pressure") && !has("energyDensity"))
    throw new InputError(`${origin}: pressure needs energy_density beside it`);
  if (has("lambda") !== has("kappa") && !has("pressure"))
    throw new InputError(`${origin}: lambda and kappa must be given together`);
  if (has("baryonDensity") && !medium.baryons)
    warnings.push(`${origin}: baryon_density is left out, as medium.baryons is false`);
  return async (z, device): Promise<Plane> => {
    const velocity = has("velocity") ? read("velocity", z) : undefined;
    const baryons = has("baryonDensity") && medium.baryons ? read("baryonDensity", z) : undefined;
    const energy = has("energyDensity") ? read("energyDensity", z) : undefined;
    if (energy && (has("pressure") || !distribution)) {
      return {
        energy,
        velocity,
        baryons,
        pressureOverEnergy: has("pressure")
          ? read("pressure", z).map((p, i) => p / energy[i % energy.length])
          : undefined,
      };
    }
    const lambda = read("lambda", z);
    const kappa = read("kappa", z);
    const bad = lambda.findIndex((l, i) => l > 0 && !isPositive(symmetricAt(kappa, lambda.length, i)));
    if (bad >= 0) throw new InputError(`${origin}: kappa is not positive definite in cell ${bad} of plane ${z}`);
    const plane = await planeFromDistribution(device, medium, lambda, kappa);
    return { ...plane, energy: energy ?? plane.energy, velocity, baryons };
  };
}

export function requireGrid(
  { config, source }: Ingredients,
  implied: { cells?: Vec3; spacing?: Vec3 },
): { cells: Vec3; spacing: Vec3 } {
  const cells = config.grid.cells ?? implied.cells;
  const spacing = config.grid.spacing ?? implied.spacing ?? (cells?.every((n) => n === 1) ? [1, 1, 1] : undefined);
  if (!cells || !spacing)
    throw new InputError(`${source}: initial.type = "fields" needs grid.${cells ? "spacing" : "cells"}`);
  return { cells, spacing };
}

/** Fields that a program passes in. */
export function fieldsFromArrays(ingredients: Ingredients, fields: CellFields): InitialState {
  const { cells, spacing } = requireGrid(ingredients, {});
  const n = cells[0] * cells[1];
  const count = cells[0] * cells[1] * cells[2];
  const present = NAMES.filter((name) => fields[name]);
  for (const name of present) {
    const length = fields[name]?.length;
    if (length !== WIDTHS[name] * count)
      throw new InputError(`fields.${name} has ${length} values; the grid needs ${WIDTHS[name] * count}`);
  }
  const read = (name: Name, z: number): Float64Array =>
    new Float64Array(WIDTHS[name] * n).map((_, i) => {
      const at = Math.floor(i / n) * count + z * n + (i % n);
      const value = (fields[name] as ArrayLike<number>)[at];
      if (!Number.isFinite(value) || (!isSigned(name) && value < 0))
        throw new InputError(`fields.${name}[${at}] is ${value}`);
      return value;
    });
  return {
    start: ingredients.config.time.start ?? DEFAULT_START,
    cells,
    spacing,
    plane: planesOf(present, read, ingredients, "fields"),
  };
}
