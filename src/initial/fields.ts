import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { Hdf5Input } from "../formats/hdf5-input.js";
import { isPositive, symmetricAt, type Vec3, vec3 } from "../math/tensor.js";
import { checkVersion, FORMAT_VERSION } from "../storage/versioned.js";
import { planeFromDistribution } from "./distribution.js";
import { DEFAULT_START, type Ingredients, type InitialState, type Plane, requireFile } from "./initial-state.js";

/** Per-cell fields in GeV and fm, x fastest. A field of c components has the shape (c, nz, ny, nx). */
export interface CellFields {
  energyDensity?: ArrayLike<number>;
  /** The total rest-frame xx, yy, zz, xy, xz, yz. */
  pressure?: ArrayLike<number>;
  lambda?: ArrayLike<number>;
  kappa?: ArrayLike<number>;
  /** The spatial part of the four-velocity. */
  velocity?: ArrayLike<number>;
}

const DATASETS = {
  energyDensity: "energy_density",
  pressure: "pressure",
  lambda: "lambda",
  kappa: "kappa",
  velocity: "velocity",
};
/** A snapshot holds these too, and they follow from the rest. */
const DERIVED = ["temperature", "fugacity"];
const WIDTHS = { energyDensity: 1, pressure: 6, lambda: 1, kappa: 6, velocity: 3 };
type Name = keyof CellFields;
const NAMES = Object.keys(WIDTHS) as Name[];

/** `read` gives plane z of a field that is present. */
function planesOf(
  present: Name[],
  read: (name: Name, z: number) => Float64Array,
  { medium }: Ingredients,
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
  return async (z, device): Promise<Plane> => {
    const velocity = has("velocity") ? read("velocity", z) : undefined;
    const energy = has("energyDensity") ? read("energyDensity", z) : undefined;
    if (energy && (has("pressure") || !distribution)) {
      return {
        energy,
        velocity,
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
    return { ...plane, energy: energy ?? plane.energy, velocity };
  };
}

function requireGrid(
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
      if (!Number.isFinite(value) || (WIDTHS[name] === 1 && value < 0))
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

/** The snapshot asked for, else the one at the start time, else the last. */
function chooseSnapshot(
  file: Hdf5Input,
  { settings, config, warnings }: Ingredients<InitialSettings<"fields">>,
): { group: string; time?: number } {
  const snapshots = file
    .names("snapshots")
    .map(Number)
    .sort((a, b) => a - b)
    .map((n) => ({ n, group: `snapshots/${n}/`, time: file.attributes(`snapshots/${n}`).time }));
  if (snapshots.length === 0) return { group: "", time: file.attributes("/").time };
  const { snapshot } = settings;
  const atStart = ({ time }: { time: number }): boolean => Math.abs(time - (config.time.start ?? Number.NaN)) < 1e-6;
  const chosen =
    snapshot === undefined ? (snapshots.find(atStart) ?? snapshots.at(-1)) : snapshots.find(({ n }) => n === snapshot);
  if (!chosen)
    throw new InputError(
      `${file.path}: has no initial.snapshot = ${snapshot}; its snapshots run from 0 to ${snapshots.length - 1}`,
    );
  if (config.time.start !== undefined && !atStart(chosen)) {
    warnings.push(
      `${file.path}: snapshot ${chosen.n} is of time ${chosen.time} fm, but the run starts from it at time.start = ${config.time.start} fm`,
    );
  }
  return chosen;
}

function fieldsIn(file: Hdf5Input, ingredients: Ingredients<InitialSettings<"fields">>): InitialState {
  checkVersion(file.path, file.attributes("/").format_version ?? FORMAT_VERSION);
  const { group, time } = chooseSnapshot(file, ingredients);
  const present = NAMES.filter((name) => file.shape(group + DATASETS[name]));
  const known = Object.values(DATASETS);
  for (const name of file.names(group || "/")) {
    if (file.shape(group + name) && ![...known, ...DERIVED].includes(name))
      ingredients.warnings.push(`${file.path}: ${group}${name} is not used; the fields are ${known.join(", ")}`);
  }
  const [nx, ny = 1, nz = 1] = (
    file.shape(`${group}energy_density`) ??
    file.shape(`${group}lambda`) ?? [1]
  ).toReversed();
  const stored = file.names("grid").length > 0 ? file.attributes("grid") : {};
  const own = stored.dx ? vec3((axis) => stored[["dx", "dy", "dz"][axis]]) : undefined;
  const { cells, spacing } = requireGrid(ingredients, { cells: [nx, ny, nz], spacing: own });
  if (own?.some((dx, axis) => cells[axis] > 1 && Math.abs(dx / spacing[axis] - 1) > 1e-6)) {
    throw new InputError(
      `${file.path}: was written with the spacing [${own.join(", ")}], but grid.spacing is [${spacing.join(", ")}]`,
    );
  }
  for (const name of present) {
    const [has, needs] = [
      file.shape(group + DATASETS[name]),
      [...(WIDTHS[name] > 1 ? [WIDTHS[name]] : []), ...cells.toReversed()],
    ].map((shape) => shape?.join(", "));
    if (has !== needs)
      throw new InputError(
        `${file.path}: ${group}${DATASETS[name]} has the shape (${has}); grid.cells = [${cells.join(", ")}] needs (${needs})`,
      );
  }
  const read = (name: Name, z: number): Float64Array =>
    WIDTHS[name] > 1
      ? file.read(group + DATASETS[name], [
          [0, WIDTHS[name]],
          [z, z + 1],
        ])
      : file.read(group + DATASETS[name], [[z, z + 1]], 0);
  return {
    start: ingredients.config.time.start ?? time ?? DEFAULT_START,
    cells,
    spacing,
    plane: planesOf(present, read, ingredients, file.path),
    close: () => file.close(),
  };
}

/** Fields from an HDF5 file, read one plane at a time. */
export async function fieldsFromFile(ingredients: Ingredients<InitialSettings<"fields">>): Promise<InitialState> {
  const path = requireFile(ingredients);
  const file = await Hdf5Input.open(path);
  if (!file) throw new InputError(`${path}: is not an HDF5 file`);
  try {
    return fieldsIn(file, ingredients);
  } catch (error) {
    file.close();
    throw error;
  }
}
