import type { SpectraSettings } from "../../config/spectra.js";
import type { Statistics } from "../../kinetic/statistics.js";
import { phaseSpaceFactor, QUANTUM_SIGN } from "../../kinetic/statistics.js";
import type { Grid } from "../../math/grid.js";
import { isBoostInvariant } from "../../math/grid.js";
import { gaussLegendre, range, sum } from "../../math/numerics.js";
import type { SurfaceDistribution, SurfaceElements } from "../../observables/surface.js";
import { type Bin, cooperFrye, HARMONICS } from "./cooper-frye.js";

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

/** Accumulates the thermal spectra of a surface that arrives in parts. */
export class Spectra {
  private readonly hadrons: Hadron[];
  /** The quadrature nodes, then the points that the user asked for. */
  private readonly momenta: { pt: number; weight: number }[];
  private readonly rapidities: number[];
  private readonly bins: Bin[];
  private readonly sums: Float64Array[];

  constructor(
    private readonly settings: SpectraSettings,
    private readonly grid: Grid,

    temperature: number,
  ) {
    this.hadrons = hadronsOf(settings);
    this.momenta = [...momentumNodes(temperature), ...(settings.pt ?? []).map((pt) => ({ pt, weight: 0 }))];
    const halves = grid.coordinates === "milne" ? Math.floor(grid.cells[2] * grid.spacing[2]) : 8;
    this.rapidities = isBoostInvariant(grid)
      ? [0]
      : (settings.rapidities ?? range(2 * halves + 1).map((i) => (i - halves) / 2));
    this.bins = this.hadrons.flatMap(({ mass, statistics, charges = [0, 0, 0] }) =>
      this.momenta.map(({ pt }) => ({ charges, mass, pt, sign: QUANTUM_SIGN[statistics] })),
    );
    this.sums = this.rapidities.map(() => new Float64Array(HARMONICS * this.bins.length));
  }

  async add(device: GPUDevice, elements: SurfaceElements, distribution: SurfaceDistribution): Promise<void> {
    await cooperFrye(device, this.grid, elements, distribution, this.bins, this.rapidities, this.sums);
  }

  tables(): SpectraTables {
    const differential: SpectrumRow[] = [];
    const integrated: SpectrumRow[] = [];
    for (const [s, { name: species, mass, degeneracy }] of this.hadrons.entries()) {
      for (const [y, rapidity] of this.rapidities.entries()) {
        const harmonic = (i: number, h: number): number =>
          phaseSpaceFactor(degeneracy) * this.sums[y][(s * this.momenta.length + i) * HARMONICS + h];
        const integral = (h: number, times: (pt: number) => number = () => 1): number =>
          sum(this.momenta.map(({ pt, weight }, i) => weight * pt * times(pt) * harmonic(i, h)));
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
        for (const [i, { pt, weight }] of this.momenta.entries()) {
          if (Boolean(this.settings.pt) !== (weight === 0)) continue;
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
}
