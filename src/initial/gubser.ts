import type { InitialSettings } from "../config/initial.js";
import { InputError } from "../errors.js";
import { centres, planeSize } from "../math/grid.js";
import { checkGrid } from "../solver/footprint.js";
import { gubserFlow } from "./gubser-flow.js";
import { gridOf, type Ingredients, type InitialState, type Plane, withDefaults } from "./initial-state.js";

export function gubser(ingredients: Ingredients<InitialSettings<"gubser">>): InitialState {
  const { config, medium, source } = ingredients;
  const etaOverS = config.medium.eta_over_s;
  if (!medium.massless || typeof etaOverS !== "number" || config.grid.coordinates !== "milne") {
    throw new InputError(
      `${source}: initial.type = "gubser" needs medium.eos = "conformal", a constant medium.eta_over_s and Milne coordinates`,
    );
  }
  const { q, rho, t_hat } = withDefaults(ingredients.settings, { q: 1, rho: -5, t_hat: 0.04 });
  const flow = gubserFlow({ q, rho, t_hat }, etaOverS);
  const start = config.time.start ?? 1;
  const grid = gridOf(ingredients, {
    cells: config.grid.cells ?? [200, 200, 1],
    spacing: config.grid.spacing ?? [0.05 / q, 0.05 / q, 1],
  });
  checkGrid(grid, source);

  const x = centres(grid, 0);
  const y = centres(grid, 1);
  const n = planeSize(grid);
  const plane = {
    energy: new Float64Array(n),
    velocity: new Float64Array(3 * n),
    pressureOverEnergy: new Float64Array(6 * n),
  };
  const perT4 = medium.energyAtTemperature(1);
  for (let i = 0; i < n; i++) {
    const position = [x[i % x.length], y[Math.floor(i / x.length)]];
    const r = Math.hypot(...position);
    const { temperature, radialFlow, plOverE } = flow(start, r);
    plane.energy[i] = perT4 * temperature ** 4;
    for (const k of [0, 1]) {
      plane.velocity[k * n + i] = r > 0 ? (radialFlow * position[k]) / r : 0;
      plane.pressureOverEnergy[k * n + i] = (1 - plOverE) / 2;
    }
    plane.pressureOverEnergy[2 * n + i] = plOverE;
  }
  const baryons = plane.energy.map((E) => (ingredients.settings.baryon_ratio ?? 0) * E ** 0.75);
  return { start, cells: grid.cells, spacing: grid.spacing, plane: (): Plane => ({ ...plane, baryons }) };
}
