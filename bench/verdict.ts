// What `ahydro doctor` runs, and what it says of each check.

import { messageOf } from "../src/errors.js";
import type { Gpu } from "../src/gpu/device.js";
import { rounded } from "../src/math/numerics.js";
import { type Check, FLUID_CHECKS } from "./checks.js";
import { EVENT_CHECKS } from "./event-checks.js";
import { HADRON_CHECKS } from "./hadron-checks.js";

export const CHECKS = [...FLUID_CHECKS, ...EVENT_CHECKS, ...HADRON_CHECKS];
/** In seconds. The slowest check takes a tenth of this on a software adapter. */
export const DEFAULT_TIMEOUT = 180;

/** Three planes, so that the kernels are those of 3+1D. */
const PLANES = 3;

export interface Verdict {
  name: string;
  passed: boolean;
  outcome: string;
  seconds: number;
  /** The device is then of no further use. */
  hung?: boolean;
}

export const hungVerdict = (name: string, seconds: number): Verdict => ({
  name,
  passed: false,
  outcome: "it hangs",
  seconds,
  hung: true,
});

/** The timeout sees a device that never answers. It cannot see a driver that never returns. */
export async function verdictOf({ name, error, tolerance }: Check, gpu: Gpu, timeout: number): Promise<Verdict> {
  const started = performance.now();
  let timer: ReturnType<typeof setTimeout> | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), 1000 * timeout);
  });
  const found = await Promise.race([error(gpu, PLANES).catch(messageOf), late]).finally(() => clearTimeout(timer));
  if (found === undefined) return hungVerdict(name, timeout);
  return {
    name,
    passed: typeof found === "number" && found < tolerance,
    outcome: typeof found === "number" ? `error ${rounded(found, 2)}, allowed ${tolerance}` : found,
    seconds: (performance.now() - started) / 1000,
  };
}

export const describeVerdict = ({ name, passed, outcome, seconds }: Verdict): string =>
  `${passed ? "ok    " : "FAILED"} ${name}: ${outcome} (${seconds.toFixed(1)} s)`;
