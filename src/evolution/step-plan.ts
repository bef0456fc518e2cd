// The steps of an evolution. They depend only on the time, so batches and resuming change nothing.

import type { Config } from "../config/schema.js";
import { type Grid, stableStep } from "../math/grid.js";
import type { Step } from "../solver/solver.js";

export interface Horizon {
  /** A further time that a step must hit exactly. */
  until?: number;
  /** The batch ends with the step that reaches this time. */
  pause?: number;
  /** The time of the next deposit. The step that holds it is a batch of its own. */
  deposit?: number;
}

/** At most `count` steps from `from`, and none beyond the next snapshot or the end. */
export function planSteps(
  config: Config,
  grid: Grid,
  from: { time: number; steps: number },
  count: number,
  { until, pause = Number.POSITIVE_INFINITY, deposit = Number.POSITIVE_INFINITY }: Horizon,
): Step[] {
  const { start = 0, end, step_scale: scale } = config.time;
  const stop = Math.min(
    ...[...config.output.snapshots, end, until].filter((t): t is number => t !== undefined && t > from.time),
  );
  // Nothing limits the step of a homogeneous Cartesian box, which takes a hundred.
  const unlimited = (Math.max(end ?? 0, stop) - start) / 100;
  const after = (time: number): number => {
    const stable = stableStep(grid, time);
    const longest = scale * (Number.isFinite(stable) ? stable : unlimited);
    const left = stop - time;
    // Two equal steps rather than a full one and a sliver.
    return left <= longest * (1 + 1e-9) ? stop : time + Math.min(longest, left / 2);
  };

  // The energy balance needs the sums on both sides of a deposit.
  if (after(from.time) >= deposit) return [{ to: after(from.time), observe: true }];
  const planned: Step[] = [];
  for (let { time, steps } = from, last = false; !last; ) {
    time = after(time);
    steps++;
    const beforeDeposit = after(time) >= deposit;
    planned.push({ to: time, observe: steps % config.output.history_every === 0 || time === stop || beforeDeposit });
    last = planned.length >= count || time >= stop || time >= pause || beforeDeposit;
  }
  return planned;
}
