// Where a cell keeps each quantity. The shaders' accessors, the host's reading and the estimate of memory all come from here.

/** A cell has a vec4 in each layer of a texture. Only baryons need the last, which no neighbour reads. */
const LAYERS = ["flow", "diagonal", "mixed", "kept"] as const;
type Layer = (typeof LAYERS)[number];

/** Each name is an accessor of `Cell` in shaders/step/cell.wgsl, with "Of" after it. */
const QUANTITIES = {
  velocity: ["flow", "xyz"],
  energy: ["flow", "w"],
  /** pi = (P - P_eq) / E in the rest frame: xx, yy, zz; and xy, xz, yz. */
  diagonalDeviation: ["diagonal", "xyz"],
  mixedDeviation: ["mixed", "xyz"],
  /** P_eq / E */
  equilibriumPressure: ["diagonal", "w"],
  /** T^{tau tau}. Keeping it conserves energy to rounding. */
  totalEnergy: ["mixed", "w"],
} as const;

const WITH_BARYONS = {
  ...QUANTITIES,
  /** n / E^(3/4) */
  nu: ["mixed", "w"],
  totalEnergy: ["kept", "x"],
  /** tau n gamma */
  baryonNumber: ["kept", "y"],
} as const;

type Quantity = keyof typeof WITH_BARYONS;
type Medium = { baryons: boolean };

const tableOf = ({ baryons }: Medium): Partial<Record<Quantity, readonly [Layer, string]>> =>
  baryons ? WITH_BARYONS : QUANTITIES;

export const layersOf = (medium: Medium): number =>
  new Set(Object.values(tableOf(medium)).map(([layer]) => layer)).size;

/** The layers that describe the fluid. */
export const FLUID_LAYERS = layersOf({ baryons: false });
export const CELL_FLOATS = 4 * FLUID_LAYERS;

/** Consecutive cells as the device holds them: one layer after another. */
export type CellData = Float32Array<ArrayBuffer>;

/** In the data of `count` cells, component k of cell n is at this place + 4 n + k. */
export function placeOfQuantity(name: Exclude<Quantity, "totalEnergy">, count: number): number {
  const [layer, components] = WITH_BARYONS[name];
  return 4 * count * LAYERS.indexOf(layer) + "xyzw".indexOf(components[0]);
}

/** The numbers of the layers, and the accessors, in WGSL. A quantity that a medium lacks is 0. */
export function cellAccessors(medium: Medium): string {
  const layers = LAYERS.map((layer, n) => `const ${layer.toUpperCase()} = ${n};`);
  const accessors = Object.entries(WITH_BARYONS).map(([name, [, components]]) => {
    const place = tableOf(medium)[name as Quantity];
    const type = components.length === 1 ? "f32" : `vec${components.length}f`;
    return `fn ${name}Of(c: Cell) -> ${type} { return ${place ? `c.${place.join(".")}` : "0.0"}; }`;
  });
  return [...layers, ...accessors].join("\n");
}
