import { InputError } from "../errors.js";
import { DEFAULT_START, type Ingredients, type InitialState } from "./initial-state.js";

/** Nothing, for a state that sources build. */
export function vacuum({ config: { grid, time }, source }: Ingredients): InitialState {
  const { cells, spacing } = grid;
  if (!cells || !spacing) throw new InputError(`${source}: initial.type = "vacuum" needs grid.cells and grid.spacing`);
  return {
    start: time.start ?? DEFAULT_START,
    cells,
    spacing,
    plane: () => ({ energy: new Float32Array(cells[0] * cells[1]) }),
  };
}
