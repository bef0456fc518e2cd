// Total cross sections on nucleons, smoothed from the Particle Data Group's compilation (2012). Elastic scattering makes
// up what the other processes leave of them. Each curve has k in GeV, in the pair's rest frame, and sigma in mb.

import { interpolate, range } from "../../math/numerics.js";

/** The curves are tabulated in bins of k, in GeV. Beyond their first and last points they are flat. */
export const TOTAL_STEP = 0.0125;
export const TOTAL_POINTS = 128;

// biome-ignore format: one row for each curve
const CURVES = {
  "p p": [[0.15, 52], [0.19, 36], [0.22, 28], [0.33, 23], [0.42, 25], [0.5, 32], [0.6, 46], [0.66, 48], [0.8, 47], [1.2, 42], [1.5, 41]],
  "n p": [[0.15, 175], [0.19, 100], [0.24, 62], [0.31, 42], [0.38, 35], [0.48, 33], [0.6, 38], [0.8, 41], [1.2, 42], [1.5, 40]],
  "pbar p": [[0.15, 245], [0.21, 185], [0.3, 147], [0.4, 123], [0.6, 103], [0.8, 88], [1.2, 68], [1.5, 60]],
  "pi+ p": [[0.1, 10], [0.15, 40], [0.3, 60], [0.36, 29], [0.41, 18], [0.47, 15], [0.6, 26], [0.71, 40], [0.85, 29], [1.1, 29], [1.5, 26]],
  "pi- p": [[0.1, 10], [0.15, 20], [0.3, 28], [0.35, 27], [0.39, 31], [0.45, 45], [0.5, 36], [0.56, 59], [0.62, 37], [0.9, 35], [1.5, 29]],
  "K+ p": [[0.2, 13], [0.45, 13], [0.58, 18], [0.85, 18], [1.5, 17]],
  "K+ n": [[0.2, 13], [0.5, 17], [0.59, 21], [0.65, 19], [1.1, 18]],
  "K- p": [[0.15, 105], [0.22, 70], [0.29, 46], [0.38, 34], [0.45, 40], [0.54, 51], [0.63, 31], [0.73, 34], [0.9, 29], [1.5, 24]],
  "K- n": [[0.35, 26], [0.52, 36], [0.65, 27], [0.85, 23], [1.5, 21]],
};
type Pair = keyof typeof CURVES;

export const totalCurve = (pairs: Pair[]): number[] =>
  range(TOTAL_POINTS).map((bin) => {
    const at = (points: number[][]): number =>
      interpolate(
        points.map(([k]) => k),
        points.map(([, sigma]) => sigma),
        (bin + 0.5) * TOTAL_STEP,
      );
    return pairs.reduce((total, pair) => total + at(CURVES[pair]) / pairs.length, 0);
  });

/** A curve or the mean of two, and the pairs of ids that have it by isospin. Their antiparticles have it too. */
// biome-ignore format: one row for each curve
export const MEASURED: { curves: Pair[]; pairs: number[][] }[] = [
  { curves: ["n p"], pairs: [[2112, 2212]] },
  { curves: ["pi+ p"], pairs: [[211, 2212], [-211, 2112]] },
  { curves: ["pi- p"], pairs: [[-211, 2212], [211, 2112]] },
  { curves: ["pi+ p", "pi- p"], pairs: [[111, 2212], [111, 2112]] },
  { curves: ["K+ p"], pairs: [[321, 2212], [311, 2112]] },
  { curves: ["K+ n"], pairs: [[321, 2112], [311, 2212]] },
  { curves: ["K- p"], pairs: [[-321, 2212], [-311, 2112]] },
  { curves: ["K- n"], pairs: [[-321, 2112], [-311, 2212]] },
];
