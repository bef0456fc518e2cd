import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { findRoot } from "../math/numerics.js";
import { isPositive } from "../math/tensor.js";
import { planeFromDistribution } from "./distribution.js";
import { DEFAULT_START, type Ingredients, type InitialState, type Plane } from "./initial-state.js";

/** The same state in every cell, at rest. */
export function bjorken({
  settings: initial,
  config,
  medium,
  source,
}: Ingredients<InitialSettings<"bjorken">>): InitialState {
  const { grid, time } = config;
  const scales = (["temperature", "energy_density", "lambda"] as const).filter((key) => initial[key] !== undefined);
  if (scales.length > 1)
    throw new InputError(`${source}: give only one of ${scales.map((key) => `initial.${key}`).join(" and ")}`);
  if (initial.kappa && !(initial.lambda && isPositive(initial.kappa)))
    throw new InputError(`${source}: initial.kappa must be positive definite, and needs initial.lambda`);
  if (initial.pressure && initial.lambda)
    throw new InputError(`${source}: give only one of initial.pressure and initial.lambda`);
  if (scales.length === 0) initial.temperature = 0.5;
  const cells = grid.cells ?? [1, 1, 1];

  const energyAt = (temperature: number): number => {
    const plain = medium.energyAtTemperature(temperature);
    const excess = (x: number): number =>
      Math.log(medium.temperature(Math.exp(x), initial.baryon_density) / temperature);
    return initial.baryon_density ? Math.exp(findRoot(excess, Math.log(plain), 0.3)) : plain;
  };
  const oneCell = (device?: GPUDevice): Plane | Promise<Plane> => {
    if (initial.lambda)
      return planeFromDistribution(device, medium, [initial.lambda], initial.kappa ?? [1, 1, 1, 0, 0, 0]);
    const energy = initial.energy_density ?? energyAt(initial.temperature as number);
    return { energy: [energy], pressureOverEnergy: initial.pressure?.map((p) => p / energy) };
  };
  const n = cells[0] * cells[1];
  const spread = (values: ArrayLike<number>): Float64Array =>
    Float64Array.from({ length: values.length * n }, (_, i) => values[Math.floor(i / n)]);
  let made: Plane | undefined;
  const plane = async (_: number, device?: GPUDevice): Promise<Plane> => {
    if (made) return made;
    const { energy, pressureOverEnergy } = await oneCell(device);
    made = {
      energy: spread(energy),
      baryons: spread([initial.baryon_density ?? 0]),
      pressureOverEnergy: pressureOverEnergy && spread(pressureOverEnergy),
    };
    return made;
  };
  return { start: time.start ?? DEFAULT_START, cells, spacing: grid.spacing ?? [1, 1, 1], plane };
}
