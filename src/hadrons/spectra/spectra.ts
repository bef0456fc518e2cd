import type { SpectraSettings } from "../../config/spectra.js";
import { compile } from "../../gpu/kernel.js";
import type { Memory } from "../../gpu/memory.js";
import type { Statistics } from "../../kinetic/statistics.js";
import { phaseSpaceFactor, QUANTUM_SIGN } from "../../kinetic/statistics.js";
import { isBoostInvariant } from "../../math/grid.js";
import { gaussLegendre, range, sum } from "../../math/numerics.js";
import type { Medium } from "../../medium/medium.js";
import { tableResources } from "../../method/taylor-buffers.js";
import { type Matching, matchingConstants } from "../gas/device-gas.js";
import { compileMatch } from "../gas/matching.js";
import type { SurfaceIntegral } from "../gas/surface-integral.js";
import { cooperFrye, HARMONICS } from "./cooper-frye.js";

export interface Hadron {
  name: string;
  mass: number;
  degeneracy: number;
  statistics: Statistics;
  /** B, S and Q. A species of the user's own has none. */
  charges?: number[];
}

/** One charge state each: pi+, K+ and p. */
const BUILT_IN: Record<string, Omit<Hadron, "name">> = {
  pion: { mass: 0.13957, charges: [0, 0, 1], degeneracy: 1, statistics: "bose" },
  kaon: { mass: 0.49368, charges: [0, 1, 1], degeneracy: 1, statistics: "bose" },
  proton: { mass: 0.93827, charges: [1, 0, 1], degeneracy: 2, statistics: "fermi" },
};

const hadronsOf = ({ species }: SpectraSettings): Hadron[] =>
  species.map((s) => (typeof s === "string" ? { name: s, ...BUILT_IN[s] } : s));

/** A row of spectra.csv or yields.csv. */
export type SpectrumRow = { species: string; rapidity: number } & Record<string, number | string>;

/** `differential` is against p_T; `integrated` has a row for each species and rapidity. */
export interface SpectraTables {
  differential: SpectrumRow[];
  integrated: SpectrumRow[];
}

export const nearestMidRapidity = (rows: SpectrumRow[]): SpectrumRow[] => {
  const nearest = rows.reduce(
    (best, row) => (Math.abs(row.rapidity) < Math.abs(best) ? row.rapidity : best),
    rows[0].rapidity,
  );
  return rows.filter((row) => row.rapidity === nearest);
};

const ORDERS = [1, 2, 3, 4];

/** Gauss-Legendre in x with p_T = 10 T x^(3/2) / sqrt(1 - x): dense at the peak, and reaching far into the tail. */
function momentumNodes(temperature: number): { pt: number; weight: number }[] {
  return gaussLegendre(20).map(({ x, weight }) => {
    const pt = (10 * temperature * x ** 1.5) / Math.sqrt(1 - x);
    return { pt, weight: weight * pt * (1.5 / x + 0.5 / (1 - x)) };
  });
}

interface Axes {
  hadrons: Hadron[];
  /** The quadrature nodes, then the points that the user asked for. */
  momenta: { pt: number; weight: number }[];
  rapidities: number[];
}

function axesOf(settings: SpectraSettings, { grid, temperature }: Matching): Axes {
  const halves = grid.coordinates === "milne" ? Math.floor(grid.cells[2] * grid.spacing[2]) : 8;
  return {
    hadrons: hadronsOf(settings),
    momenta: [...momentumNodes(temperature), ...(settings.pt ?? []).map((pt) => ({ pt, weight: 0 }))],
    rapidities: isBoostInvariant(grid)
      ? [0]
      : (settings.rapidities ?? range(2 * halves + 1).map((i) => (i - halves) / 2)),
  };
}

function tablesOf(sums: Float64Array, { hadrons, momenta, rapidities }: Axes, hasOwnPt: boolean): SpectraTables {
  const differential: SpectrumRow[] = [];
  const integrated: SpectrumRow[] = [];
  for (const [s, { name: species, mass, degeneracy }] of hadrons.entries()) {
    for (const [y, rapidity] of rapidities.entries()) {
      const harmonic = (i: number, h: number): number =>
        phaseSpaceFactor(degeneracy) * sums[((y * hadrons.length + s) * momenta.length + i) * HARMONICS + h];
      const integral = (h: number, times: (pt: number) => number = () => 1): number =>
        sum(momenta.map(({ pt, weight }, i) => weight * pt * times(pt) * harmonic(i, h)));
      const share = (part: number, whole: number): number => (whole === 0 ? 0 : part / whole);
      const total = integral(0);
      const planesOf = (of: (h: number) => number): Record<string, number> =>
        Object.fromEntries(ORDERS.map((n) => [`psi${n}`, Math.atan2(of(4 + n), of(n)) / n]));
      const planes = planesOf(integral);
      const flow = (of: (h: number) => number): Record<string, number> =>
        Object.fromEntries(
          ORDERS.map((n) => [
            `v${n}`,
            share(of(n) * Math.cos(n * planes[`psi${n}`]) + of(4 + n) * Math.sin(n * planes[`psi${n}`]), of(0)),
          ]),
        );
      integrated.push({
        species,
        rapidity,
        dn_dy: total,
        mean_pt: share(
          integral(0, (pt) => pt),
          total,
        ),
        ...flow(integral),
        ...planes,
        dmt_dy: integral(0, (pt) => Math.hypot(mass, pt)),
        dpx_dy: integral(1, (pt) => pt),
        dpy_dy: integral(5, (pt) => pt),
      });
      for (const [i, { pt, weight }] of momenta.entries()) {
        if (hasOwnPt !== (weight === 0)) continue;
        differential.push({
          species,
          rapidity,
          pt,
          invariant_yield: harmonic(i, 0) / (2 * Math.PI),
          ...flow((h) => harmonic(i, h)),
          ...planesOf((h) => harmonic(i, h)),
          weight,
        });
      }
    }
  }
  return { differential, integrated };
}

/** With `ofMedium`, the distribution is that medium's own, and not the hadron gas's. */
export async function spectraIntegral(
  elements: number,
  settings: SpectraSettings,
  matching: Matching,
  memory: Memory,
  ofMedium?: Medium,
): Promise<SurfaceIntegral<SpectraTables>> {
  const axes = axesOf(settings, matching);
  const bins = axes.rapidities.flatMap((rapidity) =>
    axes.hadrons.flatMap(({ mass, statistics, charges = [0, 0, 0] }) =>
      axes.momenta.map(({ pt }) => ({ charges, mass, pt, rapidity, sign: QUANTUM_SIGN[statistics] })),
    ),
  );
  const { add, result } = await cooperFrye(elements, matching, bins, memory);
  const match = ofMedium
    ? {
        kernel: await compile(matching.device, "medium-match", "matchToMedium", {
          constants: matchingConstants(matching),
        }),
        resources: tableResources(memory, ofMedium),
      }
    : { kernel: await compileMatch(matching), resources: {} };
  return { match, add, result: async () => tablesOf(await result(), axes, Boolean(settings.pt)) };
}
