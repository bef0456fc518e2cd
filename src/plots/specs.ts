import type { SpectraTables, SpectrumRow } from "../hadrons/spectra/spectra.js";
import { nearestMidRapidity } from "../hadrons/spectra/spectra.js";
import type { HistoryRow } from "../observables/history.js";

export interface Curve {
  /** For the legend; it may be empty. */
  label: string;
  /** In the saved numbers, if not its label. */
  name?: string;
  values: (number | null)[];
  errors?: (number | null)[];
  dashed?: boolean;
  /** Data are points, and a model beside them a band. Curves of one `colour` belong together. */
  form?: "points" | "band";
  colour?: number;
}

/** A plot as data, so that the page and the reports draw the same thing. */
export interface PlotSpec {
  kind?: undefined;
  title: string;
  xLabel: string;
  /** Without it, the title stands along the y axis. */
  yLabel?: string;
  /** The ends of that axis, if the values are not to set them. */
  range?: number[];
  credits?: string[];
  x: number[];
  curves: Curve[];
  logarithmic?: boolean;
  /** A low plot under it, with the same x and colours. */
  ratios?: Curve[];
}

export interface ColourScale {
  label: string;
  range: [number, number];
  palette: "heat" | "speed" | "diverging";
}

export interface MapAxis {
  label: string;
  range: number[];
}

/** A field over a plane. With several frames it can be played. */
export interface MapSpec {
  kind: "map";
  title: string;
  axes: MapAxis[];
  scale: ColourScale;
  columns: number;
  /**
   * `levels` is base64, one byte a pixel, from the lowest y up: 0 is left blank, and 1 to 255 span the scale. A line is
   * drawn where the bytes of `outline` pass 128.
   */
  frames: { label: string; levels: string; outline: string }[];
  /** The frame that is shown at first. */
  first: number;
}

/** A posterior's parameters, alone and in pairs. */
export interface CornerSpec {
  kind: "corner";
  title: string;
  axes: MapAxis[];
  /** By point. */
  samples: number[][];
}

export type FigureSpec = PlotSpec | MapSpec | CornerSpec;

export function historyPlots(rows: readonly HistoryRow[], milne: boolean): PlotSpec[] {
  const plot = (title: string, curves: [string, keyof HistoryRow][]): PlotSpec => ({
    title,
    xLabel: milne ? "τ (fm)" : "t (fm)",
    x: rows.map((row) => row.time),
    curves: curves.map(([label, key]) => ({ label, values: rows.map((row) => row[key] ?? null) })),
  });
  const baryons = rows.map(({ baryon_number = 0 }) => baryon_number);
  return [
    plot("Peak temperature (GeV)", [["T", "max_temperature"]]),
    plot("Pressure anisotropy", [
      ["P_L/P_T", "pl_over_pt"],
      ["mixed/P", "off_diagonal"],
      ["Π/P", "bulk"],
    ]),
    plot("Shape and flow anisotropy", [
      ["ε₂", "eccentricity_2"],
      ["ε₃", "eccentricity_3"],
      ["ε₄", "eccentricity_4"],
      ["ε_p", "momentum_anisotropy"],
    ]),
    plot("Transverse energy (GeV)", [["dE/dη", "transverse_energy"]]),
    plot("Entropy", [["S", "entropy"]]),
    // A conserved number is drawn from 0, where its rounding cannot look like a change.
    ...(rows[0]?.baryon_number === undefined
      ? []
      : [
          {
            ...plot("Net baryons on the grid", [["B", "baryon_number"]]),
            range: [Math.min(0, ...baryons), 1.1 * Math.max(1e-3, ...baryons)],
          },
        ]),
    plot("Energy balance", [["relative error", "energy_balance"]]),
  ];
}

export function spectraPlots({ differential, integrated }: SpectraTables): PlotSpec[] {
  const plot = (title: string, rows: SpectrumRow[], x: string, y: string, logarithmic = false): PlotSpec => {
    const species = [...new Set(rows.map((row) => row.species))].slice(0, 6);
    const column = (name: string, key: string): number[] =>
      rows.filter((row) => row.species === name).map((row) => Number(row[key]));
    const curves = species.map((label) => ({
      label,
      values: column(label, y).map((value) => (logarithmic && value <= 0 ? null : value)),
    }));
    return { title, xLabel: x === "pt" ? "p_T (GeV)" : "y", x: column(species[0], x), curves, logarithmic };
  };
  if (integrated.every((row) => row.dn_dy === 0)) return [];
  const soft = nearestMidRapidity(differential)
    .filter((row) => Number(row.pt) < 3.5 || row.weight === 0)
    .sort((a, b) => Number(a.pt) - Number(b.pt));
  return [
    plot("dN / (2π p_T dp_T dy) (GeV⁻²)", soft, "pt", "invariant_yield", true),
    plot("Elliptic flow v₂", soft, "pt", "v2"),
    plot("Triangular flow v₃", soft, "pt", "v3"),
    plot("Quadrangular flow v₄", soft, "pt", "v4"),
    ...(integrated.some((row) => row.rapidity !== integrated[0].rapidity)
      ? [plot("dN/dy", integrated, "rapidity", "dn_dy"), plot("v₂ against rapidity", integrated, "rapidity", "v2")]
      : []),
  ];
}
