import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { readTrento, type TrentoEvent } from "../formats/trento.js";
import { sum } from "../math/numerics.js";
import type { Vec3 } from "../math/tensor.js";
import { fromProfile, toEnergyDensity } from "./from-profile.js";
import { DEFAULT_START, type Ingredients, type InitialState, requireFile } from "./initial-state.js";
import { centredOrigin } from "./remap.js";

function stepsOf(
  { path, cells, values, attributes }: TrentoEvent,
  { settings: initial, config, warnings }: Ingredients<InitialSettings<"trento">>,
): Vec3 {
  const { grid } = config;
  // mult = step^2 sum(values), to the six digits of a text file.
  const recovered = cells[2] === 1 ? Number(Math.sqrt(attributes.mult / sum(values)).toPrecision(5)) : Number.NaN;
  const known = recovered > 0 && Number.isFinite(recovered);
  // An empty event is the same at any step.
  const step = initial.spacing ?? (known ? recovered : sum(values) === 0 ? 0.2 : undefined);
  if (step === undefined)
    throw new InputError(
      `${path}: the file does not give away its grid step; set initial.spacing to TRENTo's --grid-step, in fm`,
    );
  if (known && Math.abs(step / recovered - 1) > 0.005) {
    warnings.push(
      `${path}: initial.spacing = ${step} is used, but the file's "mult" implies a step of ${recovered} fm`,
    );
  }
  if (cells[2] === 1) return [step, step, 1];
  if (initial.eta_spacing === undefined && grid.spacing && grid.cells?.[2] === cells[2]) {
    warnings.push(
      `${path}: no initial.eta_spacing is given, so its ${cells[2]} eta slices are taken to be those of the grid`,
    );
    return [step, step, grid.spacing[2]];
  }
  if (initial.eta_spacing === undefined)
    throw new InputError(`${path}: has ${cells[2]} eta slices and does not store their step; set initial.eta_spacing`);
  return [step, step, initial.eta_spacing];
}

export async function trento(ingredients: Ingredients<InitialSettings<"trento">>): Promise<InitialState> {
  const initial = ingredients.settings;
  const { time } = ingredients.config;
  initial.quantity ??= "energy";
  initial.normalization ??= 1;
  const event = await readTrento(requireFile(ingredients), initial.event);
  const start = time.start ?? DEFAULT_START;
  const spacing = stepsOf(event, ingredients);
  const density = toEnergyDensity(event.values, ingredients, start);
  const profile = { cells: event.cells, spacing, origin: centredOrigin(event.cells, spacing), density, carried: [] };
  return {
    ...fromProfile(profile, ingredients, start),
    collision: { impact_parameter: event.attributes.b, participants: event.attributes.npart },
  };
}
