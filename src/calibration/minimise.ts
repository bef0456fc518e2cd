import { sum } from "../math/numerics.js";

export type Objective = (x: number[]) => { value: number; gradient: number[] };

const MEMORY = 10;
const dot = (a: number[], b: number[]): number => sum(a.map((x, k) => x * b[k]));
const plus = (a: number[], scale: number, b: number[]): number[] => a.map((x, k) => x + scale * b[k]);

/** By L-BFGS. The variables are logarithms, so no step is longer than 2. */
export function minimise(objective: Objective, start: number[], evaluations: number): number[] {
  let x = start;
  let here = objective(x);
  const history: { step: number[]; change: number[] }[] = [];
  for (let used = 1; used < evaluations; ) {
    let direction = here.gradient;
    const weights = history.map(({ step, change }) => {
      const weight = dot(step, direction) / dot(step, change);
      direction = plus(direction, -weight, change);
      return weight;
    });
    const scale = history[0] ? dot(history[0].step, history[0].change) / dot(history[0].change, history[0].change) : 1;
    direction = direction.map((component) => scale * component);
    for (const [k, { step, change }] of [...history.entries()].reverse())
      direction = plus(direction, weights[k] - dot(change, direction) / dot(step, change), step);
    let length = Math.min(1, 2 / Math.max(...direction.map(Math.abs)));
    let there = objective(plus(x, -length, direction));
    for (used++; !(there.value < here.value) && used < evaluations; used++) {
      length /= 4;
      there = objective(plus(x, -length, direction));
    }
    if (!(there.value < here.value)) break;
    const step = direction.map((component) => -length * component);
    const change = plus(there.gradient, -1, here.gradient);
    if (dot(step, change) > 0 && history.unshift({ step, change }) > MEMORY) history.pop();
    const gain = here.value - there.value;
    x = plus(x, 1, step);
    here = there;
    if (gain < 1e-3) break;
  }
  return x;
}
