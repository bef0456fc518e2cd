// Per-cell fields from HDF5 and NumPy files.

import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { readHead } from "../formats/files/bytes.js";
import { Hdf5Input } from "../formats/files/hdf5-input.js";
import { isNumPy, readNumPy } from "../formats/files/numpy.js";
import { indicesOf } from "../math/arrays.js";
import { vec3 } from "../math/tensor.js";
import { checkVersion, FORMAT_VERSION } from "../storage/versioned.js";
import type { Name } from "./fields.js";
import { DATASETS, DERIVED, isSigned, NAMES, planesOf, requireGrid, WIDTHS } from "./fields.js";
import type { Ingredients, InitialState } from "./initial-state.js";
import { DEFAULT_START, requireFile } from "./initial-state.js";

type FieldIngredients = Ingredients<InitialSettings<"fields">>;

/** The snapshot asked for, else the one at the start time, else the last. */
function chooseSnapshot(
  file: Hdf5Input,
  { settings, config, warnings }: FieldIngredients,
): { group: string; time?: number } {
  const snapshots = file
    .names("snapshots")
    .map(Number)
    .filter(Number.isInteger)
    .sort((a, b) => a - b)
    .map((n) => ({ n, group: `snapshots/${n}/`, time: file.attributes(`snapshots/${n}`).time }));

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

/** The group that holds the fields: the one named, the root, or the only one that has them. */
function chooseGroup(file: Hdf5Input, ingredients: FieldIngredients): { group: string; time?: number } {
  const named = ingredients.settings.group?.replace(/^\/+|\/+$/g, "");
  const isOwn = file.names("snapshots").some((name) => /^\d+$/.test(name));
  if (named === undefined && isOwn) return chooseSnapshot(file, ingredients);
  const found = [
    ...new Set(file.datasets().flatMap((name) => /^(.*\/|)(energy_density|lambda)$/.exec(name)?.[1] ?? [])),
  ];
  const wanted = named ? `${named}/` : "";
  const group = named === undefined && found.length === 1 ? found[0] : found.find((one) => one === wanted);
  if (group !== undefined) return { group, time: file.attributes(group || "/").time ?? file.attributes("/").time };
  const need =
    found.length > 0
      ? `choose among ${found.slice(0, 12).join(", ")} with initial.group`
      : "needs energy_density, or else lambda and kappa";
  throw new InputError(`${file.path}: ${need}; ${file.contents()}`);
}

/** Axes of one cell may be left out of a shape. */
const squeezed = (shape: number[]): string => shape.filter((size) => size !== 1).join();

function fieldsIn(file: Hdf5Input, ingredients: FieldIngredients): InitialState {
  checkVersion(file.path, file.attributes("/").format_version ?? FORMAT_VERSION);
  const { group, time } = chooseGroup(file, ingredients);
  const present = NAMES.filter((name) => file.shape(group + DATASETS[name]));
  const known = Object.values(DATASETS);
  const isUsed = (path: string): boolean => [...known, ...DERIVED].some((name) => path === group + name);
  const scope = group.startsWith("snapshots/") ? group.slice(0, -1) : "";
  ingredients.warnings.push(...file.unused(scope, isUsed, `the fields are ${known.join(", ")}`));

  const [nx, ny = 1, nz = 1] = (
    file.shape(`${group}energy_density`) ??
    file.shape(`${group}lambda`) ?? [1]
  ).toReversed();
  const stored = file.attributes("grid");
  const own = stored.dx ? vec3((axis) => stored[["dx", "dy", "dz"][axis]]) : undefined;
  const { cells, spacing } = requireGrid(ingredients, { cells: [nx, ny, nz], spacing: own });
  if (own?.some((dx, axis) => cells[axis] > 1 && Math.abs(dx / spacing[axis] - 1) > 1e-6))
    throw new InputError(
      `${file.path}: was written with the spacing [${own.join(", ")}], but grid.spacing is [${spacing.join(", ")}]`,
    );
  const componentsOf = (name: Name): number[] => (WIDTHS[name] > 1 ? [WIDTHS[name]] : []);
  for (const name of present) {
    const has = file.shape(group + DATASETS[name]) as number[];
    const needs = [...componentsOf(name), ...cells.toReversed()];
    if (squeezed(has) !== squeezed(needs))
      throw new InputError(
        `${file.path}: ${group}${DATASETS[name]} has the shape (${has.join(", ")}); grid.cells = [${cells.join(", ")}] needs (${needs.join(", ")})`,
      );
  }
  ingredients.notes.push(
    `${file.path}: ${present.map((name) => group + DATASETS[name]).join(", ")}, with the indices z, y, x from slowest to fastest`,
  );

  const read = (name: Name, z: number): Float64Array => {
    const shape = file.shape(group + DATASETS[name]) as number[];
    // The z axis is the first of more than one entry after the components.
    const zAxis = cells[2] > 1 ? shape.findIndex((size, axis) => size > 1 && axis >= componentsOf(name).length) : -1;
    const ranges = shape
      .slice(0, zAxis + 1)
      .map((size, axis): [number, number] => (axis === zAxis ? [z, z + 1] : [0, size]));
    return file.read(group + DATASETS[name], ranges, isSigned(name) ? undefined : 0);
  };
  return {
    start: ingredients.config.time.start ?? time ?? DEFAULT_START,
    cells,
    spacing,
    plane: planesOf(present, read, ingredients, file.path),
    close: () => file.close(),
  };
}

/** A NumPy file holds the energy density alone. */
async function fieldsFromNumPy(path: string, ingredients: FieldIngredients): Promise<InitialState> {
  const { shape, values } = await readNumPy(path);
  const [nx, ny = 1, nz = 1] = shape.toReversed();
  const { cells, spacing } = requireGrid(ingredients, { cells: [nx, ny, nz] });
  if (squeezed(shape) !== squeezed(cells.toReversed()))
    throw new InputError(
      `${path}: has the shape (${shape.join(", ")}); grid.cells = [${cells.join(", ")}] needs (${cells.toReversed().join(", ")})`,
    );
  const negative = values.findIndex((x) => x < 0);
  if (negative >= 0)
    throw new InputError(
      `${path}: element [${indicesOf(shape, negative).join(", ")}] is a negative density, ${values[negative]}`,
    );
  ingredients.notes.push(`${path}: the energy density, with the indices z, y, x from slowest to fastest`);
  const size = cells[0] * cells[1];
  return {
    start: ingredients.config.time.start ?? DEFAULT_START,
    cells,
    spacing,
    plane: (z) => ({ energy: values.subarray(z * size, (z + 1) * size) }),
  };
}

/** Fields from a file. HDF5 is read one plane at a time. */
export async function fieldsFromFile(ingredients: FieldIngredients): Promise<InitialState> {
  const path = requireFile(ingredients);
  if (isNumPy(await readHead(path))) return fieldsFromNumPy(path, ingredients);
  const file = await Hdf5Input.open(path);
  if (!file)
    throw new InputError(`${path}: is neither HDF5 nor NumPy; text needs initial.type = "trento" or "ipglasma"`);
  try {
    return fieldsIn(file, ingredients);
  } catch (error) {
    file.close();
    throw error;
  }
}
