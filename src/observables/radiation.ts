// What an event has radiated, as its summary has it.

import type { RadiationSettings } from "../config/radiation.js";
import { cellVolume, type Grid } from "../math/grid.js";
import { emittedAt } from "../solver/radiator.js";

/** At each mass, or p_T. Yields are dN / dM dy, or dN / (2 pi p_T dp_T dy). */
export interface Radiated {
  points: number[];
  yields: number[];
  /** <cos n phi> and <sin n phi> at each point, for n = 2 and 3. */
  flow_vectors: number[][][];
  /** Of dileptons: <(3 cos^2 theta - 1) / 2> in the Collins-Soper frame. */
  quadrupoles?: number[];
}

export type RadiationResults = Partial<Record<keyof RadiationSettings, Radiated>>;

export function radiationResults(
  { dileptons, photons }: RadiationSettings,
  grid: Grid,
  integers: number[] = [],
): RadiationResults {
  const resultsAt = (points: number[], first: number): Radiated => {
    const all = points.map((_, n) => emittedAt(integers, first + n));
    const mean = (total: number, n: number): number => (all[n].number > 0 ? total / all[n].number : 0);
    return {
      points,
      yields: all.map(({ number }) => number * cellVolume(grid)),
      flow_vectors: (["second", "third"] as const).map((name) =>
        all.map((own, n) => own[name].map((part) => mean(part, n))),
      ),
      quadrupoles: all.map(({ quadrupole }, n) => mean(quadrupole, n)),
    };
  };
  return {
    dileptons: dileptons && resultsAt(dileptons.masses, 0),
    photons: photons && { ...resultsAt(photons.pt, dileptons?.masses.length ?? 0), quadrupoles: undefined },
  };
}
