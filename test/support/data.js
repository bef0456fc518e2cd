import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import * as h5wasm from "h5wasm/node";
import { afterAll } from "vitest";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const external = (name) => join(root, "../shared/external", name);
export const reference = (name) => join(root, "test/reference", name);
export const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

export function readCsv(path) {
  const [header, ...rows] = readFileSync(path, "utf8")
    .split("\n")
    .filter((line) => line && !line.startsWith("#"))
    .map((line) => line.split(/,(?=(?:[^"]*"[^"]*")*[^"]*$)/));
  return rows.map((row) =>
    Object.fromEntries(
      row.map((text, i) => [header[i], text === "" || Number.isNaN(Number(text)) ? text : Number(text)]),
    ),
  );
}

const base = mkdtempSync(join(tmpdir(), "ahydro-test-"));
afterAll(() => rmSync(base, { recursive: true, force: true }));
export const scratch = () => mkdtempSync(join(base, "case-"));

export function fileWith(content, name = "input.dat") {
  const path = join(scratch(), name);
  writeFileSync(path, content);
  return path;
}

await h5wasm.ready;

/** Every dataset and attribute of an HDF5 file, keyed by its path. */
export function readHdf5(path) {
  const file = new h5wasm.File(path, "r");
  const out = {};
  const visit = (node, prefix) => {
    for (const [name, attribute] of Object.entries(node.attrs)) out[`${prefix}@${name}`] = attribute.value;
    if (!node.keys) out[prefix] = Object.assign(node.value ?? [], { shape: node.shape });
    else for (const name of node.keys()) visit(node.get(name), prefix ? `${prefix}/${name}` : name);
  };
  visit(file, "");
  file.close();
  return out;
}

/** `datasets` maps a name to { data, shape, attributes }. */
export function hdf5With(datasets) {
  const path = join(scratch(), "input.h5");
  const file = new h5wasm.File(path, "w");
  for (const [name, { data, shape, attributes = {} }] of Object.entries(datasets)) {
    const dataset = file.create_dataset({ name, data, shape });
    for (const [key, value] of Object.entries(attributes)) dataset.create_attribute(key, value, null, "<d");
  }
  file.close();
  return path;
}

export const COMPONENTS = ["xx", "yy", "zz", "xy", "xz", "yz"];

/** Calls visit(x, y, z, index) for every cell of a grid. */
export function eachCell({ cells, spacing }, visit) {
  const centre = (i, axis) => (i + 0.5 - cells[axis] / 2) * spacing[axis];
  for (let k = 0, n = 0; k < cells[2]; k++) {
    for (let j = 0; j < cells[1]; j++)
      for (let i = 0; i < cells[0]; i++) visit(centre(i, 0), centre(j, 1), centre(k, 2), n++);
  }
}

/** Fields from at(x, y, z) = { E, u, P }, where u and P are optional. */
export function fieldsOn(grid, at) {
  const n = grid.cells[0] * grid.cells[1] * grid.cells[2];
  const fields = { energyDensity: new Float64Array(n), velocity: new Float64Array(3 * n) };
  eachCell(grid, (x, y, z, i) => {
    const { E, u = [], P } = at(x, y, z);
    fields.energyDensity[i] = E;
    for (const [k, value] of u.entries()) fields.velocity[k * n + i] = value;
    if (P) fields.pressure ??= new Float64Array(6 * n);
    for (const [k, value] of (P ?? []).entries()) fields.pressure[k * n + i] = value;
  });
  return fields;
}

export function cellOf({ energyDensity, velocity, pressure }, i) {
  const n = energyDensity.length;
  return {
    E: energyDensity[i],
    u: [0, 1, 2].map((k) => velocity[k * n + i]),
    P: COMPONENTS.map((_, k) => pressure[k * n + i]),
  };
}

/** The greatest difference. Empty output is no agreement. */
export function worst(a, b) {
  if (a.length === 0) throw new Error("there is nothing to compare");
  return Array.from(a).reduce((most, x, i) => Math.max(most, Math.abs(x - b[i])), 0);
}
export const relative = (a, b) => Math.abs(a / b - 1);

/** Prints a measured figure under AHYDRO_FIGURES=1, and passes it on. */
export function figure(name, value) {
  if (process.env.AHYDRO_FIGURES)
    process.stderr.write(
      `figure | ${name} | ${[value]
        .flat()
        .map((x) => Number(x.toPrecision(3)))
        .join(", ")}\n`,
    );
  return value;
}
