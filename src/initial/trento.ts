import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { parseAxisOrder } from "../formats/initial-states/density-layout.js";
import type { Axis } from "../formats/initial-states/lattice.js";
import { centredAxis, isIndex } from "../formats/initial-states/lattice.js";
import type { TrentoEvent } from "../formats/initial-states/trento.js";
import { readTrento, StressListError } from "../formats/initial-states/trento.js";
import { rounded, sum } from "../math/numerics.js";
import { fromProfile, toEnergyDensity } from "./from-profile.js";
import type { Ingredients, InitialState } from "./initial-state.js";
import { DEFAULT_START, requireFile, usesBaryons, withDefaults } from "./initial-state.js";
import { ipGlasma } from "./ipglasma.js";
import { profileGrid } from "./remap.js";

type TrentoIngredients = Ingredients<InitialSettings<"trento">>;

/** The step that the file stores, or that follows from mult = step^2 sum(values), to the six digits of a text file. */
function stepInFile({ cells, values, attributes }: TrentoEvent): { step: number; from: string } | undefined {
  if (attributes.dxy > 0) return { step: attributes.dxy, from: "dxy" };
  const step = cells[2] === 1 ? rounded(Math.sqrt(attributes.mult / sum(values)), 5) : Number.NaN;
  return step > 0 && Number.isFinite(step) ? { step, from: "mult" } : undefined;
}

function transverseStep(event: TrentoEvent, { settings, warnings }: TrentoIngredients): number {
  const known = stepInFile(event);
  // An empty event is the same at any step.
  const step = settings.spacing ?? known?.step ?? (sum(event.values) === 0 ? 0.2 : undefined);
  if (step === undefined)
    throw new InputError(
      `${event.path}: the file does not give away its grid step; set initial.spacing to TRENTo's --grid-step, in fm`,
    );
  if (known && Math.abs(step / known.step - 1) > 0.005)
    warnings.push(
      `${event.path}: initial.spacing = ${step} is used, but the file's "${known.from}" implies a step of ${known.step} fm`,
    );
  return step;
}

function etaStep(
  { path, cells, attributes: { deta } }: TrentoEvent,
  { settings, config: { grid }, warnings }: TrentoIngredients,
): number {
  if (cells[2] === 1 && settings.eta_spacing)
    warnings.push(`${path}: has one slice in eta, so initial.eta_spacing has no effect`);
  if (cells[2] === 1) return 1;
  const step = settings.eta_spacing ?? (deta > 0 ? deta : undefined);
  if (step && deta > 0 && Math.abs(step / deta - 1) > 0.005)
    warnings.push(`${path}: initial.eta_spacing = ${step} is used, but the file's "deta" is ${deta}`);
  if (step) return step;
  if (!grid.spacing || grid.cells?.[2] !== cells[2])
    throw new InputError(`${path}: has ${cells[2]} eta slices and does not store their step; set initial.eta_spacing`);
  warnings.push(
    `${path}: no initial.eta_spacing is given, so its ${cells[2]} eta slices are taken to be those of the grid`,
  );
  return grid.spacing[2];
}

/** A matrix is centred. A list has its own coordinates, unless those are only indices. */
function axesOf(event: TrentoEvent, ingredients: TrentoIngredients): Axis[] {
  const { settings, warnings } = ingredients;
  const listed = event.axes?.slice(0, 2).every(isIndex) ? undefined : event.axes;
  if (!listed) {
    const step = transverseStep(event, ingredients);
    return [step, step, etaStep(event, ingredients)].map((size, k) => centredAxis(event.cells[k], size));
  }
  if (settings.spacing !== undefined && Math.abs(settings.spacing / listed[0].step - 1) > 0.005)
    warnings.push(
      `${event.path}: its coordinates have the step ${listed[0].step} fm, so initial.spacing = ${settings.spacing} is not used`,
    );
  return listed;
}

export async function trento(ingredients: TrentoIngredients): Promise<InitialState> {
  const { settings, config, warnings, notes } = ingredients;
  const { quantity } = withDefaults(settings, { quantity: "energy", normalization: 1 });
  const order = settings.axis_order === undefined ? undefined : parseAxisOrder(settings.axis_order);
  let event: TrentoEvent;
  try {
    event = await readTrento(requireFile(ingredients), {
      event: settings.event,
      order,
      quantity,
      start: config.time.start,
      warnings,
    });
  } catch (error) {
    // The keys that only a density has would be dropped unseen, so with them the refusal stands.
    if (
      !(error instanceof StressListError) ||
      quantity !== "energy" ||
      settings.normalization !== 1 ||
      settings.pl_over_pt !== 1
    )
      throw error;
    warnings.push(`${error.message}; it is read as that`);
    return ipGlasma(ingredients);
  }
  const start = config.time.start ?? DEFAULT_START;
  const grid = profileGrid(axesOf(event, ingredients));
  const steps = grid.spacing.slice(0, grid.cells[2] > 1 ? 3 : 2).map((step) => rounded(step, 5));
  notes.push(
    `${event.path}: ${grid.cells.join(" x ")} cells of ${steps.join(" x ")}, of the ${quantity} density, as ${event.layout}`,
  );
  const density = toEnergyDensity(event.values, ingredients, start);
  // As the other column, it is time.start times the density; but it takes no normalization.
  const perEnergy = (value: number, n: number): number => (density[n] > 0 ? value / (jacobian * density[n]) : 0);
  const jacobian = config.grid.coordinates === "milne" ? start : 1;
  const carried = event.baryons && usesBaryons(true, event.path, ingredients) ? [event.baryons.map(perEnergy)] : [];
  return {
    ...fromProfile({ ...grid, density, carried }, ingredients, start, (plane) => ({
      energy: plane.density,
      baryons: plane.carried[0]?.map((ratio, n) => ratio * plane.density[n]),
    })),
    collision: { impact_parameter: event.attributes.b, participants: event.attributes.npart },
  };
}
