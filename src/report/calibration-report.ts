import { type MediumSettings, mediumSection } from "../config/medium.js";
import { override } from "../config/parse.js";
import { quantile, range, sum } from "../math/numerics.js";
import { Random } from "../math/random.js";
import { viscosityAt } from "../medium/transport.js";
import { shortNumber } from "../plots/notation.js";
import type { Curve, PlotSpec } from "../plots/specs.js";
import { plainSymbol } from "../plots/symbols.js";
import { comparisonSections } from "./comparison-plots.js";
import { type MapSpec, reportDocument } from "./document.js";
import type { ComparedPoint } from "./summary.js";

interface Parameter {
  key: string;
  /** Of its prior. */
  low: number;
  high: number;
  median: number;
  interval_90: number[];
  best: number;
  r_hat: number;
}

export interface Calibration {
  parameters: Parameter[];
  samples: number[][];
  emulator: { r2: number; coverage: number; checked_on: string };
  /** Of the first scan. `coverage` is the share of the intervals that hold the truth. */
  closure: { trials: number; coverage: number; recovered: { key: string; truth: number; interval_90: number[] }[] };
  acceptance: number;
  /** The model is the posterior's 90% interval. */
  observables: ComparedPoint[];
  /** By parameter: what a tenth of its range does to each observable, at the posterior's median. */
  changes: number[][];
  warnings: string[];
}

const BINS = 20;
/** The pairs of parameters that are drawn: the most correlated. */
const PAIRS = 12;
const TEMPERATURES = range(26).map((n) => (15 + n) / 100);

const binOf = (x: number, { low, high }: Parameter): number =>
  Math.min(Math.floor((BINS * (x - low)) / (high - low)), BINS - 1);

function marginal(parameter: Parameter, values: number[]): PlotSpec {
  const { key, low, high } = parameter;
  const counts = range(BINS).map(() => 0);
  for (const value of values) counts[binOf(value, parameter)] += BINS / values.length;
  const curves = [
    { label: "posterior", values: counts },
    { label: "prior", dashed: true, values: counts.map(() => 1) },
  ];
  return {
    title: "density over the prior's",
    xLabel: key,
    x: counts.map((_, n) => low + ((n + 0.5) * (high - low)) / BINS),
    curves,
  };
}

function pairMaps({ parameters, samples }: Calibration): MapSpec[] {
  const standard = parameters.map((_, k) => {
    const mean = sum(samples.map((x) => x[k])) / samples.length;
    const offsets = samples.map((x) => x[k] - mean);
    const norm = Math.sqrt(sum(offsets.map((x) => x * x)));
    return offsets.map((x) => x / norm);
  });
  const pairs = parameters.flatMap((_, i) =>
    range(i).map((j) => ({ i, j, correlation: sum(standard[i].map((x, n) => x * standard[j][n])) })),
  );
  return pairs
    .sort((a, b) => Math.abs(b.correlation) - Math.abs(a.correlation))
    .slice(0, PAIRS)
    .map(({ i, j, correlation }) => {
      const counts = range(BINS * BINS).map(() => 0);
      for (const x of samples) counts[binOf(x[i], parameters[i]) + BINS * binOf(x[j], parameters[j])]++;
      const most = Math.max(...counts);
      return {
        title: `correlation ${shortNumber(correlation, 2)}`,
        axes: [parameters[i], parameters[j]].map(({ key, low, high }) => ({
          label: key.replace(/^(medium|initial)\./, ""),
          range: [low, high],
        })),
        scale: { label: "density", range: [0, 1], palette: "heat" },
        columns: BINS,
        levels: btoa(String.fromCharCode(...counts.map((count) => 1 + Math.round((254 * count) / most)))),
      };
    });
}

/** The 90% bands of a viscosity against T. None unless the parameters, over `medium`, make a whole one. */
function viscosityPlot(
  name: "eta_over_s" | "zeta_over_s",
  { parameters, samples }: Calibration,
  medium?: MediumSettings,
): PlotSpec[] {
  const isOwn = ({ key }: Parameter): boolean => key.startsWith(`medium.${name}`);
  const curveAt = (x: number[]): number[] | undefined => {
    const table = { medium: { [name]: structuredClone(medium?.[name]) } };
    for (const [k, parameter] of parameters.entries())
      if (isOwn(parameter)) override(table, `${parameter.key}=${x[k]}`);
    const viscosity = mediumSection.safeParse(table.medium).data?.[name];
    return viscosity === undefined ? undefined : TEMPERATURES.map((T) => viscosityAt(viscosity, T));
  };
  const band = (label: string, colour: number, points: number[][]): Curve => {
    const curves = points.map(curveAt).filter((curve) => curve !== undefined);
    const [from, to] = [0.05, 0.95].map((share) =>
      TEMPERATURES.map((_, n) =>
        quantile(
          curves.map((curve) => curve[n]),
          share,
        ),
      ),
    );
    return {
      label,
      colour,
      form: "band",
      values: from.map((x, n) => (x + to[n]) / 2),
      errors: from.map((x, n) => (to[n] - x) / 2),
    };
  };
  if (!parameters.some(isOwn) || !curveAt(samples[0])) return [];
  const random = new Random(0);
  const prior = range(1000).map(() => parameters.map(({ low, high }) => random.uniform(low, high)));
  const curves = [band("prior, 90%", 7, prior), band("posterior, 90%", 0, samples)];
  return [{ title: name === "eta_over_s" ? "η/s" : "ζ/s", xLabel: "T (GeV)", x: TEMPERATURES, curves }];
}

function sensitivities({ parameters, observables, changes }: Calibration): (string | number)[][] {
  const names = [...new Set(observables.map(({ observable }) => observable))];
  const rows = parameters.map(({ key }, k) => {
    const of = (name: string): string => {
      const pulls = observables.flatMap((point, n) =>
        point.observable === name ? [changes[k][n] / point.data_error] : [],
      );
      return shortNumber(Math.round((10 * sum(pulls)) / pulls.length) / 10);
    };
    return [key, ...names.map(of)];
  });
  return [["", ...names.map(plainSymbol)], ...rows];
}

export function calibrationReport(calibration: Calibration, medium?: MediumSettings): string {
  const { parameters, samples, emulator, observables, warnings } = calibration;
  const viscosities = (["eta_over_s", "zeta_over_s"] as const).flatMap((name) =>
    viscosityPlot(name, calibration, medium),
  );
  const rows = parameters.map(({ key, median, interval_90, best, r_hat }) => [
    key,
    ...[median, ...interval_90, best].map((x) => shortNumber(x)),
    r_hat.toFixed(3),
  ]);
  return reportDocument(`A calibration of ${parameters.length} parameters`, warnings, [
    { title: "Parameters", table: [["", "median", "5%", "95%", "best", "R-hat"], ...rows] },
    ...(viscosities.length > 0 ? [{ title: "Viscosities", plots: viscosities }] : []),
    {
      title: "Each parameter",
      plots: parameters.map((parameter, k) =>
        marginal(
          parameter,
          samples.map((x) => x[k]),
        ),
      ),
    },
    { title: "The most correlated pairs", maps: pairMaps(calibration) },
    ...comparisonSections({ points: observables }, "the posterior's 90% intervals"),
    {
      title: "Sensitivity",
      text: "What a tenth of a parameter's range does to an observable, in units of the data's errors.",
      table: sensitivities(calibration),
    },
    {
      title: "The emulator",
      table: [
        ["checked on", "median R²", "within the 90% intervals"],
        [emulator.checked_on, emulator.r2.toFixed(3), `${(100 * emulator.coverage).toFixed(0)}%`],
      ],
    },
  ]);
}
